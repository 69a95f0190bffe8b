//! Replaces a file through a draft beside it, so that a crash or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::access::{create_on, loses_group};
use super::disk::{Disk, RealDisk, is_for_owner_only, is_not_offered, may_be_in_use};

const MOST_LINKS: usize = 40;
/// Between tries at a file that is in use: two seconds in all.
const PAUSES_MS: [u64; 8] = [10, 20, 50, 120, 200, 400, 600, 600];

/// Replaces a file whole or not at all.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_file_like(path, bytes, path)
}

/// As `replace_file`, with the owner, group and permissions of `model` if that exists.
pub fn replace_file_like(path: &Path, bytes: &[u8], model: &Path) -> io::Result<()> {
    replace_on(&RealDisk, path, bytes, model)
}

/// Fails as `replace_file` would at its start, but changes nothing.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    draft_for(&RealDisk, path, path).map(drop)
}

pub(super) fn replace_on(disk: &impl Disk, path: &Path, bytes: &[u8], model: &Path) -> io::Result<()> {
    let (mut draft, target) = draft_for(disk, path, model)?;
    let open_target = || File::options().read(true).write(true).open(&target);
    if loses_group(draft.as_file(), model)
        && let Ok(old) = open_target()
        && !loses_group(&old, model)
    {
        return overwrite(disk, old, bytes);
    }
    draft.as_file_mut().write_all(bytes)?;
    let is_synced = sync(disk, draft.as_file())?;
    // Closed first: a share sends what it has held back, and some will not rename an open file.
    let mut draft = draft.into_temp_path();
    if !is_synced && fs::read(&draft)? != bytes {
        return Err(io::Error::other("the disk did not keep all of it"));
    }
    match rename_when_free(disk, &draft, &target) {
        Ok(()) => draft.disable_cleanup(true),
        Err(error) if is_for_owner_only(&error) => return overwrite(disk, open_target().map_err(|_| error)?, bytes),
        Err(error) => return Err(error),
    }
    sync_name(disk, &target);
    Ok(())
}

/// Makes a new name durable. Not every system can sync a folder, and the file is written either way.
fn sync_name(disk: &impl Disk, file: &Path) {
    let _ = File::open(folder_of(file)).and_then(|folder| disk.sync(&folder));
}

pub fn sync_folder_of(file: &Path) {
    sync_name(&RealDisk, file);
}

/// As far as the file system has a sync.
pub fn sync_file(file: &File) -> io::Result<()> {
    sync(&RealDisk, file).map(drop)
}

/// False where the file system has no sync.
fn sync(disk: &impl Disk, file: &File) -> io::Result<bool> {
    match disk.sync(file) {
        Err(error) if is_not_offered(&error) => Ok(false),
        synced => synced.map(|()| true),
    }
}

fn rename_when_free(disk: &impl Disk, draft: &Path, target: &Path) -> io::Result<()> {
    let mut pauses = PAUSES_MS.into_iter().map(Duration::from_millis);
    loop {
        match (disk.rename(draft, target), pauses.next()) {
            (Err(error), Some(pause)) if may_be_in_use(&error) => disk.wait(pause),
            (Err(error), None) if may_be_in_use(&error) => {
                return Err(io::Error::new(error.kind(), format!("another program may have it open: {error}")));
            }
            (renamed, _) => return renamed,
        }
    }
}

/// The last resort, where a new file cannot take the old one's place or its group. A failure puts the old bytes back.
fn overwrite(disk: &impl Disk, mut file: File, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    // Cut only afterwards, so that the old bytes keep their room on a full disk.
    let mut put = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        sync(disk, &file).map(drop)
    };
    put(bytes).inspect_err(|_| _ = put(&old))
}

/// An empty file beside the one that `path` leads to, and that file's own path.
fn draft_for(disk: &impl Disk, path: &Path, model: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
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
    // A temporary file's own permissions would hide the day from colleagues.
    let draft = tempfile::Builder::new()
        .prefix(&draft_prefix(&target))
        .make_in(folder_of(&target), |name| create_on(disk, name, model))?;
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
