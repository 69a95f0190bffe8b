//! The places whose road times a person should look at.

use std::fmt;

use super::osrm::{FAR_M, NO_ROAD};
use crate::day::{Day, Place, printable};
use crate::travel::{crow_km, middle, position};
use crate::wording::count;

/// A place that would be this near the others with its coordinates exchanged probably had them so.
const SAME_REGION_KM: f64 = 150.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Suspect {
    pub place: Place,
    pub trouble: Trouble,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trouble {
    /// `metres` to the nearest road, if the server found one at all.
    FarFromRoad { metres: Option<i32>, swapped: bool },
    /// With how many other places there is no way, in one direction or both.
    NoWay { others: usize },
}

/// `snaps` has each place's metres to its road. With no `seconds`, only those are judged.
pub fn find(day: &Day, snaps: &[i32], seconds: &[Vec<Option<f64>>]) -> Vec<Suspect> {
    let suspect = |index: usize, trouble| Suspect { place: day.places[index].clone(), trouble };
    let all = 0..snaps.len();
    let centre = middle(all.clone().filter(|&index| snaps[index] <= FAR_M).map(|index| &day.places[index]));
    let far = all.clone().filter(|&index| snaps[index] > FAR_M).map(|index| {
        let swapped = position(&day.places[index]).zip(centre).is_some_and(|([lat, lon], centre)| {
            crow_km([lon, lat], centre) < SAME_REGION_KM && crow_km([lat, lon], centre) > SAME_REGION_KM
        });
        suspect(index, Trouble::FarFromRoad { metres: Some(snaps[index]).filter(|&snap| snap != NO_ROAD), swapped })
    });
    let mut found: Vec<_> = far.collect();

    let all = 0..seconds.len();
    // One island leaves a gap in every row. Blaming the place with the most gaps first names the island alone.
    let is_cut = |a: usize, b: usize| seconds[a][b].is_none() || seconds[b][a].is_none();
    let mut gaps: Vec<_> = all.clone().map(|a| all.clone().filter(|&b| is_cut(a, b)).count()).collect();
    while let Some(worst) = all.clone().filter(|&index| gaps[index] > 0).max_by_key(|&index| gaps[index]) {
        found.push(suspect(worst, Trouble::NoWay { others: std::mem::take(&mut gaps[worst]) }));
        all.clone().filter(|&other| is_cut(worst, other)).for_each(|other| gaps[other] = gaps[other].saturating_sub(1));
    }
    found
}

impl Suspect {
    pub fn looks_swapped(&self) -> bool {
        matches!(self.trouble, Trouble::FarFromRoad { swapped: true, .. })
    }

    pub fn kind(&self) -> &'static str {
        if matches!(self.trouble, Trouble::NoWay { .. }) { "no_way" } else { "far_from_road" }
    }
}

impl fmt::Display for Suspect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", printable(&self.place.id))?;
        if self.place.label() != self.place.id {
            write!(out, " ({})", printable(&self.place.name))?;
        }
        match self.trouble {
            Trouble::NoWay { others: 1 } => write!(out, " has no way by road to or from 1 other place."),
            Trouble::NoWay { others } => write!(out, " has no way by road to or from {others} other places."),
            Trouble::FarFromRoad { metres, swapped } => {
                match metres {
                    Some(metres @ ..10_000) => write!(out, " is {metres} m from the nearest road")?,
                    Some(metres) => write!(out, " is {} km from the nearest road", count(metres as usize / 1000))?,
                    None => write!(out, " is near no road")?,
                }
                let hint = if swapped { " Its latitude and longitude look swapped." } else { "" };
                write!(out, ", so its times are estimates.{hint}")
            }
        }
    }
}
