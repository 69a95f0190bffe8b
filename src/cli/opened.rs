//! A day opened to ask about one ride or to move it.

use std::path::Path;
use std::sync::Arc;

use super::{Failure, warn};
use crate::day::{Day, printable};
use crate::problem::{Problem, RideIx};
use crate::schedule::Roster;

/// The plan is taken as the window takes it: what breaks a rule is unassigned, with a notice.
pub fn open(path: &Path, ride: &str) -> Result<(Problem, Roster, RideIx), Failure> {
    let problem = Problem::new(Arc::new(Day::read(path)?));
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
