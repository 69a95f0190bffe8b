//! Tags as bits. Only those that some ride asks about are numbered, so that drivers who differ in no such tag are alike.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::day::Day;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TagSet(SmallVec<[u64; 1]>);

impl TagSet {
    #[inline]
    pub fn has(&self, Tag(bit): Tag) -> bool {
        self.0.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }
}

pub(super) struct Tags<'a>(FxHashMap<&'a str, Tag>);

impl<'a> Tags<'a> {
    pub fn new(day: &'a Day) -> Self {
        let mut numbers = FxHashMap::default();
        for name in day.rides.iter().flat_map(|ride| ride.needs.iter().chain(&ride.barred).chain(ride.prefers.keys())) {
            let next = Tag(numbers.len());
            numbers.entry(name.as_str()).or_insert(next);
        }
        Self(numbers)
    }

    /// The number of a tag that a ride names.
    pub fn of(&self, name: &str) -> Tag {
        self.0[name]
    }

    pub fn set<'n>(&self, names: impl IntoIterator<Item = &'n String>) -> TagSet {
        let mut words = SmallVec::new();
        for &Tag(bit) in names.into_iter().filter_map(|name| self.0.get(name.as_str())) {
            words.resize(words.len().max(bit / 64 + 1), 0);
            words[bit / 64] |= 1 << (bit % 64);
        }
        TagSet(words)
    }
}
