//! A live day on a simulated clock: events are answered as their time comes, with re-planning between them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::Session;
use super::owner::PROGRAM;
use crate::day::{Day, Event, EventLine, When};
use crate::journal::{Change, Entry, Fate, Operation};
use crate::live::{Live, WarmStart};
use crate::travel::{Clock, Seconds, Time};

const REPLAN_EVERY: Seconds = Seconds::minutes(15);
/// How far before the day's work the clock may start, and how far after it an event may lie. A mistyped date must not
/// run the clock through the rest of the day.
const MARGIN: Seconds = Seconds::hours(12);

/// The real time that the engine is given.
pub struct Effort {
    pub event: Duration,
    /// Zero for no re-planning.
    pub replan: Duration,
    pub threads: usize,
    pub seed: u64,
}

pub enum Answer {
    Taken { took: Duration, moved: usize },
    Ignored(String),
    Refused(String),
}

#[derive(Default, serde::Serialize)]
pub struct Replans {
    pub run: usize,
    pub taken: usize,
    pub moved: usize,
}

pub struct Replayed {
    pub driven: Day,
    /// By the number of the event's line.
    pub answers: Vec<(usize, Answer)>,
    pub replans: Replans,
    /// How often a ride changed hands after its driver had been told of it.
    pub told_moves: usize,
}

struct Simulation<'a> {
    session: Session,
    warm: Arc<WarmStart>,
    clock: Clock,
    effort: &'a Effort,
    next_replan: Time,
    replans: Replans,
    told_moves: usize,
}

/// The day has a plan. The engine is shown nothing of an event until the clock has reached it.
pub fn replay(mut session: Session, lines: &[EventLine], effort: &Effort) -> Replayed {
    (session.wall_clock, session.event_time) = (None, effort.event);
    let clock = Clock::new(&session.state.day);
    let first_event = lines.iter().find_map(|line| line.event.as_ref().ok()).map(|event| clock.time(&event.at));
    let first_work =
        work_times(&session.state.day).map(|when| clock.time(&when)).min().or(first_event).unwrap_or_default();
    let first = first_event.unwrap_or(first_work).clamp(first_work - MARGIN, first_work);
    let start =
        session.state.live().map_or(clock.floor(first - Seconds::ONE, REPLAN_EVERY), |it| clock.time(&it.now()));
    let next_replan = clock.floor(start, REPLAN_EVERY) + REPLAN_EVERY;
    let mut simulation = Simulation {
        session,
        warm: Arc::default(),
        clock,
        effort,
        next_replan,
        replans: Replans::default(),
        told_moves: 0,
    };
    if simulation.session.state.live().is_none_or(Live::has_ended) {
        simulation.apply(start, Change::GoLive);
    }
    let answer = |line: &EventLine| match &line.event {
        Ok(event) => (line.number, simulation.answer(event)),
        Err(cause) => (line.number, Answer::Refused(cause.clone())),
    };
    let answers = lines.iter().map(answer).collect();
    while simulation.next_replan < simulation.last_work() {
        simulation.replan();
    }
    simulation.apply(simulation.next_replan, Change::Clock);
    let Simulation { mut session, replans, told_moves, .. } = simulation;
    if let Some(end) = session.state.live().map(Live::last_end) {
        session.move_clock(end);
    }
    Replayed { driven: session.to_day(), answers, replans, told_moves }
}

/// When shifts start and end, and when rides are wanted.
pub(super) fn work_times(day: &Day) -> impl Iterator<Item = When> {
    let shifts = day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| [shift.start, shift.end]);
    let stops = day.rides.iter().flat_map(|ride| &ride.stops);
    let appointments =
        day.rides.iter().filter(|ride| ride.pickup_time().is_none()).filter_map(|ride| ride.appointment());
    shifts.chain(stops.flat_map(|stop| [stop.due, stop.earliest]).flatten()).chain(appointments)
}

impl Simulation<'_> {
    fn apply(&mut self, at: Time, change: Change) -> Option<Arc<Entry>> {
        let operation = self.session.program.operation(PROGRAM, self.clock.when(at), self.session.revision(), change);
        self.session.apply(operation).inspect(|_| self.count_moves())
    }

    fn count_moves(&mut self) {
        let lines = self.session.keep().unwrap_or_default().lines;
        let is_told = |id: &str| self.session.state.live().is_some_and(|live| live.is_told(id));
        let moves = lines.iter().map(|line| &line.entry.outcome).filter(|it| it.live).flat_map(|it| &it.moves);
        self.told_moves += moves.filter(|it| it.from.is_some() && is_told(&it.ride)).count();
    }

    fn last_work(&self) -> Time {
        work_times(&self.session.state.day).map(|when| self.clock.time(&when)).max().unwrap_or_default()
    }

    /// Nobody is at work or soon will be, as in the weeks before a booking for next month.
    fn is_idle(&self, now: Time) -> bool {
        let (day, time) = (&self.session.state.day, |when| self.clock.time(&when));
        let mut shifts = day.plan.iter().flat_map(|plan| &plan.shifts);
        !shifts.any(|shift| (time(shift.start)..time(shift.end)).contains(&now))
            && !work_times(day).any(|when| (now..=now + MARGIN).contains(&time(when)))
    }

    fn answer(&mut self, event: &Event) -> Answer {
        let drivers =
            self.session.state.day.drivers.iter().map(|driver| driver.end_latest.unwrap_or(driver.start_earliest));
        let last = drivers.map(|when| self.clock.time(&when)).fold(self.last_work(), Time::max);
        let at = self.clock.time(&event.at);
        if at > last + MARGIN {
            return Answer::Refused(format!(
                "at: {} is over {} hours after the day's end",
                event.at,
                MARGIN / Seconds::HOUR
            ));
        }
        while self.next_replan < at {
            self.replan();
        }
        let began = Instant::now();
        let Some(entry) = self.session.apply(Operation::fed(event.clone(), self.session.revision())) else {
            return Answer::Refused("the same event was taken before".into());
        };
        self.count_moves();
        match entry.outcome.fate {
            Fate::Done => Answer::Taken { took: began.elapsed(), moved: entry.outcome.moves.len() },
            Fate::Ignored => Answer::Ignored(entry.outcome.words.clone()),
            Fate::Refused | Fate::Failed => Answer::Refused(entry.outcome.words.clone()),
        }
    }

    fn replan(&mut self) {
        let now = self.next_replan;
        self.next_replan += REPLAN_EVERY;
        if self.is_idle(now) {
            return;
        }
        self.apply(now, Change::Clock);
        let Some(live) = self.session.state.live().filter(|_| !self.effort.replan.is_zero()) else { return };
        let found = live.replan(self.warm.clone(), self.effort.seed).run(
            self.effort.replan,
            self.effort.threads,
            &AtomicBool::new(false),
        );
        self.warm = found.warm.clone();
        self.replans.run += 1;
        if let Some(entry) = self.apply(now, Change::Plan { found: Some(found.into_found()) }).filter(|it| it.is_done())
        {
            self.replans.taken += 1;
            self.replans.moved += entry.outcome.moves.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::day::{PlanVisit, Sample, sample, sample_events};
    use crate::live::tests::faults;
    use crate::session::tests::in_memory;

    /// With no time to search, a replay is the same every time.
    fn replayed(day: Day, events: &[Event]) -> Replayed {
        let lines = events.iter().zip(1..).map(|(event, number)| EventLine { number, event: Ok(event.clone()) });
        let effort = Effort { event: Duration::ZERO, replan: Duration::ZERO, threads: 1, seed: 1 };
        replay(in_memory(day), &lines.collect::<Vec<_>>(), &effort)
    }

    #[test]
    fn the_sample_events_fit_the_sample_day_and_none_acts_before_its_time() {
        let events = sample_events();
        let (whole, early) = (replayed(sample(), &events), replayed(sample(), &events[..20]));
        for (line, answer) in &whole.answers {
            assert!(!matches!(answer, Answer::Refused(_)), "line {line} is refused");
        }
        assert_eq!(whole.driven.validate(), []);
        let past = |day: &Day| -> Vec<PlanVisit> {
            let tours = day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| &shift.tours);
            tours.flat_map(|tour| &tour.visits).filter(|visit| visit.end.local < events[20].at.local).cloned().collect()
        };
        assert!(past(&whole.driven).len() > 20);
        assert_eq!(past(&whole.driven), past(&early.driven));
        assert_ne!(whole.driven.plan, early.driven.plan);
    }

    #[test]
    fn the_samples_of_other_fleets_are_driven_within_the_rules() {
        for sample in [Sample::Roadside, Sample::Freight, Sample::Drayage, Sample::Limousines, Sample::Patients] {
            let mut day = sample.day();
            let events = Sample::rehearse(&mut day);
            assert_eq!(day.rides.is_empty(), sample == Sample::Roadside);
            let Replayed { driven, answers, .. } = replayed(day, &events);
            assert!(answers.iter().all(|(_, answer)| !matches!(answer, Answer::Refused(_))), "{sample:?}");
            assert_eq!((driven.validate(), faults(&driven)), (vec![], vec![]), "{sample:?}");
            let has_too_much_work = matches!(sample, Sample::Drayage | Sample::Limousines);
            assert_eq!(driven.plan.unwrap().bumped.is_empty(), !has_too_much_work, "{sample:?}");
        }
    }
}
