//! Takes a passenger on from where their car has come to a stand.

use super::cut::Cut;
use super::happenings::{Amendment, Declined};
use crate::day::edit::{Entry, List};
use crate::day::{Place, PlanVisit, Ride, Stop};
use crate::problem::Seconds;
use crate::schedule::place_of;
use crate::travel::position;

/// A car that comes within this is on time.
const GRACE: Seconds = Seconds::minutes(15);

impl Amendment<'_> {
    pub(super) fn rescue(&mut self, id: &str) -> Result<String, Declined> {
        let ((spot, _), real, now) = (self.under_way(id)?, self.cut.real.clone(), self.cut.now);
        let (mut ride, visits) = (self.day.rides[self.ride(id)?.ix()].clone(), self.visits(spot).clone());
        let is_its = |visit: &PlanVisit| visit.ride.as_deref() == Some(id);
        let next = visits.iter().take_while(|visit| self.time(visit.start) <= now).count();
        let made = visits[..next].iter().filter(|visit| is_its(visit)).count();
        if made == 0 || made == ride.stops.len() {
            return Err(Declined::Ignored(format!("the passenger of {id} is not on board")));
        }
        let (last, ahead) = (&visits[next - 1], &visits[next]);
        let left = self.time(ahead.depart.unwrap_or(last.end)).min(now).max(self.time(last.end));
        let share =
            (f64::from(now - left) / f64::from((self.time(ahead.arrive) - left).max(Seconds::ONE))).clamp(0.0, 1.0);
        let [from, to] = [last, ahead].map(|visit| place_of(&real, visit).map(|place| &real.day.places[place.ix()]));
        let from = from.ok_or_else(|| Declined::Invalid(format!("nobody knows where {id} is")))?;
        // Without coordinates, the nearest that is known is the place that the car has left.
        let mut place = from.clone();
        if let Some((here, there)) = position(from).zip(to.and_then(position)).filter(|_| share > 0.0) {
            let [lat, lon] =
                [0, 1].map(|axis| Some(((here[axis] + share * (there[axis] - here[axis])) * 1e5).round() / 1e5));
            place = Place { id: self.day.free_id(List::Places), name: format!("Where {id} stands"), lat, lon };
            self.enter(None, Entry::Place(place.clone()))?;
        }
        let (stands, mut stops) = (self.when(now.max(left)), ride.stops.split_off(made));
        stops.iter_mut().for_each(|stop| stop.due = stop.latest.take().filter(|_| stop.due.is_none()).or(stop.due));
        (stops[0].leg_min, stops[0].leg_km) = (None, None);
        let here = Stop { place: place.id, ..Stop::default() };
        stops.insert(
            0,
            Stop {
                earliest: Some(stands),
                due: Some(stands),
                latest: Some(self.when(now.max(left) + GRACE)),
                ..here.clone()
            },
        );
        let load = ride.load().saturating_sub(ride.stops.iter().map(|stop| stop.unload).sum());
        let mut ids = (2..).map(|part| format!("{id}-{part}"));
        let onward = ids.find(|id| real.names.ride(id).is_none()).unwrap_or_default();
        let rest = Ride {
            id: onward.clone(),
            stops,
            load: Some(load),
            locked_to: None,
            booked_at: Some(self.when(now)),
            ..ride.clone()
        };
        ride.stops.push(here);
        self.enter(Some(id), Entry::Ride(Box::new(ride)))?;
        self.book(rest, (&[], &[]), None)?;

        let (ride, stop) = (Some(id.into()), Some(made));
        let end = PlanVisit {
            ride,
            stop,
            arrive: stands,
            start: stands,
            end: stands,
            reported: true,
            ..PlanVisit::default()
        };
        let later = visits[next..].iter().filter(|visit| !is_its(visit)).cloned();
        *self.visits(spot) = visits[..next].iter().cloned().chain([end]).chain(later).collect();
        self.day.live = Some(self.state.clone());
        self.redrive(spot, next + 1, &Cut::compile(&self.day));
        Ok(format!("{id} goes on as {onward} from where its car stands"))
    }
}
