//! The dialog's frame and tabs, and the parts that they share.

use egui::{Align, CentralPanel, Frame, Id, Layout, Margin, Modal, Panel, ProgressBar, TextEdit, Ui, vec2};
use egui_phosphor::regular as icon;

use super::{Action, Tab, addresses_tab, book_tab, region_tab, roads_tab, servers_tab};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};

pub const ROW: f32 = 26.0;

pub fn dialogs(ui: &Ui, desk: &Desk, out: &mut Output) {
    let Some(tab) = desk.places.tab.filter(|_| !desk.region.is_choosing()) else { return };
    let size = (ui.ctx().content_rect().size() - vec2(120.0, 110.0)).min(vec2(860.0, 560.0));
    let modal = Modal::new(Id::new("places")).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
    let response = modal.show(ui.ctx(), |ui| {
        ui.set_min_size(size);
        ui.set_max_size(size);
        // As tall as a button, so that the words and fields in a row line up with it.
        ui.spacing_mut().interact_size.y = ROW;
        widgets::title(ui, "Places and roads");
        ui.horizontal(|ui| {
            for other in [Tab::Region, Tab::Addresses, Tab::Roads, Tab::Book, Tab::Servers] {
                button(ui, desk, out, Look::Tab(other == tab), Action::Show(other));
            }
        });
        ui.separator();
        footer(ui, "places footer", |ui| {
            button(ui, desk, out, Look::Plain, Action::Close);
            match tab {
                Tab::Servers => button(ui, desk, out, Look::Primary, Action::SaveServers),
                _ if desk.places.pin.borrow().is_some() => button(ui, desk, out, Look::Primary, Action::UsePin),
                _ => {}
            }
        });
        CentralPanel::no_frame().show(ui, |ui| {
            ui.add_space(GAP / 2.0);
            match tab {
                Tab::Region => region_tab::show(ui, desk, out),
                Tab::Addresses => addresses_tab::show(ui, desk, out),
                Tab::Roads => roads_tab::show(ui, desk, out),
                Tab::Book => book_tab::show(ui, desk, out),
                Tab::Servers => servers_tab::show(ui, desk),
            }
        });
    });
    if response.should_close() {
        out.push(Command::Places(Action::Close));
    }
}

fn footer(ui: &mut Ui, id: &'static str, buttons: impl FnOnce(&mut Ui)) {
    let panel = Panel::bottom(id).frame(Frame::new()).resizable(false).show_separator_line(false).exact_size(40.0);
    panel.show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Max), buttons));
}

pub fn button(ui: &mut Ui, desk: &Desk, out: &mut Output, look: Look, action: Action) {
    widgets::command(ui, desk, out, look, Command::Places(action));
}

pub fn field(text: &mut String) -> TextEdit<'_> {
    TextEdit::singleline(text).margin(Margin::symmetric(8, 5))
}

pub fn progress(ui: &mut Ui, done: usize, total: usize, words: String) {
    ui.add(ProgressBar::new(done as f32 / total.max(1) as f32).desired_width(220.0).desired_height(8.0));
    widgets::muted(ui, words);
}

pub fn failure(ui: &mut Ui, words: &str) {
    widgets::callout(ui, (palette(ui).bad, palette(ui).bad_wash), icon::WARNING_CIRCLE, words);
}
