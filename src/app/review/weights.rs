//! The dialog for what the planner minds beyond the cost: a preset, or six amounts.

use egui::{Align, DragValue, Layout, RadioButton, RichText, Ui, vec2};

use super::Action;
use crate::advice::Preset;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, SMALL, palette};
use crate::app::widgets;
use crate::day::{Weights, limits};

pub fn body(ui: &mut Ui, desk: &Desk, drafted: Weights, out: &mut Output) {
    widgets::title(ui, "Weights");
    widgets::muted(ui, "Solve minds these amounts on top of the day’s costs. Nobody is paid them.");
    let mut weights = drafted;
    ui.spacing_mut().interact_size = vec2(92.0, 26.0);
    ui.columns_const(|[left, right]| {
        left.vertical(|ui| presets(ui, desk, &mut weights));
        right.vertical(|ui| amounts(ui, desk, &mut weights));
    });
    if weights != drafted {
        out.push(Command::Review(Action::DraftWeights(weights)));
    }
}

fn presets(ui: &mut Ui, desk: &Desk, weights: &mut Weights) {
    widgets::section(ui, "Start from");
    ui.spacing_mut().icon_spacing = GAP;
    let surface = palette(ui).surface;
    ui.visuals_mut().widgets.inactive.bg_fill = surface;
    for preset in Preset::ALL {
        let ((name, effect), its_own) = (preset.words(), preset.weights(desk.day()));
        if ui.horizontal(|ui| ui.add(RadioButton::new(*weights == its_own, name))).inner.on_hover_text(effect).clicked()
        {
            *weights = its_own;
        }
    }
    let chosen = Preset::ALL.into_iter().find(|preset| preset.weights(desk.day()) == *weights);
    ui.set_max_width(ui.available_width() - 2.0 * GAP);
    widgets::muted(ui, chosen.map_or("Amounts of your own.", |preset| preset.words().1));
}

fn amounts(ui: &mut Ui, desk: &Desk, weights: &mut Weights) {
    let currency = &desk.day().currency;
    widgets::section(ui, &if currency.is_empty() { "Add for".into() } else { format!("Add, in {currency}, for") });
    let Weights { unserved_per_h, driver, car, upgrade, driving_per_h, waiting_per_h } = weights;
    let fields = [
        ("An hour of unserved work", unserved_per_h),
        ("A driver", driver),
        ("A car", car),
        ("A class of upgrade", upgrade),
        ("An hour of empty driving", driving_per_h),
        ("An hour of waiting", waiting_per_h),
    ];
    for (name, amount) in fields {
        ui.horizontal(|ui| {
            let label = ui.label(name);
            let speed = (*amount / 100.0).max(0.1);
            let field = DragValue::new(amount).range(limits::COST).speed(speed).min_decimals(2).max_decimals(2);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(field).labelled_by(label.id));
        });
    }
    let note = "The rides’ own driving is charged too, alike in every plan.";
    ui.add(egui::Label::new(RichText::new(note).size(SMALL).color(palette(ui).muted)).wrap());
}
