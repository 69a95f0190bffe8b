//! The header's words on how close the plan is to the best possible.

use egui::{Label, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};

const NO_BOUND: &str = "Nothing is proven about how far this plan is from the best possible. Solve looks for a proof, \
    though some rules allow none, and it looks no further once you move a ride while it runs. Unlocking withdraws a \
    proof, because a cheaper plan may then exist.";

/// Takes the longest wording that leaves `spare` room beside it.
pub fn show(ui: &mut Ui, desk: &Desk, spare: f32) {
    let (colors, money) = (palette(ui), desk.format());
    let (wordings, ink, why) = match desk.document.gap() {
        None if desk.board().is_blank() => return,
        None => (["Not known how near the best".into(), "No proof yet".into()], colors.muted, NO_BOUND.into()),
        Some(gap) => {
            let proven = format!(
                "Proven: no plan that keeps this day’s rules and locks costs under {}",
                money.money(gap.bound())
            );
            if gap.is_closed() {
                let wordings =
                    ["The best possible plan", "Best possible"].map(|words| format!("{} {words}", icon::CHECK));
                (wordings, colors.good, format!("{proven}."))
            } else {
                let amount = money.money(gap.amount());
                // Past double the bound, a percentage says less than the money does.
                let percent = gap.percent_above_best().filter(|&percent| percent <= 100.0);
                let most = percent.map_or(amount.clone(), |percent| format!("{percent:.1}%"));
                let wordings = [format!("At most {most} above the best possible"), format!("Within {most} of best")];
                (
                    wordings,
                    colors.text,
                    format!("{proven}. Another plan could save {amount} at most, and may save nothing."),
                )
            }
        }
    };
    let why: String = desk.edition().proof_note().into_iter().chain([why]).collect::<Vec<_>>().join("\n\n");
    let font = egui::TextStyle::Body.resolve(ui.style());
    let mut galleys = wordings.into_iter().map(|words| ui.painter().layout_no_wrap(words, font.clone(), ink));
    if let Some(galley) = galleys.find(|galley| galley.size().x + spare <= ui.available_width()) {
        ui.add(Label::new(RichText::new(galley.text()).color(ink))).on_hover_text(why);
        ui.add_space(GAP);
    }
}
