//! From the bytes of an events file, as they come, to events: one JSON object a line.

use std::path::Path;

use super::cause::{Report, closest, printable};
use super::read::read_text;
use super::salvage::{Salvage, check_fields, field};
use super::tree::Tree;
use super::{Day, DayError, Event, Happening, When, limits};

/// A line that is not blank: its event, or why it is none.
#[derive(Debug)]
pub struct EventLine {
    /// Counted from 1.
    pub number: usize,
    pub event: Result<Event, String>,
}

/// Splits bytes into lines, wherever the pieces that they come in are cut.
#[derive(Default)]
pub struct EventLines {
    ended: usize,
    /// Holds at most one byte more than a line may.
    unended: Vec<u8>,
}

impl EventLines {
    /// Every line of a finished file.
    pub fn read(path: &Path) -> Result<Vec<EventLine>, DayError> {
        Ok(Self::of(&read_text(path).map_err(|reason| reason.in_file(path))?))
    }

    pub fn of(text: &str) -> Vec<EventLine> {
        let mut lines = Self::default();
        [text.as_bytes(), b"\n"].into_iter().flat_map(|bytes| lines.push(bytes)).collect()
    }

    /// The lines that these bytes complete. A whole event does not wait for its line break.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<EventLine> {
        let mut lines = Vec::new();
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let (text, ends) = piece.strip_suffix(b"\n").map_or((piece, false), |text| (text, true));
            let room = limits::EVENT_BYTES + 1 - self.unended.len();
            self.unended.extend(&text[..text.len().min(room)]);
            let event = parse(&self.unended);
            if ends || matches!(event, Some(Ok(_))) {
                lines.extend(event.map(|event| EventLine { number: self.ended + 1, event }));
                self.unended.clear();
            }
            self.ended += usize::from(ends);
        }
        lines
    }
}

/// None for a blank line.
fn parse(line: &[u8]) -> Option<Result<Event, String>> {
    if line.len() > limits::EVENT_BYTES {
        return Some(Err(format!("is longer than the limit of {} MB", limits::EVENT_BYTES >> 20)));
    }
    let Some(text) = str::from_utf8(line).ok().filter(|text| !text.contains('\0')) else {
        return Some(Err("is not UTF-8 text".into()));
    };
    let text = text.trim_start_matches('\u{feff}').trim_end();
    (!text.is_empty()).then(|| event(text))
}

fn event(text: &str) -> Result<Event, String> {
    let tree: Tree = serde_json::from_str(text).map_err(|error| {
        format!("is not valid JSON: {}", printable(&error.to_string().replace("at line 1 column", "at column")))
    })?;
    if !matches!(tree, Tree::Record(_)) {
        return Err(printable(&format!("should be an object with \"at\" and \"kind\", not {tree}")));
    }
    let mut report = Report::default();
    let what = happening(&tree, &mut report);
    let (at, by): (When, _) = (field(&tree, "at", &mut report), field(&tree, "by", &mut report));
    if what.is_some() && !limits::YEARS.contains(&at.local.year()) {
        let (first, last) = limits::YEARS.into_inner();
        report.add_at("at", format!("{at} is outside the years {first} to {last}"));
    }
    let causes: Vec<_> = report.finish(&Day::default()).iter().map(ToString::to_string).collect();
    match (what, causes.len()) {
        (Some(what), 0) => Ok(Event { at, what, by }),
        (_, ..=MOST_NAMED) => Err(causes.join("; ")),
        (_, all) => Err(format!("{}; and {} more", causes[..MOST_NAMED].join("; "), all - MOST_NAMED)),
    }
}

const MOST_NAMED: usize = 5;

impl<T: Salvage> Salvage for Box<T> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        Box::new(T::salvage(tree, report))
    }
}

/// Each kind with its required fields, and after a semicolon its optional ones.
macro_rules! kinds {
    ($($kind:literal => $variant:ident($($required:ident),* $(; $optional:ident)? $(+ $own:ident)?),)*) => {
        const KINDS: &[&str] = &[$($kind),*];

        fn of_kind(kind: &str, tree: &Tree, report: &mut Report) -> Option<Happening> {
            match kind {
                $($kind => {
                    let required = ["at", "kind", $(stringify!($required)),*];
                    check_fields(tree, &required, &["by", $(stringify!($optional))?], report);
                    Some(Happening::$variant {
                        $($required: field(tree, stringify!($required), report),)*
                        $($optional: field(tree, stringify!($optional), report),)?
                        // Only the program itself writes it.
                        $($own: Default::default(),)?
                    })
                })*
                _ => None,
            }
        }
    };
}

kinds! {
    "book" => Book(ride; places + ways),
    "edit" => Edit(ride; places + ways),
    "cancel" => Cancel(ride_id),
    "no_show" => NoShow(ride_id),
    "restore" => Restore(ride_id),
    "retime" => Retime(ride_id, minutes),
    "overrun" => Overrun(ride_id, minutes),
    "breakdown" => Breakdown(car_id),
    "traffic" => Traffic(factor; until),
    "late" => Late(ride_id, minutes),
    "take_back" => TakeBack(ride_id),
    "rescue" => Rescue(ride_id),
    "rung" => Rung(ride_id),
    "add_driver" => AddDriver(driver),
    "add_car" => AddCar(car),
    "capacity" => Capacity(contractor_id, rides),
    "extend" => Extend(driver_id, minutes),
    "repair" => Repair(car_id),
    "swap_car" => SwapCar(driver_id, car_id),
    "sick" => Sick(driver_id),
    "call_in" => CallIn(driver_id),
    "position" => Position(driver_id, lat, lon),
    "dispatch" => Dispatch(ride_id),
    "arrive" => Arrive(ride_id),
    "pickup" => Pickup(ride_id),
    "dropoff" => Dropoff(ride_id),
}

fn happening(tree: &Tree, report: &mut Report) -> Option<Happening> {
    let all = || format!("the kinds are {}", KINDS.join(", "));
    let cause = match tree.get("kind") {
        Some(Tree::Text(kind)) => match (of_kind(kind, tree, report), closest(kind, KINDS.iter().copied())) {
            (Some(what), _) => return Some(what),
            (None, Some(meant)) => format!("unknown kind \"{kind:.60}\"; did you mean \"{meant}\"?"),
            (None, None) => format!("unknown kind \"{kind:.60}\"; {}", all()),
        },
        None | Some(Tree::Null) => format!("is missing; {}", all()),
        Some(other) => format!("should be text in quotes, not {other}"),
    };
    report.add_at("kind", cause);
    None
}

#[cfg(test)]
mod tests;
