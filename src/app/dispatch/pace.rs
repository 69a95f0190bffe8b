//! The simulated clock.

use std::time::Instant;

use crate::problem::Time;

pub const SPEEDS: [u32; 5] = [1, 10, 60, 300, 900];
/// A longer gap between frames is a stall or a sleep, not time that the user watched.
const LONGEST_TICK: f64 = 1.0;

pub struct Pace {
    pub playing: bool,
    pub speed: u32,
    seconds: f64,
    ticked: Instant,
}

impl Pace {
    pub fn paused_at(time: Time) -> Self {
        Self { playing: false, speed: 60, seconds: f64::from(time), ticked: Instant::now() }
    }

    pub fn tick(&mut self, held: bool) -> Time {
        let passed = std::mem::replace(&mut self.ticked, Instant::now()).elapsed().as_secs_f64();
        if self.playing && !held {
            self.seconds += passed.min(LONGEST_TICK) * f64::from(self.speed);
        }
        self.seconds as Time
    }

    /// No frames are drawn during a pause, so its time must not count as one long tick.
    pub fn play_or_pause(&mut self) {
        (self.playing, self.ticked) = (!self.playing, Instant::now());
    }

    pub fn skip(&mut self, seconds: Time) {
        self.seconds += f64::from(seconds);
    }

    pub fn pause_at(&mut self, time: Time) {
        (self.playing, self.seconds) = (false, f64::from(time));
    }
}
