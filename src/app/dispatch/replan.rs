//! The thread that re-plans the rest of the day.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, bounded};

use crate::live::{Live, Replanned};

/// Dropping it stops the run, and never waits for it.
pub struct Replan {
    pub result: Receiver<Replanned>,
    stop: Arc<AtomicBool>,
}

impl Replan {
    pub fn start(live: &Live, time: Duration) -> Self {
        let ((sender, result), stop) = (bounded(1), Arc::new(AtomicBool::new(false)));
        let (job, stopped) = (live.job(), stop.clone());
        // One core is left for the window and for answering events.
        let threads = thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1));
        thread::spawn(move || sender.send(job.run(time, threads, &stopped)).is_ok());
        Self { result, stop }
    }
}

impl Drop for Replan {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}
