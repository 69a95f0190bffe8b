//! The alarm for passengers who have no car, and the list of whom to ring.

use egui::{Button, Frame, Label, RichText, Ui};
use egui_phosphor::regular as icon;

use super::digest::Digest;
use super::report;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::dispatch::Action;
use crate::app::theme::{RADIUS, SMALL, palette, strong};
use crate::app::{advise, widgets};
use crate::day::Happening;
use crate::live::Call;
use crate::wording::{count, counted};

/// Above every tab, until somebody has rung each of them.
pub fn alarm(ui: &mut Ui, desk: &Desk, digest: &Digest) {
    let (colors, lost) = (palette(ui), digest.calls.iter().filter(|call| call.wait.is_none()).count());
    if lost > 0 && !desk.has_ended() {
        let words =
            format!("{} {} no car. Ring them.", counted(lost, "passenger"), if lost == 1 { "has" } else { "have" });
        widgets::callout(ui, (colors.bad, colors.bad_wash), icon::SIREN, &words);
    }
}

pub fn list(ui: &mut Ui, desk: &Desk, digest: &Digest, out: &mut Output) {
    if !digest.calls.is_empty() && !desk.has_ended() {
        widgets::section(ui, &format!("To ring · {}", count(digest.calls.len())));
        advise::list(ui, "To ring", &digest.calls, |ui, call| card(ui, desk, call, out));
    }
}

fn card(ui: &mut Ui, desk: &Desk, call: &Call, out: &mut Output) {
    let (colors, Some(ride)) = (palette(ui), desk.booked_day().rides.iter().find(|ride| ride.id == call.ride)) else {
        return;
    };
    let (ink, wash) = if call.wait.is_none() { (colors.bad, colors.bad_wash) } else { (colors.warn, colors.warn_wash) };
    let booked = ride.first_time().map(|when| desk.board().moment(desk.format().time_of(&when))).unwrap_or_default();
    let phone = if ride.phone.is_empty() { "No phone number" } else { &ride.phone };
    let rung = report(Happening::Rung { ride_id: ride.id.clone() });
    let shown = Frame::new().fill(wash).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
        egui::Sides::new().shrink_left().show(
            ui,
            |ui| {
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    ui.spacing_mut().interact_size.y = 16.0;
                    let heading =
                        RichText::new(format!("{} {booked} {}", ride.id, call.words())).font(strong(12.5)).color(ink);
                    let opens = ui.add(Button::new(heading).frame(false).truncate()).clicked();
                    ui.add(
                        Label::new(
                            RichText::new(format!("{} {phone}  {}", icon::PHONE, ride.passenger)).size(SMALL + 1.0),
                        )
                        .truncate(),
                    );
                    opens.then(|| Command::Dispatch(Action::Open(ride.id.clone())))
                })
                .inner
            },
            |ui| {
                let button = ui.add_enabled(rung.is_enabled(desk), Button::new("Rung"));
                widgets::name(&button, || format!("Rang about {}", ride.id));
                (button.clicked() && !button.double_clicked()).then_some(rung)
            },
        )
    });
    out.commands.extend(shown.inner.0.into_iter().chain(shown.inner.1));
}
