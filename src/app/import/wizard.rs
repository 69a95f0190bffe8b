//! An import while it is being checked: the files, the choices made, and a preview kept in step with them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use egui::Context;

use super::may_change_day;
use super::preview::{Preview, PreviewRequest};
use crate::app::build::RulesPage;
use crate::app::desk::Desk;
use crate::day::edit::Calendar;
use crate::day::{Day, Firm, Usual};
use crate::import::{Halt, Kind, Layout, Question, Source};
use crate::region::Region;
use crate::settings::Settings;
use crate::task::Task;

/// Headings are looked for among so many first rows.
pub const HEADER_ROWS: usize = 30;

type Layouts = BTreeMap<String, Layout>;

pub struct Wizard {
    pub files: Vec<File>,
    /// The file whose columns are in view.
    pub shown: usize,
    /// Why each file that is not among `files` could not be read.
    pub unread: Vec<String>,
    /// None until the user says, or the files' date shows, that they belong to the open day or not.
    pub into_open_day: Option<bool>,
    /// Every date of the files goes into the open office, and the preview is of the first.
    pub is_for_office: bool,
    pub timezone: String,
    pub currency: String,
    /// Until it is, the currency follows the signs in the files.
    pub currency_is_typed: bool,
    /// Until it is, the zone follows the places.
    pub zone_is_typed: bool,
    pub rules: RulesPage,
    pub shows_rules: bool,
    pub keep_gone: bool,
    pub wants_fleet: bool,
    /// None for as many as suggested.
    pub drivers: Option<usize>,
    /// The listing in view; None for the one that matters most.
    pub page: Option<Page>,
    /// The last that was finished. It stays in view while the next is made.
    pub preview: Option<Result<Preview, Halt>>,
    asked: Option<Inputs>,
    task: Option<Task<Result<Preview, Halt>>>,
}

pub struct File {
    pub source: Source,
    /// The columns as they are shown: those in use first. It stays put while they are corrected.
    pub order: Vec<usize>,
    pub remember: bool,
    pub was_recalled: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Read,
    Columns,
    Hours,
    LeftOut,
    Attention,
    Changes,
    Notes,
}

/// All that a preview depends on.
#[derive(PartialEq)]
struct Inputs {
    layouts: Vec<Layout>,
    /// The open day's revision, if the files go into it.
    into: Option<u64>,
    timezone: String,
    keep_gone: bool,
    rules: Option<(Firm, Usual)>,
    region: Option<*const Region>,
}

impl File {
    /// Every list in a file, since a workbook may have several. Each is read as its like was last time.
    pub fn read(path: &Path, layouts: &Layouts) -> Result<Vec<Self>, String> {
        let source = Source::read(path, None)?;
        let others = source.other_lists();
        let spare_sheets = if others.is_empty() { source.sheets.len() } else { 0 };
        Ok([source].into_iter().chain(others).map(|guessed| Self::of(guessed, spare_sheets, layouts)).collect())
    }

    pub fn of(guessed: Source, spare_sheets: usize, layouts: &Layouts) -> Self {
        let known = recalled(&guessed, spare_sheets, layouts);
        let was_recalled = known.is_some();
        let mut file = Self { source: known.unwrap_or(guessed), order: Vec::new(), remember: true, was_recalled };
        file.arrange_columns();
        file
    }

    pub fn arrange_columns(&mut self) {
        let columns = &self.source.layout.columns;
        self.order = (0..columns.len()).collect();
        self.order.sort_by_key(|&column| columns[column].is_none());
    }
}

/// The sheet and the heading row may have been corrections too, so known headings are looked for beyond the guess.
fn recalled(guessed: &Source, spare_sheets: usize, layouts: &Layouts) -> Option<Source> {
    let Layout { sheet, header, .. } = guessed.layout;
    let sheets = [sheet].into_iter().chain(0..spare_sheets);
    let rows = |sheet: usize| (0..guessed.sheets[sheet].rows.len().min(HEADER_ROWS)).map(move |row| (sheet, Some(row)));
    let mut source = guessed.clone();
    let known = [(sheet, header)].into_iter().chain(sheets.flat_map(rows)).find_map(|place| {
        (source.layout.sheet, source.layout.header) = place;
        layouts.get(&source.key())
    })?;
    source.set_header(source.layout.header);
    source.recall(known);
    Some(source)
}

impl Wizard {
    pub fn new(desk: &Desk) -> Self {
        let (day, settings) = (desk.day(), &desk.settings);
        // A day with no file may be the sample, which says nothing of where the user is.
        let is_own = desk.document.edition.path.is_some() || day.rides.is_empty();
        let system = jiff::tz::TimeZone::system().iana_name().filter(|name| !name.contains("UTC")).map(String::from);
        let timezone = settings.import_timezone.clone().or(system).filter(|_| !is_own);
        let currency = settings.import_currency.clone().filter(|_| !is_own);
        Self {
            files: Vec::new(),
            shown: 0,
            unread: Vec::new(),
            into_open_day: None,
            is_for_office: desk.dated().is_some(),
            timezone: timezone.unwrap_or_else(|| day.timezone.clone()),
            currency: currency.unwrap_or_else(|| day.currency.clone()),
            currency_is_typed: false,
            zone_is_typed: false,
            rules: RulesPage::new(settings.firm.clone(), settings.usual.clone().unwrap_or_else(Usual::sensible)),
            shows_rules: false,
            keep_gone: desk.dated().is_some(),
            wants_fleet: true,
            drivers: None,
            page: None,
            preview: None,
            asked: None,
            task: None,
        }
    }

    /// A list that is given again takes the place of its earlier reading.
    pub fn add(&mut self, new: File) {
        let origin = |file: &File| (file.source.file.clone(), file.source.layout.sheet);
        self.files.retain(|file| origin(file) != origin(&new));
        self.files.push(new);
        self.files.sort_by_key(|file| Kind::ALL.iter().position(|kind| *kind == file.source.layout.kind));
        self.start_over();
    }

    pub fn remove_shown(&mut self) {
        self.files.remove(self.shown);
        self.start_over();
    }

    /// The preview counts files by their positions, which have changed.
    fn start_over(&mut self) {
        (self.shown, self.preview, self.asked, self.task) = (0, None, None, None);
    }

    pub fn goes_into_open_day(&self, desk: &Desk) -> bool {
        if self.is_for_office {
            return !desk.office_is_bare();
        }
        let has_rides = self.files.iter().any(|file| file.source.layout.kind == Kind::Rides);
        may_change_day(desk) && self.into_open_day.unwrap_or(!has_rides || desk.day().rides.is_empty())
    }

    fn inputs(&self, desk: &Desk) -> Inputs {
        let into = self.goes_into_open_day(desk).then(|| desk.document.version());
        Inputs {
            layouts: self.files.iter().map(|file| file.source.layout.clone()).collect(),
            timezone: if into.is_some() { &desk.day().timezone } else { self.timezone.trim() }.to_owned(),
            into,
            region: desk.region_for_addresses().map(Arc::as_ptr),
            keep_gone: self.keep_gone,
            rules: self.gives_rules(desk).then(|| (self.rules.firm.clone(), self.rules.usual.clone())),
        }
    }

    /// A day that has its own rules, or its drivers and rides, keeps to those.
    pub fn gives_rules(&self, desk: &Desk) -> bool {
        let day = desk.day();
        !self.goes_into_open_day(desk)
            || !self.is_for_office && day.usual.is_none() && day.rides.is_empty() && day.drivers.is_empty()
    }

    /// They are asked for once.
    pub fn asks_for_rules(&self, desk: &Desk) -> bool {
        self.gives_rules(desk) && desk.settings.usual.is_none() && !self.shows_rules
    }

    /// Takes a finished preview, and starts another if the choices have moved on. One runs at a time.
    pub fn keep_up(&mut self, ctx: &Context, desk: &Desk) {
        if let Some(task) = &self.task {
            let Some(done) = task.poll() else { return };
            (self.task, self.preview) = (None, Some(done.unwrap_or_else(|why| Err(Halt::Refused(why)))));
            if let Some((zone, currency)) = self.ready().and_then(|it| it.suggested).filter(|_| !self.zone_is_typed) {
                // What the user chose last time stands, where its clock is the same.
                let offset = |zone: &str| Some(jiff::tz::TimeZone::get(zone).ok()?.to_offset(jiff::Timestamp::now()));
                if desk.settings.import_timezone.as_deref().is_none_or(|last| offset(last) != offset(zone)) {
                    self.timezone = zone.into();
                    self.currency = if self.currency_is_typed { self.currency.clone() } else { currency.into() };
                }
            }
            // A dollar sign does not say whose dollars.
            let signed = self.ready().map(|it| it.outcome.day.currency.clone()).filter(|code| code.len() == 3);
            self.currency = signed.filter(|_| !self.currency_is_typed).unwrap_or_else(|| self.currency.clone());
            if self.into_open_day.is_none() && self.is_for_open_date(desk) {
                self.into_open_day = Some(true);
            }
        }
        let inputs = self.inputs(desk);
        if self.files.is_empty() || self.asked.as_ref() == Some(&inputs) {
            return;
        }
        let request = PreviewRequest {
            sources: self.files.iter().map(|file| file.source.clone()).collect(),
            into: inputs.into.map(|_| desk.document.to_day()),
            is_for_office: self.is_for_office,
            timezone: inputs.timezone.clone(),
            keep_gone: self.keep_gone,
            rules: inputs.rules.clone(),
            region: desk.region_for_addresses().cloned(),
            home: desk.home.clone(),
            units: desk.format().units,
        };
        (self.asked, self.task) = (Some(inputs), Some(Task::spawn(ctx, |_| request.preview())));
    }

    fn is_for_open_date(&self, desk: &Desk) -> bool {
        let is_sample = desk.document.edition.path.is_none() && desk.edition().undo.is_none();
        !is_sample && self.ready().is_some_and(|it| it.date == Some(Calendar::of(desk.day()).date))
    }

    pub fn is_working(&self) -> bool {
        self.task.is_some()
    }

    pub fn ready(&self) -> Option<&Preview> {
        self.preview.as_ref()?.as_ref().ok()
    }

    pub fn questions(&self) -> &[Question] {
        if let Some(Err(Halt::Questions(questions))) = &self.preview { questions } else { &[] }
    }

    /// Whether the preview in view is what would be taken.
    pub fn is_ready(&self, desk: &Desk) -> bool {
        let is_current = !self.is_working() && self.asked.as_ref() == Some(&self.inputs(desk));
        is_current
            && self.rules.is_sound()
            && self.ready().is_some()
            && (self.goes_into_open_day(desk) || self.empty_day().is_ok())
    }

    /// The new day before anything is in it, or what is wrong with its zone or currency.
    pub fn empty_day(&self) -> Result<Day, String> {
        let date = self.ready().and_then(|preview| preview.date).unwrap_or_else(|| jiff::ZonedDateTime::now().date());
        Day::empty(date, &self.timezone, &self.currency)
            .map_err(|causes| causes.into_iter().next().map(|cause| cause.text).unwrap_or_default())
    }

    /// How many drivers the starting fleet gets, if one is wanted.
    pub fn fleet(&self) -> Option<usize> {
        let suggested = self.ready()?.fleet_size.filter(|_| self.wants_fleet)?;
        Some(self.drivers.unwrap_or(suggested))
    }

    /// A day that has no plan to disturb is solved at once.
    pub fn solves(&self, desk: &Desk) -> bool {
        let is_whole = self.ready().is_some_and(|it| it.fleet_size.is_none() && !it.outcome.day.rides.is_empty());
        !self.is_for_office && (self.fleet().is_some() || is_whole && !self.goes_into_open_day(desk))
    }

    pub fn remember(&self, settings: &mut Settings) {
        if let Some((firm, usual)) = self.asked.as_ref().and_then(|asked| asked.rules.clone()) {
            (settings.firm, settings.usual) = (firm, Some(usual));
        }
        for file in &self.files {
            if file.remember {
                settings.layouts.insert(file.source.key(), file.source.layout.clone());
            } else {
                settings.layouts.remove(&file.source.key());
            }
        }
    }
}
