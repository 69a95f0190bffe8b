//! Breaks as the state of a path: the set of those that it has taken. A way between two nodes may take more of them.

use crate::columns::lanes::{LANES, Moments};
use crate::problem::{BreakRule, DriverData, MOST_BREAKS, Seconds, Time};
use crate::schedule::Pause;

/// Each kind has links of its own. Further ones borrow those of a kind that asks less.
const MOST_PAUSES: usize = 12;

/// What a way does to the state.
#[derive(Clone, PartialEq)]
pub struct Passage {
    pub from: usize,
    pub to: usize,
    /// Among the `Pauses`.
    pub pause: usize,
    pub length: Seconds,
    pub away_cost: f64,
}

/// The first is the way with no break.
pub struct Pauses {
    pub kinds: Vec<Pause>,
    /// Some kind found no room.
    pub overflowed: bool,
}

/// The breaks that are priced. Any others are left out.
pub fn priced_breaks(driver: &DriverData) -> &[BreakRule] {
    &driver.breaks[..driver.breaks.len().min(MOST_BREAKS)]
}

fn rules_in(rules: &[BreakRule], state: usize) -> impl Iterator<Item = &BreakRule> {
    rules.iter().enumerate().filter(move |(rule, _)| state >> rule & 1 == 1).map(|(_, rule)| rule)
}

impl Pauses {
    pub fn new() -> Self {
        Self { kinds: vec![Pause::default()], overflowed: false }
    }

    fn position(&mut self, mut pause: Pause) -> usize {
        pause.0.sort();
        let known = |pause: &Pause| self.kinds.iter().position(|kind| kind == pause);
        if let Some(position) = known(&pause) {
            return position;
        } else if self.kinds.len() == MOST_PAUSES {
            let anywhere = known(&Pause(pause.0.iter().map(|&(length, _)| (length, Vec::new())).collect()));
            self.overflowed = true;
            return anywhere.unwrap_or(0);
        }
        self.kinds.push(pause);
        self.kinds.len() - 1
    }

    /// All that a driver's ways can do. A state is never entered after it has been left.
    pub fn passages(&mut self, driver: &DriverData) -> Vec<Passage> {
        let (rules, mut passages) = (priced_breaks(driver), Vec::new());
        for to in 0..1 << rules.len() {
            for from in (0..=to).rev().filter(|from| from & !to == 0) {
                let taken: Vec<&BreakRule> = rules_in(rules, to & !from).collect();
                let pause = Pause(taken.iter().map(|rule| (rule.length, rule.places.clone())).collect());
                let length = pause.length();
                let mut passage = Passage { from, to, pause: self.position(pause), length, away_cost: 0.0 };
                if let [rule] = taken[..]
                    && rule.away_cost > 0.0
                {
                    if rule.places.is_empty() || rule.places.contains(&driver.base) {
                        let pause = self.position(Pause(vec![(length, vec![driver.base])]));
                        passages.push(Passage { pause, ..passage });
                    }
                    passage.away_cost = rule.away_cost;
                }
                passages.push(passage);
            }
        }
        passages
    }
}

/// The windows of some breaks in each lane of a block.
pub struct Windows<'a> {
    pub rules: &'a [BreakRule],
    pub starts: &'a Moments,
    /// A lane also stands for starts up to this much sooner.
    pub slack: Seconds,
}

impl Windows<'_> {
    fn lanes(&self, time: impl Fn(Time) -> Time) -> Moments {
        std::array::from_fn::<_, LANES, _>(|lane| time(self.starts[lane]))
    }

    /// No path has taken all of this set sooner.
    pub fn over(&self, set: usize) -> Moments {
        self.lanes(|start| {
            let opens = || rules_in(self.rules, set).map(|rule| (rule.window(start - self.slack).0, rule.length));
            let each = opens().map(|(opens, length)| opens + length).max().unwrap_or(Time::ALWAYS);
            each.max(opens().map(|it| it.0).min().unwrap_or(Time::ALWAYS) + opens().map(|it| it.1).sum::<Seconds>())
        })
    }

    /// The first of this set must have begun by then.
    pub fn closes(&self, set: usize) -> Moments {
        self.lanes(|start| rules_in(self.rules, set).map(|rule| rule.window(start).1).min().unwrap_or(Time::NEVER))
    }

    /// A path in this state that goes on for longer has missed a break.
    pub fn deadline(&self, state: usize) -> Moments {
        self.lanes(|start| {
            let owed = rules_in(self.rules, !state).map(|rule| rule.window(start)).filter(|window| start < window.0);
            owed.map(|(_, closes)| closes).min().unwrap_or(Time::NEVER)
        })
    }
}
