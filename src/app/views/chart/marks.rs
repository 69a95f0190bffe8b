//! The chart's marks. Each differs from the others in shape as well as colour, and the legend draws the same ones.

use egui::{Align2, Color32, Painter, Rect, Sense, Shape, Stroke, StrokeKind, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use crate::app::desk::Desk;
use crate::app::dispatch::past::symbol;
use crate::app::theme::{self, Palette, SMALL, palette};
use crate::live::RideStatus;

pub const LEGEND_WIDTH: f32 = 780.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Shift,
    Overtime,
    Empty,
    Loaded,
    Waiting,
    Break,
    Night {
        away: bool,
    },
    Standby,
    /// The load on board, under a line for the car's capacity.
    Load,
    Ride,
    /// The rides of a live day that are fixed.
    OnTheWay,
    OnBoard,
    Over,
    Locked,
    Forced,
    Handover,
    CarChange,
    /// A flag on the top left corner of its rectangle.
    Late,
    /// A notch in the bottom left corner of its rectangle.
    Tight,
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Self::Shift => "Shift",
            Self::Overtime => "Overtime",
            Self::Empty => "Driving empty",
            Self::Loaded => "Driving loaded",
            Self::Waiting => "Waiting",
            Self::Break => "Break",
            Self::Night { away: true } => "Night away",
            Self::Night { away: false } => "Night at base",
            Self::Standby => "Standby",
            Self::Load | Self::OnBoard => "On board",
            Self::OnTheWay => "On the way",
            Self::Over => "Over",
            Self::Ride => "Ride",
            Self::Locked => "Locked",
            Self::Forced => "Forced",
            Self::Handover => "Handover",
            Self::CarChange => "Car change",
            Self::Late => "Late",
            Self::Tight => "Tight",
        }
    }

    pub fn paint(self, painter: &Painter, colors: &Palette, rect: Rect) {
        let middle = rect.center().y;
        match self {
            // Translucent, so that it still shows on a selected row.
            Self::Shift => _ = painter.rect_filled(rect, 4, colors.muted.gamma_multiply(0.14)),
            Self::Overtime => {
                painter.rect_filled(rect, 4, colors.warn_wash);
                let (hatch, stroke) =
                    (painter.with_clip_rect(rect.shrink(0.5)), Stroke::new(1.0, colors.warn.gamma_multiply(0.4)));
                for x in steps(rect.left() - rect.height(), rect.right(), 6.0) {
                    hatch.line_segment([pos2(x, rect.bottom()), pos2(x + rect.height(), rect.top())], stroke);
                }
            }
            Self::Empty => _ = painter.hline(rect.x_range(), middle, Stroke::new(2.0, colors.muted)),
            Self::Loaded => {
                _ = painter.hline(rect.x_range(), middle, Stroke::new(4.0, colors.accent.gamma_multiply(0.55)))
            }
            Self::Waiting => {
                for x in steps(rect.left() + 1.0, rect.right() - 2.0, 5.0) {
                    let dot = Rect::from_min_size(pos2(x, middle - 1.0), vec2(2.0, 2.0));
                    painter.rect_filled(dot, 0, colors.muted.gamma_multiply(0.55));
                }
            }
            Self::Break => {
                painter.rect(
                    rect,
                    3,
                    colors.good_wash,
                    Stroke::new(1.0, colors.good.gamma_multiply(0.5)),
                    StrokeKind::Inside,
                );
                caption(painter, rect, &[icon::COFFEE], colors.good);
            }
            Self::Night { .. } | Self::Standby => {
                let symbol = if self == Self::Standby { icon::HOURGLASS } else { icon::MOON };
                let fill = if self == Self::Standby { colors.surface } else { colors.line };
                painter.rect(rect, 3, fill, Stroke::new(1.0, colors.muted.gamma_multiply(0.4)), StrokeKind::Inside);
                caption(painter, rect, &[&format!(" {symbol}  {} ", self.name()), symbol], colors.text);
            }
            Self::Load => {
                painter.hline(rect.x_range(), rect.top(), Stroke::new(1.0, colors.muted.gamma_multiply(0.5)));
                painter.rect_filled(rect.with_min_y(middle), 0, colors.ride);
                painter.rect_filled(rect.with_min_x(rect.center().x).with_min_y(rect.top() + 3.0), 0, colors.ride);
            }
            Self::Ride => _ = painter.rect_filled(rect, 3, colors.ride),
            Self::OnTheWay => _ = painter.rect_filled(rect, 3, colors.accent),
            Self::OnBoard => _ = painter.rect_filled(rect, 3, colors.good),
            Self::Over => _ = painter.rect_filled(rect, 3, colors.line),
            Self::Locked => _ = painter.rect_filled(rect, 3, colors.locked),
            Self::Forced => {
                _ = painter.rect(rect, 3, colors.warn_wash, Stroke::new(2.0, colors.warn), StrokeKind::Inside)
            }
            Self::Handover => {
                painter.circle_filled(rect.center(), 8.0, colors.accent);
                painter.text(rect.center(), Align2::CENTER_CENTER, icon::KEY, theme::regular(11.0), colors.on_accent);
            }
            Self::CarChange => {
                painter.circle(rect.center(), 8.0, colors.text, Stroke::new(1.0, colors.surface));
                let arrows = icon::ARROWS_LEFT_RIGHT;
                painter.text(rect.center(), Align2::CENTER_CENTER, arrows, theme::regular(11.0), colors.surface);
            }
            Self::Tight => {
                let corner = rect.left_bottom();
                let points = vec![corner, corner - vec2(0.0, 8.0), corner + vec2(8.0, 0.0)];
                painter.add(Shape::convex_polygon(points, colors.warn, Stroke::NONE));
            }
            Self::Late => {
                let corner = rect.left_top();
                let points = vec![corner, corner + vec2(8.0, 0.0), corner + vec2(0.0, 8.0)];
                painter.add(Shape::convex_polygon(points, colors.bad, Stroke::NONE));
            }
        }
    }
}

/// Strikes out the row of a driver or car that is away all day.
pub fn absence(painter: &Painter, colors: &Palette, track: Rect, words: &str) {
    let rect = track.shrink(4.0);
    painter.rect_filled(rect, 4, colors.bad_wash.gamma_multiply(0.6));
    painter.text(rect.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER, words, theme::regular(SMALL), colors.bad);
}

fn steps(from: f32, to: f32, step: f32) -> impl Iterator<Item = f32> {
    (0..).map(move |count| from + count as f32 * step).take_while(move |&x| x < to)
}

/// Writes in the middle of `rect` the first of `choices` that fits, if any does.
pub fn caption(painter: &Painter, rect: Rect, choices: &[&str], ink: Color32) {
    // No letter is narrower than this, which spares laying out text that cannot fit.
    let may_fit = |text: &&&str| text.chars().count() as f32 * 3.0 < rect.width();
    let laid_out =
        choices.iter().filter(may_fit).map(|text| painter.layout_no_wrap((*text).into(), theme::regular(10.5), ink));
    if let Some(galley) = { laid_out }.find(|galley| galley.size().x + 1.0 <= rect.width()) {
        painter.galley(Align2::CENTER_CENTER.anchor_size(rect.center(), galley.size()).min, galley, ink);
    }
}

/// Laid out from the right.
pub fn legend(ui: &mut Ui, desk: &Desk, by_car: bool) {
    use Mark::*;
    let (colors, shares) = (palette(ui), desk.board().shares);
    ui.spacing_mut().item_spacing.x = 5.0;
    let marks: &[Mark] = if by_car {
        &[Handover, Ride, Shift]
    } else if shares {
        &[Load, Locked, Late, Tight, Break, Waiting, Loaded, Empty, Ride]
    } else if desk.now().is_some() {
        &[Locked, Late, Break, Waiting, Empty, Over, OnBoard, OnTheWay, Ride]
    } else if desk.day().rules.car_change_min.is_some() {
        &[Forced, Locked, Late, Break, CarChange, Overtime, Waiting, Empty, Ride]
    } else {
        &[Forced, Locked, Late, Tight, Break, Overtime, Waiting, Empty, Ride]
    };
    for &mark in marks {
        ui.label(
            egui::RichText::new(if shares && !by_car && mark == Ride { "Stop" } else { mark.name() })
                .size(SMALL)
                .color(colors.muted),
        );
        let (rect, _) = ui.allocate_exact_size(vec2(20.0, 14.0), Sense::hover());
        if matches!(mark, Late | Tight) {
            Ride.paint(ui.painter(), colors, rect);
        }
        mark.paint(ui.painter(), colors, rect);
        match mark {
            Locked => caption(ui.painter(), rect, &[icon::LOCK], colors.on_locked),
            Forced => caption(ui.painter(), rect, &[icon::FLAG], colors.warn),
            OnTheWay => caption(ui.painter(), rect, &[symbol(RideStatus::OnTheWay)], colors.on_accent),
            OnBoard => caption(ui.painter(), rect, &[symbol(RideStatus::OnBoard)], colors.surface),
            Over => caption(ui.painter(), rect, &[symbol(RideStatus::Done)], colors.muted),
            _ => {}
        }
        ui.add_space(8.0);
    }
}
