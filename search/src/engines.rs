//! Which engine answers a search, and why.
//!
//! [`search`](crate::search()) goes through [`TABLE`] from the top, and runs each engine whose condition holds at
//! that moment. An engine either settles the upper bound, or gives up and leaves it to the rows below.
//!
//! Take a script that reads the bits of its own label, with start labels up to 2^64. The first two rows do not
//! apply. The enumeration of answers gives up at the script's first look at its label. There are too many labels to
//! try each pair, so symbolic search comes next, and finds the maximum and a case that has it. That leaves no gap,
//! so local search is not needed.

use crate::exact::Obstacle;
use crate::incumbent::Incumbent;
use crate::plans::{self, careful};
use crate::space::Space;
use crate::upper_bound::{Method, Open, UpperBound};
use linemeet_core::{Algorithm, Knows, Threshold};
use std::fmt;

/// For an algorithm that reads its own label, start labels up to this can be enumerated.
pub const MAX_ENUMERATED_LABEL: u64 = 512;
/// Up to this, the pairs of labels are so few that trying each is quicker than building a formula.
const FEW_LABELS: u64 = 8;

/// A way to search a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    /// Search the algorithm inside a CarefulWalk, and carry the result over: [`careful`].
    CarefulReduction,
    /// Play against an adversary that picks the agents' plans: [`plans`].
    Plans,
    /// Give the algorithm's questions every combination of answers: [`crate::exact`].
    Answers,
    /// The same, once for each pair of start labels.
    AnswersForEachLabelPair,
    /// Run the script on unknown labels and ports, and ask a SAT solver: [`crate::symbolic`].
    Symbolic,
    /// Try real labelings. It can raise the worst case found, and gives no upper bound: [`mod@crate::attack`].
    LocalSearch,
}

/// One row of [`TABLE`].
pub(crate) struct Rule {
    pub(crate) engine: Engine,
    pub(crate) applies: fn(&Situation<'_>) -> bool,
    /// Why the engine is the right one then. `--verbose` prints it after the word "because".
    pub(crate) because: &'static str,
}

/// The engines, in the order in which they are considered.
pub(crate) const TABLE: [Rule; 7] = [
    Rule {
        engine: Engine::CarefulReduction,
        applies: |now| careful::plain(now.algorithm, now.space).is_some(),
        because: "a careful walk reads a label at every step, and the walk inside it need not",
    },
    Rule {
        engine: Engine::Plans,
        applies: |now| plans::applies(now.algorithm, now.space),
        because: "the agents read too many labels to reason about, but have only a few plans",
    },
    Rule {
        engine: Engine::Answers,
        applies: |now| !now.is_settled,
        because: "that is quickest, if the algorithm asks only for levels, colours and position bits",
    },
    Rule {
        engine: Engine::AnswersForEachLabelPair,
        applies: |now| {
            let few = now.space.limits.thresholds.pick(Threshold::Budgets, FEW_LABELS, 0);
            now.lacks_own_label() && start_labels_up_to(now.space, few).is_some()
        },
        because: "there are so few start labels that this is quicker than a formula",
    },
    Rule {
        engine: Engine::Symbolic,
        applies: |now| {
            let has_text = now.algorithm.source().is_some();
            // On the canonical line the unknown is a position, which the formulas do not model.
            !now.is_settled && has_text && now.algorithm.knows() != Knows::Position
        },
        because: "the algorithm has a Lua text, which can be run on unknown labels and ports",
    },
    Rule {
        engine: Engine::AnswersForEachLabelPair,
        applies: |now| {
            now.lacks_own_label() && start_labels_up_to(now.space, MAX_ENUMERATED_LABEL).is_some()
        },
        because: "no formula is to be had, and the start labels are few enough to list",
    },
    Rule {
        engine: Engine::LocalSearch,
        applies: |now| {
            let was_stopped = now.bound.upper == Err(Open::Interrupted);
            // That engine has tried real labelings itself, and each one takes seconds.
            let used_plans = now.bound.method == Method::Plans;
            !now.incumbent.is_final(now.bound) && !was_stopped && !used_plans
        },
        because: "no case has been found that settles both the maximum and the verdict",
    },
];

/// A search in progress: the question, and what the engines so far have made of it.
pub(crate) struct Situation<'a> {
    pub(crate) algorithm: &'a dyn Algorithm,
    pub(crate) space: &'a Space,
    /// What is known about all cases.
    pub(crate) bound: UpperBound,
    /// More about why there is no upper bound, such as a line of the script.
    pub(crate) detail: Option<String>,
    /// Whether an engine has run to its end. It may have found that there is no upper bound, as when the agents
    /// need not meet. Another engine would then find the same.
    pub(crate) is_settled: bool,
    /// Why the last enumeration of answers gave up.
    pub(crate) obstacle: Option<Obstacle>,
    pub(crate) has_tried_symbolic: bool,
    pub(crate) incumbent: Incumbent,
}

impl<'a> Situation<'a> {
    /// Before any engine has run.
    pub(crate) fn new(algorithm: &'a dyn Algorithm, space: &'a Space) -> Self {
        Self {
            algorithm,
            space,
            bound: UpperBound::open(Open::Sampled),
            detail: None,
            is_settled: false,
            obstacle: None,
            has_tried_symbolic: false,
            incumbent: Incumbent::default(),
        }
    }

    /// Whether the enumeration of answers might succeed if it were told the start labels.
    fn lacks_own_label(&self) -> bool {
        !self.is_settled && self.obstacle == Some(Obstacle::ReadsOwnLabel)
    }
}

/// The largest start label of `space`, if its start labels are 1, 2, ... up to at most `most`.
pub(crate) fn start_labels_up_to(space: &Space, most: u64) -> Option<u64> {
    if space.levels.is_some() {
        return None;
    }
    space.max_label.value().to_u64().filter(|&largest| largest <= most)
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CarefulReduction => "search of the algorithm inside the careful walk",
            Self::Plans => "enumeration of plans",
            Self::Answers => "enumeration of answers",
            Self::AnswersForEachLabelPair => "enumeration of answers for each pair of start labels",
            Self::Symbolic => "symbolic search",
            Self::LocalSearch => "local search",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::algorithms::ruling_set::{RULING_SET, RulingSetPlain};
    use linemeet_core::algorithms::{KnownDistance, OwnLabel};
    use linemeet_core::{Distance, Label};

    /// The first engine, from the row `from` on, that applies if the last enumeration met `obstacle`.
    fn next_engine(
        algorithm: &dyn Algorithm,
        max_label: u64,
        from: usize,
        obstacle: Option<Obstacle>,
    ) -> Engine {
        let mut space = Space::new(Distance::ONE);
        space.max_label = Label::new(max_label).unwrap();
        let now = Situation { obstacle, ..Situation::new(algorithm, &space) };
        TABLE[from..].iter().find(|rule| (rule.applies)(&now)).unwrap().engine
    }

    #[test]
    fn the_first_engine_depends_on_the_kind_of_algorithm() {
        assert_eq!(next_engine(&RULING_SET, 16, 0, None), Engine::CarefulReduction);
        assert_eq!(next_engine(&RulingSetPlain, 16, 0, None), Engine::Plans);
        assert_eq!(next_engine(&KnownDistance, 16, 0, None), Engine::Answers);
    }

    #[test]
    fn an_algorithm_that_reads_its_label_is_searched_by_how_many_there_are() {
        let (after_answers, after_symbolic) = (3, 5);
        let next = |max_label, from| {
            next_engine(&OwnLabel, max_label, from, Some(Obstacle::ReadsOwnLabel))
        };
        assert_eq!(next(8, after_answers), Engine::AnswersForEachLabelPair);
        assert_eq!(next(9, after_answers), Engine::Symbolic);
        assert_eq!(next(512, after_symbolic), Engine::AnswersForEachLabelPair);
        assert_eq!(next(513, after_symbolic), Engine::LocalSearch);
    }
}
