//! The rules of `docs/day-file.md` once more, read straight from a day's JSON. Nothing here comes from the engine.
//! Days are in UTC, and times are seconds after the midnight before the test date.

use serde_json::Value;

pub type Seconds = i64;
pub const LONG: Seconds = 1 << 40;

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

pub fn length(minutes: &Value) -> Option<Seconds> {
    minutes.as_f64().map(|minutes| (minutes * 60.0).round() as Seconds)
}

pub fn time(value: &Value) -> Option<Seconds> {
    let text = value.as_str()?;
    let part = |at: usize| text[at..at + 2].parse::<Seconds>().unwrap();
    Some((part(8) - 10) * 86_400 + part(11) * 3600 + part(14) * 60 + part(17))
}

pub fn position(records: &Value, id: &Value) -> Option<usize> {
    list(records).iter().position(|record| record["id"] == *id)
}

pub struct Roads {
    /// Kilometres, and seconds in free flow if there is a way.
    table: Vec<Vec<(f64, Option<f64>)>>,
    bands: Vec<(Seconds, f64)>,
    pub round: Seconds,
}

impl Roads {
    pub fn new(day: &Value) -> Self {
        let (travel, places) = (&day["travel"], list(&day["places"]));
        let way = |from: usize, to: usize| {
            if travel["matrix"].is_object() {
                return (
                    number(&travel["matrix"]["metres"][from][to]) / 1000.0,
                    travel["matrix"]["seconds"][from][to].as_f64(),
                );
            }
            let [a, b] = [from, to].map(|place| ["lat", "lon"].map(|axis| number(&places[place][axis]).to_radians()));
            let h = ((b[0] - a[0]) / 2.0).sin().powi(2) + a[0].cos() * b[0].cos() * ((b[1] - a[1]) / 2.0).sin().powi(2);
            let km = (2.0 * 6371.0 * h.sqrt().asin() * 1300.0).round() / 1000.0;
            (km, Some(3600.0 * (km.min(3.0) / 20.0 + (km - 3.0).max(0.0) / 50.0)))
        };
        let band = |band: &Value| {
            let (hours, minutes) = band["from"].as_str().unwrap().split_once(':').unwrap();
            (
                hours.parse::<Seconds>().unwrap() * 3600 + minutes.parse::<Seconds>().unwrap() * 60,
                number(&band["factor"]),
            )
        };
        Self {
            table: (0..places.len()).map(|from| (0..places.len()).map(|to| way(from, to)).collect()).collect(),
            bands: list(&travel["traffic"]).iter().map(band).collect(),
            round: travel["round_s"].as_i64().unwrap_or(60),
        }
    }

    /// The distance and the time.
    pub fn leg(&self, from: usize, to: usize, depart: Seconds) -> Option<(f64, Seconds)> {
        if from == to {
            return Some((0.0, 0));
        }
        let (km, mut left, mut spent) = (self.table[from][to].0, self.table[from][to].1?, 0.0);
        while !self.bands.is_empty() && left > 0.0 {
            let clock = (depart + spent as Seconds) % 86_400;
            let factor = self.bands.iter().rfind(|band| band.0 <= clock).or(self.bands.last()).unwrap().1;
            let piece = ((900 - clock % 900) as f64).min(left * factor);
            (spent, left) = (spent + piece, if piece == left * factor { 0.0 } else { left - piece / factor });
        }
        Some((km, ((spent + left) / self.round as f64 - 1e-6).ceil() as Seconds * self.round))
    }
}

pub struct Stop {
    pub place: usize,
    pub due: Seconds,
    pub earliest: Seconds,
    pub latest: Seconds,
    pub dwell: Seconds,
    pub unload: i64,
    pub leg: Option<Seconds>,
}

pub struct Ride {
    pub stops: Vec<Stop>,
    pub load: i64,
    pub shared: bool,
    pub booked: Seconds,
    pub late_cost: f64,
    pub limit: Option<Seconds>,
}

impl Ride {
    pub fn new(day: &Value, roads: &Roads, ride: &Value) -> Self {
        let stop = |stop: &Value| Stop {
            place: position(&day["places"], &stop["place"]).unwrap(),
            due: time(&stop["due"]).unwrap_or(LONG),
            earliest: time(&stop["earliest"]).unwrap_or(0),
            latest: time(&stop["latest"]).unwrap_or(LONG),
            dwell: length(&stop["dwell_min"]).unwrap_or(0),
            unload: stop["unload"].as_i64().unwrap_or(0),
            leg: length(&stop["leg_min"]).filter(|_| ride["shared"] != true),
        };
        let stops: Vec<Stop> = list(&ride["stops"]).iter().map(stop).collect();
        let for_all = || limit_for_all(&day["rules"], roads, &stops).filter(|_| ride["shared"] == true);
        Self {
            limit: length(&ride["max_ride_min"]).or_else(for_all).filter(|_| stops.len() > 1),
            stops,
            load: ride["load"].as_i64().unwrap_or(1),
            shared: ride["shared"] == true,
            booked: time(&ride["booked_at"]).unwrap_or(0),
            late_cost: number(&day["rules"]["late_cost_per_min"]) / 60.0,
        }
    }
}

/// The direct time from the earliest pickup, and the larger of the day's two allowances.
fn limit_for_all(rules: &Value, roads: &Roads, stops: &[Stop]) -> Option<Seconds> {
    let (mut clock, mut direct) = (stops[0].earliest + stops[0].dwell, 0);
    for pair in stops.windows(2) {
        let way = roads.leg(pair[0].place, pair[1].place, clock).map_or(0, |leg| leg.1);
        (clock, direct) = ((clock + way).max(pair[1].earliest) + pair[1].dwell, direct + way + pair[1].dwell);
    }
    direct -= stops.last()?.dwell;
    let by_share = rules["max_detour_pct"].as_i64().map(|percent| (direct * percent + 5999) / 6000 * 60);
    Some(direct + length(&rules["max_detour_min"]).max(by_share)?)
}

/// Whether a car's or a contractor's `spaces` hold what these rides take together.
pub fn has_spaces<'a>(spaces: &Value, rides: impl Iterator<Item = &'a Value> + Clone) -> bool {
    let mut names = rides.clone().filter_map(|ride| ride["takes"].as_object()).flat_map(|takes| takes.keys());
    names.all(|name| rides.clone().map(|ride| number(&ride["takes"][name])).sum::<f64>() <= number(&spaces[name]))
}

pub struct Break {
    pub length: Seconds,
    pub window: (Seconds, Seconds),
    pub places: Vec<usize>,
    pub away_cost: f64,
}

impl Break {
    pub fn new(day: &Value, rule: &Value, start: Seconds) -> Self {
        let edge = |clock: &str, relative: &str| {
            time(&rule[clock]).unwrap_or_else(|| start + length(&rule[relative]).unwrap())
        };
        Self {
            length: length(&rule["minutes"]).unwrap(),
            window: (edge("earliest", "after_min"), edge("latest", "before_min")),
            places: list(&rule["places"]).iter().map(|id| position(&day["places"], id).unwrap()).collect(),
            away_cost: number(&rule["away_cost"]),
        }
    }
}

/// What it costs that this driver in this car serves the ride, if they may.
pub fn match_cost(day: &Value, ride: &Value, driver: &Value, car: &Value) -> Option<f64> {
    let has = |tag: &Value| {
        driver["id"] == *tag || list(&driver["skills"]).contains(tag) || list(&car["features"]).contains(tag)
    };
    let upgrade = number(&car["category"]) - number(&ride["category"]);
    let allowed = (0.0..=day["rules"]["max_upgrade"].as_f64().unwrap_or(99.0)).contains(&upgrade)
        && list(&ride["needs"]).iter().all(has)
        && !list(&ride["barred"]).iter().any(has)
        && (ride["locked_to"].is_null() || ride["locked_to"] == driver["id"]);
    let missed = ride["prefers"].as_object().into_iter().flatten().filter(|(tag, _)| !has(&Value::from(tag.as_str())));
    allowed.then(|| upgrade * number(&day["rules"]["upgrade_cost"]) + missed.map(|(_, cost)| number(cost)).sum::<f64>())
}

pub fn may_drive(day: &Value, driver: &Value, car: &Value) -> bool {
    let is_kept = list(&day["drivers"]).iter().any(|other| other["car"] == car["id"]);
    car["base"] == driver["base"] && if driver["car"].is_null() { !is_kept } else { driver["car"] == car["id"] }
}

/// The end of the shortest shift from `start` that lasts until `back`, and its pay and call-out.
pub fn shift(day: &Value, driver: &Value, start: Seconds, back: Seconds) -> Option<(Seconds, f64)> {
    let step = length(&day["rules"]["shift_step_min"]).unwrap_or(0).max(1);
    let least =
        back.max(time(&driver["end_earliest"]).unwrap_or(0)).max(start + length(&driver["min_shift_min"]).unwrap_or(0));
    let end = (least + step - 1) / step * step;
    let beyond = end - start - length(&driver["overtime_after_min"]).unwrap_or(LONG);
    let overtime = beyond.max(end - time(&driver["overtime_from"]).unwrap_or(LONG)).clamp(0, end - start);
    let wage = number(&driver["wage_per_h"]);
    let pay =
        wage * (end - start - overtime) as f64 + driver["overtime_per_h"].as_f64().unwrap_or(wage) * overtime as f64;
    (end <= last_end(driver, start)).then(|| (end, pay / 3600.0 + number(&driver["fixed_cost"])))
}

pub fn last_end(driver: &Value, start: Seconds) -> Seconds {
    time(&driver["end_latest"]).unwrap().min(start + length(&driver["max_shift_min"]).unwrap_or(LONG))
}
