//! The views, and where each sits in the window. A view keeps only what concerns itself, such as a scroll position.

mod chart;
mod dialogs;
mod gap;
mod inspector;
mod progress;
mod route_map;
mod status;
mod toolbar;
mod tray;
mod verdict;

use egui::{CentralPanel, Context, Frame, Margin, Panel, Ui};

use super::command::Output;
use super::desk::{Desk, Mode};
use super::theme::{PAD, palette};
use super::{arrange, build, dispatch, review};
use chart::Chart;
use route_map::RouteMap;
use tray::Tray;

pub struct Views {
    pub chart: Chart,
    pub build: build::View,
    pub review: review::View,
    pub panels: dispatch::panels::View,
    office: super::office::view::View,
    tray: Tray,
    map: RouteMap,
}

/// In a lower window the chart needs all the room.
const LOW_WINDOW: f32 = 740.0;

/// The map and the tray. Until the user says, a low window has no map, and a tray only for rides that wait for a driver.
pub fn folded(ctx: &Context, desk: &Desk) -> [bool; 2] {
    let (chosen, is_low, board) = (&desk.settings.window, ctx.content_rect().height() < LOW_WINDOW, desk.board());
    let is_needed = desk.live().is_none() && (board.is_blank() || board.served < board.bookings.len());
    [chosen.is_map_folded.unwrap_or(is_low), chosen.is_tray_folded.unwrap_or(is_low && !is_needed)]
}

impl Views {
    pub fn new(ctx: &Context, offline: bool) -> Self {
        Self {
            chart: Chart::default(),
            build: Default::default(),
            review: Default::default(),
            panels: Default::default(),
            office: Default::default(),
            tray: Tray::default(),
            map: RouteMap::new(ctx, offline),
        }
    }

    /// Forgets what belonged to the last day.
    pub fn reset(&mut self) {
        (self.chart, self.tray, self.build, self.review, self.panels) = Default::default();
        self.map.reset();
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let panel = Frame::new().fill(palette(ui).panel);
        let bar = |height| panel.inner_margin(Margin::symmetric(PAD, height));
        Panel::top("toolbar").frame(bar(6)).show(ui, |ui| toolbar::show(ui, desk, out));
        review::banner(ui, desk, out);
        super::keep::view::banner(ui, desk, out);
        dispatch::bar::warning(ui, desk);
        super::share::view::warning(ui, desk);
        Panel::bottom("status").frame(bar(5)).show(ui, |ui| status::show(ui, desk, out, self.chart.is_by_car(desk)));
        match desk.mode {
            Mode::Office => self.office.show(ui, desk, out),
            Mode::Bookings => self.build.show(ui, desk, out),
            Mode::Plan => self.plan(ui, desk, out),
            Mode::Dispatch if desk.live().is_none() => dispatch::start::show(ui, desk, out),
            Mode::Dispatch => {
                let queue = Panel::left("dispatch").frame(panel).resizable(false).exact_size(320.0);
                queue.show(ui, |ui| dispatch::panels::show(ui, &mut self.panels, desk, out));
                self.plan(ui, desk, out);
                dispatch::panels::dialogs(ui, &mut self.panels, desk, out);
            }
            Mode::Review => self.review.show(ui, desk, out),
        }
        super::handout::show(ui, desk, out);
        super::share::view::dialogs(ui, desk, out);
        super::map::choice::dialog(ui, desk, out);
        self.build.dialogs(ui, desk, out);
        super::keep::view::dialogs(ui, desk, out);
        super::places::dialogs(ui, desk, out);
        super::import::dialogs(ui, desk, out);
        dialogs::show(ui, desk, out);
    }

    fn plan(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let colors = palette(ui);
        let window = ui.ctx().content_rect().size();
        let panel = Frame::new().fill(colors.panel);
        let side = (window.x * 0.19).clamp(280.0, 340.0).round();
        let inspector = |ui: &mut Ui, out: &mut Output| {
            if desk.is_solving()
                || desk.selection.is_none() && !desk.edition().solve.costs.is_empty() && desk.live().is_none()
            {
                let plot = Panel::bottom("progress").frame(panel.inner_margin(PAD + 2)).resizable(false);
                plot.exact_size((window.y * 0.24).round()).show(ui, |ui| progress::show(ui, desk));
            }
            if desk.drag.is_none() && (desk.selection.is_some() || desk.hours.is_some()) {
                let footer = Panel::bottom("arrange").frame(panel.inner_margin(PAD)).resizable(false);
                footer.show(ui, |ui| arrange::panel::footer(ui, desk, out));
            }
            CentralPanel::no_frame().show(ui, |ui| inspector::show(ui, desk, out));
        };
        if desk.build.is_beside_chart {
            self.build.side_form(ui, desk, out);
        } else {
            Panel::right("inspector").frame(panel).resizable(false).exact_size(side).show(ui, |ui| inspector(ui, out));
        }
        let [is_map_folded, is_tray_folded] = folded(ui.ctx(), desk);
        let tray = Panel::left("tray").frame(panel.inner_margin(Margin { bottom: 0, ..Margin::same(PAD) }));
        let tray = tray.resizable(false);
        if is_map_folded || !RouteMap::has_anything_to_show(desk) {
            if !is_tray_folded {
                tray.exact_size(side - 20.0).show(ui, |ui| self.tray.show(ui, desk, out));
            }
        } else {
            // The share of the height is kept, rather than the height, when the window is resized.
            let band = Panel::top(egui::Id::new("band").with(window.y as u32 / 100)).frame(panel).resizable(true);
            band.default_size(window.y * 0.33).size_range(140.0..=(window.y * 0.6).max(140.0)).show(ui, |ui| {
                if !is_tray_folded {
                    tray.exact_size(if desk.now().is_some() { side - 20.0 } else { side + 60.0 })
                        .show(ui, |ui| self.tray.show(ui, desk, out));
                }
                CentralPanel::no_frame().show(ui, |ui| self.map.show(ui, desk, out));
            });
        }
        CentralPanel::no_frame().frame(Frame::new().fill(colors.surface)).show(ui, |ui| self.chart.show(ui, desk, out));
        verdict::follow_pointer(ui, desk);
    }
}
