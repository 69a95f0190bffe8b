//! Checks of places, cars, drivers, contractors and rides.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, at_most, number, out_of_range, reference};
use crate::day::cause::Report;
use crate::day::limits::{self, COST, COUNT, KM, MINUTES};
use crate::day::{Break, Car, Contractor, Day, Driver, Place, Ride, Spaces, Stop};

/// Checks each named field of a record against one range.
macro_rules! numbers {
    ($report:ident, $record:ident, $range:ident: $($field:ident),+) => {
        $(number($report, stringify!($field), $record.$field, $range);)+
    };
}

/// Checks the named times of a record, and that the second is not before the first.
macro_rules! window {
    ($report:ident, $context:ident, $record:ident: $opens:ident, $closes:ident) => {
        $context.time($report, stringify!($opens), $record.$opens);
        $context.time($report, stringify!($closes), $record.$closes);
        $context.ordered(
            $report,
            (stringify!($opens), Option::from($record.$opens)),
            (stringify!($closes), $record.$closes),
        );
    };
}

pub fn check(day: &Day, context: &Context, report: &mut Report) {
    unique(report, "places", &day.places, limits::PLACES, |place| &place.id, &mut FxHashMap::default());
    unique(report, "cars", &day.cars, limits::CARS, |car| &car.id, &mut FxHashMap::default());
    unique(report, "rides", &day.rides, limits::RIDES, |ride| &ride.id, &mut FxHashMap::default());
    let mut takers = FxHashMap::default();
    unique(report, "drivers", &day.drivers, limits::DRIVERS, |driver| &driver.id, &mut takers);
    unique(report, "contractors", &day.contractors, limits::CONTRACTORS, |contractor| &contractor.id, &mut takers);
    let takers: FxHashSet<_> = takers.into_keys().collect();

    let has_tables = day.travel.matrix.metres.is_some() && day.travel.matrix.seconds.is_some();
    let cars: FxHashMap<_, _> = day.cars.iter().map(|car| (car.id.as_str(), car)).collect();
    report.each("places", &day.places, |report, record| place(record, has_tables, report));
    report.each("cars", &day.cars, |report, record| car(record, context, report));
    report.each("drivers", &day.drivers, |report, record| driver(record, &cars, context, report));
    report.each("contractors", &day.contractors, |report, record| contractor(record, context, report));
    report.each("rides", &day.rides, |report, record| ride(record, &takers, context, report));
    super::week::office(day, context, report);
    let kinds = day.spaces_taken().len();
    if kinds > limits::SPACES {
        report.add_at("rides", format!("take {kinds} kinds of space, more than the limit of {}", limits::SPACES));
    }
}

fn spaces(report: &mut Report, field: &'static str, spaces: &Spaces) {
    for (name, &count) in spaces {
        if let Some(text) = out_of_range(count.into(), &limits::SPACE_COUNT) {
            report.field(field, |report| report.field(name.clone(), |report| report.add(text)));
        }
    }
}

fn unique<'a, T>(
    report: &mut Report,
    list: &'static str,
    records: &'a [T],
    most: usize,
    id: impl Fn(&'a T) -> &'a String,
    seen: &mut FxHashMap<&'a str, (&'static str, usize)>,
) {
    at_most(report, list, records.len(), most);
    let mut index = 0;
    report.each(list, records, |report, record| {
        let first = *seen.entry(id(record)).or_insert((list, index));
        if id(record).trim().is_empty() {
            report.add_at("id", "is empty");
        } else if first != (list, index) {
            report.add_at("id", format!("is repeated: {}[{}] and {list}[{index}] both have it", first.0, first.1));
        }
        index += 1;
    });
}

fn place(place: &Place, has_tables: bool, report: &mut Report) {
    for (field, value, other, most) in [("lat", place.lat, place.lon, 90.0), ("lon", place.lon, place.lat, 180.0)] {
        number(report, field, value, -most..=most);
        if value.is_none() && other.is_some() {
            report.add_at(field, "is missing; give both lat and lon");
        } else if value.is_none() && !has_tables {
            report.add_at(field, "is missing, and is needed unless travel.matrix has both metres and seconds");
        }
    }
}

fn car(car: &Car, context: &Context, report: &mut Report) {
    context.place_at(report, "base", Some(&car.base));
    number(report, "seats", f64::from(car.seats), COUNT);
    number(report, "category", f64::from(car.category), COUNT);
    spaces(report, "spaces", &car.spaces);
    numbers!(report, car, COST: cost_per_km, fixed_cost);
    super::week::away(&car.away, report);
}

fn driver(driver: &Driver, cars: &FxHashMap<&str, &Car>, context: &Context, report: &mut Report) {
    context.place_at(report, "base", Some(&driver.base));
    context.place_at(report, "end", driver.end.as_ref());
    for (field, id) in [("car", &driver.car), ("pinned_car", &driver.pinned_car)] {
        match id.as_ref().map(|id| (id, cars.get(id.as_str()))) {
            Some((id, None)) => report.add_at(field, format!("unknown car \"{id}\"")),
            Some((id, Some(car))) if car.base != driver.base && !report.is_unread("base") => {
                report
                    .add_at(field, format!("{id} is based at \"{}\", and the driver at \"{}\"", car.base, driver.base));
            }
            _ => {}
        }
    }
    pins(driver, context, report);
    window!(report, context, driver: start_earliest, start_latest);
    window!(report, context, driver: end_earliest, end_latest);
    context.ordered(report, ("start_earliest", Some(driver.start_earliest)), ("end_latest", driver.end_latest));
    context.plan_times(report, driver.leave_earliest.map(|time| ("leave_earliest", time)));
    context.time(report, "overtime_from", driver.overtime_from);
    numbers!(report, driver, MINUTES: min_shift_min, max_shift_min, max_drive_min, overtime_after_min);
    not_below(report, ("max_shift_min", driver.max_shift_min), ("min_shift_min", Some(driver.min_shift_min)));
    numbers!(report, driver, COST: wage_per_h, overtime_per_h, fixed_cost, pay_per_km);
    numbers!(report, driver, COST: drive_cost_per_h, service_cost_per_h, wait_cost_per_h);
    numbers!(report, driver, KM: min_paid_km);
    super::week::driver(driver, report);
    at_most(report, "breaks", driver.breaks.len(), limits::BREAKS);
    report.each("breaks", &driver.breaks, |report, record| rest(record, context, report));
}

fn pins(driver: &Driver, context: &Context, report: &mut Report) {
    if let (Some(own), Some(pinned)) = (&driver.car, &driver.pinned_car)
        && own != pinned
    {
        report.add_at("pinned_car", format!("is {pinned}, but the driver takes only {own}"));
    }
    let (start, end) = (("pinned_start", driver.pinned_start), ("pinned_end", driver.pinned_end));
    let (opens, closes) = (("start_earliest", Some(driver.start_earliest)), ("end_latest", driver.end_latest));
    context.between(report, start, &[opens], &[("start_latest", driver.start_latest), closes]);
    context.between(report, end, &[start, ("end_earliest", driver.end_earliest), opens], &[closes]);
    let Some(minutes) = start.1.zip(end.1).map(|(start, end)| context.minutes(start, end)) else { return };
    if let Some(most) = driver.max_shift_min.filter(|&most| minutes > most) {
        report.add_at(end.0, format!("makes a shift of {minutes:.0} minutes, above max_shift_min ({most})"));
    } else if (0.0..driver.min_shift_min).contains(&minutes) {
        let least = driver.min_shift_min;
        report.add_at(end.0, format!("makes a shift of {minutes:.0} minutes, below min_shift_min ({least})"));
    }
}

fn not_below(report: &mut Report, high: (&'static str, Option<f64>), low: (&'static str, Option<f64>)) {
    if let (Some(most), Some(least)) = (high.1, low.1)
        && (0.0..least).contains(&most)
    {
        report.add_at(high.0, format!("{most} is below {} ({least})", low.0));
    }
}

fn rest(rest: &Break, context: &Context, report: &mut Report) {
    numbers!(report, rest, MINUTES: minutes, after_min, before_min);
    numbers!(report, rest, COST: away_cost);
    window!(report, context, rest: earliest, latest);
    not_below(report, ("before_min", rest.before_min), ("after_min", rest.after_min));
    report.each("places", &rest.places, |report, id| context.place(report, id));
    match (rest.earliest, rest.latest, rest.after_min, rest.before_min) {
        (Some(_), Some(_), None, None) | (None, None, Some(_), Some(_)) => {}
        _ => report.add("needs one window: either earliest and latest, or after_min and before_min"),
    }
}

fn contractor(contractor: &Contractor, context: &Context, report: &mut Report) {
    context.place_at(report, "base", contractor.base.as_ref());
    number(report, "seats", contractor.seats.map(f64::from), COUNT);
    number(report, "category", contractor.category.map(f64::from), COUNT);
    contractor.spaces.iter().for_each(|listed| spaces(report, "spaces", listed));
    numbers!(report, contractor, COST: cost_per_ride, cost_per_km);
    numbers!(report, contractor, MINUTES: notice_min);
}

fn ride(ride: &Ride, takers: &FxHashSet<&str>, context: &Context, report: &mut Report) {
    number(report, "load", f64::from(ride.load()), COUNT);
    number(report, "category", f64::from(ride.category), COUNT);
    spaces(report, "takes", &ride.takes);
    numbers!(report, ride, MINUTES: max_ride_min);
    numbers!(report, ride, COST: bump_cost, late_cost_per_min, fare);
    context.time(report, "booked_at", ride.booked_at);
    for (tag, &cost) in &ride.prefers {
        if let Some(text) = out_of_range(cost, &COST) {
            report.field("prefers", |report| report.field(tag.clone(), |report| report.add(text)));
        }
    }
    if let Some(id) = &ride.locked_to {
        report.field("locked_to", |report| reference(report, id, "driver or contractor", takers));
    }
    at_most(report, "stops", ride.stops.len(), limits::STOPS);
    report.each("stops", &ride.stops, |report, record| stop(record, context, report));
    let unloaded: u64 = ride.stops.iter().map(|stop| u64::from(stop.unload)).sum();
    match ride.stops.first() {
        None => report.add_at("stops", "is empty; a ride needs at least one stop"),
        Some(first) if first.unload > 0 => report.add_at("stops", "the first stop has an unload, but all board there"),
        Some(_) if unloaded > ride.load().into() && !report.is_unread("load") => {
            report.add_at("stops", format!("they unload {unloaded} in all, more than the load of {}", ride.load()));
        }
        Some(_) => {}
    }
}

fn stop(stop: &Stop, context: &Context, report: &mut Report) {
    context.place_at(report, "place", Some(&stop.place));
    context.time(report, "due", stop.due);
    window!(report, context, stop: earliest, latest);
    numbers!(report, stop, MINUTES: dwell_min, leg_min);
    numbers!(report, stop, KM: leg_km);
}
