//! The cost of change: what it costs to depart from a plan that people have been given. Nobody is paid it.

use rustc_hash::FxHashMap;

use super::{Placement, Problem};

#[derive(Clone, Debug, Default)]
pub struct Promises {
    /// By the ride's id: the driver or contractor who has been told of it, and the cost of giving it to another.
    pub rides: FxHashMap<String, (String, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Promise {
    pub to: Placement,
    pub cost: f64,
}

impl Problem {
    pub(super) fn compile_promises(&mut self) {
        let Some(promises) = self.promises.clone() else { return };
        for (id, (taker, cost)) in &promises.rides {
            let Some((ride, to)) = self.names.ride(id).zip(self.names.taker(taker)) else { continue };
            self.rides[ride.ix()].promise = Some(Promise { to, cost: *cost });
            if let Placement::Driver(driver) = to {
                self.drivers[driver.ix()].promised = Some(to);
            }
        }
    }
}
