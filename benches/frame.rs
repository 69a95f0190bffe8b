//! Times the window's frames with no display: `cargo bench --bench frame -- [DAY]`. The target is 8 ms.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, Event, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, TouchPhase, vec2};
use runsheet::App;

const FRAMES: u16 = 300;

struct Bench {
    ctx: Context,
    app: App,
}

impl Bench {
    /// The time to lay out a frame, without tessellation or painting.
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let started = Instant::now();
        let output = self.ctx.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| self.app.frame(ui));
        let time = started.elapsed();
        output.drop_without_applying_deltas();
        time
    }

    fn measure(&mut self, name: &str, event: impl Fn(u16) -> Option<Event>) {
        let mut times: Vec<Duration> = (0..FRAMES).map(|frame| self.frame(Vec::from_iter(event(frame)))).collect();
        times.sort();
        println!("{name:<10} median {:>9.2?}   worst {:>9.2?}", times[times.len() / 2], times[times.len() - 1]);
    }
}

fn wheel(points: f32) -> Event {
    let (unit, phase) = (MouseWheelUnit::Point, TouchPhase::Move);
    Event::MouseWheel { unit, delta: vec2(0.0, points), phase, modifiers: Modifiers::NONE }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--")).map(PathBuf::from);
    let ctx = Context::default();
    let mut bench = Bench { app: App::open(&ctx, path)?, ctx };
    for _ in 0..5 {
        bench.frame(Vec::new());
    }
    bench.measure("idle", |_| None);

    let ride = *bench.app.rides_on_screen().first().ok_or("the day has no plan: solve it first")?;
    bench.frame(vec![Event::PointerMoved(ride)]);
    bench.measure("scrolling", |frame| Some(wheel(if frame < FRAMES / 2 { -24.0 } else { 24.0 })));
    bench.frame(vec![wheel(1e6)]);
    for _ in 0..60 {
        bench.frame(Vec::new());
    }

    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    bench.frame(vec![Event::PointerButton { pos: ride, button, pressed: true, modifiers }]);
    // Down the rows and up again, the pick-up included.
    let depth = |frame: u16| f32::from(frame.min(FRAMES - frame)) * 3.0;
    bench.measure("dragging", |frame| Some(Event::PointerMoved(ride + vec2(10.0, depth(frame)))));
    if bench.app.is_dragging() { Ok(()) } else { Err("the ride was not picked up".into()) }
}
