//! A moment and a length of time, both in whole seconds, with only the arithmetic that means something.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, RangeInclusive, Rem, Sub, SubAssign};

/// A moment on the day's clock.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Time(i32);

/// A length of time. It may be negative.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Seconds(i32);

impl Time {
    /// Where the clock counts from: a day or so before the day's first stated time.
    pub const ORIGIN: Self = Self(0);
    /// Later than any time of a day, and small enough that a few endless lengths can be added.
    pub const NEVER: Self = Self(Seconds::ENDLESS.0);
    /// Earlier than any time of a day: what holds from then on has always held.
    pub const ALWAYS: Self = Self(-Seconds::ENDLESS.0);
    /// For comparing only: they leave no room for arithmetic.
    pub const MIN: Self = Self(i32::MIN);
    pub const MAX: Self = Self(i32::MAX);

    #[inline(always)]
    pub const fn since_origin(self) -> Seconds {
        Seconds(self.0)
    }

    #[inline(always)]
    pub const fn saturating_add(self, length: Seconds) -> Self {
        Self(self.0.saturating_add(length.0))
    }

    #[inline(always)]
    pub const fn saturating_sub(self, length: Seconds) -> Self {
        Self(self.0.saturating_sub(length.0))
    }

    /// `self - earlier`, saturating at the limits of the type. It may be negative.
    #[inline(always)]
    pub const fn saturating_since(self, earlier: Self) -> Seconds {
        Seconds(self.0.saturating_sub(earlier.0))
    }

    /// The moments of a span that are whole steps after its first, in order.
    #[inline]
    pub fn every(step: Seconds, span: RangeInclusive<Self>) -> impl ExactSizeIterator<Item = Self> {
        (span.start().0..span.end().0 + 1).step_by(step.0 as usize).map(Self)
    }

    /// The moments of a span that are whole steps before its last, the latest first.
    #[inline]
    pub fn every_backwards(step: Seconds, span: RangeInclusive<Self>) -> impl ExactSizeIterator<Item = Self> {
        (span.start().0..span.end().0 + 1).rev().step_by(step.0 as usize).map(Self)
    }
}

impl Seconds {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const MINUTE: Self = Self::minutes(1);
    pub const HOUR: Self = Self::hours(1);
    /// A day with no change of the clocks.
    pub const DAY: Self = Self::hours(24);
    /// No limit, or no way. Small enough that a few of them can be added.
    pub const ENDLESS: Self = Self(i32::MAX / 8);
    /// For comparing only: it leaves no room for arithmetic.
    pub const MAX: Self = Self(i32::MAX);

    #[inline(always)]
    pub const fn minutes(minutes: i32) -> Self {
        Self(minutes * 60)
    }

    #[inline(always)]
    pub const fn hours(hours: i32) -> Self {
        Self(hours * 3600)
    }

    /// For costs that are kept in single precision.
    #[inline(always)]
    pub const fn to_f32(self) -> f32 {
        self.0 as f32
    }

    /// Rounded up, for a length that is not negative.
    #[inline(always)]
    pub const fn minutes_up(self) -> i32 {
        (self.0 + 59) / 60
    }

    #[inline(always)]
    pub const fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    pub const fn div_euclid(self, step: Self) -> i32 {
        self.0.div_euclid(step.0)
    }

    #[inline(always)]
    pub const fn rem_euclid(self, step: Self) -> Self {
        Self(self.0.rem_euclid(step.0))
    }

    #[inline(always)]
    pub const fn saturating_add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    #[inline(always)]
    pub const fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// The ways in and out. A moment's number is its seconds since the origin.
macro_rules! conversions {
    ($($name:ident),*) => {$(
        impl $name {
            #[inline(always)]
            pub const fn new(seconds: i32) -> Self {
                Self(seconds)
            }

            /// Drops the fraction, and saturates.
            #[inline(always)]
            pub const fn from_f64(seconds: f64) -> Self {
                Self(seconds as i32)
            }

            /// The bare number, for indices, sort keys and other packed forms.
            #[inline(always)]
            pub const fn raw(self) -> i32 {
                self.0
            }
        }

        impl From<$name> for f64 {
            #[inline(always)]
            fn from(value: $name) -> Self {
                value.0.into()
            }
        }

        impl From<$name> for i64 {
            #[inline(always)]
            fn from(value: $name) -> Self {
                value.0.into()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                self.0.fmt(out)
            }
        }
    )*};
}

conversions!(Time, Seconds);

/// Written out, so that each comparison in a hot loop is the integer's own and never goes through an `Ordering`.
macro_rules! order {
    ($($name:ident),*) => {$(
        impl PartialOrd for $name {
            #[inline(always)]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }

            #[inline(always)]
            fn lt(&self, other: &Self) -> bool {
                self.0 < other.0
            }

            #[inline(always)]
            fn le(&self, other: &Self) -> bool {
                self.0 <= other.0
            }

            #[inline(always)]
            fn gt(&self, other: &Self) -> bool {
                self.0 > other.0
            }

            #[inline(always)]
            fn ge(&self, other: &Self) -> bool {
                self.0 >= other.0
            }
        }

        impl Ord for $name {
            #[inline(always)]
            fn cmp(&self, other: &Self) -> Ordering {
                self.0.cmp(&other.0)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }
        }
    )*};
}

order!(Time, Seconds);

macro_rules! operators {
    ($($operator:ident::$method:ident($a:ident: $left:ty, $b:ident: $right:ty) -> $output:ty = $value:expr;)*) => {$(
        impl $operator<$right> for $left {
            type Output = $output;

            #[inline(always)]
            fn $method(self, $b: $right) -> $output {
                let $a = self;
                $value
            }
        }
    )*};
}

operators! {
    Sub::sub(a: Time, b: Time) -> Seconds = Seconds(a.0 - b.0);
    Add::add(a: Time, b: Seconds) -> Time = Time(a.0 + b.0);
    Sub::sub(a: Time, b: Seconds) -> Time = Time(a.0 - b.0);
    Add::add(a: Seconds, b: Seconds) -> Seconds = Seconds(a.0 + b.0);
    Sub::sub(a: Seconds, b: Seconds) -> Seconds = Seconds(a.0 - b.0);
    Mul::mul(a: Seconds, b: i32) -> Seconds = Seconds(a.0 * b);
    Mul::mul(a: i32, b: Seconds) -> Seconds = Seconds(a * b.0);
    Div::div(a: Seconds, b: i32) -> Seconds = Seconds(a.0 / b);
    Div::div(a: Seconds, b: Seconds) -> i32 = a.0 / b.0;
    Rem::rem(a: Seconds, b: Seconds) -> Seconds = Seconds(a.0 % b.0);
}

macro_rules! assignments {
    ($($name:ident),*) => {$(
        impl AddAssign<Seconds> for $name {
            #[inline(always)]
            fn add_assign(&mut self, length: Seconds) {
                self.0 += length.0;
            }
        }

        impl SubAssign<Seconds> for $name {
            #[inline(always)]
            fn sub_assign(&mut self, length: Seconds) {
                self.0 -= length.0;
            }
        }
    )*};
}

assignments!(Time, Seconds);

impl Neg for Seconds {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sum for Seconds {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(lengths: I) -> Self {
        lengths.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_count_from_the_end_that_they_begin_at() {
        let (step, span) = (Seconds::new(4), Time::new(1)..=Time::new(10));
        assert_eq!(Vec::from_iter(Time::every(step, span.clone())), [1, 5, 9].map(Time::new));
        assert_eq!(Vec::from_iter(Time::every_backwards(step, span)), [10, 6, 2].map(Time::new));
        assert_eq!(Time::every(step, Time::ORIGIN..=Time::ORIGIN).len(), 1);
        assert_eq!(Time::every(step, Time::NEVER..=Time::ALWAYS).len(), 0);
    }
}
