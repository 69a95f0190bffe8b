//! One source made ready to read: its encoding, its columns and its rows of data.

mod clock;
mod doubts;
mod notation;

use std::ops::Deref;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::line::Line;
use super::stamp::{self, Stamp, WrittenDate};
use super::{
    Answer, Clock, DateOrder, Dates, Decimal, Hidden, Kind, LeftOut, Question, Role, Row, Source, Unit, columns,
    counted, number, vocabulary,
};

const TIMED: [Role; 8] = {
    use Role::*;
    [Time, Appointment, ReturnTime, DropoffTime, From, Until, BreakFrom, BreakUntil]
};
const DATED: [Role; 6] = [Role::Date, Role::Time, Role::Appointment, Role::DropoffTime, Role::From, Role::Until];

/// What gives one record: a row, or the way back of a row that books both ways.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    row: &'a Row,
    pub is_return: bool,
}

impl Entry<'_> {
    pub fn outward(self) -> Self {
        Self { is_return: false, ..self }
    }
}

impl Deref for Entry<'_> {
    type Target = Row;

    fn deref(&self) -> &Row {
        self.row
    }
}

pub struct Reader<'a> {
    pub source: &'a Source,
    pub index: usize,
    pub zone: &'a TimeZone,
    pub headings: Vec<String>,
    pub rows: Vec<Entry<'a>>,
    pub left_out: Vec<LeftOut>,
    pub date_order: Option<DateOrder>,
    pub decimal: Decimal,
    pub unit: Option<Unit>,
    /// How each column of times writes those that are bare numbers.
    clocks: FxHashMap<Role, Clock>,
    /// The month and year of dates that give only the day, as far as the file or the user states them.
    month: (Option<i8>, Option<i16>),
    /// For the columns of flags in which an empty cell needs explaining: whether some row says yes, and some no.
    pub flags_said: FxHashMap<Role, [bool; 2]>,
    /// Some rows have a date, so one without has lost it.
    pub dated: bool,
    /// The number of cells past which a row has had a separator too many.
    pub width: usize,
    pub questions: Vec<Question>,
    pub notes: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, index: usize, zone: &'a TimeZone) -> Self {
        let mut reader = Self {
            source,
            index,
            zone,
            headings: source.headings(),
            rows: Vec::new(),
            date_order: None,
            decimal: Decimal::Point,
            unit: None,
            left_out: Vec::new(),
            clocks: FxHashMap::default(),
            month: (None, None),
            flags_said: FxHashMap::default(),
            dated: false,
            width: usize::MAX,
            questions: Vec::new(),
            notes: Vec::new(),
        };
        reader.settle_encoding();
        reader.settle_columns();
        reader.settle_rows();
        reader.settle_statuses();
        reader.settle_clocks();
        reader.settle_month();
        reader.settle_date_order();
        reader.settle_decimal();
        reader.settle_unit();
        reader
    }

    pub fn kind(&self) -> Kind {
        self.source.layout.kind
    }

    pub fn has(&self, role: Role) -> bool {
        self.source.layout.column(role).is_some()
    }

    pub fn heading(&self, role: Role) -> &str {
        self.source.layout.column(role).and_then(|column| self.headings.get(column)).map_or(role.label(), |name| name)
    }

    pub fn text(&self, entry: Entry<'a>, role: Role) -> &'a str {
        let role = if entry.is_return { role.on_return() } else { Some(role) };
        role.and_then(|role| self.source.layout.column(role)).map_or("", |column| entry.row.cell(column))
    }

    /// As `text`, but empty for the words that exports write for nothing.
    pub fn value(&self, entry: Entry<'a>, role: Role) -> &'a str {
        Some(self.text(entry, role)).filter(|text| !number::is_nothing(text)).unwrap_or_default()
    }

    /// The cells of a role that several columns may have, in the order of the numbers in their headings.
    pub fn texts(&self, entry: Entry<'a>, role: Role) -> Vec<&'a str> {
        let is_its =
            |it: &(usize, &Option<Role>)| *it.1 == Some(role) && (!entry.is_return || role.on_return().is_some());
        let mut columns: Vec<_> = self.source.layout.columns.iter().enumerate().filter(is_its).map(|it| it.0).collect();
        columns.sort_by_key(|&column| (self.headings[column].len(), &self.headings[column]));
        columns.into_iter().map(|column| entry.row.cell(column)).filter(|text| !text.is_empty()).collect()
    }

    /// The date and time in a cell of `role`, or in a part of one.
    pub fn stamp(&self, entry: Entry<'a>, role: Role, text: &str) -> Option<Stamp> {
        let column = role.on_return().filter(|_| entry.is_return).unwrap_or(role);
        if let Some(clock) = self.clocks.get(&column).filter(|clock| clock.covers(text)) {
            return Some(Stamp { time: Some(clock.read(text)?), ..Stamp::default() });
        }
        if let Some(day) = day_of_month(text).filter(|_| role == Role::Date) {
            let (month, year) = self.month_of(entry);
            return Some(Stamp {
                date: Some(WrittenDate::Known(Date::new(year?, month?, day).ok()?)),
                ..Stamp::default()
            });
        }
        let stamp = Stamp::parse(text)?;
        let Some(year) = self.month_of(entry).1 else { return Some(stamp) };
        Some(Stamp { date: stamp.date.map(|date| date.in_year(year)), ..stamp })
    }

    fn month_of(&self, entry: Entry<'a>) -> (Option<i8>, Option<i16>) {
        let own = stamp::month(self.value(entry, Role::Month));
        let year =
            self.value(entry, Role::Year).parse().ok().map(|year: i16| if year < 100 { year + 2000 } else { year });
        (own.map(|it| it.0).or(self.month.0), year.or(own.and_then(|it| it.1)).or(self.month.1))
    }

    /// What the user states comes before the sheet's title, and that before the date that was asked for.
    fn settle_month(&mut self) {
        let (layout, sheet) = (&self.source.layout, self.source.sheet());
        let titles = sheet.rows.iter().take(layout.header.unwrap_or(0)).flat_map(Row::filled).chain([&*sheet.name]);
        let titled = titles.filter(|title| title.contains(char::is_alphabetic)).find_map(stamp::month);
        let asked = if let Some(Dates::One(date)) = layout.dates { Some(date) } else { None };
        let of = |date: Date| (date.month(), Some(date.year()));
        let known: Vec<_> = [layout.month.map(of), titled, asked.map(of)].into_iter().flatten().collect();
        self.month = (known.first().map(|it| it.0), known.iter().find_map(|it| it.1));
        let lacks_month = |&&entry: &&Entry<'a>| {
            day_of_month(self.value(entry, Role::Date)).is_some() && !matches!(self.month_of(entry), (Some(_), Some(_)))
        };
        if let Some(&entry) = self.rows.iter().find(lacks_month) {
            let (heading, day) = (self.heading(Role::Date), self.value(entry, Role::Date));
            let text =
                format!("row {}: \"{heading}\" gives only the day, {day}. Of which month and year?", entry.number);
            self.ask(&text, "--month", Vec::new());
        }
    }

    /// Takes out the rows for which `is_left` holds, and lists them with the reason.
    pub fn leave_out(&mut self, reason: String, mut is_left: impl FnMut(&Self, Entry<'a>) -> bool) -> usize {
        let (left, kept): (Vec<_>, Vec<_>) = self.rows.iter().partition(|&&entry| is_left(self, entry));
        self.rows = kept;
        self.left_out.extend(LeftOut::of(left.iter().map(|entry| entry.number), reason));
        left.len()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.rows.iter().map(|&entry| Line::new(self, entry))
    }

    fn cells(&self, roles: &'a [Role]) -> impl Iterator<Item = (Entry<'a>, Role, &'a str)> {
        let cells = move |&entry| roles.iter().map(move |&role| (entry, role, self.value(entry, role)));
        self.rows.iter().flat_map(cells).filter(|cell| !cell.2.is_empty())
    }

    pub fn ask(&mut self, text: &str, option: &'static str, choices: Vec<(String, Answer)>) {
        let text = format!("{}: {text}", self.source.file);
        self.questions.push(Question { source: self.index, text, option, choices });
    }

    pub fn note(&mut self, text: &str) {
        self.notes.push(format!("{}: {text}", self.source.file));
    }

    fn settle_encoding(&mut self) {
        let Some(page) = self.source.code_page.as_ref().filter(|_| self.source.layout.encoding.is_none()) else {
            return;
        };
        if page.doubtful {
            let choice = |it| (page.sample(it), it.name());
            let choices = page.candidates().into_iter().map(choice);
            let choices = choices.map(|(sample, name)| (format!("{sample} ({name})"), Answer::Encoding(name.into())));
            self.ask(
                &format!("line {} is not UTF-8, and the encoding is in doubt. Which reads right?", page.line()),
                "--encoding",
                choices.collect(),
            );
        } else {
            let (name, sample) = (page.guess.name(), page.sample(page.guess));
            self.note(&format!("is not UTF-8, and was read as {name}. If \"{sample}\" is wrong, state the encoding"));
        }
    }

    fn settle_columns(&mut self) {
        self.ask_of_columns();
        let (source, kind) = (self.source, self.kind());
        let alike = source.sheets.iter().filter(|it| it.name != source.sheet().name && columns::fit(it, kind).0);
        let alike: Vec<_> = alike.filter(|_| kind == Kind::Rides).map(|sheet| sheet.name.as_str()).collect();
        if !alike.is_empty() {
            self.note(&format!("the sheet {} was read, and not {}", source.sheet().name, alike.join(", ")));
        }
    }

    fn settle_rows(&mut self) {
        let (header, rows, body) = (self.source.header(), &self.source.sheet().rows, self.source.body());
        let (above, below) =
            rows[..rows.len() - body.len()].split_at(self.source.layout.header.unwrap_or(0).min(rows.len()));
        let numbers = |rows: &'a [Row]| rows.iter().map(|row| row.number);
        self.left_out.extend(LeftOut::of(numbers(above), "above the headings".into()));
        self.left_out.extend(LeftOut::of(numbers(below).skip(1), "units, or more of the headings".into()));
        self.rows = body.iter().map(|row| Entry { row, is_return: false }).collect();
        self.leave_out("the headings again".into(), |_, row| header.is_some_and(|it| it.filled().eq(row.filled())));
        self.leave_out("a total, a rule or a comment".into(), Self::is_total_or_comment);
        self.settle_hidden_rows();
        if let Some(header) = header.filter(|_| self.source.separator.is_some()) {
            let longer = self.rows.iter().filter(|row| row.cells.len() > header.cells.len()).count();
            self.width = if longer < self.rows.len() { header.cells.len() } else { usize::MAX };
        }
        let has_return = |entry: Entry<'a>| {
            let time = self.value(entry, Role::ReturnTime);
            let will_call = vocabulary::flag(self.value(entry, Role::WillCall)) == Some(true);
            self.has(Role::ReturnTime) && (will_call || !(time.is_empty() || vocabulary::says(time, "=no")))
        };
        let both_ways = |&entry: &Entry<'a>| {
            [entry].into_iter().chain(has_return(entry).then_some(Entry { is_return: true, ..entry }))
        };
        self.rows = self.rows.iter().flat_map(both_ways).collect();
    }

    fn settle_hidden_rows(&mut self) {
        let hidden = self.rows.iter().filter(|entry| entry.hidden).map(|entry| entry.number);
        match (self.source.layout.hidden_rows, LeftOut::of(hidden, String::new())) {
            (Some(Hidden::Leave), _) => drop(self.leave_out("hidden".into(), |_, entry| entry.hidden)),
            (None, Some(hidden)) => {
                let choices = Hidden::ALL.map(|which| (which.label().into(), Answer::Hidden(which)));
                let (count, rows) = (counted(hidden.rows.len(), "hidden row"), hidden.numbers());
                self.ask(
                    &format!("the sheet has {count} ({rows}). What is to be done?"),
                    "--hidden-rows",
                    choices.into(),
                );
            }
            _ => {}
        }
    }

    /// A booking for a firm called Total has a time, and a place of that name has coordinates.
    fn is_total_or_comment(&self, row: Entry<'a>) -> bool {
        let first = row.filled().next().unwrap_or_default();
        let totals = |cell: &str| vocabulary::words(cell).iter().take(2).any(|word| vocabulary::says(word, "=total"));
        let is_rule = !row.filled().any(|cell| cell.contains(char::is_alphanumeric));
        if is_rule || (first.starts_with('#') && row.filled().count() == 1) {
            return true;
        }
        let is_time = |text: &str| Stamp::parse(text).is_some_and(|it| it.date.is_some() || text.contains(':'));
        let has_time = || DATED.iter().any(|&role| is_time(self.value(row, role)));
        let names = |role| self.value(row, role).contains(char::is_alphabetic) && !totals(self.value(row, role));
        let is_place = || first.contains(' ') && self.kind() == Kind::Places && !self.value(row, Role::Lat).is_empty();
        let label = row.filled().find(|cell| cell.contains(char::is_alphabetic));
        label.is_some_and(totals)
            && !has_time()
            && !is_place()
            && ![Role::Base, Role::Pickup, Role::Dropoff].into_iter().any(names)
    }
}

fn day_of_month(text: &str) -> Option<i8> {
    let digits = ["st", "nd", "rd", "th", "."].iter().find_map(|ending| text.strip_suffix(ending)).unwrap_or(text);
    digits.parse().ok().filter(|day| (1..=31).contains(day))
}
