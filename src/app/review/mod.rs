//! The Review mode: the plan in figures, what-ifs and approval.

mod actions;
pub mod approval;
mod changes;
mod demand;
mod figures;
mod history;
mod lacks;
mod lists;
mod overview;
pub mod parts;
mod risk;
mod scorecard;
pub mod table;
mod turnout;
pub mod weights;
mod workloads;

use egui::{Align, CentralPanel, Frame, Layout, Margin, Panel, RichText, Ui};
use egui_phosphor::regular as icon;

pub use actions::{Action, MENU};
pub use changes::banner;
pub use risk::chance;

use super::command::{Command, Output};
use super::desk::Desk;
use super::theme::{PAD, palette};
use super::widgets::{self, Look};
use figures::{Figures, Reckoning};
use lists::List;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Page {
    #[default]
    Overview,
    Lacks,
    Risk,
    Lists,
    Workloads,
    Changes,
    /// Of a live day.
    Turnout,
    History,
}

/// Made anew when another day opens.
#[derive(Default)]
pub struct State {
    pub page: Page,
    history: history::State,
    /// The last that were worked out. They stay on show until newer ones are ready.
    figures: Option<Figures>,
    reckoning: Reckoning,
    search: lacks::Search,
    slack: risk::Search,
}

/// What only the view itself needs. Made anew when another day opens.
#[derive(Default)]
pub struct View {
    list: List,
    fairness: workloads::Fairness,
    changes: changes::Side,
}

impl State {
    pub fn is_choosing(&self) -> bool {
        self.history.is_choosing()
    }

    /// Whether the figures on show are those of the plan as it stands.
    pub fn is_current(&self, desk: &Desk) -> bool {
        self.figures.as_ref().is_some_and(|figures| figures.stamp == figures::stamp(&desk.document))
    }
}

impl View {
    /// Fills the window between the toolbar and the status bar.
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let frame = Frame::new().fill(palette(ui).panel);
        let bar = Panel::top("review pages").frame(frame.inner_margin(Margin { bottom: 0, ..Margin::same(PAD) }));
        bar.show_separator_line(false).show(ui, |ui| ui.horizontal(|ui| pages(ui, desk, out)));
        CentralPanel::no_frame().frame(frame.inner_margin(PAD)).show(ui, |ui| {
            let page = desk.review.page;
            let figures = match &desk.review.figures {
                _ if page == Page::History => return history::show(ui, desk, out),
                _ if !figures::has_plan(desk) && page != Page::Changes => {
                    return parts::empty(ui, "Nothing is planned yet. Add rides in Bookings, then press Solve.");
                }
                Some(figures) => figures,
                None => return parts::empty(ui, "Working out the figures…"),
            };
            match page {
                Page::Overview => overview::show(ui, desk, figures, out),
                Page::Lacks => lacks::show(ui, desk, &figures.report, out),
                Page::Risk => risk::show(ui, desk, out),
                Page::Lists => lists::show(ui, desk, &figures.report, &mut self.list, out),
                Page::Workloads => workloads::show(ui, desk, &figures.report, &mut self.fairness, out),
                Page::Changes => changes::show(ui, desk, figures, &mut self.changes, out),
                Page::Turnout => turnout::show(ui, desk, figures, out),
                Page::History => {}
            }
        });
    }
}

fn pages(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (state, colors) = (&desk.review, palette(ui));
    let turnout = desk.live().map(|_| Page::Turnout);
    for page in [Page::Overview, Page::Lacks, Page::Risk, Page::Lists, Page::Workloads, Page::Changes]
        .into_iter()
        .filter(|page| *page != Page::Risk || turnout.is_none())
        .chain(turnout)
        .chain([Page::History])
    {
        widgets::command(ui, desk, out, Look::Tab(page == state.page), Command::Review(Action::Turn(page)));
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if let Some(now) = desk.now() {
            let words = match desk.live().is_some_and(|live| live.has_ended()) {
                true => format!("As driven. The day ended at {}", desk.board().moment(now)),
                false => format!("As driven until {}, and as planned from then on", desk.board().moment(now)),
            };
            ui.add(egui::Label::new(RichText::new(words).color(colors.muted)).truncate());
            return;
        }
        if desk.edition().behind_trial().is_none() {
            widgets::command(ui, desk, out, Look::Plain, Command::Review(Action::AskToApprove));
            widgets::command(ui, desk, out, Look::Plain, Command::Review(Action::BeginTrial));
            let approved = state.figures.as_ref().and_then(|figures| figures.report.approved.as_ref());
            let (ink, mark, words) = match approved {
                None => (colors.muted, icon::CIRCLE_DASHED, "Not approved".into()),
                Some(approved) if approved.since.is_same() => (
                    colors.good,
                    icon::SEAL_CHECK,
                    format!("Approved {}", parts::signed(desk, &approved.by, Some(approved.at))),
                ),
                Some(_) => (colors.warn, icon::WARNING, "Changed since it was approved".into()),
            };
            let label = ui.add(egui::Label::new(RichText::new(format!("{mark} {words}")).color(ink)).truncate());
            if let Some(approved) = approved.filter(|it| !it.note.is_empty()) {
                label.on_hover_text(&approved.note);
            }
        }
        if !state.is_current(desk) && !desk.board().is_blank() {
            ui.label(RichText::new("Updating…").color(colors.muted));
        }
    });
}
