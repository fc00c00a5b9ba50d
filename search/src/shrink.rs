//! Making a witness small enough to read.

use crate::{Result, delay_profile};
use linemeet_core::{
    Algorithm, Case, Graph, Knows, Label, Limits, Outcome, Position, Round, Topology, Verdict,
    outcome_of,
};

/// The moves that all trial executions of one shrinking may take together. Counting moves and not
/// seconds makes the result the same on every machine.
const BUDGET: u64 = 3_000_000;
/// What a trial costs beside its moves.
const COST_OF_TRIAL: u64 = 400;

/// What shrinking may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// What may happen to the labels.
    pub labels: Labels,
    /// The delay is not lowered below this.
    pub least_delay: Round,
}

/// What shrinking may do to labels. A start's label never grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Drop and lower any.
    Free,
    /// The same, but the starts keep their levels.
    KeepLevels,
    /// Nothing.
    Fixed,
}

impl Scope {
    /// Any delay, and this for the labels.
    pub fn new(labels: Labels) -> Self {
        Self { labels, least_delay: 0 }
    }
}

/// What a smaller case must still do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Meet { time: Round, verdict: Verdict },
    NeverMeet,
    MissLimits { verdict: Verdict },
}

/// A case with as few and as small labels, as few flips and as small a delay as a fixed budget finds,
/// that has the meeting time and verdict of `case`, or like it has no meeting.
pub fn shrink(
    algorithm: &dyn Algorithm,
    case: &Case,
    scope: &Scope,
    limits: Limits,
) -> Result<Case> {
    let mut shrinker =
        Shrinker { algorithm, scope, limits, best: case.clone(), goal: Goal::NeverMeet, spent: 0 };
    shrinker.goal = shrinker.goal_of(case)?;
    loop {
        let before = shrinker.best.clone();
        shrinker.lower_delay()?;
        shrinker.drop_each(before.graph.flipped().iter().copied().collect(), |graph, node| {
            _ = graph.flip(node)
        });
        if scope.labels != Labels::Fixed {
            shrinker.move_to_origin();
            shrinker.drop_labels();
            shrinker.lower_labels();
        }
        if shrinker.best == before || shrinker.spent > BUDGET {
            return Ok(shrinker.best);
        }
    }
}

struct Shrinker<'a> {
    algorithm: &'a dyn Algorithm,
    scope: &'a Scope,
    limits: Limits,
    best: Case,
    goal: Goal,
    spent: u64,
}

impl Shrinker<'_> {
    fn goal_of(&mut self, case: &Case) -> linemeet_core::Result<Goal> {
        let [mut early, mut late] = case.walkers(self.algorithm, self.limits)?;
        self.spent += COST_OF_TRIAL + case.graph.placed().len() as u64;
        let outcome = outcome_of(case, &mut early, &mut late, self.limits)?;
        self.spent += early.moves() + late.moves();
        let verdict = outcome.verdict(case.bound(self.algorithm)?);
        Ok(match outcome {
            Outcome::Met { time, .. } => Goal::Meet { time, verdict },
            Outcome::Never { .. } => Goal::NeverMeet,
            _ => Goal::MissLimits { verdict },
        })
    }

    /// Keeps a change if the case still does what it must. A change that is no instance is no gain.
    fn attempt(&mut self, change: impl FnOnce(&mut Case)) -> bool {
        if self.spent > BUDGET {
            return false;
        }
        let mut case = self.best.clone();
        change(&mut case);
        let kept = case != self.best && self.goal_of(&case).is_ok_and(|goal| goal == self.goal);
        if kept {
            self.best = case;
        }
        kept
    }

    fn lower_delay(&mut self) -> Result<()> {
        let (least, current) = (self.scope.least_delay, self.best.delay);
        if current <= least || self.attempt(|case| case.delay = least) {
            return Ok(());
        }
        let Goal::Meet { time, .. } = self.goal else {
            let halves = (0..current.ilog2()).rev().map(|k| current - (1 << k));
            let mut smaller =
                (least + 1..current).take(8).chain(halves.filter(|&delay| delay > least));
            smaller.any(|delay| self.attempt(|case| case.delay = delay));
            return Ok(());
        };
        let peak = crate::worst_delay(self.algorithm, &self.best, self.limits)?.peak;
        if peak.open.is_none() && peak.time == time && peak.delay >= least {
            self.attempt(|case| case.delay = peak.delay);
            return Ok(());
        }
        // Without a peak, the delays that matter may have no end.
        let first = match peak.open {
            Some(_) => least.max(current - crate::delays::DELAYS_TRIED_WITHOUT_END),
            None => least,
        };
        let limits = Limits::new(time, self.limits.moves as i64)?;
        let with_time = delay_profile(self.algorithm, &self.best, first..=current, limits)?
            .into_iter()
            .filter_map(|part| {
                let delay =
                    part.first + 2 * (time - part.time).checked_div(part.slope).unwrap_or(0);
                ((part.first..=part.last).contains(&delay) && part.time_at(delay) == time)
                    .then_some(delay)
            });
        if let Some(delay) = with_time.min() {
            self.attempt(|case| case.delay = delay);
        }
        Ok(())
    }

    /// Removes as many of `nodes` as it can, in ever smaller groups.
    fn drop_each(&mut self, mut nodes: Vec<Position>, remove: impl Fn(&mut Graph, Position)) {
        let mut size = nodes.len();
        while size > 0 {
            let mut needed = Vec::new();
            for group in nodes.chunks(size) {
                if !self
                    .attempt(|case| group.iter().for_each(|&node| remove(&mut case.graph, node)))
                {
                    needed.extend_from_slice(group);
                }
            }
            nodes = needed;
            size = if size == 1 { 0 } else { size.div_ceil(4) };
        }
    }

    fn drop_labels(&mut self) {
        let Case { graph, starts, .. } = &self.best;
        if graph.topology() == Topology::Line {
            let mut nodes: Vec<_> =
                graph.placed().keys().copied().filter(|node| !starts.contains(node)).collect();
            nodes.sort_by_key(|node| std::cmp::Reverse((node - starts[0]).abs()));
            self.drop_each(nodes, |graph, node| _ = graph.unplace(node));
        }
    }

    /// Slides the case along the line, or on the canonical line drops high bits of the position.
    fn move_to_origin(&mut self) {
        let Case { graph, starts, .. } = self.best.clone();
        let slid = |by: Position| starts.map(|start| start - by);
        if graph.topology() != Topology::Line {
        } else if self.algorithm.knows() == Knows::Position {
            let bits = 0..starts[0].unsigned_abs().checked_ilog2().map_or(0, |top| top + 1);
            bits.map(|k| starts[0] - starts[0] % (1 << k))
                .any(|by| self.attempt(|case| case.starts = slid(by)));
        } else if let by = starts[0].min(starts[1])
            && by != 0
            && starts.iter().all(|start| graph.placed().contains_key(start))
            && let Ok(mut moved) = Graph::sparse(
                Topology::Line,
                graph.placed().iter().map(|(node, label)| (node - by, label.clone())),
            )
            && graph.flipped().iter().all(|node| moved.flip(node - by).is_ok())
        {
            self.attempt(|case| (case.graph, case.starts) = (moved, slid(by)));
        }
    }

    fn lower_labels(&mut self) {
        let mut placed: Vec<_> =
            self.best.graph.placed().iter().map(|(&node, label)| (label.clone(), node)).collect();
        placed.sort();
        for (label, node) in placed {
            if self.spent > BUDGET {
                return;
            }
            let keeps_level =
                self.scope.labels == Labels::KeepLevels && self.best.starts.contains(&node);
            let smaller = smaller_labels(&self.best.graph, &label);
            let mut allowed = smaller
                .into_iter()
                .filter(|smaller| !keeps_level || smaller.level() == label.level());
            allowed.any(|smaller| self.attempt(|case| _ = case.graph.place(node, smaller)));
        }
    }
}

/// A few unused labels below `label`, smallest first: just above the steps of log*, just above the colours
/// that skip Phase 1, just above the next smaller label in use, and `label` without its top bit.
fn smaller_labels(graph: &Graph, label: &Label) -> Vec<Label> {
    let below = graph.placed().values().filter(|other| *other < label).max();
    let halved =
        label.value().to_u64().and_then(|word| Label::new(word - (1 << word.ilog2())).ok());
    let floors = [0, 4, 16, 51]
        .map(|floor| Label::above(&floor.into(), 0))
        .into_iter()
        .chain([Label::least_of(label.level())]);
    let unused_from = |floor: Label| {
        let rising =
            std::iter::successors(Some(floor), |label| Some(Label::above(label.value(), 0)));
        rising
            .take(64)
            .take_while(|smaller| smaller < label)
            .filter(|smaller| graph.position_of(smaller).is_none())
            .take(2)
    };
    let mut labels: Vec<_> =
        floors.chain(below.cloned()).chain(halved).flat_map(unused_from).collect();
    labels.sort();
    labels.dedup();
    labels
}
