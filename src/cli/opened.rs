//! A day opened to be planned, or to ask about one ride or move it.

use std::path::Path;
use std::sync::Arc;

use super::{Failure, warn};
use crate::day::{Day, printable};
use crate::problem::{Problem, RideIx};
use crate::schedule::Roster;

/// A day of which nothing has been driven yet.
pub fn undriven(path: &Path) -> Result<Arc<Day>, Failure> {
    let day = Day::read(path)?;
    if day.is_driven() {
        return Err(Failure::Driven(path.display().to_string()));
    }
    Ok(Arc::new(day))
}

/// The plan is taken as the window takes it: what breaks a rule is unassigned, with a notice.
pub fn open(path: &Path, ride: &str) -> Result<(Problem, Roster, RideIx), Failure> {
    let problem = Problem::new(undriven(path)?);
    let ride = problem.names.ride(ride).ok_or_else(|| unknown(path, "ride", ride))?;
    let (roster, notices) = Roster::adopt(&problem, problem.day.plan.as_ref());
    for notice in notices {
        warn(&printable(&notice));
    }
    Ok((problem, roster, ride))
}

pub fn unknown(path: &Path, kind: &'static str, id: &str) -> Failure {
    Failure::Unknown { file: path.display().to_string(), kind, id: printable(id) }
}
