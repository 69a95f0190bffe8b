//! Work against its stops' windows alone, to tell a ride that is late from one that is only too long on board.

use super::walk::Walk;
use super::{Step, Violation};
use crate::problem::{DriverIx, Problem, Seconds, Time};

/// What is missed though each stop is made as soon as it can be, with no hold and no break.
fn misses<'a>(problem: &'a Problem, driver: DriverIx, work: &'a [Step]) -> impl Iterator<Item = Violation> + 'a {
    let driver = &problem[driver];
    let mut walk = Walk::new(problem, driver, problem.traffic.ceil(driver.start_earliest.max(driver.leave_earliest)));
    work.iter().skip(1).filter_map(move |&step| match step {
        Step::Stop(stop) => walk.serve(stop, Time::ALWAYS).err(),
        Step::Car(_) => {
            let way = walk.go_home();
            walk.wait_until(problem.traffic.ceil(walk.clock + problem.car_change.unwrap_or(Seconds::ZERO)));
            way.err()
        }
    })
}

pub fn first_missed(problem: &Problem, driver: DriverIx, work: &[Step]) -> Option<Violation> {
    misses(problem, driver, work).next()
}

/// The stop with the longest wait, and by how much all are missed together. That is endless where forcing cannot help.
pub fn worst_missed(problem: &Problem, driver: DriverIx, work: &[Step]) -> Option<(Violation, Seconds)> {
    let mut worst: Option<(Violation, Seconds, Seconds)> = None;
    for miss in misses(problem, driver, work) {
        let Violation::Late { stop, by } = miss else { return Some((miss, Seconds::ENDLESS)) };
        if problem.is_made(stop) {
            return Some((miss, Seconds::ENDLESS));
        }
        let (wait, (held, longest, all)) =
            (problem[stop].wait(by), worst.unwrap_or((miss, Seconds::ZERO, Seconds::ZERO)));
        worst = Some((if wait > longest { miss } else { held }, wait.max(longest), (all + by).min(Seconds::ENDLESS)));
    }
    worst.map(|(miss, _, all)| (miss, all))
}
