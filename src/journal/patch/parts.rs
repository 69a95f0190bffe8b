//! The kinds of difference that a patch is made of.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::day::*;

pub trait Difference: Sized {
    type Of;

    fn between(old: &Self::Of, new: &Self::Of) -> Self;
    fn apply(&self, to: &mut Self::Of);
    fn is_empty(&self) -> bool;
    /// Something that both change: a record's id, a field's name, or nothing more to say.
    fn overlap(&self, other: &Self) -> Option<String>;
}

impl<D: Difference> Difference for Box<D> {
    type Of = D::Of;

    fn between(old: &D::Of, new: &D::Of) -> Self {
        Self::new(D::between(old, new))
    }

    fn apply(&self, to: &mut D::Of) {
        D::apply(self, to);
    }

    fn is_empty(&self) -> bool {
        D::is_empty(self)
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        D::overlap(self, other)
    }
}

/// Replaced whole. It is written in a list of one, which tells a new null from no change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Value<T>(Option<(T,)>);

impl<T: Clone + PartialEq> Difference for Value<T> {
    type Of = T;

    fn between(old: &T, new: &T) -> Self {
        Self((old != new).then(|| (new.clone(),)))
    }

    fn apply(&self, to: &mut T) {
        self.0.iter().for_each(|(new,)| to.clone_from(new));
    }

    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        (!self.is_empty() && !other.is_empty()).then(String::new)
    }
}

/// As `Value`, for one that is large and mostly the very same.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shared<T>(Value<Option<Arc<T>>>);

impl<T: PartialEq> Difference for Shared<T> {
    type Of = Option<Arc<T>>;

    fn between(old: &Self::Of, new: &Self::Of) -> Self {
        let is_same = old.as_ref().zip(new.as_ref()).is_some_and(|(old, new)| Arc::ptr_eq(old, new));
        Self(if is_same { Value(None) } else { Value::between(old, new) })
    }

    fn apply(&self, to: &mut Self::Of) {
        self.0.apply(to);
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        self.0.overlap(&other.0)
    }
}

/// Of a record that may be absent. An inner none takes it away.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Optional<D>(Option<(Option<D>,)>);

impl<D> Optional<D> {
    pub fn within(&mut self) -> Option<&mut D> {
        self.0.as_mut()?.0.as_mut()
    }
}

impl<D: Difference<Of: Default>> Difference for Optional<D> {
    type Of = Option<D::Of>;

    fn between(old: &Self::Of, new: &Self::Of) -> Self {
        Self(match (old, new) {
            (None, None) => None,
            (Some(_), None) => Some((None,)),
            (None, Some(new)) => Some((Some(D::between(&Default::default(), new)),)),
            (Some(old), Some(new)) => Some(D::between(old, new)).filter(|it| !it.is_empty()).map(|it| (Some(it),)),
        })
    }

    fn apply(&self, to: &mut Self::Of) {
        match &self.0 {
            None => {}
            Some((None,)) => *to = None,
            Some((Some(within),)) => within.apply(to.get_or_insert_default()),
        }
    }

    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        match (&self.0.as_ref()?.0, &other.0.as_ref()?.0) {
            (Some(mine), Some(theirs)) => mine.overlap(theirs),
            _ => Some(String::new()),
        }
    }
}

pub trait Keyed {
    fn key(&self) -> &str;
}

macro_rules! keyed {
    ($($record:ty => $($field:ident).*,)*) => {$(
        impl Keyed for $record {
            fn key(&self) -> &str {
                &self$(.$field)*
            }
        }
    )*};
}
keyed! {
    Place => id, Car => id, Driver => id, Contractor => id, Ride => id, Override => ride, Cancelled => ride.id,
    PlanShift => driver, Farmed => ride, Bump => ride, LateCar => ride, Rung => ride, HandedOut => to,
    Replies => from,
}

impl Keyed for String {
    fn key(&self) -> &str {
        self
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct List<T> {
    /// New and changed records, each with its position in the new list.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    put: Vec<(usize, T)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    removed: Vec<String>,
    /// In their place, for a list that is in another order or has a key twice.
    #[serde(skip_serializing_if = "Option::is_none")]
    whole: Option<Vec<T>>,
}

impl<T: Keyed> List<T> {
    pub fn keys(&self) -> impl Iterator<Item = String> {
        let records = self.put.iter().map(|(_, record)| record).chain(self.whole.iter().flatten());
        records.map(|record| record.key().to_owned()).chain(self.removed.iter().cloned())
    }

    /// Whether it adds and removes nothing, and each change is one of those `meant`.
    pub fn only_alters(&self, records: &[T], meant: impl Fn(&T, &T) -> bool) -> bool {
        let is_meant = |new: &T| records.iter().any(|old| old.key() == new.key() && meant(old, new));
        self.removed.is_empty() && self.whole.is_none() && self.put.iter().all(|(_, new)| is_meant(new))
    }
}

fn positions<T: Keyed>(records: &[T]) -> FxHashMap<&str, usize> {
    records.iter().enumerate().map(|(position, record)| (record.key(), position)).collect()
}

impl<T: Keyed + Clone + PartialEq> Difference for List<T> {
    type Of = Vec<T>;

    fn between(old: &Vec<T>, new: &Vec<T>) -> Self {
        let mut list = Self { put: Vec::new(), removed: Vec::new(), whole: None };
        if old == new {
            return list;
        }
        let (was, is) = (positions(old), positions(new));
        let kept = new.iter().filter_map(|record| was.get(record.key()));
        if was.len() < old.len() || is.len() < new.len() || !kept.is_sorted() {
            return Self { whole: Some(new.clone()), ..list };
        }
        let differs = |record: &T| was.get(record.key()).is_none_or(|&position| old[position] != *record);
        list.put = new.iter().enumerate().filter(|(_, it)| differs(it)).map(|(at, it)| (at, it.clone())).collect();
        list.removed = old.iter().map(T::key).filter(|key| !is.contains_key(key)).map(Into::into).collect();
        list
    }

    fn apply(&self, to: &mut Vec<T>) {
        if let Some(whole) = &self.whole {
            return to.clone_from(whole);
        }
        if self.is_empty() {
            return;
        }
        let removed: FxHashSet<&str> = self.removed.iter().map(String::as_str).collect();
        to.retain(|record| !removed.contains(record.key()));
        let known = positions(to);
        let found: Vec<Option<usize>> = self.put.iter().map(|(_, new)| known.get(new.key()).copied()).collect();
        for ((_, new), position) in self.put.iter().zip(&found) {
            position.iter().for_each(|&position| to[position] = new.clone());
        }
        for ((position, new), _) in self.put.iter().zip(found).filter(|(_, found)| found.is_none()) {
            to.insert(to.len().min(*position), new.clone());
        }
    }

    fn is_empty(&self) -> bool {
        self.put.is_empty() && self.removed.is_empty() && self.whole.is_none()
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        let theirs: FxHashSet<String> = other.keys().collect();
        let is_whole = self.whole.is_some() && !other.is_empty() || other.whole.is_some() && !self.is_empty();
        self.keys().find(|key| theirs.contains(key)).or(is_whole.then(String::new))
    }
}

/// Travel tables have millions of cells, and mostly change by gaining a place.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tables {
    #[default]
    Same,
    /// What each row gains at its end, and the new rows.
    Grown(Matrix),
    Whole(Arc<Matrix>),
}

fn growth(old: &Option<Table>, new: &Option<Table>) -> Option<Option<Table>> {
    let (Some(old), Some(new)) = (old, new) else { return (old.is_none() && new.is_none()).then_some(None) };
    let gain = |(at, row): (usize, &Vec<_>)| Some(row.strip_prefix(old.get(at).map_or(&[][..], |it| it))?.to_vec());
    (old.len() <= new.len()).then(|| new.iter().enumerate().map(gain).collect::<Option<Table>>())?.map(Some)
}

impl Difference for Tables {
    type Of = Arc<Matrix>;

    fn between(old: &Arc<Matrix>, new: &Arc<Matrix>) -> Self {
        if Arc::ptr_eq(old, new) || old == new {
            return Self::Same;
        }
        let grown = growth(&old.metres, &new.metres).zip(growth(&old.seconds, &new.seconds));
        let grown = grown.filter(|_| old.network == new.network);
        grown.map_or_else(
            || Self::Whole(new.clone()),
            |(metres, seconds)| Self::Grown(Matrix { metres, seconds, network: None }),
        )
    }

    fn apply(&self, to: &mut Arc<Matrix>) {
        match self {
            Self::Same => {}
            Self::Whole(matrix) => to.clone_from(matrix),
            Self::Grown(gains) => {
                let matrix = Arc::make_mut(to);
                for (table, gains) in [(&mut matrix.metres, &gains.metres), (&mut matrix.seconds, &gains.seconds)] {
                    let (Some(rows), Some(gains)) = (table, gains) else { continue };
                    rows.resize(rows.len().max(gains.len()), Vec::new());
                    rows.iter_mut().zip(gains).for_each(|(row, gain)| row.extend(gain));
                }
            }
        }
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Same)
    }

    fn overlap(&self, other: &Self) -> Option<String> {
        (!self.is_empty() && !other.is_empty()).then(|| "road times".into())
    }
}
