//! A server's label for a place, and whether an address says the same.
//!
//! The address must be made of whole parts of the label, in any order, and one of them must name the door. Having its
//! words somewhere in the label is not enough: 100 West 57th Street has every word of 100 West Street.

use rustc_hash::FxHashSet;

use crate::region::{VOCABULARY, Word, words};

/// More than any address has. It bounds the search for a reading.
const MOST_PARTS: usize = 14;
const POSTCODE_DIGITS: usize = 4;

struct House {
    number: Vec<Word>,
    street: Vec<Word>,
}

enum Part {
    /// Of a landmark or a business.
    Name(Vec<Word>),
    House(House),
    /// A street without a number, a district, town, postcode, state or country, by each of its names.
    Area(Vec<Vec<Word>>),
}

pub struct Label(Vec<Part>);

fn is_generic(word: &Word) -> bool {
    VOCABULARY.is_direction(&word.text) || VOCABULARY.is_kind_of_street(&word.text)
}

fn has_kind_of_street(words: &[Word]) -> bool {
    words.iter().any(|word| VOCABULARY.is_kind_of_street(&word.text))
}

/// What is left of `asked`, if it starts with `name`.
fn after_name<'a>(asked: &'a [Word], name: &[Word]) -> Option<&'a [Word]> {
    let (start, rest) = asked.split_at_checked(name.len()).filter(|_| !name.is_empty())?;
    // In E Street and Avenue N, the letter is the name.
    let is_lettered = name.iter().all(is_generic);
    let agree = |(one, other): (&Word, &Word)| {
        if is_lettered && (one.is_letter() || other.is_letter()) { one.is_spelt_as(other) } else { one.means(other) }
    };
    (start.iter().zip(name).all(agree) && !start[1..].iter().any(|word| word.follows_comma)).then_some(rest)
}

impl House {
    /// The house that these parts of a label start with, and how many of them it takes.
    fn read(parts: &[Vec<Word>], follows_name: bool) -> Option<(Self, usize)> {
        let (first, later) = parts.split_first()?;
        let number = first.first().filter(|word| word.is_number())?;
        let is_bare = first[1..].iter().all(|word| word.text.len() <= 2 || word.text == "bis");
        if !is_bare {
            return Some((Self { number: first[..1].to_vec(), street: first[1..].to_vec() }, 1));
        }
        // Nominatim sets the number apart from its street. Photon has the postcode there, if there is no street.
        let street = later.first()?;
        let has_later_postcode = later[1..].iter().flatten().any(Word::is_number);
        let is_postcode =
            follows_name && number.digits() >= POSTCODE_DIGITS && !has_kind_of_street(street) && !has_later_postcode;
        (!is_postcode).then(|| (Self { number: first.clone(), street: street.clone() }, 2))
    }

    /// 12a may be written 12 A, but 12 E is more likely to be east.
    fn after_number<'a>(&self, asked: &'a [Word]) -> Vec<&'a [Word]> {
        let joined = |words: &[Word]| words.iter().map(|word| word.text.as_str()).collect::<String>();
        let is_suffix = |word: &Word| word.digits() == 0 && !VOCABULARY.is_direction(&word.text);
        let lengths = (1..=asked.len().min(3)).filter(|&length| {
            let written = &asked[..length];
            joined(written) == joined(&self.number)
                && (length == self.number.len() || written[1..].iter().all(is_suffix))
        });
        lengths.map(|length| &asked[length..]).collect()
    }

    /// The number stands before the street or after it.
    fn after<'a>(&self, asked: &'a [Word]) -> Vec<&'a [Word]> {
        let number_first = self.after_number(asked).into_iter().filter_map(|rest| after_name(rest, &self.street));
        number_first
            .chain(after_name(asked, &self.street).into_iter().flat_map(|rest| self.after_number(rest)))
            .collect()
    }
}

impl Part {
    fn area(name: &[Word]) -> Self {
        let text = name.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ");
        Self::Area(VOCABULARY.other_names(&text).into_iter().map(words).chain([name.to_vec()]).collect())
    }

    /// Each way in which `asked` starts with this part: what is left, and whether the door was named.
    fn readings<'a>(&self, asked: &'a [Word]) -> Vec<(&'a [Word], bool)> {
        match self {
            Self::Name(name) => {
                // Bus stops are named after their streets, and an address of only a street is not the stop.
                let (first, last) = (&name[0], &name[name.len() - 1]);
                let is_kind = |word: &Word| word.text.len() > 2 && VOCABULARY.is_kind_of_street(&word.text);
                // Terminal E is not Terminal East.
                let keeps_letter = |written: &Word| written.is_letter() == last.is_letter();
                let rest = after_name(asked, name).filter(|_| keeps_letter(&asked[name.len() - 1]));
                let is_crossing = name.iter().any(|word| word.text == "and");
                Vec::from_iter(rest.map(|rest| (rest, is_crossing || !is_kind(first) && !is_kind(last))))
            }
            Self::House(house) => {
                let whole = house.after(asked).into_iter().map(|rest| (rest, true));
                whole.chain(after_name(asked, &house.street).map(|rest| (rest, false))).collect()
            }
            Self::Area(names) => {
                names.iter().filter_map(|name| after_name(asked, name)).map(|rest| (rest, false)).collect()
            }
        }
    }
}

impl Label {
    pub fn read(label: &str) -> Self {
        let written: Vec<_> = label.split(',').map(words).filter(|part| !part.is_empty()).take(MOST_PARTS).collect();
        let name = written.first().filter(|_| Self::starts_with_name(&written));
        let rest = &written[usize::from(name.is_some())..];
        let (house, taken) = House::read(rest, name.is_some()).unzip();
        let rest = &rest[taken.unwrap_or(0)..];
        let mut parts: Vec<_> = name.cloned().map(Part::Name).into_iter().chain(house.map(Part::House)).collect();
        // Servers say "New York" once for the town and its state, and a booking says "New York, NY".
        let town = rest.iter().find(|area| area[0].digits() == 0);
        parts.extend(rest.iter().chain(town).map(|area| Part::area(area)));
        Self(parts)
    }

    /// A name may start with a number too, as in "7 Eleven, 100 Main Street".
    fn starts_with_name(written: &[Vec<Word>]) -> bool {
        House::read(written, false).is_none_or(|(_, taken)| taken == 1 && House::read(&written[1..], true).is_some())
    }

    pub fn without_directions(mut self) -> Self {
        for part in &mut self.0 {
            if let Part::House(house) = part {
                house.street.retain(|word| !VOCABULARY.is_direction(&word.text));
            }
        }
        self
    }

    /// Whether each word is somewhere in the label. That makes it a candidate, and no more.
    pub fn holds(&self, asked: &[Word]) -> bool {
        let known = self.0.iter().flat_map(|part| match part {
            Part::Name(name) => name.clone(),
            Part::House(house) => [&house.number[..], &house.street].concat(),
            Part::Area(names) => names.concat(),
        });
        let known: Vec<_> = known.collect();
        asked.iter().all(|word| known.iter().any(|other| word.means(other)))
    }

    /// Whether the address names this door, and says nothing that the label does not.
    pub fn is(&self, asked: &[Word]) -> bool {
        // Each is the words left, the parts used, whether the door was named, and whether a house came last.
        let (mut open, mut seen) = (vec![(asked, 0_u32, false, false)], FxHashSet::default());
        while let Some((rest, used, has_door, follows_house)) = open.pop() {
            if !seen.insert((rest.len(), used, has_door, follows_house)) {
                continue;
            }
            match rest {
                [] if has_door => return true,
                [room, number, after @ ..]
                    if VOCABULARY.is_kind_of_room(&room.text) && (number.is_number() || number.is_letter()) =>
                {
                    open.push((after, used, has_door, false));
                }
                _ => {}
            }
            // In "Main St NE" and "Oak Ct", the street goes on: those are not Nebraska and Connecticut.
            let street_goes_on = follows_house && rest.first().is_some_and(|it| !it.follows_comma && is_generic(it));
            for (index, part) in self.0.iter().enumerate().filter(|(index, _)| used & (1 << index) == 0) {
                for (after, is_door) in part.readings(rest) {
                    if !(street_goes_on && after.len() + 1 == rest.len()) {
                        open.push((after, used | (1 << index), has_door || is_door, matches!(part, Part::House(_))));
                    }
                }
            }
        }
        false
    }
}
