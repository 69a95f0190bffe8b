//! One font, which turns text into glyphs.

use std::collections::{BTreeSet, HashMap};

use harfrust::{Direction, Feature, FontRef, Script, ShapeOptions, ShapePlan, ShaperData, Tag, UnicodeBuffer};
use krilla::text::{GlyphId, KrillaGlyph};
use skrifa::charmap::Charmap;

use crate::handout::system_fonts::has_glyph;

pub struct Face<'a> {
    font: FontRef<'a>,
    charmap: Charmap<'a>,
    tables: ShaperData,
    plans: HashMap<(Direction, Script, bool), ShapePlan>,
}

impl<'a> Face<'a> {
    /// `index` is the font's position in a collection.
    pub fn new(data: &'a [u8], index: u32) -> Option<Self> {
        let font = FontRef::from_index(data, index).ok()?;
        Some(Self { charmap: Charmap::new(&font), tables: ShaperData::new(&font), plans: HashMap::new(), font })
    }

    pub fn has(&self, letter: char) -> bool {
        has_glyph(&self.charmap, letter)
    }

    /// The glyphs from left to right, measured in ems.
    pub fn shape(&mut self, text: &str, backwards: bool, contextual_forms: bool) -> Vec<KrillaGlyph> {
        let (shaper, mut buffer) = (self.tables.shaper(&self.font).build(), UnicodeBuffer::new());
        let direction = if backwards { Direction::RightToLeft } else { Direction::LeftToRight };
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let script = buffer.script();
        let plain = [Feature::new(Tag::new(b"calt"), 0, ..)];
        let features = if contextual_forms { &[] } else { &plain[..] };
        let plan = self.plans.entry((direction, script, contextual_forms));
        let plan = plan.or_insert_with(|| ShapePlan::new(&shaper, direction, Some(script), None, features));
        let shaped = shaper.shape(buffer, ShapeOptions::new().plan(Some(plan)).features(features));
        let starts: BTreeSet<_> = shaped.glyph_infos().iter().map(|glyph| glyph.cluster as usize).collect();
        let ems = |units: i32| units as f32 / shaper.units_per_em() as f32;
        let glyphs = shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(glyph, at)| {
            let start = glyph.cluster as usize;
            let letters = start..starts.range(start + 1..).next().copied().unwrap_or(text.len());
            let id = GlyphId::new(glyph.glyph_id);
            KrillaGlyph::new(id, ems(at.x_advance), ems(at.x_offset), ems(at.y_offset), 0.0, letters, None)
        });
        glyphs.collect()
    }
}
