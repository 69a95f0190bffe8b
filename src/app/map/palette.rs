//! The map's own colours: quiet, so that routes and markers stand out.

use egui::{Color32, Visuals};

pub struct Palette {
    pub water: Color32,
    pub land: Color32,
    pub district: Color32,
    pub park: Color32,
    pub street: Color32,
    pub main_road: Color32,
    pub motorway: Color32,
    pub railway: Color32,
    pub street_name: Color32,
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
                park: rgb(0x1f2e29),
                street: rgb(0x383f4b),
                main_road: rgb(0x4d5563),
                motorway: rgb(0x6a6350),
                railway: rgb(0x30353e),
                street_name: rgb(0xa3adbb),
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
                park: rgb(0xd6e5cd),
                street: Color32::WHITE,
                main_road: rgb(0xf6e7bc),
                motorway: rgb(0xeccb98),
                railway: rgb(0xc6c6c2),
                street_name: rgb(0x5a626c),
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
