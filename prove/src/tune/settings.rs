//! What a run of `tune` is asked.

use crate::question::ProofQuestion;
use linemeet_core::{Distance, Kappa, Label, Limits, Rules};
use linemeet_search::Space;

/// Small distances show constant terms and parity, and those just above a power of two the worst of an octave.
const DISTANCES: [i64; 10] = [1, 2, 3, 5, 4, 7, 9, 12, 33, 1025];
/// A candidate that never meets must not take long to say so.
const MOVES: u64 = 50_000;

/// How to tune, and in which game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The seed of all random choices.
    pub seed: u64,
    /// How many candidates to try. A space that has no more is covered whole. The default is 100,000.
    pub tries: u64,
    /// Stop as soon as so many times D is proved.
    pub goal: Option<u64>,
    /// The distances at which candidates are searched, in this order. A proof covers all distances.
    pub distances: Vec<Distance>,
    /// The largest label of a start. Claims that grow with the level are compared at its level.
    pub max_label: Label,
    /// kappa.
    pub kappa: Kappa,
    /// The rules of the game.
    pub rules: Rules,
    /// The budget, and how far a candidate's walks are followed. The default allows 50,000 moves.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        let Space { max_label, kappa, mut limits, .. } = Space::new(Distance::ONE);
        limits.moves = MOVES;
        Self {
            seed: 0,
            tries: 100_000,
            goal: None,
            distances: DISTANCES.into_iter().flat_map(Distance::new).collect(),
            max_label,
            kappa,
            rules: Rules::default(),
            limits,
        }
    }
}

impl Settings {
    pub(super) fn space(&self, distance: Distance) -> Space {
        let mut space = Space::new(distance);
        space.max_label = self.max_label.clone();
        space.kappa = self.kappa;
        space.limits = self.limits;
        space.set_rules(self.rules);
        space
    }

    /// A proof may follow walks as far as usual.
    pub(super) fn question(&self) -> ProofQuestion {
        let mut limits = self.limits;
        limits.moves = limits.moves.max(Limits::default().moves);
        ProofQuestion { claim: None, kappa: self.kappa, rules: self.rules, limits }
    }
}
