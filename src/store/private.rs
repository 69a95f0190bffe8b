//! Files and folders for the user alone, as they may hold a provider's key or customers' addresses.

use std::path::Path;
use std::{fs, io};

use crate::day::replace_file_like;

/// Takes away what others may do with a file or folder, if it exists and its file system allows.
/// Outside Unix, the user's folders are closed to others already.
pub fn close(path: &Path) {
    #[cfg(unix)]
    if let Ok(about) = fs::metadata(path) {
        use std::os::unix::fs::PermissionsExt;
        // A share that refuses this has rules of its own, and must still be usable.
        let _ = fs::set_permissions(path, fs::Permissions::from_mode(about.permissions().mode() & !0o077));
    }
    #[cfg(not(unix))]
    let _ = path;
}

pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path).inspect(|()| close(path))
}

/// Replaces a file in a folder of ours. Others cannot read it at any moment.
pub fn replace_file(folder: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    make_folder(folder)?;
    // A temporary file is its owner's alone, and serves as the model.
    replace_file_like(&folder.join(name), bytes, tempfile::NamedTempFile::new_in(folder)?.path())
}
