//! The records of a day file. A null field is an absent field; `docs/day-file.md` gives each one's meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Deserializer};

use super::{Approval, HandedOut, Override, Plan, When};

/// The newest file format that this version reads, and the one it writes.
pub const FORMAT: u32 = 1;

pub(super) fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(input: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or_default())
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a record whose fields after `optional` may be absent or null, and are left out when they say nothing.
/// Its `lists` may be absent too, but are always written, so that other programs can count on them.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$required_doc:meta])* $required:ident: $required_type:ty,)*
    } optional {
        $($(#[$optional_doc:meta])* $optional:ident: $optional_type:ty,)*
    } $(lists {
        $($list:ident: $list_type:ty,)*
    })? $(last {
        $last:ident: $last_type:ty,
    })?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct $name {
            $($(#[$required_doc])* pub(crate) $required: $required_type,)*
            $(
                $(#[$optional_doc])*
                #[serde(
                    default,
                    deserialize_with = "crate::day::model::or_default",
                    skip_serializing_if = "crate::day::model::is_default"
                )]
                pub(crate) $optional: $optional_type,
            )*
            $($(
                #[serde(default, deserialize_with = "crate::day::model::or_default")]
                pub(crate) $list: $list_type,
            )*)?
            $(
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub(crate) $last: $last_type,
            )?
        }

        crate::day::salvage::salvage_record!($name [$($required)*] [$($optional)* $($($list)*)? $($last)?]);
    };
}
pub(super) use record;

record! {
    /// One planning problem, and perhaps a plan for it.
    Day {
        format: u32,
        timezone: String,
    } optional {
        /// Tells this day from others of the same name and date, whatever is changed in it.
        id: String,
        name: String,
        currency: String,
        now: Option<When>,
        travel: Travel,
        rules: Rules,
        firm: super::Firm,
        usual: Option<super::Usual>,
        overrides: Vec<Override>,
        approved: Option<Approval>,
        /// What each driver and contractor was last given.
        handed_out: Vec<HandedOut>,
        replies: Vec<super::Replies>,
        live: Option<super::LiveState>,
        attention: Vec<super::Attention>,
        /// Fingerprints of the rows that needed attention and were mended here.
        mended: Vec<String>,
        cancelled: Vec<super::Cancelled>,
        history: Option<Arc<super::StoredHistory>>,
        office: Option<Arc<super::FromOffice>>,
    } lists {
        places: Vec<Place>,
        cars: Vec<Car>,
        drivers: Vec<Driver>,
        contractors: Vec<Contractor>,
        rides: Vec<Ride>,
    } last {
        plan: Option<Plan>,
    }
}

record! {
    Place {
        id: String,
    } optional {
        name: String,
        lat: Option<f64>,
        lon: Option<f64>,
    }
}

record! {
    Travel {} optional {
        /// Shared, so that a copy of the day for undo does not copy the tables.
        matrix: Arc<Matrix>,
        estimate: Estimate,
        traffic: Vec<TrafficBand>,
        round_s: Option<u32>,
        /// How much a leg's time varies: the standard deviation of its logarithm.
        spread: Option<f64>,
    }
}

/// From row to column, in the order of the day's places.
pub type Table = Vec<Vec<Option<f64>>>;

record! {
    Matrix {} optional {
        metres: Option<Table>,
        seconds: Option<Table>,
        /// In place of the tables, for a day with more places than they can hold.
        network: Option<crate::network::Packed>,
    }
}

impl Matrix {
    /// Whether its times are those of roads, rather than estimates.
    pub(crate) fn has_roads(&self) -> bool {
        self.seconds.is_some() || self.network.is_some()
    }
}

/// Metres and seconds from one place to each of a day's places, and to it from each.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Ways {
    pub(crate) from: Vec<Option<[f64; 2]>>,
    pub(crate) to: Vec<Option<[f64; 2]>>,
}

record! {
    Estimate {} optional {
        detour: Option<f64>,
        town_km: Option<f64>,
        town_kmh: Option<f64>,
        open_kmh: Option<f64>,
    }
}

record! {
    TrafficBand {
        from: String,
        factor: f64,
    } optional {}
}

impl TrafficBand {
    /// Seconds after local midnight, if `from` is a time of day such as `07:15` or `07:15:00`.
    pub(crate) fn clock_s(&self) -> Option<i32> {
        let (hours, rest) = self.from.split_once(':')?;
        let minutes = match rest.split_once(':') {
            Some((minutes, "00")) => minutes,
            Some(_) => return None,
            None => rest,
        };
        let (hours, minutes) = (hours.parse::<u8>().ok()?, minutes.parse::<u8>().ok()?);
        (hours < 24 && minutes < 60).then(|| i32::from(hours) * 3600 + i32::from(minutes) * 60)
    }
}

record! {
    Rules {} optional {
        bump_cost: Option<f64>,
        late_cost_per_min: f64,
        shift_step_min: f64,
        max_upgrade: Option<u32>,
        upgrade_cost: f64,
        car_change_min: Option<f64>,
        reserve: Vec<Reserve>,
        /// No break is taken with anyone on board.
        breaks_when_empty: bool,
        /// On a live day, the longest that a passenger may be kept waiting before their ride goes unserved.
        max_late_min: Option<f64>,
        /// A shared ride with no `max_ride_min` may take this much longer than the direct way: the larger of the two.
        max_detour_min: Option<f64>,
        max_detour_pct: Option<f64>,
        /// A shift costs this times the square of its hours beyond `fair_shift_min`, which evens out workloads.
        uneven_cost: f64,
        fair_shift_min: f64,
        weights: Weights,
    }
}

record! {
    /// What the planner minds beyond what it costs, in the day's currency. Nobody is paid these amounts.
    #[derive(Copy)]
    Weights {} optional {
        unserved_per_h: f64,
        driver: f64,
        car: f64,
        upgrade: f64,
        driving_per_h: f64,
        waiting_per_h: f64,
    }
}

record! {
    Reserve {
        at: When,
        seats: u32,
        cost_per_seat: f64,
    } optional {}
}

/// Room beside the seats, by any name: wheelchairs, suitcases, child seats.
pub type Spaces = BTreeMap<String, u32>;

record! {
    Car {
        id: String,
        base: String,
        seats: u32,
    } optional {
        name: String,
        spaces: Spaces,
        category: u32,
        features: Vec<String>,
        cost_per_km: f64,
        fixed_cost: f64,
        /// Nobody takes it today.
        off_road: bool,
        /// Hired for this day, and so many of its spaces lent for it.
        today_only: bool,
        extra_spaces: Spaces,
        /// In an office, its days in the workshop.
        away: Vec<super::Away>,
    }
}

record! {
    Driver {
        id: String,
        base: String,
        start_earliest: When,
    } optional {
        name: String,
        phone: String,
        skills: Vec<String>,
        end: Option<String>,
        ends_anywhere: bool,
        car: Option<String>,
        on_duty: bool,
        start_latest: Option<When>,
        end_earliest: Option<When>,
        end_latest: Option<When>,
        min_shift_min: f64,
        max_shift_min: Option<f64>,
        max_drive_min: Option<f64>,
        wage_per_h: f64,
        overtime_per_h: Option<f64>,
        overtime_after_min: Option<f64>,
        overtime_from: Option<When>,
        fixed_cost: f64,
        drive_cost_per_h: f64,
        service_cost_per_h: f64,
        wait_cost_per_h: f64,
        pay_per_km: f64,
        min_paid_km: f64,
        breaks: Vec<Break>,
        /// The driver's shift in the plan stays as it is: no ride joins or leaves it.
        shift_locked: bool,
        /// Does not work today, whatever else the record says.
        off_sick: bool,
        /// Set by hand for today, within the driver's limits.
        pinned_start: Option<When>,
        pinned_end: Option<When>,
        pinned_car: Option<String>,
        /// No tour leaves earlier, though the shift may have begun.
        leave_earliest: Option<When>,
        /// Taken on for this day.
        today_only: bool,
        eased: Option<Arc<super::today::Eased>>,
        /// The rest counts only in an office, which knows the other days.
        min_rest_h: Option<f64>,
        max_week_h: Option<f64>,
        max_days_in_row: Option<u32>,
        week_overtime_after_h: Option<f64>,
        /// Paid each week, worked or not.
        contracted_h: Option<f64>,
        /// Empty for every day.
        pattern: Vec<super::WorkDay>,
        away: Vec<super::Away>,
        /// Works today, though the pattern or leave says otherwise.
        called_in: bool,
    }
}

record! {
    Break {
        minutes: f64,
    } optional {
        earliest: Option<When>,
        latest: Option<When>,
        after_min: Option<f64>,
        before_min: Option<f64>,
        places: Vec<String>,
        away_cost: f64,
    }
}

record! {
    Ride {
        id: String,
        stops: Vec<Stop>,
    } optional {
        load: Option<u32>,
        takes: Spaces,
        max_ride_min: Option<f64>,
        shared: bool,
        category: u32,
        needs: Vec<String>,
        barred: Vec<String>,
        prefers: BTreeMap<String, f64>,
        bump_cost: Option<f64>,
        late_cost_per_min: Option<f64>,
        locked_to: Option<String>,
        booked_at: Option<When>,
        passenger: String,
        phone: String,
        flight: String,
        notes: String,
        vip: bool,
        fare: Option<f64>,
    }
}

record! {
    Stop {
        place: String,
    } optional {
        due: Option<When>,
        earliest: Option<When>,
        latest: Option<When>,
        dwell_min: f64,
        unload: u32,
        leg_min: Option<f64>,
        leg_km: Option<f64>,
        /// What the booking calls the place, such as "Dialysis unit".
        label: String,
    }
}

record! {
    Contractor {
        id: String,
    } optional {
        name: String,
        skills: Vec<String>,
        seats: Option<u32>,
        /// Absent for room for anything.
        spaces: Option<Spaces>,
        category: Option<u32>,
        cost_per_ride: f64,
        cost_per_km: f64,
        max_rides: Option<u32>,
        /// So many of those are for this day only.
        extra_rides: u32,
        notice_min: f64,
        base: Option<String>,
    }
}

impl Day {
    /// The same fleet and rules for other rides, with no plan and no past.
    pub(crate) fn with_rides(&self, rides: Vec<Ride>) -> Self {
        Self {
            format: self.format,
            timezone: self.timezone.clone(),
            name: self.name.clone(),
            currency: self.currency.clone(),
            now: self.now,
            travel: self.travel.clone(),
            rules: self.rules.clone(),
            firm: self.firm.clone(),
            usual: self.usual.clone(),
            overrides: self.overrides.clone(),
            office: self.office.clone(),
            places: self.places.clone(),
            cars: self.cars.clone(),
            drivers: self.drivers.clone(),
            contractors: self.contractors.clone(),
            rides,
            ..Self::default()
        }
    }

    /// The kinds of space that some ride takes, in order.
    pub(crate) fn spaces_taken(&self) -> Vec<&str> {
        let taken = self.rides.iter().flat_map(|ride| &ride.takes).filter(|(_, count)| **count > 0);
        taken.map(|(name, _)| name.as_str()).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

impl Place {
    /// The name, or the id where there is none.
    pub(crate) fn label(&self) -> &str {
        if self.name.is_empty() { &self.id } else { &self.name }
    }
}

impl Car {
    /// The plainest car has the least.
    pub(crate) fn rarity(&self) -> (u32, usize, u32, u32) {
        (super::spaces::unseated(&self.spaces), self.features.len(), self.category, self.seats)
    }
}

impl Stop {
    /// The name of its place, after the booking's own label for it.
    pub(crate) fn called(&self, place: &str) -> String {
        if self.label.is_empty() { place.into() } else { format!("{}, {place}", self.label) }
    }
}

impl Ride {
    /// The last stop. A job on the spot goes nowhere.
    pub(crate) fn destination(&self) -> Option<&Stop> {
        self.stops.get(1..)?.last()
    }

    pub(crate) fn is_job(&self) -> bool {
        self.destination().is_none()
    }

    pub(crate) fn load(&self) -> u32 {
        self.load.unwrap_or(1)
    }
}
