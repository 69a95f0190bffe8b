//! A person's moves, swaps and locks. They mean the same on a plan and on the rest of a live day.

use super::planning::fitted;
use super::state::{Made, Stage, State};
use crate::advice::{self, Preview, Refusal};
use crate::day::Day;
use crate::journal::Operation;
use crate::live::Declined;
use crate::problem::{DriverIx, Placement, RideIx};
use crate::schedule::Roster;
use crate::wording::{Format, counted, name_of, name_rides};

pub struct Arranged {
    pub result: Arrangement,
    pub label: String,
    pub words: String,
}

pub enum Arrangement {
    Plan(Roster),
    /// The day and its plan, with other locks or overrides.
    Day {
        day: Box<Day>,
        only_adds_locks: bool,
    },
}

impl State {
    fn ride(&self, id: &str) -> Result<RideIx, Declined> {
        self.problem().names.ride(id).ok_or_else(|| {
            let is_past = self.day.rides.iter().any(|ride| ride.id == id);
            Declined::Invalid(if is_past {
                format!("{id} can no longer be changed")
            } else {
                format!("there is no ride {id}")
            })
        })
    }

    fn driver(&self, id: &str) -> Result<DriverIx, Declined> {
        self.problem().names.driver(id).ok_or_else(|| Declined::Invalid(format!("there is no driver {id}")))
    }

    fn after(&self, preview: &Preview, label: String, done: &str) -> Arranged {
        let mut roster = self.roster().clone();
        preview.apply(self.problem(), &mut roster);
        let words = format!("{done}: {}", Format::new(self.problem()).change(preview.change));
        Arranged { result: Arrangement::Plan(roster), label, words }
    }

    pub(super) fn give(&self, rides: &[String], to: Option<&str>, make_room: bool) -> Result<Arranged, Declined> {
        let (problem, roster) = (&**self.problem(), self.roster());
        let rides: Vec<RideIx> = rides.iter().map(|id| self.ride(id)).collect::<Result<_, _>>()?;
        let taker = |id| {
            problem.names.taker(id).ok_or_else(|| Declined::Invalid(format!("there is no driver or contractor {id}")))
        };
        let to = to.map_or(Ok(Placement::Bumped), taker)?;
        let (what, name) = (name_rides(problem, &rides), name_of(problem, to));
        let preview = match (&rides[..], to) {
            ([], _) => return Err(Declined::Invalid("no ride is named".into())),
            (&[ride], Placement::Driver(driver)) if make_room => advice::preview(problem, roster, ride, to)
                .or_else(|refusal| advice::make_room(problem, roster, ride, driver).ok_or(refusal)),
            (&[ride], _) => advice::preview(problem, roster, ride, to),
            _ => advice::move_all(problem, roster, &rides, to).map_err(|(_, refusal)| refusal),
        };
        let preview = preview.map_err(|refusal| match refusal {
            Refusal::AlreadyThere => Declined::Ignored(format!("{what}: already with {name}")),
            _ => Declined::Invalid(crate::wording::not_moved(problem, &rides, to, &refusal.words(problem))),
        })?;
        let how = preview.car_change.map(|change| format!(", who {}", change.words(problem))).unwrap_or_default();
        Ok(match to {
            Placement::Bumped => self.after(&preview, format!("Unassign {what}"), &format!("Unassigned {what}")),
            _ => self.after(&preview, format!("Move {what} to {name}"), &format!("Moved {what} to {name}{how}")),
        })
    }

    pub(super) fn swap(&self, [a, b]: &[String; 2]) -> Result<Arranged, Declined> {
        let (problem, [a, b]) = (&**self.problem(), [self.driver(a)?, self.driver(b)?]);
        let name = |driver| name_of(problem, Placement::Driver(driver));
        let what = format!("the shifts of {} and {}", name(a), name(b));
        if a == b {
            return Err(Declined::Invalid("a swap takes two drivers".into()));
        }
        let preview = advice::swap_shifts(problem, self.roster(), a, b).map_err(|(driver, refusal)| {
            Declined::Invalid(format!("Did not swap {what}. {}: {}", name(driver), refusal.words(problem)))
        })?;
        Ok(self.after(&preview, format!("Swap {what}"), &format!("Swapped {what}")))
    }

    pub(super) fn force(&self, id: &str, driver: &str, reason: &str, by: &Operation) -> Result<Arranged, Declined> {
        let (problem, ride, driver) = (&**self.problem(), self.ride(id)?, self.driver(driver)?);
        let what = format!("{id} on {}", name_of(problem, Placement::Driver(driver)));
        let forced = advice::force(problem, self.roster(), ride, driver)
            .map_err(|refusal| Declined::Invalid(format!("Did not force {what}: {}", refusal.words(problem))))?;
        let words = format!("Forced {what}: {}", Format::new(problem).change(forced.change));
        let day = Box::new(forced.into_day(&by.by, by.at, reason));
        Ok(Arranged { result: Arrangement::Day { day, only_adds_locks: false }, label: format!("Force {what}"), words })
    }

    /// It changes nothing that is planned, and paper cannot be taken back, so it is no step of undo.
    pub(super) fn hand_out(&self, to: &[String], by: &Operation) -> Made {
        let mut day = Day::clone(&self.day);
        day.hand_out(to, by.at, &by.by);
        Made::new(
            self.with_same_plan(day),
            if let [only] = to {
                format!("Handed out the sheet of {only}")
            } else {
                format!("Handed out {}", counted(to.len(), "sheet"))
            },
        )
    }

    fn with_same_plan(&self, day: Day) -> Self {
        match &self.stage {
            Stage::Planning(planning) => fitted(day, planning.proof.clone()).0,
            Stage::Live(live) => State::driven(live.with_paperwork(day)),
        }
    }

    /// A declined ride stays where it is, until somebody has found it another taker.
    pub(super) fn reply(&self, reply: &crate::day::Reply) -> Made {
        let mut day = Day::clone(&self.day);
        day.take_reply(reply);
        let words = match (&reply.declines[..], &reply.accepts[..]) {
            ([], [only]) => format!("accepts {}", only.ride),
            ([], []) => "has seen the changes".into(),
            ([], all) => format!("accepts {}", counted(all.len(), "ride")),
            (declined, _) => format!("declines {}", declined.join(", ")),
        };
        Made::new(self.with_same_plan(day), format!("{} {words}", reply.from))
    }

    /// Unlocking a forced ride ends its override.
    pub(super) fn lock(&self, rides: &[String], drivers: &[String], locked: bool) -> Result<Arranged, Declined> {
        let problem = &**self.problem();
        let mut day = Box::new(Day { plan: Some(self.plan()), ..Day::clone(&problem.day) });
        for id in rides {
            let ride = self.ride(id)?;
            if day.rides[ride.ix()].locked_to.is_some() != locked {
                let taker = Some(self.roster().placement(ride)).filter(|&it| locked && it != Placement::Bumped);
                day.rides[ride.ix()].locked_to = taker.map(|taker| advice::taker_id(problem, taker).into());
                day.overrides.retain(|forced| forced.ride != *id);
            }
        }
        for id in drivers {
            day.drivers[self.driver(id)?.ix()].shift_locked = locked;
        }
        let what = match (rides, drivers) {
            ([ride], []) => ride.clone(),
            ([], [driver]) => format!("{}’s shift", name_of(problem, Placement::Driver(self.driver(driver)?))),
            (_, []) => counted(rides.len(), "ride"),
            ([], _) => counted(drivers.len(), "shift"),
            _ => format!("{} and {}", counted(rides.len(), "ride"), counted(drivers.len(), "shift")),
        };
        let (verb, done) = if locked { ("Lock", "Locked") } else { ("Unlock", "Unlocked") };
        let result = Arrangement::Day { day, only_adds_locks: locked };
        Ok(Arranged { result, label: format!("{verb} {what}"), words: format!("{done} {what}") })
    }
}
