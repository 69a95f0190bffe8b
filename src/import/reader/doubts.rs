//! Columns and statuses that would change the day if they were misread, and so are asked about.

use std::collections::BTreeMap;

use super::Reader;
use crate::day::fold;
use crate::import::columns::{self, Column};
use crate::import::stamp::Stamp;
use crate::import::standing::{self, AVAILABLE, CONFIRMED, Standing};
use crate::import::{Answer, Kind, Role, Source, Status, counted, headings, vocabulary};

/// Roles for which the wrong column, or none, gives wrong rides and no error.
const VITAL: [Role; 8] = {
    use Role::*;
    [Date, Time, Appointment, Pickup, Dropoff, Passengers, From, Until]
};
/// A heading that scores this much means its role, whatever the cells hold.
const PLAIN_HEADING: f64 = 85.0;
/// Scores within this are a tie.
const TIE: f64 = 2.5;
const MOST_STATUSES_ASKED: usize = 12;

impl Reader<'_> {
    pub(super) fn ask_of_columns(&mut self) {
        let (kind, layout) = (self.kind(), &self.source.layout);
        for role in columns::missing(kind, &layout.columns) {
            let (label, all) = (role.label().to_lowercase(), self.headings.join(", "));
            let text =
                format!("no column was recognised as \"{label}\" ({}). Which is it? There are {all:.400}", role.key());
            self.ask(&text, "--column", Vec::new());
        }
        let (names, body) = Source::parts(self.source.sheet(), layout.header);
        let all = Column::all(kind, &names, body);
        let is_open = |at: &usize| layout.columns.get(*at).is_some_and(Option::is_none) && !layout.settled.contains(at);
        for at in (0..all.len()).filter(is_open) {
            let Some((doubt, roles)) = self.doubt(&all, at) else { continue };
            let roles = roles.into_iter().filter(|role| kind.roles().contains(role));
            let choices = roles.map(|role| (role.label().to_owned(), Answer::Column(at, Some(role))));
            let choices = choices.chain([("Leave it out".into(), Answer::Column(at, None))]).collect();
            self.ask(&format!("the column \"{:.60}\" {doubt}. What is it?", self.headings[at]), "--column", choices);
        }
    }

    /// Why an unused column cannot be passed over, and the roles that it may have.
    fn doubt(&self, all: &[Column], at: usize) -> Option<(String, Vec<Role>)> {
        let (layout, column) = (&self.source.layout, &all[at]);
        let (cells, example) = (&column.cells, column.cells.sample.first()?);
        let holder = |role| layout.column(role).and_then(|at| all.get(at));
        let is_copy =
            layout.columns.iter().zip(all).any(|(role, it)| role.is_some() && it.cells.sample == cells.sample);
        let mut dated = [Role::Date, Role::Time, Role::Appointment, Role::From].into_iter().filter_map(holder);
        let is_undated = self.kind() == Kind::Rides && !self.has(Role::Date) && !dated.any(|it| it.cells.are_dates());
        if let Some(either) = column.either_wc().filter(|it| !self.has(it[1]) || !self.has(it[0])) {
            return Some(("may mark will-calls or wheelchairs".into(), either.into()));
        }
        if is_copy || (headings::is_bookkeeping(column.heading) && !(is_undated && cells.are_dates())) {
            return None;
        }
        let rivals = |&(role, named): &(Role, f64)| match layout.column(role) {
            Some(held) if layout.settled.contains(&held) || column.score(role) == 0.0 => false,
            Some(held) => all.get(held).is_some_and(|it| column.score(role) + TIE >= it.score(role)),
            None => named >= PLAIN_HEADING && !cells.are_weekdays() && (role.decides_planning() || !cells.are_flags()),
        };
        let is_vital = |it: &&(Role, f64)| VITAL.contains(&it.0) || it.0.decides_planning();
        let are_serials =
            || cells.sample.iter().all(|it| it.len() <= 8 && Stamp::parse(it).is_some_and(|it| it.date.is_some()));
        let has_times = matches!(self.kind(), Kind::Rides | Kind::Drivers);
        if has_times && cells.are_times() {
            use Role::*;
            let roles = vec![Time, Appointment, DropoffTime, ReturnTime, From, Until, BreakFrom];
            Some((format!("is full of times, such as {example:.40}"), roles))
        } else if has_times && (cells.are_dates() || (is_undated && are_serials())) {
            Some((format!("is full of dates, such as {example:.40}"), vec![Role::Date]))
        } else if let Some(&(role, _)) = column.named.iter().filter(is_vital).find(|it| rivals(it)) {
            Some((format!("may be \"{}\", and holds \"{example:.40}\"", role.label().to_lowercase()), vec![role]))
        } else if let Some(role) = self.unread_mobility(column) {
            Some((format!("may say who needs a wheelchair space, and holds \"{example:.40}\""), vec![role]))
        } else if let Some(value) = cells.stopping(|cell| Standing::of(self.kind(), cell)) {
            Some((format!("has \"{value:.40}\" in it"), vec![Role::Status]))
        } else {
            let readings = vocabulary::readings(column.heading);
            let flags = [("cancelled", Role::Cancelled), ("will-call", Role::WillCall), ("off", Role::Off)];
            let named = flags.into_iter().chain([("no-show", Role::NoShow), ("available", Role::Available)]);
            let role = named.filter(|it| self.kind().roles().contains(&it.1) && !self.has(it.1));
            let role = role.into_iter().find(|flag| readings.iter().any(|it| it.has(flag.0)))?.1;
            cells.are_flags().then(|| ("says yes or no for each row".into(), vec![role]))
        }
    }

    /// Left out, it would send a car with no ramp.
    fn unread_mobility(&self, column: &Column) -> Option<Role> {
        let roles = [Role::Mobility, Role::Wheelchairs];
        let is_unsaid = self.kind() == Kind::Rides && !roles.iter().any(|&role| self.has(role));
        let readings = vocabulary::readings(column.heading);
        let mut named =
            roles.into_iter().zip(["mobility", "wheelchair"]).filter(|it| is_unsaid && column.plainly_names(it.0));
        named.find(|(_, meaning)| readings.iter().any(|it| it.has(meaning))).map(|it| it.0)
    }

    pub(super) fn settle_statuses(&mut self) {
        for (role, words) in [CONFIRMED, AVAILABLE] {
            let some_say =
                |answer| self.rows.iter().any(|&it| standing::flag(self.value(it, role), words) == Some(answer));
            self.flags_said.insert(role, [true, false].map(some_say));
        }
        // By folded text: as it is first written, in which row, and how often.
        let mut seen = BTreeMap::<String, (&str, usize, usize)>::new();
        for (entry, _, text) in self.cells(&[Role::Status]).filter(|cell| !cell.0.is_return) {
            seen.entry(fold(text)).or_insert((text, entry.number, 0)).2 += 1;
        }
        let (kind, layout) = (self.kind(), &self.source.layout);
        let is_unknown = |it: &(&str, _, _)| layout.status(it.0).is_none() && Standing::of(kind, it.0).is_none();
        for (text, number, count) in seen.into_values().filter(is_unknown).take(MOST_STATUSES_ASKED) {
            let answers = Status::ALL.into_iter().filter(|status| kind == Kind::Rides || *status != Status::Wait);
            let choices = answers.map(|status| (status.label().into(), Answer::Status(text.into(), status))).collect();
            let (heading, rows) = (self.heading(Role::Status), counted(count, "row"));
            let text = format!(
                "row {number}: the {heading} \"{text:.60}\" ({rows}) is not a known status. What does it mean?"
            );
            self.ask(&text, "--status", choices);
        }
    }
}
