//! The one way that any file is written: whole or not at all, and open to the same people as before.

mod access;
mod disk;
mod replace;
#[cfg(test)]
mod tests;

pub use access::create_like;
pub(super) use replace::check_replaceable;
pub use replace::{follow_links, remove_drafts, replace_file, replace_file_like, sync_file, sync_folder_of};
