//! The ways in which a file is damaged: by bytes, by words, and by numbers and times at and past their limits.

use std::ops::Range;

use fastrand::Rng;

const WITHIN_LIMITS: &str = "0 1 2 0.05 1e-9 1e-300 50 90 180 1440 3600 20000 43200 1000000 1000000000000";
const PAST_LIMITS: &str =
    "-1 -0 -43200 2147483647 4294967295 4294967296 9223372036854775808 1e308 -1e308 1e999 NaN inf";
const DATES: &str =
    "0000-01-01 1970-01-01 2026-01-12 2026-03-08 2026-03-11 2026-05-07 2035-12-31 2200-12-31 9999-12-31";
const TIMES: &str = "00:00 02:30 09:00 23:59 24:00 99:99";
const WORDS: &str = "null None true [] {} () \"\" é \u{202e} ： 𝟗";

pub fn damaged(text: &str, rng: &mut Rng) -> Vec<u8> {
    let mut text = text.to_owned();
    if rng.u8(..6) == 0 {
        let mut bytes = text.into_bytes();
        to_bytes(&mut bytes, rng);
        return bytes;
    }
    for _ in 0..rng.u8(..6).saturating_sub(2).max(1) {
        to_a_word(&mut text, rng);
    }
    text.into_bytes()
}

pub fn to_bytes(bytes: &mut Vec<u8>, rng: &mut Rng) {
    if bytes.is_empty() {
        return;
    }
    let at = rng.usize(..bytes.len());
    let end = (at + rng.usize(1..200)).min(bytes.len());
    match rng.u8(..5) {
        0 => bytes.truncate(at),
        1 => _ = bytes.drain(at..end),
        2 => _ = bytes.splice(at..at, bytes[at..end].to_vec()),
        3 => bytes[at] ^= 1 << rng.u8(..8),
        _ => bytes[at] = rng.u8(..),
    }
}

fn to_a_word(text: &mut String, rng: &mut Rng) {
    let words = words(text);
    let kind = rng.u8(..12);
    let fits = |word: &str| match kind {
        0..6 => word.parse::<f64>().is_ok(),
        6 => word.len() == 10 && word.as_bytes()[4] == b'-',
        7 => word.len() == 5 && word.as_bytes()[2] == b':',
        // An id.
        8 | 9 => word.starts_with(|letter: char| letter.is_ascii_uppercase()) && word.len() > 1,
        _ => true,
    };
    let fitting: Vec<_> = words.into_iter().filter(|word| fits(&text[word.clone()])).collect();
    let (Some(target), Some(other)) = (rng.choice(&fitting), rng.choice(&fitting)) else { return };
    let choices = match kind {
        0..5 => WITHIN_LIMITS,
        5 => PAST_LIMITS,
        6 => DATES,
        7 => TIMES,
        8..11 => &text[other.clone()],
        _ => WORDS,
    };
    let new = rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap_or_default().to_owned();
    text.replace_range(target.clone(), &new);
}

/// Names and numbers, with a moment's date and its hour and minute as words of their own.
fn words(text: &str) -> Vec<Range<usize>> {
    let (bytes, mut words, mut at) = (text.as_bytes(), Vec::new(), 0);
    let begins_like = |at: usize, shape: &str| {
        let like = |(byte, mark): (&u8, u8)| if mark == b'9' { byte.is_ascii_digit() } else { *byte == mark };
        bytes.get(at..at + shape.len()).is_some_and(|part| part.iter().zip(shape.bytes()).all(like))
    };
    while at < bytes.len() {
        let plain = bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte)).count();
        let length = ["9999-99-99", "99:99"].into_iter().find(|shape| begins_like(at, shape)).map_or(plain, str::len);
        words.extend((length > 0).then_some(at..at + length));
        at += length.max(1);
        at += ["T9", ":99"]
            .iter()
            .zip([1, 3])
            .find(|(shape, _)| length > 0 && begins_like(at, shape))
            .map_or(0, |it| it.1);
    }
    words
}
