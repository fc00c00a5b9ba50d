//! The census of a strategy: how many labels take each first step.
//!
//! If the labels 1 and 4 step forward in round 1, and 2, 3 and 5 stay, the census is 2 forward, 3 stay and 0 backward.
//! Labels can be renamed, so it does not matter which labels those are. The method of `cases` splits a game by census.

use super::history::{BACKWARD, FORWARD, STAY, Step};
use serde::{Deserialize, Serialize};

/// How many labels take each first step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Census {
    /// A step forward.
    pub forward: u32,
    /// None.
    pub stay: u32,
    /// A step backward.
    pub backward: u32,
}

impl Census {
    /// All censuses of so many labels, up to mirror images.
    ///
    /// The mirror image of a winning strategy wins too, so we may assume that forward is at least as common as backward.
    pub(super) fn all(labels: u32) -> Vec<Self> {
        let mut all = Vec::new();
        for forward in 0..=labels {
            let others = labels - forward;
            for backward in 0..=forward.min(others) {
                all.push(Self { forward, stay: others - backward, backward });
            }
        }
        all
    }

    /// A guess at a census that wins. In the best strategies known, about a third of the labels stay, and the
    /// others all go one way.
    pub(super) fn likely(labels: u32) -> Self {
        Self { forward: labels - labels / 3, stay: labels / 3, backward: 0 }
    }

    /// Whether leaving out some labels gives the census `part`.
    pub(super) fn contains(self, part: Self) -> bool {
        self.forward >= part.forward && self.stay >= part.stay && self.backward >= part.backward
    }

    /// The first step of each label from 1 on, when the labels are named in the order forward, stay, backward.
    pub(super) fn first_steps(self) -> Vec<Step> {
        let counts = [(FORWARD, self.forward), (STAY, self.stay), (BACKWARD, self.backward)];
        counts.into_iter().flat_map(|(step, count)| vec![step; count as usize]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_labels_have_four_censuses_up_to_mirror_images() {
        let first_steps = Vec::from_iter(Census::all(2).into_iter().map(Census::first_steps));
        assert_eq!(
            first_steps,
            [[STAY, STAY], [FORWARD, STAY], [FORWARD, BACKWARD], [FORWARD, FORWARD]]
        );
    }
}
