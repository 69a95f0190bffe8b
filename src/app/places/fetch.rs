//! Fetches the day's road times in the background.

use std::sync::{Arc, Weak};

use egui::Context;

use super::can_edit;
use crate::app::desk::{Desk, Notice};
use crate::clerk::lacks_roads;
use crate::day::{Day, Matrix, Place};
use crate::services::{Osrm, Progress, RoadTables, Server, ServiceError, Suspect, own_map};
use crate::task::Task;
use crate::travel::estimated_places;
use crate::wording::{count, counted, sentence};

struct RoadFetch {
    task: Task<Result<RoadTables, ServiceError>, Progress>,
    progress: Progress,
    places: Vec<Place>,
}

#[derive(Default)]
pub struct State {
    run: Option<RoadFetch>,
    /// How the last run ended.
    pub outcome: Option<Result<String, String>>,
    pub suspects: Vec<Suspect>,
    /// How many places are in the tables of `counted_for` at the estimate.
    pub estimated: usize,
    counted_for: Weak<Day>,
}

impl State {
    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub fn progress(&self) -> Option<Progress> {
        self.run.as_ref().map(|run| run.progress)
    }

    pub fn stop(&mut self) {
        self.run = None;
        self.outcome = Some(Ok("Cancelled. The day is unchanged, and what had arrived is kept for next time.".into()));
    }
}

pub fn has_tables(day: &Day) -> bool {
    *day.travel.matrix != Matrix::default()
}

impl Desk {
    /// With no server and no region, the dialog says what to do instead.
    pub(super) fn fetch_roads(&mut self, ctx: &Context, afresh: bool) {
        let (address, home) = (self.settings.servers.osrm.clone(), self.home.clone());
        let region = self.region_for_roads().cloned();
        if address.is_empty() && region.is_none() {
            return;
        }
        let day = self.document.problem().day.clone();
        let (places, rate) = (day.places.clone(), self.settings.servers.osrm_requests_per_s);
        let task = Task::reporting(ctx, move |cancel, report| {
            if let Some(region) = region {
                return own_map::tables(&region, &day, cancel);
            }
            let osrm = Osrm::new(Server::at(&address)?, rate, &home);
            if afresh {
                osrm.forget()?;
            }
            osrm.tables(&day, cancel, &mut |progress| report(progress))
        });
        let state = &mut self.places.fetch;
        (state.run, state.outcome) = (Some(RoadFetch { task, progress: Progress::default(), places }), None);
    }

    pub(in crate::app) fn give_office_day_its_roads(&mut self, ctx: &Context) {
        if self.dated().is_some() && can_edit(self) && self.region_for_roads().is_some() && lacks_roads(self.day()) {
            self.fetch_roads(ctx, false);
        }
    }

    pub(super) fn poll_fetch(&mut self, ctx: &Context) {
        if let Some(run) = &mut self.places.fetch.run {
            run.progress = run.task.reports.try_iter().last().unwrap_or(run.progress);
            if let Some(outcome) = run.task.poll() {
                let is_stale = run.places != self.document.problem().day.places;
                self.places.fetch.run = None;
                match outcome.and_then(|ended| ended.map_err(|error| error.to_string())) {
                    Err(error) => self.fail_fetch(&error),
                    Ok(_) if !can_edit(self) => self.fail_fetch("the day can no longer be changed"),
                    // Only the places that changed meanwhile are asked for.
                    Ok(_) if is_stale => self.fetch_roads(ctx, false),
                    Ok(tables) => self.take_tables(tables),
                }
            }
        }
        let (day, state) = (&self.document.problem().day, &mut self.places.fetch);
        if state.counted_for.as_ptr() != Arc::as_ptr(day) {
            (state.estimated, state.counted_for) = (estimated_places(day).len(), Arc::downgrade(day));
            // What the server said of a place does not hold once that has moved.
            state.suspects.retain(|suspect| day.places.contains(&suspect.place));
        }
    }

    fn fail_fetch(&mut self, error: &str) {
        let words = format!("No road times were taken: {error}");
        self.notice = Some(Notice::Refused(words.clone()));
        self.places.fetch.outcome = Some(Err(words));
    }

    fn take_tables(&mut self, tables: RoadTables) {
        let RoadTables { matrix, suspects, fetched, cached, cache_fault, unconfirmed } = tables;
        let mut words = match self.region_for_roads() {
            Some(_) => format!("Worked out {} on the map.", counted(fetched, "way")),
            None => format!("Fetched {}, and took {} from the cache.", counted(fetched, "way"), count(cached)),
        };
        words.extend(cache_fault.map(|fault| format!(" The answers could not be cached: {fault}.")));
        words.extend(unconfirmed.map(|warning| format!(" {}", sentence(&warning))));
        let done = match suspects.len() {
            0 => "The day has its road times".into(),
            many => format!("The day has its road times, with {} to check", counted(many, "place")),
        };
        if *self.day().travel.matrix == matrix {
            self.notice = Some(Notice::Done(done));
        } else {
            self.edit("Fetch road times", done, |day| day.travel.matrix = Arc::new(matrix));
        }
        let state = &mut self.places;
        (state.fetch.outcome, state.fetch.suspects, state.shapes) = (Some(Ok(words)), suspects, Default::default());
    }

    pub(super) fn use_estimates(&mut self) {
        self.places.fetch = State::default();
        self.edit("Go back to estimates", "Travel times are estimates again", |day| day.travel.matrix = Arc::default());
    }
}
