//! The words of headings and cells, in each language of `assets/import`, and what they mean.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The name of a line in the language files. Those for cells begin with `=`.
pub type Meaning = &'static str;

/// English is first: the others borrow from it.
const LANGUAGES: [&str; 6] = [
    include_str!("../../assets/import/en.txt"),
    include_str!("../../assets/import/de.txt"),
    include_str!("../../assets/import/fr.txt"),
    include_str!("../../assets/import/es.txt"),
    include_str!("../../assets/import/pt.txt"),
    include_str!("../../assets/import/nl.txt"),
];
const FILLER: Meaning = "filler";
const LONGEST_PHRASE: usize = 4;
const LONGEST_COMPOUND: usize = 32;

/// Meanings by a phrase without its spaces.
type Lexicon = FxHashMap<String, Vec<Meaning>>;

static OF_HEADINGS: LazyLock<[Lexicon; LANGUAGES.len()]> = LazyLock::new(|| LANGUAGES.map(|it| lexicon(&[it], false)));
static OF_CELLS: LazyLock<Lexicon> = LazyLock::new(|| lexicon(&LANGUAGES, true));

/// The `name: value` lines of a data file.
pub fn entries(text: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(": "))
}

fn lexicon(files: &[&'static str], of_cells: bool) -> Lexicon {
    let mut lexicon = Lexicon::default();
    let lines = files.iter().flat_map(|file| entries(file)).filter(|line| line.0.starts_with('=') == of_cells);
    for (meaning, phrases) in lines {
        phrases.split(',').for_each(|phrase| lexicon.entry(words(phrase).concat()).or_default().push(meaning));
    }
    lexicon
}

/// A text's words in lower case and without accents. `pickupTime` and `Address2` are two words each.
pub fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in text.chars().take(100).nfkd().filter(|&letter| !is_combining_mark(letter)) {
        if (last.is_lowercase() && letter.is_uppercase()) || (last.is_alphabetic() && letter.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
        last = letter;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// What a whole cell may mean, in any language.
pub fn meanings(cell: &str) -> &'static [Meaning] {
    match cell {
        "✓" | "✔" | "☑" | "✅" => &["=yes"],
        "✗" | "✘" | "☐" | "❌" => &["=no"],
        _ => OF_CELLS.get(&words(cell).concat()).map_or(&[], Vec::as_slice),
    }
}

pub fn says(cell: &str, meaning: Meaning) -> bool {
    meanings(cell).contains(&meaning)
}

/// Whether some of a cell's words have the meaning. Abbreviations count only where they stand alone.
pub fn mentions(cell: &str, meaning: Meaning) -> bool {
    let words = words(cell);
    let mut phrases = (1..=LONGEST_PHRASE).flat_map(|length| words.windows(length)).map(<[_]>::concat);
    says(cell, meaning) || phrases.any(|it| it.len() > 2 && OF_CELLS.get(&it).is_some_and(|it| it.contains(&meaning)))
}

/// The number of a meaning such as `=month-3`.
pub fn numbered(cell: &str, series: &str) -> Option<i8> {
    meanings(cell).iter().find_map(|meaning| meaning.strip_prefix(series)?.parse().ok())
}

pub fn month(cell: &str) -> Option<i8> {
    numbered(cell, "=month-")
}

/// Monday is 1.
pub fn weekday(cell: &str) -> Option<i8> {
    numbered(cell, "=weekday-")
}

pub fn flag(cell: &str) -> Option<bool> {
    meanings(cell).iter().find_map(|&meaning| ["=no", "=yes"].iter().position(|it| *it == meaning)).map(|at| at == 1)
}

/// A heading as one language reads it.
#[derive(Default)]
pub struct Reading {
    /// What each known word may mean, without the filler.
    pub known: Vec<&'static [Meaning]>,
    pub unknown: usize,
    /// How often a word had to be cut in two, and how many were found only in English.
    cuts: usize,
    borrowed: usize,
    language: usize,
}

impl Reading {
    fn of(words: &[String], language: usize) -> Self {
        let mut reading = Self { language, ..Self::default() };
        let mut rest = words;
        while let Some(word) = rest.first() {
            let mut lengths = (1..=rest.len().min(LONGEST_PHRASE)).rev();
            let phrase = lengths.find_map(|length| Some((length, reading.look_up(&rest[..length].concat())?)));
            let (length, parts) = match phrase {
                Some((length, found)) => (length, Some(vec![found])),
                None if word.bytes().all(|byte| byte.is_ascii_digit()) => (1, Some(Vec::new())),
                None => (1, reading.split(word)),
            };
            reading.unknown += usize::from(parts.is_none());
            reading.cuts += parts.as_ref().map_or(0, |parts| parts.len().saturating_sub(1));
            for (meanings, is_borrowed) in parts.into_iter().flatten() {
                reading.borrowed += usize::from(is_borrowed);
                // The French `De` alone heads the pickups.
                if !meanings.contains(&FILLER) || (length == words.len() && meanings.len() > 1) {
                    reading.known.push(meanings);
                }
            }
            rest = &rest[length..];
        }
        reading
    }

    /// The meanings, and whether they are borrowed from English.
    fn look_up(&self, phrase: &str) -> Option<(&'static [Meaning], bool)> {
        let within = |language: usize| OF_HEADINGS[language].get(phrase).map(Vec::as_slice);
        within(self.language).map(|found| (found, false)).or_else(|| Some((within(0)?, true)))
    }

    /// `Abholadresse` and `pickuptime`, into the fewest known words.
    fn split(&self, word: &str) -> Option<Vec<(&'static [Meaning], bool)>> {
        if word.len() > LONGEST_COMPOUND {
            return None;
        }
        let mut from: Vec<Option<Vec<_>>> = vec![None; word.len() + 1];
        from[word.len()] = Some(Vec::new());
        for start in (0..word.len()).rev() {
            let joined = |end: usize| {
                let part = word.get(start..end)?;
                // One letter only joins two words, as in `Buchungsnummer`.
                let is_link = start > 0 && end < word.len() && ["s", "n"].contains(&part);
                let found = self.look_up(part).filter(|it| part.len() > 1 || (is_link && it.0.contains(&FILLER)))?;
                Some([found].into_iter().chain(from[end].clone()?).collect::<Vec<_>>())
            };
            from[start] = (start + 1..=word.len()).rev().filter_map(joined).min_by_key(Vec::len);
        }
        from.swap_remove(0)
    }

    pub fn has(&self, meaning: Meaning) -> bool {
        self.known.iter().any(|meanings| meanings.contains(&meaning))
    }

    /// `12 High Street` and `12 rue Haute`, but `Hochstraße 12`.
    pub fn puts_number_first(&self) -> bool {
        self.is_english() || self.language == 2
    }

    pub fn is_english(&self) -> bool {
        self.language == 0
    }
}

/// The readings of the languages that know the most of a heading. Never empty.
pub fn readings(heading: &str) -> Vec<Reading> {
    let words = words(&heading.replace('#', " no "));
    let mut all: Vec<_> = (0..LANGUAGES.len()).map(|language| Reading::of(&words, language)).collect();
    let best = all.iter().map(|it| (it.unknown, it.cuts, it.borrowed)).min();
    all.retain(|it| Some((it.unknown, it.cuts, it.borrowed)) == best);
    all
}

#[cfg(test)]
pub fn is_meaning(name: &str) -> bool {
    entries(LANGUAGES[0]).any(|(meaning, _)| meaning == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_uses_the_meanings_of_english() {
        let strange: Vec<_> = LANGUAGES.into_iter().flat_map(entries).filter(|line| !is_meaning(line.0)).collect();
        assert_eq!(strange, []);
    }
}
