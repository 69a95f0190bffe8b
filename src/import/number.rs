//! Numbers as people write them: with either decimal mark, thousands separators, money signs and units.

use unicode_normalization::UnicodeNormalization;

use super::Decimal;

const NOTHING: [&str; 11] = ["", "null", "n/a", "na", "#n/a", "nan", "none", "-", "--", "—", "\\n"];

/// Whether a cell is empty, or has a word that exports write for nothing.
pub fn is_nothing(cell: &str) -> bool {
    NOTHING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A number that is only digits, and perhaps one decimal mark.
pub fn bare(cell: &str) -> Option<f64> {
    let is_plain = cell.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    is_plain.then(|| cell.replace(',', ".").parse().ok())?
}

/// The minutes in a unit of time.
pub fn minutes_in(unit: &str) -> Option<f64> {
    match unit {
        "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "heures" | "horas" | "uur" | "uren" => Some(60.0),
        "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos" => Some(1.0),
        "sec" | "secs" | "seconds" | "sekunden" | "secondes" | "segundos" | "seconden" => Some(1.0 / 60.0),
        _ => None,
    }
}

#[derive(Debug, PartialEq)]
pub struct Written {
    digits: String,
    /// What stood before or after the digits, in lower case: `$`, `km`, `min`.
    pub unit: String,
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.nfkc().collect::<String>().replace(['−', '–'], "-").to_lowercase();
        let (first, last) = (text.find(|c: char| c.is_ascii_digit())?, text.rfind(|c: char| c.is_ascii_digit())?);
        let bare_mark = text[..first].ends_with(['.', ',']) && !text[..first - 1].ends_with(char::is_alphabetic);
        let first = first - usize::from(bare_mark);
        let (before, after) = (&text[..first], &text[last + 1..]);
        let negative = before.contains(['-', '(']) || after.trim() == "-";
        let groups: Vec<_> = text[first..=last].split(|c: char| c.is_whitespace() || "'’".contains(c)).collect();
        if groups[1..].iter().any(|group| group.bytes().take_while(u8::is_ascii_digit).count() != 3) {
            return None;
        }
        let unit = [before, after].concat().replace(|c: char| c.is_whitespace() || "+-().,°".contains(c), "");
        Some(Self { digits: format!("{}{}", if negative { "-" } else { "" }, groups.concat()), unit })
    }

    /// `1.234` may be just over one, or over a thousand.
    pub fn is_ambiguous(&self) -> bool {
        self.digits.contains(['.', ',']) && self.mark().is_none()
    }

    /// The decimal mark, where the number itself shows it.
    pub fn mark(&self) -> Option<Decimal> {
        let digits = self.digits.trim_start_matches('-');
        let last = digits.rfind(['.', ','])?;
        let (whole, is_point) = (&digits[..last], digits[last..].starts_with('.'));
        let may_group = digits.len() - last == 4 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        let repeated = whole.contains(if is_point { '.' } else { ',' });
        (repeated || !may_group).then_some(if is_point != repeated { Decimal::Point } else { Decimal::Comma })
    }

    /// `usual` decides where the number itself does not.
    pub fn value(&self, usual: Decimal) -> Option<f64> {
        let (mark, group) = if self.mark().unwrap_or(usual) == Decimal::Point { ('.', ',') } else { (',', '.') };
        let whole = self.digits.split(mark).next()?;
        let grouped = whole.split(group).skip(1).all(|three| three.len() == 3);
        let value = self.digits.replace(group, "").replace(mark, ".").parse::<f64>().ok();
        value.filter(|value| grouped && value.is_finite())
    }

    /// No coordinate has thousands.
    pub fn degrees(&self) -> Option<f64> {
        let value = self.digits.replace(',', ".").parse::<f64>().ok().filter(|value| value.is_finite())?;
        match self.unit.as_str() {
            "" | "n" | "e" => Some(value),
            "s" | "w" => Some(-value.abs()),
            _ => None,
        }
    }
}
