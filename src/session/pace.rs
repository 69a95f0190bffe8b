//! The simulated clock, in Unix seconds.

use std::time::{Duration, Instant};

pub const SPEEDS: [u32; 5] = [1, 10, 60, 300, 900];
/// A longer gap between two looks is a stall or a sleep, not time that the user watched.
const LONGEST_TICK: f64 = 1.0;

pub struct Pace {
    pub playing: bool,
    pub speed: u32,
    seconds: f64,
    ticked: Instant,
}

impl Pace {
    pub fn new(from: i64, playing: bool) -> Self {
        Self { playing, speed: 60, seconds: from as f64, ticked: Instant::now() }
    }

    /// It pauses at `end`.
    pub fn tick(&mut self, is_held: bool, end: i64) -> i64 {
        let passed = std::mem::replace(&mut self.ticked, Instant::now()).elapsed().as_secs_f64();
        if self.playing && !is_held {
            self.seconds += passed.min(LONGEST_TICK) * f64::from(self.speed);
        }
        if self.seconds > end as f64 {
            (self.playing, self.seconds) = (false, end as f64);
        }
        self.seconds as i64
    }

    pub fn play_or_pause(&mut self) {
        self.playing = !self.playing;
    }

    pub fn skip(&mut self, time: Duration) {
        self.seconds += time.as_secs_f64();
    }
}
