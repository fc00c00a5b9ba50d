//! An algorithm's bound, as far as it applies under the rules in force.

use crate::{Algorithm, Bound, Result, Rules, Setting};

/// What an algorithm promises in a setting, under that setting's rules.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// Nothing, if the bound was claimed under other rules.
    pub bound: Bound,
    /// Those rules, if there is a bound that is not applied because of them.
    pub withheld: Option<Rules>,
}

impl Claim {
    /// Asks the algorithm.
    pub fn of(algorithm: &dyn Algorithm, setting: &Setting) -> Result<Self> {
        let claimed = algorithm.claimed_under();
        let bound = algorithm.bound(setting)?;
        if claimed.covers(setting.rules) {
            return Ok(Self { bound, withheld: None });
        }
        Ok(Self { withheld: (bound != Bound::NONE).then_some(claimed), bound: Bound::NONE })
    }
}
