//! The lines of a plan's cost.

use std::ops::{AddAssign, Index, IndexMut, SubAssign};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Wages,
    Overtime,
    CallOut,
    Cars,
    Mileage,
    Activity,
    Nights,
    Lateness,
    Mismatch,
    Upgrades,
    Contractors,
    Bumped,
    Reserve,
    Workload,
    Weights,
    /// For departing from what was promised. It guides a choice, and is no part of what a plan costs.
    Change,
}

/// Each line with its name for programs and its label for people, in the order of the enum.
const LINES: [(Line, &str, &str); 16] = [
    (Line::Wages, "wages", "Wages"),
    (Line::Overtime, "overtime", "Overtime"),
    (Line::CallOut, "call_out", "Call-out"),
    (Line::Cars, "cars", "Cars"),
    (Line::Mileage, "mileage", "Mileage"),
    (Line::Activity, "activity", "Driving and waiting"),
    (Line::Nights, "nights", "Nights away"),
    (Line::Lateness, "lateness", "Lateness"),
    (Line::Mismatch, "mismatch", "Unmet preferences"),
    (Line::Upgrades, "upgrades", "Upgrades"),
    (Line::Contractors, "contractors", "Contractors"),
    (Line::Bumped, "bumped", "Unserved rides"),
    (Line::Reserve, "reserve", "Reserve"),
    (Line::Workload, "workload", "Uneven workloads"),
    (Line::Weights, "weights", "Weights"),
    (Line::Change, "change", "Changing what was told"),
];

impl Line {
    /// The name in JSON output.
    pub fn key(self) -> &'static str {
        LINES[self as usize].1
    }

    pub fn label(self) -> &'static str {
        LINES[self as usize].2
    }

    /// Whether somebody is paid it. The other lines only say what the firm minds.
    pub fn is_paid(self) -> bool {
        use Line::*;
        matches!(self, Wages | Overtime | CallOut | Cars | Mileage | Activity | Nights | Contractors)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lines([f64; LINES.len()]);

impl Lines {
    #[inline]
    pub fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    /// What a plan says that it costs.
    pub fn of_plan(&self) -> f64 {
        self.total() - self[Line::Change]
    }

    /// Also without the weights, which nobody pays.
    pub fn without_weights(&self) -> f64 {
        self.of_plan() - self[Line::Weights]
    }

    pub fn paid(&self) -> f64 {
        self.iter().filter(|(line, _)| line.is_paid()).map(|(_, amount)| amount).sum()
    }

    /// Moves the part of a line that is a weight to the line for weights.
    pub(super) fn part_weight(&mut self, line: Line, weight: f64) {
        self[line] -= weight;
        self[Line::Weights] += weight;
    }

    /// The lines of `of_plan`.
    pub fn iter_of_plan(&self) -> impl Iterator<Item = (Line, f64)> + use<> {
        self.iter().filter(|(line, _)| *line != Line::Change)
    }

    /// Every line, those at zero too.
    pub fn iter(&self) -> impl Iterator<Item = (Line, f64)> + use<> {
        LINES.into_iter().map(|line| line.0).zip(self.0)
    }
}

impl Index<Line> for Lines {
    type Output = f64;

    #[inline]
    fn index(&self, line: Line) -> &f64 {
        &self.0[line as usize]
    }
}

impl IndexMut<Line> for Lines {
    #[inline]
    fn index_mut(&mut self, line: Line) -> &mut f64 {
        &mut self.0[line as usize]
    }
}

impl AddAssign for Lines {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine += theirs);
    }
}

impl SubAssign for Lines {
    fn sub_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine -= theirs);
    }
}
