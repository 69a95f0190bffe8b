//! Eight labels side by side, which the compiler turns into one vector.

pub const LANES: usize = 8;
pub type Lanes = [f32; LANES];
pub type Moments = [crate::problem::Time; LANES];
pub const NONE: Lanes = [f32::INFINITY; LANES];

/// Labels are single precision. This share of their size is taken off a bound for it.
pub const FLOAT_ERROR: f64 = 2e-6;

#[inline(always)]
pub fn lower(best: &mut Lanes, other: &Lanes, plus: f32) {
    for (best, other) in best.iter_mut().zip(other) {
        let reached = other + plus;
        *best = if reached < *best { reached } else { *best };
    }
}

#[inline(always)]
pub fn any_below(other: &Lanes, plus: f32, best: &Lanes) -> bool {
    other.iter().zip(best).fold(false, |any, (other, best)| any | (other + plus < *best))
}

#[inline(always)]
pub fn least(a: &Lanes, b: &Lanes) -> Lanes {
    std::array::from_fn(|lane| if a[lane] < b[lane] { a[lane] } else { b[lane] })
}

/// `yes` in the lanes where the test holds, and `no` in the others.
#[inline(always)]
pub fn choose(test: impl Fn(usize) -> bool, yes: &Lanes, no: &Lanes) -> Lanes {
    let mut chosen = *no;
    for (lane, (chosen, yes)) in chosen.iter_mut().zip(yes).enumerate() {
        *chosen = if test(lane) { *yes } else { *chosen };
    }
    chosen
}

#[inline(always)]
pub fn plus(values: &Lanes, more: f32) -> Lanes {
    std::array::from_fn(|lane| values[lane] + more)
}

/// `sum` plus `rate` times `amount`.
#[inline(always)]
pub fn charged(sum: &Lanes, rate: &Lanes, amount: f32) -> Lanes {
    std::array::from_fn(|lane| sum[lane] + rate[lane] * amount)
}
