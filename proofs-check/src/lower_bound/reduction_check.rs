//! The colourings of `reduction`, checked on many orders of one set of labels.
//!
//! The lemmas assume a bound u on the meeting time. So the orders are gone through twice: first to find the slowest
//! meeting, which becomes u, and then to run the colourings that are built for that u.

use super::oriented::needs_no_position;
use super::pairs::slowest_pair;
use super::reduction::{FirstColour, Reduction, ThreeColouring};
use super::trial::{Coverage, Trial, by_legs, confirmed};
use linemeet_core::{Algorithm, Assumptions, Case, Graph, Label, Position, Round, Topology};
use linemeet_search::{Error, Monitor, Result};
use serde::{Deserialize, Serialize};

/// The two colourings on many orders of one set of labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReductionCheck {
    /// The orders tried.
    pub orders: u64,
    /// Whether those are all.
    pub coverage: Coverage,
    /// The slowest adjacent starts in them.
    pub witness: Case,
    /// What the colourings did; `None` if the agents of the witness do not meet, so that there is no u.
    pub colourings: Option<Colourings>,
    /// What the answer rests on. The colourings run every round, so they rest on nothing.
    pub assumes: Assumptions,
}

/// A summary of many [`ThreeColouring`]s.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Colourings {
    /// The witness's meeting time, which stands for the paper's u.
    pub u: Round,
    /// The most base-4 digits in a colour of A_col.
    pub digits: usize,
    /// The most rounds of A_3col.
    pub rounds: Round,
    /// [`Reduction::round_bound`].
    pub round_bound: Round,
    /// Whether all colourings were proper.
    pub proper: bool,
    /// Whether all of A_col's colours were in range.
    pub in_range: bool,
    /// Whether `rounds` is at most `round_bound`.
    pub in_time: bool,
}

impl Colourings {
    /// Whether all three checks passed.
    pub fn holds(&self) -> bool {
        self.proper && self.in_range && self.in_time
    }

    /// The summary of no colourings.
    fn new(u: Round, round_bound: Round) -> Self {
        Self { u, digits: 0, rounds: 0, round_bound, proper: true, in_range: true, in_time: true }
    }

    fn add(&mut self, run: &ThreeColouring) {
        let digits = |node: &FirstColour| node.left.digits().len() + 1 + node.right.digits().len();
        self.digits = run.first.iter().map(digits).fold(self.digits, usize::max);
        self.rounds = self.rounds.max(run.rounds);
        self.proper &= run.proper;
        self.in_range &= run.in_range;
        self.in_time &= run.in_time;
    }
}

/// Finds the worst meeting time u over orders of `labels`, and runs A_3col for that u on the same orders.
///
/// On the line, the first and the last label are only neighbours, so that every start is among `labels`.
/// On a cycle all nodes are coloured, and the agents see no other labels.
pub fn check_reduction(
    algorithm: &dyn Algorithm,
    topology: Topology,
    labels: &[Label],
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<ReductionCheck> {
    needs_no_position(algorithm)?;
    let n = labels.len() as Position;
    let (coloured_nodes, left_starts) = match topology {
        Topology::Line if n >= 4 => (1..=n - 2, 0..n - 1),
        Topology::Cycle if n >= 4 => (0..=n - 1, 0..n),
        _ => {
            return Err(Error::Space(
                "the reduction needs a line or a cycle, and at least 4 labels".into(),
            ));
        }
    };
    let context = trial.context(monitor);
    context.planned(trial.orders(labels.len()).0.saturating_mul(2));
    let graph_of = |order: &[Label]| Graph::new(topology, order.iter().cloned());
    let score = |graph: &Graph| -> Result<_> {
        let labeling = |position| Ok(graph.label(position));
        Ok(slowest_pair(algorithm, &labeling, left_starts.clone(), trial)?.score())
    };

    let find_worst = || trial.worst(labels, context, |order| score(&graph_of(order)?));
    let worst = context.timed("finding the slowest meeting", find_worst)?;
    let worst_graph = graph_of(&worst.order)?;
    let starts = [worst.score.left, worst_graph.node_at(worst.score.left + 1)];
    let mut check = ReductionCheck {
        orders: worst.tried,
        coverage: worst.coverage,
        witness: confirmed(algorithm, worst_graph, starts, trial)?,
        colourings: None,
        assumes: by_legs(algorithm),
    };
    let Some(u) = worst.score.time() else { return Ok(check) };

    let reduction =
        Reduction::new(algorithm, u, trial.kappa)?.within(trial.limits, labels.len())?;
    let mut colourings = Colourings::new(u, reduction.round_bound());
    let colour = |order: &[Label]| {
        let graph = graph_of(order)?;
        let run = reduction.a_3col(&graph, coloured_nodes.clone())?.ok_or_else(|| {
            linemeet_core::Error::Disagreement(format!("agents that met within {u} rounds do not"))
        })?;
        colourings.add(&run);
        // The same seed and the same scores lead the search through the same orders as before.
        score(&graph)
    };
    context.timed("the colourings", || trial.worst(labels, context, colour))?;
    check.colourings = Some(colourings);
    check.assumes = Assumptions::NONE;
    Ok(check)
}
