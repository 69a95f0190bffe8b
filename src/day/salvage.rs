//! The slow reading of a file that the typed parser refused. It goes on past each fault, so that all are named.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::When;
use super::cause::{Report, closest};
use super::tree::Tree;
use crate::network::Packed;

pub(super) trait Salvage: Default {
    /// Reads what it can, reports the rest, and puts a default in its place.
    fn salvage(tree: &Tree, report: &mut Report) -> Self;
}

macro_rules! salvage_record {
    ($name:ident [$($required:ident)*] [$($optional:ident)*]) => {
        impl crate::day::salvage::Salvage for $name {
            fn salvage(tree: &crate::day::tree::Tree, report: &mut crate::day::cause::Report) -> Self {
                use crate::day::salvage::{check_fields, field};
                let optional = &[$(crate::day::salvage::key(stringify!($optional))),*];
                check_fields(tree, &[$(stringify!($required)),*], optional, report);
                Self {
                    $($required: field(tree, stringify!($required), report),)*
                    $($optional: field(tree, crate::day::salvage::key(stringify!($optional)), report),)*
                }
            }
        }
    };
}
pub(super) use salvage_record;

/// A field's name in the file. A visit's `break` is a Rust keyword, so its field is `rest`.
pub(super) fn key(field: &'static str) -> &'static str {
    if field == "rest" { "break" } else { field }
}

pub(super) fn field<T: Salvage>(record: &Tree, name: &'static str, report: &mut Report) -> T {
    match record.get(name) {
        None | Some(Tree::Null) => T::default(),
        Some(value) => report.field(name, |report| T::salvage(value, report)),
    }
}

pub(super) fn check_fields(tree: &Tree, required: &[&'static str], optional: &[&'static str], report: &mut Report) {
    let Tree::Record(fields) = tree else { return mismatch("a record", tree, report) };
    let known = || required.iter().chain(optional).copied();
    let absent: Vec<_> = known().filter(|name| tree.get(name).is_none()).collect();
    for (name, _) in fields.iter().filter(|(name, _)| !known().any(|known| known == name)) {
        let meant = closest(name, absent.iter().copied());
        let text = meant.map_or("unknown field".into(), |meant| format!("unknown field; did you mean \"{meant}\"?"));
        report.field(name.clone(), |report| report.add(text));
        if let Some(meant) = meant {
            report.field(meant, Report::mark_unread);
        }
    }
    for name in known().filter(|name| fields.iter().filter(|(key, _)| key == name).count() > 1) {
        report.add_at(name, "is given twice");
    }
    for &name in required.iter().filter(|name| matches!(tree.get(name), None | Some(Tree::Null))) {
        report.field(name, |report| unreadable::<()>("is missing".into(), report));
    }
}

pub(super) fn is_non_finite(text: &str) -> bool {
    text.parse().is_ok_and(|number: f64| !number.is_finite())
}

fn unreadable<T: Default>(text: String, report: &mut Report) -> T {
    report.add(text);
    report.mark_unread();
    T::default()
}

fn mismatch<T: Default>(expected: &str, found: &Tree, report: &mut Report) -> T {
    unreadable(format!("should be {expected}, not {found}"), report)
}

impl Salvage for bool {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        if let Tree::Bool(value) = tree { *value } else { mismatch("true or false", tree, report) }
    }
}

impl Salvage for f64 {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        match tree {
            Tree::Number(value) => *value,
            Tree::Text(text) if is_non_finite(text) => unreadable(format!("{text:.60} is not a finite number"), report),
            _ => mismatch("a number", tree, report),
        }
    }
}

impl Salvage for u32 {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        match *tree {
            Tree::Number(value) if value < 0.0 => unreadable(format!("{value} is negative"), report),
            Tree::Number(value) if value > u32::MAX.into() => unreadable(format!("{value} is too large"), report),
            // Programs that know only floats write 3.0 for 3.
            Tree::Number(value) if value.fract() == 0.0 => value as u32,
            _ => mismatch("a whole number", tree, report),
        }
    }
}

impl Salvage for usize {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        u32::salvage(tree, report) as usize
    }
}

impl Salvage for String {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        if let Tree::Text(text) = tree { text.clone() } else { mismatch("text in quotes", tree, report) }
    }
}

impl Salvage for serde_json::Value {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        match tree {
            Tree::Null => Self::Null,
            Tree::Bool(value) => (*value).into(),
            Tree::Number(value) if *value == *value as i64 as f64 => (*value as i64).into(),
            Tree::Number(value) => (*value).into(),
            Tree::Text(text) => text.as_str().into(),
            Tree::List(_) => Self::Array(Vec::salvage(tree, report)),
            Tree::Record(_) => Self::Object(named("a record", tree, report).into_iter().collect()),
        }
    }
}

impl Salvage for Packed {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        Self::read(String::salvage(tree, report)).unwrap_or_else(|cause| unreadable(cause.to_owned(), report))
    }
}

impl Salvage for When {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        match tree {
            Tree::Text(text) => text.parse().unwrap_or_else(|cause| unreadable(cause, report)),
            _ => mismatch("a date and time such as \"2026-03-10T09:30:00\"", tree, report),
        }
    }
}

fn parsed<T: Default + std::str::FromStr>(expected: &str, tree: &Tree, report: &mut Report) -> T {
    let value = if let Tree::Text(text) = tree { text.parse().ok() } else { None };
    value.unwrap_or_else(|| mismatch(expected, tree, report))
}

impl Salvage for jiff::civil::Date {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        parsed("a date such as \"2026-03-10\"", tree, report)
    }
}

impl Salvage for jiff::civil::Time {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        parsed("a time of day such as \"06:30\"", tree, report)
    }
}

impl<T: Salvage> Salvage for Option<T> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        (!matches!(tree, Tree::Null)).then(|| T::salvage(tree, report))
    }
}

impl<T: Salvage> Salvage for Arc<T> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        Arc::new(T::salvage(tree, report))
    }
}

impl<T: Salvage> Salvage for Vec<T> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        let Tree::List(items) = tree else { return mismatch("a list", tree, report) };
        items.iter().enumerate().map(|(index, item)| report.index(index, |report| T::salvage(item, report))).collect()
    }
}

fn named<T: Salvage>(expected: &str, tree: &Tree, report: &mut Report) -> BTreeMap<String, T> {
    let Tree::Record(fields) = tree else { return mismatch(expected, tree, report) };
    let entry = |(name, value): &(String, Tree)| (name.clone(), report.field(name.clone(), |at| T::salvage(value, at)));
    fields.iter().map(entry).collect()
}

impl Salvage for BTreeMap<String, f64> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        named("tags with costs, as {\"senior\": 25}", tree, report)
    }
}

impl Salvage for BTreeMap<String, u32> {
    fn salvage(tree: &Tree, report: &mut Report) -> Self {
        named("spaces with counts, as {\"wheelchair\": 1}", tree, report)
    }
}
