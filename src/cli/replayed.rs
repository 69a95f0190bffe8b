//! What `replay` says about a day as driven, to people and to programs.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use super::summary::{Summary, counted, money, to_cents};
use crate::day::{Plan, printable};
use crate::problem::Problem;
use crate::session::replay::{Answer, Replans, Replayed};

#[derive(Serialize)]
pub struct Account {
    #[serde(flatten)]
    driven: Summary,
    late: Late,
    cost_per_ride: PerRide,
    events: Events,
    replans: Replans,
    told_moves: usize,
}

#[derive(Default, Serialize)]
struct Late {
    rides: usize,
    worst_min: f64,
    past_latest: usize,
}

#[derive(Serialize)]
struct PerRide {
    evening: Option<f64>,
    driven: Option<f64>,
    rise_percent: Option<f64>,
}

#[derive(Default, Serialize)]
struct Events {
    taken: usize,
    median_s: f64,
    worst_s: f64,
    mean_moved: f64,
    most_moved: usize,
    ignored: Vec<Notice>,
    refused: Vec<Notice>,
}

#[derive(Serialize)]
struct Notice {
    line: usize,
    cause: String,
}

impl Account {
    pub fn new(evening: &Summary, replayed: Replayed) -> Self {
        let plan = replayed.driven.plan.clone().unwrap_or_default();
        let problem = Problem::new(Arc::new(replayed.driven));
        let driven = Summary::new(&problem, &plan).driven();
        let (before, after) = (evening.running_cost_per_ride(), driven.running_cost_per_ride());
        let rise = before.filter(|&before| before > 0.0).zip(after).map(|(before, after)| after / before - 1.0);
        Self {
            late: Late::new(&problem, &plan),
            cost_per_ride: PerRide {
                evening: before.map(to_cents),
                driven: after.map(to_cents),
                rise_percent: rise.map(|rise| to_cents(100.0 * rise)),
            },
            driven,
            events: Events::new(replayed.answers),
            replans: replayed.replans,
            told_moves: replayed.told_moves,
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("an account's maps have text for keys")
    }
}

impl Late {
    fn new(problem: &Problem, plan: &Plan) -> Self {
        // For each ride, the most seconds after a `due` and after a `latest`.
        let mut rides: HashMap<_, (i32, i32)> = HashMap::new();
        for visit in plan.shifts.iter().flat_map(|shift| &shift.tours).flat_map(|tour| &tour.visits) {
            let Some(ride) = visit.ride.as_ref().and_then(|id| problem.names.ride(id)) else { continue };
            let Some(stop) = visit.stop.and_then(|stop| problem.day.rides[ride.ix()].stops.get(stop)) else { continue };
            let after = |time, limit: Option<_>| {
                limit.map_or(0, |limit| (problem.clock.time(time) - problem.clock.time(&limit)).raw())
            };
            let worst = rides.entry(ride.ix()).or_default();
            *worst = (worst.0.max(after(&visit.arrive, stop.due)), worst.1.max(after(&visit.start, stop.latest)));
        }
        rides.into_values().filter(|&late| late != (0, 0)).fold(Self::default(), |all, (due, latest)| Self {
            rides: all.rides + 1,
            worst_min: all.worst_min.max(to_cents(f64::from(due.max(latest)) / 60.0)),
            past_latest: all.past_latest + usize::from(latest > 0),
        })
    }
}

impl Events {
    fn new(answers: Vec<(usize, Answer)>) -> Self {
        let (mut events, mut times, mut all_moved) = (Self::default(), Vec::new(), 0);
        for (line, answer) in answers {
            match answer {
                Answer::Taken { took, moved } => {
                    times.push(took);
                    all_moved += moved;
                    events.most_moved = events.most_moved.max(moved);
                }
                Answer::Ignored(cause) => events.ignored.push(Notice { line, cause }),
                Answer::Refused(cause) => events.refused.push(Notice { line, cause }),
            }
        }
        times.sort_unstable();
        let seconds = |time: Option<&Duration>| time.map_or(0.0, |time| time.as_millis() as f64 / 1000.0);
        Self {
            taken: times.len(),
            median_s: seconds(times.get(times.len() / 2)),
            worst_s: seconds(times.last()),
            mean_moved: to_cents(all_moved as f64 / times.len().max(1) as f64),
            ..events
        }
    }
}

impl fmt::Display for Events {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (ignored, refused) = (self.ignored.len(), self.refused.len());
        writeln!(out, "{} taken, {ignored} ignored, {refused} refused.", counted(self.taken, "event"))?;
        for (fate, notices) in [("ignored", &self.ignored), ("refused", &self.refused)] {
            for notice in notices {
                writeln!(out, "  line {} {fate}: {}", notice.line, printable(&notice.cause))?;
            }
        }
        if self.taken > 0 {
            writeln!(out, "Response time: median {:.3} s, worst {:.3} s.", self.median_s, self.worst_s)?;
            writeln!(out, "Rides moved for each event: mean {:.2}, most {}.", self.mean_moved, self.most_moved)?;
        }
        Ok(())
    }
}

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.events)?;
        match self.replans {
            Replans { run: 0, .. } => writeln!(out, "No re-planning.")?,
            Replans { run, taken, moved } => {
                writeln!(
                    out,
                    "{}, of which {taken} taken, moving {}.",
                    counted(run, "re-plan"),
                    counted(moved, "ride")
                )?;
            }
        }
        writeln!(out, "Rides that changed hands after their driver was told: {}.", self.told_moves)?;
        match self.late {
            Late { rides: 0, .. } => writeln!(out, "No ride was late.")?,
            Late { rides, worst_min, past_latest } => {
                let rides = counted(rides, "ride");
                writeln!(out, "{rides} late, by at most {worst_min:.0} min; {past_latest} past the latest time.")?;
            }
        }
        if let PerRide { evening: Some(evening), driven: Some(driven), rise_percent: Some(rise) } = self.cost_per_ride {
            let (evening, driven) = (money(evening), money(driven));
            write!(out, "Wages, overtime, mileage and contractors for each served ride: ")?;
            writeln!(out, "{driven}, against {evening} as planned ({rise:+.2}%).")?;
        }
        write!(out, "\n{}", self.driven)
    }
}
