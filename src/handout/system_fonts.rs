//! The bundled font, and the computer's own for the characters that it lacks.

use std::cmp::Reverse;

use fontdb::{Database, FaceInfo, ID, Style};
use skrifa::charmap::Charmap;
use skrifa::{FontRef, GlyphId, MetadataProvider};

/// Regular and semibold.
pub static INTER: [&[u8]; 2] =
    [include_bytes!("../../assets/fonts/Inter-Regular.otf"), include_bytes!("../../assets/fonts/Inter-SemiBold.otf")];

pub struct SystemFont {
    pub name: String,
    pub data: Vec<u8>,
    /// Its position in a collection.
    pub index: u32,
}

/// Looks at the computer's fonts only once a character calls for one.
#[derive(Default)]
pub struct SystemFonts {
    database: Option<Database>,
    taken: Vec<ID>,
}

impl SystemFonts {
    /// The further fonts that `letters` need, beyond Inter and those that earlier calls gave.
    pub fn take_for(&mut self, letters: impl IntoIterator<Item = char>) -> Vec<SystemFont> {
        let inter = FontRef::new(INTER[0]).ok().map(|inter| inter.charmap());
        let in_inter = |letter| inter.as_ref().is_some_and(|inter| has_glyph(inter, letter));
        let mut wanted: Vec<_> =
            letters.into_iter().filter(|&letter| !letter.is_control() && !in_inter(letter)).collect();
        if wanted.is_empty() {
            return Vec::new();
        }
        let database = &*self.database.get_or_insert_with(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        });
        let mut faces: Vec<_> = database.faces().collect();
        faces.sort_by_key(|face| (!self.taken.contains(&face.id), unlike_inter(face), &face.post_script_name));
        let mut found = Vec::new();
        for face in faces {
            database.with_face_data(face.id, |data, index| {
                let Ok(parsed) = FontRef::from_index(data, index) else { return };
                // Some emoji fonts hold only pictures.
                let has_outlines = parsed.outline_glyphs().format().is_some();
                let (before, charmap) = (wanted.len(), parsed.charmap());
                wanted.retain(|&letter| !has_outlines || !has_glyph(&charmap, letter));
                if wanted.len() < before && !self.taken.contains(&face.id) {
                    self.taken.push(face.id);
                    found.push(SystemFont { name: face.post_script_name.clone(), data: data.to_vec(), index });
                }
            });
            if wanted.is_empty() {
                break;
            }
        }
        found
    }
}

pub fn has_glyph(charmap: &Charmap, letter: char) -> bool {
    charmap.map(letter).is_some_and(|glyph| glyph != GlyphId::NOTDEF)
}

/// Upright, regular sans-serif faces come first. macOS's last resort has a placeholder for every character.
fn unlike_inter(face: &FaceInfo) -> impl Ord {
    let name = &face.post_script_name;
    let shape = (face.style != Style::Normal, face.weight.0.abs_diff(400), face.monospaced);
    (name.contains("LastResort"), shape, Reverse(name.contains("Sans")))
}
