//! What the commands say about the imported rows that cannot be planned yet.

use super::summary::counted;
use crate::day::{Day, printable};

/// A row that needs attention, for programs.
#[derive(serde::Serialize)]
pub struct Waiting {
    file: String,
    row: u32,
    id: String,
    cause: String,
}

impl Waiting {
    pub fn all(day: &Day) -> Vec<Self> {
        let rows = day.attention.iter();
        rows.map(|it| Self { file: it.file.clone(), row: it.row, id: it.id.clone(), cause: it.cause() }).collect()
    }
}

pub fn heading(day: &Day) -> String {
    let count = day.attention.len();
    format!("{} {} attention:", counted(count, "row"), if count == 1 { "needs" } else { "need" })
}

/// Every row that needs attention, with its cells, as a paragraph to follow others.
pub fn attention(day: &Day) -> String {
    let rows = day.attention.iter().map(|row| {
        let cells: Vec<_> = row.cells.iter().map(|cell| cell.text.as_str()).collect();
        format!("\n  {row}\n    {:.160}", printable(&cells.join(" | ")))
    });
    if day.attention.is_empty() { String::new() } else { format!("\n\n{}{}", heading(day), rows.collect::<String>()) }
}
