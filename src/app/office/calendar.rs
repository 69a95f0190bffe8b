//! A month of days, the chosen one's bookings, and the search through all dates.

use egui::{Align, Align2, Color32, Layout, Rect, Sense, Stroke, StrokeKind, TextEdit, Ui, pos2, vec2};
use egui_phosphor::regular as icon;
use jiff::Span;
use jiff::civil::Date;

use super::Action;
use super::glance::{Glance, MOST_FOUND, Query};
use super::view::button;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::review::table::{Column, Row, Table};
use crate::app::theme::{self, BODY, GAP, Palette, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::office::{Figures, Listing, Order, Stage, dates};
use crate::wording::{count, counted};

pub fn show(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    let Some(query) = &mut *desk.office.query.borrow_mut() else { return };
    let before = query.clone();
    ui.horizontal(|ui| header(ui, query, glance.today));
    ui.add_space(GAP);
    if glance.of.search.trim().is_empty() {
        super::next_step::show(ui, desk, glance, out);
        month(ui, desk, glance, query, out)
    } else {
        found(ui, desk, glance, out)
    }
    if *query != before {
        ui.ctx().request_repaint();
    }
}

fn header(ui: &mut Ui, query: &mut Query, today: Date) {
    for (symbol, words, months) in
        [(icon::CARET_LEFT, "The month before", -1), (icon::CARET_RIGHT, "The next month", 1)]
    {
        let response = ui.button(symbol);
        widgets::name(&response, || words.into());
        if response.on_hover_text(words).clicked() {
            (query.chosen, query.search) = (query.chosen.saturating_add(Span::new().months(months)), String::new());
        }
    }
    if ui.button("Today").clicked() {
        (query.chosen, query.search) = (today, String::new());
    }
    widgets::title(ui, query.chosen.strftime("%B %Y").to_string());
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let field = TextEdit::singleline(&mut query.search)
            .hint_text(format!("{}  Name, phone, flight or number", icon::MAGNIFYING_GLASS));
        let response = ui.add(
            field
                .id(egui::Id::new("office search"))
                .margin(vec2(7.0, 5.0))
                .desired_width(ui.available_width().min(260.0)),
        );
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Find a booking"));
        if ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::F)) {
            response.request_focus();
        }
    });
}

fn stage_colors(colors: &Palette, stage: Stage) -> (Color32, Color32) {
    match stage {
        Stage::Open => (colors.warn, colors.warn_wash),
        Stage::Planned => (colors.accent, colors.accent_wash),
        Stage::Approved => (colors.good, colors.good_wash),
        Stage::Live => (colors.on_accent, colors.accent),
        Stage::Ended => (colors.muted, colors.faint_line),
    }
}

fn month(ui: &mut Ui, desk: &Desk, glance: &Glance, query: &mut Query, out: &mut Output) {
    let (area, colors, shown) = (ui.available_rect_before_wrap(), palette(ui), glance.of.month());
    let all: Vec<Date> = dates(*shown.start(), *shown.end()).collect();
    let size = vec2(area.width() / 7.0, (area.height() - 22.0) / (all.len() / 7) as f32);
    for day in 0..7 {
        let at = area.min + vec2(size.x * day as f32 + GAP, 8.0);
        ui.painter().text(at, Align2::LEFT_CENTER, Order::weekday_name(day + 1), theme::strong(SMALL), colors.muted);
    }
    for (nth, (&date, day)) in all.iter().filter_map(|date| glance.calendar.get_key_value(date)).enumerate() {
        let corner = area.min + vec2(size.x * (nth % 7) as f32, 22.0 + size.y * (nth / 7) as f32);
        let rect = Rect::from_min_size(corner, size).shrink(2.0);
        let response = ui.interact(rect, ui.id().with(date), Sense::click());
        widgets::name(&response, || {
            format!("{}: {}, {}", date.strftime("%-d %B"), day.state.label(), counted(day.rides, "ride"))
        });
        let edge = match () {
            () if date == query.chosen => Stroke::new(2.0, colors.accent),
            () if response.hovered() || response.has_focus() => Stroke::new(1.0, colors.accent),
            () => Stroke::new(1.0, colors.faint_line),
        };
        let fill = if date.month() == glance.of.chosen.month() { colors.surface } else { colors.panel };
        ui.painter().rect(rect, 6, fill, edge, StrokeKind::Inside);
        cell(ui, desk, glance, rect.shrink2(vec2(GAP - 1.0, 5.0)), date, day);
        if response.double_clicked() {
            out.push(Command::Office(Action::Open(date)));
        } else if response.clicked() {
            query.chosen = date;
        }
    }
}

fn cell(ui: &Ui, desk: &Desk, glance: &Glance, rect: Rect, date: Date, day: &Figures) {
    let (colors, painter) = (palette(ui), ui.painter_at(rect.expand(2.0)));
    let holiday = if glance.basis.holidays.contains(&date) { icon::CONFETTI } else { "" };
    let (number, is_today) = (format!("{} {holiday}", date.day()), date == glance.today);
    let ink = if is_today { colors.accent } else { colors.text };
    widgets::line(&painter, rect.min + vec2(0.0, 9.0), rect.width(), &number, theme::strong(BODY + 1.0), ink);
    if is_today {
        painter.text(
            rect.right_top() + vec2(0.0, 9.0),
            Align2::RIGHT_CENTER,
            "today",
            theme::regular(SMALL),
            colors.accent,
        );
    }
    if day.rides + day.waiting == 0 && day.state == Stage::Open {
        return;
    }
    let (ink, wash) = stage_colors(colors, day.state);
    let label = painter.layout_no_wrap(day.state.label().into(), theme::strong(SMALL - 1.0), ink);
    let pill = Align2::LEFT_BOTTOM.anchor_size(rect.left_bottom(), label.size() + vec2(10.0, 3.0));
    let is_planned = day.state != Stage::Open;
    let lines = [
        Some((counted(day.rides, "ride"), colors.text)),
        (is_planned && day.served < day.rides)
            .then(|| (format!("{} unserved", count(day.rides - day.served)), colors.bad)),
        (is_planned && day.served >= day.rides).then(|| ("all served".into(), colors.muted)),
        is_planned.then(|| (desk.format().whole_money(day.cost), colors.muted)),
        (day.waiting > 0).then(|| (format!("{} waiting", count(day.waiting)), colors.warn)),
    ];
    let rows = (0..).map(|nth| rect.top() + 27.0 + 15.0 * nth as f32).take_while(|y| y + 6.0 < pill.top());
    for ((text, ink), y) in lines.into_iter().flatten().zip(rows) {
        widgets::line(&painter, pos2(rect.left(), y), rect.width(), &text, theme::regular(SMALL), ink);
    }
    painter.rect_filled(pill, 7, wash);
    painter.galley(pill.min + vec2(5.0, 1.5), label, ink);
}

fn listed<const N: usize>(
    ui: &mut Ui,
    table: Table,
    all: &[&Listing],
    columns: [Column; N],
    cells: impl Fn(&Listing) -> [String; N],
) -> Option<Command> {
    let clicked = table.choose(ui, all, columns, |it| Row::plain(cells(it)))?;
    Some(Command::Office(Action::Edit(all[clicked].date, all[clicked].id.clone())))
}

fn found(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    let all: Vec<_> = glance.listings.iter().collect();
    match all.len() {
        0 => {}
        MOST_FOUND => widgets::muted(
            ui,
            format!("The first {MOST_FOUND}, from today on and then backwards. Click one to change it."),
        ),
        many => widgets::muted(
            ui,
            format!("{}, from today on and then backwards. Click one to change it.", counted(many, "booking")),
        ),
    }
    let columns = [
        ("Date", 1.3),
        ("Time", 0.7),
        ("Number", 1.1),
        ("Passenger", 1.4),
        ("Phone", 1.4),
        ("Flight", 0.8),
        ("From", 1.6),
        ("To", 1.6),
        ("With", 1.0),
    ];
    let table = Table { desk, out, if_empty: "No booking has that in its name, phone, flight or number." };
    let chosen = listed(ui, table, &all, columns.map(|(name, share)| Column::Text(name, share)), |it| {
        [
            &it.date.strftime("%a %-d %b %y").to_string(),
            &it.time,
            &it.id,
            &it.passenger,
            &it.phone,
            &it.flight,
            &it.from,
            &it.to,
            &it.standing,
        ]
        .map(String::clone)
    });
    out.commands.extend(chosen);
}

/// The chosen date, beside the month.
pub fn day(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    let date = glance.of.chosen;
    let (day, is_holiday) =
        (glance.calendar.get(&date).cloned().unwrap_or_default(), glance.basis.holidays.contains(&date));
    widgets::title(ui, date.strftime("%A %-d %B").to_string());
    let mut facts = vec![day.state.label().to_owned(), counted(day.rides, "ride")];
    if day.state != Stage::Open {
        facts.extend([
            format!("{} served by {}", count(day.served), counted(day.drivers, "driver")),
            desk.format().whole_money(day.cost),
        ]);
    }
    widgets::muted(ui, facts.join("  ·  "));
    ui.horizontal_wrapped(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        button(ui, desk, out, Look::Primary, Action::Open(date));
        button(ui, desk, out, Look::Plain, Action::PlanWeek(date));
        button(ui, desk, out, Look::Plain, Action::SetHoliday(date, !is_holiday));
    });
    let mut all: Vec<_> = glance.listings.iter().collect();
    all.sort_by_key(|it| (it.is_cancelled, it.time.contains('+'), &it.time));
    let table = Table { desk, out, if_empty: "No bookings on this date." };
    let columns = [Column::Text("Time", 0.8), Column::Text("Passenger", 1.7), Column::Text("With", 1.5)];
    let chosen = listed(ui, table, &all, columns, |it| {
        let who = if it.passenger.is_empty() { format!("{}, {}", it.id, it.from) } else { it.passenger.clone() };
        [it.time.clone(), who, it.standing.clone()]
    });
    out.commands.extend(chosen);
}
