//! Lays a section out on pages. Lengths are points, from the top left.

use std::collections::VecDeque;

use super::text::{Line, Typesetter};
use super::{Cell, Column, Look, Row, Section, Table};

pub(super) const MARGIN: f32 = 40.0;
const FOOT: f32 = 54.0;
pub(super) const PAD_X: f32 = 5.0;
const PAD_Y: f32 = 3.5;
const LEADING: f32 = 1.32;
/// In a dense table: the padding, the room for its head, and the shares of the type's size that can still be read.
const DENSE_PAD_X: f32 = 2.0;
const DENSE_PAD_Y: f32 = 0.4;
const DENSE_HEAD: f32 = 30.0;
const DENSE_SCALES: [f32; 5] = [0.92, 0.84, 0.78, 0.72, 0.66];
const RULED_LINE: f32 = 22.0;
const MOST_RULED_LINES: f32 = 8.0;
const FACTS_IN_A_ROW: usize = 4;
/// Rows are kept together on a page up to this height. Taller ones may be cut between their lines.
const TALLEST_WHOLE: f32 = 260.0;

pub(super) const INK: u32 = 0x1a2233;
pub(super) const MUTED: u32 = 0x535d70;
pub(super) const ACCENT: u32 = 0x2459d6;
pub(super) const WARN: u32 = 0xa3341f;
pub(super) const RULE: u32 = 0xc4cad4;
const SHADE: u32 = 0xf0f2f6;
const PAPER: u32 = 0xffffff;

pub enum Mark {
    Box { x: f32, y: f32, width: f32, height: f32, colour: u32 },
    Text { x: f32, baseline: f32, line: Line, colour: u32 },
}

/// A cell's lines with their colours, and where they go across the page.
struct SetCell {
    lines: VecDeque<(Line, u32)>,
    left: f32,
    width: f32,
    flush_right: bool,
}

fn height_of(cells: &[SetCell], pad_y: f32) -> f32 {
    let heights = cells.iter().map(|cell| cell.lines.iter().map(|(line, _)| line.size * LEADING).sum());
    heights.fold(0.0, f32::max) + 2.0 * pad_y
}

pub(super) struct Pages<'a, 'f> {
    pub typesetter: &'a mut Typesetter<'f>,
    section: &'a Section,
    done: Vec<Vec<Mark>>,
    pub marks: Vec<Mark>,
    pub y: f32,
    pub width: f32,
    bottom: f32,
    /// Of the type, as a share of its usual size.
    scale: f32,
    pad_y: f32,
}

pub fn lay_out(typesetter: &mut Typesetter, section: &Section, footer: &str, paper: (f32, f32)) -> Vec<Vec<Mark>> {
    let (width, bottom) = (paper.0 - 2.0 * MARGIN, paper.1 - FOOT);
    let mut pages = Pages {
        typesetter,
        section,
        done: Vec::new(),
        marks: Vec::new(),
        y: MARGIN,
        width,
        bottom,
        scale: 1.0,
        pad_y: PAD_Y,
    };
    pages.title_beside(
        section
            .link
            .as_ref()
            .and_then(|link| qrcode::QrCode::with_error_correction_level(link, qrcode::EcLevel::M).ok()),
    );
    section.chart.iter().for_each(|chart| pages.chart(chart));
    if section.is_dense {
        pages.make_dense();
    }
    section.tables.iter().filter(|table| !table.rows.is_empty()).for_each(|table| pages.table(table));
    if section.has_room_to_write {
        pages.rule_the_rest();
    }
    (pages.scale, pages.pad_y) = (1.0, PAD_Y);
    let mut all = std::mem::take(&mut pages.done);
    all.push(std::mem::take(&mut pages.marks));
    let count = all.len();
    for (position, page) in all.iter_mut().enumerate() {
        (pages.y, pages.bottom) = (bottom + 8.0, paper.1);
        pages.ends((Look::Small, footer), (Look::Small, &format!("Page {} of {count}", position + 1)), 0.85, 2);
        page.append(&mut pages.marks);
    }
    all
}

impl Pages<'_, '_> {
    fn title_beside(&mut self, code: Option<qrcode::QrCode>) {
        const SIDE: f32 = 84.0;
        let Some(code) = code else { return self.title() };
        let (top, module, width) = (self.y, SIDE / code.width() as f32, self.width);
        self.width -= SIDE + 14.0;
        self.title();
        (self.width, self.y) = (width, self.y.max(top + SIDE + 4.0));
        for (row, colours) in code.to_colors().chunks(code.width()).enumerate() {
            let mut x = MARGIN + width - SIDE;
            for run in colours.chunk_by(|a, b| a == b) {
                let (y, width) = (top + module * row as f32, module * run.len() as f32);
                // A hair taller, so that no viewer shows a seam between two rows.
                self.marks.extend((run[0] == qrcode::Color::Dark).then_some(Mark::Box {
                    x,
                    y,
                    width,
                    height: module + 0.1,
                    colour: 0,
                }));
                x += width;
            }
        }
    }

    fn set(&mut self, columns: &[Column], cells: &[Cell]) -> Vec<SetCell> {
        let columns = if cells.len() == 1 { &[Column::Left("", 1.0)] } else { columns };
        let share = |column: &Column| match *column {
            Column::Left(_, share) | Column::Right(_, share) => share,
        };
        let (scale, mut left) = (self.width / columns.iter().map(share).sum::<f32>(), MARGIN + PAD_X);
        let pad_x = if self.pad_y < PAD_Y { DENSE_PAD_X } else { PAD_X };
        let set = |(column, cell): (&Column, &Cell)| {
            let (width, mut lines) = (share(column) * scale - 2.0 * pad_x, VecDeque::new());
            for (look, text) in cell {
                let (bold, size, colour) = match look {
                    Look::Title => (true, 20.0, INK),
                    Look::Heading => (true, 11.5, INK),
                    Look::Strong => (true, 9.5, INK),
                    Look::Plain => (false, 9.5, INK),
                    Look::Small => (false, 8.0, MUTED),
                    Look::Label => (true, 8.0, MUTED),
                    Look::Warning => (true, 8.0, WARN),
                    Look::Badge => (true, 9.0, PAPER),
                };
                lines.extend(
                    self.typesetter.lines(text, bold, size * self.scale, width).into_iter().map(|line| (line, colour)),
                );
            }
            let cell = SetCell { lines, left, width, flush_right: matches!(column, Column::Right(..)) };
            left += width + 2.0 * pad_x;
            cell
        };
        columns.iter().zip(cells).map(set).collect()
    }

    /// Takes from the cells the lines that fit on this page.
    fn put(&mut self, cells: &mut [SetCell], shaded: bool) {
        let height = height_of(cells, self.pad_y).min(self.bottom - self.y);
        if shaded {
            self.band(height, SHADE);
        }
        let first_size = |cell: &SetCell| cell.lines.front().map_or(0.0, |(line, _)| line.size);
        let largest = cells.iter().map(first_size).fold(0.0, f32::max);
        for cell in cells {
            // First lines share a baseline.
            let mut y = self.y + self.pad_y + largest - first_size(cell);
            while let Some((line, colour)) = cell.lines.pop_front_if(|(line, _)| y + line.size <= self.bottom) {
                let x = cell.left + if cell.flush_right || line.flush_right { cell.width - line.width() } else { 0.0 };
                let baseline = y + line.size;
                if colour == PAPER {
                    let (width, height) = (line.width() + 4.0, line.size * LEADING - 0.8);
                    self.marks.push(Mark::Box { x: x - 2.0, y: y + 0.6, width, height, colour: INK });
                }
                y += line.size * LEADING;
                self.marks.push(Mark::Text { x, baseline, line, colour });
            }
        }
        self.y += height;
    }

    fn band(&mut self, height: f32, colour: u32) {
        self.marks.push(Mark::Box { x: MARGIN, y: self.y, width: self.width, height, colour });
    }

    /// One text at the left and one at the right. Their lines are limited, so that a page has room for its rows.
    pub fn ends(&mut self, left: (Look, &str), right: (Look, &str), share: f32, most_lines: usize) {
        let cells = [left, right].map(|(look, text)| vec![(look, text.to_owned())]);
        let mut cells = self.set(&[Column::Left("", share), Column::Right("", 1.0 - share)], &cells);
        cells.iter_mut().for_each(|cell| cell.lines.truncate(most_lines));
        self.put(&mut cells, false);
    }

    fn title(&mut self) {
        let section = self.section;
        self.ends((Look::Label, &section.kind.to_uppercase()), (Look::Strong, &section.date), 0.3, 1);
        self.y -= 8.0;
        self.ends(
            (Look::Title, &section.title),
            (Look::Plain, &section.firm),
            if section.firm.is_empty() { 0.97 } else { 0.66 },
            3,
        );
        self.y += 3.0;
        self.band(1.5, ACCENT);
        self.y += 1.5;
        for facts in section.facts.chunks(FACTS_IN_A_ROW) {
            let cell =
                |(name, value): &(&str, String)| vec![(Look::Small, (*name).into()), (Look::Strong, value.clone())];
            let mut cells =
                self.set(&[Column::Left("", 1.0); FACTS_IN_A_ROW], &facts.iter().map(cell).collect::<Vec<_>>());
            cells.iter_mut().for_each(|cell| cell.lines.truncate(8));
            self.band(height_of(&cells, self.pad_y) + 6.0, SHADE);
            self.y += 3.0;
            self.put(&mut cells, false);
            self.y += 2.5;
        }
    }

    /// Takes the largest type that fits one page, and spreads the rows over what is left of it.
    fn make_dense(&mut self) {
        let (section, room) = (self.section, self.bottom - self.y - DENSE_HEAD);
        let rows = || section.tables.iter().flat_map(|table| table.rows.iter().map(|row| (table.columns, row)));
        self.pad_y = DENSE_PAD_Y;
        for scale in DENSE_SCALES.into_iter().filter(|scale| rows().count() as f32 * 9.5 * LEADING * scale < room) {
            self.scale = scale;
            let heights = rows().map(|(columns, row)| height_of(&self.set(columns, &row.cells), DENSE_PAD_Y) + 0.4);
            let spare = room - heights.sum::<f32>();
            if spare >= 0.0 {
                self.pad_y = (DENSE_PAD_Y + spare / (2 * rows().count() + 6) as f32).min(PAD_Y - 0.5);
                return;
            }
        }
        self.scale = DENSE_SCALES[1];
    }

    fn rule_the_rest(&mut self) {
        let lines = ((self.bottom - self.y - 30.0) / RULED_LINE).min(MOST_RULED_LINES) as usize;
        if lines > 0 {
            self.y += 12.0;
            self.ends((Look::Label, "Notes, odometer and signature"), (Look::Small, ""), 0.97, 1);
        }
        for _ in 0..lines {
            self.y += RULED_LINE;
            self.band(0.4, RULE);
        }
    }

    fn turn(&mut self) {
        let section = self.section;
        self.done.push(std::mem::take(&mut self.marks));
        self.y = MARGIN;
        self.ends((Look::Heading, &section.title), (Look::Strong, &section.date), 0.55, 2);
        self.band(1.5, ACCENT);
    }

    fn head(&mut self, table: &Table, continued: bool) {
        self.y += 10.0;
        if !table.heading.is_empty() {
            let heading = format!("{}{}", table.heading, if continued { ", continued" } else { "" });
            self.ends((Look::Heading, &heading), (Look::Small, ""), 0.97, 1);
        }
        let name = |&(Column::Left(name, _) | Column::Right(name, _)): &Column| vec![(Look::Label, name.to_owned())];
        let mut names = self.set(table.columns, &table.columns.iter().map(name).collect::<Vec<_>>());
        self.put(&mut names, false);
        self.band(0.8, INK);
        self.y += 0.8;
    }

    fn table(&mut self, table: &Table) {
        const HEAD: f32 = 52.0;
        for (position, group) in table.rows.chunk_by(|row: &Row, _| row.runs_on).enumerate() {
            let rows: Vec<_> = group.iter().map(|row| (self.set(table.columns, &row.cells), row.shaded)).collect();
            let height: f32 = rows.iter().map(|(cells, _)| height_of(cells, self.pad_y)).sum();
            let needed = if height <= TALLEST_WHOLE { height } else { HEAD } + if position == 0 { HEAD } else { 0.0 };
            let turns = self.y + needed > self.bottom;
            if turns {
                self.turn();
            }
            if turns || position == 0 {
                self.head(table, position > 0);
            }
            for (mut cells, shaded) in rows {
                let height = height_of(&cells, self.pad_y);
                if height > TALLEST_WHOLE || self.y + height <= self.bottom + 0.01 {
                    self.put(&mut cells, shaded);
                }
                while cells.iter().any(|cell| !cell.lines.is_empty()) {
                    self.turn();
                    self.head(table, true);
                    self.put(&mut cells, shaded);
                }
            }
            self.band(0.4, RULE);
            self.y += 0.4;
        }
    }
}
