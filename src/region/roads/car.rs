//! Where a car may drive, and how fast, by the tags of a way or a node.

use super::speeds::Speeds;
use crate::region::tags::Tags;

/// The most particular first.
pub const MODES: [&str; 4] = ["motorcar", "motor_vehicle", "vehicle", "access"];
const SIDES: [&str; 2] = ["forward", "backward"];
/// A large car, in metres and tonnes.
const SIZE: [(&str, f64); 3] = [("maxheight", 2.0), ("maxwidth", 1.9), ("maxweight", 2.0)];

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Unsaid,
    Open,
    /// For those who have business there.
    Visitors,
    Closed,
}

#[derive(Clone, Copy)]
pub struct Passage {
    /// Along the way and against it.
    pub kmh: [Option<f64>; 2],
    /// How much longer than it is the way seems to a driver who chooses a route.
    pub dislike: f64,
    pub is_for_visitors: bool,
    pub is_ferry: bool,
    /// Whether a place may lie on it.
    pub is_start: bool,
}

fn access(value: Option<&str>) -> Access {
    match value.map(|value| value.split(';').next().unwrap_or(value)) {
        None => Access::Unsaid,
        Some("private" | "delivery" | "destination" | "customers" | "permit" | "residents") => Access::Visitors,
        Some("no" | "agricultural" | "forestry" | "emergency" | "psv" | "bus" | "military") => Access::Closed,
        Some(_) => Access::Open,
    }
}

fn sided<'a>(tags: &'a Tags, key: &str, side: &str) -> Option<&'a str> {
    tags.get(&[key, side].join(":")).or(tags.get(key))
}

fn leading_number(text: &str) -> Option<f64> {
    let end = text.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(text.len());
    text[..end].parse().ok().filter(|&number| number > 0.0)
}

fn is_too_small(tags: &Tags) -> bool {
    SIZE.iter().any(|&(key, size)| {
        let limit = tags.text(key);
        leading_number(limit).is_some_and(|number| number * if limit.contains('\'') { 0.33 } else { 1.0 } < size)
    })
}

fn limit_kmh(text: &str, speeds: &Speeds) -> Option<f64> {
    let in_words = || {
        let words = text.to_lowercase();
        speeds.limits.get(&words).or(speeds.limits.get(words.rsplit(':').next()?)).copied()
    };
    leading_number(text).map(|number| if text.contains("mph") { number * 1.609 } else { number }).or_else(in_words)
}

/// Such as 45 for minutes, 1:30 or 01:30:00.
fn duration_h(text: &str) -> Option<f64> {
    let parts: Vec<f64> = text.split(':').map(|part| part.parse::<u16>().ok().map(f64::from)).collect::<Option<_>>()?;
    let hours = match parts[..] {
        [minutes] => minutes / 60.0,
        [hours, minutes] | [hours, minutes, _] => hours + minutes / 60.0,
        _ => return None,
    };
    (hours > 0.0).then_some(hours)
}

fn directions(tags: &Tags) -> [bool; 2] {
    let is_implied = tags.text("highway") == "motorway" || matches!(tags.text("junction"), "roundabout" | "circular");
    match tags.first(&["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"]) {
        Some("yes" | "1" | "true") => [true, false],
        Some("-1") => [false, true],
        Some("reversible") => [false; 2],
        Some("no") => [true; 2],
        _ => [true, !is_implied],
    }
}

/// `km` gives the way's length.
pub fn passage(tags: &Tags, speeds: &Speeds, km: impl Fn() -> f64) -> Option<Passage> {
    let (highway, is_ferry) = (tags.text("highway"), matches!(tags.text("route"), "ferry" | "shuttle_train"));
    let is_shut = tags.text("area") == "yes"
        || tags.text("impassable") == "yes"
        || tags.text("smoothness") == "impassable"
        || tags.text("service") == "emergency_access"
        || tags.text("hov") == "designated"
        || matches!(highway, "steps" | "construction" | "proposed");
    let usual = speeds.roads.get(highway).copied();
    if is_shut || highway.is_empty() && !is_ferry || is_too_small(tags) {
        return None;
    }
    let allowed = SIDES.map(|side| access(MODES.iter().find_map(|mode| sided(tags, mode, side))));
    let roughest = ["surface", "tracktype", "smoothness"].iter().filter_map(|key| speeds.surfaces.get(tags.text(key)));
    let (most, directions) = (roughest.fold(f64::MAX, |most, &kmh| most.min(kmh)), directions(tags));
    let kmh = [0, 1].map(|side| {
        let kmh = match (allowed[side], usual) {
            (Access::Closed, _) => None,
            _ if !directions[side] => None,
            _ if is_ferry => return Some(duration_h(tags.text("duration")).map_or(speeds.ferry, |hours| km() / hours)),
            (_, Some(usual)) => Some(usual),
            // A track or a square that is signed for cars.
            (Access::Open, None) => Some(10.0),
            (_, None) => None,
        }?;
        let limit = sided(tags, "maxspeed:advisory", SIDES[side]).or(sided(tags, "maxspeed", SIDES[side]));
        Some(limit.and_then(|it| limit_kmh(it, speeds)).map_or(kmh, |it| it * speeds.share_of_limit).min(most))
    });
    let is_one_lane = kmh.iter().all(Option::is_some) && leading_number(tags.text("lanes")).is_some_and(|it| it <= 1.0);
    let is_narrow = is_one_lane || leading_number(tags.text("width")).is_some_and(|width| width <= 3.0);
    let is_yard = matches!(tags.text("service"), "alley" | "parking" | "parking_aisle" | "driveway" | "drive-through");
    kmh.iter().any(Option::is_some).then(|| Passage {
        kmh: kmh.map(|kmh| Some(kmh?.clamp(0.1, 300.0))),
        dislike: if is_narrow || is_yard || tags.text("oneway") == "alternating" { 2.0 } else { 1.0 },
        is_for_visitors: allowed.contains(&Access::Visitors),
        is_ferry,
        is_start: !(is_ferry || highway == "service" && tags.first(&MODES) == Some("private")),
    })
}

/// What a node of a road does to a car.
#[derive(Clone, Copy, Default)]
pub struct Obstacle {
    pub blocks: bool,
    /// Along its way and against it.
    pub seconds: [f64; 2],
}

pub fn obstacle(tags: &Tags, speeds: &Speeds) -> Obstacle {
    let barrier = tags.text("barrier");
    let lets_through = matches!(
        barrier,
        "" | "no" | "gate" | "lift_gate" | "entrance" | "arch" | "cattle_grid" | "toll_booth" | "border_control"
    ) || matches!(barrier, "sally_port" | "height_restrictor") && !is_too_small(tags)
        || barrier == "kerb"
            && (matches!(tags.text("kerb"), "lowered" | "flush") || tags.text("highway") == "crossing")
        || tags.text("bollard") == "rising";
    let allowed = access(tags.first(&MODES));
    let blocks = allowed == Access::Closed || allowed == Access::Unsaid && !lets_through;
    let delay = [tags.text("highway"), barrier].iter().filter_map(|&kind| speeds.delays.get(kind)).sum();
    let facing = tags.first(&["traffic_signals:direction", "direction"]).filter(|side| SIDES.contains(side));
    Obstacle { blocks, seconds: SIDES.map(|side| if facing.is_none_or(|it| it == side) { delay } else { 0.0 }) }
}
