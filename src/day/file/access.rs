//! Opens a new file to the people who may use another.

use std::fs::{self, File};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;

use super::disk::{Disk, RealDisk};

/// A new file with the owner, group and permissions of `model`, as far as they can be given.
/// With no model it is made as any new file is.
pub fn create_like(path: &Path, model: &Path) -> io::Result<File> {
    create_on(&RealDisk, path, model)
}

pub(super) fn create_on(disk: &impl Disk, path: &Path, model: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    let Ok(wanted) = fs::metadata(model) else { return options.open(path) };
    // From the start, so that a private file stays private where permissions cannot be changed.
    #[cfg(unix)]
    options.mode(wanted.mode() & 0o777);
    let file = options.open(path)?;
    // A share that decides these for itself refuses them all, and the file is none the worse.
    #[cfg(unix)]
    let _ = disk
        .set_owner(&file, Some(wanted.uid()), Some(wanted.gid()))
        .or_else(|_| disk.set_owner(&file, None, Some(wanted.gid())));
    // Windows has only a read-only mark here, which would keep the file from being removed.
    if cfg!(unix) {
        let _ = disk.set_permissions(&file, wanted.permissions());
    }
    #[cfg(target_os = "linux")]
    copy_access_lists(&file, model);
    Ok(file)
}

#[cfg(target_os = "linux")]
fn copy_access_lists(file: &File, model: &Path) {
    use rustix::fs::{XattrFlags, fsetxattr, getxattr};
    const LONGEST_LIST: usize = 1 << 16;
    let mut list = vec![0; LONGEST_LIST];
    for name in ["system.posix_acl_access", "system.nfs4_acl"] {
        if let Ok(length) = getxattr(model, name, &mut list[..]) {
            let _ = fsetxattr(file, name, &list[..length], XattrFlags::empty());
        }
    }
}

/// Whether `old` gives its group rights of their own, and `new` belongs to another group.
#[cfg(unix)]
pub(super) fn loses_group(new: &File, old: &Path) -> bool {
    let (Ok(new), Ok(old)) = (new.metadata(), fs::metadata(old)) else { return false };
    let (group, others) = (old.mode() >> 3 & 0o6, old.mode() & 0o6);
    new.gid() != old.gid() && group != others
}

#[cfg(not(unix))]
pub(super) fn loses_group(_: &File, _: &Path) -> bool {
    false
}
