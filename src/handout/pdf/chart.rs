//! A bar chart across the page.

use super::pages::{ACCENT, INK, MARGIN, MUTED, Mark, PAD_X, Pages, RULE, WARN};
use super::{Chart, Look};

const HEIGHT: f32 = 105.0;
/// Room for the numbers up its side.
const SCALE_WIDTH: f32 = 24.0;
const TEXT: f32 = 7.5;
const BAR: u32 = 0xa9bff0;

impl Pages<'_, '_> {
    /// Returns where it ends.
    fn write(&mut self, x: f32, baseline: f32, text: &str) -> f32 {
        let Some(line) = self.typesetter.lines(text, false, TEXT, self.width).into_iter().next() else { return x };
        let end = x + line.width();
        self.marks.push(Mark::Text { x, baseline, line, colour: MUTED });
        end
    }

    fn fill(&mut self, [x, y, width, height]: [f32; 4], colour: u32) {
        self.marks.push(Mark::Box { x, y, width, height, colour });
    }

    pub(super) fn chart(&mut self, chart: &Chart) {
        self.y += 10.0;
        self.ends((Look::Heading, chart.heading), (Look::Small, ""), 0.97, 1);
        let mut x = MARGIN + PAD_X;
        for (words, (height, colour)) in chart.legend.into_iter().zip([(6.0, BAR), (6.0, WARN), (1.2, ACCENT)]) {
            self.fill([x, self.y + 4.0 - height / 2.0, 8.0, height], colour);
            x = self.write(x + 11.0, self.y + 6.7, words) + 12.0;
        }
        let most = chart.slots.iter().flatten().copied().max().unwrap_or(0).max(1).next_multiple_of(2);
        let (left, floor, across) = (MARGIN + SCALE_WIDTH, self.y + 16.0 + HEIGHT, self.width - SCALE_WIDTH);
        let (step, level) =
            (across / chart.slots.len() as f32, |count: usize| floor - HEIGHT * count as f32 / most as f32);
        for count in [0, most / 2, most] {
            self.fill([left, level(count), across, 0.4], if count == 0 { INK } else { RULE });
            self.write(MARGIN + PAD_X, level(count) + 2.7, &count.to_string());
        }
        let mut last = 0;
        for (position, &[whole, marked, line]) in chart.slots.iter().enumerate() {
            let x = left + step * position as f32;
            self.fill([x, level(whole), step * 0.85, floor - level(whole)], BAR);
            self.fill([x, level(whole), step * 0.85, floor - level(marked)], WARN);
            self.fill([x, level(line) - 0.6, step, 1.2], ACCENT);
            self.fill([x - 0.6, level(line.max(last)) - 0.6, 1.2, (level(line) - level(last)).abs() + 1.2], ACCENT);
            last = line;
        }
        for (position, words) in &chart.ticks {
            let x = left + step * *position as f32;
            self.fill([x, floor, 0.4, 3.0], INK);
            self.write(x, floor + 11.0, words);
        }
        self.y = floor + 14.0;
    }
}
