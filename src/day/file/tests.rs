use std::cell::Cell;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::disk::Disk;
use super::replace::replace_on;

/// A folder that refuses what it is told to.
#[derive(Default)]
struct Share {
    refuses_chmod: bool,
    #[cfg(unix)]
    refuses_user: bool,
    #[cfg(unix)]
    refuses_group: bool,
    sync_error: Option<ErrorKind>,
    loses_data: bool,
    /// For this many renames.
    in_use: Cell<usize>,
    is_sticky: bool,
}

fn refused_if(is_refused: bool) -> io::Result<()> {
    if is_refused { Err(ErrorKind::PermissionDenied.into()) } else { Ok(()) }
}

impl Disk for Share {
    fn set_permissions(&self, file: &File, permissions: Permissions) -> io::Result<()> {
        refused_if(self.refuses_chmod)?;
        file.set_permissions(permissions)
    }

    #[cfg(unix)]
    fn set_owner(&self, file: &File, user: Option<u32>, group: Option<u32>) -> io::Result<()> {
        refused_if(self.refuses_group || self.refuses_user && user.is_some())?;
        std::os::unix::fs::fchown(file, user, group)
    }

    fn sync(&self, file: &File) -> io::Result<()> {
        if self.loses_data {
            file.set_len(1)?;
        }
        self.sync_error.map_or(Ok(()), |kind| Err(kind.into()))
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        if self.is_sticky {
            return Err(io::Error::from_raw_os_error(1));
        }
        refused_if(self.in_use.replace(self.in_use.get().saturating_sub(1)) > 0)?;
        fs::rename(from, to)
    }

    fn wait(&self, _: Duration) {}
}

fn old_file() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    fs::write(&path, "the old day").unwrap();
    (folder, path)
}

/// Also holds the file to being wholly new or wholly old, with no draft beside it.
fn save(share: Share, path: &Path) -> io::Result<()> {
    let before = fs::read(path).unwrap();
    let saved = replace_on(&share, path, b"new", path);
    assert_eq!(fs::read(path).unwrap(), if saved.is_ok() { b"new".to_vec() } else { before });
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    saved
}

#[test]
fn a_save_needs_neither_chmod_nor_sync() {
    for kind in [ErrorKind::Unsupported, ErrorKind::InvalidInput, ErrorKind::PermissionDenied] {
        let (_folder, path) = old_file();
        save(Share { refuses_chmod: true, sync_error: Some(kind), ..Share::default() }, &path).unwrap();
    }
}

#[test]
fn data_that_did_not_reach_the_disk_replaces_nothing() {
    let (_folder, path) = old_file();
    for kind in [ErrorKind::StorageFull, ErrorKind::QuotaExceeded, ErrorKind::Other] {
        assert_eq!(save(Share { sync_error: Some(kind), ..Share::default() }, &path).unwrap_err().kind(), kind);
    }
    let lossy = Share { sync_error: Some(ErrorKind::Unsupported), loses_data: true, ..Share::default() };
    assert!(save(lossy, &path).unwrap_err().to_string().contains("did not keep"));
}

#[test]
fn a_file_in_use_is_waited_for_but_not_for_ever() {
    let (_folder, path) = old_file();
    let error = save(Share { in_use: usize::MAX.into(), ..Share::default() }, &path).unwrap_err();
    assert!(error.to_string().contains("another program may have it open"), "{error}");
    save(Share { in_use: 5.into(), ..Share::default() }, &path).unwrap();
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    use super::*;
    use crate::day::replace_file_like;

    fn access(path: &Path) -> (u32, u32) {
        let file = fs::metadata(path).unwrap();
        (file.gid(), file.mode() & 0o777)
    }

    /// A file for a group that is not the user's first. A user with no second group has to do with the first.
    fn office_file() -> (TempDir, PathBuf) {
        let (folder, path) = old_file();
        let own = access(&path).0;
        let groups = rustix::process::getgroups().unwrap().into_iter().map(|group| group.as_raw());
        groups.chain([4242]).filter(|&group| group != own).any(|group| chown(&path, None, Some(group)).is_ok());
        fs::set_permissions(&path, Permissions::from_mode(0o660)).unwrap();
        (folder, path)
    }

    #[test]
    fn a_private_file_stays_private_without_chmod() {
        let (_folder, path) = old_file();
        fs::set_permissions(&path, Permissions::from_mode(0o600)).unwrap();
        save(Share { refuses_chmod: true, ..Share::default() }, &path).unwrap();
        assert_eq!(access(&path).1, 0o600);
    }

    #[test]
    fn a_file_and_its_backup_keep_its_group() {
        for (refuses_user, refuses_group) in [(false, false), (true, false), (true, true)] {
            let (_folder, path) = office_file();
            let before = access(&path);
            save(Share { refuses_user, refuses_group, ..Share::default() }, &path).unwrap();
            replace_file_like(&path.with_extension("bak"), b"old", &path).unwrap();
            assert_eq!([access(&path), access(&path.with_extension("bak"))], [before; 2]);
        }
    }

    #[test]
    fn a_colleagues_file_in_a_sticky_folder_is_written_in_place() {
        let (_folder, path) = old_file();
        save(Share { is_sticky: true, ..Share::default() }, &path).unwrap();
    }

    #[test]
    fn a_failed_write_in_place_puts_the_old_bytes_back() {
        let (_folder, path) = office_file();
        let full = Share { refuses_group: true, sync_error: Some(ErrorKind::StorageFull), ..Share::default() };
        assert_eq!(save(full, &path).unwrap_err().kind(), ErrorKind::StorageFull);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_keeps_its_access_list() {
        const NAME: &str = "system.posix_acl_access";
        let (_folder, path) = old_file();
        // Version 2, then the tag, rights and id of the owner, one colleague, the group, the mask and the others.
        let entries = [(1_u16, 6_u16, u32::MAX), (2, 6, 4242), (4, 4, u32::MAX), (16, 6, u32::MAX), (32, 0, u32::MAX)];
        let mut list = 2_u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries {
            list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        }
        // Where the file system has no lists, there is none before and none after.
        let is_set = rustix::fs::setxattr(&path, NAME, &list, rustix::fs::XattrFlags::empty()).is_ok();
        save(Share::default(), &path).unwrap();
        let mut kept = [0; 100];
        let length = rustix::fs::getxattr(&path, NAME, &mut kept[..]).ok();
        assert_eq!(length.map(|length| &kept[..length]), is_set.then_some(&list[..]));
    }
}
