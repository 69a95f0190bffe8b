//! From the ids of a day file to indices.

use rustc_hash::FxHashMap;

use super::{CarIx, ContractorIx, DriverIx, PlaceIx, Placement, RideIx};
use crate::day::Day;

type Positions = FxHashMap<Box<str>, usize>;

#[derive(Clone, Debug)]
pub struct Names {
    places: Positions,
    cars: Positions,
    drivers: Positions,
    contractors: Positions,
    rides: Positions,
}

fn positions<T>(records: &[T], id: impl Fn(&T) -> &str) -> Positions {
    records.iter().enumerate().map(|(position, record)| (id(record).into(), position)).collect()
}

impl Names {
    pub(super) fn new(day: &Day) -> Self {
        Self {
            places: positions(&day.places, |place| &place.id),
            cars: positions(&day.cars, |car| &car.id),
            drivers: positions(&day.drivers, |driver| &driver.id),
            contractors: positions(&day.contractors, |contractor| &contractor.id),
            rides: positions(&day.rides, |ride| &ride.id),
        }
    }

    pub fn place(&self, id: &str) -> Option<PlaceIx> {
        self.places.get(id).copied().map(PlaceIx::new)
    }

    pub fn car(&self, id: &str) -> Option<CarIx> {
        self.cars.get(id).copied().map(CarIx::new)
    }

    pub fn driver(&self, id: &str) -> Option<DriverIx> {
        self.drivers.get(id).copied().map(DriverIx::new)
    }

    pub fn contractor(&self, id: &str) -> Option<ContractorIx> {
        self.contractors.get(id).copied().map(ContractorIx::new)
    }

    pub fn ride(&self, id: &str) -> Option<RideIx> {
        self.rides.get(id).copied().map(RideIx::new)
    }

    /// The driver or contractor of this id.
    pub fn taker(&self, id: &str) -> Option<Placement> {
        self.driver(id).map(Placement::Driver).or_else(|| self.contractor(id).map(Placement::Contractor))
    }
}
