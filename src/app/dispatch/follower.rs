//! The thread that watches an events file.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use egui::Context;

use crate::app::task::Task;
use crate::day::Event;
use crate::live::Feed;

const LOOK_EVERY: Duration = Duration::from_millis(250);

pub struct Follower {
    pub path: PathBuf,
    /// Reports the lines that each look has found.
    pub task: Task<(), Vec<Result<Event, String>>>,
}

impl Follower {
    pub fn start(ctx: &Context, path: PathBuf) -> Self {
        let file = path.clone();
        let task = Task::reporting(ctx, move |cancelled, report| {
            let mut feed = Feed::new(file);
            while !cancelled.load(Ordering::Relaxed) {
                let lines = feed.poll();
                if !lines.is_empty() {
                    report(lines);
                }
                std::thread::sleep(LOOK_EVERY);
            }
        });
        Self { path, task }
    }
}
