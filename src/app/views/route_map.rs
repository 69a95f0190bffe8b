//! What the map shows of the plan, and its link to the selection.

use egui::{Color32, Context, Ui};

use super::inspector;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::map::{Leg, LegKind, MapView, Marker, MarkerKind, Scene, Spot};
use crate::app::theme::{Palette, palette};
use crate::app::work::{CallKind, Work};
use crate::problem::{Placement, RideIx};

const FEW_BASES: usize = 8;
const MANY_BASES: usize = 40;

pub struct RouteMap {
    view: MapView,
    /// The selection that the map was last fitted to; the outer `None` until the day is first shown.
    fitted: Option<Option<Focus>>,
    /// The south-west and north-east corners of what it was fitted to.
    bounds: Option<[[f64; 2]; 2]>,
}

/// A scene, with the ride behind each marker.
struct Picture<'a> {
    desk: &'a Desk,
    colors: &'a Palette,
    scene: Scene,
    rides: Vec<Option<RideIx>>,
}

impl RouteMap {
    pub fn new(ctx: &Context, offline: bool) -> Self {
        Self { view: MapView::new(ctx, offline), fitted: None, bounds: None }
    }

    pub fn reset(&mut self) {
        self.fitted = None;
    }

    pub fn has_anything_to_show(desk: &Desk) -> bool {
        desk.day().places.iter().any(|place| place.lat.is_some())
    }

    /// Leaves a margin for the stops that fan out around one place.
    fn fit(&mut self) {
        let Some([low, high]) = self.bounds else { return };
        let [lat, lon] = [0, 1].map(|axis| (high[axis] - low[axis]) * 0.07);
        self.view.fit(&[[low[0] - lat, low[1] - lon], [high[0] + lat, high[1] + lon]]);
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, out: &mut Output) {
        let mut picture = Picture { desk, colors: palette(ui), scene: Scene::default(), rides: Vec::new() };
        picture.scene.miles = desk.format().units.miles;
        picture.compose();
        // Rides of one shift share a view, so that the map holds still while they are looked through.
        let subject = desk.selection.map(|focus| desk.driver_of(focus).map_or(focus, Focus::Driver));
        if self.fitted != Some(subject) {
            self.fitted = Some(subject);
            self.bounds = bounds(picture.points_of_interest());
            self.fit();
        } else if desk.drag.is_some() {
            // During a drag the view only widens, so that each previewed route is seen whole without the map jumping.
            let route = picture.scene.legs.iter().flat_map(|leg| [leg.from, leg.to]);
            if let Some(wider) =
                bounds(route.chain(self.bounds.into_iter().flatten())).filter(|&wider| Some(wider) != self.bounds)
            {
                self.bounds = Some(wider);
                self.fit();
            }
        }
        let response = self.view.show(ui, &picture.scene);
        if desk.drag.is_some() {
            return;
        }
        if let Some(ride) = response.hovered.and_then(|marker| picture.rides[marker]) {
            out.hover = Some(Focus::Ride(ride));
            let anchor = egui::PopupAnchor::Pointer;
            egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), ui.id().with("marker"), anchor)
                .gap(14.0)
                .show(|ui| inspector::ride_tip(ui, desk, ride));
        }
        if let Some(ride) = response.clicked.and_then(|marker| picture.rides[marker]) {
            out.push(Command::Reveal(Focus::Ride(ride)));
        }
    }
}

fn bounds(points: impl IntoIterator<Item = [f64; 2]>) -> Option<[[f64; 2]; 2]> {
    let corners = points.into_iter().map(|at| [at, at]);
    corners.reduce(|[low, high], [at, _]| {
        [[low[0].min(at[0]), low[1].min(at[1])], [high[0].max(at[0]), high[1].max(at[1])]]
    })
}

impl Picture<'_> {
    fn compose(&mut self) {
        let (desk, board) = (self.desk, self.desk.board());
        let ghost = desk.drag.as_ref().and_then(|drag| match drag.aim.as_ref()?.to {
            Placement::Driver(driver) => drag.ghost(driver)?,
            _ => None,
        });
        let selected = desk.selection.and_then(|focus| desk.driver_of(focus));
        let route = ghost.or_else(|| board.lane(selected?).work.as_ref());
        self.pickups(route);
        // Where drivers start from their homes, all those bases would bury a route, or even the rides.
        let own_bases = route.iter().flat_map(|work| &work.calls).filter(|call| call.kind == CallKind::Base);
        let mut bases: Vec<usize> = own_bases.map(|call| call.place).collect();
        bases.extend(selected.map(|driver| desk.document.problem()[driver].base.ix()));
        if board.bookings.is_empty() || board.bases.len() <= if route.is_some() { FEW_BASES } else { MANY_BASES } {
            bases.extend(&board.bases);
        }
        bases.sort_unstable();
        bases.dedup();
        for base in bases {
            self.mark_base(base);
        }
        if let Some(work) = route {
            self.route(work);
        }
        for car in desk.document.past().iter().flat_map(|past| &past.cars) {
            let emphasised = selected.is_some_and(|driver| desk.day().drivers[driver.ix()].id == car.driver);
            let color = if car.loaded { self.colors.good } else { self.colors.accent };
            let (kind, label) = (MarkerKind::Car { loaded: car.loaded }, car.driver.clone());
            let at = desk.places.shapes.along(car.at.ends, car.at.share).into();
            self.scene.markers.push(Marker { at, kind, label, emphasised, color });
            self.rides.push(None);
        }
    }

    /// Of the rides that are not on the route.
    fn pickups(&mut self, route: Option<&Work>) {
        let (desk, board) = (self.desk, self.desk.board());
        let is_muted = desk.selection.is_some() || desk.now().is_some();
        let served = if is_muted { self.colors.muted.gamma_multiply(0.45) } else { self.colors.accent };
        self.scene.markers.reserve(board.bookings.len());
        for (ride, booking) in desk.document.problem().all_rides().zip(&board.bookings) {
            let on_route = route.is_some_and(|work| work.blocks.iter().any(|block| block.ride == ride));
            match booking.pickup {
                _ if on_route => {}
                _ if desk.selection == Some(Focus::Ride(ride)) => self.lone_ride(ride),
                Some(at) if booking.placement == Placement::Bumped && !board.is_blank() => {
                    self.mark_ride(at, MarkerKind::Unassigned, self.colors.warn, ride);
                }
                Some(at) => self.mark_ride(at, MarkerKind::Pickup, served, ride),
                None => {}
            }
        }
    }

    fn route(&mut self, work: &Work) {
        for pair in work.calls.windows(2) {
            let (kind, color) = if pair[1].loaded {
                (LegKind::Loaded, self.colors.accent)
            } else {
                (LegKind::Empty, self.colors.muted)
            };
            self.join(pair[0].place, pair[1].place, kind, color);
        }
        for call in &work.calls {
            if let CallKind::Stop { ride, number } = call.kind {
                self.mark_stop(call.place, number, self.colors.accent, ride);
            }
        }
    }

    /// A ride that is in no shift.
    fn lone_ride(&mut self, ride: RideIx) {
        let places = &self.desk.board().ride(ride).places;
        for pair in places.windows(2) {
            self.join(pair[0], pair[1], LegKind::Loaded, self.colors.warn);
        }
        for (&place, number) in places.iter().zip(1..) {
            self.mark_stop(place, number, self.colors.warn, ride);
        }
    }

    fn position(&self, place: usize) -> Option<[f64; 2]> {
        crate::travel::position(&self.desk.day().places[place])
    }

    fn mark_ride(&mut self, at: Spot, kind: MarkerKind, color: Color32, ride: RideIx) {
        let emphasised = [self.desk.selection, self.desk.hover].contains(&Some(Focus::Ride(ride)));
        self.scene.markers.push(Marker { at, kind, label: String::new(), emphasised, color });
        self.rides.push(Some(ride));
    }

    fn mark_stop(&mut self, place: usize, number: u32, color: Color32, ride: RideIx) {
        if let Some(at) = self.position(place) {
            self.mark_ride(at.into(), MarkerKind::Stop(number), color, ride);
        }
    }

    fn mark_base(&mut self, place: usize) {
        let Some(at) = self.position(place).map(Spot::from) else { return };
        let (label, color) = (self.desk.day().places[place].label().into(), self.colors.locked);
        self.scene.markers.push(Marker { at, kind: MarkerKind::Base, label, emphasised: false, color });
        self.rides.push(None);
    }

    fn join(&mut self, from: usize, to: usize, kind: LegKind, color: Color32) {
        if let (Some(from), Some(to)) = (self.position(from), self.position(to)) {
            let via = self.desk.places.shapes.between(from, to);
            self.scene.legs.push(Leg { from, to, via, kind, color });
        }
    }

    /// The route if there is one, or else the day without its few farthest pickups.
    fn points_of_interest(&self) -> Vec<[f64; 2]> {
        if !self.scene.legs.is_empty() {
            return self.scene.legs.iter().flat_map(|leg| [leg.from, leg.to]).collect();
        }
        let mut points: Vec<[f64; 2]> = self.scene.markers.iter().map(|marker| marker.at.earth).collect();
        let middle = [0, 1].map(|axis| points.iter().map(|at| at[axis]).sum::<f64>() / points.len() as f64);
        let distance = |at: &[f64; 2]| (at[0] - middle[0]).hypot(at[1] - middle[1]);
        points.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        points.truncate(points.len() - points.len() / 20);
        points
    }
}
