//! How a source writes its dates, numbers and distances.

use std::collections::BTreeSet;

use super::{DATED, Entry, Reader};
use crate::import::number::Written;
use crate::import::stamp::WrittenDate;
use crate::import::{Answer, DateOrder, Decimal, Kind, Role, Unit, places, vocabulary};

const AMOUNTS: [Role; 8] = {
    use Role::*;
    [Distance, Duration, Passengers, MaxHours, Wage, Seats, DistanceCost, FixedCost]
};
const DEGREES: [Role; 6] = [Role::PickupLat, Role::PickupLon, Role::DropoffLat, Role::DropoffLon, Role::Lat, Role::Lon];

impl<'a> Reader<'a> {
    pub(super) fn settle_date_order(&mut self) {
        self.date_order = self.source.layout.date_order;
        if self.date_order.is_some() {
            return;
        }
        let written =
            |(entry, role, text): (Entry<'a>, _, _)| Some((entry.number, text, self.stamp(entry, role, text)?.date?));
        let open = |date: WrittenDate| {
            date.may_be_mangled() || matches!(date, WrittenDate::Numbers { parts: [..=31, ..], .. })
        };
        let dates: Vec<_> = self.cells(&DATED).filter_map(written).filter(|found| open(found.2)).collect();
        let readable: Vec<_> =
            dates.iter().filter(|it| DateOrder::ALL.iter().any(|&order| it.2.suggests(order))).collect();
        let fits = |&order: &DateOrder| readable.iter().all(|found| found.2.suggests(order));
        let mut orders: Vec<_> = DateOrder::ALL.into_iter().filter(fits).collect();
        let mangled = readable.iter().find(|found| found.2.may_be_mangled());
        let undecided = orders.is_empty();
        if undecided || mangled.is_some() {
            orders = DateOrder::ALL.into();
        }
        let differs = |date: WrittenDate| orders.iter().any(|&order| date.read(order) != date.read(orders[0]));
        let doubtful = readable.iter().filter(|it| differs(it.2) && (mangled.is_none() || it.2.may_be_mangled()));
        // The example that tells the most orders apart.
        let readings = |date: WrittenDate| orders.iter().map(|&order| date.read(order)).collect::<BTreeSet<_>>().len();
        let Some(&&(number, text, date)) = doubtful.rev().max_by_key(|found| readings(found.2)) else {
            self.date_order = (!readable.is_empty()).then_some(orders[0]);
            return;
        };
        let cause = match (mangled, undecided) {
            (Some(_), _) => "is ambiguous: a spreadsheet may have taken its first number for a year",
            (None, true) => "is ambiguous: the file's dates are not all in one order",
            (None, false) => "is ambiguous",
        };
        let choice = |order: DateOrder| {
            let shown = date.read(order).map(|date| date.strftime(": %-d %B %Y").to_string()).unwrap_or_default();
            (format!("{}{shown}", order.label()), Answer::DateOrder(order))
        };
        let text = format!("row {number}: the date \"{text}\" {cause}. In which order were the dates written?");
        self.ask(&text, "--date-format", orders.into_iter().map(choice).collect());
    }

    pub(super) fn settle_decimal(&mut self) {
        if let Some(stated) = self.source.layout.decimal {
            self.decimal = stated;
            return;
        }
        let written = |(entry, _, text): (Entry, _, _)| Some((entry.number, text, Written::parse(text)?));
        let amounts: Vec<_> = self.cells(&AMOUNTS).filter_map(written).collect();
        let Some(&(number, text, _)) = amounts.iter().find(|found| found.2.is_ambiguous()) else { return };
        let degrees = self.cells(&DEGREES).filter_map(|cell| Written::parse(cell.2)?.mark());
        let marks: Vec<_> = amounts.iter().filter_map(|found| found.2.mark()).chain(degrees).collect();
        // Whoever parts cells with commas writes a decimal point, and so does a workbook's reader.
        let points = matches!(self.source.separator, None | Some(b','))
            && !amounts.iter().any(|found| found.2.is_ambiguous() && found.1.contains(','));
        match marks.first() {
            Some(&mark) if marks.iter().all(|&other| other == mark) => self.decimal = mark,
            None if points => {}
            _ => {
                let choices = Decimal::ALL.map(|mark| (mark.label().into(), Answer::Decimal(mark)));
                let text = format!("row {number}: the number \"{text}\" is ambiguous. Which is the decimal mark?");
                self.ask(&text, "--decimal", choices.into());
            }
        }
    }

    pub(super) fn settle_unit(&mut self) {
        let roles: &[Role] = if self.kind() == Kind::Cars { &[Role::DistanceCost] } else { &[Role::Distance] };
        let heading = self.heading(roles[0]).to_owned();
        let named =
            vocabulary::words(&heading).iter().find_map(|word| Unit::named(word)).filter(|_| self.has(roles[0]));
        // A heading that names its unit knows better than an option meant for another file.
        self.unit = named.or(self.source.layout.unit);
        let is_bare = |it: Written| Unit::named(it.unit.rsplit('/').next().unwrap_or_default()).is_none();
        if self.unit.is_some() || !self.cells(roles).filter_map(|cell| Written::parse(cell.2)).any(is_bare) {
            return;
        }
        self.unit = self.unit_by_map();
        match self.unit {
            Some(unit) => self.note(&format!(
                "\"{heading}\" names no unit, and fits the coordinates as {}. If that is wrong, state the unit",
                unit.key()
            )),
            None => {
                let choices = Unit::ALL.map(|unit| (unit.label().into(), Answer::Unit(unit)));
                self.ask(
                    &format!("\"{heading}\" names no unit. Is it in kilometres or miles?"),
                    "--units",
                    choices.into(),
                );
            }
        }
    }

    /// No road is shorter than the straight line, and few are twice as long.
    fn unit_by_map(&self) -> Option<Unit> {
        let ratio = |&row: &Entry<'a>| {
            let [from, to] = places::ENDS.map(|end| places::coordinates(self, row, end)?.ok());
            let straight = places::km_between(from?, to?);
            let distance = Written::parse(self.value(row, Role::Distance))?.value(self.decimal)?;
            (straight > 0.5).then(|| distance / straight)
        };
        let ratios: Vec<_> = self.rows.iter().filter_map(ratio).collect();
        match places::median(ratios.clone()).filter(|_| ratios.len() >= 5)? {
            0.6..0.97 => Some(Unit::Miles),
            1.2..1.6 => Some(Unit::Km),
            _ => None,
        }
    }
}
