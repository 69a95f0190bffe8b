//! Whether a server's match can be taken without asking. A wrong one sends a car to the wrong door.

mod label;
#[cfg(test)]
mod tests;

use self::label::Label;

use crate::region::{Candidate, words};
use crate::travel::crow_km;

const SAME_SPOT_KM: f64 = 0.2;
const SAME_REGION_KM: f64 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Sure(Candidate),
    /// With the reason, as a sentence.
    Doubtful(&'static str),
    NotFound,
}

/// `near` is the middle of the day's other places.
pub fn judge(address: &str, found: &[Candidate], near: Option<[f64; 2]>) -> Verdict {
    let Some(best) = found.first() else { return Verdict::NotFound };
    let asked = words(address);
    let is_local = |candidate: &Candidate| near.is_none_or(|near| crow_km(near, candidate.at) <= SAME_REGION_KM);
    let others = found.iter().filter(|other| is_local(other) && crow_km(best.at, other.at) > SAME_SPOT_KM);
    let (label, mut others) = (Label::read(&best.label), others.map(|other| Label::read(&other.label)));
    const SEVERAL: &str = "Several places match.";
    Verdict::Doubtful(if !is_local(best) {
        "The best match is far from the day’s other places."
    } else if !best.is_spot {
        "The best match is a whole street or area."
    } else if !label.is(&asked) {
        let is_vague = label.holds(&asked) && others.any(|other| other.holds(&asked));
        if is_vague { SEVERAL } else { "The best match differs from what was written." }
    } else if others.any(|other| other.is(&asked) || other.without_directions().is(&asked)) {
        // People often leave the North out of North Main Street.
        SEVERAL
    } else {
        return Verdict::Sure(best.clone());
    })
}
