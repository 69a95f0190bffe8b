//! The speeds and delays of a car, which a user can change.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub const SHIPPED: &str = include_str!("../../../assets/speeds.ron");
const KMH: RangeInclusive<f64> = 1.0..=300.0;
const SECONDS: RangeInclusive<f64> = 0.0..=3600.0;

type Figures = BTreeMap<String, f64>;

/// `assets/speeds.ron` says what each means.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Speeds {
    pub roads: Figures,
    pub share_of_limit: f64,
    pub limits: Figures,
    pub surfaces: Figures,
    pub ferry: f64,
    pub delays: Figures,
    pub turn: f64,
    pub u_turn: f64,
    pub drives_on_left: bool,
}

impl Default for Speeds {
    fn default() -> Self {
        ron::from_str(SHIPPED).expect("the tests read the shipped speeds")
    }
}

impl Speeds {
    /// The shipped speeds, with the fields that `text` has in place of theirs.
    pub fn read(text: &str) -> Result<Self, String> {
        let fields = |text: &str| match ron::from_str(text).map_err(|error| error.to_string())? {
            ron::Value::Map(fields) => Ok(fields),
            ron::Value::Unit => Ok(ron::Map::new()),
            _ => Err("it is no list of fields in brackets".to_owned()),
        };
        let all = fields(SHIPPED)?.into_iter().chain(fields(text)?).collect();
        let speeds: Self = ron::Value::Map(all).into_rust().map_err(|error| error.to_string())?;
        let lists = [(&speeds.roads, KMH), (&speeds.limits, KMH), (&speeds.surfaces, KMH), (&speeds.delays, SECONDS)];
        let listed = lists
            .into_iter()
            .flat_map(|(list, range)| list.iter().map(move |(name, &figure)| (name.as_str(), figure, range.clone())));
        let single = [
            ("share_of_limit", speeds.share_of_limit, 0.1..=2.0),
            ("ferry", speeds.ferry, KMH),
            ("turn", speeds.turn, SECONDS),
            ("u_turn", speeds.u_turn, SECONDS),
        ];
        let wrong = listed.chain(single).find(|(_, figure, range)| !range.contains(figure));
        match wrong {
            Some((name, _, range)) => Err(format!("{name:?} must be from {} to {}", range.start(), range.end())),
            None => Ok(speeds.clone()),
        }
    }

    /// For a turn of so many degrees, to the right if positive: next to nothing for a bend, and soon all for a sharp one.
    pub fn turning(&self, degrees: f64) -> f64 {
        let crosses_traffic = (degrees < 0.0) != self.drives_on_left;
        let (steepness, halfway) = if crosses_traffic { (14.0, 78.0) } else { (12.1, 104.0) };
        self.turn / (1.0 + (steepness * (halfway - degrees.abs()) / 180.0).exp())
    }
}
