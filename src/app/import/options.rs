//! The dialog's left side: how the file in view is read, and which day it goes into.

use egui::{DragValue, Label, RichText, Ui, vec2};
use egui_phosphor::regular as icon;
use jiff::civil::Date;

use super::controls::{self, HEIGHT, choice, row};
use super::may_change_day;
use super::wizard::{File, HEADER_ROWS, Wizard};
use crate::app::desk::Desk;
use crate::app::theme::{SMALL, palette};
use crate::app::widgets::{self, tick};
use crate::import::{Answer, Clock, DateOrder, Dates, Decimal, Found, Hidden, Kind, Status, Unit};
use crate::wording::{counted, sentence};

const MOST_DRIVERS: usize = 5_000;

pub fn show(ui: &mut Ui, desk: &Desk, wizard: &mut Wizard) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let (shown, date) = (wizard.shown, wizard.ready().and_then(|preview| preview.date));
    let found = wizard.preview.as_ref().and_then(|preview| preview.as_ref().ok()?.outcome.found.get(shown));
    if let Some(file) = wizard.files.get_mut(shown) {
        widgets::section(ui, "This file");
        shape(ui, file);
        spelling(ui, file, found, date, wizard.is_for_office);
        ui.add_space(2.0);
        tick(ui, &mut file.remember, "Remember for files like this")
            .on_hover_text("The next file with the same headings is read in the same way.");
        if file.was_recalled {
            hint(ui, "Read as you chose last time.");
        }
    }
    target(ui, desk, wizard);
    if wizard.gives_rules(desk) && desk.settings.usual.is_some() && ui.button("Your firm’s rules…").clicked() {
        wizard.shows_rules = true;
    }
    fleet(ui, wizard);
}

fn hint(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).size(SMALL).color(palette(ui).muted)).wrap());
}

/// Choices after which the columns are guessed again.
fn shape(ui: &mut Ui, file: &mut File) {
    let source = &file.source;
    let (kind, sheet, header) = (source.layout.kind, source.layout.sheet, source.layout.header);
    let kinds = Kind::ALL.iter().map(|&kind| (kind, sentence(kind.noun())));
    let new_kind = choice(ui, ("A list of", &sentence(kind.noun())), &kind, kinds);
    let names = source.sheets.iter().map(|sheet| sheet.name.clone()).enumerate();
    let new_sheet = (source.sheets.len() > 1).then(|| choice(ui, ("Sheet", &source.sheet().name), &sheet, names));
    let rows = &source.sheet().rows;
    let shown = header.and_then(|at| rows.get(at)).map_or("None".into(), |row| format!("In row {}", row.number));
    let firsts = rows.iter().take(HEADER_ROWS).enumerate();
    let firsts = firsts.map(|(at, row)| (Some(at), format!("Row {}: {:.44}", row.number, row.cells.join("  "))));
    let new_header = choice(ui, ("Headings", &shown), &header, [(None, "None".into())].into_iter().chain(firsts));

    let new = (new_kind.unwrap_or(kind), new_sheet.flatten().unwrap_or(sheet));
    if new != (kind, sheet) {
        file.source.choose(new.0, new.1);
    } else if let Some(new) = new_header.filter(|new| *new != header) {
        file.source.set_header(new);
    } else {
        return;
    }
    file.arrange_columns();
}

/// A setting that is worked out from the file unless it is stated.
fn stated<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    (value, found): (&mut Option<T>, Option<T>),
    all: &[T],
    words: impl Fn(T) -> String,
) {
    const AUTOMATIC: &str = "As the file shows";
    let shown = value.or(found).map_or(AUTOMATIC.into(), &words);
    let choices = [(None, AUTOMATIC.into())].into_iter().chain(all.iter().map(|&it| (Some(it), words(it))));
    *value = choice(ui, (label, &shown), value, choices).unwrap_or(*value);
}

fn spelling(ui: &mut Ui, file: &mut File, found: Option<&Found>, date: Option<Date>, is_for_office: bool) {
    let layout = &mut file.source.layout;
    if matches!(layout.kind, Kind::Rides | Kind::Drivers) {
        let before = layout.date_order;
        let order = (&mut layout.date_order, found.and_then(|found| found.date_order));
        stated(ui, "Date format", order, &DateOrder::ALL, |it| sentence(it.label()));
        // The date that was chosen may no longer be in the file.
        layout.dates.take_if(|_| layout.date_order != before);
    }
    // Each of these shows once it has been asked, so that the answer can be changed.
    if layout.clock.is_some() {
        stated(ui, "Times", (&mut layout.clock, None), &Clock::ALL, |it| it.label().into());
    }
    if layout.hidden_rows.is_some() {
        stated(ui, "Hidden rows", (&mut layout.hidden_rows, None), &Hidden::ALL, |it| it.label().into());
    }
    for (text, status) in &mut layout.statuses {
        let choices = Status::ALL.map(|it| (it, it.label().into()));
        *status = choice(ui, (&sentence(text), status.label()), status, choices).unwrap_or(*status);
    }
    if layout.kind != Kind::Places {
        let unit = (&mut layout.unit, found.and_then(|found| found.unit));
        stated(ui, "Distances", unit, &Unit::ALL, |it| sentence(it.label()));
    }
    stated(ui, "Decimals", (&mut layout.decimal, None), &Decimal::ALL, |it| sentence(it.label()));
    if layout.kind != Kind::Rides {
        return;
    }
    let written = |date: Date| date.strftime("%a %-d %b %Y").to_string();
    let shown = match layout.dates.or(date.map(Dates::One)) {
        Some(Dates::One(date)) => written(date),
        Some(Dates::All) => "Every date".into(),
        None => "As the file shows".into(),
    };
    let dates = found.map_or(&[][..], |found| &found.dates).iter();
    let dates =
        dates.map(|&(date, rows)| (Some(Dates::One(date)), format!("{}, {}", written(date), counted(rows, "row"))));
    let choices =
        [(None, "As the file shows".into()), (Some(Dates::All), "Every date".into())].into_iter().chain(dates);
    match choice(ui, (if is_for_office { "Date shown" } else { "Rides of" }, &shown), &layout.dates, choices) {
        Some(Some(dates)) => file.source.answer(&Answer::Dates(dates)),
        Some(None) => layout.dates = None,
        None => {}
    }
}

fn target(ui: &mut Ui, desk: &Desk, wizard: &mut Wizard) {
    widgets::section(ui, if wizard.is_for_office { "The office" } else { "The day" });
    let into_open = wizard.goes_into_open_day(desk);
    let words = |open| if open { "The open day" } else { "A new day" };
    let targets = [false, true].into_iter().filter(|&open| !open || may_change_day(desk));
    if !wizard.is_for_office {
        let chosen =
            choice(ui, ("Import into", words(into_open)), &into_open, targets.map(|it| (it, words(it).into())));
        wizard.into_open_day = chosen.or(wizard.into_open_day);
    } else if into_open {
        hint(ui, "Every date goes into the office, and the first is shown. Records are matched by id.");
        tick(ui, &mut wizard.keep_gone, "Keep what the files no longer have");
        return;
    }
    if into_open {
        let (title, zone) = (desk.document.title(), &desk.day().timezone);
        hint(ui, &format!("{title}, in {zone}. Records are matched by id. Locks and assignments are kept."));
        if wizard.keep_gone || wizard.ready().is_some_and(|it| it.outcome.changes.iter().any(|it| !it.gone.is_empty()))
        {
            tick(ui, &mut wizard.keep_gone, "Keep what is gone from the file");
        }
        return;
    }
    let before = wizard.timezone.clone();
    row(ui, "Time zone", |ui| zone(ui, &mut wizard.timezone));
    wizard.zone_is_typed |= wizard.timezone != before;
    if wizard.ready().is_some_and(|preview| preview.zone_seems_wrong) {
        let words = format!("{} The places are far from this time zone.", icon::WARNING);
        ui.label(RichText::new(words).size(SMALL).color(palette(ui).warn));
    }
    let currency = row(ui, "Currency", |ui| controls::text(ui, "Currency", &mut wizard.currency, 64.0));
    wizard.currency_is_typed |= currency.changed();
    if let Err(why) = wizard.empty_day() {
        ui.add(Label::new(RichText::new(sentence(&why)).size(SMALL).color(palette(ui).bad)).wrap());
    }
}

/// Typed, or chosen among the zones that match what is typed.
fn zone(ui: &mut Ui, name: &mut String) {
    controls::text(ui, "Time zone", name, ui.available_width() - HEIGHT - 4.0);
    ui.spacing_mut().button_padding.x = 4.0;
    let button = ui.add(egui::Button::new(icon::CARET_DOWN).min_size(vec2(HEIGHT, HEIGHT)));
    widgets::name(&button, || "Choose a time zone".into());
    let zones = std::iter::once_with(|| {
        let is_whole = jiff::tz::TimeZone::get(name.trim()).is_ok();
        let needle = if is_whole { String::new() } else { name.trim().to_lowercase().replace(' ', "_") };
        let mut zones: Vec<_> = jiff::tz::db().available().map(|zone| zone.to_string()).collect();
        zones.retain(|zone| zone.to_lowercase().contains(&needle));
        zones.sort();
        zones
    });
    if let Some(chosen) = controls::menu(&button, &*name, zones.flatten().map(|zone| (zone.clone(), zone))) {
        *name = chosen;
    }
}

fn fleet(ui: &mut Ui, wizard: &mut Wizard) {
    if wizard.ready().is_none_or(|preview| preview.fleet_size.is_none()) {
        return;
    }
    widgets::section(ui, "No fleet yet");
    tick(ui, &mut wizard.wants_fleet, "Add a starting fleet and solve");
    let Some(mut drivers) = wizard.fleet() else { return };
    row(ui, "Drivers", |ui| {
        let response = ui.add_sized([64.0, HEIGHT], DragValue::new(&mut drivers).range(1..=MOST_DRIVERS));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Drivers in the starting fleet"));
        if response.changed() {
            wizard.drivers = Some(drivers);
        }
    });
    hint(ui, "Cars and hours are made up. Put in your own later, under Bookings.");
}
