//! Brings the window's choices back at the start, and writes them down when they change.

use std::time::Duration;

use egui::{Context, ThemePreference};

use crate::app::App;
use crate::app::desk::{DEFAULT_SOLVE_TIME, Notice};
use crate::app::task::Task;
use crate::settings::{Settings, Theme};
use crate::store::login_name;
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
}

impl App {
    pub(in crate::app) fn recall_settings(&mut self, ctx: &Context) {
        let desk = &mut self.desk;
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
        (self.memory.written, desk.settings) = (settings.clone(), settings);
    }

    pub(super) fn poll_settings(&mut self, ctx: &Context) {
        if let Some(task) = &self.memory.task {
            let Some(outcome) = task.poll() else { return };
            self.memory.task = None;
            if let Err(why) = outcome.flatten() {
                self.desk.notice = Some(Notice::Refused(format!("Your settings were not saved. {why}")));
            }
        }
        self.note_choices(ctx);
        if self.desk.settings != self.memory.written {
            let (settings, home) = (self.desk.settings.clone(), self.desk.home.clone());
            self.memory.written = settings.clone();
            self.memory.task = Some(Task::spawn(ctx, move |_| settings.save(&home)));
        }
    }

    fn note_choices(&mut self, ctx: &Context) {
        let desk = &mut self.desk;
        let (units, settings) = (desk.format().units, &mut desk.settings);
        (settings.miles, settings.twelve_hours) = (units.miles, units.twelve_hours);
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
