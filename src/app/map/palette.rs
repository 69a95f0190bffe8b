//! The map's own colours: quiet, so that routes and markers stand out.

use egui::{Color32, Visuals};

pub struct Palette {
    pub water: Color32,
    pub land: Color32,
    pub district: Color32,
    pub shore: Color32,
    pub grid: Color32,
    pub faint_text: Color32,
    pub text: Color32,
    /// Behind labels and buttons, and around markers.
    pub paper: Color32,
    /// Laid over street tiles, which are loud, and light even in the dark theme.
    pub veil: Color32,
}

impl Palette {
    pub fn of(visuals: &Visuals) -> Self {
        let rgb = |hex: u32| Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8);
        if visuals.dark_mode {
            Self {
                water: rgb(0x111b28),
                land: rgb(0x20252d),
                district: rgb(0x2a303a),
                shore: rgb(0x3a4554),
                grid: rgb(0x303743),
                faint_text: rgb(0x8590a0),
                text: rgb(0xe3e7ed),
                paper: rgb(0x171b21),
                veil: rgb(0x11161d).gamma_multiply(0.78),
            }
        } else {
            Self {
                water: rgb(0xcddfec),
                land: rgb(0xedede8),
                district: rgb(0xfaf9f5),
                shore: rgb(0xb2c2cd),
                grid: rgb(0xd9dad5),
                faint_text: rgb(0x7b838d),
                text: rgb(0x252b33),
                paper: Color32::WHITE,
                veil: Color32::WHITE.gamma_multiply(0.3),
            }
        }
    }
}
