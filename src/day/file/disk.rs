//! The calls of a save that a shared folder may refuse, and what each refusal means.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

/// A test overrides the call that it wants refused.
pub trait Disk {
    fn set_permissions(&self, file: &File, permissions: Permissions) -> io::Result<()> {
        file.set_permissions(permissions)
    }

    #[cfg(unix)]
    fn set_owner(&self, file: &File, user: Option<u32>, group: Option<u32>) -> io::Result<()> {
        std::os::unix::fs::fchown(file, user, group)
    }

    fn sync(&self, file: &File) -> io::Result<()> {
        file.sync_all()
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn wait(&self, time: Duration) {
        std::thread::sleep(time);
    }
}

pub struct RealDisk;

impl Disk for RealDisk {}

/// The file system does not offer the call. That says nothing against the data, as a full or broken disk would.
pub fn is_not_offered(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = [rustix::io::Errno::NOTSUP, rustix::io::Errno::NOTTY].map(rustix::io::Errno::raw_os_error);
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput | ErrorKind::PermissionDenied)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Only a file's owner may replace it in a folder with the sticky bit, though others may write into it.
pub fn is_for_owner_only(error: &io::Error) -> bool {
    const EPERM: i32 = 1;
    cfg!(unix) && error.raw_os_error() == Some(EPERM)
}

/// How Windows, and a share of its kind, refuse a file that a virus scanner, an indexer or a reader has open.
pub fn may_be_in_use(error: &io::Error) -> bool {
    // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
    let is_violation = cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33));
    let is_refused = matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy);
    is_violation || is_refused && !is_for_owner_only(error)
}
