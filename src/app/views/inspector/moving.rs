//! The move in hand: what it would change, line by line.

use egui::{RichText, Ui};
use egui_phosphor::regular as icon;

use crate::advice::Preview;
use crate::app::board::named_lines;
use crate::app::desk::Desk;
use crate::app::drag::Drag;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, fact};
use crate::problem::{Placement, RideIx};
use crate::wording::sentence;

const CHEAPEST_SHOWN: usize = 5;

pub fn show(ui: &mut Ui, desk: &Desk, drag: &Drag) {
    let (colors, id) = (palette(ui), desk.name_rides(&drag.rides));
    let aimed = drag.aim.as_ref().and_then(|aim| Some((aim.to, drag.verdict(aim.to)?)));
    widgets::title(ui, aimed.map_or(format!("Move {id}"), |(to, _)| format!("{id} → {}", desk.name_of(to))));
    for &ride in &drag.rides {
        widgets::muted(ui, &desk.board().ride(ride).route);
    }
    if let Some((to, Err(refusal))) = aimed {
        ui.add_space(GAP / 2.0);
        widgets::callout(
            ui,
            (colors.bad, colors.bad_wash),
            icon::PROHIBIT,
            &sentence(&refusal.words(desk.document.problem())),
        );
        if drag.preview().is_some() {
            let words = "It fits if other rides make way. Drop it to review that.";
            widgets::callout(ui, (colors.warn, colors.warn_wash), icon::SHUFFLE, words);
        } else if refusal.may_be_forced() && matches!(to, Placement::Driver(_)) {
            widgets::muted(ui, "Drop it to see whether it can be forced.");
        }
    }
    if let Some(preview) = drag.preview() {
        consequences(ui, desk, &drag.rides, preview);
    }
    if let Some(Placement::Driver(driver)) = aimed.map(|(to, _)| to)
        && let Some(Some(ghost)) = drag.ghost(driver)
    {
        let lane = desk.board().lane(driver);
        widgets::section(ui, &format!("{}’s shift", lane.name));
        fact(
            ui,
            "Now",
            lane.work.as_ref().map_or("Not working".into(), |work| desk.board().period(work.start, work.end)),
        );
        fact(ui, "After the move", desk.board().period(ghost.start, ghost.end));
    }
    widgets::section(ui, "Cheapest places for it");
    if drag.ranked.is_empty() {
        widgets::muted(ui, "Nobody else can take it as the plan stands.");
    }
    for &(to, change) in drag.ranked.iter().take(CHEAPEST_SHOWN) {
        let ink = widgets::change_colors(colors, change).0;
        fact(ui, desk.name_of(to), RichText::new(desk.format().change(change)).color(ink));
    }
}

/// The other rides that moving `rides` would shift, and the change in cost by line.
pub fn consequences(ui: &mut Ui, desk: &Desk, rides: &[RideIx], preview: &Preview) {
    if let Some((change, &(_, to))) = preview.car_change.zip(preview.moves.first()) {
        let (colors, words) = (palette(ui), format!("{} {}.", desk.name_of(to), change.words(desk.document.problem())));
        ui.add_space(GAP / 2.0);
        widgets::callout(ui, (colors.accent, colors.accent_wash), icon::ARROWS_LEFT_RIGHT, &words);
    }
    let mut others = preview.moves.iter().filter(|(moved, _)| !rides.contains(moved)).peekable();
    if others.peek().is_some() {
        widgets::section(ui, "Rides that make way");
    }
    for &(moved, to) in others {
        let from = desk.name_of(desk.board().ride(moved).placement);
        fact(ui, desk.ride_id(moved), format!("{from} → {}", desk.name_of(to)));
    }
    widgets::section(ui, "Change in cost");
    widgets::ledger(ui, &named_lines(&preview.lines), preview.change, |amount| desk.format().change(amount));
}
