//! The difference between two days, record by record.

mod parts;

use serde::{Deserialize, Serialize};

pub use parts::Difference;
use parts::{List, Optional, Shared, Tables, Value};

use crate::day::*;

/// Declares the difference between two records, field by field. No field can be forgotten.
macro_rules! patch {
    ($(#[$doc:meta])* $name:ident of $record:ident { $($field:ident: $part:ty,)* } $(but $($left_out:ident),*)?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        pub struct $name {
            $(
                #[serde(default, skip_serializing_if = "Difference::is_empty")]
                $field: $part,
            )*
        }

        impl Difference for $name {
            type Of = $record;

            fn between(old: &$record, new: &$record) -> Self {
                let $record { $($field,)* $($($left_out: _,)*)? } = new;
                Self { $($field: Difference::between(&old.$field, $field),)* }
            }

            fn apply(&self, record: &mut $record) {
                $(self.$field.apply(&mut record.$field);)*
            }

            fn is_empty(&self) -> bool {
                true $(&& self.$field.is_empty())*
            }

            fn overlap(&self, other: &Self) -> Option<String> {
                let named = |what: String, field: &str| if what.is_empty() { field.replace('_', " ") } else { what };
                None$(.or_else(|| Some(named(self.$field.overlap(&other.$field)?, stringify!($field)))))*
            }
        }
    };
}

patch! {
    /// It can be applied to a day that has changed since: it touches only the records that differ.
    Patch of Day {
        format: Value<u32>,
        timezone: Value<String>,
        id: Value<String>,
        name: Value<String>,
        currency: Value<String>,
        now: Value<Option<When>>,
        travel: TravelPatch,
        rules: Value<Rules>,
        firm: Value<Firm>,
        usual: Value<Option<Usual>>,
        overrides: List<Override>,
        approved: Value<Option<Approval>>,
        handed_out: List<HandedOut>,
        replies: List<Replies>,
        live: Optional<LivePatch>,
        attention: Value<Vec<Attention>>,
        mended: List<String>,
        cancelled: List<Cancelled>,
        office: Shared<FromOffice>,
        places: List<Place>,
        cars: List<Car>,
        drivers: List<Driver>,
        contractors: List<Contractor>,
        rides: List<Ride>,
        plan: Optional<PlanPatch>,
    } but history
}

patch! {
    TravelPatch of Travel {
        matrix: Tables,
        estimate: Value<Estimate>,
        traffic: Value<Vec<TrafficBand>>,
        round_s: Value<Option<u32>>,
        spread: Value<Option<f64>>,
    }
}

patch! {
    LivePatch of LiveState {
        clock: Value<When>,
        traffic: Value<Option<f64>>,
        past_traffic: Value<Vec<PastTraffic>>,
        traffic_until: Value<Option<When>>,
        move_cost: Value<f64>,
        sick: List<String>,
        broken_cars: List<String>,
        dispatched: List<String>,
        boarded: List<String>,
        bumped: List<Bump>,
        late: List<LateCar>,
        rung: List<Rung>,
        planned: Shared<Approval>,
        ended: Value<bool>,
        seen: List<String>,
        follows: Value<Option<String>>,
    } but log
}

patch! {
    PlanPatch of Plan {
        cost: Value<f64>,
        lower_bound: Value<Option<f64>>,
        proven_for: Value<Option<String>>,
        shifts: List<PlanShift>,
        farmed: List<Farmed>,
        bumped: List<String>,
    }
}

impl Patch {
    /// The ids of the rides, the drivers and contractors, and the cars whose records it changes.
    pub fn records(&self) -> [Vec<String>; 3] {
        let takers = self.drivers.keys().chain(self.contractors.keys());
        [self.rides.keys().collect(), takers.collect(), self.cars.keys().collect()]
    }

    /// Less the plan, and all else that follows from the records or from the passing of time.
    pub fn of_records(&self) -> Self {
        let mut live = self.live.clone();
        if let Some(state) = live.within() {
            (state.clock, state.past_traffic, state.bumped, state.late) = Default::default();
        }
        Self { plan: Optional::default(), live, ..self.clone() }
    }

    pub fn changes_approval(&self) -> bool {
        !self.approved.is_empty()
    }

    /// Less the places and their road times.
    pub fn without_places(mut self) -> Self {
        (self.places, self.travel.matrix) = Default::default();
        self
    }

    /// Whether it may change which plan is best for this day. Notes, names and the plan itself do not.
    pub fn changes_terms(&self, day: &Day) -> bool {
        let bare = |ride: &Ride| {
            let (passenger, phone, flight, notes) = Default::default();
            Ride { passenger, phone, flight, notes, ..ride.clone() }
        };
        let (approved, handed_out, replies, attention, mended, office, rides, plan) = Default::default();
        let mut new_office = day.office.clone();
        self.office.apply(&mut new_office);
        let [old, new] = [&day.office, &new_office].map(|office| office.as_ref().map(|it| (&it.drivers, &it.cars)));
        old != new
            || !self.rides.only_alters(&day.rides, |old, new| bare(old) == bare(new))
            || !Self { approved, handed_out, replies, attention, mended, office, rides, plan, ..self.clone() }
                .is_empty()
    }
}
