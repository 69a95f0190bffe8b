//! The question before a plan is approved: who, with what note, and knowing whom it leaves unserved.

use egui::{Margin, TextEdit, Ui};
use egui_phosphor::regular as icon;

use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets;
use crate::problem::Placement;
use crate::wording::{count, counted};

const MOST_NAMED: usize = 8;

/// Will-calls and imported rows that need attention, which a plan that serves every ride must not hide.
pub fn outside_the_plan(waiting: usize) -> String {
    format!("Not in the plan: {} waiting for a time or for attention.", counted(waiting, "booking"))
}

/// For a plan that leaves no ride unassigned.
pub fn all_served(desk: &Desk) -> String {
    match waiting(desk) {
        0 => "Every ride is served.".into(),
        waiting => format!("{} Every other ride is served.", outside_the_plan(waiting)),
    }
}

fn waiting(desk: &Desk) -> usize {
    crate::app::build::attention::rows(desk.booked_day(), crate::day::edit::List::Rides).count()
}

pub fn body(ui: &mut Ui, desk: &Desk, [by, note]: &mut [String; 2]) {
    let (board, colors) = (desk.board(), palette(ui));
    widgets::title(ui, "Approve this plan?");
    widgets::fact(ui, "Money paid", desk.format().money(board.lines.paid()));
    let unserved: Vec<_> = board.rides_with(Placement::Bumped).collect();
    if unserved.is_empty() {
        let (look, symbol) = if waiting(desk) == 0 {
            ((colors.good, colors.good_wash), icon::CHECK)
        } else {
            ((colors.warn, colors.warn_wash), icon::WARNING)
        };
        widgets::callout(ui, look, symbol, &all_served(desk));
    } else {
        let mut words = format!("It leaves {} unserved:", counted(unserved.len(), "ride"));
        for &ride in unserved.iter().take(MOST_NAMED) {
            let (record, time) = (&desk.day().rides[ride.ix()], board.booked_for(ride).unwrap_or_default());
            words += format!("\n{}  {time}  {}{}", record.id, record.passenger, if record.vip { " (VIP)" } else { "" })
                .trim_end();
        }
        if unserved.len() > MOST_NAMED {
            words += &format!("\nand {} more", count(unserved.len() - MOST_NAMED));
        }
        words.extend((waiting(desk) > 0).then(|| format!("\n{}", outside_the_plan(waiting(desk)))));
        widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, &words);
    }
    let wants_name = by.is_empty() && ui.memory(|memory| memory.focused().is_none());
    for (label, text, takes_keys) in [("Your name", by, wants_name), ("Note", note, false)] {
        widgets::section(ui, label);
        let field =
            TextEdit::singleline(text).char_limit(500).margin(Margin::symmetric(8, 6)).desired_width(f32::INFINITY);
        let response = ui.add(field);
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(label));
        if takes_keys {
            response.request_focus();
        }
    }
}
