//! What is kept on disk. A day has one editor at a time, a backup of its last good version, and recovery after a
//! crash. What is in the user's home is theirs alone.

pub mod address_book;
mod claim;
mod home;
mod keeper;
mod lock;
#[cfg(test)]
mod lock_tests;
pub mod private;
mod recovery;
#[cfg(test)]
mod tests;

pub use claim::{Claim, KeepError, Stamp, backup_of};
pub use home::{Home, login_name};
pub use keeper::{Access, Keeper};
pub use lock::editor_of;
pub use recovery::{Autosave, Orphan};
