//! An address as words, free of what is only spelling: case, accents, stops and compounds.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary::VOCABULARY;
use crate::day::address_key;

const ORDINAL_ENDINGS: [&str; 4] = ["st", "nd", "rd", "th"];

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    /// With ä, ö and ü as ae, oe and ue.
    spelt_out: String,
    pub follows_comma: bool,
}

impl Word {
    pub fn new(written: &str) -> Self {
        // Only accents: the marks of other scripts make another word.
        let plain = |text: &str| text.nfd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).collect();
        let spelt_out = plain(&written.replace('ä', "ae").replace('ö', "oe").replace('ü', "ue"));
        Self { text: plain(written), spelt_out, follows_comma: false }
    }

    pub fn digits(&self) -> usize {
        self.text.bytes().take_while(u8::is_ascii_digit).count()
    }

    /// 57th as 57, and any other word as it is.
    fn cardinal(&self) -> &str {
        let (number, ending) = self.text.split_at(self.digits());
        if !number.is_empty() && ORDINAL_ENDINGS.contains(&ending) { number } else { &self.text }
    }

    /// Such as 12, 12a or 12-14, but not 12th.
    pub fn is_number(&self) -> bool {
        self.digits() > 0 && self.cardinal() == self.text
    }

    pub fn is_letter(&self) -> bool {
        self.digits() == 0 && self.text.chars().count() == 1
    }

    /// What the index knows it by: as it is written, and at its shortest with ae, oe and ue as the vowels they stand for.
    pub fn keys(&self) -> [String; 2] {
        let shortest = VOCABULARY.shortest(self.cardinal()).replace("ae", "a").replace("oe", "o").replace("ue", "u");
        // So that a slip on ß is one slip.
        [&self.text, &shortest].map(|key| key.replace("ss", "s"))
    }

    pub fn is_spelt_as(&self, other: &Self) -> bool {
        self.text == other.text || self.spelt_out == other.spelt_out
    }

    pub fn means(&self, other: &Self) -> bool {
        self.is_spelt_as(other) || VOCABULARY.are_alike(self.cardinal(), other.cardinal())
    }
}

pub fn words(address: &str) -> Vec<Word> {
    let text = address_key(address).replace(['\'', '’'], "").replace('&', " and ").replace('–', "-");
    let mut all = Vec::new();
    for part in text.split(',') {
        let pieces: Vec<_> = part.split_whitespace().flat_map(pieces).collect();
        let start = all.len();
        for (at, piece) in pieces.iter().enumerate() {
            let precedes_number = pieces.get(at + 1).is_some_and(|next| Word::new(next).is_number());
            if !(precedes_number && VOCABULARY.is_number_sign(piece)) {
                all.extend(VOCABULARY.split_compound(piece).map(Word::new));
            }
        }
        if let Some(first) = all.get_mut(start) {
            first.follows_comma = true;
        }
    }
    all
}

/// The words in text without spaces. N.Y. is one word, and so are 12-14 and 3/5.
fn pieces(text: &str) -> Vec<String> {
    let is_initials = text.split('.').all(|piece| piece.chars().count() <= 1 && piece.chars().all(char::is_alphabetic));
    let letters: Vec<_> = text.chars().filter(|&c| !(is_initials && c == '.')).collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let spaced = letters.iter().enumerate().map(|(at, &c)| {
        let joins_digits = at > 0 && is_digit(at - 1) && is_digit(at + 1);
        if c.is_alphanumeric() || is_combining_mark(c) || joins_digits { c } else { ' ' }
    });
    spaced.collect::<String>().split_whitespace().map(str::to_owned).collect()
}
