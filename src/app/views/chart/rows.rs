//! Which drivers the chart shows and in what order, and the controls that choose.

use egui::{Align, Key, Layout, Margin, RichText, TextEdit, Ui};
use egui_phosphor::regular as icon;
use rustc_hash::FxHashSet;

use crate::app::arrange::Action;
use crate::app::board::Lane;
use crate::app::build;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::palette;
use crate::app::widgets::{self, Look};
use crate::app::work::Work;
use crate::day::edit::List;
use crate::problem::{DriverIx, RideIx, Seconds};

/// Below this width the filter and the order are only icons.
const NARROW: f32 = 820.0;

type Filter = (&'static str, fn(&Desk, &Lane) -> bool);
/// The lowest key comes first.
type Sort = (&'static str, fn(&Lane) -> f64);

const FILTERS: [Filter; 7] = [
    ("All drivers", |_, _| true),
    ("Working", |_, lane| lane.work.is_some()),
    ("Not working", |_, lane| lane.work.is_none()),
    ("Running late", |_, lane| lane.work.iter().flat_map(|work| &work.blocks).any(|block| block.late > Seconds::ZERO)),
    ("On overtime", |_, lane| lane.work.as_ref().is_some_and(|work| work.overtime > Seconds::ZERO)),
    ("With locks", |desk, lane| {
        desk.is_locked(Focus::Driver(lane.driver)) || rides(lane).any(|ride| desk.is_locked(Focus::Ride(ride)))
    }),
    ("With overrides", |desk, lane| rides(lane).any(|ride| desk.board().ride(ride).forced)),
];

/// The first does not depend on the plan, so rows stay put while it changes.
const SORTS: [Sort; 6] = [
    ("Earliest available", |lane| f64::from(lane.free_from)),
    ("Shift start", |lane| by_work(lane, |work| f64::from(work.start))),
    ("As in the file", |_| 0.0),
    ("Highest cost", |lane| by_work(lane, |work| -work.cost)),
    ("Most rides", |lane| by_work(lane, |work| -(work.rides as f64))),
    ("Most empty driving", |lane| by_work(lane, |work| -work.empty_km)),
];

fn by_work(lane: &Lane, key: fn(&Work) -> f64) -> f64 {
    lane.work.as_ref().map_or(f64::INFINITY, key)
}

fn rides(lane: &Lane) -> impl Iterator<Item = RideIx> {
    lane.work.iter().flat_map(|work| &work.blocks).map(|block| block.ride)
}

/// On a live day, drivers with work come first, and those whose shift is over last.
fn standing(desk: &Desk, lane: &Lane) -> u8 {
    let Some(past) = desk.document.past().filter(|_| lane.work.is_none()) else { return 0 };
    1 + u8::from(past.driven(lane.driver).is_some())
}

/// The only drivers to show. A spotlight on rides that no driver has hides no row.
fn lit_drivers(desk: &Desk) -> Option<FxHashSet<DriverIx>> {
    let rides = desk.spotlight.as_ref()?.rides.iter();
    let mut drivers = rides.filter_map(|&ride| desk.driver_of(Focus::Ride(ride))).peekable();
    drivers.peek()?;
    Some(drivers.chain(desk.selection.and_then(|focus| desk.driver_of(focus))).collect())
}

#[derive(Default)]
pub struct Choice {
    pub wants_keys: bool,
    pub by_car: bool,
    search: String,
    /// The search, trimmed and in lower case.
    needle: String,
    filter: usize,
    sort: usize,
}

impl Choice {
    pub fn show_all(&mut self) {
        *self = Self { sort: self.sort, ..Self::default() };
    }

    pub fn rows(&self, desk: &Desk) -> Vec<DriverIx> {
        let (keep, key) = (FILTERS[self.filter].1, SORTS[self.sort].1);
        let found = |lane: &Lane| self.finds_driver(desk, lane) || rides(lane).any(|ride| self.finds_ride(desk, ride));
        let lit = lit_drivers(desk);
        let is_lit = |lane: &Lane| lit.as_ref().is_none_or(|drivers| drivers.contains(&lane.driver));
        let shown = |lane: &&Lane| keep(desk, lane) && is_lit(lane) && (self.needle.is_empty() || found(lane));
        let mut lanes: Vec<&Lane> = desk.board().lanes.iter().filter(shown).collect();
        lanes.sort_by(|a, b| standing(desk, a).cmp(&standing(desk, b)).then(key(a).total_cmp(&key(b))));
        lanes.iter().map(|lane| lane.driver).collect()
    }

    /// Positions in the day's cars, base by base.
    pub fn cars(&self, desk: &Desk) -> Vec<usize> {
        let (cars, board) = (&desk.day().cars, desk.board());
        let found = |&car: &usize| {
            let drivers = board.outings[car].iter().map(|outing| &board.lane(outing.driver).name);
            [&cars[car].id, &cars[car].name, &cars[car].base].into_iter().chain(drivers).any(|word| self.finds(word))
        };
        let mut rows: Vec<usize> = (0..cars.len()).filter(|car| self.needle.is_empty() || found(car)).collect();
        rows.sort_by_key(|&car| &cars[car].base);
        rows
    }

    pub fn finds_ride(&self, desk: &Desk, ride: RideIx) -> bool {
        let lit = self.needle.is_empty() && desk.spotlight.as_ref().is_some_and(|it| it.rides.contains(&ride));
        let record = &desk.day().rides[ride.ix()];
        let is_its_flight = || {
            !self.needle.is_empty()
                && record.flight.to_lowercase().replace(' ', "").contains(&self.needle.replace(' ', ""))
        };
        lit || [&record.id, &record.passenger, &desk.board().ride(ride).route].into_iter().any(|it| self.finds(it))
            || is_its_flight()
    }

    fn finds_driver(&self, desk: &Desk, lane: &Lane) -> bool {
        let driver = &desk.day().drivers[lane.driver.ix()];
        let cars = lane.work.iter().flat_map(|work| &work.cars).map(|&car| &desk.day().cars[car]);
        let words = [&driver.id, &driver.name].into_iter().chain(&driver.skills);
        words.chain(cars.flat_map(|car| [&car.id, &car.name])).any(|word| self.finds(word))
    }

    fn finds(&self, text: &str) -> bool {
        !self.needle.is_empty() && text.to_lowercase().contains(&self.needle)
    }

    /// Returns whether the choice changed.
    pub fn controls(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) -> bool {
        let before = (self.filter, self.sort, self.needle.clone());
        ui.horizontal(|ui| {
            ui.set_height(26.0);
            self.tabs(ui, out);
            self.search_field(ui, desk, out);
            if !self.by_car {
                pick(ui, icon::FUNNEL_SIMPLE, &mut self.filter, &FILTERS.map(|(name, _)| name));
                pick(ui, icon::SORT_ASCENDING, &mut self.sort, &SORTS.map(|(name, _)| name));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                ui.spacing_mut().button_padding = egui::vec2(6.0, 3.0);
                let add = desk.live().is_none().then_some(Command::Build(build::Action::Add(List::Rides)));
                for command in
                    [Command::ZoomToFit, Command::ZoomIn, Command::ZoomOut, Command::ToggleMap, Command::ToggleTray]
                        .into_iter()
                        .chain(add)
                {
                    widgets::command(ui, desk, out, Look::Icon, command);
                }
                if let Some((from, to)) = desk.hours {
                    chip(ui, out, &desk.format().times(from, to), Command::Arrange(Action::SelectHours(None)));
                }
                if let Some(spotlight) = &desk.spotlight {
                    chip(ui, out, &spotlight.title, Command::Spotlight(None));
                }
            });
        });
        before != (self.filter, self.sort, self.needle.clone())
    }

    fn tabs(&self, ui: &mut Ui, out: &mut Output) {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (name, by_car) in [("By driver", false), ("By car", true)] {
                if ui.add(widgets::tab(palette(ui), name, by_car == self.by_car)).clicked() && by_car != self.by_car {
                    out.push(Command::ToggleCars);
                }
            }
        });
    }

    fn search_field(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let field = TextEdit::singleline(&mut self.search)
            .prefix(RichText::new(icon::MAGNIFYING_GLASS).color(palette(ui).muted))
            .hint_text("Name, flight or place")
            .margin(Margin::symmetric(8, 5))
            .desired_width(
                (ui.available_width() - if ui.max_rect().width() < NARROW { 290.0 } else { 560.0 }).clamp(60.0, 200.0),
            );
        let response = ui.add(field);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Search"));
        if std::mem::take(&mut self.wants_keys) {
            response.request_focus();
        }
        let pressed = |key| response.lost_focus() && ui.input(|input| input.key_pressed(key));
        if pressed(Key::Escape) {
            self.search.clear();
        }
        self.needle = self.search.trim().to_lowercase();
        if pressed(Key::Enter) && !self.needle.is_empty() {
            let mut all = (0..desk.day().rides.len()).map(RideIx::new);
            let exact = all.clone().find(|&ride| desk.ride_id(ride).to_lowercase() == self.needle);
            let driver = desk.board().lanes.iter().find(|lane| lane.name.to_lowercase() == self.needle);
            let focus = exact.map(Focus::Ride).or(driver.map(|lane| Focus::Driver(lane.driver)));
            if let Some(focus) = focus.or_else(|| all.find(|&ride| self.finds_ride(desk, ride)).map(Focus::Ride)) {
                self.show_all();
                out.push(Command::Reveal(focus));
            }
        }
    }
}

/// Something that narrows the chart, and goes with a click.
fn chip(ui: &mut Ui, out: &mut Output, words: &str, clear: Command) {
    ui.add_space(6.0);
    if ui.add(widgets::tab(palette(ui), &format!("{words}  {}", icon::X), true).truncate()).clicked() {
        out.push(clear);
    }
}

fn pick(ui: &mut Ui, symbol: &str, chosen: &mut usize, names: &[&str]) {
    let is_narrow = ui.max_rect().width() < NARROW;
    let face = if is_narrow { symbol.into() } else { format!("{symbol}  {}  {}", names[*chosen], icon::CARET_DOWN) };
    if is_narrow {
        ui.spacing_mut().button_padding.x = 5.0;
    }
    ui.menu_button(face, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().button_padding.x = 8.0;
        for (position, name) in names.iter().enumerate() {
            let item = egui::Button::new(*name).right_text(if position == *chosen { icon::CHECK } else { "" });
            if ui.add(item.min_size(egui::vec2(170.0, 26.0))).clicked() {
                *chosen = position;
            }
        }
    });
}
