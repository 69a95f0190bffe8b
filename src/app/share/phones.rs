//! Each driver and contractor, with what they have seen of their work and the way to give them a link.

use egui::{Align, Label, Layout, RichText, ScrollArea, TextEdit, Ui};

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets::{self, Look};
use crate::day::{Acceptance, Day, fold};
use crate::store::access::Holder;
use crate::wording::counted;

const ROW_HEIGHT: f32 = 28.0;

/// And whether somebody should ring them.
fn standing(day: &Day, id: &str) -> (String, bool) {
    let Some(replies) = day.replies_of(id) else {
        return (day.rides_of(id).next().map_or("No work", |_| "Has not answered").into(), false);
    };
    let all: Vec<Acceptance> = day.rides_of(id).map(|ride| replies.acceptance(ride)).collect();
    let count = |kinds: &[Acceptance]| all.iter().filter(|it| kinds.contains(it)).count();
    let unseen = count(&[Acceptance::New, Acceptance::Changed]) + day.rides_taken_from(id).len();
    match (count(&[Acceptance::Declined]), unseen) {
        (0, 0) => ("Has seen all".into(), false),
        (0, unseen) => (format!("{} not seen", counted(unseen, "change")), true),
        (declined, _) => (format!("Declined {}", counted(declined, "ride")), true),
    }
}

fn row(ui: &mut Ui, desk: &Desk, (holder, name): &(Holder, &String), out: &mut Output) {
    let (id, colors) = (holder.name().to_owned(), palette(ui));
    let (words, needs_a_call) = standing(desk.booked_day(), &id);
    let mut act = |ui: &mut Ui, look, action| widgets::command(ui, desk, out, look, Command::Share(action));
    ui.allocate_ui_with_layout(
        [ui.available_width() - 10.0, ROW_HEIGHT].into(),
        Layout::right_to_left(Align::Center),
        |ui| {
            ui.set_height(ROW_HEIGHT);
            ui.spacing_mut().button_padding.x = 4.0;
            if desk.link.server.is_some() {
                let has_any = desk.share.admissions.grants.iter().any(|grant| grant.holder.name() == id);
                ui.add_enabled_ui(has_any, |ui| act(ui, Look::Icon, Action::Revoke(id.clone())));
                ui.add_enabled_ui(matches!(holder, Holder::Driver(_)), |ui| {
                    act(ui, Look::Icon, Action::Link(Holder::Tracker(id.clone())))
                });
            }
            act(ui, Look::Plain, Action::Link(holder.clone()));
            ui.label(RichText::new(words).color(if needs_a_call { colors.warn } else { colors.muted }));
            let name = if name.is_empty() || **name == id { id } else { format!("{id} · {name}") };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(name).truncate()));
        },
    );
}

pub fn show(ui: &mut Ui, desk: &Desk, filter: &mut String, out: &mut Output) {
    let field = ui.add(
        TextEdit::singleline(filter)
            .hint_text("Find a driver")
            .margin(super::view::FIELD_MARGIN)
            .desired_width(f32::INFINITY),
    );
    super::view::takes_enter(ui, &field);
    let (day, wanted) = (desk.booked_day(), fold(filter));
    let drivers = day.drivers.iter().map(|it| (Holder::Driver(it.id.clone()), &it.name));
    let mut all: Vec<_> =
        drivers.chain(day.contractors.iter().map(|it| (Holder::Contractor(it.id.clone()), &it.name))).collect();
    all.retain(|(holder, name)| wanted.is_empty() || fold(&format!("{} {name}", holder.name())).contains(&wanted));
    if all.is_empty() {
        widgets::muted(ui, if wanted.is_empty() { "This day has no drivers yet." } else { "No driver matches." });
    }
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, all.len(), |ui, shown| {
        all[shown].iter().for_each(|taker| row(ui, desk, taker, out));
    });
}
