//! Gathers the ways and the houses of one name into streets. A region has many a High Street.

use rustc_hash::FxHashMap;

use super::{House, Whereabouts, leading_number};
use crate::network::Point;
use crate::region::plane::{self, Plane};

/// Things of one name in neighbouring squares of this size are one street.
const SQUARE_M: f32 = 400.0;
/// The same number further away than this is another house, in another village.
const SAME_HOUSE_M: f64 = 400.0;
/// Doors this near to their middle are one stop for a car.
const ONE_DOOR_M: f64 = 40.0;

/// A house as the map gives it, perhaps one of several with its address.
pub struct Door {
    pub house: House,
    /// The entry of the landmark that is there.
    pub landmark: Option<usize>,
}

#[derive(Default)]
pub struct Street {
    pub names: Vec<String>,
    /// The nodes of its ways.
    pub points: Vec<Point>,
    pub doors: Vec<Door>,
}

impl Street {
    /// Parts what has one name into what lies together.
    pub fn split(self, plane: Plane) -> Vec<Self> {
        let square = |at: Point| plane.place(at).map(|metres| (metres / SQUARE_M).floor() as i32);
        let all: Vec<_> =
            self.points.iter().copied().chain(self.doors.iter().map(|it| it.house.at)).map(square).collect();
        let (mut parts, mut streets) = (FxHashMap::from_iter(all.iter().map(|&it| (it, None))), Vec::new());
        for start in all {
            let mut open = Vec::from_iter(parts[&start].is_none().then_some(start));
            streets.extend(open.first().map(|_| Self { names: self.names.clone(), ..Self::default() }));
            while let Some([x, y]) = open.pop() {
                if let Some(part @ None) = parts.get_mut(&[x, y]) {
                    *part = Some(streets.len() - 1);
                    open.extend((0..9).map(|step| [x + step % 3 - 1, y + step / 3 - 1]));
                }
            }
        }
        let part = |at: Point| parts[&square(at)].unwrap_or(0);
        self.points.into_iter().for_each(|at| streets[part(at)].points.push(at));
        self.doors.into_iter().for_each(|door| streets[part(door.house.at)].doors.push(door));
        streets
    }

    /// Its own point that is nearest to its middle.
    pub fn middle(&self) -> Point {
        let doors = self.doors.iter().filter(|_| self.points.is_empty()).map(|door| door.house.at);
        let points = self.points.iter().copied().chain(doors);
        let middle = plane::middle(points.clone()).unwrap_or_default();
        points.min_by_key(|&at| plane::metres(at, middle) as u64).unwrap_or(middle)
    }

    /// Each address once.
    pub fn houses(mut self) -> Vec<House> {
        self.doors.sort_by_cached_key(|door| (leading_number(&door.house.number), door.house.number.clone()));
        let mut houses = Vec::new();
        for same_number in self.doors.chunk_by(|a, b| a.house.number == b.house.number) {
            let mut left: Vec<_> = same_number.iter().map(|door| &door.house).collect();
            while let Some(&first) = left.first() {
                let same: Vec<_> = left.extract_if(.., |it| plane::metres(it.at, first.at) <= SAME_HOUSE_M).collect();
                let middle = plane::middle(same.iter().map(|it| it.at)).unwrap_or(first.at);
                let off = |house: &&House| plane::metres(house.at, middle);
                let is_one_door = same.iter().all(|it| it.is_one_door && off(it) <= ONE_DOOR_M);
                let nearest = same.iter().min_by_key(|it| off(it) as u64).map_or(middle, |it| it.at);
                let within = same.iter().fold(Whereabouts::default(), |known, it| known.or(it.within));
                let at = if is_one_door { middle } else { nearest };
                houses.push(House { number: first.number.clone(), at, within, is_one_door });
            }
        }
        houses
    }
}

impl Whereabouts {
    pub fn or(self, other: Self) -> Self {
        let either = |one: u32, other: u32| if one == 0 { other } else { one };
        Self {
            district: either(self.district, other.district),
            postcode: either(self.postcode, other.postcode),
            town: either(self.town, other.town),
        }
    }

    pub fn parts(self) -> [u32; 3] {
        [self.district, self.postcode, self.town]
    }
}
