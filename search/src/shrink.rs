//! Making a witness small enough to read.

use crate::delays::{delay_profile, worst_delay_in};
use crate::error::{Error, Result};
use crate::execution::FEW_DELAYS;
use crate::trial::{Trial, trial};
use linemeet_core::meeting::Meetings;
use linemeet_core::{
    Algorithm, Case, DelayRange, Graph, Knows, Label, Limits, MAX_ROUNDS, Outcome, Position, Round,
    Threshold, Topology, Verdict,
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
    pub(crate) largest_delay: Round,
    /// No label that is read may be larger.
    pub(crate) all_labels: Option<Label>,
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
        Self { labels, least_delay: 0, largest_delay: MAX_ROUNDS, all_labels: None }
    }

    pub(crate) fn within(labels: Labels, delays: DelayRange) -> Self {
        Self { least_delay: delays.first(), largest_delay: delays.last(), ..Self::new(labels) }
    }

    pub(crate) fn delays(&self) -> Result<DelayRange> {
        Ok(DelayRange::new(self.least_delay.clamp(0, self.largest_delay), self.largest_delay)?)
    }
}

/// What a smaller case must still do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Meet {
        measured: Round,
        verdict: Verdict,
    },
    NeverMeet,
    MissLimits {
        verdict: Verdict,
    },
    /// No case that an adversary offers does that.
    ReadTooLargeLabel,
}

/// A case with as few and as small labels, as few flips and as small a delay as a fixed budget finds,
/// that has the measure and verdict of `case`, or like it has no meeting. When it is time to wrap up, it is
/// the smallest so far.
pub fn shrink(
    algorithm: &dyn Algorithm,
    case: &Case,
    scope: &Scope,
    limits: Limits,
) -> Result<Case> {
    let mut shrinker = Shrinker {
        algorithm,
        scope,
        limits: limits.for_searching(),
        best: case.clone(),
        goal: Goal::NeverMeet,
        spent: 0,
    };
    match shrinker.run() {
        Ok(()) | Err(Error::Interrupted) => Ok(shrinker.best),
        Err(error) => Err(error),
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
    fn run(&mut self) -> Result<()> {
        self.goal = self.goal_of(&self.best.clone())?;
        loop {
            let before = self.best.clone();
            self.lower_delay()?;
            let flipped = before.graph.flipped().iter().copied().collect();
            self.drop_each(flipped, |graph, node| _ = graph.flip(node));
            if self.scope.labels != Labels::Fixed {
                self.move_to_origin();
                self.drop_labels();
                self.lower_labels();
            }
            if self.best == before || self.is_spent() {
                return Ok(());
            }
        }
    }

    fn is_spent(&self) -> bool {
        self.spent > self.limits.thresholds.pick(Threshold::Budgets, BUDGET, BUDGET / 200)
            || self.limits.budget.is_spent()
    }

    fn goal_of(&mut self, case: &Case) -> Result<Goal> {
        self.spent += COST_OF_TRIAL + case.graph.placed().len() as u64;
        let Trial { run, moves, is_within } =
            trial(self.algorithm, case, self.limits, self.scope.all_labels.as_ref())?;
        self.spent += moves;
        Ok(match (run.measured, run.outcome) {
            _ if !is_within => Goal::ReadTooLargeLabel,
            (Some(measured), _) => Goal::Meet { measured, verdict: run.verdict },
            (_, Outcome::Never { .. }) => Goal::NeverMeet,
            _ => Goal::MissLimits { verdict: run.verdict },
        })
    }

    /// Keeps a change if the case still does what it must. A change that is no instance is no gain.
    fn attempt(&mut self, change: impl FnOnce(&mut Case)) -> bool {
        if self.is_spent() {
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
        let Goal::Meet { measured, .. } = self.goal else {
            let halves = (0..current.ilog2()).rev().map(|k| current - (1 << k));
            let mut smaller =
                (least + 1..current).take(8).chain(halves.filter(|&delay| delay > least));
            smaller.any(|delay| self.attempt(|case| case.delay = delay));
            return Ok(());
        };
        match self.least_delay_with(measured) {
            Ok(Some(delay)) => _ = self.attempt(|case| case.delay = delay),
            Ok(None) | Err(Error::Model(linemeet_core::Error::TooLarge { .. })) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The least delay at which the best case seems to measure the same.
    fn least_delay_with(&self, measured: Round) -> Result<Option<Round>> {
        let Self { algorithm, best, limits, .. } = self;
        let delays = self.scope.delays()?;
        let [mut early, mut late] = best.walkers(*algorithm, *limits)?;
        let peak = worst_delay_in(*algorithm, best, &mut early, &mut late, delays, *limits)?.peak;
        if peak.open.is_none() && peak.measured == measured {
            return Ok(Some(peak.delay));
        }
        // Without a peak, the delays that matter may have no end.
        let first = match peak.open {
            Some(_) => delays.first().max(best.delay - FEW_DELAYS),
            None => delays.first(),
        };
        // Under another measure this is only a guess.
        let time = measured;
        let mut until_then = *limits;
        until_then.horizon = time.clamp(1, limits.horizon);
        let with_time = |part: Meetings| {
            let delay = part.first + 2 * (time - part.time).checked_div(part.slope).unwrap_or(0);
            let has_it = (part.first..=part.last).contains(&delay) && part.time_at(delay) == time;
            has_it.then_some(delay)
        };
        let parts = delay_profile(*algorithm, best, first..=best.delay, until_then)?;
        Ok(parts.into_iter().filter_map(with_time).min())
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
            nodes.sort_unstable_by_key(|&node| (-(node - starts[0]).abs(), node));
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
        placed.sort_unstable();
        for (label, node) in placed {
            if self.is_spent() {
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
