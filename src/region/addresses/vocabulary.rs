//! What is known of the words of addresses, from `vocabulary.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary::read(include_str!("vocabulary.txt")));

/// Forms with one meaning.
type Line = Vec<&'static str>;

#[derive(Default)]
pub struct Vocabulary {
    streets: Vec<Line>,
    directions: Vec<Line>,
    other_words: Vec<Line>,
    endings: Vec<Line>,
    rooms: Vec<Line>,
    number_signs: Vec<Line>,
    regions: Vec<Line>,
    within: Vec<Line>,
    crossings: Vec<Line>,
    shortest: FxHashMap<&'static str, &'static str>,
}

fn has(lines: &[Line], word: &str) -> bool {
    lines.iter().any(|line| line.contains(&word))
}

impl Vocabulary {
    fn read(text: &'static str) -> Self {
        let (mut all, mut heading) = (Self::default(), "");
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let section = match heading {
                _ if line.starts_with('[') => {
                    heading = line;
                    continue;
                }
                "[streets]" => &mut all.streets,
                "[directions]" => &mut all.directions,
                "[other words]" => &mut all.other_words,
                "[endings]" => &mut all.endings,
                "[rooms]" => &mut all.rooms,
                "[number signs]" => &mut all.number_signs,
                "[regions]" => &mut all.regions,
                "[within]" => &mut all.within,
                "[crossings]" => &mut all.crossings,
                _ => unreachable!("the bundled vocabulary has no section {heading}"),
            };
            section.extend(line.split("; ").map(|forms| forms.split(", ").collect()));
        }
        for line in all.streets.iter().chain(&all.directions).chain(&all.other_words) {
            let forms: Vec<_> = line.iter().map(|form| *all.shortest.entry(form).or_insert(form)).collect();
            let least = forms.iter().copied().min_by_key(|form| form.len()).unwrap_or_default();
            all.shortest.values_mut().filter(|form| forms.contains(form)).for_each(|form| *form = least);
        }
        all
    }

    /// One form for all that are alike, or alike to the same.
    pub fn shortest<'a>(&self, word: &'a str) -> &'a str {
        self.shortest.get(word).copied().unwrap_or(word)
    }

    pub fn joins_streets(&self, word: &str) -> bool {
        has(&self.crossings, word)
    }

    /// St is like Street and like Saint, but those two are not alike.
    pub fn are_alike(&self, one: &str, other: &str) -> bool {
        let mut lines = self.streets.iter().chain(&self.directions).chain(&self.other_words);
        one == other || lines.any(|line| line.contains(&one) && line.contains(&other))
    }

    pub fn is_kind_of_street(&self, word: &str) -> bool {
        has(&self.streets, word)
    }

    pub fn is_direction(&self, word: &str) -> bool {
        has(&self.directions, word)
    }

    pub fn is_kind_of_room(&self, word: &str) -> bool {
        has(&self.rooms, word)
    }

    pub fn is_number_sign(&self, word: &str) -> bool {
        has(&self.number_signs, word)
    }

    /// Hauptstr as Haupt and Str.
    pub fn split_compound<'a>(&self, word: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let stem = self.endings.iter().flatten().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word);
        [stem, &word[stem.len()..]].into_iter().filter(|piece| !piece.is_empty())
    }

    /// What else a booking may call an area that a server calls `name`.
    pub fn other_names(&self, name: &str) -> Vec<&'static str> {
        let same = self.regions.iter().filter(|line| line.contains(&name));
        same.chain(self.within.iter().filter(|line| line[0] == name)).flatten().copied().collect()
    }
}
