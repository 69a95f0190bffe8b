use egui::{Color32, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::outline::OUTLINE;
use super::viewport::{fitting, round_step, world};
use super::*;
use crate::services::base_map::{Coverage, Tileset};

const JFK: [f64; 2] = [40.6446, -73.7822];
const MIDTOWN: [f64; 2] = [40.7527, -73.9772];

/// A map fitted to two markers, and the last marker that was clicked.
fn harness() -> Harness<'static, (MapView, Option<usize>)> {
    harness_via(Vec::new())
}

fn harness_via(via: Vec<[f64; 2]>) -> Harness<'static, (MapView, Option<usize>)> {
    let marker = |at: [f64; 2], kind| Marker {
        at: at.into(),
        kind,
        label: "Here".into(),
        emphasised: false,
        color: Color32::BLUE,
    };
    let scene = Scene {
        miles: false,
        markers: vec![
            marker(MIDTOWN, MarkerKind::Base),
            marker(JFK, MarkerKind::Pickup),
            marker(JFK, MarkerKind::Stop(1)),
        ],
        legs: vec![Leg { via, from: MIDTOWN, to: JFK, kind: LegKind::Empty, color: Color32::BLUE }],
    };
    let mut map = MapView::new(&egui::Context::default(), true);
    map.fit(&[JFK, MIDTOWN]);
    let show = move |ui: &mut Ui, (map, clicked): &mut (MapView, Option<usize>)| {
        *clicked = map.show(ui, &scene).clicked.or(*clicked);
    };
    Harness::builder().with_size(vec2(700.0, 400.0)).build_ui_state(show, (map, None))
}

#[test]
fn a_click_finds_the_topmost_marker() {
    let mut harness = harness();
    let memory = &harness.state().0.memory;
    let at = Viewport::new(harness.get_by_label("Map").rect(), memory.detached().unwrap(), memory.zoom()).project(JFK);
    harness.hover_at(at);
    harness.drag_at(at);
    harness.drop_at(at);
    harness.run_steps(3);
    assert_eq!(harness.state().1, Some(2));
}

#[test]
fn fit_undoes_a_zoom() {
    let mut harness = harness();
    let fitted = harness.state().0.memory.zoom();
    harness.get_by_label("Zoom map in").click();
    harness.run_steps(3);
    assert_eq!(harness.state().0.memory.zoom(), fitted + 1.0);
    harness.get_by_label("Fit map").click();
    harness.run_steps(3);
    assert_eq!(harness.state().0.memory.zoom(), fitted);
}

#[test]
fn a_fit_shows_every_point_even_one_alone_or_at_a_pole() {
    let rect = Rect::from_min_size(Pos2::ZERO, vec2(800.0, 240.0));
    for points in [&[JFK, MIDTOWN][..], &[JFK], &[[90.0, 0.0], JFK]] {
        let (centre, zoom) = fitting(points, rect.size());
        let viewport = Viewport::new(rect, centre, zoom);
        assert!(points.iter().all(|&point| rect.shrink(20.0).contains(viewport.project(point))), "{points:?}");
    }
}

#[test]
fn the_outline_fills_land_and_leaves_water() {
    let is_filled = |at| {
        let [x, y] = world(at);
        OUTLINE.lands.iter().any(|land| {
            let points = land.rings.concat();
            land.triangles.chunks(3).any(|corners| {
                let sides = [0, 1, 2].map(|side| {
                    let (a, b) = (points[corners[side] as usize], points[corners[(side + 1) % 3] as usize]);
                    (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0])
                });
                sides == [true; 3] || sides == [false; 3]
            })
        })
    };
    let (newark, upper_bay) = ([40.6925, -74.177], [40.665, -74.045]);
    assert_eq!([JFK, MIDTOWN, newark, upper_bay].map(is_filled), [true, true, true, false]);
}

#[test]
fn scale_bars_have_round_lengths() {
    assert_eq!([1.0, 19.0, 20.0, 730.0].map(round_step), [1.0, 10.0, 20.0, 500.0]);
}

#[test]
fn openstreetmaps_credit_names_the_licence_and_is_a_link() {
    let mut harness = harness_via(vec![MIDTOWN, JFK]);
    assert!(!credit::take_click(&harness.ctx));
    harness.get_by_label_contains("© OpenStreetMap contributors, ODbL").click();
    harness.run_steps(3);
    assert!(credit::take_click(&harness.ctx) && !credit::take_click(&harness.ctx));
}

#[test]
fn a_file_that_shows_nothing_says_why() {
    let (new_york, monaco) = ([[40.0, -75.0], [41.0, -73.0]], [[43.7, 7.4], [43.8, 7.5]]);
    for (zooms, corners, words) in
        [(0..=15, monaco, "does not cover"), (15..=15, new_york, "Zoom in."), (0..=15, new_york, "cannot be read")]
    {
        let (mut harness, coverage) = (harness(), Coverage { zooms, corners });
        let gone = Tileset::Archive { file: "gone.pmtiles".into(), coverage, credit: String::new() };
        tiles::choose(&harness.ctx, Some((gone, Default::default())));
        let is_said = (0..100_000).any(|_| {
            harness.step();
            harness.query_by_label_contains(words).is_some()
        });
        assert!(is_said, "{words}");
    }
}
