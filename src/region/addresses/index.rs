//! From words to the names that have them, allowing for one slip or an unfinished word.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fst::automaton::Str;
use fst::{Automaton, IntoStreamer, Map, Streamer};
use levenshtein_automata::LevenshteinAutomatonBuilder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::words::{Word, words};

/// What it counts against a match.
const SLIP: f32 = 1.0;
const UNFINISHED: f32 = 1.2;
/// In a shorter text one slip makes another word, and a beginning begins too many.
const LEAST_FOR_A_SLIP: usize = 4;
const LEAST_BEGINNING: usize = 2;
const MOST_COMPLETIONS: usize = 200;

static ONE_SLIP: LazyLock<LevenshteinAutomatonBuilder> = LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true));

#[derive(Serialize, Deserialize)]
pub struct Name {
    pub text: String,
    pub entry: u32,
    /// Each word's number in the index, and how much of the name it is.
    pub words: Vec<(u32, f32)>,
}

/// Keys, each with the number of a list of names.
#[derive(Default, Serialize, Deserialize)]
pub struct Keys {
    map: Vec<u8>,
    pub lists: Vec<Vec<u32>>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Index {
    /// In order of their entries.
    pub names: Vec<Name>,
    /// Whole names with no spaces, so that it does not matter where those were typed.
    pub wholes: Keys,
    pub words: Keys,
}

/// Both keys of some words, run together.
pub fn joined(keys: &[[String; 2]]) -> [String; 2] {
    [0, 1].map(|form| keys.iter().map(|key| key[form].as_str()).collect())
}

#[derive(Default)]
struct KeysBuilder {
    numbers: BTreeMap<String, u32>,
    lists: Vec<Vec<u32>>,
}

impl KeysBuilder {
    /// The written key leads to the list of the shortest.
    fn add(&mut self, [written, shortest]: [String; 2], name: u32) -> u32 {
        let number = *self.numbers.entry(shortest).or_insert(self.lists.len() as u32);
        self.lists.resize(self.lists.len().max(number as usize + 1), Vec::new());
        for number in [number, *self.numbers.entry(written).or_insert(number)] {
            let list = &mut self.lists[number as usize];
            list.extend((list.last() != Some(&name)).then_some(name));
        }
        number
    }

    fn finish(self) -> Keys {
        let map = Map::from_iter(self.numbers.into_iter().map(|(key, number)| (key, number.into())));
        Keys { map: map.map(|map| map.into_fst().into_inner()).unwrap_or_default(), lists: self.lists }
    }
}

impl Index {
    /// Each name comes with its entry.
    pub fn new(mut names: Vec<(String, u32)>) -> Self {
        names.sort_by_key(|name| name.1);
        let keys: Vec<Vec<_>> = names.par_iter().map(|name| words(&name.0).iter().map(Word::keys).collect()).collect();
        let (mut wholes, mut single, mut all) = (KeysBuilder::default(), KeysBuilder::default(), Vec::new());
        for ((text, entry), keys) in names.into_iter().zip(keys).filter(|(_, keys)| !keys.is_empty()) {
            let (number, whole) = (all.len() as u32, joined(&keys));
            let letters = whole[1].len() as f32;
            wholes.add(whole, number);
            let words = keys.into_iter().map(|key| (key[1].len() as f32 / letters, single.add(key, number)));
            all.push(Name { text, entry, words: words.map(|(share, word)| (word, share)).collect() });
        }
        Self { names: all, wholes: wholes.finish(), words: single.finish() }
    }

    /// The first of an entry's names, which is its own.
    pub fn name_of(&self, entry: u32) -> &str {
        let name = self.names.get(self.names.partition_point(|name| name.entry < entry));
        name.filter(|name| name.entry == entry).map_or("", |name| &name.text)
    }
}

impl Keys {
    /// The lists that a key may mean, each with what counts against it.
    pub fn find(&self, keys: &[String; 2], may_be_unfinished: bool) -> FxHashMap<u32, f32> {
        let mut found = FxHashMap::default();
        let Ok(map) = Map::new(&self.map[..]) else { return found };
        let forms = &keys[..if keys[0] == keys[1] { 1 } else { 2 }];
        found.extend(forms.iter().filter_map(|key| map.get(key)).map(|list| (list as u32, 0.0)));
        // A slip in a number makes another number.
        for key in
            forms.iter().filter(|key| key.len() >= LEAST_FOR_A_SLIP && !key.contains(|it: char| it.is_ascii_digit()))
        {
            let near = ONE_SLIP.build_dfa(key);
            let mut lists = map.search(&near).into_stream();
            while let Some((_, list)) = lists.next() {
                found.entry(list as u32).or_insert(SLIP);
            }
        }
        if may_be_unfinished && keys[0].len() >= LEAST_BEGINNING {
            let mut lists = map.search(Str::new(&keys[0]).starts_with()).into_stream();
            while let Some((_, list)) = lists.next().filter(|_| found.len() < MOST_COMPLETIONS) {
                found.entry(list as u32).or_insert(UNFINISHED);
            }
        }
        found
    }
}
