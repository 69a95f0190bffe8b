//! Why a solve has proven nothing, or little.

use crate::columns::Pricing;
use crate::problem::Feature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weakness {
    /// The day's pricer cannot prove with this rule.
    Unproven(Pricing, Feature),
    /// It proves for a looser one.
    Relaxed(Feature),
    TooLarge(Pricing),
    Time,
    Method,
    /// Rides or drivers were held in place for this solve only.
    Pinned,
    Unmet,
    /// A legal plan costs less than the bound, which is a fault of the program or of the file.
    Disproved,
}

impl Weakness {
    /// A whole sentence, for a plan with a bound or with none.
    pub fn words(self, has_bound: bool) -> String {
        let kind_of_day = |pricing| match pricing {
            Pricing::Paths => "",
            Pricing::Tree => " with wide pickup windows",
            Pricing::Loads => " of mostly shared rides or wide pickup windows",
        };
        let cause = match self {
            Self::Unproven(Pricing::Paths, Feature::SharedRides) => {
                "the shared rides can be combined in too many ways; a latest time at their last stops would help".into()
            }
            Self::Unproven(pricing, rule) => {
                format!("a day{} cannot be proven with {}", kind_of_day(pricing), rule.words())
            }
            Self::Relaxed(rule) => format!("it allows only in part for {}", rule.words()),
            Self::TooLarge(pricing) => format!("this is too large a day{} to prove", kind_of_day(pricing)),
            Self::Time => "the time ran out".into(),
            Self::Method => "this method proves nothing".into(),
            Self::Pinned => "some rides or drivers were held in place".into(),
            Self::Unmet => "a lock or a duty cannot be kept".into(),
            Self::Disproved => {
                "a plan costs less than the bound, so the bound was false. Please report this fault".into()
            }
        };
        format!("{}: {cause}.", if has_bound { "The proof is weak" } else { "No proof" })
    }
}
