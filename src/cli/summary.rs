//! What `solve` and `check` say about a plan, to people and to programs.

use std::collections::BTreeSet;
use std::fmt;
use std::process::ExitCode;
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::BROKEN_RULES;
use super::attention::Waiting;
use crate::advice::Gap;
use crate::day::{Plan, printable};
use crate::problem::Problem;
use crate::schedule::{Line, Lines, audit};

const MOST_NAMED: usize = 12;

#[derive(Serialize)]
pub struct Summary {
    cost: f64,
    lower_bound: Option<f64>,
    gap_percent: Option<f64>,
    #[serde(skip)]
    is_optimal: bool,
    currency: String,
    rides: usize,
    served: usize,
    farmed: usize,
    bumped: Vec<String>,
    drivers: usize,
    cars: usize,
    #[serde(serialize_with = "by_name")]
    lines: Lines,
    faults: Vec<Fault>,
    overridden: Vec<Fault>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    attention: Vec<Waiting>,
    #[serde(flatten)]
    pub solve: Option<SolveReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steady: Option<super::steady::Steady>,
}

#[derive(Serialize)]
struct Fault {
    rule: &'static str,
    text: String,
}

#[derive(Serialize)]
pub struct SolveReport {
    seconds: f64,
    interrupted: bool,
    /// Why nothing is proven, or little.
    proof_note: Option<String>,
}

fn by_name<S: Serializer>(lines: &Lines, out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(lines.iter_of_plan().map(|(line, amount)| (line.key(), to_cents(amount))))
}

pub fn to_cents(amount: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (amount * 100.0).round() / 100.0 + 0.0
}

/// With two decimals and thousands separators.
pub fn money(amount: f64) -> String {
    let mut text = format!("{:.2}", to_cents(amount).abs());
    for at in (1..text.len().saturating_sub(5)).rev().step_by(3) {
        text.insert(at, ',');
    }
    if to_cents(amount) < 0.0 { format!("-{text}") } else { text }
}

/// A change in cost.
pub fn signed(amount: f64) -> String {
    format!("{}{}", if to_cents(amount) > 0.0 { "+" } else { "" }, money(amount))
}

impl Summary {
    pub fn new(problem: &Problem, plan: &Plan) -> Self {
        let audit = audit(problem, plan);
        let tours = || plan.shifts.iter().flat_map(|shift| &shift.tours);
        let driven = tours().flat_map(|tour| &tour.visits).filter_map(|visit| visit.ride.as_ref());
        let served: BTreeSet<_> = driven.chain(plan.farmed.iter().map(|farmed| &farmed.ride)).collect();
        // A bound says nothing of a plan that breaks a rule.
        let gap =
            plan.lower_bound.filter(|_| audit.faults.is_empty()).and_then(|bound| Gap::new(audit.lines.total(), bound));
        Self {
            cost: to_cents(audit.lines.total()),
            lower_bound: plan.lower_bound,
            gap_percent: gap.map(Gap::percent_of_cost),
            is_optimal: gap.is_some_and(Gap::is_closed),
            currency: problem.day.currency.clone(),
            rides: problem.day.rides.len(),
            served: problem.day.rides.iter().filter(|ride| served.contains(&ride.id)).count(),
            farmed: plan.farmed.len(),
            bumped: plan.bumped.clone(),
            drivers: plan.shifts.len(),
            cars: tours().map(|tour| &tour.car).collect::<BTreeSet<_>>().len(),
            lines: audit.lines,
            faults: audit.faults.into_iter().map(|fault| Fault { rule: fault.rule, text: fault.text }).collect(),
            overridden: audit
                .overridden
                .into_iter()
                .map(|fault| Fault { rule: fault.rule, text: fault.text })
                .collect(),
            attention: Waiting::all(&problem.day),
            solve: None,
            steady: None,
        }
    }

    /// For a day as it turned out.
    pub fn driven(mut self) -> Self {
        self.faults.retain(|fault| !crate::schedule::Fault::is_excused_when_driven(fault.rule));
        self
    }

    /// Wages, overtime, mileage and contractors for each served ride.
    pub fn running_cost_per_ride(&self) -> Option<f64> {
        let lines = [Line::Wages, Line::Overtime, Line::Mileage, Line::Contractors].map(|line| self.lines[line]);
        (self.served > 0).then(|| lines.iter().sum::<f64>() / self.served as f64)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a summary's maps have text for keys")
    }

    pub fn exit_code(&self) -> ExitCode {
        if self.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(BROKEN_RULES) }
    }
}

pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (drivers, cars) = (counted(self.drivers, "driver"), counted(self.cars, "car"));
        write!(out, "{} of {} served, by {drivers} in {cars}", self.served, counted(self.rides, "ride"))?;
        if self.farmed > 0 {
            write!(out, " and {} by contractors", self.farmed)?;
        }
        writeln!(out, ".")?;
        if !self.bumped.is_empty() {
            let (named, others) = self.bumped.split_at(self.bumped.len().min(MOST_NAMED));
            let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
            writeln!(out, "Unassigned: {}{more}.", printable(&named.join(", ")))?;
        }
        if !self.attention.is_empty() {
            writeln!(out, "Not planned: {} in need of attention.", counted(self.attention.len(), "imported row"))?;
        }
        writeln!(out)?;
        let mut row = |label: &str, amount| writeln!(out, "  {:<22}{:>16}", label.trim_end(), money(amount));
        for (line, amount) in self.lines.iter().filter(|(_, amount)| to_cents(*amount) != 0.0) {
            row(line.label(), amount)?;
        }
        row(&format!("Total {}", printable(&self.currency)), self.cost)?;
        if let Some(bound) = self.lower_bound {
            row("No plan costs under", bound)?;
        }
        if self.is_optimal {
            writeln!(out, "  This plan is optimal.")?;
        } else if let Some(percent) = self.gap_percent {
            writeln!(out, "  {:<22}{percent:>15.2}%", "Most left to save")?;
        }
        if !self.overridden.is_empty() {
            list(out, "overridden rule", &self.overridden)?;
            writeln!(out)?;
        }
        if self.faults.is_empty() {
            return write!(out, "\nNo {}rule is broken.", if self.overridden.is_empty() { "" } else { "other " });
        }
        list(out, "broken rule", &self.faults)
    }
}

fn list(out: &mut fmt::Formatter<'_>, kind: &str, faults: &[Fault]) -> fmt::Result {
    write!(out, "\n{}:", counted(faults.len(), kind))?;
    faults.iter().try_for_each(|fault| write!(out, "\n  {}: {}", fault.rule, printable(&fault.text)))
}

impl SolveReport {
    pub fn new(took: Duration, interrupted: bool, proof_note: Option<String>) -> Self {
        Self { seconds: took.as_millis() as f64 / 1000.0, interrupted, proof_note }
    }
}

impl fmt::Display for SolveReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.proof_note.iter().try_for_each(|note| writeln!(out, "{note}"))?;
        write!(out, "{} {:.1} s.", if self.interrupted { "Stopped after" } else { "Solved in" }, self.seconds)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn money_is_grouped_in_thousands() {
        let written = [-0.001, 999.999, 123.4, -12_345.678, 1_234_567.0].map(super::money);
        assert_eq!(written, ["0.00", "1,000.00", "123.40", "-12,345.68", "1,234,567.00"]);
    }
}
