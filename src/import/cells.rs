//! What the cells of a column look like, and so which roles they can have.

use std::collections::BTreeSet;

use super::mobility::{self, Mobility};
use super::number::{self, Written};
use super::stamp::{self, Stamp, WrittenDate};
use super::standing::Standing;
use super::{DateOrder, Role, Row, vocabulary};

const SAMPLED: usize = 120;
/// A column with more different values than this is no status.
const MOST_STATUSES: usize = 40;
/// The least share of its cells that a role must be able to read. The rest will need attention.
const READABLE: f64 = 0.3;
/// How well an empty column fits any role: one that is filled is better.
const EMPTY_FIT: f64 = 0.4;

/// Cells from all the way down a column, without the empty ones.
pub struct Cells<'a> {
    pub sample: Vec<&'a str>,
    /// Every different value, if there are few.
    pub values: Option<BTreeSet<&'a str>>,
    /// The share of the rows that have a value.
    filled: f64,
}

/// A date that is spelt out. A bare number is one only under a heading that says so.
fn written(cell: &str) -> Option<Stamp> {
    let is_real = |date: WrittenDate| DateOrder::ALL.iter().any(|&order| date.in_year(2024).read(order).is_some());
    Stamp::parse(stamp::range(cell).0).filter(|it| number::bare(cell).is_none() && it.date.is_none_or(is_real))
}

fn has_letters(cell: &str) -> bool {
    cell.contains(char::is_alphabetic)
}

impl<'a> Cells<'a> {
    pub fn of(body: &'a [Row], column: usize) -> Self {
        let all: Vec<_> = body.iter().map(|row| row.cell(column)).filter(|cell| !number::is_nothing(cell)).collect();
        let mut values = BTreeSet::new();
        let are_few = all.iter().all(|&cell| !values.insert(cell) || values.len() <= MOST_STATUSES);
        Self {
            sample: all.iter().copied().step_by(all.len().div_ceil(SAMPLED).max(1)).collect(),
            values: are_few.then_some(values),
            filled: all.len() as f64 / body.len().max(1) as f64,
        }
    }

    fn share(&self, test: impl Fn(&str) -> bool) -> f64 {
        self.sample.iter().filter(|cell| test(cell)).count() as f64 / self.sample.len().max(1) as f64
    }

    pub fn are_times(&self) -> bool {
        self.share(|cell| written(cell).is_some_and(|it| it.time.is_some())) > 0.5
    }

    pub fn are_dates(&self) -> bool {
        self.share(|cell| written(cell).is_some_and(|it| it.date.is_some())) > 0.5
    }

    /// Dates with a time of day that is more than the spreadsheet's midnight.
    pub fn tell_the_time(&self) -> bool {
        self.share(|cell| {
            Stamp::parse(cell).is_some_and(|it| it.date.is_some() && it.time.is_some_and(|it| !it.is_zero()))
        }) > 0.0
    }

    pub fn are_weekdays(&self) -> bool {
        self.share(|cell| vocabulary::weekday(cell).is_some()) > 0.5
    }

    pub fn are_flags(&self) -> bool {
        self.share(|cell| vocabulary::flag(cell).is_some()) > 0.9
    }

    /// Whether most are known statuses.
    pub fn are_statuses(&self) -> bool {
        self.share(|cell| Standing::of_ride(cell).is_some()) > 0.5
    }

    pub fn name_a_mobility(&self) -> bool {
        self.sample.iter().any(|cell| Mobility::plainly(cell).is_some())
    }

    /// Whether nearly all say how a passenger travels.
    pub fn are_mobilities(&self) -> bool {
        self.values.is_some() && self.name_a_mobility() && self.share(|cell| Mobility::of(cell).is_some()) > 0.9
    }

    /// A value that would keep its row out of the plan, were it a status.
    pub fn stopping(&self, standing: impl Fn(&str) -> Option<Standing>) -> Option<&'a str> {
        let stops = |cell: &&str| cell.len() > 3 && standing(cell).is_some_and(|it| it != Standing::Planned);
        self.values.iter().flatten().copied().find(stops)
    }

    fn distinct(&self) -> f64 {
        self.sample.iter().collect::<BTreeSet<_>>().len() as f64 / self.sample.len().max(1) as f64
    }

    /// Distinct, and no mere count of the rows, which the next export would give to other rides.
    pub fn are_ids(&self, body: &[Row], column: usize) -> bool {
        let counts_from = |first: usize| body.iter().zip(first..).all(|(row, at)| row.cell(column) == at.to_string());
        self.distinct() == 1.0 && self.filled > 0.5 && !counts_from(0) && !counts_from(1)
    }

    /// From 0, where the cells overrule any heading, to 1.
    pub fn fit(&self, role: Role) -> f64 {
        if self.sample.is_empty() {
            return EMPTY_FIT;
        }
        let share = self.readable(role);
        // Of two columns that say the same, the fuller is the better.
        if share < READABLE { 0.0 } else { 0.6 + 0.38 * share + 0.02 * self.filled }
    }

    fn readable(&self, role: Role) -> f64 {
        use Role::*;
        let amount = |cell: &str| Written::parse(cell).is_some() && written(cell).is_none_or(|it| it.date.is_none());
        let flag = |cell: &str| vocabulary::flag(cell).is_some();
        let says = |cell: &str, any: &[&'static str]| any.iter().any(|meaning| vocabulary::says(cell, meaning));
        let is_switch = self.sample.iter().all(|cell| ["0", "1"].contains(cell));
        let within = |cell: &str, most: f64| number::bare(cell).is_some_and(|it| it.fract() == 0.0 && it <= most);
        match role {
            Date | ReturnDate | Time | Appointment | ReturnTime | DropoffTime | From | Until if is_switch => 0.0,
            Date | ReturnDate => self.share(|cell| {
                let is_serial = number::bare(cell).is_some() && Stamp::parse(cell).is_some_and(|it| it.date.is_some());
                written(cell).is_some_and(|it| it.date.is_some()) || is_serial || within(cell, 31.0)
            }),
            Time | Appointment | ReturnTime | DropoffTime | From | Until | BreakFrom | BreakUntil => {
                self.share(|cell| {
                    let is_number = number::bare(cell).is_some_and(|it| it <= 172_800.0 || it >= 1e9);
                    written(cell).is_some_and(|it| it.time.is_some())
                        || is_number
                        || says(cell, &["=will-call", "=off"])
                })
            }
            Weekday => self.share(|cell| vocabulary::weekday(cell).is_some()),
            Month => self.share(|cell| within(cell, 12.0) || stamp::month(cell).is_some()),
            Year => self.share(|cell| within(cell, 9999.0)),
            PickupLat | PickupLon | DropoffLat | DropoffLon | Lat | Lon => self.share(amount),
            Duration | Distance | Grace | MinHours | Fare | MaxHours | MaxRide | MaxDriving | Wage | DistanceCost
            | FixedCost | MinRest | MaxWeek | DaysInRow | WeekOvertime | Contracted => self.share(amount),
            Passengers | Seats => self.share(|cell| amount(cell) && cell.starts_with(|it: char| it.is_numeric())),
            Role::Mobility => self.share(|cell| mobility::Mobility::of(cell).is_some() || says(cell, &["=no"])),
            Walking | Wheelchairs | Stretchers | Escorts | Luggage | ChildSeats => {
                self.share(|cell| mobility::pieces(role, cell).is_some())
            }
            Break => self.share(|cell| amount(cell) || flag(cell) || written(cell).is_some()),
            Vip => self.share(|cell| flag(cell) || says(cell, &["=vip"])),
            Favourite | Barred => self.share(|cell| !flag(cell)),
            Shared | Private => self.share(|cell| flag(cell) || says(cell, &["=shared", "=private"])),
            WillCall => self.share(|cell| flag(cell) || says(cell, &["=will-call"])),
            NoShow | Quote | Confirmed => self.share(|cell| flag(cell) || Standing::of_ride(cell).is_some()),
            Available | Off => self.share(|cell| flag(cell) || Standing::of_crew(cell).is_some()),
            // Outward legs have many names, so one known word is enough.
            Leg => f64::from(self.share(|cell| flag(cell) || says(cell, &["=return", "=will-call", "=shared"])) > 0.0),
            VehicleType => {
                let ranked = self.share(|cell| vocabulary::numbered(cell, "=category-").is_some() || within(cell, 9.0));
                let is_other = |cell: &str| {
                    cell.ends_with(|it: char| it.is_numeric()) || says(cell, &["=return", "=will-call", "=shared"])
                };
                if ranked > 0.0 { 1.0 } else { 0.5 * f64::from(self.share(is_other) == 0.0) }
            }
            Id => self.share(|cell| written(cell).is_none()) * (0.4 + 0.6 * self.distinct()),
            Passenger | Surname => {
                self.share(|cell| has_letters(cell) && !cell.starts_with(|it: char| it.is_numeric()))
            }
            Phone => self.share(|cell| cell.contains(|it: char| it.is_numeric())),
            PickupRegion | DropoffRegion => self.share(|cell| has_letters(cell) && Standing::of_ride(cell).is_none()),
            // `State` heads both.
            Status => self.share(|it| it.len() != 2 || Standing::of_ride(it).is_some() || flag(it)).max(READABLE),
            Pickup | Dropoff | PickupName | DropoffName | Base | End => self.share(|cell| written(cell).is_none()),
            Via => self.share(|cell| has_letters(cell) && !flag(cell) && written(cell).is_none()),
            Name | Cancelled | PickupHouse | PickupLine2 | PickupTown | PickupPostcode | DropoffHouse
            | DropoffLine2 | DropoffTown | DropoffPostcode | Needs | Driver | Flight | Notes | Skills | Car
            | Features => 1.0,
        }
    }
}
