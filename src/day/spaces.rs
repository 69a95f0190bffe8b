//! The spaces that have a name of ours, and how spaces are put in words. A day may name any others.

use super::{Ride, Spaces};

pub const WHEELCHAIR: &str = "wheelchair";
pub const STRETCHER: &str = "stretcher";
pub const SUITCASE: &str = "suitcase";
pub const CHILD_SEAT: &str = "child seat";

/// Only these are known to take an `s`.
const KNOWN: [&str; 4] = [WHEELCHAIR, STRETCHER, SUITCASE, CHILD_SEAT];

/// "1 wheelchair, 2 suitcases, 3 × bike".
pub fn in_words(spaces: &Spaces) -> String {
    let part = |(name, &count): (&String, &u32)| match (count, KNOWN.contains(&name.as_str())) {
        (1, _) => format!("1 {name}"),
        (_, true) => format!("{count} {name}s"),
        (_, false) => format!("{count} × {name}"),
    };
    spaces.iter().filter(|(_, count)| **count > 0).map(part).collect::<Vec<_>>().join(", ")
}

/// The name of the space that follows a number, as in "2 Suitcases".
#[cfg(feature = "gui")]
pub fn singular(name: &str) -> &str {
    let stem = name.strip_suffix('s').unwrap_or(name);
    KNOWN.into_iter().find(|known| known.eq_ignore_ascii_case(stem)).unwrap_or(name)
}

/// Room for any one of the rides.
pub fn most_taken<'a>(rides: impl IntoIterator<Item = &'a Ride>) -> Spaces {
    let mut most = Spaces::new();
    for (name, &count) in rides.into_iter().flat_map(|ride| &ride.takes).filter(|(_, count)| **count > 0) {
        most.entry(name.clone()).and_modify(|most| *most = count.max(*most)).or_insert(count);
    }
    most
}

pub fn count(spaces: &Spaces, name: &str) -> u32 {
    spaces.get(name).copied().unwrap_or(0)
}

/// The passengers who take no seat.
pub fn unseated(takes: &Spaces) -> u32 {
    count(takes, WHEELCHAIR).saturating_add(count(takes, STRETCHER))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_names_get_a_plural_and_an_empty_space_is_not_named() {
        let spaces = [("bike", 3), ("cot", 0), (SUITCASE, 2), (WHEELCHAIR, 1)].map(|(name, n)| (name.to_owned(), n));
        assert_eq!(in_words(&spaces.into()), "3 × bike, 2 suitcases, 1 wheelchair");
    }
}
