//! Brings the window's choices back at the start, and writes them down when they change.

use std::time::Duration;

use egui::{Context, ThemePreference};

use crate::app::desk::{DEFAULT_SOLVE_TIME, Desk, Mode, Notice};
use crate::settings::{Settings, Theme};
use crate::store::login_name;
use crate::task::Task;
use crate::wording::Units;

#[derive(Default)]
pub struct Memory {
    written: Settings,
    task: Option<Task<Result<(), String>>>,
}

impl Memory {
    pub fn is_writing(&self) -> bool {
        self.task.is_some()
    }

    pub fn recall(&mut self, ctx: &Context, desk: &mut Desk) {
        let settings = Settings::load(&desk.home).unwrap_or_else(|why| {
            desk.notice = Some(Notice::Refused(why));
            Settings::default()
        });
        ctx.set_theme(match settings.theme {
            Theme::System => ThemePreference::System,
            Theme::Light => ThemePreference::Light,
            Theme::Dark => ThemePreference::Dark,
        });
        desk.document.set_units(Units { miles: settings.miles, twelve_hours: settings.twelve_hours });
        if !settings.user.is_empty() {
            desk.user.clone_from(&settings.user);
        }
        if let Some(seconds) = settings.solve_seconds {
            desk.solve_time = (seconds > 0).then(|| Duration::from_secs(seconds));
        }
        (self.written, desk.settings) = (settings.clone(), settings);
    }

    pub fn turn_to_last_mode(desk: &mut Desk) {
        let last =
            [Mode::Bookings, Mode::Review].into_iter().find(|mode| format!("{mode:?}") == desk.settings.window.mode);
        let office = Some(Mode::Office)
            .filter(|mode| format!("{mode:?}") == desk.settings.window.mode && desk.dated().is_some());
        desk.mode = last.filter(|_| desk.live().is_none()).or(office).unwrap_or(desk.mode);
    }

    pub fn poll(&mut self, ctx: &Context, desk: &mut Desk) {
        if let Some(task) = &self.task {
            let Some(outcome) = task.poll() else { return };
            self.task = None;
            if let Err(why) = outcome.flatten() {
                desk.notice = Some(Notice::Refused(format!("Your settings were not saved. {why}")));
            }
        }
        Self::note_choices(ctx, desk);
        if desk.settings != self.written {
            let (settings, home) = (desk.settings.clone(), desk.home.clone());
            self.written = settings.clone();
            self.task = Some(Task::spawn(ctx, move |_| settings.save(&home)));
        }
    }

    fn note_choices(ctx: &Context, desk: &mut Desk) {
        let (units, settings) = (desk.format().units, &mut desk.settings);
        (settings.miles, settings.twelve_hours) = (units.miles, units.twelve_hours);
        settings.window.mode = format!("{:?}", desk.mode);
        let (inner, outer, is_maximised) = ctx.input(|input| {
            let window = input.viewport();
            (window.inner_rect, window.outer_rect, window.maximized == Some(true) || window.fullscreen == Some(true))
        });
        if let Some((inner, outer)) = inner.zip(outer) {
            settings.window.size = (!is_maximised).then(|| inner.size().into());
            settings.window.position = (!is_maximised).then(|| outer.min.into());
        }
        settings.theme = match ctx.options(|options| options.theme_preference) {
            ThemePreference::System => Theme::System,
            ThemePreference::Light => Theme::Light,
            ThemePreference::Dark => Theme::Dark,
        };
        settings.user = if desk.user == login_name() { String::new() } else { desk.user.clone() };
        let seconds = desk.solve_time.map_or(0, |time| time.as_secs().max(1));
        settings.solve_seconds = (desk.solve_time != Some(DEFAULT_SOLVE_TIME)).then_some(seconds);
    }
}
