//! The account of a steady solve: what it changed, what each group of changes saves, and the price of a full re-plan.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::desk::{Desk, Dialog, Notice};
use super::theme::palette;
use super::widgets;
use crate::session::Steadied;
use crate::wording::counted;

impl Desk {
    pub(super) fn tell_steadied(&mut self, steadied: Box<Steadied>) {
        let words = match steadied.changes.moved {
            0 => "The plan stays as it was: no change saves enough".into(),
            moved => format!("Moved {}: {}", counted(moved, "ride"), self.format().change(-steadied.changes.saving)),
        };
        self.notice = Some(Notice::Done(words));
        if self.dialog.is_none() && (steadied.changes.moved > 0 || steadied.full_replan.is_some()) {
            self.dialog = Some(Dialog::Steadied(steadied));
        }
    }

    pub(super) fn take_full_replan(&mut self) {
        let Some(Dialog::Steadied(steadied)) = self.dialog.take() else { return };
        if let Some((changes, change)) = steadied.full_replan {
            self.notice = Some(Notice::Done(format!("Re-planned in full: {} moved", counted(changes.moved, "ride"))));
            self.change(change);
        }
    }
}

pub fn body(ui: &mut Ui, desk: &Desk, Steadied { changes, full_replan }: &Steadied) {
    let (colors, format) = (palette(ui), desk.format());
    widgets::title(
        ui,
        if changes.moved == 0 {
            "No ride has moved".into()
        } else {
            format!("Moved {}", counted(changes.moved, "ride"))
        },
    );
    widgets::muted(ui, "People rely on this plan, so a change was made only where it serves a ride or saves enough.");
    for group in &changes.groups {
        widgets::section(ui, &if group.drivers.is_empty() { "Contractors".into() } else { group.drivers.join(", ") });
        ui.label(group.moves.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "));
        widgets::fact(ui, if group.saving < 0.0 { "Costs" } else { "Saves" }, format.money(group.saving.abs()));
    }
    let Some((full, _)) = full_replan else { return };
    widgets::section(ui, "A full re-plan");
    if !full.lost.is_empty() {
        let words = format!("It would leave {} without a car.", full.lost.join(", "));
        widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, &words);
    }
    let share = 100.0 * full.saving / desk.board().cost.max(1.0);
    ui.label(format!(
        "It would move {} to save {} ({share:.1}%).",
        counted(full.moved, "ride"),
        format.money(full.saving)
    ));
}
