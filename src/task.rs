//! Work on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, TryRecvError, bounded, unbounded};

/// Whoever waits for a task, and has to be told when there is something to fetch.
pub trait Wake: Clone + Send + 'static {
    fn wake(&self);
}

/// For an owner who looks by itself.
impl Wake for () {
    fn wake(&self) {}
}

/// Dropping it raises the flag that the work was given, and forgets the result. Work that ignores the flag runs on.
pub struct Task<T, R = ()> {
    result: Receiver<T>,
    /// What the work has reported on its way. All of it is here by the time `poll` gives something.
    pub reports: Receiver<R>,
    cancelled: Arc<AtomicBool>,
}

/// Wakes the owner when the work ends, even by a panic.
struct Waker<W: Wake>(W);

impl<W: Wake> Drop for Waker<W> {
    fn drop(&mut self) {
        self.0.wake();
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(owner: &impl Wake, work: impl FnOnce(&AtomicBool) -> T + Send + 'static) -> Self {
        Self::reporting(owner, |cancelled, _| work(cancelled))
    }
}

impl<T: Send + 'static, R: Send + 'static> Task<T, R> {
    /// For work with results before its last. Each report wakes the owner.
    pub fn reporting(owner: &impl Wake, work: impl FnOnce(&AtomicBool, &dyn Fn(R)) -> T + Send + 'static) -> Self {
        let ((sender, result), (reporter, reports)) = (bounded(1), unbounded());
        let cancelled = Arc::new(AtomicBool::new(false));
        let (flag, waker) = (cancelled.clone(), Waker(owner.clone()));
        // Without a thread the task ends as it does after a panic.
        _ = std::thread::Builder::new().spawn(move || {
            // In this order, so that the channel is closed before the owner wakes.
            let (waker, sender) = (waker, sender);
            _ = sender.send(work(&flag, &|report| {
                _ = reporter.send(report);
                waker.0.wake();
            }));
        });
        Self { result, reports, cancelled }
    }
}

impl<T, R> Task<T, R> {
    /// Raises the flag, and keeps the result.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// None while the work goes on. Drop the task once this has given something.
    pub fn poll(&self) -> Option<Result<T, String>> {
        match self.result.try_recv() {
            Ok(result) => Some(Ok(result)),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err("The work ended unexpectedly.".into())),
        }
    }
}

impl<T, R> Drop for Task<T, R> {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// For long work that takes every core: a frame must not queue behind it. Threads that this one starts inherit its priority.
pub fn yield_to_the_window() {
    // Only on Linux does it apply to one thread rather than to the whole process. A refusal costs only smoothness.
    #[cfg(target_os = "linux")]
    rustix::process::nice(10).ok();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_outlast_a_cancel_and_a_panic_arrives_as_an_error() {
        let task = Task::<(), u8>::reporting(&(), |cancelled, report| {
            while !cancelled.load(Ordering::Relaxed) {
                std::thread::yield_now();
            }
            (1..=2).for_each(report);
            panic!("on purpose");
        });
        assert_eq!(task.poll(), None);
        task.cancel();
        assert!(std::iter::repeat_with(|| task.poll()).flatten().next().unwrap().is_err());
        assert_eq!(task.reports.try_iter().collect::<Vec<_>>(), [1, 2]);
    }
}
