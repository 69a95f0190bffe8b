//! Keeps right-to-left names from turning round the line that they stand in.

use unicode_bidi::{BidiClass, bidi_class};

/// What the sheets put between the parts of a line.
const JOINTS: [&str; 3] = [" · ", " → ", ", then "];
/// The text between these takes the direction of its own first letter, and has no effect on its neighbours.
const ISOLATE: char = '\u{2068}';
const END_ISOLATE: char = '\u{2069}';

pub fn is_direction_mark(letter: char) -> bool {
    matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Left alone, two Hebrew places would swap sides, and the arrow between them would point from drop-off to pickup.
pub fn with_parts_in_order(line: String) -> String {
    let has_right_to_left = line.chars().any(|letter| matches!(bidi_class(letter), BidiClass::R | BidiClass::AL));
    if !has_right_to_left || !JOINTS.iter().any(|joint| line.contains(joint)) {
        return line;
    }
    let parted = JOINTS.iter().fold(line, |line, joint| line.replace(joint, &format!("{END_ISOLATE}{joint}{ISOLATE}")));
    format!("{ISOLATE}{parted}{END_ISOLATE}")
}
