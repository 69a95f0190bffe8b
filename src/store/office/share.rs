//! Whether a file lies on a network share, where SQLite's locks cannot be trusted.

use std::path::Path;

/// What `statfs` calls NFS, SMB, CIFS, SMB2, 9P, AFS and Ceph.
#[cfg(target_os = "linux")]
const SHARES: [u32; 7] = [0x6969, 0x517b, 0xff53_4d42, 0xfe53_4d42, 0x0102_1997, 0x5346_414f, 0x00c3_6400];

#[cfg(target_os = "linux")]
fn is_on_share(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|disk| SHARES.contains(&(disk.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn is_on_share(path: &Path) -> bool {
    use std::path::{Component, Prefix};
    let is_remote = |first: Component| matches!(first, Component::Prefix(it) if matches!(it.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)));
    path.canonicalize().is_ok_and(|path| path.components().next().is_some_and(is_remote))
}

pub fn share_warning(office: &Path) -> Option<String> {
    is_on_share(office).then(|| {
        format!(
            "{} lies on a network share, where two computers writing at once can damage it. Keep it on one computer's \
             own disk, and share it from there",
            office.display()
        )
    })
}
