//! Removes strings of visits from neighbouring routes, and orders their jobs for insertion.

use super::plan::NO_VAN;
use super::walker::Walker;
use crate::problem::Seconds;

/// In visits.
const LONGEST_STRING: f64 = 10.0;
/// What a ruin adds to the effort, which stands in for time where a run must repeat.
const RUIN_EFFORT: u64 = 100;
/// Added to a job's stay when its worth is taken by the second, since it must be driven to as well.
const USUAL_WAY: Seconds = Seconds::minutes(10);

impl Walker<'_> {
    /// About how many visits a route has.
    pub fn mean_length(&self) -> f64 {
        let absent = (self.absent.len() * self.tables.nodes.len()) as f64 / self.tables.jobs.len() as f64;
        (self.own_nodes.len() as f64 - absent) / self.plan.working.len().max(1) as f64
    }

    /// Loosens jobs around a node. False if a route broke.
    pub fn ruin(&mut self, seed: u32, mean_removed: f64) -> bool {
        let longest = self.mean_length().clamp(2.0, LONGEST_STRING.min(mean_removed));
        let strings = (1.0 + self.rng.f64() * (4.0 * mean_removed / (1.0 + longest) - 1.0)) as usize;
        self.plan.effort += RUIN_EFFORT;
        for &node in &self.nearby.nodes[seed as usize] {
            let van = self.plan.van_at(node);
            if van != NO_VAN && !self.plan.touched.contains(&van) {
                if !self.remove_string(van, node, longest) {
                    return false;
                }
                if self.plan.touched.len() >= strings {
                    break;
                }
            }
        }
        true
    }

    /// Half of the strings spare some visits in their middle.
    fn remove_string(&mut self, van: u32, node: u32, longest: f64) -> bool {
        let (route, rng) = (&self.plan.routes[van as usize], &mut self.rng);
        let (stops, at) = (route.stops(), route.position(node) - 1);
        let length = rng.usize(1..=stops.len().min(longest.round() as usize));
        let spared =
            if length > 1 && length < stops.len() && rng.bool() { rng.usize(1..=stops.len() - length) } else { 0 };
        let span = length + spared;
        let from = rng.usize((at + 1).saturating_sub(span)..=at.min(stops.len() - span));
        let (gap, before) = (from + rng.usize(1..length.max(2)), self.loose.len());
        for visit in stops[from..gap].iter().chain(&stops[gap + spared..from + span]) {
            if !self.loose[before..].contains(&visit.node.job) {
                self.loose.push(visit.node.job);
            }
        }
        self.plan.remove(van, &self.loose[before..])
    }

    pub fn order_loose(&mut self) {
        let (tables, order) = (self.tables, self.rng.u8(..14));
        self.rng.shuffle(&mut self.loose);
        if order < 4 {
            return;
        }
        self.loose.sort_unstable_by_key(|&job| {
            let job = &tables.jobs[job as usize];
            let (first, last) = (&tables.nodes[job.first as usize], &tables.nodes[job.last as usize]);
            match order {
                4 => -first.load_change,
                5 => -(job.penalty as i32),
                6 => -(1e5 * job.penalty / f64::from(first.stay + USUAL_WAY)) as i32,
                7 | 8 => {
                    let way = if job.first == job.last {
                        Seconds::ZERO
                    } else {
                        tables.hops.between(job.first, job.last).time
                    };
                    -(first.stay + way).raw()
                }
                9 => (first.latest - first.ready).raw(),
                10 | 11 => first.ready.raw(),
                _ => -last.latest.raw(),
            }
        });
    }
}
