//! The outside: files that are kept safe, spreadsheets, road and address services, and printed sheets.

pub mod address_book;
pub mod base_map;
pub mod format;
pub mod handout;
pub mod import;
pub mod keeping;
pub mod private;
pub mod services;
pub mod settings;
