//! What a report is to hold.

use linemeet_core::{Algorithm, Case, Distance};
use linemeet_search::Space;
use serde::{Deserialize, Serialize};

/// The parts of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Part {
    /// For each algorithm, its worst cases as the distance and the level grow.
    WorstCases,
    /// The algorithms beside each other and beside the baselines.
    Baselines,
    /// The steps of the lower bound.
    LowerBound,
    /// The paper's statements.
    Audit,
}

impl Part {
    /// All of them, in the order of the page.
    pub const ALL: &[Self] = &[Self::WorstCases, Self::Baselines, Self::LowerBound, Self::Audit];

    /// Its name, as in `worst-cases`.
    pub fn name(self) -> &'static str {
        match self {
            Self::WorstCases => "worst-cases",
            Self::Baselines => "baselines",
            Self::LowerBound => "lower-bound",
            Self::Audit => "audit",
        }
    }
}

/// What to compute.
#[non_exhaustive]
pub struct Plan<'a> {
    /// The algorithms of the worst cases and the baselines.
    pub algorithms: Vec<&'a dyn Algorithm>,
    /// One for each distance, in rising order.
    pub spaces: Vec<Space>,
    /// The default is all.
    pub parts: Vec<Part>,
    /// Whether an algorithm whose searches take seconds gets fewer distances and shorter labels. By default it does not.
    pub may_shrink: bool,
    /// Whether each section also keeps its charts apart from the page. By default it does not.
    pub keeps_charts: bool,
    /// A case as the page gives it for a replay. This is the place to give a script its full path.
    pub stored: fn(&Case) -> Case,
}

impl<'a> Plan<'a> {
    /// All parts, for these algorithms in these spaces.
    pub fn new(algorithms: Vec<&'a dyn Algorithm>, spaces: Vec<Space>) -> Self {
        Self {
            algorithms,
            spaces,
            parts: Part::ALL.to_vec(),
            may_shrink: false,
            keeps_charts: false,
            stored: Case::clone,
        }
    }

    /// The space in which the labels grow and the distance does not: at D = 4, or the nearest to it.
    pub(super) fn fixed_space(&self) -> &Space {
        let away = |distance: Distance| (distance.get() - 4).abs();
        self.spaces.iter().min_by_key(|space| away(space.distance)).unwrap_or(&self.spaces[0])
    }
}
