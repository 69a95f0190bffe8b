//! Fonts, colours and spacing, in light and dark.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke, Style,
    TextStyle, Theme, Ui, vec2,
};

use super::fallback_fonts::FallbackFonts;
use crate::handout::INTER;

pub const GAP: f32 = 8.0;
pub const PAD: i8 = 12;
pub const RADIUS: u8 = 6;
pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;
pub const TITLE: f32 = 17.0;

pub struct Palette {
    /// Behind the chart, cards and fields.
    pub surface: Color32,
    pub panel: Color32,
    pub line: Color32,
    pub faint_line: Color32,
    pub text: Color32,
    pub muted: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub accent_wash: Color32,
    pub shift: Color32,
    pub ride: Color32,
    pub on_ride: Color32,
    pub locked: Color32,
    pub on_locked: Color32,
    pub good: Color32,
    pub good_wash: Color32,
    pub warn: Color32,
    pub warn_wash: Color32,
    pub bad: Color32,
    pub bad_wash: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    surface: rgb(0xffffff),
    panel: rgb(0xf7f8fa),
    line: rgb(0xd9dde4),
    faint_line: rgb(0xedeff3),
    text: rgb(0x1a2233),
    muted: rgb(0x626d80),
    accent: rgb(0x2459d6),
    on_accent: rgb(0xffffff),
    accent_wash: rgb(0xebf1fe),
    shift: rgb(0xe9ecf2),
    ride: rgb(0xb4cdfa),
    on_ride: rgb(0x12306e),
    locked: rgb(0x37425a),
    on_locked: rgb(0xffffff),
    good: rgb(0x12753f),
    good_wash: rgb(0xdcf4e5),
    warn: rgb(0x9c5b00),
    warn_wash: rgb(0xfde9c4),
    bad: rgb(0xc62f35),
    bad_wash: rgb(0xfde8e8),
};

const DARK: Palette = Palette {
    surface: rgb(0x14181f),
    panel: rgb(0x1b2029),
    line: rgb(0x333b49),
    faint_line: rgb(0x222833),
    text: rgb(0xe5e9f0),
    muted: rgb(0x97a2b5),
    accent: rgb(0x79a6ff),
    on_accent: rgb(0x0b1730),
    accent_wash: rgb(0x1c2944),
    shift: rgb(0x262d3a),
    ride: rgb(0x31548f),
    on_ride: rgb(0xe8f0ff),
    locked: rgb(0xc3cbda),
    on_locked: rgb(0x14181f),
    good: rgb(0x62d394),
    good_wash: rgb(0x173527),
    warn: rgb(0xf0b553),
    warn_wash: rgb(0x45351a),
    bad: rgb(0xff8585),
    bad_wash: rgb(0x412025),
};

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.add_plugin(FallbackFonts::default());
    ctx.options_mut(|options| options.fallback_theme = Theme::Light);
    ctx.style_mut_of(Theme::Light, |style| restyle(style, &LIGHT));
    ctx.style_mut_of(Theme::Dark, |style| restyle(style, &DARK));
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.remove(&FontFamily::Proportional).unwrap_or_default();
    let faces: [(&str, &[u8]); 3] =
        [("regular", INTER[0]), ("strong", INTER[1]), ("icons", egui_phosphor::Variant::Regular.font_bytes())];
    fonts.font_data.extend(faces.map(|(name, bytes)| (name.into(), Arc::new(FontData::from_static(bytes)))));
    for (face, family) in [("regular", FontFamily::Proportional), ("strong", strong(BODY).family)] {
        fonts.families.insert(family, [face.into(), "icons".into()].into_iter().chain(fallbacks.clone()).collect());
    }
    fonts
}

fn restyle(style: &mut Style, colors: &Palette) {
    style.text_styles.extend([
        (TextStyle::Small, regular(SMALL)),
        (TextStyle::Body, regular(BODY)),
        (TextStyle::Button, regular(BODY)),
        (TextStyle::Heading, strong(15.0)),
    ]);
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding) = (vec2(GAP, 6.0), vec2(10.0, 5.0));
    (spacing.window_margin, spacing.menu_margin) = (Margin::same(PAD), Margin::same(8));
    spacing.interact_size.y = 18.0;

    let visuals = &mut style.visuals;
    let line = Stroke::new(1.0, colors.line);
    let shadow = Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(40) };
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
        (colors.panel, colors.surface, colors.surface);
    (visuals.window_stroke, visuals.window_shadow, visuals.popup_shadow) = (line, shadow, shadow);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (CornerRadius::same(10), CornerRadius::same(8));
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(colors.muted), colors.accent);
    (visuals.warn_fg_color, visuals.error_fg_color) = (colors.warn, colors.bad);
    (visuals.selection.bg_fill, visuals.selection.stroke) = (colors.ride, Stroke::new(1.0, colors.on_ride));
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, colors.panel),
        (&mut widgets.inactive, colors.surface),
        (&mut widgets.hovered, colors.shift),
        (&mut widgets.active, colors.line),
        (&mut widgets.open, colors.shift),
    ] {
        (widget.weak_bg_fill, widget.bg_fill, widget.bg_stroke) = (fill, colors.line, line);
        (widget.corner_radius, widget.expansion) = (CornerRadius::same(RADIUS), 0.0);
        widget.fg_stroke = Stroke::new(1.0, colors.text);
    }
}
