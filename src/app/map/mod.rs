//! The map: markers and legs over the user's own region or street tiles, with a built-in outline for when there are none.

mod backdrop;
mod blank;
pub mod choice;
mod controls;
mod credit;
mod outline;
mod overlay;
mod palette;
mod scene;
pub mod streets;
#[cfg(test)]
mod tests;
mod tiles;
mod viewport;

use std::sync::Arc;

use egui::{Shape, Ui, Vec2, WidgetInfo, WidgetType};
use walkers::{Map, MapMemory, lat_lon};

use self::blank::Blank;
use self::controls::Control;
use self::palette::Palette;
pub use self::scene::{Leg, LegKind, MapResponse, Marker, MarkerKind, Scene, Spot};
use self::streets::Streets;
use self::tiles::StreetTiles;
use self::viewport::{Viewport, ZOOMS};
use crate::services::base_map::STREETS_CREDIT;

/// What a map shows until it is given something to fit: New York, as latitude and longitude.
const HOME: [[f64; 2]; 2] = [[40.55, -74.15], [40.9, -73.75]];

const OFFLINE: &str = "maps are offline";

fn is_offline(ctx: &egui::Context) -> bool {
    ctx.data(|data| data.get_temp(egui::Id::new(OFFLINE))).unwrap_or(true)
}

pub struct MapView {
    memory: MapMemory,
    chosen: Option<tiles::Chosen>,
    tiles: Option<StreetTiles>,
    streets: Option<Streets>,
    blank: Blank,
    fitted: Vec<[f64; 2]>,
    /// Until the user pans or zooms, the fit follows the map's size.
    follows_fit: bool,
    fitted_size: Option<Vec2>,
}

impl MapView {
    pub fn new(ctx: &egui::Context, offline: bool) -> Self {
        ctx.data_mut(|data| data.insert_temp(egui::Id::new(OFFLINE), offline));
        Self {
            memory: MapMemory::default(),
            chosen: None,
            tiles: None,
            streets: None,
            blank: Blank::default(),
            fitted: HOME.to_vec(),
            follows_fit: true,
            fitted_size: None,
        }
    }

    /// A further map, which has street tiles only if the window's first one does.
    pub fn another(ctx: &egui::Context) -> Self {
        Self::new(ctx, is_offline(ctx))
    }

    /// Brings these points (latitude, longitude) into view at the next `show`. With none, the view stays.
    pub fn fit(&mut self, points: &[[f64; 2]]) {
        if !points.is_empty() {
            self.fitted = points.to_vec();
            self.refit();
        }
    }

    fn refit(&mut self) {
        (self.follows_fit, self.fitted_size) = (true, None);
    }

    /// Fills the space that is left in `ui`.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene) -> MapResponse {
        let (size, region) = (ui.available_size(), streets::chosen(ui.ctx()));
        if region.as_ref().map(Arc::as_ptr) != self.streets.as_ref().map(|streets| Arc::as_ptr(&streets.region)) {
            if let Some(region) = region.as_ref().filter(|_| self.fitted == HOME) {
                self.fit(&region.corners());
            }
            self.streets = region.map(Streets::new);
        }
        if self.follows_fit && self.fitted_size != Some(size) {
            let (centre, zoom) = viewport::fitting(&self.fitted, size);
            self.memory.center_at(centre);
            self.set_zoom(zoom);
            self.fitted_size = Some(size);
        }
        // With a map of their own, nobody's server need learn where the user looks.
        let chosen = tiles::chosen(ui.ctx()).filter(|chosen| self.streets.is_none() || !chosen.0.is_the_default());
        if chosen != self.chosen {
            self.tiles = chosen.clone().and_then(|chosen| StreetTiles::new(ui.ctx(), chosen));
            (self.chosen, self.blank) = (chosen, Blank::default());
        }
        let palette = Palette::of(ui.visuals());
        // The backdrop lies under the tiles, but cannot be placed until the map has handled this frame's gestures.
        let backdrop_slot = ui.painter().add(Shape::Noop);
        let home = lat_lon(HOME[0][0], HOME[0][1]);
        let tiles = self.tiles.as_mut().map(|tiles| tiles.for_frame(ui.ctx()));
        let map =
            Map::new(tiles, &mut self.memory, home).zoom_with_ctrl(false).zoom_speed(1.0).double_click_to_zoom(true);
        let shown = map.show(ui, |_, response, _, memory| {
            Viewport::new(response.rect, memory.detached().unwrap_or(home), memory.zoom())
        });
        let (viewport, response) = (shown.inner, shown.response);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Map"));
        self.follows_fit &= !response.changed();
        self.set_zoom(self.memory.zoom());

        let painter = ui.painter_at(viewport.rect);
        let streets = self.streets.as_mut().filter(|streets| streets.is_in(&viewport));
        let streets = streets.map(|streets| streets.shapes(&painter, &viewport, &palette));
        let has_streets = streets.is_some();
        painter.set(backdrop_slot, streets.unwrap_or_else(|| backdrop::shapes(&painter, &viewport, &palette)));
        let tiles = self.tiles.as_ref().filter(|tiles| tiles.any_drawn());
        if tiles.is_some() {
            painter.rect_filled(viewport.rect, 0.0, palette.veil);
        }
        let hovered = overlay::paint(&painter, &viewport, &palette, scene, response.hover_pos());
        if hovered.is_some() {
            ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
        }
        controls::scale_bar(&painter, &viewport, &palette, scene.miles);
        let base = tiles.map(StreetTiles::credit).or(has_streets.then_some(STREETS_CREDIT));
        let base = base.or(backdrop::has_outline(&viewport).then_some(outline::CREDIT));
        if base.is_none() {
            streets::offer(ui, viewport.rect);
        }
        let words = credit::words(base.unwrap_or_default(), scene.legs.iter().any(|leg| !leg.via.is_empty()));
        credit::show(ui, response.id, viewport.rect, &palette, &words);
        let undrawn = self.chosen.as_ref().filter(|_| tiles.is_none() && !has_streets).map(|chosen| &chosen.0);
        self.blank.watch(ui, response.id, &viewport, undrawn, self.tiles.as_ref().is_some_and(StreetTiles::is_loading));
        if let Some(control) = controls::buttons(ui, response.id, viewport.rect, &palette) {
            self.apply(control);
            ui.ctx().request_repaint();
        }
        let click = response.interact_pointer_pos().filter(|_| response.clicked());
        MapResponse { hovered, clicked: click.and(hovered), clicked_at: click.map(|point| viewport.unproject(point)) }
    }

    fn apply(&mut self, control: Control) {
        let step = match control {
            Control::Fit => return self.refit(),
            Control::ZoomIn => 1.0,
            Control::ZoomOut => -1.0,
        };
        self.follows_fit = false;
        self.set_zoom(self.memory.zoom() + step);
    }

    fn set_zoom(&mut self, zoom: f64) {
        // Only a zoom outside walkers' own, wider range is refused.
        let _ = self.memory.set_zoom(zoom.clamp(*ZOOMS.start(), *ZOOMS.end()));
    }
}
