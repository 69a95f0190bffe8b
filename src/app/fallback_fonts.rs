//! Adds one of the computer's fonts when the window first draws a character that its own fonts lack.

use crossbeam_channel::Sender;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FontFamily, FullOutput, Shape};
use rustc_hash::FxHashSet;

use super::theme::{BODY, strong};
use crate::handout::SystemFonts;

/// Private use, where the icons are.
const ICONS: std::ops::RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';

#[derive(Default)]
pub struct FallbackFonts {
    seen: FxHashSet<char>,
    finder: Option<Sender<(Context, Vec<char>)>>,
}

impl FallbackFonts {
    fn note(&mut self, shape: &Shape, new: &mut Vec<char>) {
        match shape {
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| self.note(shape, new)),
            Shape::Text(text) if !text.galley.text().is_ascii() => {
                let letters = text.galley.text().chars().filter(|letter| !letter.is_ascii() && !ICONS.contains(letter));
                new.extend(letters.filter(|&letter| self.seen.insert(letter)));
            }
            _ => {}
        }
    }
}

impl egui::Plugin for FallbackFonts {
    fn debug_name(&self) -> &'static str {
        "fallback fonts"
    }

    fn output_hook(&mut self, ctx: &Context, output: &mut FullOutput) {
        let mut new = Vec::new();
        output.shapes.iter().for_each(|clipped| self.note(&clipped.shape, &mut new));
        if !new.is_empty() {
            // Without the finder the characters stay boxes, and nothing else is lost.
            let _ = self.finder.get_or_insert_with(start_finder).send((ctx.clone(), new));
        }
    }
}

fn start_finder() -> Sender<(Context, Vec<char>)> {
    let (sender, requests) = crossbeam_channel::unbounded::<(Context, Vec<char>)>();
    std::thread::spawn(move || {
        let mut system = SystemFonts::default();
        for (ctx, letters) in requests {
            for font in system.take_for(letters) {
                let families = [FontFamily::Proportional, FontFamily::Monospace, strong(BODY).family];
                let families = families.map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
                let data = FontData { index: font.index, ..FontData::from_owned(font.data) };
                ctx.add_font(FontInsert::new(&font.name, data, families.into()));
                ctx.request_repaint();
            }
        }
    });
    sender
}
