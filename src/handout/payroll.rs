//! Drivers' hours and contractors' rides over any dates, for the firm's accounts program.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::table::{self, Sheet, Value, text};
use crate::day::replace_file;
use crate::office::{Diary, Figures, Stage, payroll, short_date};
use crate::store::Office;

pub const WHAT_IS_PAID: &str = "Its pay is for hours and overtime. Call-outs and pay by distance are not in it.";

fn number(value: f64) -> Value {
    Value::Number((value * 100.0).round() / 100.0)
}

fn sheets(office: &Office, range: &RangeInclusive<Date>) -> Result<[Sheet; 3], crate::store::KeepError> {
    let (fleet, diary): (_, Diary) = (office.basis()?.fleet, office.digests(&payroll::whole_weeks(range))?);
    let (days, zone): (BTreeMap<Date, Figures>, _) = (office.digests(range)?, fleet.zone());
    let moment =
        |unix| Value::Moment(jiff::Timestamp::from_second(unix).ok().map(|it| it.to_zoned_datetime(zone.clone())));
    let state = |date| text(days.get(&date).map_or("", |day| day.state.label()));
    let weeks = payroll::weeks(&diary, range, &fleet.drivers).into_iter().map(|week| {
        let figures = [week.shifts as f64, week.hours, week.overtime_h, week.unworked_h, week.pay].map(number);
        [&week.driver, &week.name, &week.monday.to_string()].map(|it| text(it)).into_iter().chain(figures).collect()
    });
    let shifts = payroll::shifts(&diary, range).into_iter().map(|paid| {
        let shift = paid.shift;
        let mut row: Vec<_> = [&shift.driver, &shift.name, &paid.date.to_string()].map(|it| text(it)).into();
        row.extend([state(paid.date), moment(shift.start), moment(shift.end)]);
        row.extend([shift.hours(), paid.overtime_h, shift.wage_per_h, shift.overtime_per_h, paid.pay()].map(number));
        row
    });
    let mut farmed: Vec<_> =
        days.iter().flat_map(|(&date, day)| day.farmed.iter().map(move |ride| (date, ride))).collect();
    farmed.sort_by_key(|(_, ride)| &ride.contractor);
    let farmed = farmed.into_iter().map(|(date, ride)| {
        let pickup = ride.pickup.map_or(Value::Moment(None), |time| moment(time.unix(&zone)));
        vec![text(&ride.contractor), text(&date.to_string()), state(date), text(&ride.ride), pickup, number(ride.cost)]
    });
    let of_weeks =
        ["Driver", "Name", "Week from", "Shifts", "Hours", "Overtime hours", "Contracted, not worked", "Pay"];
    let of_shifts =
        ["Driver", "Name", "Date", "State", "Start", "End", "Hours", "Overtime hours", "Wage", "Overtime rate", "Pay"];
    Ok([
        Sheet { name: "Weeks", heads: of_weeks.into(), rows: weeks.collect() },
        Sheet { name: "Shifts", heads: of_shifts.into(), rows: shifts.collect() },
        Sheet {
            name: "Contractors",
            heads: vec!["Contractor", "Date", "State", "Ride", "Pickup", "Cost"],
            rows: farmed.collect(),
        },
    ])
}

/// Present if some of the hours are only planned, and may yet be driven otherwise.
pub fn warning(office: &Office, range: &RangeInclusive<Date>) -> Result<Option<String>, String> {
    let days = office.digests::<Figures>(range).map_err(|error| error.to_string())?;
    let open: Vec<_> = days.iter().filter(|(_, day)| day.drivers > 0 && day.state != Stage::Ended).collect();
    Ok(open.first().map(|(first, _)| {
        format!(
            "It has the planned hours of {} not ended yet, from {} on.",
            crate::wording::counted(open.len(), "day"),
            short_date(**first)
        )
    }))
}

/// One workbook, or for `NAME.csv` also `NAME-shifts.csv` and `NAME-contractors.csv`. The error names the file.
pub fn write(office: &Office, range: &RangeInclusive<Date>, path: &Path) -> Result<Vec<PathBuf>, String> {
    let sheets = sheets(office, range).map_err(|error| error.to_string())?;
    let named = |cause: String| format!("{}: {cause}", path.display());
    let files =
        match path.extension().map(|ending| ending.to_ascii_lowercase()).as_ref().and_then(|ending| ending.to_str()) {
            Some("xlsx") => {
                vec![(path.to_owned(), table::workbook(&sheets, false).map_err(|error| named(error.to_string()))?)]
            }
            Some("csv") => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                let file = |(nth, sheet): (usize, Sheet)| {
                    let beside = path.with_file_name(format!("{stem}-{}.csv", sheet.name.to_lowercase()));
                    Ok((
                        if nth == 0 { path.to_owned() } else { beside },
                        table::csv(sheet).map_err(|it| named(it.to_string()))?,
                    ))
                };
                sheets.into_iter().enumerate().map(file).collect::<Result<_, String>>()?
            }
            _ => return Err(named("the name must end in .xlsx or .csv".into())),
        };
    let write = |(file, bytes): (PathBuf, Vec<u8>)| match replace_file(&file, &bytes) {
        Ok(()) => Ok(file),
        Err(error) => Err(format!("{}: cannot be written: {error}", file.display())),
    };
    files.into_iter().map(write).collect()
}
