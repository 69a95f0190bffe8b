//! What the map is asked to draw, and what it answers. Positions are latitude and longitude.

use egui::Color32;

use super::viewport::{World, world};

/// A position with its projection, which is too slow to work out for thousands of markers in every frame.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub earth: [f64; 2],
    pub(super) world: World,
}

impl From<[f64; 2]> for Spot {
    fn from(earth: [f64; 2]) -> Self {
        Self { earth, world: world(earth) }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub markers: Vec<Marker>,
    pub legs: Vec<Leg>,
    /// For the scale bar.
    pub miles: bool,
}

#[derive(Clone, Debug)]
pub struct Marker {
    pub at: Spot,
    pub kind: MarkerKind,
    /// Drawn where there is room; for a pickup or an unassigned ride, only while emphasised. May be empty.
    pub label: String,
    pub emphasised: bool,
    pub color: Color32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MarkerKind {
    Base,
    Pickup,
    Unassigned,
    Car {
        loaded: bool,
    },
    /// A numbered stop of the selected route.
    Stop(u32),
}

#[derive(Clone, Debug)]
pub struct Leg {
    pub from: [f64; 2],
    pub to: [f64; 2],
    /// The road between the two, if it is known.
    pub via: Vec<[f64; 2]>,
    pub kind: LegKind,
    pub color: Color32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegKind {
    Loaded,
    Empty,
}

/// Indices into the scene's markers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MapResponse {
    pub hovered: Option<usize>,
    pub clicked: Option<usize>,
    /// Where a click fell, on a marker or not.
    pub clicked_at: Option<[f64; 2]>,
}
