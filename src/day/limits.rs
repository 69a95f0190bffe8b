//! The largest day that is accepted. Within these limits whole seconds and sums of costs cannot overflow.

use std::ops::RangeInclusive;

pub const FILE_BYTES: u64 = 256 << 20;
pub const NESTING: usize = 64;
pub const EVENT_BYTES: usize = 1 << 20;

pub const PLACES: usize = 100_000;
pub const RIDES: usize = 50_000;
pub const DRIVERS: usize = 20_000;
pub const CARS: usize = 20_000;
pub const CONTRACTORS: usize = 1_000;
pub const STOPS: usize = 200;
pub const BREAKS: usize = 8;
pub const RESERVES: usize = 16;
/// The kinds of space that a day's rides take.
pub const SPACES: usize = 30;

pub const DAYS_IN_A_ROW: u32 = 14;
pub const AWAY: usize = 1_000;
pub const REST_H: RangeInclusive<f64> = 0.0..=72.0;
pub const WEEK_H: RangeInclusive<f64> = 0.0..=168.0;

pub const YEARS: RangeInclusive<i16> = 1970..=2200;
pub const SPAN_DAYS: i64 = 60;
/// A plan left over from other dates is repaired rather than refused, so its times get more room.
pub const PLAN_DAYS: i64 = 3653;

pub const MINUTES: RangeInclusive<f64> = 0.0..=30.0 * 1440.0;
pub const SECONDS: RangeInclusive<f64> = 0.0..=30.0 * 86_400.0;
pub const KM: RangeInclusive<f64> = 0.0..=20_000.0;
pub const METRES: RangeInclusive<f64> = 0.0..=20_000_000.0;
pub const COST: RangeInclusive<f64> = 0.0..=1e12;
pub const COUNT: RangeInclusive<f64> = 0.0..=1e6;
pub const SPACE_COUNT: RangeInclusive<f64> = 0.0..=10_000.0;
pub const PERCENT: RangeInclusive<f64> = 0.0..=10_000.0;
pub const FACTOR: RangeInclusive<f64> = 0.05..=50.0;
pub const DETOUR: RangeInclusive<f64> = 0.1..=10.0;
pub const KMH: RangeInclusive<f64> = 1.0..=2000.0;
pub const ROUND_S: RangeInclusive<f64> = 1.0..=3600.0;
pub const SPREAD: RangeInclusive<f64> = 0.0..=1.0;
pub const SHIFT_STEP_MIN: RangeInclusive<f64> = 0.0..=1440.0;
