//! The lower bound as an adversary: a line on which a given algorithm misses a given deadline.
//!
//! An agent's moves up to the deadline are a colouring function of the labels that it reads. Neighbours with
//! one colour keep their distance (Proposition 4.6), and the speed-up argument finds two.

use super::checks::agree;
use super::linial::MAX_WINDOW;
use super::oriented::{OrientedView, needs_no_position, steps};
use super::speed_up::{SpeedUp, speed_up, tuples};
use super::trial::{Trial, confirmed, until};
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Graph, Label, Level, Limit, Offset, Replay, Round,
    Stop, Topology, Verdict, replay,
};
use linemeet_search::{Error, Monitor, Quiet, Result, Space, ceiling, search};
use serde::Serialize;
use std::cell::Cell;

/// A colour lists all moves, so later deadlines go straight to exact search.
const MAX_DEADLINE: Round = 1_000_000;
/// The argument is tried on the first labels of so many levels, from the highest down.
const LEVELS_TRIED: usize = 6;

/// Whether an algorithm can be made to miss a deadline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Deadline {
    /// Whether some adjacent, simultaneous starts miss it; `None` if that is unknown.
    pub missed: Option<bool>,
    /// The speed-up argument that led to the witness. Without one, the answer is from exact search.
    pub argument: Option<SpeedUp>,
    /// The label that the argument calls 1. The others follow it.
    pub first_label: Option<Label>,
    /// A replayed case that misses the deadline, or else the slowest one found.
    pub witness: Case,
    /// What the answer rests on.
    pub assumes: Assumptions,
}

impl Deadline {
    /// A budget for the speed-up argument that covers the 12 labels on which a colour depends in a rising run.
    pub const DEFAULT_TUPLES: u64 = 100_000;
}

/// Looks for adjacent starts, with labels up to `max_label`, that have not met after `deadline` rounds.
/// The speed-up argument tabulates at most `trial.tries` tuples at a time. If it finds nothing,
/// [`search`] decides, over all labelings and ports.
pub fn miss_deadline(
    algorithm: &dyn Algorithm,
    deadline: Round,
    max_label: &Label,
    trial: &Trial,
    monitor: &dyn Monitor,
) -> Result<Deadline> {
    needs_no_position(algorithm)?;
    if !(1..=linemeet_core::MAX_ROUNDS).contains(&deadline) {
        return Err(Error::Space(format!(
            "the deadline is {deadline}; give from 1 to 10^18 rounds"
        )));
    }
    let mut space = Space::new(Distance::ONE);
    (space.max_label, space.delays) = (max_label.clone(), 0..=0);
    (space.kappa, space.limits) = (trial.kappa, trial.limits);
    let is_ample =
        ceiling(algorithm, &space, &Quiet(monitor))?.upper.is_ok_and(|upper| upper <= deadline);
    let limits = until(deadline, trial.limits)?;
    let briefing = Briefing::new(Distance::ONE, trial.kappa, limits);
    let levels = (1..=max_label.level().get()).rev().take(LEVELS_TRIED).flat_map(Level::new);
    for first in levels.map(Label::least_of).filter(|_| !is_ample && deadline <= MAX_DEADLINE) {
        let adversary = Adversary { algorithm, briefing, first: &first, max_label };
        let Some((argument, graph)) = adversary.run(trial.tries, monitor)? else { continue };
        let witness = confirmed(algorithm, graph, [0, 1], trial)?;
        let Replay { outcome, assumes, .. } = replay(algorithm, &witness, limits)?;
        let is_late = outcome.verdict(Some(deadline));
        agree("the verdict on equal behaviours", Verdict::Violated, is_late)?;
        let (argument, first_label) = (Some(argument), Some(first));
        return Ok(Deadline { missed: Some(true), argument, first_label, witness, assumes });
    }
    let row = search(algorithm, &space, monitor)?;
    let missed = match row.outcome.verdict(Some(deadline)) {
        Verdict::Violated => Some(true),
        _ => row.upper.filter(|&upper| upper <= deadline).map(|_| false),
    };
    Ok(Deadline {
        missed,
        argument: None,
        first_label: None,
        witness: row.witness,
        assumes: row.assumes,
    })
}

struct Adversary<'a> {
    algorithm: &'a dyn Algorithm,
    briefing: Briefing,
    first: &'a Label,
    max_label: &'a Label,
}

impl Adversary<'_> {
    fn label(&self, index: u32) -> Label {
        match index {
            1 => self.first.clone(),
            _ => Label::above(self.first.value(), u64::from(index) - 2),
        }
    }

    /// Runs the argument on ever more labels. The window is only as wide as what the agents read.
    fn run(&self, budget: u64, monitor: &dyn Monitor) -> Result<Option<(SpeedUp, Graph)>> {
        let (mut back, mut front, mut spare): (Offset, Offset, u32) = (0, 0, 1);
        while front - back < Offset::from(MAX_WINDOW) {
            let window = (front - back + 1) as u32;
            let fits = |&spare: &u32| {
                tuples(window, window + spare) <= budget as f64
                    && self.label(window + spare) <= *self.max_label
            };
            let Some(fitting) = (spare / 2 + 1..=spare).rev().find(fits) else { break };
            let outside = Cell::new(None);
            let moves = |x: &[u32]| {
                let labeling = |at: Offset| {
                    if (back..=front).contains(&at) {
                        return Ok(self.label(x[(at - back) as usize]));
                    }
                    outside.set(Some(at));
                    Err(Stop::Limit(Limit::Moves))
                };
                steps(self.algorithm, &mut OrientedView::new(&labeling, 0), &self.briefing)
            };
            match (speed_up(window, window + fitting, moves, &Quiet(monitor)), outside.get()) {
                (Err(Error::Interrupted), _) => return Err(Error::Interrupted),
                (_, Some(at)) => (back, front, spare) = (back.min(at), front.max(at), 1),
                (Ok(SpeedUp { path: None, .. }), _) => spare *= 2,
                (argument, _) => {
                    let argument = argument?;
                    let labels = argument.path.iter().flatten().map(|&index| self.label(index));
                    let graph = Graph::sparse(Topology::Line, (back..).zip(labels))?;
                    return Ok(Some((argument, graph)));
                }
            }
        }
        Ok(None)
    }
}
