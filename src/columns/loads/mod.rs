//! Pricing for shared loads, after DRIVE (Savelsbergh and Sol, section 3.2.2): construction and improvement first, and
//! exact labelling when they fail.

mod heuristics;
mod labels;

use super::master::Master;
use super::pricer::{Priced, Pricer, Request};
use crate::problem::{Coverage, Feature, Support};
use labels::Labelling;
pub use labels::MOST_RIDES;

/// That of its labelling, whose tours leave as soon as they can and take no breaks. Its heuristics take any day.
pub fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Reserve | ReserveBetweenTours | CarChanges | FreeStart => Support::Unproven,
        PaidWaiting | TrafficCosts | OffGridTraffic | SavingBreaks | ManySavingBreaks | SavingHolds => {
            Support::Unproven
        }
        // In traffic, lengths of time are counted at their least. The lateness that a hold adds is left out.
        RideLimitsInTraffic | EmptyBreaks => Support::Relaxed,
        RideLimits | DriveLimit | Spaces => Support::Exact,
        Breaks | ManyBreaks | LeastDistance | ScarceCars | SharedCarCosts => Support::Relaxed,
        SharedRides | OddSharedRides | InstantRides | OffGrid | Traffic | Lateness => Support::Exact,
        HourlyPay | CarChoice | ContractorLimits | LockedShifts => Support::Exact,
    }
}

pub struct Loads {
    /// None where the day is too large for it, or has rules that it does not know.
    labelling: Option<Labelling>,
    coverage: Coverage,
}

impl Loads {
    pub const HEURISTIC: Self =
        Self { labelling: None, coverage: Coverage { support: Support::Unproven, cause: None } };

    pub fn new(master: &Master) -> Self {
        let coverage = master.features().coverage(support);
        let labelling = coverage.proves().then(|| Labelling::new(master)).flatten();
        if labelling.is_some() { Self { labelling, coverage } } else { Self::HEURISTIC }
    }
}

impl Pricer for Loads {
    /// A discount asks for the heuristics, and none for labelling.
    fn price(&self, request: &Request) -> Priced {
        let master = request.master;
        let crews: Vec<usize> = (0..master.crews.len()).filter(|&crew| !master.crews[crew].idle.is_empty()).collect();
        match &self.labelling {
            Some(labelling) if request.discount >= 1.0 => request.gather(
                &crews,
                |crews| labelling.price(request, crews),
                |crew, least| least - 1e-9 * least.abs() - master.rounding(crew),
            ),
            _ => heuristics::price(request, &crews),
        }
    }

    fn is_dear(&self) -> bool {
        true
    }

    fn coverage(&self) -> Coverage {
        self.coverage
    }
}
