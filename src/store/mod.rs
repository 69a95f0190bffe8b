//! What is kept on disk. A day has one editor at a time, a backup of its last good version, and a journal from
//! which a crash is recovered. What is in the user's home is theirs alone.

pub mod access;
pub mod address_book;
mod claim;
pub mod fault_log;
mod home;
mod journal_file;
mod keeper;
mod ledger;
mod lock;
#[cfg(test)]
mod lock_tests;
pub mod office;
pub mod private;
mod recovery;
#[cfg(test)]
mod tests;

pub use claim::{Claim, KeepError, Stamp, backup_of};
pub use home::{Home, login_name};
pub use journal_file::{Stored, journal_of};
pub use keeper::{Access, Keeper};
pub use ledger::{Ledger, Shelf};
pub use lock::editor_of;
pub use office::{Dated, Office, is_office};
pub use recovery::{Autosave, Orphan};
