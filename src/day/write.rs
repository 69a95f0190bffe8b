//! Saving a day, so that a crash or a full disk leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::Reason;
use super::read::{Syntax, ron_options};
use super::{Day, DayError, layout};

const MOST_LINKS: usize = 40;

impl Day {
    /// Writes the day as RON or JSON, by the name's ending. The file is replaced whole or not at all.
    pub fn write(&self, path: &Path) -> Result<(), DayError> {
        let text = match Syntax::of(path).ok_or_else(|| Reason::Ending.in_file(path))? {
            Syntax::Json => self.to_json(),
            Syntax::Ron => self.to_ron(),
        };
        replace_file(path, text.as_bytes()).map_err(|error| Reason::Write(error).in_file(path))
    }

    pub(crate) fn has_ending(path: &Path) -> bool {
        Syntax::of(path).is_some()
    }

    /// Fails as `write` would, but changes nothing: for finding out before a long solve.
    pub(crate) fn check_writable(path: &Path) -> Result<(), DayError> {
        Syntax::of(path).ok_or_else(|| Reason::Ending.in_file(path))?;
        draft_for(path).map(drop).map_err(|error| Reason::Write(error).in_file(path))
    }

    /// The day as JSON text, a record to a line.
    pub fn to_json(&self) -> String {
        layout::spread(&serde_json::to_string(&self.without_stale_bound()).expect("a day's maps have text for keys"))
    }

    pub(crate) fn to_ron(&self) -> String {
        let compact =
            ron_options().to_string(&self.without_stale_bound()).expect("a day nests less deeply than the limit");
        format!("#![enable(implicit_some)]\n{}", layout::spread(&compact))
    }
}

/// Replaces a file whole or not at all.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_file_like(path, bytes, path)
}

/// As `replace_file`, with the permissions of `model` if that exists.
pub fn replace_file_like(path: &Path, bytes: &[u8], model: &Path) -> io::Result<()> {
    let (mut draft, target) = draft_for(path)?;
    if let Ok(model) = fs::metadata(model) {
        draft.as_file().set_permissions(model.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    // This makes the new name durable. Not every system can sync a folder, and the save has succeeded either way.
    let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
    Ok(())
}

/// An empty file beside the one that `path` leads to, and that file's own path.
fn draft_for(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = follow_links(path)?;
    match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    if !folder_of(&target).is_dir() {
        return Err(io::Error::other("its folder does not exist"));
    }
    // Made as any new file is: a temporary file's own default would hide the day from colleagues.
    let draft = tempfile::Builder::new()
        .prefix(&draft_prefix(&target))
        .make_in(folder_of(&target), |name| File::create_new(name))?;

    Ok((draft, target))
}

fn draft_prefix(target: &Path) -> String {
    // Cut, so that a draft can be made beside a file with the longest of names.
    format!(".{:.50}.runsheet-", target.file_name().unwrap_or_default().to_string_lossy())
}

/// Clears away what killed saves of this file left. Nobody else may be saving it.
pub fn remove_drafts(target: &Path) {
    let prefix = draft_prefix(target);
    for entry in fs::read_dir(folder_of(target)).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix) {
            // A draft that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
