//! The sparse arcs of section 4.2.1: each ride is linked to the labels that are near it in place and time.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::problem::{DriverIx, PlaceIx, Problem, RideIx, Time};
use crate::schedule::{Head, Stretch, farm_out};
use crate::search::{Deadline, Threads};

/// The rides and the drivers that one ride is linked to.
const NEAR: [usize; 2] = [24, 16];
/// A second of waiting counts as this much of one of driving.
const WAITING: f32 = 0.5;
/// Up to this many seconds are added by chance, or all rides at one terminal would have the same arcs.
const JITTER: f32 = 120.0;

/// A ride's number, or the number of rides plus a driver's.
pub type Label = usize;

#[derive(Clone, Copy)]
pub struct Link {
    pub from: u32,
    /// Has priced it out of subtours.
    pub penalty: f32,
}

#[derive(Clone, Default)]
pub struct Inlet {
    pub links: Vec<Link>,
    /// How far the furthest ride and the furthest driver among them are.
    radius: [f32; 2],
}

pub struct Network {
    pub inlets: Vec<Inlet>,
    /// For each ride, what it costs if no driver serves it.
    pub worth: Vec<f64>,
}

/// Where a label is, and when it is free at the soonest and at the latest.
struct Whereabouts {
    place: PlaceIx,
    free: (Time, Time),
    off_duty: Time,
}

struct Linker<'a> {
    problem: &'a Problem,
    labels: Vec<Whereabouts>,
}

impl<'a> Linker<'a> {
    fn new(problem: &'a Problem) -> Self {
        let opens = problem.drivers.iter().map(|driver| driver.start_earliest).min().unwrap_or(Time::ORIGIN);
        let rides = problem.all_rides().map(|ride| {
            let (first, last) = (&problem[problem[ride].first], &problem[problem[ride].last]);
            let end = |start: Time| Stretch::through(problem, ride, start).map_or(last.closes, |(_, end)| end);
            let free = (end(first.opens.max(opens)), end(first.closes));
            Whereabouts { place: last.place, free, off_duty: Time::MAX }
        });
        let drivers = problem.drivers.iter().map(|driver| Whereabouts {
            place: driver.base,
            free: (driver.start_earliest, driver.start_latest),
            off_duty: driver.end_latest,
        });
        Self { problem, labels: rides.chain(drivers).collect() }
    }

    /// In seconds; none where the label cannot be in time.
    #[inline]
    fn distance(&self, label: Label, ride: RideIx) -> Option<f32> {
        let (from, stop) = (&self.labels[label], &self.problem[self.problem[ride].first]);
        if label == ride.ix() || from.free.0 > stop.closes || from.off_duty < stop.opens {
            return None;
        }
        let drive = self.problem.traffic.least_duration(&self.problem.roads.leg(from.place, stop.place));
        let wait = (i64::from(stop.opens) - i64::from(from.free.1) - i64::from(drive)).max(0);
        let chance =
            f32::from(FxBuildHasher.hash_one((label, ride.ix(), label ^ ride.ix())) as u16) / f32::from(u16::MAX);
        (drive <= stop.closes - from.free.0).then_some(drive.to_f32() + WAITING * wait as f32 + JITTER * chance)
    }

    fn may_take(&self, label: Label, ride: RideIx) -> bool {
        let driver = label.checked_sub(self.problem.rides.len()).map(DriverIx::new);
        driver.is_none_or(|driver| Head::at_base(self.problem, driver).take(self.problem, ride).is_some())
    }

    fn inlet(&self, ride: RideIx) -> Inlet {
        let (mut inlet, rides) = (Inlet::default(), self.problem.rides.len());
        for (kind, labels) in [0..rides, rides..self.labels.len()].into_iter().enumerate() {
            let mut near: Vec<_> = labels.filter_map(|label| Some((self.distance(label, ride)?, label))).collect();
            let (mut rest, mut linked) = (&mut near[..], 0);
            while linked < NEAR[kind] && !rest.is_empty() {
                let wanted = (NEAR[kind] - linked).min(rest.len());
                inlet.radius[kind] = rest.select_nth_unstable_by(wanted - 1, |a, b| a.0.total_cmp(&b.0)).1.0;
                let nearest;
                (nearest, rest) = rest.split_at_mut(wanted);
                for &(_, label) in nearest.iter().filter(|(_, label)| self.may_take(*label, ride)) {
                    inlet.links.push(Link { from: label as u32, penalty: 0.0 });
                    linked += 1;
                }
            }
            if linked < NEAR[kind] {
                inlet.radius[kind] = f32::INFINITY;
            }
        }
        inlet
    }
}

impl Network {
    /// Rides that the deadline leaves no time for get no arcs.
    pub fn new(problem: &Problem, threads: &Threads, deadline: Deadline) -> Self {
        let (linker, rides) = (Linker::new(problem), problem.all_rides().collect::<Vec<_>>());
        let inlets =
            threads.map(&rides, |_, &ride| if deadline.passed() { Inlet::default() } else { linker.inlet(ride) });
        Self { inlets, worth: worth(problem) }
    }

    /// Adds the arcs of these tours, where they are not there.
    pub fn link(&mut self, tours: &[Vec<RideIx>]) {
        for (label, ride) in steps(tours, self.inlets.len()) {
            let links = &mut self.inlets[ride.ix()].links;
            if links.iter().all(|link| link.from as usize != label) {
                links.push(Link { from: label as u32, penalty: 0.0 });
            }
        }
    }

    /// The network of a changed day. Only what has changed is linked again.
    pub fn after(&self, old: &Problem, new: &Problem) -> Self {
        let (was, is, linker) = (&*old.day, &*new.day, Linker::new(new));
        let same_place = |id: &String| {
            old.names.place(id).zip(new.names.place(id)).is_some_and(|(a, b)| was.places[a.ix()] == is.places[b.ix()])
        };
        // The outing of a driver who is out has no booking, and is linked anew.
        let rides = new.all_rides().map(|ride| {
            let ride = new.booking(ride)?;
            let unmoved = ride.stops.iter().all(|stop| same_place(&stop.place));
            old.names.ride(&ride.id).map(RideIx::ix).filter(|&ix| unmoved && was.rides[ix] == *ride)
        });
        let drivers = is.drivers.iter().map(|driver| {
            let same =
                old.names.driver(&driver.id).filter(|ix| same_place(&driver.base) && was.drivers[ix.ix()] == *driver);
            same.map(|ix| old.rides.len() + ix.ix())
        });
        let same_fleet = was.cars == is.cars && was.travel == is.travel;
        let former: Vec<Option<Label>> = rides.chain(drivers).map(|label| label.filter(|_| same_fleet)).collect();
        let (mut present, mut changed) = (vec![None; old.rides.len() + was.drivers.len()], Vec::new());
        for (label, former) in former.iter().enumerate() {
            match *former {
                Some(former) => present[former] = Some(label as u32),
                None => changed.push(label),
            }
        }
        let inlet = |ride: RideIx| {
            let Some(Inlet { links, radius }) = former[ride.ix()].map(|former| &self.inlets[former]) else {
                return linker.inlet(ride);
            };
            let kept = links.iter().filter_map(|link| Some(Link { from: present[link.from as usize]?, ..*link }));
            let is_near = |&&label: &&Label| {
                let radius = radius[usize::from(label >= new.rides.len())];
                linker.distance(label, ride).is_some_and(|distance| distance < radius) && linker.may_take(label, ride)
            };
            let added = changed.iter().filter(is_near).map(|&label| Link { from: label as u32, penalty: 0.0 });
            Inlet { links: kept.chain(added).collect(), radius: *radius }
        };
        Self { inlets: new.all_rides().map(inlet).collect(), worth: worth(new) }
    }
}

/// Each ride of each driver's tour, with the label that it follows.
pub fn steps(tours: &[Vec<RideIx>], rides: usize) -> impl Iterator<Item = (Label, RideIx)> {
    tours.iter().enumerate().flat_map(move |(driver, tour)| {
        std::iter::once(rides + driver).chain(tour.iter().map(|ride| ride.ix())).zip(tour.iter().copied())
    })
}

fn worth(problem: &Problem) -> Vec<f64> {
    let dearest = problem.rides.iter().map(|ride| ride.bump_cost).fold(0.0, f64::max);
    let unlimited =
        || problem.all_contractors().filter(|&firm| problem[firm].max_rides as usize >= problem.rides.len());
    let worth = |ride: RideIx| match problem[ride].locked_to {
        Some(_) => problem[ride].bump_cost + 2.0 * dearest,
        None => {
            let farmed = unlimited().filter_map(|firm| farm_out(problem, ride, firm).ok());
            farmed.map(|lines| lines.total()).fold(problem[ride].bump_cost, f64::min)
        }
    };
    problem.all_rides().map(worth).collect()
}
