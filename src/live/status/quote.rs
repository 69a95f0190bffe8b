//! Who could take a booking that is not made yet.

use crate::advice::{Lift, choices, taker_id, why_unassigned};
use crate::day::{Event, Happening, Place, Ride};
use crate::live::cut::Cut;
use crate::live::{Declined, Live};
use crate::problem::{Placement, Seconds, Time};
use crate::schedule::{Line, Roster};

#[derive(Clone, Debug, PartialEq)]
pub struct Quote {
    /// A driver's id or a contractor's.
    pub taker: String,
    /// What serving the ride adds to the day.
    pub cost: f64,
    /// When a driver would pick it up, on the snapshot's clock.
    pub pickup: Option<Time>,
}

/// The pickups that are tried, in minutes either side of one that nobody can make.
const NEAR_MINUTES: [i32; 8] = [5, 10, 15, 20, 30, 45, 60, 120];

impl Live {
    /// The nearest pickup before the ride's own, and the nearest after it, for which somebody is free.
    pub fn nearest_times(&self, ride: &Ride, places: &[Place], ways: &[crate::day::Ways]) -> Vec<Time> {
        let (clock, Some(asked)) = (&self.real().clock, ride.pickup_time()) else { return Vec::new() };
        let works = |by: &Seconds| {
            let mut moved = ride.clone();
            let times = moved.stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]);
            times.flatten().for_each(|time| *time = clock.when(clock.time(time) + *by));
            clock.time(&asked) + *by >= self.cut.now && self.quote(&moved, places, ways).is_ok()
        };
        let nearest = |sign: i32| NEAR_MINUTES.into_iter().map(|minutes| Seconds::minutes(sign * minutes)).find(works);
        [-1, 1].into_iter().filter_map(nearest).map(|by| clock.time(&asked) + by).collect()
    }

    /// Everybody who could take the ride if it were booked now and no other ride moved, cheapest first. The error says
    /// why there is nobody, or what is wrong with the booking.
    pub fn quote(&self, ride: &Ride, places: &[Place], ways: &[crate::day::Ways]) -> Result<Vec<Quote>, String> {
        let (mut amendment, is_known) = (self.amendment(self.cut.now), self.real().names.ride(&ride.id).is_some());
        let (id, ride, places, ways) = (&ride.id, Box::new(ride.clone()), places.to_vec(), ways.to_vec());
        let what =
            if is_known { Happening::Edit { ride, places, ways } } else { Happening::Book { ride, places, ways } };
        let event = Event { at: self.now(), what, by: String::new() };
        amendment.make(&event).map_err(|(Declined::Ignored(why) | Declined::Invalid(why))| why)?;
        let day = amendment.into_day();
        let plan = day.plan.clone().unwrap_or_default();
        let problem = Cut::new(&day, None, self.cut.rigid.clone()).snapshot(&day, &plan, &plan.takers().collect());
        let new = problem.names.ride(id).ok_or("Its latest pickup has passed")?;
        let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
        let ranked = choices(&problem, &roster, new).ranked;
        if ranked.is_empty() {
            return Err(why_unassigned(&problem, &roster, new));
        }
        let lift = Lift::new(&problem, &roster, new);
        let quote = |(to, _): (Placement, f64)| {
            let preview = lift.preview(to).ok()?;
            let start = if let Placement::Driver(driver) = to { lift.pickup(&preview, driver) } else { None };
            Some(Quote {
                taker: taker_id(&problem, to).into(),
                // The cost of change orders the takers, but nobody pays it.
                cost: preview.change - preview.lines[Line::Change] + problem[new].bump_cost,
                pickup: start.map(|start| self.time_at(problem.clock.when(start))),
            })
        };
        Ok(ranked.into_iter().filter_map(quote).collect())
    }
}
