//! Pricing for shared loads, after DRIVE (Savelsbergh and Sol, section 3.2.2): construction and improvement first, and
//! exact labelling when they fail.

mod heuristics;
mod labels;

use super::coverage;
use super::master::Master;
use super::pricer::{Priced, Pricer, Request};
use crate::schedule::Eager;
use labels::Labelling;

pub struct Loads {
    /// None where the day is too large for it, or has rules that it does not know.
    labelling: Option<Labelling>,
    exact: bool,
}

impl Loads {
    pub const HEURISTIC: Self = Self { labelling: None, exact: false };

    pub fn new(master: &Master) -> Self {
        let problem = master.problem;
        let known = coverage::one_tour_alone(problem)
            && master.crews.iter().all(|crew| Eager::suits(&problem[crew.driver]))
            && coverage::eager_proves(master);
        let labelling = known.then(|| Labelling::new(master)).flatten();
        Self { exact: labelling.is_some() && coverage::exact(master) && master.cars.pools.is_empty(), labelling }
    }
}

impl Pricer for Loads {
    /// A discount asks for the heuristics, and none for labelling.
    fn price(&self, request: &Request) -> Priced {
        let master = request.master;
        let crews: Vec<usize> = (0..master.crews.len()).filter(|&crew| !master.crews[crew].idle.is_empty()).collect();
        match &self.labelling {
            Some(labelling) if request.discount >= 1.0 => request.gather(
                &crews,
                |crews| labelling.price(request, crews),
                |crew, least| least - 1e-9 * least.abs() - coverage::rounding(master, crew),
            ),
            _ => heuristics::price(request, &crews),
        }
    }

    fn is_dear(&self) -> bool {
        true
    }

    fn proves(&self) -> bool {
        self.labelling.is_some()
    }

    fn is_exact(&self) -> bool {
        self.exact
    }
}
