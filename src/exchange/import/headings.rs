//! Guesses which row is the header, and what each column means.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::stamp::Stamp;
use super::{Kind, Role, Row, Sheet, Unit};

const SEARCHED_ROWS: usize = 40;
const PICKUP: &str = "pickup pu from origin start departure collection source";
const DROPOFF: &str = "dropoff do drop to destination dest end arrival";
/// Words that say how a value is written, or whose it is, and not what it is.
const FILLER: &str = "tpep lpep trip ride of the in usd eur gbp min mins minutes h hrs local utc scheduled requested";
const LATITUDE: &str = "lat latitude breitengrad latitud";
const LONGITUDE: &str = "lon lng long longitude langengrad longitud";
const PLACE: &str = "address addr place location point name";
const TIME: &str = "time datetime dateandtime timestamp at zeit uhrzeit heure hora";

/// Headings without their spaces and filler. Where two roles share one, the first such column has the first role.
#[rustfmt::skip]
fn names(kind: Kind, role: Role) -> &'static [&'static str] {
    match (role, kind) {
        (Role::Id, Kind::Rides) => &["id no nr number ref reference conf confno confirmation confirmationno \
            confirmationnumber booking bookingid bookingno bookingnumber bookingref bookingreference reservation \
            reservationid reservationno resno job jobid jobno order orderid orderno requestid auftrag buchung"],
        (Role::Id, Kind::Drivers) => &["id no nr number code driver driverid driverno employeeid fahrer chauffeur"],
        (Role::Id, Kind::Cars) => &["id no nr number car carid carno vehicle vehicleid vehicleno unit plate \
            registration reg fahrzeug"],
        (Role::Id, _) => &["id code placeid"],
        (Role::Name, Kind::Places) => &[PLACE, "placename ort"],
        (Role::Name, _) => &["name drivername fullname model carname nom"],
        (Role::Date, _) => &["date day servicedate datum fecha"],
        (Role::Time, _) => &[TIME, "when abholzeit"],
        (Role::Pickup, _) => &["address place location von abholort depart origen"],
        (Role::Dropoff, _) => &["address place location nach ziel arrivee destino"],
        (Role::PickupLat | Role::DropoffLat | Role::Lat, _) => &[LATITUDE],
        (Role::PickupLon | Role::DropoffLon | Role::Lon, _) => &[LONGITUDE],
        (Role::DropoffTime, _) => &[TIME],
        (Role::Duration, _) => &["duration durationhours hours dauer duree"],
        (Role::Distance, _) => &["distance dist mileage strecke"],
        (Role::Passengers, _) => &["passengers pax passengercount numberpassengers nopassengers paxcount people \
            persons seats load partysize personen passagers pasajeros"],
        (Role::VehicleType, Kind::Cars) => &["vehicletype cartype type class category vehicleclass"],
        (Role::VehicleType, _) => &["vehicletype cartype class category vehicleclass vehicle"],
        (Role::Needs, _) => &["requires needs requirements required"],
        (Role::Driver, _) => &["driver driverid drivername lockedto assignedto assigneddriver chauffeur fahrer"],
        (Role::Passenger, _) => &["passenger passengername paxname name customer customername client guest kunde"],
        (Role::Phone, _) => &["phone telephone tel mobile phonenumber phoneno passengerphone telefon"],
        (Role::Flight, _) => &["flight flightno flightnumber flug vol"],
        (Role::Notes, _) => &["notes note comments comment remarks instructions bemerkung"],
        (Role::Base, _) => &["base depot garage home homebase location"],
        (Role::From, _) => &["availablefrom from start starttime shiftstart earlieststart available von"],
        (Role::Until, _) => &["availableuntil availableto until to end endtime shiftend latestend available bis"],
        (Role::MaxHours, _) => &["maxhours maximumhours maxshift longestshift hours max"],
        (Role::Wage, _) => &["hourlyrate rate wage hourlywage pay wageper wageperhour rateperhour payperhour"],
        (Role::Skills, _) => &["skills qualifications tags"],
        (Role::Car, _) => &["car owncar vehicle carid"],
        (Role::Seats, _) => &["seats capacity pax passengers sitze"],
        (Role::DistanceCost, _) => &["costper cost rateper per costperdistance"],
        (Role::FixedCost, _) => &["fixedcost costperday dailycost callout"],
        (Role::Features, _) => &["features equipment tags"],
    }
}

/// A heading's words in lower case and without accents. `pickupTime` is two words, and `Pick-up` one.
pub fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in heading.chars().take(100).nfkd().filter(|&letter| !is_combining_mark(letter)) {
        if last.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
        last = letter;
    }
    let spaced = spaced.replace("pick up", "pickup").replace("drop off", "dropoff");
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|other| other == word)
}

/// The roles that a heading may have, the likeliest first.
fn candidates(kind: Kind, heading: &str) -> Vec<Role> {
    let all = words(heading);
    let mut words: Vec<_> = all.iter().map(String::as_str).filter(|word| !among(FILLER, word)).collect();
    let has_unit = words.extract_if(.., |word| Unit::named(word).is_some()).count() > 0;
    // A reader of repeated names may have numbered them: `lat`, `lat.1`.
    words.pop_if(|word| word.len() == 1 && word.as_bytes()[0].is_ascii_digit());
    let name = words.concat();
    let named = |role: &Role| names(kind, *role).iter().any(|list| among(list, &name));
    let roles: Vec<_> = kind.roles().iter().copied().filter(named).collect();
    if kind != Kind::Rides || !roles.is_empty() {
        return roles;
    }
    if words.is_empty() {
        let has = |list| all.iter().any(|word| among(list, word));
        let alone =
            [(has_unit, Role::Distance), (has("min mins minutes"), Role::Duration), (has("ride trip"), Role::Id)];
        return alone.into_iter().find(|found| found.0).map(|found| found.1).into_iter().collect();
    }
    let ends = [
        (PICKUP, [Role::Pickup, Role::PickupLat, Role::PickupLon, Role::Time], Some(Role::Date)),
        (DROPOFF, [Role::Dropoff, Role::DropoffLat, Role::DropoffLon, Role::DropoffTime], None),
    ];
    let of_end = |(side, roles, date): (&str, [Role; 4], Option<Role>)| {
        let rest = side.split(' ').filter_map(|side| name.strip_prefix(side).or_else(|| name.strip_suffix(side)));
        rest.into_iter().find_map(|rest| match rest {
            "" => Some(roles[0]),
            "date" | "day" => date,
            _ => [PLACE, LATITUDE, LONGITUDE, TIME].iter().position(|list| among(list, rest)).map(|at| roles[at]),
        })
    };
    ends.into_iter().find_map(of_end).into_iter().collect()
}

/// Headings with one meaning choose first, so that `Time` does not take the role of `Pickup time`.
fn named_roles(kind: Kind, header: &Row) -> Vec<Option<Role>> {
    let candidates: Vec<_> = header.cells.iter().map(|heading| candidates(kind, heading)).collect();
    let mut roles = vec![None; candidates.len()];
    let mut order: Vec<_> = (0..roles.len()).collect();
    order.sort_by_key(|&column| candidates[column].len());
    for column in order {
        roles[column] = candidates[column].iter().copied().find(|&role| !roles.contains(&Some(role)));
    }
    roles
}

fn is_value(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) || Stamp::parse(cell).is_some()
}

/// The row with the most known headings, or else the first full row, if it holds only words.
pub fn find(sheet: &Sheet, kind: Kind) -> Option<usize> {
    let rows = &sheet.rows[..sheet.rows.len().min(SEARCHED_ROWS)];
    let known = |&index: &usize| named_roles(kind, &rows[index]).iter().flatten().count();
    let values = |index: usize| rows[index].filled().filter(|cell| is_value(cell)).count();
    let best = (0..rows.len()).rev().max_by_key(known).filter(|index| known(index) >= 2 + values(*index));
    let widest = rows.iter().map(|row| row.filled().count()).max()?;
    best.or_else(|| rows.iter().position(|row| row.filled().count() * 2 > widest).filter(|&index| values(index) == 0))
}

/// Whether a sheet has the columns that a list of this kind needs, and how well it fits otherwise.
pub fn fit(sheet: &Sheet, kind: Kind) -> (bool, usize) {
    let roles = find(sheet, kind).map(|header| named_roles(kind, &sheet.rows[header])).unwrap_or_default();
    let complete = missing(kind, &roles).is_empty();
    let titled = words(&sheet.name).iter().any(|word| word == kind.noun());
    (complete, roles.iter().flatten().count() + if titled { 100 } else { 0 })
}

/// The roles without which no row could be read.
pub fn missing(kind: Kind, columns: &[Option<Role>]) -> Vec<Role> {
    use Role::*;
    let has = |role: &Role| columns.contains(&Some(*role));
    let needed: &[&[Role]] = match kind {
        Kind::Rides => &[&[Time, Date], &[Pickup, PickupLat, PickupLon], &[Dropoff, DropoffLat, DropoffLon, Duration]],
        Kind::Drivers => &[&[Id, Name], &[From, Until, Wage, MaxHours, Skills, Base]],
        Kind::Cars => &[&[Id, Name], &[Seats]],
        Kind::Places => &[&[Name, Id], &[Lat, Lon]],
    };
    let pairs = [[PickupLat, PickupLon], [DropoffLat, DropoffLon], [Lat, Lon]];
    let halves = pairs.into_iter().filter(|pair| pair.iter().any(has)).flatten().filter(|role| !has(role));
    needed.iter().filter(|any| !any.iter().any(has)).map(|any| any[0]).chain(halves).collect()
}

/// By heading, and for a column with no heading by what it holds.
pub fn roles(kind: Kind, header: Option<&Row>, body: &[Row], width: usize) -> Vec<Option<Role>> {
    let mut roles = header.map(|header| named_roles(kind, header)).unwrap_or_default();
    roles.resize(width, None);
    for column in 0..width {
        let cells = || body.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
        let sample: Vec<_> = cells().take(SEARCHED_ROWS).collect();
        let mostly = |test: &dyn Fn(Stamp) -> bool| {
            let written = sample.iter().filter(|cell| cell.replace(',', ".").parse::<f64>().is_err());
            written.filter_map(|cell| Stamp::parse(cell)).filter(|stamp| test(stamp.clone())).count() * 2 > sample.len()
        };
        let unnamed = header.is_none_or(|header| header.cell(column).is_empty());
        // `Pickup` and `End` may head times as well as places.
        let may_be: &[Role] = match roles[column] {
            Some(Role::Pickup) if mostly(&|stamp| stamp.time.is_some()) => &[Role::Time],
            Some(Role::Dropoff) if mostly(&|stamp| stamp.time.is_some()) => &[Role::DropoffTime],
            None if unnamed && mostly(&|stamp| stamp.time.is_some()) => &[Role::Time, Role::From, Role::Until],
            None if unnamed && mostly(&|stamp| stamp.date.is_some()) => &[Role::Date],
            None if unnamed && column == 0 && are_ids(&cells().collect::<Vec<_>>(), body.len()) => &[Role::Id],
            _ => continue,
        };
        let free = |role: &Role| kind.roles().contains(role) && !roles.contains(&Some(*role));
        roles[column] = may_be.iter().copied().find(free);
    }
    // A heading such as `Pickup` may have been passed over for a column that turned out to hold times.
    for (column, heading) in header.iter().flat_map(|header| header.cells.iter().enumerate()) {
        let is_place = |role: &Role| matches!(role, Role::Pickup | Role::Dropoff) && !roles.contains(&Some(*role));
        if roles[column].is_none() && body.first().is_some_and(|row| !is_value(row.cell(column))) {
            roles[column] = candidates(kind, heading).into_iter().find(is_place);
        }
    }
    roles
}

/// Distinct, and no mere count of the rows, which the next export would give to other rides.
fn are_ids(cells: &[&str], rows: usize) -> bool {
    let counts_from = |first: usize| cells.iter().zip(first..).all(|(cell, count)| **cell == count.to_string());
    let distinct = cells.iter().collect::<BTreeSet<_>>().len() == cells.len();
    distinct && cells.len() * 2 > rows && !counts_from(0) && !counts_from(1)
}
