//! How a sheet is to be read: what each column means, and the answers to what its cells leave open.

use std::collections::BTreeMap;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::day::fold;

/// Declares a choice whose values have a key for the command line and a label for people.
macro_rules! choice {
    ($name:ident { $($value:ident $key:literal $label:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum $name {
            $(#[serde(rename = $key)] $value,)*
        }

        impl $name {
            pub const ALL: [Self; [$($key),*].len()] = [$(Self::$value),*];

            pub fn key(self) -> &'static str {
                match self { $(Self::$value => $key,)* }
            }

            pub fn label(self) -> &'static str {
                match self { $(Self::$value => $label,)* }
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                let found = Self::ALL.into_iter().find(|value| value.key().eq_ignore_ascii_case(text.trim()));
                found.ok_or_else(|| format!("give one of {}", Self::ALL.map(Self::key).join(", ")))
            }
        }
    };
}

choice!(DateOrder {
    DayFirst "dmy" "Day, month, year",
    MonthFirst "mdy" "Month, day, year",
    YearMonthDay "ymd" "Year, month, day",
});
choice!(Unit {
    Km "km" "Kilometres",
    Miles "miles" "Miles",
});
choice!(Decimal {
    Point "point" "Decimal point (1,234.5)",
    Comma "comma" "Decimal comma (1.234,5)",
});
choice!(Repeated {
    First "first" "The first, before the clocks go back",
    Second "second" "The second, after the clocks go back",
});
choice!(Clock {
    Digits "hhmm" "Hours and minutes run together",
    Minutes "minutes" "Minutes since midnight",
    Seconds "seconds" "Seconds since midnight",
    Dotted "dotted" "Hours, a point and minutes",
    Hours "hours" "Decimal hours",
    Share "share" "A share of the day",
});
choice!(Hidden {
    Leave "leave" "Leave them out",
    Take "take" "Take them too",
});
choice!(Status {
    Plan "plan" "Plan these rows",
    Skip "skip" "List them, and do not plan them",
    Wait "wait" "Keep them waiting for a time",
});
choice!(Role {
    Id "id" "Id",
    Name "name" "Name",
    Date "date" "Date",
    Weekday "weekday" "Weekday",
    Month "month" "Month",
    Year "year" "Year",
    Time "time" "Pickup time",
    Appointment "appointment" "Arrive by",
    ReturnTime "return-time" "Return time",
    ReturnDate "return-date" "Return date",
    Pickup "pickup" "Pickup place",
    PickupName "pickup-name" "Pickup name",
    PickupHouse "pickup-house" "Pickup house number",
    PickupLine2 "pickup-line-2" "Pickup second line",
    PickupTown "pickup-town" "Pickup town",
    PickupRegion "pickup-region" "Pickup state or county",
    PickupPostcode "pickup-postcode" "Pickup postcode",
    PickupLat "pickup-lat" "Pickup latitude",
    PickupLon "pickup-lon" "Pickup longitude",
    Dropoff "dropoff" "Drop-off place",
    DropoffName "dropoff-name" "Drop-off name",
    DropoffHouse "dropoff-house" "Drop-off house number",
    DropoffLine2 "dropoff-line-2" "Drop-off second line",
    DropoffTown "dropoff-town" "Drop-off town",
    DropoffRegion "dropoff-region" "Drop-off state or county",
    DropoffPostcode "dropoff-postcode" "Drop-off postcode",
    DropoffLat "dropoff-lat" "Drop-off latitude",
    DropoffLon "dropoff-lon" "Drop-off longitude",
    DropoffTime "dropoff-time" "Drop-off time",
    Via "via" "Stop on the way",
    Grace "grace" "May be late by",
    Duration "duration" "Duration",
    Distance "distance" "Distance",
    Passengers "passengers" "Passengers",
    Mobility "mobility" "Mobility",
    Walking "walking" "Walking passengers",
    Wheelchairs "wheelchairs" "Wheelchairs",
    Stretchers "stretchers" "Stretchers",
    Escorts "escorts" "Escorts",
    Luggage "luggage" "Luggage",
    ChildSeats "child-seats" "Child seats",
    MaxRide "max-ride" "Longest ride",
    VehicleType "vehicle-type" "Vehicle type",
    Needs "needs" "Requires",
    Driver "driver" "Locked to driver",
    Favourite "favourite" "Favourite driver",
    Barred "barred" "Barred driver",
    Vip "vip" "VIP",
    Fare "fare" "Fare",
    Passenger "passenger" "Passenger's name",
    Surname "surname" "Surname",
    Phone "phone" "Phone",
    Flight "flight" "Flight",
    Notes "notes" "Notes",
    Shared "shared" "Shared",
    Private "private" "Private",
    Leg "leg" "Outward or return",
    Status "status" "Status",
    WillCall "will-call" "Will call",
    Cancelled "cancelled" "Cancelled",
    NoShow "no-show" "No-show",
    Quote "quote" "Quote",
    Confirmed "confirmed" "Confirmed",
    Available "available" "Available",
    Off "off" "Off today",
    Base "base" "Base",
    End "end" "Ends at",
    Break "break" "Break",
    BreakFrom "break-from" "Break from",
    BreakUntil "break-until" "Break until",
    From "from" "Available from",
    Until "until" "Available until",
    MaxHours "max-hours" "Longest shift",
    MinHours "min-hours" "Least paid hours",
    MaxDriving "max-driving" "Hours at the wheel",
    MinRest "min-rest" "Rest between shifts",
    MaxWeek "max-week" "Most hours a week",
    DaysInRow "days-in-row" "Most days in a row",
    WeekOvertime "week-overtime" "Overtime after, a week",
    Contracted "contracted" "Contracted hours",
    Wage "wage" "Hourly rate",
    Skills "skills" "Skills",
    Car "car" "Own car",
    Seats "seats" "Seats",
    DistanceCost "distance-cost" "Cost per km or mile",
    FixedCost "fixed-cost" "Cost per day",
    Features "features" "Features",
    Lat "lat" "Latitude",
    Lon "lon" "Longitude",
});

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Rides,
    Drivers,
    Cars,
    Places,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Rides, Self::Drivers, Self::Cars, Self::Places];

    pub fn noun(self) -> &'static str {
        ["rides", "drivers", "cars", "places"][self as usize]
    }

    #[rustfmt::skip]
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Rides => &[
                Id, Status, Date, Time, Appointment, Pickup, Dropoff, Via, Passengers, VehicleType, Needs, Driver,
                Passenger, Surname, Phone, Flight, Notes, Shared, Private, Grace, DropoffTime, Duration, Distance,
                Favourite, Barred, Vip, Fare, Mobility, Walking, Wheelchairs, Stretchers, Escorts, Luggage, ChildSeats, MaxRide,
                ReturnTime, ReturnDate, Leg, WillCall, Cancelled, NoShow, Quote, Confirmed, Weekday, Month, Year,
                PickupName, PickupHouse, PickupLine2, PickupTown, PickupRegion, PickupPostcode, PickupLat, PickupLon,
                DropoffName, DropoffHouse, DropoffLine2, DropoffTown, DropoffRegion, DropoffPostcode, DropoffLat,
                DropoffLon,
            ],
            Self::Drivers => &[
                Id, Name, Surname, Available, Off, Status, Base, End, Date, Weekday, From, Until, MaxHours, Break,
                BreakFrom, BreakUntil, MinHours, MaxDriving, Wage, FixedCost, Skills, Car, Phone, MinRest, MaxWeek,
                DaysInRow, WeekOvertime, Contracted,
            ],
            Self::Cars => &[
                Id, Name, Available, Off, Status, Base, VehicleType, Seats, Wheelchairs, Stretchers, Luggage,
                ChildSeats, DistanceCost, FixedCost, Features,
            ],
            Self::Places => &[Id, Name, Lat, Lon],
        }
    }
}

impl Role {
    /// Each role of the pickup's place, and its like at the drop-off.
    const AT_BOTH_ENDS: [[Self; 2]; 9] = [
        [Self::Pickup, Self::Dropoff],
        [Self::PickupName, Self::DropoffName],
        [Self::PickupHouse, Self::DropoffHouse],
        [Self::PickupLine2, Self::DropoffLine2],
        [Self::PickupTown, Self::DropoffTown],
        [Self::PickupRegion, Self::DropoffRegion],
        [Self::PickupPostcode, Self::DropoffPostcode],
        [Self::PickupLat, Self::DropoffLat],
        [Self::PickupLon, Self::DropoffLon],
    ];

    /// The drop-off's role for one of the pickup's, and the end's for a start's.
    pub(super) fn at_other_end(self) -> Option<Self> {
        let times = [[Self::Time, Self::DropoffTime], [Self::From, Self::Until]];
        Self::AT_BOTH_ENDS.into_iter().chain(times).find(|pair| pair[0] == self).map(|pair| pair[1])
    }

    /// The column that gives this on the way back, if any does.
    pub(super) fn on_return(self) -> Option<Self> {
        let swapped =
            Self::AT_BOTH_ENDS.into_iter().find_map(|pair| Some(pair[1 - pair.iter().position(|it| *it == self)?]));
        match self {
            Self::Time => Some(Self::ReturnTime),
            Self::Date => Some(Self::ReturnDate),
            Self::Appointment
            | Self::DropoffTime
            | Self::Duration
            | Self::Distance
            | Self::Via
            | Self::Flight
            | Self::Fare => None,
            _ => swapped.or(Some(self)),
        }
    }

    /// Whether it can keep a row out of the plan.
    pub(super) fn decides_planning(self) -> bool {
        use Role::*;
        matches!(self, Status | WillCall | Cancelled | NoShow | Quote | Confirmed | Available | Off)
    }

    /// Whether several columns may have it.
    pub(super) fn repeats(self) -> bool {
        matches!(self, Self::Via | Self::Notes)
    }
}

impl Unit {
    pub(super) fn km(self) -> f64 {
        if self == Self::Miles { 1.609_344 } else { 1.0 }
    }

    pub(super) fn named(word: &str) -> Option<Self> {
        match word {
            "km" | "kms" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => Some(Self::Km),
            "mi" | "mile" | "miles" => Some(Self::Miles),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dates {
    One(Date),
    All,
}

/// What is `None` is worked out from the cells, or asked. What belongs to one file alone is not kept between runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    pub kind: Kind,
    #[serde(skip)]
    pub sheet: usize,
    /// The header's place among the sheet's rows.
    #[serde(skip)]
    pub header: Option<usize>,
    pub columns: Vec<Option<Role>>,
    pub date_order: Option<DateOrder>,
    pub unit: Option<Unit>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<String>,
    /// How times that are bare numbers were written.
    pub clock: Option<Clock>,
    /// The columns whose role, or lack of one, a person chose. They raise no question.
    pub settled: Vec<usize>,
    /// What a person said each status means, by its folded text.
    pub statuses: BTreeMap<String, Status>,
    #[serde(skip)]
    pub hidden_rows: Option<Hidden>,
    /// The first of the month, for dates that give only the day.
    #[serde(skip)]
    pub month: Option<Date>,
    #[serde(skip)]
    pub dates: Option<Dates>,
    #[serde(skip)]
    pub repeated_hour: Option<Repeated>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    DateOrder(DateOrder),
    Unit(Unit),
    Decimal(Decimal),
    Encoding(String),
    Dates(Dates),
    Repeated(Repeated),
    Clock(Clock),
    Hidden(Hidden),
    Month(Date),
    Status(String, Status),
    Column(usize, Option<Role>),
}

impl Layout {
    /// Gives a column a role by a person's choice, and takes that role from any other.
    pub fn assign(&mut self, column: usize, role: Option<Role>) {
        for (at, slot) in self.columns.iter_mut().enumerate() {
            if at == column || (*slot == role && role.is_some_and(|role| !role.repeats())) {
                *slot = role.filter(|_| at == column);
                self.settled.extend((!self.settled.contains(&at)).then_some(at));
            }
        }
    }

    pub(super) fn status(&self, text: &str) -> Option<Status> {
        self.statuses.get(&fold(text)).copied()
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().position(|&other| other == Some(role))
    }
}
