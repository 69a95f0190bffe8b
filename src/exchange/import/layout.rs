//! How a sheet is to be read: what each column means, and the answers to what its cells leave open.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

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
choice!(Role {
    Id "id" "Id",
    Name "name" "Name",
    Date "date" "Date",
    Time "time" "Pickup time",
    Pickup "pickup" "Pickup place",
    PickupLat "pickup-lat" "Pickup latitude",
    PickupLon "pickup-lon" "Pickup longitude",
    Dropoff "dropoff" "Drop-off place",
    DropoffLat "dropoff-lat" "Drop-off latitude",
    DropoffLon "dropoff-lon" "Drop-off longitude",
    DropoffTime "dropoff-time" "Drop-off time",
    Duration "duration" "Duration",
    Distance "distance" "Distance",
    Passengers "passengers" "Passengers",
    VehicleType "vehicle-type" "Vehicle type",
    Needs "needs" "Requires",
    Driver "driver" "Locked to driver",
    Passenger "passenger" "Passenger's name",
    Phone "phone" "Phone",
    Flight "flight" "Flight",
    Notes "notes" "Notes",
    Base "base" "Base",
    From "from" "Available from",
    Until "until" "Available until",
    MaxHours "max-hours" "Longest shift",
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
                Id, Date, Time, Pickup, PickupLat, PickupLon, Dropoff, DropoffLat, DropoffLon, DropoffTime, Duration,
                Distance, Passengers, VehicleType, Needs, Driver, Passenger, Phone, Flight, Notes,
            ],
            Self::Drivers => &[Id, Name, Base, Date, From, Until, MaxHours, Wage, FixedCost, Skills, Car],
            Self::Cars => &[Id, Name, Base, VehicleType, Seats, DistanceCost, FixedCost, Features],
            Self::Places => &[Id, Name, Lat, Lon],
        }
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
}

impl Layout {
    /// Gives a column a role, and takes that role from any other.
    pub fn assign(&mut self, column: usize, role: Option<Role>) {
        self.columns.iter_mut().filter(|other| **other == role).for_each(|other| *other = None);
        if let Some(slot) = self.columns.get_mut(column) {
            *slot = role;
        }
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().position(|&other| other == Some(role))
    }
}
