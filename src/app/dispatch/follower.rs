//! The thread that watches an events file.

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};

use crate::day::Event;
use crate::live::Feed;

const LOOK_EVERY: Duration = Duration::from_millis(250);

pub struct Follower {
    pub path: PathBuf,
    pub lines: Receiver<Result<Event, String>>,
    /// Dropping it ends the thread.
    _alive: Sender<()>,
}

impl Follower {
    pub fn start(path: PathBuf) -> Self {
        let ((sender, lines), (alive, dropped)) = (unbounded(), bounded(0));
        let file = path.clone();
        thread::spawn(move || {
            let mut feed = Feed::new(file);
            while feed.poll().into_iter().all(|line| sender.send(line).is_ok())
                && dropped.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout)
            {}
        });
        Self { path, lines, _alive: alive }
    }
}
