//! The names that a typed text may hold, each with the words that it explains.

use rustc_hash::FxHashMap;

use super::index::{Index, Name, joined};
use super::vocabulary::VOCABULARY;
use super::words::Word;

/// No address has more. Sets of words are bits.
pub const MOST_WORDS: usize = 24;
const MOST_WORDS_IN_A_NAME: usize = 7;
/// Of the names that share only some words with the text, those with its rarest words are tried.
const MOST_PARTIAL: usize = 4_000;
/// Against a name whose words are not typed as they stand, and against one of which all is left out.
const REORDERED: f32 = 0.15;
const LEFT_OUT: f32 = 2.5;

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub name: &'a Name,
    pub words: u32,
    pub against: f32,
    pub is_whole: bool,
}

fn wholes<'a>(index: &'a Index, keys: &[[String; 2]], words: &[Word]) -> Vec<Reading<'a>> {
    let mut found = Vec::new();
    for start in 0..keys.len() {
        for end in start + 1..=keys.len().min(start + MOST_WORDS_IN_A_NAME) {
            let is_last = end == keys.len() && !words[end - 1].is_number();
            for (list, against) in index.wholes.find(&joined(&keys[start..end]), is_last) {
                let names = index.wholes.lists[list as usize].iter().map(|&name| &index.names[name as usize]);
                found.extend(names.map(|name| Reading {
                    name,
                    words: (1 << end) - (1 << start),
                    against,
                    is_whole: true,
                }));
            }
        }
    }
    found
}

fn partial<'a>(index: &'a Index, keys: &[[String; 2]], words: &[Word]) -> Vec<Reading<'a>> {
    let is_last = |position: usize| position + 1 == keys.len() && !words[position].is_number();
    let meanings: Vec<FxHashMap<_, _>> = (0..keys.len()).map(|it| index.words.find(&keys[it], is_last(it))).collect();
    let tells = |word: &Word| !word.is_number() && word.text.len() > 2 && !VOCABULARY.is_kind_of_street(&word.text);
    let is_telling: Vec<_> = words.iter().map(tells).collect();
    let telling = meanings.iter().zip(&is_telling).filter(|(_, is_telling)| **is_telling);
    let mut lists: Vec<_> = telling
        .flat_map(|(lists, _)| lists)
        .map(|(&list, &against)| (against > 0.0, &index.words.lists[list as usize]))
        .collect();
    lists.sort_by_key(|&(is_guess, names)| (names.len() > MOST_PARTIAL / 4, is_guess, names.len()));
    let mut names: Vec<_> = lists.into_iter().flat_map(|(_, names)| names).take(MOST_PARTIAL).copied().collect();
    names.sort_unstable();
    names.dedup();
    let read = |name: &'a Name| {
        let (mut reading, mut is_told) = (Reading { name, words: 0, against: REORDERED, is_whole: false }, false);
        for (word, share) in &name.words {
            let unused = meanings.iter().enumerate().filter(|(position, _)| reading.words & 1 << position == 0);
            let typed = unused.filter_map(|(position, meanings)| Some((position, *meanings.get(word)?)));
            let typed = typed.min_by(|a, b| a.1.total_cmp(&b.1));
            is_told |= typed.is_some_and(|(position, _)| is_telling[position]);
            reading.words |= typed.map_or(0, |(position, _)| 1 << position);
            reading.against += typed.map_or(LEFT_OUT * share, |(_, against)| against);
        }
        // "Street" alone does not name Mill Street.
        (is_told).then_some(reading)
    };
    names
        .into_iter()
        .map(|name| &index.names[name as usize])
        .filter(|name| name.words.len() > 1)
        .filter_map(read)
        .collect()
}

pub fn readings<'a>(index: &'a Index, words: &[Word]) -> Vec<Reading<'a>> {
    let keys: Vec<_> = words.iter().map(Word::keys).collect();
    [wholes(index, &keys, words), partial(index, &keys, words)].concat()
}
