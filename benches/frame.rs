//! Times the window with no display, at rest and then while it solves: `cargo bench --features bench --bench frame -- [DAY [MAP]]`.
//! The targets are 2 s to open and 8 ms for a frame.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Context, Event, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, TouchPhase, pos2, vec2};
use runsheet::bench::Window;

const FRAMES: u16 = 180;
const FRAME_EVERY: Duration = Duration::from_micros(16_667);
const TARGET: Duration = Duration::from_millis(8);
const MAP: Pos2 = pos2(1000.0, 200.0);

struct Bench {
    ctx: Context,
    window: Window,
    /// Of the frames that took in a new plan.
    intakes: Vec<Duration>,
}

impl Bench {
    /// The time to lay out a frame, without tessellation or painting. Frames come at a screen's pace.
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
        let (revision, started) = (self.window.revision(), Instant::now());
        let input = RawInput { screen_rect, events, ..RawInput::default() };
        let output = self.ctx.run_ui(input, |ui| self.window.frame(ui));
        let time = started.elapsed();
        output.drop_without_applying_deltas();
        self.intakes.extend((self.window.revision() != revision).then_some(time));
        std::thread::sleep(FRAME_EVERY.saturating_sub(time));
        time
    }

    /// `event` is told how far out it is on a way there and back, and the direction.
    fn measure(&mut self, name: &str, event: impl Fn(f32, f32) -> Event) {
        let way = |frame: u16| (f32::from(frame.min(FRAMES - frame)), if frame < FRAMES / 2 { 1.0 } else { -1.0 });
        report(name, (0..FRAMES).map(way).map(|(out, sign)| self.frame(vec![event(out, sign)])).collect());
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.frame(vec![Event::PointerMoved(pos), Event::PointerButton { pos, button, pressed, modifiers }]);
    }

    fn ride(&self) -> Result<Pos2, &'static str> {
        let rides = self.window.rides_on_screen();
        rides.get(rides.len() / 8).copied().ok_or("the day has no plan: solve it first")
    }

    fn tour(&mut self) -> Result<(), Box<dyn Error>> {
        self.frame(vec![Event::PointerMoved(self.ride()?)]);
        self.measure("scrolling the chart", |_, sign| wheel(-60.0 * sign));
        self.measure("zooming the chart", |_, sign| Event::Zoom(1.02_f32.powf(sign)));
        self.frame(vec![Event::PointerMoved(MAP)]);
        self.measure("zooming the map", |_, sign| Event::Zoom(1.02_f32.powf(sign)));
        self.button(MAP, true);
        self.measure("panning the map", |out, _| Event::PointerMoved(MAP + vec2(3.0 * out, out)));
        self.button(MAP, false);
        self.frame(Vec::new());

        let ride = self.ride()?;
        self.button(ride, true);
        self.measure("dragging a ride", |out, _| Event::PointerMoved(ride + vec2(10.0, 4.0 * out)));
        if !self.window.is_dragging() {
            return Err("the ride was not picked up".into());
        }
        self.button(ride, false);
        Ok(())
    }
}

fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let Some(worst) = times.last() else { return println!("{name:<22} no such frame") };
    let (count, over) = (times.len(), times.iter().filter(|&&time| time > TARGET).count());
    println!("{name:<22} median {:>8.2?}   worst {worst:>8.2?}   {over} of {count} over {TARGET:?}", times[count / 2]);
}

fn wheel(points: f32) -> Event {
    let (unit, phase) = (MouseWheelUnit::Point, TouchPhase::Move);
    Event::MouseWheel { unit, delta: vec2(0.0, points), phase, modifiers: Modifiers::NONE }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).map(PathBuf::from);
    let (ctx, started) = (Context::default(), Instant::now());
    let mut bench = Bench { window: Window::open(&ctx, paths.next())?, ctx, intakes: Vec::new() };
    paths.try_for_each(|map| bench.window.use_region(&bench.ctx, map))?;
    // The first frame only loads the fonts and measures the panels.
    let opening = started.elapsed() + bench.frame(Vec::new()) + bench.frame(Vec::new());
    println!("opening, to the second frame: {opening:.2?}\n\nAt rest");
    bench.tour()?;
    println!("\nWhile solving");
    bench.window.solve(&bench.ctx);
    bench.intakes.clear();
    bench.tour()?;
    report("taking in a new plan", bench.intakes);
    Ok(())
}
