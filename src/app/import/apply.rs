//! Acts on the import's actions. An import is one step of undo.

use std::path::{Path, PathBuf};

use egui::Context;
use egui_file_dialog::DialogState;

use super::wizard::{File, Wizard};
use super::{Action, Purpose, suggested_drivers};
use crate::app::command::{Command, Output};
use crate::app::desk::{Dialog, Mode, Notice};
use crate::app::{App, chooser, places};
use crate::day::{Place, replace_file};
use crate::import::{self, ENDINGS, Kind, Source};
use crate::session::Request;
use crate::store::Home;
use crate::store::address_book::AddressBook;
use crate::task::Task;
use crate::wording::counted;

/// The others are refused with the format that is wanted.
const MAP_ENDINGS: &[&str] = &["pbf", "osm", "bz2"];

impl App {
    pub(in crate::app) fn apply_import(&mut self, ctx: &Context, action: Action) {
        if !action.is_enabled(&self.desk) {
            return;
        }
        let desk = &mut self.desk;
        match action {
            Action::Choose | Action::ChooseMore => {
                let mut chooser =
                    chooser::to_pick(&desk.document, "Import: choose one file or several", "Spreadsheets", ENDINGS);
                chooser.pick_multiple();
                desk.import.chooser = Some((Purpose::Sources, chooser));
            }
            Action::Read(paths) => {
                let wizard = desk.import.wizard.take().unwrap_or_else(|| Wizard::new(desk));
                desk.import.wizard.get_mut().insert(wizard).unread.clear();
                for path in paths {
                    let layouts = desk.settings.layouts.clone();
                    desk.import.reading.push_back(Task::spawn(ctx, move |_| {
                        if is_day(&path) {
                            return Err(format!("{} is a day. Drop it alone to open it.", path.display()));
                        }
                        File::read(&path, &layouts)
                    }));
                }
            }
            Action::Paste(list, text) => {
                let mut wizard = Wizard::new(desk);
                (wizard.into_open_day, wizard.keep_gone, wizard.is_for_office) = (Some(true), true, false);
                *desk.import.wizard.get_mut() = Some(wizard);
                let (kind, layouts) = (
                    Kind::ALL.into_iter().find(|kind| kind.noun().starts_with(list.noun())),
                    desk.settings.layouts.clone(),
                );
                let read =
                    move |_: &_| Ok(vec![File::of(Source::of("Pasted rows", text.as_bytes(), kind)?, 0, &layouts)]);
                desk.import.reading.push_back(Task::spawn(ctx, read));
            }
            Action::ShowRules(shown) => desk.import.wizard.get_mut().iter_mut().for_each(|it| it.shows_rules = shown),
            Action::Take if desk.import.wizard.borrow().as_ref().is_some_and(|it| it.is_for_office) => {
                desk.import.wizard.take().into_iter().for_each(|wizard| super::into_office::take(ctx, desk, wizard));
            }
            Action::Take if desk.import.wizard.borrow().as_ref().is_some_and(|it| it.goes_into_open_day(desk)) => {
                if let Some(wizard) = desk.import.wizard.take() {
                    let solves = wizard.solves(desk);
                    self.take_import(ctx, wizard, None, solves);
                }
            }
            Action::Take | Action::OpenDay(_) => self.leave_day(ctx, Command::Import(action)),
            Action::Cancel => (desk.import.wizard, desk.import.reading) = Default::default(),
            Action::AddFleet if desk.dated().is_some() => self.apply_office(ctx, crate::app::office::Action::AddFleet),
            Action::AddFleet => {
                let day = desk.document.to_day();
                let drivers = suggested_drivers(&day);
                desk.edit("Add a starting fleet", "Added a starting fleet", |it| {
                    *it = import::with_fleet(day, drivers)
                });
                self.solve_at_once(ctx);
            }
            Action::ChooseTemplates => {
                let title = "Save blank templates, as .xlsx or .csv";
                desk.import.chooser =
                    Some((Purpose::Templates, chooser::to_write(&desk.document, title, "bookings.xlsx")));
            }
            Action::SaveTemplates(path) => {
                desk.import.writing.push(Task::spawn(ctx, move |_| save_templates(&path).map(Some)))
            }
        }
    }

    /// Goes on with an action that closes the day, once its changes are saved or given up.
    pub(in crate::app) fn leave_for_import(&mut self, ctx: &Context, action: &Action) {
        if let Action::OpenDay(path) = action {
            return self.apply(ctx, Command::OpenPath(path.clone()));
        }
        let Some(wizard) = self.desk.import.wizard.take() else { return };
        let solves = wizard.solves(&self.desk);
        let Ok(empty) = wizard.empty_day() else { return };
        let (currency, settings) = (empty.currency.clone(), &mut self.desk.settings);
        (settings.import_timezone, settings.import_currency) = (Some(empty.timezone.clone()), Some(currency.clone()));
        self.go_on(ctx, &Command::Begin(empty.into()));
        self.take_import(ctx, wizard, Some(currency), solves);
    }

    /// A `currency` is given for a new day.
    fn take_import(&mut self, ctx: &Context, wizard: Wizard, currency: Option<String>, solves: bool) {
        wizard.remember(&mut self.desk.settings);
        let label = match &wizard.files[..] {
            [only] => format!("Import {}", only.source.file),
            files => format!("Import {}", counted(files.len(), "list")),
        };
        let fleet = wizard.fleet();
        let Some(Ok(preview)) = wizard.preview else { return };
        let mut day = preview.outcome.day;
        day.currency = currency.unwrap_or(day.currency);
        if let Some(drivers) = fleet {
            day = import::with_fleet(day, drivers);
        }
        let has_drivers = !day.drivers.is_empty();
        self.desk.edit(label, format!("Imported. {}", preview.summary), |edited| *edited = day);
        self.views.reset();
        self.desk.import.looks_up = self.desk.region_for_addresses().is_some();
        let (home, places) = (self.desk.home.clone(), preview.outcome.named_places);
        if !places.is_empty() {
            self.desk.import.writing.push(Task::spawn(ctx, move |_| remember_places(&home, &places).map(|()| None)));
        }
        if solves {
            self.solve_at_once(ctx);
        } else if !has_drivers {
            self.desk.mode = Mode::Bookings;
        }
    }

    fn solve_at_once(&mut self, ctx: &Context) {
        self.desk.mode = Mode::Plan;
        self.apply(ctx, Command::Solve);
    }

    pub(in crate::app) fn poll_import(&mut self, ctx: &Context, out: &mut Output) {
        self.poll_import_chooser(ctx, out);
        let desk = &mut self.desk;
        desk.import.awaits_save = self.files.is_choosing();
        let dropped: Vec<_> =
            ctx.input(|input| input.raw.dropped_files.iter().map(|it| it.path().to_owned()).collect());
        if !dropped.is_empty() && matches!(desk.dialog, None | Some(Dialog::Welcome)) && !desk.import.awaits_save {
            (desk.import.chooser, desk.dialog) = (None, None);
            let (mut maps, others): (Vec<_>, Vec<_>) = dropped.into_iter().partition(|it| has_ending(it, MAP_ENDINGS));
            out.commands.extend((!others.is_empty()).then(|| Command::Import(for_dropped(others))));
            out.commands.extend(maps.pop().map(|file| Command::Places(places::Action::UseRegion(file))));
        }
        desk.import.writing.retain(|task| {
            match task.poll().map(Result::flatten) {
                None => return true,
                Some(Ok(words)) => desk.notice = words.map(Notice::Done).or(desk.notice.take()),
                Some(Err(body)) => desk.dialog = Some(Dialog::Message { title: "A file was not written".into(), body }),
            }
            false
        });
        if !desk.link.is_waiting() && std::mem::take(&mut desk.import.looks_up) {
            out.commands.extend(Some(places::Action::LookUp).filter(|it| it.is_enabled(desk)).map(Command::Places));
        }
        let Some(mut wizard) = desk.import.wizard.take() else { return };
        while let Some(read) = desk.import.reading.front().and_then(Task::poll) {
            desk.import.reading.pop_front();
            match read.flatten() {
                Ok(files) => files.into_iter().for_each(|file| wizard.add(file)),
                Err(why) => wizard.unread.push(why),
            }
        }
        if desk.import.reading.is_empty() {
            wizard.keep_up(ctx, desk);
        }
        let holds_plan = wizard.ready().is_some() && wizard.goes_into_open_day(desk);
        *desk.import.wizard.get_mut() = Some(wizard);
        if holds_plan
            && desk.edition().solve.running.is_some_and(|running| !running.is_stopping)
            && !desk.link.is_waiting()
        {
            // Each better plan would put the preview out of date.
            desk.ask(Request::Stop);
        }
    }

    fn poll_import_chooser(&mut self, ctx: &Context, out: &mut Output) {
        let Some((purpose, chooser)) = &mut self.desk.import.chooser else { return };
        let action = match (chooser::show(ctx, chooser), *purpose) {
            (DialogState::Open, _) => return,
            (DialogState::PickedMultiple(paths), _) => Some(Action::Read(paths)),
            (DialogState::Picked(path), Purpose::Sources) => Some(Action::Read(vec![path])),
            (DialogState::Picked(path), Purpose::Templates) => Some(Action::SaveTemplates(path)),
            _ => None,
        };
        out.commands.extend(action.map(Command::Import));
        self.desk.import.chooser = None;
    }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|it| ending.eq_ignore_ascii_case(it)))
}

fn is_day(path: &Path) -> bool {
    has_ending(path, &["ron", "json", "bak", "office"])
}

fn for_dropped(paths: Vec<PathBuf>) -> Action {
    match &paths[..] {
        [only] if is_day(only) => Action::OpenDay(only.clone()),
        _ => Action::Read(paths),
    }
}

pub(super) fn remember_places(home: &Home, places: &[Place]) -> Result<(), String> {
    let mut book = AddressBook::load(home).map_err(|error| error.to_string())?;
    places.iter().for_each(|place| book.remember(place));
    book.save().map_err(|error| error.to_string())
}

fn save_templates(path: &Path) -> Result<String, String> {
    let write = |path: &Path, bytes: &[u8]| {
        replace_file(path, bytes).map_err(|error| format!("{} cannot be written: {error}", path.display()))
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let files = if has_ending(path, &["csv"]) {
        let file =
            |kind: Kind| (path.with_file_name(format!("{stem}-{}.csv", kind.noun())), import::template(kind).into());
        Kind::ALL.map(file).into()
    } else {
        let named = if has_ending(path, &["xlsx"]) { path.to_owned() } else { path.with_added_extension("xlsx") };
        vec![(named, import::template_workbook()?)]
    };
    // The chooser asked about overwriting only the name that was typed.
    if let Some((taken, _)) = files.iter().find(|(file, _)| file != path && file.exists()) {
        return Err(format!("{} exists already. Choose another name.", taken.display()));
    }
    files.iter().try_for_each(|(file, bytes)| write(file, bytes))?;
    let names: Vec<_> = files.iter().filter_map(|(file, _)| Some(file.file_name()?.to_string_lossy())).collect();
    Ok(format!("Saved {}. Fill in, then drop on this window", names.join(", ")))
}
