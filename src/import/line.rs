//! One row being read: its cells as values, and what it lacks.

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::AmbiguousOffset;

use super::number::{Written, minutes_in};
use super::reader::{Entry, Reader};
use super::stamp::{self, Stamp};
use super::{DateOrder, Kind, Repeated, Role, Unit, vocabulary};
use crate::day::{Attention, Cell, Lack, When, limits};

pub struct Line<'a> {
    pub reader: &'a Reader<'a>,
    pub row: Entry<'a>,
    pub lacks: Vec<Lack>,
}

/// What a row has become. With `attention` it is only a draft.
pub struct Taken<T> {
    pub number: usize,
    pub record: T,
    pub attention: Option<Attention>,
    /// What it is, if it is not to be planned. Only its id counts then.
    pub dropped: Option<&'static str>,
}

/// A row's date and time, as far as it gives them.
#[derive(Default)]
pub struct Moment {
    pub date: Option<Date>,
    pub stamp: Stamp,
}

impl<'a> Line<'a> {
    pub fn new(reader: &'a Reader<'a>, row: Entry<'a>) -> Self {
        let mut line = Self { reader, row, lacks: Vec::new() };
        if row.cells.iter().skip(reader.width).any(|cell| !cell.is_empty()) {
            let text = "it has more cells than the header; put quotes around text that holds the separator".into();
            line.lacks.push(Lack { text, ..Lack::default() });
        } else if reader.kind() == Kind::Drivers && reader.headings.len() > 2 && row.filled().count() == 1 {
            // Every other column of a driver has a default, so a footnote would pass for one.
            line.lacks.push(Lack { text: "it has only one cell".into(), ..Lack::default() });
        }
        line
    }

    pub fn text(&self, role: Role) -> String {
        self.reader.text(self.row, role).into()
    }

    pub fn value(&self, role: Role) -> &'a str {
        self.reader.value(self.row, role)
    }

    pub fn full_name(&self, role: Role) -> String {
        format!("{} {}", self.value(role), self.value(Role::Surname)).trim().into()
    }

    pub fn lack(&mut self, role: Role, text: String) {
        self.lack_of(role, "", text);
    }

    pub fn lack_of(&mut self, role: Role, name: &str, text: String) {
        self.lacks.push(Lack { text, field: role.key().into(), name: name.into() });
    }

    pub fn unreadable<T>(&mut self, role: Role, wanted: &str) -> Option<T> {
        self.lack(role, format!("{} \"{:.60}\" is not {wanted}", self.reader.heading(role), self.value(role)));
        None
    }

    /// A number from 0 to `most`, after `scale` has said what its unit is worth.
    fn amount(&mut self, role: Role, wanted: &str, most: f64, scale: impl Fn(&str) -> Option<f64>) -> Option<f64> {
        let text = Some(self.value(role)).filter(|text| !text.is_empty())?;
        let value = Written::parse(text).and_then(|it| Some(it.value(self.reader.decimal)? * scale(&it.unit)?));
        // Converted units would leave a tail of float error in the file.
        let value = value.filter(|value| (0.0..=most).contains(value)).map(|value| (value * 1e6).round() / 1e6);
        value.or_else(|| self.unreadable(role, wanted))
    }

    pub fn count(&mut self, role: Role) -> Option<u32> {
        let of_people = |unit: &str| ["", "pax", "seats", "passengers", "people", "persons"].contains(&unit);
        let count = self.amount(role, "a whole number", *limits::COUNT.end(), |unit| of_people(unit).then_some(1.0))?;
        if count.fract() == 0.0 { Some(count as u32) } else { self.unreadable(role, "a whole number") }
    }

    pub fn money(&mut self, role: Role) -> Option<f64> {
        let usual = self.reader.unit;
        self.amount(role, "an amount of money", *limits::COST.end(), |unit| {
            let (currency, per) = unit.split_once('/').unwrap_or((unit, ""));
            let is_money = currency.chars().count() <= 3 && !["%", "k", "c", "¢", "p", "ct"].contains(&currency);
            let km = if role == Role::DistanceCost { Unit::named(per).or(usual)?.km() } else { 1.0 };
            is_money.then_some(1.0 / km)
        })
    }

    /// A fare that cannot be read is no reason to leave a passenger unplanned.
    pub fn fare(&mut self) -> Option<f64> {
        let (faults, fare) = (self.lacks.len(), self.money(Role::Fare));
        self.lacks.truncate(faults);
        fare
    }

    pub fn km(&mut self, role: Role) -> Option<f64> {
        let usual = self.reader.unit;
        self.amount(role, "a distance", *limits::KM.end(), |unit| {
            if unit.is_empty() { usual } else { Unit::named(unit) }.map(Unit::km)
        })
    }

    /// `1:30`, or a number in the unit that the cell or its heading names, or else of `usual` minutes each.
    pub fn minutes(&mut self, role: Role, usual: f64) -> Option<f64> {
        let text = self.value(role);
        let clock = Stamp::parse(text.trim_end_matches(['m', 'i', 'n'])).filter(|_| text.contains([':', 'h']));
        if let Some(Stamp { date: None, time: Some(time), .. }) = clock.filter(|_| !text.contains(['.', ','])) {
            return Some(time.as_secs_f64() / 60.0);
        }
        let usual =
            vocabulary::words(self.reader.heading(role)).iter().rev().find_map(|it| minutes_in(it)).unwrap_or(usual);
        let scale = |unit: &str| if unit.is_empty() { Some(usual) } else { minutes_in(unit) };
        self.amount(role, "a length of time", *limits::MINUTES.end(), scale)
    }

    /// One cell may give a start and its end, as `06:00-14:00`.
    pub fn time_text(&self, role: Role) -> &'a str {
        let (own, range) = (self.value(role), |role| stamp::range(self.value(role)));
        let first = |texts: &[&'a str]| texts.iter().copied().find(|text| !text.is_empty()).unwrap_or_default();
        match role {
            Role::Time | Role::From | Role::Break | Role::BreakFrom => range(role).0,
            Role::Until => first(&[own, range(Role::From).1]),
            Role::BreakUntil => first(&[own, range(Role::BreakFrom).1, range(Role::Break).1]),
            _ => own,
        }
    }

    fn stamp(&mut self, role: Role) -> Moment {
        let text = self.time_text(role);
        if text.is_empty() {
            return Moment::default();
        }
        let stamp = self.reader.stamp(self.row, role, text);
        let read = stamp.and_then(|stamp| match stamp.date {
            Some(date) => Some(Moment {
                date: Some(date.read(self.reader.date_order.unwrap_or(DateOrder::YearMonthDay))?),
                stamp,
            }),
            None => (role != Role::Date).then_some(Moment { date: None, stamp }),
        });
        let is_date = role == Role::Date || text.contains('/') || text.matches('-').count() > 1;
        read.or_else(|| self.unreadable(role, if is_date { "a date" } else { "a time" })).unwrap_or_default()
    }

    /// The time in the column of `role`, and the date there or in the column of dates.
    pub fn moment(&mut self, role: Role) -> Moment {
        let (mut moment, dated) = (self.stamp(role), self.stamp_of_date(role));
        moment.date = moment.date.or(dated.date);
        let is_start = matches!(role, Role::Time | Role::From);
        // Beside a column of times, a date's midnight is only how the spreadsheet wrote it.
        let timed = dated.stamp.time.is_some_and(|time| !time.is_zero() || !self.reader.has(role));
        if is_start && timed && self.value(role).is_empty() {
            moment.stamp = dated.stamp;
        }
        if self.row.is_return && role == Role::Time && moment.date.is_none() {
            let outward = Line::new(self.reader, self.row.outward()).start().1;
            let is_overnight = |back: &SignedDuration| !back.is_zero() && Some(*back) < outward.stamp.time;
            moment.stamp.time =
                moment.stamp.time.map(|back| back + SignedDuration::from_hours(24 * i64::from(is_overnight(&back))));
            moment.date = outward.date;
        }
        moment
    }

    /// The moment that places the row in a day, and its column: a ride with no pickup time has its appointment.
    pub fn start(&mut self) -> (Role, Moment) {
        let role = match self.reader.kind() {
            Kind::Rides if self.is_by_appointment() => Role::Appointment,
            Kind::Rides => Role::Time,
            _ => Role::From,
        };
        (role, self.moment(role))
    }

    fn is_by_appointment(&self) -> bool {
        if self.value(Role::Appointment).is_empty() {
            return false;
        }
        // Beside an appointment, 00:00 stands for no pickup time.
        let mut trial = Line { lacks: Vec::new(), ..*self };
        let pickup = trial.moment(Role::Time).stamp.time;
        let appointment = trial.moment(Role::Appointment).stamp.time;
        let is_placeholder = pickup.is_some_and(|it| it.is_zero()) && appointment.is_some_and(|it| it.as_hours() >= 3);
        (pickup.is_none() && self.value(Role::Time).is_empty()) || is_placeholder
    }

    /// An end takes its date from its start.
    fn stamp_of_date(&mut self, role: Role) -> Moment {
        if matches!(role, Role::Time | Role::From | Role::Appointment) {
            self.stamp(Role::Date)
        } else {
            Moment::default()
        }
    }

    /// The moment on the day's clock. It has an offset only in an hour that the clocks repeat.
    pub fn when(&mut self, role: Role, stamp: &Stamp, date: Date) -> Option<When> {
        let (zone, local) = (self.reader.zone, stamp.on(date)?);
        let in_utc = vocabulary::words(self.reader.heading(role)).iter().any(|word| word == "utc");
        let stated = stamp.offset.or(in_utc.then_some(jiff::tz::Offset::UTC));
        let offsets = match (stated, zone.to_ambiguous_timestamp(local).offset()) {
            (Some(offset), _) | (None, AmbiguousOffset::Unambiguous { offset }) => [offset; 2],
            (None, AmbiguousOffset::Fold { before, after }) => [before, after],
            (None, AmbiguousOffset::Gap { .. }) => {
                let time = local.strftime("%H:%M on %-d %B %Y");
                self.lack(role, format!("there is no {time}: the clocks go forward past it; give another time"));
                return None;
            }
        };
        let [first, second] = offsets.map(|offset| offset.to_timestamp(local).ok());
        let moment = match &stamp.zone_name {
            Some(name) => {
                let named = |it: &jiff::Timestamp| zone.to_offset_info(*it).abbreviation().eq_ignore_ascii_case(name);
                let found = first.filter(named).or(second.filter(named));
                found.or_else(|| self.unreadable(role, "a time in the day's zone"))?
            }
            None if self.reader.source.layout.repeated_hour == Some(Repeated::Second) => second?,
            None => first?,
        };
        Some(self.on_clock(moment))
    }

    pub fn on_clock(&self, moment: jiff::Timestamp) -> When {
        let (zone, local) = (self.reader.zone, self.reader.zone.to_datetime(moment));
        When { local, offset: zone.to_ambiguous_timestamp(local).is_ambiguous().then(|| zone.to_offset(moment)) }
    }

    /// In real time, which across a clock change is not the clock's.
    pub fn after(&self, time: When, minutes: f64) -> When {
        let seconds = time.unix(self.reader.zone) + (minutes * 60.0).round() as i64;
        jiff::Timestamp::from_second(seconds).map_or(time, |moment| self.on_clock(moment))
    }

    /// The end of what began at `start`. With no date of its own, it is the next time that the clock shows it.
    pub fn end(&mut self, role: Role, start: When) -> Option<When> {
        let Moment { date, stamp } = self.stamp(role);
        let overnight = date.is_none() && stamp.on(start.local.date())? < start.local;
        let next = if overnight { start.local.date().tomorrow().ok()? } else { start.local.date() };
        self.when(role, &stamp, date.unwrap_or(next))
    }

    /// The row as it waits, whatever it lacks.
    pub fn attention(&self) -> Attention {
        let cells = self.reader.headings.iter().zip(&self.row.cells).filter(|(_, text)| !text.is_empty());
        Attention {
            file: self.reader.source.file.clone(),
            row: self.row.number as u32,
            list: self.reader.kind().noun().into(),
            causes: self.lacks.clone(),
            cells: cells.map(|(heading, text)| Cell { heading: heading.clone(), text: text.clone() }).collect(),
            ..Attention::default()
        }
    }

    pub fn finish<T>(self, record: T) -> Taken<T> {
        let attention = (!self.lacks.is_empty()).then(|| self.attention());
        Taken { number: self.row.number, record, attention, dropped: None }
    }
}
