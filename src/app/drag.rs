//! Rides in the hand, and what dropping them anywhere would do.

use super::desk::Desk;
use super::document::Document;
use super::work::Work;
use crate::advice::{self, Lift, Preview, Refusal};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds};

pub type Verdict = Result<Preview, Denial>;

pub struct Denial {
    /// Of several rides, the one that cannot go.
    ride: Option<RideIx>,
    refusal: Refusal,
}

impl Denial {
    /// Whether a rule refuses a single ride. Locks and sickness give way to nobody.
    pub fn may_be_forced(&self) -> bool {
        use Refusal::*;
        self.ride.is_none()
            && matches!(
                self.refusal,
                StartsAt(_) | EndsAt(_) | Busy(_) | NoCarForBoth(_) | SpaceTaken { .. } | Breaks(_)
            )
    }

    pub fn distance(&self) -> (u8, Seconds) {
        self.refusal.distance()
    }

    pub fn words(&self, problem: &Problem) -> String {
        let words = self.refusal.words(problem);
        let unnamed =
            self.ride.map(|ride| problem.ride_id(ride)).filter(|id| !words.split(' ').any(|word| word == *id));
        unnamed.map_or_else(|| words.clone(), |id| format!("{id}: {words}"))
    }
}

pub struct Drag {
    /// The one that was taken hold of, and all that go with it.
    pub ride: RideIx,
    pub rides: Vec<RideIx>,
    /// None where they come from several places.
    pub from: Option<Placement>,
    pub aim: Option<Aim>,
    /// Those who can take the ride, cheapest first, with the change in cost.
    pub ranked: Vec<(Placement, f64)>,
    drivers: Vec<Verdict>,
    contractors: Vec<Verdict>,
    tray: Verdict,
}

/// The place under the pointer.
pub struct Aim {
    pub to: Placement,
    /// Where a plain drop is refused: the drop with the rides in its way moved elsewhere.
    room: Option<Preview>,
    /// The shifts as they would be; `None` for a driver left with no work.
    ghosts: Vec<(DriverIx, Option<Work>)>,
}

/// A drop that needs other rides moved, waiting for a yes.
pub struct Offer {
    pub ride: RideIx,
    pub to: Placement,
    pub reason: String,
    pub preview: Preview,
}

pub enum Landing {
    Nowhere,
    Move(Placement),
    Offer(Box<Offer>),
    Refused(Placement, String),
}

impl Drag {
    /// None unless rides are selected.
    pub fn of_selection(desk: &Desk) -> Option<Self> {
        let (problem, roster) = (desk.document.problem(), desk.document.roster());
        let rides: Vec<RideIx> = desk.selected_rides().collect();
        let ride = *rides.last()?;
        let drivers = || problem.all_drivers().map(Placement::Driver);
        let contractors = || problem.all_contractors().map(Placement::Contractor);
        let lift = Lift::new(problem, roster, ride);
        let verdict = |to| match rides.len() {
            1 => lift.verdict(to).map_err(|refusal| Denial { ride: None, refusal }),
            _ => advice::move_all(problem, roster, &rides, to)
                .map_err(|(ride, refusal)| Denial { ride: Some(ride), refusal }),
        };
        let mut drag = Self {
            ride,
            rides: rides.clone(),
            from: Some(roster.placement(ride)).filter(|&from| rides.iter().all(|&it| roster.placement(it) == from)),
            aim: None,
            ranked: Vec::new(),
            drivers: drivers().map(verdict).collect(),
            contractors: contractors().map(verdict).collect(),
            tray: verdict(Placement::Bumped),
        };
        let change = |to| Some((to, drag.verdict(to)?.as_ref().ok()?.change));
        drag.ranked = drivers().chain(contractors()).filter_map(change).collect();
        drag.ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        Some(drag)
    }

    /// `None` for where the ride is now.
    pub fn verdict(&self, to: Placement) -> Option<&Verdict> {
        (Some(to) != self.from).then(|| match to {
            Placement::Driver(driver) => &self.drivers[driver.ix()],
            Placement::Contractor(contractor) => &self.contractors[contractor.ix()],
            Placement::Bumped => &self.tray,
        })
    }

    /// What letting go now would do, or offer to do.
    pub fn preview(&self) -> Option<&Preview> {
        let aim = self.aim.as_ref()?;
        self.verdict(aim.to)?.as_ref().ok().or(aim.room.as_ref())
    }

    pub fn is_aimed_at(&self, to: Placement) -> bool {
        self.aim.as_ref().is_some_and(|aim| aim.to == to)
    }

    /// The driver's shift after the drop, if the drop changes it.
    pub fn ghost(&self, driver: DriverIx) -> Option<Option<&Work>> {
        let (_, work) = self.aim.as_ref()?.ghosts.iter().rfind(|(changed, _)| *changed == driver)?;
        Some(work.as_ref())
    }

    /// Returns whether the aim changed.
    pub fn aim_at(&mut self, document: &Document, to: Option<Placement>) -> bool {
        if self.aim.as_ref().map(|aim| aim.to) == to {
            return false;
        }
        let problem = document.problem();
        self.aim = to.map(|to| {
            let room = match (to, self.verdict(to)) {
                (Placement::Driver(driver), Some(Err(_))) if self.rides.len() == 1 => {
                    advice::make_room(problem, document.roster(), self.ride, driver)
                }
                _ => None,
            };
            let preview = self.verdict(to).and_then(|verdict| verdict.as_ref().ok()).or(room.as_ref());
            let ghosts = preview.map_or_else(Vec::new, |preview| {
                // Only a move that is made gets its kindest times.
                let mut after = document.roster().clone();
                preview.apply(problem, &mut after);
                let ghost =
                    |&(driver, _): &(DriverIx, _)| (driver, after.shift(driver).map(|it| Work::of(problem, it)));
                preview.shifts.iter().map(ghost).collect()
            });
            Aim { to, room, ghosts }
        });
        true
    }

    pub fn land(mut self, document: &Document) -> Landing {
        let Some(Aim { to, room, .. }) = self.aim.take() else { return Landing::Nowhere };
        match (self.verdict(to), room) {
            (None, _) => Landing::Nowhere,
            (Some(Ok(_)), _) => Landing::Move(to),
            (Some(Err(refusal)), None) => Landing::Refused(to, refusal.words(document.problem())),
            (Some(Err(refusal)), Some(preview)) => Landing::Offer(Box::new(Offer {
                ride: self.ride,
                to,
                reason: refusal.words(document.problem()),
                preview,
            })),
        }
    }
}
