//! Work off the window's thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, TryRecvError, bounded, unbounded};
use egui::Context;

/// Dropping it raises the flag that the work was given, and forgets the result. Work that ignores the flag runs on.
pub struct Task<T, R = ()> {
    result: Receiver<T>,
    /// What the work has reported on its way. All of it is here by the time `poll` gives something.
    pub reports: Receiver<R>,
    cancelled: Arc<AtomicBool>,
}

/// Wakes the window when the work ends, even by a panic.
struct Waker(Context);

impl Drop for Waker {
    fn drop(&mut self) {
        self.0.request_repaint();
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(ctx: &Context, work: impl FnOnce(&AtomicBool) -> T + Send + 'static) -> Self {
        Self::reporting(ctx, |cancelled, _| work(cancelled))
    }
}

impl<T: Send + 'static, R: Send + 'static> Task<T, R> {
    /// For work with results before its last. Each report wakes the window.
    pub fn reporting(ctx: &Context, work: impl FnOnce(&AtomicBool, &dyn Fn(R)) -> T + Send + 'static) -> Self {
        let ((sender, result), (reporter, reports)) = (bounded(1), unbounded());
        let cancelled = Arc::new(AtomicBool::new(false));
        let (flag, waker) = (cancelled.clone(), Waker(ctx.clone()));
        // Without a thread the task ends as it does after a panic.
        _ = std::thread::Builder::new().spawn(move || {
            // In this order, so that the channel is closed before the window wakes.
            let (waker, sender) = (waker, sender);
            _ = sender.send(work(&flag, &|report| {
                _ = reporter.send(report);
                waker.0.request_repaint();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_outlast_a_cancel_and_a_panic_arrives_as_an_error() {
        let task = Task::<(), u8>::reporting(&Context::default(), |cancelled, report| {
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
