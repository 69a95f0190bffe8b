//! Where a driver changes cars.

use egui::{Align2, Id, Painter, Rect, Sense, Ui, vec2};

use super::marks::Mark;
use super::row::Row;
use crate::app::theme::{palette, strong};
use crate::app::widgets;
use crate::app::work::Work;

impl Row<'_> {
    /// A badge where each further tour leaves. A shift that is only previewed has no names for its cars.
    pub(super) fn show_car_changes(&self, ui: &Ui, track: &Painter, work: &Work) {
        let (desk, colors) = (self.desk, palette(ui));
        for (tour, pair) in work.tours.windows(2).enumerate() {
            let cars = work.cars.get(tour..tour + 2).map(|cars| [cars[0], cars[1]].map(|car| &desk.day().cars[car]));
            if cars.is_some_and(|[old, new]| old.id == new.id) {
                continue;
            }
            let (back, leave) = (pair[0].1, pair[1].0);
            let at_base = self.between(back, leave, 0.0);
            let x = at_base.center().x.max(at_base.right() - 9.0);
            let badge = Rect::from_center_size(egui::pos2(x, at_base.center().y), vec2(16.0, 16.0));
            Mark::CarChange.paint(track, colors, badge);
            let Some([old, new]) = cars.filter(|_| badge.intersects(self.track())) else { continue };
            let name = track.layout_no_wrap(new.id.clone(), strong(10.5), colors.text);
            let label = Align2::RIGHT_CENTER.anchor_size(badge.left_center() - vec2(3.0, 0.0), name.size());
            if label.left() > at_base.left() {
                track.galley(label.min, name, colors.text);
            }
            let [old, new] = [old, new].map(|car| format!("{} {}", car.id, car.name).trim().to_owned());
            let words = format!("Changes from {old} to {new} at base, {}", desk.board().period(back, leave));
            let response = ui.interact(badge, Id::new(("car change", self.driver.ix(), tour)), Sense::hover());
            widgets::name(&response, || words.clone());
            response.on_hover_text(words);
        }
    }
}
