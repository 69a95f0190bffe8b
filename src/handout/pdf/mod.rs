//! Prints titled sections of tables as a PDF.

mod chart;
mod direction;
mod face;
mod pages;
mod text;

use std::collections::BTreeSet;

use krilla::color::rgb;
use krilla::destination::XyzDestination;
use krilla::geom::{PathBuilder, Point, Rect};
use krilla::metadata::Metadata;
use krilla::outline::{Outline, OutlineNode};
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::Font;
use unicode_normalization::UnicodeNormalization;

use super::Paper;
use super::system_fonts::{INTER, SystemFonts};
use face::Face;
use pages::Mark;
use text::Typesetter;

pub struct Document {
    pub title: String,
    /// At the foot of every page, beside its number.
    pub footer: String,
    pub sections: Vec<Section>,
}

/// Starts on a new page, and numbers its own pages.
#[derive(Default)]
pub struct Section {
    pub kind: &'static str,
    pub title: String,
    pub date: String,
    /// The firm's name and phone.
    pub firm: String,
    /// Names and values, in a band under the title.
    pub facts: Vec<(&'static str, String)>,
    /// Printed as a QR code beside the title.
    pub link: Option<String>,
    pub chart: Option<Chart>,
    pub tables: Vec<Table>,
    /// In type as small as it takes to fit one page, where that can still be read.
    pub is_dense: bool,
    /// What is left of its last page is ruled.
    pub has_room_to_write: bool,
}

/// Bars side by side, each with a part that is marked, against a line of steps.
pub struct Chart {
    pub heading: &'static str,
    /// What a bar, its marked part and the line show.
    pub legend: [&'static str; 3],
    pub slots: Vec<[usize; 3]>,
    /// Words under some of the slots.
    pub ticks: Vec<(usize, String)>,
}

/// Left out if it has no rows.
pub struct Table {
    pub heading: String,
    pub columns: &'static [Column],
    pub rows: Vec<Row>,
}

/// A name, and a share of the page's width.
#[derive(Clone, Copy)]
pub enum Column {
    Left(&'static str, f32),
    Right(&'static str, f32),
}

#[derive(Default)]
pub struct Row {
    /// A single cell spans the table.
    pub cells: Vec<Cell>,
    pub shaded: bool,
    /// Belongs with the next row: no rule comes between them, and no page break if that can be helped.
    pub runs_on: bool,
}

/// Paragraphs, one under another. Empty ones take no room.
pub type Cell = Vec<(Look, String)>;

#[derive(Clone, Copy)]
pub enum Look {
    Title,
    Heading,
    Strong,
    Plain,
    Small,
    Label,
    Warning,
    /// White on black, which stands out on any printer.
    Badge,
}

impl Document {
    fn letters(&self) -> BTreeSet<char> {
        let tables = || self.sections.iter().flat_map(|section| &section.tables);
        let cells = tables().flat_map(|table| &table.rows).flat_map(|row| row.cells.iter().flatten()).map(|it| &it.1);
        let heads = self
            .sections
            .iter()
            .flat_map(|it| it.facts.iter().map(|fact| &fact.1).chain([&it.title, &it.date, &it.firm]));
        let texts = cells.chain(heads).chain(tables().map(|table| &table.heading)).chain([&self.footer]);
        texts.filter(|text| !text.is_ascii()).flat_map(|text| text.nfc()).collect()
    }
}

/// Keeps its fonts from one document to the next.
#[derive(Default)]
pub struct Press {
    system: SystemFonts,
    fallbacks: Vec<(std::sync::Arc<Vec<u8>>, u32)>,
    missing: BTreeSet<char>,
}

impl Press {
    /// The characters that no font had.
    pub fn missing(&self) -> impl Iterator<Item = char> {
        self.missing.iter().copied()
    }

    pub fn print(&mut self, document: &Document, paper: Paper) -> Result<Vec<u8>, String> {
        let found = self.system.take_for(document.letters());
        self.fallbacks.extend(found.into_iter().map(|font| (font.data.into(), font.index)));
        let bundled = INTER.iter().map(|&data| (data, 0, Font::new(data.into(), 0)));
        let others =
            self.fallbacks.iter().map(|(data, index)| (&data[..], *index, Font::new(data.clone().into(), *index)));
        let usable = |(data, index, font): (_, _, Option<Font>)| Some((Face::new(data, index)?, font?));
        let (faces, fonts): (Vec<_>, Vec<_>) = bundled.chain(others).filter_map(usable).unzip();
        let mut typesetter = Typesetter::new(faces, &mut self.missing);

        let (width, height) = match paper {
            Paper::A4 => (595.28, 841.89),
            Paper::Letter => (612.0, 792.0),
        };
        let settings = PageSettings::from_wh(width, height).ok_or("the paper has no size")?;
        let (mut pdf, mut bookmarks, mut printed) = (krilla::Document::new(), Outline::new(), 0);
        for section in &document.sections {
            let top = XyzDestination::new(printed, Point::from_xy(0.0, 0.0));
            bookmarks.push_child(OutlineNode::new(section.title.clone(), top));
            for marks in pages::lay_out(&mut typesetter, section, &document.footer, (width, height)) {
                let mut page = pdf.start_page_with(settings.clone());
                let mut surface = page.surface();
                marks.iter().for_each(|mark| draw(&mut surface, &fonts, mark));
                surface.finish();
                page.finish();
                printed += 1;
            }
        }
        pdf.set_outline(bookmarks);
        pdf.set_metadata(Metadata::new().title(document.title.clone()).creator("Runsheet".into()));
        pdf.finish().map_err(|error| format!("{:.200}", format!("{error:?}")))
    }
}

fn draw(surface: &mut Surface, fonts: &[Font], mark: &Mark) {
    let (Mark::Box { colour, .. } | Mark::Text { colour, .. }) = mark;
    let [_, red, green, blue] = colour.to_be_bytes();
    surface.set_fill(Some(Fill { paint: rgb::Color::new(red, green, blue).into(), ..Fill::default() }));
    match mark {
        &Mark::Box { x, y, width, height, .. } => {
            let mut path = PathBuilder::new();
            Rect::from_xywh(x, y, width, height).into_iter().for_each(|rect| path.push_rect(rect));
            path.finish().iter().for_each(|path| surface.draw_path(path));
        }
        Mark::Text { x, baseline, line, .. } => {
            let mut at = Point::from_xy(*x, *baseline);
            for run in &line.runs {
                surface.draw_glyphs(at, &run.glyphs, fonts[run.face].clone(), &run.text, line.size, false);
                at.x += run.ems() * line.size;
            }
        }
    }
}
