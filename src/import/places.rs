//! The places that rows name or give by coordinates, and coordinates that cannot be right.

use rustc_hash::FxHashMap;

use super::address::{self, Address};
use super::line::{Line, Taken};
use super::number::Written;
use super::reader::{Entry as Row, Reader};
use super::{Role, merge};
use crate::day::edit::Entry;
use crate::day::{Day, Place, fold};
use crate::travel;

/// The columns of one place: its name, latitude and longitude.
pub type End = [Role; 3];
/// Latitude and longitude.
pub type Point = [f64; 2];

pub const ENDS: [End; 2] =
    [[Role::Pickup, Role::PickupLat, Role::PickupLon], [Role::Dropoff, Role::DropoffLat, Role::DropoffLon]];
const LISTED: End = [Role::Name, Role::Lat, Role::Lon];
/// No fleet works nearer to the poles.
const INHABITED: std::ops::RangeInclusive<f64> = -60.0..=80.0;
const FAR_KM: f64 = 300.0;
const TOO_FAR_KM: f64 = 3_000.0;
const SAME_PLACE_KM: f64 = 0.1;

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

pub fn centre(points: &[Point]) -> Option<Point> {
    let [lat, lon] = [0, 1].map(|axis| median(points.iter().map(|point| point[axis]).collect()));
    Some([lat?, lon?])
}

/// In a straight line.
pub fn km_between(from: Point, to: Point) -> f64 {
    let ([lat, lon], [to_lat, to_lon]) = (from.map(f64::to_radians), to.map(f64::to_radians));
    6371.0 * (lat.sin() * to_lat.sin() + lat.cos() * to_lat.cos() * (lon - to_lon).cos()).clamp(-1.0, 1.0).acos()
}

pub fn point(place: &Place) -> Option<Point> {
    Some([place.lat?, place.lon?])
}

/// From their own columns, or written as a pair where the name would be.
pub fn coordinates<'a>(reader: &Reader<'a>, row: Row<'a>, end: End) -> Option<Result<Point, String>> {
    let degrees = |text: &str| Written::parse(text)?.degrees();
    let [name, lat, lon] = end.map(|role| reader.value(row, role));
    if lat.is_empty() && lon.is_empty() {
        let (lat, lon) = name.split_once(',').filter(|(lat, lon)| lat.contains('.') && lon.contains('.'))?;
        return Some(Ok([degrees(lat)?, degrees(lon)?]));
    }
    let point = degrees(lat).zip(degrees(lon)).map(Point::from);
    Some(point.ok_or_else(|| format!("\"{lat:.30}\", \"{lon:.30}\" are not a latitude and a longitude")))
}

fn is_inhabited([lat, lon]: Point) -> bool {
    INHABITED.contains(&lat) && lon.abs() <= 180.0
}

/// Finds the place that a row means, and keeps those that the day does not have yet.
pub struct Gazetteer<'a> {
    /// By folded id, and by folded name.
    known: FxHashMap<String, Place>,
    address_book: &'a dyn Fn(&str) -> Option<Place>,
    /// The ids by their words in any order, for addresses that were put together from parts.
    by_words: FxHashMap<String, String>,
    /// For each street that the sheet gives with more, its whole address, or `None` if it has several.
    streets: FxHashMap<String, Option<String>>,
    centre: Option<Point>,
    pub new: Vec<Place>,
}

impl<'a> Gazetteer<'a> {
    pub fn new(day: &Day, reader: &Reader, address_book: &'a dyn Fn(&str) -> Option<Place>) -> Self {
        let names = day.places.iter().map(|place| (fold(&place.name), place.clone()));
        let known: FxHashMap<_, _> =
            names.chain(day.places.iter().map(|place| (fold(&place.id), place.clone()))).collect();
        let ends = |row| [ENDS[0], ENDS[1], LISTED].map(|end| coordinates(reader, row, end)?.ok());
        let points = reader.rows.iter().copied().flat_map(ends).flatten().chain(day.places.iter().filter_map(point));
        let points: Vec<_> = points.filter(|&point| is_inhabited(point) && point != [0.0; 2]).collect();
        let streets = address::streets(reader);
        let worded = known.iter().filter(|_| !streets.is_empty()).map(|(name, it)| (address::key(name), it.id.clone()));
        let (by_words, centre) = (worded.collect(), centre(&points).filter(|_| points.len() > 2));
        Self { known, address_book, by_words, streets, centre, new: Vec::new() }
    }

    fn plausible(&self, point: Point) -> Result<Point, String> {
        let [lat, lon] = point;
        let away = |point| self.centre.map_or(0.0, |centre| km_between(centre, point));
        let nearer_swapped = away(point) > FAR_KM && away([lon, lat]) < away(point) / 4.0;
        Err(if lat.abs() < 1e-4 && lon.abs() < 1e-4 {
            "is at 0, 0, which stands for no position".into()
        } else if is_inhabited([lon, lat]) && (nearer_swapped || !is_inhabited(point)) {
            format!("at {lat:.5}, {lon:.5} seems to have latitude and longitude swapped")
        } else if !is_inhabited(point) {
            format!("at {lat:.5}, {lon:.5} is not on the map")
        } else if away(point) > TOO_FAR_KM {
            format!("at {lat:.5}, {lon:.5} is {:.0} km from the other places", away(point))
        } else {
            return Ok(point);
        })
    }

    fn add(&mut self, place: Place) -> String {
        let id = place.id.clone();
        self.known.insert(fold(&id), place.clone());
        self.new.push(place);
        id
    }

    /// The id of the place of that name, in the day or in the address book.
    pub fn named(&mut self, name: &str) -> Option<String> {
        if name.is_empty() {
            return None;
        }
        if let Some(place) = self.known.get(&fold(name)) {
            return Some(place.id.clone());
        }
        let found = (self.address_book)(name).filter(|place| point(place).is_some())?;
        let id = if fold(found.label()) == fold(name) { found.label() } else { name }.into();
        Some(self.add(Place { id, name: String::new(), ..found }))
    }

    /// Two places of one name are told apart by their coordinates, to a metre or so.
    fn at(&mut self, name: &str, [lat, lon]: Point) -> String {
        let place = |id| Place { id, name: String::new(), lat: Some(lat), lon: Some(lon) };
        let id = match self.known.get(&fold(name)) {
            _ if name.is_empty() => format!("{lat:.5}, {lon:.5}"),
            None => return self.add(place(name.into())),
            Some(old) if point(old).is_none_or(|old| km_between(old, [lat, lon]) < SAME_PLACE_KM) => {
                return old.id.clone();
            }
            Some(_) => format!("{name} ({lat:.5}, {lon:.5})"),
        };
        self.known.get(&fold(&id)).map(|old| old.id.clone()).unwrap_or_else(|| self.add(place(id)))
    }

    /// The id of a ride's end. Where that is not known, the row lacks it, and this is the name that it gave.
    pub fn end(&mut self, line: &mut Line, end: End) -> String {
        let address = Address::of(line, end);
        let (name, noun) = (address.whole.as_str(), if end == ENDS[0] { "pickup" } else { "drop-off" });
        let given = coordinates(line.reader, line.row, end);
        let is_pair = given.is_some() && line.value(end[1]).is_empty() && line.value(end[2]).is_empty();
        let name = if is_pair { "" } else { name };
        let fault = match given.map(|point| self.plausible(point?)) {
            Some(Ok(point)) => return self.at(name, point),
            Some(Err(fault)) => format!("the {noun} {fault}"),
            None if name.is_empty() => format!("it has no {noun} place"),
            None => format!("the {noun} \"{name:.100}\" is not a known place"),
        };
        self.named(name).or_else(|| self.in_other_words(&address)).unwrap_or_else(|| {
            line.lack_of(end[0], name, fault);
            name.into()
        })
    }

    /// The day's place for an address in parts. It may lack the town, if the sheet has that street in no other.
    fn in_other_words(&self, address: &Address) -> Option<String> {
        let is_alone = self.streets.get(&fold(&address.street))?.is_some();
        let shorter = address.shorter.iter().filter(|_| is_alone);
        [&address.whole].into_iter().chain(shorter).find_map(|text| self.by_words.get(&address::key(text))).cloned()
    }

    /// The id of the place of a stop on the way.
    pub fn on_the_way(&mut self, line: &mut Line, name: &str) -> String {
        self.named(name).unwrap_or_else(|| {
            line.lack_of(Role::Via, name, format!("the stop \"{name:.100}\" is not a known place"));
            name.into()
        })
    }

    /// A row of a list of places.
    pub fn listed(&self, mut line: Line) -> Taken<Place> {
        let (id, name) = (line.value(Role::Id), line.value(Role::Name));
        let (id, name) = if id.is_empty() { (name, "") } else { (id, name) };
        let mut place = Place { id: id.into(), name: name.into(), ..Place::default() };
        if let Some(old) = self.known.get(&fold(id)).filter(|_| !id.is_empty()) {
            place.id = old.id.clone();
            place.name = if name.is_empty() { old.name.clone() } else { place.name };
        }
        let remembered = || (self.address_book)(place.label()).as_ref().and_then(point).map(Ok);
        match coordinates(line.reader, line.row, LISTED).or_else(remembered).map(|point| self.plausible(point?)) {
            Some(Ok([lat, lon])) => (place.lat, place.lon) = (Some(lat), Some(lon)),
            Some(Err(fault)) => line.lack(Role::Lat, format!("the place {fault}")),
            None => line.lack(Role::Lat, "it has no coordinates".into()),
        }
        line.finish(place)
    }
}

/// New places join a day's travel tables at the estimate.
pub fn add_places(mut day: Day, places: Vec<Place>) -> Result<Day, String> {
    if *day.travel.matrix == Default::default() {
        day.places.extend(places);
        return Ok(day);
    }
    let add = |day, place| travel::with_entry(day, None, Entry::Place(place));
    places.into_iter().try_fold(day, add).map_err(|causes| merge::refusal(&causes))
}

/// Adds the place that `address` has turned out to be. Each row that lacked nothing else becomes a ride.
pub fn place_found(day: Day, address: &str, mut place: Place) -> Result<Day, String> {
    if place.id.trim().is_empty() {
        place.id = address.into();
    }
    let same = day.places.iter().find(|old| old.id == place.id).map(|old| point(old) == point(&place));
    if same == Some(false) {
        place = Place { id: day.free_id(crate::day::edit::List::Places), name: place.label().into(), ..place };
    }
    let id = place.id.clone();
    let mut day = if same == Some(true) { day } else { add_places(day, vec![place])? };
    let address = fold(address);
    let admitted = merge::admit(&mut day, |lack| (fold(lack.unknown_place()?) == address).then(|| id.clone()));
    if let Some(plan) = day.plan.as_mut().filter(|_| !admitted.is_empty()) {
        plan.bumped.extend(admitted);
        plan.lower_bound = None;
    }
    merge::checked(day)
}
