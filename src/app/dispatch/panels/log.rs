//! What happened and who decided it, newest first.

use egui::{Label, RichText, ScrollArea, TextEdit, Ui};

use crate::app::desk::Desk;
use crate::app::theme::{GAP, SMALL, palette};
use crate::app::widgets;
use crate::day::LogEntry;
use crate::live::Live;
use crate::wording::count;

/// Older entries are reached by searching.
const SHOWN: usize = 100;

pub fn show(ui: &mut Ui, desk: &Desk, live: &Live) {
    let id = ui.id().with("log search");
    let mut query: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let field = TextEdit::singleline(&mut query).hint_text("Search the log").char_limit(200);
    let response = ui.add(field.margin(egui::Margin::symmetric(8, 5)).desired_width(f32::INFINITY));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Search the log"));
    let sought = query.trim().to_lowercase();
    ui.data_mut(|data| data.insert_temp(id, query));

    let matches = |entry: &&LogEntry| {
        sought.is_empty() || [&entry.text, &entry.by].iter().any(|text| text.to_lowercase().contains(&sought))
    };
    let entries: Vec<&LogEntry> = live.day().live.iter().flat_map(|state| &state.log).rev().filter(matches).collect();
    if entries.is_empty() {
        let words = if sought.is_empty() { "Events and decisions will be listed here." } else { "Nothing matches." };
        return widgets::muted(ui, words);
    }
    ScrollArea::vertical().id_salt("log").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for entry in entries.iter().take(SHOWN) {
            let time = desk.board().moment(desk.format().time_of(&entry.at));
            let heading = if entry.by.is_empty() { time } else { format!("{time} · {}", entry.by) };
            ui.add(Label::new(RichText::new(heading).size(SMALL).color(palette(ui).muted)).truncate());
            ui.add(Label::new(&entry.text).wrap());
            ui.add_space(GAP);
        }
        if entries.len() > SHOWN {
            widgets::muted(ui, format!("Search to reach {} earlier.", count(entries.len() - SHOWN)));
        }
    });
}
