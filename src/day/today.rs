//! What a remedy or an event has changed for one day only, kept so that the next day starts without it.

use std::sync::Arc;

use super::model::record;
use super::{Contractor, Day, Driver, When};

record! {
    /// Those of a driver's fields that can be eased.
    Limits {
        start_earliest: When,
    } optional {
        start_latest: Option<When>,
        end_latest: Option<When>,
        max_shift_min: Option<f64>,
        max_drive_min: Option<f64>,
        skills: Vec<String>,
    }
}

record! {
    Eased {
        from: Limits,
        to: Limits,
    } optional {}
}

impl Driver {
    fn limits(&self) -> Limits {
        let Self { start_earliest, start_latest, end_latest, max_shift_min, max_drive_min, .. } = *self;
        Limits { start_earliest, start_latest, end_latest, max_shift_min, max_drive_min, skills: self.skills.clone() }
    }

    /// Changes the driver's limits for this day only.
    pub(crate) fn ease(&mut self, change: impl FnOnce(&mut Self)) {
        let mut usual = self.clone();
        usual.end_easing();
        change(self);
        let (from, to) = (usual.limits(), self.limits());
        self.eased = (from != to).then(|| Arc::new(Eased { from, to }));
    }

    /// A limit that somebody has changed since then stays as they set it.
    pub(super) fn end_easing(&mut self) {
        let Some(Eased { from, to }) = self.eased.take().map(Arc::unwrap_or_clone) else { return };
        macro_rules! put_back {
            ($($field:ident)*) => {$(
                if self.$field == to.$field {
                    self.$field = from.$field;
                }
            )*};
        }
        put_back!(start_earliest start_latest end_latest max_shift_min max_drive_min skills);
    }
}

impl Contractor {
    /// For this day only.
    pub(crate) fn take_more(&mut self, rides: u32) {
        self.max_rides = self.max_rides.map(|most| most.saturating_add(rides));
        self.extra_rides = self.extra_rides.saturating_add(rides);
    }
}

impl Day {
    /// Takes out whoever and whatever was there for this day only.
    pub(super) fn end_extras(&mut self) {
        self.drivers.retain(|driver| !driver.today_only);
        self.cars.retain(|car| !car.today_only);
        for driver in &mut self.drivers {
            driver.car.take_if(|id| self.cars.iter().all(|car| car.id != *id));
        }
        for car in &mut self.cars {
            for (name, extra) in std::mem::take(&mut car.extra_spaces) {
                let left = car.spaces.remove(&name).unwrap_or(0).saturating_sub(extra);
                car.spaces.extend((left > 0).then_some((name, left)));
            }
        }
        for firm in &mut self.contractors {
            let extra = std::mem::take(&mut firm.extra_rides);
            firm.max_rides = firm.max_rides.map(|most| most.saturating_sub(extra));
        }
    }
}
