//! Checks of the travel tables, the estimate and the traffic.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::context::{number, out_of_range};
use crate::day::cause::Report;
use crate::day::{Table, Travel, limits};

const QUARTER_HOUR_S: i32 = 900;

pub fn check(travel: &Travel, places: usize, report: &mut Report) {
    report.field("matrix", |report| {
        if travel.matrix.network.is_some() && (travel.matrix.metres.is_some() || travel.matrix.seconds.is_some()) {
            report.add_at("network", "stands in place of metres and seconds: give either");
        }
        table(report, "metres", travel.matrix.metres.as_ref(), places, limits::METRES);
        table(report, "seconds", travel.matrix.seconds.as_ref(), places, limits::SECONDS);
    });
    report.field("estimate", |report| {
        number(report, "detour", travel.estimate.detour, limits::DETOUR);
        number(report, "town_km", travel.estimate.town_km, limits::KM);
        number(report, "town_kmh", travel.estimate.town_kmh, limits::KMH);
        number(report, "open_kmh", travel.estimate.open_kmh, limits::KMH);
    });
    number(report, "round_s", travel.round_s.map(f64::from), limits::ROUND_S);
    number(report, "spread", travel.spread, limits::SPREAD);
    let mut starts = FxHashSet::default();
    report.each("traffic", &travel.traffic, |report, band| {
        number(report, "factor", band.factor, limits::FACTOR);
        let fault = match band.clock_s() {
            None => "is not a time of day such as 07:15",
            Some(clock) if clock % QUARTER_HOUR_S != 0 => "is not on a quarter hour",
            Some(clock) if !starts.insert(clock) => "starts an earlier band too",
            Some(_) => return,
        };
        report.add_at("from", format!("\"{}\" {fault}", band.from));
    });
}

fn table(report: &mut Report, name: &'static str, rows: Option<&Table>, places: usize, range: RangeInclusive<f64>) {
    let Some(rows) = rows else { return };
    if rows.len() != places {
        report.add_at(name, format!("has {} rows for {places} places", rows.len()));
    }
    report.each(name, rows, |report, row| {
        // A place added without its row and column is one fault, not one for each row.
        if row.len() != places && row.len() != rows.len() {
            report.add(format!("has {} entries for {places} places", row.len()));
        }
        for (column, entry) in row.iter().enumerate() {
            if let Some(text) = entry.and_then(|entry| out_of_range(entry, &range)) {
                report.index(column, |report| report.add(text));
            }
        }
    });
}
