//! The import dialog: the files along the top, choices on the left, and on the right the rows and how they are read.

use egui::{
    Align, Align2, CentralPanel, Context, Frame, Id, Label, LayerId, Layout, Margin, Modal, Order, Panel, RichText,
    ScrollArea, Stroke, StrokeKind, Ui, vec2,
};
use egui_phosphor::regular as icon;

use super::preview::Preview;
use super::wizard::{Page, Wizard};
use super::{Action, controls, grid, options};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, GAP, PAD, RADIUS, TITLE, palette};
use crate::app::widgets::{self, Look};
use crate::day::edit::Calendar;
use crate::import::{Answer, Dates, Halt, Question};
use crate::wording::{count, counted, sentence};

/// Drawn each frame, in every mode. It steps aside while something else holds the window.
pub fn show(ui: &Ui, desk: &Desk, out: &mut Output) {
    drop_hint(ui);
    let state = &desk.import;
    if !state.is_open()
        || state.chooser.is_some()
        || state.awaits_save
        || desk.dialog.is_some()
        || desk.region.is_choosing()
        || desk.office.is_choosing()
    {
        return;
    }
    let ctx = ui.ctx();
    let size = (ctx.content_rect().size() - vec2(88.0, 80.0)).min(vec2(1500.0, 860.0));
    let menu_was_open = egui::Popup::is_any_open(ctx);
    let frame = Frame::popup(ui.style()).inner_margin(16).corner_radius(10);
    let response = Modal::new(Id::new("import")).frame(frame).show(ctx, |ui| {
        ui.set_min_size(size);
        ui.set_max_size(size);
        let bar = |id, margin| (Id::new(id), Frame::new().inner_margin(margin));
        let (id, frame) = bar("import files", Margin { bottom: PAD, ..Margin::ZERO });
        Panel::top(id).frame(frame).resizable(false).show(ui, |ui| header(ui, desk, out));
        let (id, frame) = bar("import answers", Margin { top: PAD, ..Margin::ZERO });
        Panel::bottom(id).frame(frame).resizable(false).show(ui, |ui| footer(ui, desk, out));
        CentralPanel::no_frame()
            .show(ui, |ui| state.wizard.borrow_mut().iter_mut().for_each(|it| body(ui, desk, it, out)));
    });
    // Not by a click beside it, which would lose the corrections too easily.
    if response.is_top_modal && !menu_was_open && escaped(ctx) {
        out.push(Command::Import(Action::Cancel));
    }
}

fn escaped(ctx: &Context) -> bool {
    ctx.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Escape))
}

/// While files are held over the window.
fn drop_hint(ui: &Ui) {
    if ui.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let (colors, area) = (palette(ui), ui.ctx().content_rect().shrink(GAP));
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::new("drop")));
    painter.rect(
        area,
        10,
        colors.accent_wash.gamma_multiply(0.92),
        Stroke::new(2.0, colors.accent),
        StrokeKind::Inside,
    );
    let words = format!("{}  Drop a spreadsheet, a map of your region, or a day", icon::DOWNLOAD_SIMPLE);
    painter.text(area.center(), Align2::CENTER_CENTER, words, theme::strong(TITLE), colors.accent);
}

fn header(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.y = controls::HEIGHT;
        ui.label(RichText::new("Import files").font(theme::strong(TITLE)));
        ui.add_space(GAP);
        desk.import.wizard.borrow_mut().iter_mut().for_each(|wizard| file_tabs(ui, wizard));
        widgets::command(ui, desk, out, Look::Plain, Command::Import(Action::ChooseMore));
    });
}

fn file_tabs(ui: &mut Ui, wizard: &mut Wizard) {
    let mut shown = wizard.shown;
    for (position, file) in wizard.files.iter().enumerate() {
        let words = format!("{}: {:.36}", sentence(file.source.layout.kind.noun()), file.source.file);
        let has_question = wizard.questions().iter().any(|question| question.source == position);
        let text = if has_question { format!("{}  {words}", icon::QUESTION) } else { words.clone() };
        let response = ui.add(widgets::tab(palette(ui), &text, position == wizard.shown));
        widgets::name(&response, || words.clone());
        if response.clicked() {
            shown = position;
        }
    }
    wizard.shown = shown;
}

fn footer(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (asks, shows) = desk
                .import
                .wizard
                .borrow()
                .as_ref()
                .map_or((false, false), |it| (it.asks_for_rules(desk), it.shows_rules));
            widgets::command(
                ui,
                desk,
                out,
                Look::Primary,
                Command::Import(if asks { Action::ShowRules(true) } else { Action::Take }),
            );
            if shows {
                widgets::command(ui, desk, out, Look::Plain, Command::Import(Action::ShowRules(false)));
            }
            widgets::command(ui, desk, out, Look::Plain, Command::Import(Action::Cancel));
            let Some(wizard) = &*desk.import.wizard.borrow() else { return };
            if wizard.is_working() || !desk.import.reading.is_empty() {
                ui.spinner();
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| verdict(ui, wizard));
        });
    });
}

fn verdict(ui: &mut Ui, wizard: &Wizard) {
    let colors = palette(ui);
    let Some(preview) = wizard.ready() else {
        if let asked @ 1.. = wizard.questions().len() {
            widgets::muted(ui, format!("{} to answer first", counted(asked, "question")));
        }
        return;
    };
    ui.add(Label::new(RichText::new(&preview.summary).font(theme::strong(BODY))).truncate());
    if let left @ 1.. = preview.outcome.found.iter().map(|found| found.understood.rows_left_out()).sum() {
        ui.add(Label::new(RichText::new(format!("{} left out", counted(left, "row"))).color(colors.muted)).truncate());
    }
    if let waiting @ 1.. = preview.attention.lines.len() {
        let words = format!("{} {} kept for your attention", icon::WARNING, counted(waiting, "row"));
        ui.add(Label::new(RichText::new(words).color(colors.warn)).truncate());
    }
}

fn offer_map(ui: &mut Ui, desk: &Desk, preview: &Preview, out: &mut Output) {
    let unknown = preview.outcome.day.unknown_places().len();
    if unknown > 0 && desk.region.ready.is_none() && desk.settings.servers.geocoder.is_empty() {
        let (colors, many) = (palette(ui), counted(unknown, "place"));
        let words =
            format!("A map of your region would find the {many} with no coordinates. {}", crate::region::WHERE_FROM);
        widgets::callout(ui, (colors.accent, colors.accent_wash), icon::MAP_TRIFOLD, &words);
        crate::app::places::region_controls(ui, desk, out);
    }
}

fn body(ui: &mut Ui, desk: &Desk, wizard: &mut Wizard, out: &mut Output) {
    let colors = palette(ui);
    if wizard.shows_rules {
        return rules(ui, wizard);
    }
    if !wizard.files.is_empty() {
        let frame = Frame::new().inner_margin(Margin { right: PAD, ..Margin::ZERO });
        Panel::left("import options").frame(frame).resizable(false).exact_size(296.0).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| options::show(ui, desk, wizard));
        });
    }
    let frame = Frame::new().inner_margin(Margin { left: PAD, top: 8, bottom: 8, right: 0 });
    CentralPanel::no_frame().frame(frame).show(ui, |ui| {
        let rows = if ui.available_height() < 480.0 { 3 } else { 5 };
        ScrollArea::vertical().id_salt("unread").max_height(110.0).min_scrolled_height(0.0).show(ui, |ui| {
            for why in &wizard.unread {
                widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING_CIRCLE, why);
            }
        });
        if wizard.files.is_empty() {
            let empty = "Drop a CSV, TSV, Excel or ODS file here, with rides, drivers, cars or places.";
            ui.centered_and_justified(|ui| {
                widgets::muted(ui, if desk.import.reading.is_empty() { empty } else { "Reading…" })
            });
            return;
        }
        file_rows(ui, wizard, rows);
        ui.add_space(GAP / 2.0);
        match &wizard.preview {
            Some(Ok(preview)) => {
                let into_open = wizard.goes_into_open_day(desk);
                if into_open {
                    warn_of_other_date(ui, desk, preview);
                }
                offer_map(ui, desk, preview, out);
                pages(ui, preview, wizard.shown, into_open, &mut wizard.page);
            }
            Some(Err(Halt::Questions(_))) => questions(ui, desk, wizard, out),
            Some(Err(Halt::Refused(why))) => {
                widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING_CIRCLE, why)
            }
            None => {}
        }
    });
}

fn rules(ui: &mut Ui, wizard: &mut Wizard) {
    let column = ui.max_rect().shrink2(vec2((ui.max_rect().width() - 780.0).max(0.0) / 2.0, GAP));
    ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
        ScrollArea::vertical().show(ui, |ui| {
            widgets::title(ui, "Your firm’s rules");
            widgets::muted(
                ui,
                "They fill in whatever your sheets do not say. You can change them later, under Bookings.",
            );
            wizard.rules.show(ui);
        });
    });
}

fn boxed(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    Frame::new().stroke(Stroke::new(1.0, palette(ui).line)).corner_radius(RADIUS).inner_margin(2).show(ui, add);
}

fn file_rows(ui: &mut Ui, wizard: &mut Wizard, rows: usize) {
    let Some(file) = wizard.files.get_mut(wizard.shown) else { return };
    let mut removed = false;
    ui.horizontal(|ui| {
        ui.set_height(controls::HEIGHT);
        ui.label(RichText::new("What each column holds").font(theme::strong(BODY)));
        let (used, all) = (file.source.layout.columns.iter().flatten().count(), file.order.len());
        ui.weak(format!("{used} of {} used, {}", counted(all, "column"), counted(file.source.body().len(), "row")));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            removed = ui.add(egui::Button::new("Leave this file out").frame_when_inactive(false)).clicked();
        });
    });
    boxed(ui, |ui| grid::show(ui, file, rows));
    if removed {
        wizard.remove_shown();
    }
}

fn warn_of_other_date(ui: &mut Ui, desk: &Desk, preview: &Preview) {
    let (colors, open) = (palette(ui), Calendar::of(desk.day()).date);
    if let Some(date) = preview.date.filter(|date| *date != open) {
        let [date, open] = [date, open].map(|date| date.strftime("%-d %B %Y").to_string());
        let words = format!("These rides are for {date}, but the open day is {open}.");
        widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, &words);
    }
}

fn pages(ui: &mut Ui, preview: &Preview, file: usize, into_open: bool, chosen: &mut Option<Page>) {
    let Some(read) = preview.read.get(file) else { return };
    let mut pages = vec![(Page::Read, "As read", &read.rows, "No row of this file is taken.")];
    if into_open {
        pages.insert(0, (Page::Changes, "Changes", &preview.changes, "The open day already agrees with these files."));
    }
    let extras = [
        (Page::Columns, "Columns", &read.columns, ""),
        (Page::Hours, "By hour", &read.hours, ""),
        (Page::LeftOut, "Left out", &read.left_out, ""),
        (Page::Attention, "Needing attention", &preview.attention, ""),
        (Page::Notes, "Notes", &preview.notes, ""),
    ];
    pages.extend(extras.into_iter().filter(|(.., listing, _)| !listing.lines.is_empty()));
    let (open, _, listing, when_empty) = *pages.iter().find(|page| Some(page.0) == *chosen).unwrap_or(&pages[0]);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (page, name, listing, _) in &pages {
            let words = format!("{name} ({})", count(listing.lines.len()));
            if ui.add(widgets::tab(palette(ui), &words, *page == open)).clicked() {
                *chosen = Some(*page);
            }
        }
    });
    boxed(ui, |ui| listing.show(ui, when_empty));
}

/// A sheet of many dates is what an office is for.
fn offer_office(ui: &mut Ui, desk: &Desk, question: &Question, out: &mut Output) {
    if desk.dated().is_none() && question.choices.iter().any(|choice| matches!(choice.1, Answer::Dates(Dates::All))) {
        ui.add_space(GAP);
        widgets::muted(ui, "Or keep every date, each with a plan of its own, in an office.");
        widgets::command(ui, desk, out, Look::Plain, Command::Office(crate::app::office::Action::ChooseNew));
    }
}

fn questions(ui: &mut Ui, desk: &Desk, wizard: &mut Wizard, out: &mut Output) {
    let mut answered = None;
    ScrollArea::vertical().id_salt("questions").auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
        for question in wizard.questions() {
            answered = answered.take().or(ask(ui, question).map(|answer| (question.source, answer)));
            offer_office(ui, desk, question, out);
        }
    });
    if let Some((position, answer)) = answered
        && let Some(file) = wizard.files.get_mut(position)
    {
        file.source.answer(&answer);
        wizard.shown = position;
    }
}

fn ask(ui: &mut Ui, question: &Question) -> Option<Answer> {
    let (colors, mut answer) = (palette(ui), None);
    Frame::new().fill(colors.accent_wash).corner_radius(RADIUS).inner_margin(PAD).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal_top(|ui| {
            ui.label(RichText::new(icon::QUESTION).color(colors.accent));
            ui.add(Label::new(RichText::new(&question.text).font(theme::strong(BODY))).wrap());
        });
        ui.horizontal_wrapped(|ui| {
            for (words, choice) in &question.choices {
                if ui.add(egui::Button::new(sentence(words)).wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                    answer = Some(choice.clone());
                }
            }
        });
        if question.choices.is_empty() && question.option.contains("date") {
            answer = typed(ui, question.source, ["Date", "%F", ""]).map(|date| Answer::Dates(Dates::One(date)));
        } else if question.option == "--month" {
            answer = typed(ui, question.source, ["Month", "%Y-%m", "-01"]).map(Answer::Month);
        } else if question.choices.is_empty() {
            widgets::muted(ui, "Choose it in the list above that column.");
        }
    });
    answer
}

/// A date or a month that the file does not give. `rest` makes a whole date of what is typed in `format`.
fn typed(ui: &mut Ui, file: usize, [what, format, rest]: [&str; 3]) -> Option<jiff::civil::Date> {
    let id = Id::new(("import", what, file));
    let tomorrow = jiff::ZonedDateTime::now().date().tomorrow();
    let tomorrow = || tomorrow.map(|date| date.strftime(format).to_string()).unwrap_or_default();
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(tomorrow);
    let date = format!("{}{rest}", text.trim()).parse().ok();
    let drawn = ui.horizontal(|ui| {
        controls::text(ui, what, &mut text, 110.0);
        ui.add_enabled(date.is_some(), egui::Button::new(format!("Use this {}", what.to_lowercase()))).clicked()
    });
    ui.data_mut(|data| data.insert_temp(id, text));
    date.filter(|_| drawn.inner)
}
