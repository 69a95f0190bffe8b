//! Distance and free-flow time between two places, from the day's tables or by estimate.

use std::sync::Arc;

use super::globe::EARTH_KM;
use super::{Seconds, index};
use crate::day::{Day, Table};
use crate::network::Packed;
use std::rc::Rc;

index!(PlaceIx);

/// Distances are rounded, so a way through a third place may be this much shorter and still be no short cut.
pub const ROUNDING_KM: f64 = 0.002;

/// A way between two places, before traffic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub km: f64,
    /// Infinite where there is no way.
    pub free_flow_s: f64,
    /// A known duration, which traffic and rounding leave alone.
    pub known: Option<Seconds>,
}

impl Leg {
    pub const STAY: Self = Self { km: 0.0, free_flow_s: 0.0, known: Some(Seconds::ZERO) };
}

#[derive(Clone, Debug)]
pub struct Roads {
    /// Each place on the unit sphere. The estimate is computed when asked for: that is as quick as a miss in a large
    /// table, and takes no memory.
    points: Vec<[f64; 3]>,
    /// Row by row, or empty. Shared, so that a copy of a problem does not copy them.
    km: Arc<[f64]>,
    seconds: Arc<[f64]>,
    /// In place of the tables, with each place's end in it.
    network: Option<(Packed, Arc<[Option<usize>]>)>,
    detour: f64,
    town_km: f64,
    town_s_per_km: f64,
    open_s_per_km: f64,
}

impl Roads {
    pub fn new(day: &Day) -> Self {
        let points = day.places.iter().map(|place| {
            let (lat, lon) = (place.lat.unwrap_or(0.0).to_radians(), place.lon.unwrap_or(0.0).to_radians());
            [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
        });
        let flat = |table: &Option<Table>, read: fn(Option<f64>) -> f64| -> Arc<[f64]> {
            table.iter().flatten().flatten().map(|&cell| read(cell)).collect()
        };
        let (matrix, estimate) = (&day.travel.matrix, &day.travel.estimate);
        Self {
            points: points.collect(),
            km: flat(&matrix.metres, |metres| metres.unwrap_or(0.0) / 1000.0),
            seconds: flat(&matrix.seconds, |seconds| seconds.unwrap_or(f64::INFINITY)),
            network: matrix.network.clone().map(|network| {
                let ends = day.places.iter().map(|place| network.end_at(super::position(place)?)).collect();
                (network, ends)
            }),
            detour: estimate.detour.unwrap_or(1.3),
            town_km: estimate.town_km.unwrap_or(3.0),
            town_s_per_km: 3600.0 / estimate.town_kmh.unwrap_or(20.0),
            open_s_per_km: 3600.0 / estimate.open_kmh.unwrap_or(50.0),
        }
    }

    #[inline]
    pub fn leg(&self, from: PlaceIx, to: PlaceIx) -> Leg {
        if from == to {
            return Leg::STAY;
        }
        if let Some((network, ends)) = &self.network
            && let Some((from, to)) = ends[from.ix()].zip(ends[to.ix()])
        {
            return Self::leg_in(network, from, to);
        }
        let cell = from.ix() * self.points.len() + to.ix();
        let km = self.km.get(cell).copied().unwrap_or_else(|| self.estimated_km(from, to));
        let free_flow_s = self.seconds.get(cell).copied().unwrap_or_else(|| {
            let in_town = if km < self.town_km { km } else { self.town_km };
            in_town * self.town_s_per_km + (km - in_town) * self.open_s_per_km
        });
        Leg { km, free_flow_s, known: None }
    }

    #[cold]
    fn leg_in(network: &Packed, from: usize, to: usize) -> Leg {
        let way = network.between(from, to).map(|way| super::within_limits(way.map(f64::from)));
        let [metres, free_flow_s] = way.unwrap_or([0.0, f64::INFINITY]);
        Leg { km: metres / 1000.0, free_flow_s, known: None }
    }

    /// The places to pass on the quickest way between two that have no road. Empty where they have one, or no way.
    pub fn way_round(&self, from: PlaceIx, to: PlaceIx) -> Vec<PlaceIx> {
        if self.leg(from, to).free_flow_s.is_finite() {
            return Vec::new();
        }
        // From each place: the time to `to`, and the next place on that way.
        let mut onwards = vec![(f64::INFINITY, to); self.points.len()];
        onwards[to.ix()].0 = 0.0;
        let mut open: Vec<PlaceIx> = (0..onwards.len()).map(PlaceIx::new).collect();
        while let Some(nth) =
            (0..open.len()).min_by(|&a, &b| onwards[open[a].ix()].0.total_cmp(&onwards[open[b].ix()].0))
        {
            let nearest = open.swap_remove(nth);
            if nearest == from {
                break;
            }
            for &place in &open {
                let seconds = self.leg(place, nearest).free_flow_s + onwards[nearest.ix()].0;
                if seconds < onwards[place.ix()].0 {
                    onwards[place.ix()] = (seconds, nearest);
                }
            }
        }
        std::iter::successors(Some(from), |place| Some(onwards[place.ix()].1).filter(|&next| next != to))
            .skip(1)
            .collect()
    }

    /// No way is quicker for being broken in two, nor shorter but for rounding.
    pub fn is_metric(&self) -> bool {
        self.km.is_empty()
            && self.seconds.is_empty()
            && self.network.is_none()
            && self.town_s_per_km >= self.open_s_per_km
    }

    /// Whether some way is quicker or shorter through this place.
    pub fn is_short_cut(&self, via: PlaceIx) -> bool {
        self.savings(via).any(|(km, seconds)| km > ROUNDING_KM || seconds > 1e-9)
    }

    /// The most that some way is quicker through this place, in free flow.
    pub fn seconds_saved(&self, via: PlaceIx) -> f64 {
        self.savings(via).map(|(_, seconds)| seconds).fold(0.0, f64::max)
    }

    /// The distance and the time that each way saves through a place. None where no way can save.
    fn savings(&self, via: PlaceIx) -> impl Iterator<Item = (f64, f64)> {
        let places = (0..if self.is_metric() { 0 } else { self.points.len() }).map(PlaceIx::new);
        let onwards: Rc<[Leg]> = places.clone().map(|to| self.leg(via, to)).collect();
        places.clone().flat_map(move |from| {
            let (there, onwards) = (self.leg(from, via), Rc::clone(&onwards));
            places.clone().map(move |to| {
                let (direct, on) = (self.leg(from, to), onwards[to.ix()]);
                (direct.km - there.km - on.km, direct.free_flow_s - there.free_flow_s - on.free_flow_s)
            })
        })
    }

    #[inline]
    fn estimated_km(&self, from: PlaceIx, to: PlaceIx) -> f64 {
        let (a, b) = (&self.points[from.ix()], &self.points[to.ix()]);
        let square = ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)) / 4.0;
        // Up to some 400 km the series of the arcsine is exact to the last bit, and far quicker.
        let half_angle = if square < 1e-3 {
            square.sqrt()
                * (1.0
                    + square * (1.0 / 6.0 + square * (3.0 / 40.0 + square * (15.0 / 336.0 + square * 35.0 / 1152.0))))
        } else {
            square.sqrt().min(1.0).asin()
        };
        (half_angle * (2000.0 * EARTH_KM * self.detour) + 0.5) as i64 as f64 * 0.001
    }
}
