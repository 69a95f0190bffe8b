//! Work against its stops' windows alone, to tell a ride that is late from one that is only too long on board.

use super::walk::Walk;
use super::{Step, Violation};
use crate::problem::{DriverIx, Problem, Seconds, Time};

/// The first stop that is missed though each is made as soon as it can be, with no hold and no break.
pub fn first_missed(problem: &Problem, driver: DriverIx, work: &[Step]) -> Option<Violation> {
    let driver = &problem[driver];
    let mut walk = Walk::new(problem, driver, problem.traffic.ceil(driver.start_earliest));
    work.iter().skip(1).find_map(|&step| match step {
        Step::Stop(stop) => walk.serve(stop, Time::ALWAYS).err(),
        Step::Car(_) => {
            let way = walk.go_home();
            walk.wait_until(problem.traffic.ceil(walk.clock + problem.car_change.unwrap_or(Seconds::ZERO)));
            way.err()
        }
    })
}
