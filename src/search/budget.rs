//! What a method may spend: time and threads.

use std::sync::atomic::{AtomicBool, Ordering};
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
