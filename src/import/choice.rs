//! Which date's rows to take from a file, and which of a repeated hour.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use super::line::Line;
use super::reader::Reader;
use super::standing::Standing;
use super::{Answer, Dates, Kind, Repeated, Role, counted, vocabulary};

/// Pickups before this hour may belong to the evening before.
const NIGHT_ENDS: i8 = 6;
const MOST_OFFERED: usize = 400;

#[derive(Default)]
pub struct Chosen {
    /// The day's date, which rows with only a time take.
    pub date: Option<Date>,
    pub counts: Vec<(Date, usize)>,
}

/// A row's date on the day's clock, and its hour if it has one.
fn start(mut line: Line) -> Option<(Date, Option<i8>)> {
    let (role, moment) = line.start();
    let when = line.when(role, &moment.stamp, moment.date?);
    Some(when.map_or((moment.date?, None), |when| (when.local.date(), Some(when.local.hour()))))
}

/// Leaves the reader with the rows of one date. `known` is the date of the day that they join.
pub fn choose_date(reader: &mut Reader, known: Option<Date>) -> Chosen {
    let starts: Vec<_> = reader.lines().map(start).collect();
    // A cancelled booking of another date is no reason to ask, unless there is nothing else.
    let is_live =
        |mut line: Line| line.reader.kind() != Kind::Rides || !matches!(line.standing(), Standing::Dropped(_));
    let mut live: Vec<_> =
        starts.iter().zip(reader.lines()).filter_map(|(it, line)| it.filter(|_| is_live(line))).collect();
    if live.is_empty() {
        live = starts.iter().flatten().copied().collect();
    }
    let mut counts = BTreeMap::<Date, usize>::new();
    live.iter().for_each(|start| *counts.entry(start.0).or_default() += 1);
    let first = counts.keys().next().copied();
    let in_night = |&(date, hour): &(Date, Option<i8>)| {
        Some(date) == first || (date.yesterday().ok() == first && hour.is_none_or(|hour| hour < NIGHT_ENDS))
    };
    let one_day = live.iter().all(in_night);
    let stated = reader.source.layout.dates;
    let date = match stated {
        Some(Dates::One(date)) => Some(date),
        Some(Dates::All) => first.or(known),
        None if one_day => first.or(known),
        None => known.filter(|date| counts.contains_key(date)),
    };
    let chosen = Chosen { date, counts: counts.into_iter().collect() };
    let absent = first.is_some() && !chosen.counts.iter().any(|count| Some(count.0) == date);
    if (date.is_none() && !reader.rows.is_empty()) || absent {
        ask_date(reader, &chosen);
    } else if let Some(date) = date.filter(|_| stated != Some(Dates::All)) {
        let keeps_night = one_day && first == Some(date);
        let is_other = |start: &(Date, Option<i8>)| start.0 != date && !(keeps_night && in_night(start));
        let others: BTreeSet<_> =
            starts.iter().flatten().filter(|start| is_other(start)).map(|start| start.0).collect();
        let mut starts = starts.iter();
        let left = reader.leave_out(OTHER_DATE.into(), |reader, entry| match starts.next() {
            Some(Some(start)) => is_other(start),
            _ => vocabulary::weekday(reader.value(entry, Role::Weekday))
                .is_some_and(|weekday| weekday != date.weekday().to_monday_one_offset()),
        });
        if left > 0 {
            let others = if others.is_empty() { "other weekdays".into() } else { counted(others.len(), "other date") };
            reader.note(&format!("{date} {WAS_TAKEN} {} of {others} left out", counted(left, "row")));
        }
    }
    if let Some(date) = date {
        ask_repeated_hour(reader, date);
    }
    chosen
}

const OTHER_DATE: &str = "of another date";
const WAS_TAKEN: &str = "was taken, and";

impl super::Outcome {
    /// For the preview of one date, where the others will be taken too.
    pub fn forget_other_dates(&mut self) {
        self.found.iter_mut().for_each(|found| found.understood.left_out.retain(|it| it.reason != OTHER_DATE));
        self.notes.retain(|note| !note.contains(WAS_TAKEN));
    }
}

pub fn ask_date(reader: &mut Reader, Chosen { date, counts }: &Chosen) {
    let (Some(first), Some(last)) = (counts.first(), counts.last()) else {
        return reader.ask("no row has a date with its year. Which date is to be planned?", "--date", Vec::new());
    };
    let one = |&(date, count): &(Date, usize)| {
        (format!("{} ({})", date.strftime("%a %-d %B %Y"), counted(count, "row")), Answer::Dates(Dates::One(date)))
    };
    let mut choices: Vec<_> = counts.iter().take(MOST_OFFERED).map(one).collect();
    choices.push(("All of them, as one plan".into(), Answer::Dates(Dates::All)));
    let none = date.map(|date| format!("no row is dated {date}. ")).unwrap_or_default();
    let by = if reader.has(Role::Date) { format!(" by \"{}\"", reader.heading(Role::Date)) } else { String::new() };
    let dates = counted(counts.len(), "date") + &by;
    reader.ask(
        &format!("{none}The rows are of {dates}, from {} to {}. Which is to be planned?", first.0, last.0),
        "--date",
        choices,
    );
}

pub fn ask_repeated_hour(reader: &mut Reader, date: Date) {
    let doubtful = |mut line: Line| {
        let (role, moment) = line.start();
        let start = line.when(role, &moment.stamp, moment.date.unwrap_or(date))?;
        let until = line.end(Role::Until, start).map(|end| (end, line.moment(Role::Until).stamp));
        let mut times = [(start, moment.stamp)].into_iter().chain(until);
        let open =
            times.find(|(when, stamp)| when.offset.is_some() && stamp.offset.is_none() && stamp.zone_name.is_none());
        Some((line.row.number, open?.0.local))
    };
    let found = reader.lines().find_map(doubtful).filter(|_| reader.source.layout.repeated_hour.is_none());
    if let Some((number, local)) = found {
        let time = local.strftime("%H:%M on %-d %B %Y");
        let choices = Repeated::ALL.map(|which| (which.label().into(), Answer::Repeated(which)));
        let text = format!("row {number}: {time} comes twice, because the clocks go back. Which is meant?");
        reader.ask(&text, "--repeated-hour", choices.into());
    }
}
