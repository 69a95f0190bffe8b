//! Work off the window's thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, TryRecvError};
use egui::Context;

/// Dropping it raises the flag that the work was given, and forgets the result.
pub struct Task<T> {
    result: Receiver<T>,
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
        let (sender, result) = crossbeam_channel::bounded(1);
        let cancelled = Arc::new(AtomicBool::new(false));
        let (flag, waker) = (cancelled.clone(), Waker(ctx.clone()));
        std::thread::spawn(move || {
            // In this order, so that the channel is closed before the window wakes.
            let (_waker, sender) = (waker, sender);
            let _ = sender.send(work(&flag));
        });
        Self { result, cancelled }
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

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
