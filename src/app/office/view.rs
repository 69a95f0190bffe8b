//! Where the mode's pages and its form sit in the window.

use egui::{Align, Button, CentralPanel, Frame, Layout, Margin, Panel, ProgressBar, RichText, ScrollArea, Ui, vec2};
use egui_phosphor::regular as icon;

use super::glance::Glance;
use super::{Action, Page, calendar, learning, orders, trends, upkeep};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, PAD, palette};
use crate::app::widgets::{self, Look};

/// What is typed into the pages.
#[derive(Default)]
pub struct View {
    pub(super) dates: crate::app::build::DateField,
    pub(super) to_erase: String,
    pub(super) erase_before: Option<jiff::civil::Date>,
}

pub(super) fn button(ui: &mut Ui, desk: &Desk, out: &mut Output, look: Look, action: Action) {
    widgets::command(ui, desk, out, look, Command::Office(action));
}

impl View {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let (colors, state) = (palette(ui), &desk.office);
        let side = Frame::new().fill(colors.panel).inner_margin(PAD);
        let page = state.query.borrow().as_ref().map_or(Page::Calendar, |query| query.page);
        Panel::left("office pages")
            .frame(side)
            .resizable(false)
            .exact_size(200.0)
            .show(ui, |ui| pages(ui, desk, page, out));
        let glance = match &state.glance {
            Some(Ok(glance)) => glance,
            unread => {
                let words =
                    unread.as_ref().and_then(|it| it.as_ref().err()).map_or("Reading the office…", String::as_str);
                CentralPanel::no_frame().frame(side).show(ui, |ui| crate::app::review::parts::empty(ui, words));
                return;
            }
        };
        if state.form.borrow().is_some() {
            Panel::right("office form")
                .frame(side)
                .resizable(false)
                .exact_size(440.0)
                .show(ui, |ui| form(ui, desk, glance, out));
        } else if page == Page::Calendar && glance.of.search.trim().is_empty() {
            let width = (ui.available_width() * 0.33).clamp(280.0, 460.0).round();
            Panel::right("office day")
                .frame(side)
                .resizable(false)
                .exact_size(width)
                .show(ui, |ui| calendar::day(ui, desk, glance, out));
        }
        CentralPanel::no_frame().frame(side.fill(colors.surface).inner_margin(16)).show(ui, |ui| {
            if let Some(warning) = &glance.warning {
                widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, &format!("{warning}."));
            }
            match page {
                Page::Calendar => calendar::show(ui, desk, glance, out),
                Page::Orders => orders::show(ui, desk, glance, out),
                Page::Trends => trends::show(ui, self, desk, glance, out),
                Page::Learning => learning::show(ui, desk, glance, out),
                Page::Upkeep => upkeep::show(ui, self, desk, glance, out),
            }
        });
    }
}

fn pages(ui: &mut Ui, desk: &Desk, shown: Page, out: &mut Output) {
    ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
        button(ui, desk, out, Look::Primary, Action::NewBooking);
        ui.add_space(GAP);
        ui.spacing_mut().item_spacing.y = 2.0;
        for page in Page::ALL {
            let ((symbol, words), colors) = (page.face(), palette(ui));
            let text = RichText::new(format!("{symbol}  {words}")).color(if page == shown {
                colors.accent
            } else {
                colors.text
            });
            let tab = if page == shown {
                Button::new(text).fill(colors.accent_wash).stroke(egui::Stroke::NONE)
            } else {
                Button::new(text).frame_when_inactive(false)
            };
            let response = ui.add(tab.min_size(vec2(0.0, 30.0)));
            widgets::name(&response, || words.into());
            out.commands.extend(response.clicked().then_some(Command::Office(Action::Show(page))));
        }
    });
    ui.with_layout(Layout::bottom_up(Align::Min).with_cross_justify(true), |ui| {
        button(ui, desk, out, Look::Plain, Action::ChooseDays);
        widgets::command(ui, desk, out, Look::Plain, Command::Import(crate::app::import::Action::Choose));
        let Some(job) = &desk.office.job else { return };
        ui.add_space(2.0 * GAP);
        if let Some(done) = job.done {
            button(ui, desk, out, Look::Plain, Action::Stop);
            ui.add(ProgressBar::new(done as f32).desired_height(6.0).fill(palette(ui).accent));
        }
        widgets::muted(ui, format!("{}…", job.words));
    });
}

fn form(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    let Some((id, is_order)) = desk.office.form_is(|form| (form.id().map(String::from), form.is_order())) else {
        return;
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if id.is_some() {
                button(ui, desk, out, Look::Plain, Action::AskToCancel);
            }
            let noun = if is_order { "standing order" } else { "booking" };
            let title =
                id.map_or_else(|| format!("New {noun}"), |id| crate::wording::sentence(&format!("{noun} {id}")));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| widgets::title(ui, title));
        });
    });
    let footer = Frame::new().inner_margin(Margin { top: PAD, ..Margin::ZERO });
    Panel::bottom("office answers").frame(footer).resizable(false).show(ui, |ui| {
        ui.horizontal(|ui| {
            button(ui, desk, out, Look::Primary, Action::Save);
            button(ui, desk, out, Look::Plain, Action::CloseForm);
        });
    });
    let Some(form) = &mut *desk.office.form.borrow_mut() else { return };
    let is_escaped = !form.is_picking()
        && !egui::Popup::is_any_open(ui.ctx())
        && desk.dialog.is_none()
        && ui.input(|it| it.key_pressed(egui::Key::Escape));
    let shown = ScrollArea::vertical().id_salt("office form").auto_shrink(false).show(ui, |ui| {
        ui.set_width(ui.available_width() - f32::from(PAD));
        form.show(ui, desk, glance.today, &glance.hints)
    });
    out.commands.extend(shown.inner.then_some(Command::Office(Action::Save)));
    out.commands.extend(is_escaped.then_some(Command::Office(Action::CloseForm)));
}
