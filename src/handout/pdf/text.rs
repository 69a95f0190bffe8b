//! Sets text in lines: picks a font for each character, shapes it, wraps it and orders it left or right.

use std::collections::BTreeSet;
use std::ops::Range;

use krilla::text::KrillaGlyph;
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::direction::{is_direction_mark, with_parts_in_order};
use super::face::Face;

/// The faces are Inter regular, Inter semibold, and from here on the fallbacks.
const FIRST_FALLBACK: usize = 2;

/// Glyphs of one face, from left to right.
pub struct GlyphRun {
    pub face: usize,
    pub text: String,
    pub glyphs: Vec<KrillaGlyph>,
    /// Where `text` starts in its paragraph.
    offset: usize,
}

impl GlyphRun {
    pub fn ems(&self) -> f32 {
        self.glyphs.iter().map(|glyph| glyph.x_advance).sum()
    }
}

pub struct Line {
    pub runs: Vec<GlyphRun>,
    pub size: f32,
    /// One of several lines that are read from the right, and so must all start there.
    pub flush_right: bool,
}

impl Line {
    pub fn width(&self) -> f32 {
        self.runs.iter().map(GlyphRun::ems).sum::<f32>() * self.size
    }
}

pub struct Typesetter<'a> {
    faces: Vec<Face<'a>>,
    missing: &'a mut BTreeSet<char>,
}

/// Joiners, direction marks and variation selectors, which shape their neighbours and need no glyph.
fn is_invisible(letter: char) -> bool {
    is_direction_mark(letter) || matches!(letter, '\u{fe00}'..='\u{fe0f}') || bidi_class(letter) == BidiClass::BN
}

impl<'a> Typesetter<'a> {
    pub fn new(faces: Vec<Face<'a>>, missing: &'a mut BTreeSet<char>) -> Self {
        Self { faces, missing }
    }

    pub fn lines(&mut self, text: &str, bold: bool, size: f32, width: f32) -> Vec<Line> {
        let (own, mut lines) = (usize::from(bold), Vec::new());
        for paragraph in text.split(['\n', '\r', '\u{2028}', '\u{2029}']).filter(|it| !it.trim().is_empty()) {
            let paragraph: String = paragraph.trim().nfc().map(|letter| self.printable(letter, own)).collect();
            let paragraph = with_parts_in_order(paragraph);
            let bidi = ParagraphBidiInfo::new(&paragraph, None::<Level>);
            let whole = Line { runs: self.runs(&bidi, 0..paragraph.len(), own), size, flush_right: false };
            if whole.width() <= width {
                lines.push(whole);
            } else {
                let flush_right = bidi.paragraph_level.is_rtl();
                let parts = breaks(&paragraph, &whole, width / size);
                lines.extend(parts.into_iter().map(|part| Line {
                    runs: self.runs(&bidi, part, own),
                    size,
                    flush_right,
                }));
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

    fn face_for(&self, letter: char, own: usize) -> Option<usize> {
        [own].into_iter().chain(FIRST_FALLBACK..self.faces.len()).find(|&face| self.faces[face].has(letter))
    }

    fn runs(&mut self, bidi: &ParagraphBidiInfo, line: Range<usize>, own: usize) -> Vec<GlyphRun> {
        let (levels, parts) = bidi.visual_runs(line);
        let mut runs = Vec::new();
        for part in parts {
            let backwards = levels[part.start].is_rtl();
            let mut pieces: Vec<(usize, Range<usize>)> = Vec::new();
            for (at, letter) in bidi.text[part.clone()].char_indices().filter(|it| !is_direction_mark(it.1)) {
                // Cut at its spaces, a right-to-left name would be searched and copied with its words reversed.
                let follows = is_combining_mark(letter) || backwards && !letter.is_alphanumeric();
                let clings = |&face: &usize| is_invisible(letter) || follows && self.faces[face].has(letter);
                let face =
                    pieces.last().map(|last| last.0).filter(clings).or(self.face_for(letter, own)).unwrap_or(own);
                let (start, end) = (part.start + at, part.start + at + letter.len_utf8());
                match pieces.last_mut() {
                    Some((last, range)) if *last == face && range.end == start => range.end = end,
                    _ => pieces.push((face, start..end)),
                }
            }
            if backwards {
                pieces.reverse();
            }
            runs.extend(pieces.into_iter().map(|(face, at)| self.shape(face, at.start, &bidi.text[at], backwards)));
        }
        runs
    }

    fn shape(&mut self, face: usize, offset: usize, text: &str, backwards: bool) -> GlyphRun {
        // Inter's contextual forms would turn "->" into an arrow, and the x of "3x4" into a times sign.
        let glyphs = self.faces[face].shape(text, backwards, face >= FIRST_FALLBACK);
        GlyphRun { face, text: text.into(), glyphs, offset }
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
        let (faces, mut missing) = (fonts.map(|(data, at)| Face::new(data, at).unwrap()), BTreeSet::new());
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

    /// Each line's letters as they stand on the page, from left to right.
    fn as_seen(text: &str, width: f32) -> Vec<(String, bool)> {
        let fallbacks = SystemFonts::default().take_for(text.chars().filter(|letter| letter.is_alphabetic()));
        assert!(!fallbacks.is_empty(), "install a font that has Hebrew and Arabic, such as DejaVu Sans");
        let fonts = INTER.iter().map(|&data| (data, 0)).chain(fallbacks.iter().map(|it| (&it.data[..], it.index)));
        let (faces, mut missing) = (fonts.map(|(data, at)| Face::new(data, at).unwrap()), BTreeSet::new());
        let lines = Typesetter::new(faces.collect(), &mut missing).lines(text, false, 10.0, width);
        assert_eq!(missing, BTreeSet::new());
        let letters = |run: &GlyphRun| run.glyphs.iter().map(|it| &run.text[it.text_range.clone()]).collect::<String>();
        lines.iter().map(|line| (line.runs.iter().map(letters).collect(), line.flush_right)).collect()
    }

    fn mirrored(text: &str) -> String {
        text.chars().rev().collect()
    }

    #[test]
    fn a_name_is_set_from_the_right_and_the_parts_of_a_line_from_the_left() {
        for (one, other) in [("דוד כהן", "חיפה"), ("محمد حسن", "دبي")] {
            let patterns = ["To <a> now", "<a> → <b>", "7 · <a>", "<a> · +972 50 123", "C1 · <a>, then C2 · <b>"];
            for pattern in patterns {
                let filled = |a: &str, b: &str| pattern.replace("<a>", a).replace("<b>", b);
                assert_eq!(as_seen(&filled(one, other), 999.0), [(filled(&mirrored(one), &mirrored(other)), false)]);
            }
            let address = as_seen(&format!("{one} 12 → JFK"), 999.0);
            assert_eq!(address[0].0, format!("12 {} → JFK", mirrored(one)));
        }
    }

    #[test]
    fn the_words_of_a_right_to_left_name_stay_in_one_run() {
        let text = "To שלום עולם now";
        let fonts = SystemFonts::default().take_for(text.chars());
        assert_eq!(set(text, 999.0, &[(&fonts[0].data, fonts[0].index)]).0, [["To ", "שלום עולם", " now"]]);
    }

    #[test]
    fn wrapped_lines_that_are_read_from_the_right_start_there() {
        assert_eq!(as_seen("שלום עולם", 30.0), [(mirrored("שלום"), true), (mirrored("עולם"), true)]);
    }
}
