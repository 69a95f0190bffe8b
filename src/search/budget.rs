//! What a method may spend: time and threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use rayon::prelude::*;

/// When some work must end.
#[derive(Clone, Copy)]
pub struct Deadline<'a> {
    pub at: Option<Instant>,
    pub stop: &'a AtomicBool,
}

impl Deadline<'_> {
    pub fn none() -> Self {
        static NEVER_SET: AtomicBool = AtomicBool::new(false);
        Self { at: None, stop: &NEVER_SET }
    }

    pub fn passed(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.at.is_some_and(|at| Instant::now() >= at)
    }

    /// This deadline or `at`, whichever comes first.
    pub fn or(self, at: Instant) -> Self {
        Self { at: Some(self.at.map_or(at, |own| own.min(at))), ..self }
    }
}

/// The time for some work or, where a run must repeat exactly, its number of rounds.
pub struct Budget<'a> {
    pub deadline: Deadline<'a>,
    began: Instant,
    rounds: Option<u64>,
    used: AtomicU64,
}

impl<'a> Budget<'a> {
    pub fn new(deadline: Deadline<'a>, rounds: Option<u64>) -> Self {
        Self { deadline, began: Instant::now(), rounds, used: AtomicU64::new(0) }
    }

    pub fn rounds_left(&self) -> Option<u64> {
        self.rounds.map(|rounds| rounds.saturating_sub(self.used.load(Ordering::Relaxed)))
    }

    /// From 0 to 1; always 0 where there is no limit.
    pub fn spent(&self) -> f64 {
        match (self.rounds.zip(self.rounds_left()), self.deadline.at) {
            (Some((all, left)), _) => 1.0 - left as f64 / all.max(1) as f64,
            (None, Some(end)) => self.began.elapsed().div_duration_f64(end - self.began).min(1.0),
            (None, None) => 0.0,
        }
    }

    /// How many more rounds there is room for, if each takes so long.
    pub fn affords(&self, round: std::time::Duration) -> f64 {
        match (self.rounds_left(), self.deadline.at) {
            (Some(rounds), _) => rounds as f64,
            (None, Some(end)) => {
                end.saturating_duration_since(Instant::now()).as_secs_f64() / round.as_secs_f64().max(1e-6)
            }
            (None, None) => f64::INFINITY,
        }
    }

    pub fn is_over(&self) -> bool {
        self.rounds_left() == Some(0) || self.deadline.passed()
    }

    pub fn charge(&self, rounds: u64) {
        self.used.fetch_add(rounds, Ordering::Relaxed);
    }

    /// Takes one round, if there is one left.
    pub fn tick(&self) -> bool {
        let left = !self.is_over();
        self.charge(1);
        left
    }

    /// A share of what is left. Time that it does not use stays; its rounds are spent at once.
    pub fn share(&self, share: f64) -> Self {
        let share = self.beside(share);
        self.charge(share.rounds.unwrap_or(0));
        share
    }

    /// No longer than this, where time is the budget.
    pub fn at_most(self, length: std::time::Duration) -> Self {
        Self {
            deadline: if self.rounds.is_some() { self.deadline } else { self.deadline.or(self.began + length) },
            ..self
        }
    }

    /// As `share`, for work that runs beside other work and so costs no rounds.
    pub fn beside(&self, share: f64) -> Self {
        let (began, rounds) = (Instant::now(), self.rounds_left().map(|left| (left as f64 * share).ceil() as u64));
        let at = self.deadline.at.map(|end| if rounds.is_some() { end } else { began + (end - began).mul_f64(share) });
        Self { deadline: Deadline { at, ..self.deadline }, began, rounds, used: AtomicU64::new(0) }
    }
}

pub struct Threads(Option<rayon::ThreadPool>);

impl Threads {
    /// Where the system grants no threads, the caller's own does the work.
    pub fn new(count: usize) -> Self {
        Self((count > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(count).build().ok()).flatten())
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, rayon::ThreadPool::current_num_threads)
    }

    /// The results are in the order of the items, however the threads share them.
    pub fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(usize, &T) -> R + Sync) -> Vec<R> {
        let work = |(position, item)| work(position, item);
        match &self.0 {
            Some(pool) => pool.install(|| items.par_iter().enumerate().map(work).collect()),
            None => items.iter().enumerate().map(work).collect(),
        }
    }
}
