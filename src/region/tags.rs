//! The tags of a map's objects, as far as they are of use.

use super::addresses::is_landmark;
use super::drawing::Kind;

const LONGEST_VALUE: usize = 255;

/// Keys and values, each ended by a zero: millions of objects then take one allocation each.
#[derive(Default)]
pub struct Tags(Box<str>);

fn is_kept(key: &str) -> bool {
    match key.split_once(':').map_or(key, |(family, _)| family) {
        "name" => matches!(key, "name" | "name:en"),
        "access" | "addr" | "aeroway" | "alt_name" | "amenity" | "area" | "barrier" | "bollard" | "bridge" => true,
        "building" | "direction" | "duration" | "except" | "healthcare" | "highway" | "historic" | "hov" => true,
        "iata" | "impassable" | "junction" | "kerb" | "landuse" | "lanes" | "leisure" | "maxheight" => true,
        "maxspeed" | "maxweight" | "maxwidth" | "motor_vehicle" | "motorcar" | "natural" | "office" => true,
        "official_name" | "oneway" | "place" | "railway" | "restriction" | "route" | "service" | "shop" => true,
        "short_name" | "smoothness" | "surface" | "tourism" | "tracktype" | "traffic_signals" | "tunnel" => true,
        "type" | "vehicle" | "waterway" | "width" => true,
        _ => false,
    }
}

impl Tags {
    pub fn keep<'a>(tags: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut text = String::new();
        for (key, value) in tags.filter(|&(key, value)| is_kept(key) && !value.is_empty()) {
            for part in [key, value] {
                text.extend(part.chars().filter(|letter| !letter.is_control()).take(LONGEST_VALUE));
                text.push('\0');
            }
        }
        Self(text.into())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let mut parts = self.0.as_bytes().split(|&byte| byte == 0);
        let mut start = 0;
        loop {
            let (found, value) = (parts.next()?, parts.next()?);
            start += found.len() + 1;
            if found == key.as_bytes() {
                return Some(&self.0[start..start + value.len()]);
            }
            start += value.len() + 1;
        }
    }

    /// Empty if the tag is not there.
    pub fn text(&self, key: &str) -> &str {
        self.get(key).unwrap_or_default()
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The value of the first of these keys that is there.
    pub fn first(&self, keys: &[&str]) -> Option<&str> {
        keys.iter().find_map(|key| self.get(key))
    }

    pub fn is_somewhere_to_go(&self) -> bool {
        self.has("addr:housenumber") || is_landmark(self) || self.has("place") && self.has("name")
    }

    pub fn is_of_use_on_a_node(&self) -> bool {
        !self.0.is_empty() && (self.has("barrier") || self.has("highway") || self.is_somewhere_to_go())
    }

    pub fn is_of_use_on_a_way(&self) -> bool {
        self.first(&["highway", "route", "addr:interpolation"]).is_some()
            || self.text("natural") == "coastline"
            || self.is_somewhere_to_go()
            || Kind::of(self).is_some()
    }

    pub fn is_of_use_on_a_relation(&self) -> bool {
        match self.text("type") {
            "multipolygon" => self.is_somewhere_to_go() || Kind::of(self).is_some(),
            kind => kind.starts_with("restriction") || kind == "associatedStreet",
        }
    }
}
