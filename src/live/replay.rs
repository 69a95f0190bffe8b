//! A live day on a simulated clock: events are answered as their time comes, with re-planning between them.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::Live;
use crate::day::{Day, Event, EventLine, When};
use crate::travel::{Clock, Time};

const REPLAN_EVERY: Time = 15 * 60;
/// How far before the day's work the clock may start, and how far after it an event may lie. A mistyped date must not
/// run the clock through the rest of the day.
const MARGIN: Time = 12 * 3600;

/// The real time that the engine is given.
pub struct Effort {
    pub event: Duration,
    /// Zero for no re-planning.
    pub replan: Duration,
    pub threads: usize,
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
}

struct Simulation<'a> {
    live: Live,
    clock: Clock,
    effort: &'a Effort,
    next_replan: Time,
    replans: Replans,
}

/// `day` has a plan. The engine is shown nothing of an event until the clock has reached it.
pub fn replay(day: Day, lines: &[EventLine], effort: &Effort) -> Replayed {
    let clock = Clock::new(&day);
    let first_event = lines.iter().find_map(|line| line.event.as_ref().ok()).map(|event| clock.time(&event.at));
    let first_work = work_times(&day).map(|when| clock.time(&when)).min().or(first_event).unwrap_or_default();
    let first = first_event.unwrap_or(first_work).clamp(first_work - MARGIN, first_work);
    let live = Live::begin(day, clock.when(clock.floor(first - 1, REPLAN_EVERY)));
    let next_replan = clock.floor(clock.time(&live.now()), REPLAN_EVERY) + REPLAN_EVERY;
    let mut simulation = Simulation { live, clock, effort, next_replan, replans: Replans::default() };
    let answer = |line: &EventLine| match &line.event {
        Ok(event) => (line.number, simulation.answer(event)),
        Err(cause) => (line.number, Answer::Refused(cause.clone())),
    };
    let answers = lines.iter().map(answer).collect();
    while simulation.next_replan < simulation.last_work() {
        simulation.replan();
    }
    let Simulation { mut live, clock, next_replan, replans, .. } = simulation;
    live.advance(clock.when(next_replan));
    Replayed { driven: live.finish(), answers, replans }
}

/// When shifts start and end, and when rides are wanted.
fn work_times(day: &Day) -> impl Iterator<Item = When> {
    let shifts = day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| [shift.start, shift.end]);
    let stops = day.rides.iter().flat_map(|ride| &ride.stops);
    let appointments =
        day.rides.iter().filter(|ride| ride.pickup_time().is_none()).filter_map(|ride| ride.appointment());
    shifts.chain(stops.flat_map(|stop| [stop.due, stop.earliest]).flatten()).chain(appointments)
}

impl Simulation<'_> {
    fn last_work(&self) -> Time {
        work_times(self.live.day()).map(|when| self.clock.time(&when)).max().unwrap_or_default()
    }

    /// Nobody is at work or soon will be, as in the weeks before a booking for next month.
    fn is_idle(&self, now: Time) -> bool {
        let (day, time) = (self.live.day(), |when| self.clock.time(&when));
        let mut shifts = day.plan.iter().flat_map(|plan| &plan.shifts);
        !shifts.any(|shift| (time(shift.start)..time(shift.end)).contains(&now))
            && !work_times(day).any(|when| (now..=now + MARGIN).contains(&time(when)))
    }

    fn answer(&mut self, event: &Event) -> Answer {
        let drivers = self.live.day().drivers.iter().map(|driver| driver.end_latest.unwrap_or(driver.start_earliest));
        let last = drivers.map(|when| self.clock.time(&when)).fold(self.last_work(), Time::max);
        let at = self.clock.time(&event.at);
        if at > last + MARGIN {
            return Answer::Refused(format!("at: {} is over {} hours after the day's end", event.at, MARGIN / 3600));
        }
        while self.next_replan < at {
            self.replan();
        }
        let began = Instant::now();
        match self.live.apply(event, self.effort.event) {
            Ok(response) => match response.ignored {
                Some(why) => Answer::Ignored(why),
                None => Answer::Taken { took: began.elapsed(), moved: response.moves.len() },
            },
            Err(rejection) => Answer::Refused(rejection.to_string()),
        }
    }

    fn replan(&mut self) {
        let now = self.next_replan;
        self.next_replan += REPLAN_EVERY;
        if self.is_idle(now) {
            return;
        }
        self.live.advance(self.clock.when(now));
        if self.effort.replan.is_zero() {
            return;
        }
        let found = self.live.job().run(self.effort.replan, self.effort.threads, &AtomicBool::new(false));
        self.replans.run += 1;
        if let Some(offer) = self.live.accept(&found, "Runsheet") {
            self.replans.taken += 1;
            self.replans.moved += offer.moves.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::day::{PlanVisit, sample, sample_events};

    /// With no time to search, a replay is the same every time.
    fn replayed(events: &[Event]) -> Replayed {
        let lines = events.iter().zip(1..).map(|(event, number)| EventLine { number, event: Ok(event.clone()) });
        let effort = Effort { event: Duration::ZERO, replan: Duration::ZERO, threads: 1 };
        replay(sample(), &lines.collect::<Vec<_>>(), &effort)
    }

    #[test]
    fn the_sample_events_fit_the_sample_day_and_none_acts_before_its_time() {
        let events = sample_events();
        let (whole, early) = (replayed(&events), replayed(&events[..20]));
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
}
