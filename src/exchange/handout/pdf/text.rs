//! Sets text in lines: picks a font for each character, shapes it, wraps it and orders it left or right.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use krilla::text::{GlyphId, KrillaGlyph};
use rustybuzz::{Direction, Face, Script, ShapePlan, UnicodeBuffer};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The faces are Inter regular, Inter semibold, and from here on the fallbacks.
const FIRST_FALLBACK: usize = 2;

/// Glyphs of one face, from left to right.
pub struct Run {
    pub face: usize,
    pub text: String,
    pub glyphs: Vec<KrillaGlyph>,
    /// Where `text` starts in its paragraph.
    offset: usize,
}

impl Run {
    pub fn ems(&self) -> f32 {
        self.glyphs.iter().map(|glyph| glyph.x_advance).sum()
    }
}

pub struct Line {
    pub runs: Vec<Run>,
    pub size: f32,
}

impl Line {
    pub fn width(&self) -> f32 {
        self.runs.iter().map(Run::ems).sum::<f32>() * self.size
    }
}

pub struct Typesetter<'a> {
    faces: Vec<Face<'a>>,
    plans: HashMap<(usize, Direction, Script), ShapePlan>,
    missing: &'a mut BTreeSet<char>,
}

/// Joiners, direction marks and variation selectors, which shape their neighbours and need no glyph.
fn is_invisible(letter: char) -> bool {
    let steers =
        matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    steers || matches!(letter, '\u{fe00}'..='\u{fe0f}') || bidi_class(letter) == BidiClass::BN
}

impl<'a> Typesetter<'a> {
    pub fn new(faces: Vec<Face<'a>>, missing: &'a mut BTreeSet<char>) -> Self {
        Self { faces, plans: HashMap::new(), missing }
    }

    pub fn lines(&mut self, text: &str, bold: bool, size: f32, width: f32) -> Vec<Line> {
        let (own, mut lines) = (usize::from(bold), Vec::new());
        for paragraph in text.split(['\n', '\r', '\u{2028}', '\u{2029}']).filter(|it| !it.trim().is_empty()) {
            let paragraph: String = paragraph.trim().nfc().map(|letter| self.printable(letter, own)).collect();
            let bidi = ParagraphBidiInfo::new(&paragraph, None::<Level>);
            let whole = Line { runs: self.runs(&bidi, 0..paragraph.len(), own), size };
            if whole.width() <= width {
                lines.push(whole);
            } else {
                let parts = breaks(&paragraph, &whole, width / size);
                lines.extend(parts.into_iter().map(|part| Line { runs: self.runs(&bidi, part, own), size }));
            }
        }
        lines
    }

    fn printable(&mut self, letter: char, own: usize) -> char {
        match self.face_for(letter, own) {
            _ if letter.is_control() => ' ',
            None if letter.is_whitespace() => ' ',
            None if !is_invisible(letter) => {
                self.missing.insert(letter);
                '?'
            }
            _ => letter,
        }
    }

    fn has(&self, face: usize, letter: char) -> bool {
        self.faces[face].glyph_index(letter).is_some_and(|glyph| glyph.0 != 0)
    }

    fn face_for(&self, letter: char, own: usize) -> Option<usize> {
        [own].into_iter().chain(FIRST_FALLBACK..self.faces.len()).find(|&face| self.has(face, letter))
    }

    fn runs(&mut self, bidi: &ParagraphBidiInfo, line: Range<usize>, own: usize) -> Vec<Run> {
        let (levels, parts) = bidi.visual_runs(line);
        let mut runs = Vec::new();
        for part in parts {
            let mut pieces: Vec<(usize, Range<usize>)> = Vec::new();
            for (at, letter) in bidi.text[part.clone()].char_indices() {
                let clings =
                    |&face: &usize| is_invisible(letter) || is_combining_mark(letter) && self.has(face, letter);
                let face =
                    pieces.last().map(|last| last.0).filter(clings).or(self.face_for(letter, own)).unwrap_or(own);
                let (start, end) = (part.start + at, part.start + at + letter.len_utf8());
                match pieces.last_mut() {
                    Some((last, range)) if *last == face => range.end = end,
                    _ => pieces.push((face, start..end)),
                }
            }
            let backwards = levels[part.start].is_rtl();
            if backwards {
                pieces.reverse();
            }
            runs.extend(pieces.into_iter().map(|(face, at)| self.shape(face, at.start, &bidi.text[at], backwards)));
        }
        runs
    }

    fn shape(&mut self, face: usize, offset: usize, text: &str, backwards: bool) -> Run {
        let (font, mut buffer) = (&self.faces[face], UnicodeBuffer::new());
        let direction = if backwards { Direction::RightToLeft } else { Direction::LeftToRight };
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let script = buffer.script();
        buffer.set_script(script);
        // Inter's contextual forms would turn "->" into an arrow, and the x of "3x4" into a times sign.
        let plain = [rustybuzz::Feature::new(rustybuzz::ttf_parser::Tag::from_bytes(b"calt"), 0, ..)];
        let features = if face < FIRST_FALLBACK { &plain[..] } else { &[] };
        let plan = self.plans.entry((face, direction, script));
        let plan = plan.or_insert_with(|| ShapePlan::new(font, direction, Some(script), None, features));
        let shaped = rustybuzz::shape_with_plan(font, plan, buffer);
        let starts: BTreeSet<_> = shaped.glyph_infos().iter().map(|glyph| glyph.cluster as usize).collect();
        let ems = |units: i32| units as f32 / font.units_per_em() as f32;
        let glyphs = shaped.glyph_infos().iter().zip(shaped.glyph_positions()).map(|(glyph, at)| {
            let start = glyph.cluster as usize;
            let letters = start..starts.range(start + 1..).next().copied().unwrap_or(text.len());
            let id = GlyphId::new(glyph.glyph_id);
            KrillaGlyph::new(id, ems(at.x_advance), ems(at.x_offset), ems(at.y_offset), 0.0, letters, None)
        });
        Run { face, text: text.into(), glyphs: glyphs.collect(), offset }
    }
}

/// Fills each line as far as `room`, in ems, allows. A word that is wider than a line is cut.
fn breaks(text: &str, whole: &Line, room: f32) -> Vec<Range<usize>> {
    let mut advances = vec![0.0; text.len()];
    for run in &whole.runs {
        run.glyphs.iter().for_each(|glyph| advances[run.offset + glyph.text_range.start] += glyph.x_advance);
    }
    let chances: BTreeSet<_> = unicode_linebreak::linebreaks(text).map(|(at, _)| at).collect();
    let (mut starts, mut start, mut used) = (vec![0], 0, 0.0);
    for (at, letter) in text.char_indices() {
        if used + advances[at] > room && advances[at] > 0.0 && letter != ' ' && at > start {
            start = chances.range(start + 1..=at).next_back().copied().unwrap_or(at);
            starts.push(start);
            used = advances[start..at].iter().sum();
        }
        used += advances[at];
    }
    starts.push(text.len());
    let trimmed = starts.windows(2).map(|pair| pair[0]..pair[0] + text[pair[0]..pair[1]].trim_end().len());
    trimmed.filter(|line| !line.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::super::{INTER, SystemFonts};
    use super::*;

    /// The text of each run of each line, from left to right, and the characters that no font had.
    fn set(text: &str, width: f32, fallbacks: &[(&[u8], u32)]) -> (Vec<Vec<String>>, String) {
        let fonts = INTER.iter().map(|&data| (data, 0)).chain(fallbacks.iter().copied());
        let (faces, mut missing) = (fonts.map(|(data, at)| Face::from_slice(data, at).unwrap()), BTreeSet::new());
        let lines = Typesetter::new(faces.collect(), &mut missing).lines(text, false, 10.0, width);
        assert!(lines.iter().all(|line| line.width() <= width + 0.5));
        let runs = |line: Line| line.runs.into_iter().map(|run| run.text).collect();
        (lines.into_iter().map(runs).collect(), missing.into_iter().collect())
    }

    #[test]
    fn lines_break_between_words_and_within_one_only_if_it_is_too_long() {
        assert_eq!(set("Meet at door four\r\nZoe\u{308}", 65.0, &[]).0, [["Meet at door"], ["four"], ["Zoë"]]);
        assert_eq!(set(&"m".repeat(50), 65.0, &[]).0.concat().concat(), "m".repeat(50));
    }

    #[test]
    fn a_character_with_no_font_is_marked_and_reported() {
        assert_eq!(set("a李\u{200d}b", 99.0, &[]), (vec![vec!["a?\u{200d}b".to_owned()]], "李".into()));
    }

    #[test]
    fn hebrew_is_set_from_the_right_in_a_font_of_the_system() {
        let text = "To שלום עולם now";
        let fonts = SystemFonts::default().take_for(text.chars());
        assert_eq!(fonts.len(), 1, "install a font that has Hebrew, such as DejaVu Sans");
        let (lines, missing) = set(text, 999.0, &[(&fonts[0].data, fonts[0].index)]);
        assert_eq!((lines.concat().join("|"), missing), ("To |עולם| |שלום| now".into(), String::new()));
    }
}
