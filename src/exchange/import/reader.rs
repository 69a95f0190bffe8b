//! One source made ready to read: its encoding, its columns and its rows of data.

mod notation;

use jiff::tz::TimeZone;

use super::line::Line;
use super::stamp::Stamp;
use super::{Answer, DateOrder, Dates, Decimal, Kind, Question, Role, Row, Source, Unit, counted, headings};

const TOTALS: &str = "total totals subtotal sum summe gesamt totaal totale count average";
const NOTHING: [&str; 10] = ["null", "n/a", "na", "#n/a", "nan", "none", "-", "--", "—", "\\n"];
const DATED: [Role; 5] = [Role::Date, Role::Time, Role::DropoffTime, Role::From, Role::Until];

pub struct Reader<'a> {
    pub source: &'a Source,
    pub index: usize,
    pub zone: &'a TimeZone,
    pub headings: Vec<String>,
    pub rows: Vec<&'a Row>,
    pub date_order: Option<DateOrder>,
    pub decimal: Decimal,
    pub unit: Option<Unit>,
    /// Times are written as 6.15, so 0.25 is no quarter of a day.
    pub dotted_times: bool,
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
            dotted_times: false,
            dated: false,
            width: usize::MAX,
            questions: Vec::new(),
            notes: Vec::new(),
        };
        reader.settle_encoding();
        reader.settle_columns();
        reader.settle_rows();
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

    pub fn text(&self, row: &'a Row, role: Role) -> &'a str {
        self.source.layout.column(role).map_or("", |column| row.cell(column))
    }

    /// As `text`, but empty for the words that exports write for nothing.
    pub fn value(&self, row: &'a Row, role: Role) -> &'a str {
        let text = self.text(row, role);
        if NOTHING.iter().any(|word| word.eq_ignore_ascii_case(text)) { "" } else { text }
    }

    /// A date with no year has that of the date that was asked for.
    pub fn stamp(&self, text: &str) -> Option<Stamp> {
        let stamp = Stamp::parse(text)?;
        let Some(Dates::One(asked)) = self.source.layout.dates else { return Some(stamp) };
        Some(Stamp { date: stamp.date.map(|date| date.in_year(asked.year())), ..stamp })
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.rows.iter().map(|row| Line::new(self, row))
    }

    fn cells(&self, roles: &'a [Role]) -> impl Iterator<Item = (usize, &'a str)> {
        let cells = move |&row| roles.iter().map(move |&role| (row, self.value(row, role)));
        self.rows.iter().flat_map(cells).filter(|cell| !cell.1.is_empty()).map(|(row, text)| (row.number, text))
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
        let columns = &self.source.layout.columns;
        for role in headings::missing(self.kind(), columns) {
            let (label, all) = (role.label().to_lowercase(), self.headings.join(", "));
            let text =
                format!("no column was recognised as \"{label}\" ({}). Which is it? There are {all:.400}", role.key());
            self.ask(&text, "--column", Vec::new());
        }
        let used = |column| columns.get(column).is_some_and(Option::is_some);
        let filled = |column| self.source.body().iter().any(|row| !row.cell(column).is_empty());
        let unused = self.headings.iter().enumerate().filter(|&(column, _)| !used(column) && filled(column));
        let unused: Vec<_> = unused.map(|(_, heading)| heading.as_str()).collect();
        if !unused.is_empty() {
            self.note(&format!("{} not used: {:.400}", counted(unused.len(), "column"), unused.join(", ")));
        }
        let (source, kind) = (self.source, self.kind());
        let alike = source.sheets.iter().filter(|it| it.name != source.sheet().name && headings::fit(it, kind).0);
        let alike: Vec<_> = alike.filter(|_| kind == Kind::Rides).map(|sheet| sheet.name.as_str()).collect();
        if !alike.is_empty() {
            self.note(&format!("the sheet {} was read, and not {}", source.sheet().name, alike.join(", ")));
        }
    }

    fn settle_rows(&mut self) {
        let header = self.source.header();
        let (skipped, rows): (Vec<_>, Vec<_>) = self.source.body().iter().partition(|row| {
            header.is_some_and(|header| header.filled().eq(row.filled())) || self.is_total_or_comment(row)
        });
        self.rows = rows;
        let above =
            &self.source.sheet().rows[..self.source.layout.header.unwrap_or(0).min(self.source.sheet().rows.len())];
        let numbers: Vec<_> = above.iter().chain(skipped).map(|row| row.number.to_string()).collect();
        if !numbers.is_empty() {
            let rows = if numbers.len() == 1 { "row" } else { "rows" };
            self.note(&format!(
                "passed over as titles, totals or repeated headers: {rows} {:.200}",
                numbers.join(", ")
            ));
        }
        if let Some(header) = header.filter(|_| self.source.separator.is_some()) {
            let longer = self.rows.iter().filter(|row| row.cells.len() > header.cells.len()).count();
            self.width = if longer < self.rows.len() { header.cells.len() } else { usize::MAX };
        }
        let dotted =
            |text: &str| text.len() <= 5 && !text.starts_with('0') && text.find('.') == text.len().checked_sub(3);
        let any_dotted = self.cells(&DATED[1..]).any(|(_, text)| text.contains('.') && dotted(text));
        self.dotted_times = any_dotted;
    }

    /// A booking for a firm called Total has a time, and a place of that name has coordinates.
    fn is_total_or_comment(&self, row: &'a Row) -> bool {
        let first = row.filled().next().unwrap_or_default();
        let totals =
            |cell: &str| headings::words(cell).iter().take(2).any(|word| TOTALS.split(' ').any(|total| total == word));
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
