//! The day's places on a map, to choose one or to put a new one down.

use egui::Ui;

use crate::app::map::{MapView, Marker, MarkerKind, Scene};
use crate::app::theme::palette;
use crate::day::Place;

#[derive(Default)]
pub struct PlaceMap(Option<MapView>);

pub struct Click<'a> {
    pub at: [f64; 2],
    pub on: Option<&'a Place>,
}

pub fn position(place: &Place) -> Option<[f64; 2]> {
    Some([place.lat?, place.lon?])
}

impl PlaceMap {
    /// Shows `places`, with `chosen` standing out.
    pub fn show<'a>(
        &mut self,
        ui: &mut Ui,
        places: impl Iterator<Item = &'a Place>,
        chosen: Option<&Place>,
        miles: bool,
    ) -> Option<Click<'a>> {
        let colors = palette(ui);
        let marker = |place: &Place, emphasised| {
            let (kind, color) =
                if emphasised { (MarkerKind::Base, colors.accent) } else { (MarkerKind::Pickup, colors.muted) };
            Some(Marker { at: position(place)?.into(), kind, label: place.label().into(), emphasised, color })
        };
        let (places, mut markers): (Vec<_>, Vec<_>) =
            places.filter_map(|place| Some((place, marker(place, false)?))).unzip();
        let view = self.0.get_or_insert_with(|| {
            let mut view = MapView::another(ui.ctx());
            view.fit(&markers.iter().map(|marker| marker.at.earth).collect::<Vec<_>>());
            view
        });
        markers.extend(chosen.and_then(|place| marker(place, true)));
        let response = view.show(ui, &Scene { markers, legs: Vec::new(), miles });
        let under = response.hovered.and_then(|index| places.get(index).copied());
        if let Some(place) = under {
            let (id, anchor) = (ui.id().with("place"), egui::PopupAnchor::Pointer);
            egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id, anchor)
                .gap(14.0)
                .show(|ui| ui.label(place.label()));
        }
        // Five decimals are about a metre.
        let [lat, lon] = response.clicked_at?;
        let at = [lat, (lon + 180.0).rem_euclid(360.0) - 180.0].map(|degrees| (degrees * 1e5).round() / 1e5);
        Some(Click { at, on: under })
    }
}
