//! Keeping a day safe: one editor at a time, a backup of the last good version, and recovery after a crash.

mod claim;
mod keeper;
mod lock;
#[cfg(test)]
mod lock_tests;
mod recovery;
#[cfg(test)]
mod tests;

pub use claim::{Claim, KeepError, Stamp, backup_of};
pub use keeper::{Access, Keeper};
pub use lock::editor_of;
pub use recovery::{Autosave, Orphan};
