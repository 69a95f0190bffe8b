//! Times that are bare numbers. 830, 8.3 and 0.3 each read in several ways, so a column is read one way as a whole.

use jiff::SignedDuration;

use super::{Reader, TIMED};
use crate::import::number::{bare, minutes_in};
use crate::import::{Answer, Clock, Role, vocabulary};

/// Timetables write 25:30 for half past one in the night.
const LAST_HOUR: f64 = 30.0;
/// Larger numbers are a spreadsheet's dates, or Unix times.
const FIRST_SERIAL_DATE: f64 = 25_569.0;
/// Of minutes since midnight, two in five end in 60 to 99. So many without one are hours and minutes.
const TELLING_COUNT: usize = 12;

impl Clock {
    /// Whether the text is a number that a column of this kind has to read.
    pub(super) fn covers(self, text: &str) -> bool {
        bare(text)
            .is_some_and(|number| number < if self == Self::Seconds { LAST_HOUR * 3600.0 } else { FIRST_SERIAL_DATE })
    }

    pub(super) fn read(self, text: &str) -> Option<SignedDuration> {
        let number = bare(text)?;
        let whole = Some(number).filter(|number| number.fract() == 0.0);
        let run_together =
            |digits: f64| (digits % 100.0 < 60.0).then(|| (digits / 100.0).floor() * 60.0 + digits % 100.0);
        let minutes = match self {
            // Among 930 and 1400, a 9 is nine o'clock. A 15 may as well be a quarter past midnight.
            Self::Digits if text.len() <= 2 && (1.0..=24.0).contains(&number) => {
                whole.filter(|it| it % 5.0 != 0.0)? * 60.0
            }
            Self::Digits => run_together(whole?)?,
            Self::Minutes => whole?,
            Self::Seconds => whole? / 60.0,
            Self::Dotted => {
                let hundredths = (number * 100.0).round();
                run_together(hundredths).filter(|_| (number * 100.0 - hundredths).abs() < 1e-6)?
            }
            Self::Hours => number * 60.0,
            Self::Share => Some(number * 1440.0).filter(|_| number < 1.0)?,
        };
        (minutes < LAST_HOUR * 60.0).then(|| SignedDuration::from_secs((minutes * 60.0).round() as i64))
    }

    fn reads_all(self, numbers: &[&str]) -> bool {
        numbers.iter().all(|text| self.read(text).is_some())
    }

    /// Whether all that it can read falls on such steps, as booked times do.
    fn is_round(self, numbers: &[&str], minutes: i64) -> bool {
        numbers.iter().filter_map(|text| self.read(text)).all(|time| time.as_secs() % (minutes * 60) == 0)
    }

    /// The ways in which these numbers may have been meant.
    fn candidates(numbers: &[&str]) -> Vec<Self> {
        let values = || numbers.iter().filter_map(|text| bare(text));
        let count = |clock: Self| numbers.iter().filter(|text| clock.read(text).is_some()).count();
        if values().all(|value| value.fract() == 0.0 && value <= 24.0) && numbers.iter().all(|text| text.len() != 4) {
            vec![Self::Hours]
        } else if values().all(|value| value < 1.0) {
            let is_share = !Self::Dotted.reads_all(numbers) || Self::Share.is_round(numbers, 5);
            if is_share { vec![Self::Share] } else { vec![Self::Dotted, Self::Share] }
        } else if numbers.iter().any(|text| text.contains(['.', ','])) && values().all(|value| value < LAST_HOUR) {
            match (Self::Dotted.reads_all(numbers), Self::Hours.is_round(numbers, 15)) {
                (true, false) => vec![Self::Dotted],
                (false, true) => vec![Self::Hours],
                _ => vec![Self::Dotted, Self::Hours],
            }
        } else if numbers.iter().any(|text| text.len() == 4 && text.starts_with('0'))
            || !Self::Minutes.reads_all(numbers)
        {
            vec![Self::Digits]
        } else {
            let looks_booked =
                count(Self::Digits) >= 3 && Self::Digits.is_round(numbers, 15) && !Self::Minutes.is_round(numbers, 15);
            // One slip of the finger does not make a column minutes.
            let is_likely =
                looks_booked || (numbers.len() >= TELLING_COUNT && count(Self::Digits) * 10 > numbers.len() * 9);
            match (Self::Digits.reads_all(numbers), is_likely) {
                (true, true) => vec![Self::Digits],
                (false, false) => vec![Self::Minutes],
                _ => vec![Self::Digits, Self::Minutes],
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn numbers(&self, role: Role, clock: Clock) -> Vec<&'a str> {
        let cells = self.rows.iter().filter(|entry| !entry.is_return).map(|&entry| self.value(entry, role));
        cells.filter(|text| clock.covers(text)).collect()
    }

    fn named_clock(&self, role: Role) -> Option<Clock> {
        let words = vocabulary::words(self.heading(role));
        let unit = words.iter().filter_map(|word| minutes_in(word)).find(|minutes| *minutes <= 1.0)?;
        Some(if unit == 1.0 { Clock::Minutes } else { Clock::Seconds })
    }

    pub(super) fn settle_clocks(&mut self) {
        let mut open = Vec::new();
        for role in TIMED {
            let numbers = self.numbers(role, Clock::Digits);
            // An answer that was remembered or meant for another column holds where it reads this one.
            let stated = self.source.layout.clock.filter(|clock| {
                Clock::candidates(&numbers).contains(clock) || clock.reads_all(&self.numbers(role, *clock))
            });
            match (self.named_clock(role).or(stated), Clock::candidates(&numbers)) {
                (Some(clock), _) => self.clocks.extend([(role, clock)]),
                _ if numbers.iter().all(|text| bare(text) == Some(0.0)) => {}
                (None, candidates) if candidates.len() == 1 => self.clocks.extend([(role, candidates[0])]),
                (None, candidates) => open.push((role, numbers, candidates)),
            }
        }
        for (role, numbers, candidates) in open {
            let of_others: Vec<_> =
                candidates.iter().filter(|it| self.clocks.values().any(|other| other == *it)).collect();
            match of_others[..] {
                [&clock] => self.clocks.extend([(role, clock)]),
                _ => return self.ask_clock(role, &numbers, &candidates),
            }
        }
    }

    fn ask_clock(&mut self, role: Role, numbers: &[&str], candidates: &[Clock]) {
        let readings = |text: &str| candidates.iter().map(|clock| clock.read(text)).collect::<Vec<_>>();
        let tells_apart = |text: &&&str| matches!(readings(text)[..], [Some(one), Some(other)] if one != other);
        let example = numbers.iter().find(tells_apart).unwrap_or(&numbers[0]);
        let choice = |&clock: &Clock| {
            let time = clock.read(example).map(|it| format!(": {:02}:{:02}", it.as_hours(), it.as_mins() % 60));
            (format!("{}{}", clock.label(), time.unwrap_or_default()), Answer::Clock(clock))
        };
        let text = format!("\"{}\" has times such as {example}. How were they written?", self.heading(role));
        self.ask(&text, "--times", candidates.iter().map(choice).collect());
    }
}
