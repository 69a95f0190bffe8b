//! Gives the columns their roles: every column is scored for every role, and the best assignment of them all is taken.

use super::cells::Cells;
use super::standing::Standing;
use super::{Kind, Role, Row, Sheet, Source, headings, vocabulary, wc};
use crate::day::digest;

/// `Pickup name` is a label beside an address, and the place itself where there is none.
const FOR_A_PLACE: f64 = 100.0;
/// The score of a heading that is made for its role.
const SURE: f64 = 100.0;

pub struct Column<'a> {
    pub heading: &'a str,
    pub cells: Cells<'a>,
    /// What the heading may stand for, before the cells have their say.
    pub named: Vec<(Role, f64)>,
}

impl<'a> Column<'a> {
    pub fn all(kind: Kind, headings: &'a [String], body: &'a [Row]) -> Vec<Self> {
        let column = |(at, heading): (usize, &'a String)| Self {
            heading,
            cells: Cells::of(body, at),
            named: headings::roles(kind, heading),
        };
        let mut columns: Vec<_> = headings.iter().enumerate().map(column).collect();
        tell_twins_apart(&mut columns);
        columns
    }

    pub fn plainly_names(&self, role: Role) -> bool {
        self.named.iter().any(|it| it.0 == role && it.1 >= SURE)
    }

    pub fn score(&self, role: Role) -> f64 {
        // Under `Trip type`, a `WC` among ways out and back is a will-call.
        if role == Role::Mobility && !self.plainly_names(role) && !self.cells.name_a_mobility() {
            return 0.0;
        }
        self.named.iter().find(|it| it.0 == role).map_or(0.0, |it| it.1 * self.cells.fit(role))
    }

    /// The end that the heading itself names.
    fn is_of_dropoff(&self) -> Option<bool> {
        let has = |role| self.named.iter().any(|it| it.0 == role && it.1 >= 60.0);
        (has(Role::Pickup) != has(Role::Dropoff)).then(|| has(Role::Dropoff))
    }
}

/// Only their places tell `Town` from `Town`: each is of the end that is named before it, or else the second is the end.
fn tell_twins_apart(columns: &mut [Column]) {
    // A reader of repeated names may have numbered them: `lat`, `lat.1`.
    let name = |column: &Column| vocabulary::words(column.heading).concat().trim_end_matches(['1', '2']).to_owned();
    let names: Vec<_> = columns.iter().map(name).collect();
    for (first, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        let twins: Vec<_> = (0..names.len()).filter(|&other| names[other] == *name).collect();
        let names_no_end =
            vocabulary::readings(columns[first].heading).iter().all(|it| !it.has("pickup") && !it.has("from"));
        let (&[at, second], true) = (&twins[..], names_no_end) else { continue };
        if at == first {
            let end_before = |at: usize| columns[..at].iter().rev().find_map(Column::is_of_dropoff);
            let last =
                if (end_before(first), end_before(second)) == (Some(true), Some(false)) { first } else { second };
            columns[last].named.iter_mut().for_each(|it| it.0 = it.0.at_other_end().unwrap_or(it.0));
        }
    }
}

pub fn guess(kind: Kind, headings: &[String], body: &[Row]) -> Vec<Option<Role>> {
    let columns = Column::all(kind, headings, body);
    let mut roles = best_assignment(kind, &columns);
    for (column, role) in columns.iter().zip(&mut roles).filter(|(_, role)| role.is_none()) {
        *role = column.named.iter().map(|it| it.0).find(|&role| role.repeats() && column.score(role) > 0.0);
    }
    guess_by_cells(kind, &columns, &mut roles);
    wc::settle(&columns, body, &mut roles);
    let is_bare = headings.first().is_some_and(String::is_empty) && roles[0].is_none();
    if is_bare && !roles.contains(&Some(Role::Id)) && columns[0].cells.are_ids(body, 0) {
        roles[0] = Some(Role::Id).filter(|_| !columns[0].cells.are_dates() && !columns[0].cells.are_times());
    }
    roles
}

fn best_assignment(kind: Kind, columns: &[Column]) -> Vec<Option<Role>> {
    // In an order of their own, so that a tie falls the same way wherever they stand.
    let mut named: Vec<_> = (0..columns.len()).filter(|&at| !columns[at].named.is_empty()).collect();
    named.sort_by_cached_key(|&at| (columns[at].heading, digest(columns[at].cells.sample.iter().copied())));
    let worth = |at: usize, role: Role| {
        let score = columns[at].score(role);
        score + if score > 0.0 && matches!(role, Role::Pickup | Role::Dropoff) { FOR_A_PLACE } else { 0.0 }
    };
    let all = kind.roles();
    let table: Vec<_> = named.iter().flat_map(|&at| all.iter().map(move |&role| worth(at, role))).collect();
    let (rows, taken) = lsap::solve(named.len(), all.len(), &table, true).unwrap_or_default();
    let mut roles = vec![None; columns.len()];
    for (row, role) in rows.into_iter().zip(taken).filter(|(row, role)| table[row * all.len() + role] > 0.0) {
        roles[named[row]] = Some(all[role]);
    }
    roles
}

/// A role that no heading names goes to the one column whose cells call for it. Between two, it is asked.
fn guess_by_cells(kind: Kind, columns: &[Column], roles: &mut [Option<Role>]) {
    let holder = |roles: &[Option<Role>], role| roles.iter().position(|it| *it == Some(role));
    let offer = |roles: &mut [Option<Role>], role: Role, calls_for_it: &dyn Fn(&Cells) -> bool| {
        let is_free = |&at: &usize| roles[at].is_none() && !headings::is_bookkeeping(columns[at].heading);
        let found: Vec<_> = (0..columns.len()).filter(is_free).filter(|&at| calls_for_it(&columns[at].cells)).collect();
        if let ([only], None, true) = (&found[..], holder(roles, role), kind.roles().contains(&role)) {
            roles[*only] = Some(role);
        }
    };
    let cells_of = |roles: &[Option<Role>], role| holder(roles, role).map(|at| &columns[at].cells);
    let lacks_time = |roles: &[Option<Role>]| {
        [Role::Time, Role::Appointment].iter().all(|&role| holder(roles, role).is_none())
            && !cells_of(roles, Role::Date).is_some_and(Cells::tell_the_time)
    };
    if lacks_time(roles) {
        offer(roles, Role::Time, &|cells| cells.are_times() && (!cells.are_dates() || cells.tell_the_time()));
    }
    // A sheet whose only time is that of the arrival says when to arrive by. With flights, it may be the plane's.
    if let Some(at) = holder(roles, Role::DropoffTime).filter(|_| lacks_time(roles)) {
        roles[at] = Some(Role::Appointment).filter(|_| holder(roles, Role::Flight).is_none());
    }
    let is_dated = |roles: &[Option<Role>]| {
        [Role::Time, Role::Appointment, Role::From].iter().any(|&it| cells_of(roles, it).is_some_and(Cells::are_dates))
    };
    if kind == Kind::Rides && !is_dated(roles) {
        offer(roles, Role::Date, &|cells| cells.are_dates());
    }
    offer(roles, Role::Weekday, &|cells| cells.are_weekdays());
    offer(roles, Role::Mobility, &|cells| cells.are_mobilities());
    if kind == Kind::Rides {
        offer(roles, Role::Status, &|cells| cells.are_statuses() && cells.stopping(Standing::of_ride).is_some());
    }
}

/// Whether a sheet has the columns that a list of this kind needs, and how well it fits otherwise.
pub fn fit(sheet: &Sheet, kind: Kind) -> (bool, usize) {
    let header = headings::find(sheet, kind);
    let (names, body) = Source::parts(sheet, header);
    let roles = guess(kind, &names, body);
    let named =
        names.iter().zip(&roles).filter(|(name, role)| role.is_some() && !headings::roles(kind, name).is_empty());
    let titled = vocabulary::words(&sheet.name).iter().any(|word| word == kind.noun());
    (missing(kind, &roles).is_empty(), named.count() + if titled { 100 } else { 0 })
}

/// The roles without which no row could be read.
pub fn missing(kind: Kind, columns: &[Option<Role>]) -> Vec<Role> {
    use Role::*;
    let has = |role: &Role| columns.contains(&Some(*role));
    let needed: &[&[Role]] = match kind {
        Kind::Rides => {
            &[&[Time, Date, Appointment], &[Pickup, PickupLat, PickupLon], &[Dropoff, DropoffLat, DropoffLon, Duration]]
        }
        Kind::Drivers => {
            &[&[Id, Name], &[From, Until, Wage, MaxHours, MaxDriving, Skills, Base, Available, Off, Break]]
        }
        Kind::Cars => &[&[Id, Name], &[Seats]],
        Kind::Places => &[&[Name, Id], &[Lat, Lon]],
    };
    let pairs = [[PickupLat, PickupLon], [DropoffLat, DropoffLon], [Lat, Lon]];
    let halves = pairs.into_iter().filter(|pair| pair.iter().any(has)).flatten().filter(|role| !has(role));
    needed.iter().filter(|any| !any.iter().any(has)).map(|any| any[0]).chain(halves).collect()
}
