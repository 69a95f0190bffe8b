//! The lock on a day. It is the system's own, on a file beside the day, so it ends with its process however that ends.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::day::{follow_links, printable};

/// A watcher holds the lock for an instant to see whether it is free, so one refusal proves nothing.
const TRIES: usize = 4;
const PAUSE: Duration = Duration::from_millis(15);
const LONGEST_NAME: u64 = 200;

pub struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// `Err` names who has it. `Ok(None)` where no lock can be made, as in a read-only folder.
    pub fn take(day: &Path) -> Result<Option<Self>, String> {
        let path = lock_path(day);
        let mut holder = String::new();
        for _ in 0..TRIES {
            let Some(mut file) = open(&path, true) else { return Ok(None) };
            match file.try_lock() {
                Ok(()) if is_still_at(&file, &path) => {
                    // The name is a courtesy: the lock holds without it, even on a full disk.
                    let _ = file.set_len(0).and_then(|()| file.write_all(whoami().as_bytes()));
                    return Ok(Some(Self { file, path }));
                }
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                Err(TryLockError::Error(_)) => return Ok(None),
            }
            holder = name_in(&file);
        }
        Err(holder)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A lock file that stays is taken over by the next editor.
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}

/// Who has the day open for editing, if anybody.
pub fn editor_of(day: &Path) -> Option<String> {
    let file = open(&lock_path(day), false)?;
    matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)).then(|| name_in(&file))
}

fn lock_path(day: &Path) -> PathBuf {
    let day = follow_links(day).unwrap_or_else(|_| day.to_owned());
    let mut name = OsString::from(".");
    name.extend([day.file_name().unwrap_or_default(), ".lock".as_ref()]);
    day.with_file_name(name)
}

/// A colleague's lock file may be open to reading only, which is enough to lock it.
fn open(path: &Path, to_take: bool) -> Option<File> {
    if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
        return None;
    }
    let writable = to_take.then(|| File::options().read(true).write(true).create(true).truncate(false).open(path));
    writable.and_then(Result::ok).or_else(|| File::open(path).ok())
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

fn name_in(file: &File) -> String {
    let mut name = String::new();
    match file.take(LONGEST_NAME).read_to_string(&mut name) {
        Ok(1..) => printable(name.trim()),
        _ => "somebody else".into(),
    }
}

fn whoami() -> String {
    let host = fs::read_to_string("/etc/hostname").or_else(|_| std::env::var("COMPUTERNAME")).unwrap_or_default();
    match (crate::exchange::settings::login_name(), host.trim()) {
        (user, "") => user,
        (user, host) if user.is_empty() => format!("somebody on {host}"),
        (user, host) => format!("{user} on {host}"),
    }
}
