//! Adds one of the computer's fonts when the window first draws a character that its own fonts lack.

use std::mem::take;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FontFamily, FullOutput, Shape};
use rustc_hash::FxHashSet;

use super::theme::{BODY, strong};
use crate::handout::SystemFonts;
use crate::task::Task;

/// Private use, where the icons are.
const ICONS: std::ops::RangeInclusive<char> = '\u{e000}'..='\u{f8ff}';

#[derive(Default)]
pub struct FallbackFonts {
    seen: FxHashSet<char>,
    /// Seen, and not yet looked for.
    new: Vec<char>,
    /// Lent to the finder while it runs.
    system: SystemFonts,
    finder: Option<Task<SystemFonts>>,
}

impl FallbackFonts {
    fn note(&mut self, shape: &Shape) {
        match shape {
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| self.note(shape)),
            Shape::Text(text) if !text.galley.text().is_ascii() => {
                let letters = text.galley.text().chars().filter(|letter| !letter.is_ascii() && !ICONS.contains(letter));
                self.new.extend(letters.filter(|&letter| self.seen.insert(letter)));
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
        output.shapes.iter().for_each(|clipped| self.note(&clipped.shape));
        if let Some(outcome) = self.finder.as_ref().and_then(Task::poll) {
            // If the finder failed its characters stay boxes, and nothing else is lost.
            (self.finder, self.system) = (None, outcome.unwrap_or_default());
        }
        if self.finder.is_none() && !self.new.is_empty() {
            let (window, system, letters) = (ctx.clone(), take(&mut self.system), take(&mut self.new));
            self.finder = Some(Task::spawn(ctx, move |_| add_fonts(&window, system, letters)));
        }
    }
}

fn add_fonts(ctx: &Context, mut system: SystemFonts, letters: Vec<char>) -> SystemFonts {
    for font in system.take_for(letters) {
        let families = [FontFamily::Proportional, FontFamily::Monospace, strong(BODY).family];
        let families = families.map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        let data = FontData { index: font.index, ..FontData::from_owned(font.data) };
        ctx.add_font(FontInsert::new(&font.name, data, families.into()));
    }
    system
}
