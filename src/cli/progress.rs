//! A solve's progress line. It goes to standard error, and only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::summary::money;
use crate::advice::Gap;
use crate::day::printable;
use crate::solve::Progress;

pub struct Meter {
    bar: ProgressBar,
    currency: String,
}

impl Meter {
    pub fn new(currency: &str, time_limit: Option<Duration>) -> Self {
        let (bar, template) = match time_limit {
            Some(limit) => (ProgressBar::new(limit.as_millis() as u64), "{bar:16} {elapsed:>3}  {wide_msg}"),
            None => (ProgressBar::no_length(), "{spinner} {elapsed:>3}  {wide_msg}"),
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are fixed"));
        bar.set_message("Making a first plan");
        bar.enable_steady_tick(Duration::from_millis(200));
        Self { bar, currency: printable(currency) }
    }

    pub fn show(&self, progress: &Progress) {
        self.bar.set_position(progress.elapsed.as_millis() as u64);
        let cost = format!("{} {}", money(progress.cost), self.currency);
        let gap = progress.lower_bound.and_then(|bound| Gap::new(progress.cost, bound));
        let proof = gap.map(|gap| format!(" · bound {} · gap {:.2}%", money(gap.bound()), gap.percent_of_cost()));
        self.bar.set_message(format!(
            "best {}{} · Ctrl-C stops and keeps it",
            cost.trim_end(),
            proof.unwrap_or_default()
        ));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
