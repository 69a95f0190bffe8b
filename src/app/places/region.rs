//! The user's own map of their region: preparing it in the background, and what the window then does by itself.

use std::path::PathBuf;
use std::sync::Arc;

use egui::Context;
use egui_file_dialog::{DialogState, FileDialog};

use super::fetch::has_tables;
use super::{Action, Tab, can_edit};
use crate::app::desk::{Desk, Notice};
use crate::app::{chooser, map, opener};
use crate::day::{Day, Place};
use crate::region::{Progress, Region, SHIPPED_SPEEDS, Watch};
use crate::services::own_map;
use crate::store::private;
use crate::task::Task;
use crate::travel::{middle, position};
use crate::wording::sentence;

const MOST_SUGGESTED: usize = 4;

struct Preparing {
    file: PathBuf,
    /// The user has just given it, rather than on an earlier day.
    is_new: bool,
    progress: Progress,
    task: Task<Result<(Region, Option<String>), String>, Progress>,
}

/// It outlasts the open day.
#[derive(Default)]
pub struct State {
    pub ready: Option<Arc<Region>>,
    pub error: Option<String>,
    preparing: Option<Preparing>,
    chooser: Option<FileDialog>,
    has_recalled: bool,
}

impl State {
    pub fn progress(&self) -> Option<Progress> {
        self.preparing.as_ref().map(|preparing| preparing.progress)
    }

    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }
}

impl Desk {
    /// A server that is named is used before the region.
    pub fn region_for_roads(&self) -> Option<&Arc<Region>> {
        self.region.ready.as_ref().filter(|_| self.settings.servers.osrm.is_empty())
    }

    pub fn region_for_addresses(&self) -> Option<&Arc<Region>> {
        self.region.ready.as_ref().filter(|_| self.settings.servers.geocoder.is_empty())
    }

    pub fn prepare_region(&mut self, ctx: &Context, file: PathBuf, is_new: bool) {
        let (home, source) = (self.home.clone(), file.clone());
        let task = Task::reporting(ctx, move |cancel, report| {
            own_map::open(&source, &home, &Watch { cancel, report }).inspect(|(region, _)| region.warm_up())
        });
        let preparing = Some(Preparing { file, is_new, progress: Progress::default(), task });
        self.region = State { preparing, ready: self.region.ready.take(), has_recalled: true, ..State::default() };
    }

    pub(super) fn apply_region(&mut self, ctx: &Context, action: Action) {
        match action {
            Action::ChooseRegion => {
                let title = "Choose an OpenStreetMap extract";
                self.region.chooser = Some(chooser::to_pick(&self.document, title, "Extracts (.osm.pbf)", &["pbf"]));
            }
            Action::UseRegion(file) => {
                self.prepare_region(ctx, file, true);
                // The import shows the progress itself.
                if !self.import.is_open() {
                    self.show_places(Tab::Region);
                }
            }
            Action::ForgetRegion => {
                self.settings.region.take().iter().for_each(|file| own_map::forget(file, &self.home));
                self.set_region(ctx, None);
            }
            Action::EditSpeeds => self.region.error = self.open_speeds().err(),
            _ => self.region.preparing = None,
        }
    }

    fn open_speeds(&self) -> Result<(), String> {
        let file = own_map::speeds_file(&self.home);
        if !file.exists() {
            let written = private::replace_file(self.home.config(), "speeds.ron", SHIPPED_SPEEDS.as_bytes());
            written.map_err(|error| format!("{} cannot be written: {error}", file.display()))?;
        }
        opener::open(&file).map_err(|why| format!("The speeds are in {}, but {why}", file.display()))
    }

    fn set_region(&mut self, ctx: &Context, region: Option<Region>) {
        (self.region.ready, self.places.shapes) = (region.map(Arc::new), Default::default());
        map::streets::choose(ctx, self.region.ready.clone());
    }

    pub(super) fn poll_region(&mut self, ctx: &Context) {
        if !std::mem::replace(&mut self.region.has_recalled, true) {
            self.settings.region.clone().into_iter().for_each(|file| self.prepare_region(ctx, file, false));
        }
        if map::streets::take_request(ctx) {
            self.show_places(Tab::Region);
        }
        let Some(preparing) = &mut self.region.preparing else { return };
        preparing.progress = preparing.task.reports.try_iter().last().unwrap_or(preparing.progress);
        let Some(outcome) = preparing.task.poll() else { return };
        let Some(Preparing { file, is_new, .. }) = self.region.preparing.take() else { return };
        match outcome.flatten() {
            Ok((region, warning)) => {
                // The settings hold text, and a name that is not would stop them from being saved.
                self.settings.region = std::path::absolute(&file).ok().filter(|file| file.to_str().is_some());
                self.region.error = warning.map(|warning| sentence(&warning));
                self.set_region(ctx, Some(region));
                if is_new {
                    self.notice = Some(Notice::Done("The map is ready".into()));
                    self.use_new_region(ctx);
                }
            }
            Err(why) => (self.notice, self.region.error) = (Some(Notice::Refused(why.clone())), Some(why)),
        }
    }

    pub fn poll_region_chooser(&mut self, ctx: &Context) {
        match self.region.chooser.as_mut().map(|chooser| chooser::show(ctx, chooser)) {
            None | Some(DialogState::Open) => {}
            Some(DialogState::Picked(file)) => self.apply_region(ctx, Action::UseRegion(file)),
            Some(_) => self.region.chooser = None,
        }
    }

    /// The open day takes its addresses and its roads from it, unless people rely on its plan.
    fn use_new_region(&mut self, ctx: &Context) {
        let (day, is_free) = (self.day(), can_edit(self) && !self.import.is_open());
        let is_covered = self.region_for_roads().zip(middle(&day.places)).is_some_and(|(it, at)| it.covers(at));
        if is_free && !day.unknown_places().is_empty() && self.region_for_addresses().is_some() {
            self.look_up_all(ctx);
        } else if is_free && is_covered && !has_tables(day) && !day.is_promised() {
            self.fetch_roads(ctx, false);
        }
    }

    /// Part of every edit, so that a place and its road times are one step of undo.
    pub fn follow_places(&mut self, day: &mut Day) {
        if let Some(region) = self.region_for_roads().filter(|_| self.live().is_none()) {
            let suspects = own_map::follow_places(region, &self.document.problem().day, day);
            self.places.fetch.suspects.extend(suspects);
        }
    }

    /// Places that the day does not have yet, from the address book and the region. Each has its name for an id.
    pub fn other_places(&self, typed: &str) -> Vec<Place> {
        let day = self.booked_day();
        let book = self.places.book.loaded.iter().flatten().flat_map(|book| book.containing(typed));
        let book = book.filter_map(|place| Some((place.label().to_owned(), position(place)?)));
        let found = self.region.ready.iter().flat_map(|region| region.addresses.find(typed, middle(&day.places)));
        let mut others: Vec<Place> = Vec::new();
        for (id, [lat, lon]) in book.take(MOST_SUGGESTED).chain(found.map(|found| (found.label, found.at))) {
            let is_new = !day.places.iter().chain(&others).any(|place| place.id == id || place.name == id);
            others.extend(is_new.then_some(Place { id, name: String::new(), lat: Some(lat), lon: Some(lon) }));
        }
        others.truncate(if typed.trim().is_empty() { 0 } else { MOST_SUGGESTED });
        others
    }
}
