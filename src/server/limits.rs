//! How much a server takes from anybody. `docs/sharing.md` states the same.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub const BODY_BYTES: usize = 64 << 10;
/// An edit may bring a day's road times.
pub const DESK_BODY_BYTES: usize = 64 << 20;
pub const CONNECTIONS: usize = 5_000;
pub const STREAMS: usize = 64;
pub const DESKS_SIGNED_IN: usize = 1_000;
pub const LINKS_AT_ONCE: usize = 5_000;
pub const LONGEST_HOLDER: usize = 200;
pub const DATES_OPEN: usize = 16;
/// To send a request's head, which is also how long an idle connection stays; and to be done with the whole of it.
pub const HEAD_TIME: Duration = Duration::from_secs(30);
pub const REQUEST_TIME: Duration = Duration::from_secs(60);

/// So many a second in the long run, and so many at once.
#[derive(Clone, Copy)]
pub struct Rate(f64, f64);

pub const OF_A_DESK: Rate = Rate(100.0, 500.0);
pub const OF_A_PROGRAM: Rate = Rate(20.0, 200.0);
pub const OF_A_LINK: Rate = Rate(3.0, 100.0);
/// For one name from one address, and for one address whatever the name.
pub const OF_A_SIGN_IN: Rate = Rate(1.0 / 30.0, 10.0);
pub const OF_ALL_SIGN_INS: Rate = Rate(2.0, 60.0);

#[derive(Default)]
pub struct Rates(Mutex<HashMap<String, (f64, Instant)>>);

impl Rates {
    pub fn admit(&self, who: &str, Rate(per_s, at_once): Rate) -> bool {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (left, at) = all.entry(who.into()).or_insert((at_once, Instant::now()));
        *left = (*left + std::mem::replace(at, Instant::now()).elapsed().as_secs_f64() * per_s).min(at_once);
        let is_admitted = *left >= 1.0;
        *left -= f64::from(u8::from(is_admitted));
        is_admitted
    }

    pub fn forgive(&self, who: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).remove(who);
    }

    /// After so long, every allowance is whole again.
    pub fn forget_the_quiet(&self) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .retain(|_, (_, at)| at.elapsed() < Duration::from_secs(300));
    }
}
