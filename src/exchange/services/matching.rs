//! Whether a server's match can be taken without asking. A wrong one sends a car to the wrong door.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::geocoder::Candidate;
use crate::exchange::address_book::key;
use crate::travel::crow_km;

const SAME_SPOT_KM: f64 = 0.2;
const SAME_REGION_KM: f64 = 100.0;
const SHORT_FORMS: [(&str, &str); 12] = [
    ("st", "street"),
    ("ave", "avenue"),
    ("av", "avenue"),
    ("rd", "road"),
    ("blvd", "boulevard"),
    ("bd", "boulevard"),
    ("ln", "lane"),
    ("sq", "square"),
    ("n", "north"),
    ("e", "east"),
    ("s", "south"),
    ("w", "west"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Sure(Candidate),
    /// With the reason, as a sentence.
    Doubtful(&'static str),
    NotFound,
}

fn words(text: &str) -> Vec<String> {
    let plain: String = key(text).nfd().filter(|&c| !is_combining_mark(c)).collect();
    let in_full = |word: &str| SHORT_FORMS.iter().find(|form| form.0 == word).map_or(word, |form| form.1).to_owned();
    plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(in_full).collect()
}

/// `near` is the middle of the day's other places.
pub fn judge(address: &str, found: &[Candidate], near: Option<[f64; 2]>) -> Verdict {
    let Some(best) = found.first() else { return Verdict::NotFound };
    let asked = words(address);
    let says_it_all = |candidate: &Candidate| {
        let label = words(&candidate.label);
        !asked.is_empty() && asked.iter().all(|word| label.contains(word))
    };
    let is_local = |candidate: &Candidate| near.is_none_or(|near| crow_km(near, candidate.at) <= SAME_REGION_KM);
    let is_rival =
        |other: &Candidate| says_it_all(other) && is_local(other) && crow_km(best.at, other.at) > SAME_SPOT_KM;
    Verdict::Doubtful(if !is_local(best) {
        "The best match is far from the day’s other places."
    } else if !best.is_spot {
        "The best match is a whole street or area."
    } else if !says_it_all(best) {
        "The best match differs from what was written."
    } else if found.iter().any(is_rival) {
        "Several places match."
    } else {
        return Verdict::Sure(best.clone());
    })
}
