//! Gives each tour the plainest car that does it for no more, which leaves the special ones free for what may come.

use std::sync::Arc;

use super::Deadline;
use crate::problem::{PoolIx, Problem};
use crate::schedule::{Precision, Roster, Shift, Step, Work};

/// Float error in a sum of costs.
const SAME_COST: f64 = 1e-9;

pub fn in_plainest_cars(problem: &Problem, before: Roster, deadline: Deadline) -> Roster {
    let (mut roster, rank) = (before.clone(), |pool: PoolIx| problem.day.cars[problem[pool].cars[0].ix()].rarity());
    for shift in before.shifts().filter(|shift| !problem[shift.driver].shift_locked).take_while(|_| !deadline.passed())
    {
        let (driver, mut work) = (shift.driver, Work::from_slice(&shift.work));
        for position in 0..work.len() {
            let Step::Car(own) = work[position] else { continue };
            let mut plainer: Vec<PoolIx> =
                problem[driver].pools.iter().copied().filter(|&it| rank(it) < rank(own)).collect();
            plainer.sort_by_key(|&pool| rank(pool));
            let found = plainer.into_iter().find_map(|pool| {
                work[position] = Step::Car(pool);
                let draft = roster.draft(problem, driver, &work, Precision::Exact).ok();
                draft.filter(|draft| draft.net <= roster.net(problem, driver) + SAME_COST)
            });
            match found {
                Some(draft) => _ = roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft)))),
                None => work[position] = Step::Car(own),
            }
        }
    }
    roster.recount(problem);
    if before.beats(&roster) { before } else { roster }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::testing::{at, compile, on_a_line, solved, transfer};

    #[test]
    fn the_wheelchair_van_goes_out_only_for_a_wheelchair() {
        let van = json!({"id": "Van", "base": "A", "seats": 4, "spaces": {"wheelchair": 1}});
        let driver = |id: &str| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": 20});
        let mut day = on_a_line(json!({
            "cars": [van, {"id": "Saloon", "base": "A", "seats": 4}], "drivers": [driver("D1"), driver("D2")],
            "rides": [transfer("R1", "A", "B", 480), transfer("R2", "A", "B", 900)],
        }));
        for expected in [["Saloon", "Saloon"], ["Saloon", "Van"]] {
            let problem = compile(&day);
            let mut shifts = solved(&problem, 20).roster.to_plan(&problem).shifts;
            shifts.sort_by_key(|shift| shift.start.local);
            assert_eq!([&shifts[0].tours[0].car, &shifts[1].tours[0].car], expected);
            day["rides"][1]["takes"] = json!({"wheelchair": 1});
        }
    }
}
