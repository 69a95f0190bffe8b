//! The lock on a day. It is the system's own, on a file beside the day, so it ends with its process however that ends.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::day::{create_like, follow_links, printable};

/// A watcher holds the lock for an instant to see whether it is free, so one refusal proves nothing.
const TRIES: usize = 5;
const PAUSE: Duration = Duration::from_millis(15);
const LONGEST_NAME: u64 = 200;
const UNNAMED: &str = "somebody else";

/// The calls that differ from one kind of shared folder to the next. A test overrides them.
pub trait Folder {
    fn open(&self, path: &Path, to_write: bool) -> io::Result<File> {
        File::options().read(true).write(to_write).open(path)
    }

    fn try_lock(&self, file: &File) -> Result<(), TryLockError> {
        file.try_lock()
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    /// On Windows a lock also bars reading.
    fn can_read_locked(&self) -> bool {
        !cfg!(windows)
    }
}

struct RealFolder;

impl Folder for RealFolder {}

enum Answer {
    Granted,
    Held,
    NoLocks,
}

impl Answer {
    fn of(tried: Result<(), TryLockError>, file: &File) -> Self {
        let is_signed = || file.metadata().is_ok_and(|file| file.len() > 0);
        match tried {
            Ok(()) => Self::Granted,
            Err(TryLockError::WouldBlock) => Self::Held,
            // An SMB share may word a conflict so. If it refused every lock, nobody would have signed the file.
            Err(TryLockError::Error(error)) if error.kind() == ErrorKind::PermissionDenied && is_signed() => Self::Held,
            Err(TryLockError::Error(_)) => Self::NoLocks,
        }
    }
}

pub struct Lock {
    file: File,
    paths: Paths,
}

impl Lock {
    /// `Err` names who has it. `Ok(None)` where no lock can be made, as in a read-only folder.
    pub fn take(day: &Path) -> Result<Option<Self>, String> {
        Self::take_in(&RealFolder, day)
    }

    pub(super) fn take_in(folder: &impl Folder, day: &Path) -> Result<Option<Self>, String> {
        let paths = Paths::of(day);
        for _ in 0..TRIES {
            let (file, is_writable) = match paths.open_or_create(folder, day) {
                Ok(opened) => opened,
                Err(error) if error.kind() == ErrorKind::AlreadyExists || paths.is_barred(&error) => {
                    std::thread::sleep(PAUSE);
                    continue;
                }
                Err(_) => return Ok(None),
            };
            let answer = match Answer::of(folder.try_lock(&file), &file) {
                // NFS gives a reader only a shared lock. That too is refused while somebody edits.
                Answer::NoLocks if !is_writable => Answer::of(file.try_lock_shared(), &file),
                answer => answer,
            };
            match answer {
                Answer::NoLocks => return Ok(None),
                Answer::Held => std::thread::sleep(PAUSE),
                Answer::Granted if !is_still_at(&file, &paths.lock) => {}
                // A colleague's crash left it. One of our own can be locked in full, and signed.
                Answer::Granted if !is_writable && folder.remove(&paths.lock).is_ok() => {}
                Answer::Granted => return Ok(Some(Self { file, paths }.signed(day))),
            }
        }
        Err(editor_in(folder, day).unwrap_or_else(|| UNNAMED.into()))
    }

    /// The name is a courtesy: the lock holds without it, even on a full disk.
    fn signed(mut self, day: &Path) -> Self {
        let name = whoami();
        let _ = self.file.set_len(0).and_then(|()| self.file.write_all(name.as_bytes()));
        let _ = fs::remove_file(&self.paths.name);
        let _ = create_like(&self.paths.name, day).and_then(|mut file| file.write_all(name.as_bytes()));
        self
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Files that stay are taken over by the next editor.
        let _ = fs::remove_file(&self.paths.name);
        let _ = fs::remove_file(&self.paths.lock);
        let _ = self.file.unlock();
    }
}

/// Who has the day open for editing, if anybody.
pub fn editor_of(day: &Path) -> Option<String> {
    editor_in(&RealFolder, day)
}

pub(super) fn editor_in(folder: &impl Folder, day: &Path) -> Option<String> {
    let paths = Paths::of(day);
    let file = match open_ordinary(folder, &paths.lock, false) {
        Ok(file) => file,
        Err(error) => {
            let unknown = || format!("somebody whose lock file, {}, you may not read", paths.lock.display());
            return paths.is_barred(&error).then(unknown);
        }
    };
    if !matches!(Answer::of(file.try_lock_shared(), &file), Answer::Held) {
        // Windows may be slow to release the lock of a file that is merely closed.
        let _ = file.unlock();
        return None;
    }
    let signed = folder.can_read_locked().then(|| name_in(file)).flatten();
    let beside = || name_in(open_ordinary(folder, &paths.name, false).ok()?);
    Some(signed.or_else(beside).unwrap_or_else(|| UNNAMED.into()))
}

struct Paths {
    lock: PathBuf,
    /// Holds the editor's name again, for those who cannot read a locked file.
    name: PathBuf,
}

impl Paths {
    fn of(day: &Path) -> Self {
        let day = super::Dated::of(day)
            .map_or_else(|| follow_links(day).unwrap_or_else(|_| day.to_owned()), |dated| dated.lock_name());
        let [lock, name] = [".lock", ".who"].map(|ending| {
            let mut name = OsString::from(".");
            name.extend([day.file_name().unwrap_or_default(), ending.as_ref()]);
            day.with_file_name(name)
        });
        Self { lock, name }
    }

    /// The lock file, and whether it is open for writing. A new one is open to all who may use the day.
    fn open_or_create(&self, folder: &impl Folder, day: &Path) -> io::Result<(File, bool)> {
        let open = |to_write| open_ordinary(folder, &self.lock, to_write).map(|file| (file, to_write));
        match open(true).or_else(|_| open(false)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok((create_like(&self.lock, day)?, true)),
            opened => opened,
        }
    }

    /// There is a lock file, and no telling whether it is held.
    fn is_barred(&self, error: &io::Error) -> bool {
        error.kind() == ErrorKind::PermissionDenied && self.lock.is_file()
    }
}

/// A link could lead to any file, and a pipe would never answer.
fn open_ordinary(folder: &impl Folder, path: &Path, to_write: bool) -> io::Result<File> {
    if fs::symlink_metadata(path)?.is_file() {
        folder.open(path, to_write)
    } else {
        Err(ErrorKind::InvalidInput.into())
    }
}

/// The last holder may have removed the file between our opening and our locking it.
#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|ours| fs::metadata(path).is_ok_and(|there| ours.ino() == there.ino()))
}

#[cfg(not(unix))]
fn is_still_at(_: &File, path: &Path) -> bool {
    path.exists()
}

fn name_in(file: File) -> Option<String> {
    let mut name = String::new();
    file.take(LONGEST_NAME).read_to_string(&mut name).ok()?;
    Some(printable(name.trim())).filter(|name| !name.is_empty())
}

fn whoami() -> String {
    let host = fs::read_to_string("/etc/hostname").or_else(|_| std::env::var("COMPUTERNAME")).unwrap_or_default();
    match (crate::store::login_name(), host.trim()) {
        (user, "") if user.is_empty() => UNNAMED.into(),
        (user, "") => user,
        (user, host) if user.is_empty() => format!("somebody on {host}"),
        (user, host) => format!("{user} on {host}"),
    }
}
