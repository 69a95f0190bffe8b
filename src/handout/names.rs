//! Ids as parts of file names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// At four bytes a letter this leaves room for a stem within a file system's 255.
const LONGEST: usize = 32;

/// A name for each id that any file system takes, and that none confuses with another of them.
pub fn distinct<'a>(ids: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |id: &str| {
        let kept = |letter: char| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' };
        let safe: String = id.nfc().take(LONGEST).map(kept).collect();
        let (mut name, mut number) = (safe.clone(), 1);
        while !taken.insert(name.to_uppercase().to_lowercase()) {
            number += 1;
            name = format!("{safe}-{number}");
        }
        name
    };
    ids.map(name).collect()
}

/// The stem also keeps an id such as `CON` from naming a device.
pub fn beside(path: &Path, name: &str, ending: &str) -> PathBuf {
    let mut file = path.file_stem().unwrap_or_default().to_owned();
    file.push(format!("-{name}.{ending}"));
    path.with_file_name(file)
}
