//! The lower bound as an adversary: a line on which a given algorithm misses a given deadline.
//!
//! Say that two adjacent agents make the same moves up to the deadline. Then they are adjacent all the time, and do not
//! meet (Proposition 4.6). So the adversary wants two neighbours with the same moves.
//!
//! An agent's moves depend only on the labels that it reads, so they are a colouring function of a window of labels.
//! The speed-up argument finds two neighbouring windows with one colour, if there are enough labels. If it finds none
//! within its budget, exact search decides.

use super::checks::agree;
use super::linial::MAX_WINDOW;
use super::oriented::{OrientedView, needs_no_position, steps};
use super::speed_up::{SpeedUp, count_tuples, speed_up};
use super::trial::{Trial, confirmed, until};
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Assumptions, Case, Distance, Graph, Label, Level, Limit, Offset, Replay, Round,
    Stop, Topology, Verdict, replay,
};
use linemeet_search::{Context, Error, Monitor, Result, Space, ceiling, search};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::ops::RangeInclusive;

/// A colour lists all moves, so later deadlines go straight to exact search.
const MAX_DEADLINE: Round = 1_000_000;
/// The argument is tried on the first labels of so many levels, from the highest down.
const LEVELS_TRIED: usize = 6;

/// Whether an algorithm can be made to miss a deadline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    let context = trial.context(monitor);
    let mut space = Space::new(Distance::ONE);
    space.max_label = max_label.clone();
    space.delays = 0..=0;
    space.kappa = trial.kappa;
    space.limits = trial.limits;

    // An upper bound is quick to get. If it is in time, the argument could only use up its budget.
    let upper = ceiling(algorithm, &space, &context.quiet())?.upper;
    let is_surely_kept = upper.is_ok_and(|upper| upper <= deadline);
    if !is_surely_kept && deadline <= MAX_DEADLINE {
        let argue = || by_speed_up(algorithm, deadline, max_label, trial, context.quiet());
        if let Some(missed) = context.timed("the speed-up argument", argue)? {
            return Ok(missed);
        }
    }

    context.explain("deadline: by exact search, since the speed-up argument gives no line");
    let row = search(algorithm, &space, &context)?;
    let missed = if row.outcome.verdict(Some(deadline)) == Verdict::Violated {
        Some(true)
    } else if row.upper.is_some_and(|upper| upper <= deadline) {
        Some(false)
    } else {
        None
    };
    Ok(Deadline {
        missed,
        argument: None,
        first_label: None,
        witness: row.witness,
        assumes: row.assumes,
    })
}

/// Tries the argument on the first labels of the highest levels, since algorithms are slower on higher ones.
fn by_speed_up(
    algorithm: &dyn Algorithm,
    deadline: Round,
    max_label: &Label,
    trial: &Trial,
    context: Context<'_>,
) -> Result<Option<Deadline>> {
    let limits = until(deadline, trial.limits)?;
    let briefing = Briefing::new(Distance::ONE, trial.kappa, limits);
    for level in (1..=max_label.level().get()).rev().take(LEVELS_TRIED) {
        let first = Label::least_of(Level::new(level)?);
        let adversary =
            Adversary { algorithm, briefing, first: &first, max_label, max_tuples: trial.tries };
        let Some((argument, line)) = adversary.find_line(context)? else { continue };

        // The argument says that the agents are late on this line. The referee must say so too.
        let witness = confirmed(algorithm, line, [0, 1], trial)?;
        let Replay { outcome, assumes, .. } = replay(algorithm, &witness, limits)?;
        let verdict = outcome.verdict(Some(deadline));
        agree("the verdict on equal behaviours", Verdict::Violated, verdict)?;
        let (argument, first_label) = (Some(argument), Some(first));
        return Ok(Some(Deadline { missed: Some(true), argument, first_label, witness, assumes }));
    }
    Ok(None)
}

/// The argument for one algorithm, on the consecutive labels from `first` on.
struct Adversary<'a> {
    algorithm: &'a dyn Algorithm,
    /// Its horizon is the deadline.
    briefing: Briefing,
    first: &'a Label,
    max_label: &'a Label,
    max_tuples: u64,
}

/// How one run of the argument ended.
enum Run {
    Finished(SpeedUp),
    /// An agent read the label at this offset, which is outside the window.
    WindowTooNarrow(Offset),
}

impl Adversary<'_> {
    /// The real label that the argument calls `index`. It counts from 1.
    fn label(&self, index: u32) -> Label {
        match index {
            1 => self.first.clone(),
            _ => Label::above(self.first.value(), u64::from(index) - 2),
        }
    }

    /// A line on which the agents at 0 and 1 make the same moves, with the argument that found it.
    ///
    /// The cost grows steeply with the window and with the labels, so both begin as small as can be. The window widens
    /// when an agent reads beyond it, and the labels to spare double while the function is proper.
    fn find_line(&self, context: Context<'_>) -> Result<Option<(SpeedUp, Graph)>> {
        // The window has the offsets back..=front from an agent's start.
        let (mut back, mut front) = (0, 0);
        let mut spare_labels = 1;
        while front - back < Offset::from(MAX_WINDOW) {
            let width = (front - back + 1) as u32;
            let Some(labels) = self.affordable_labels(width, spare_labels) else { break };
            match self.run_argument(back..=front, labels, context)? {
                Run::WindowTooNarrow(offset) => {
                    back = back.min(offset);
                    front = front.max(offset);
                    spare_labels = 1;
                }
                Run::Finished(argument) => {
                    let Some(path) = &argument.path else {
                        spare_labels *= 2;
                        continue;
                    };
                    let labels = path.iter().map(|&index| self.label(index));
                    let line = Graph::sparse(Topology::Line, (back..).zip(labels))?;
                    return Ok(Some((argument, line)));
                }
            }
        }
        Ok(None)
    }

    /// The most labels, up to `width + spare`, that the budget and the largest label allow. `None` if they are no more
    /// than the run before had, which was `width + spare / 2`.
    fn affordable_labels(&self, width: u32, spare: u32) -> Option<u32> {
        (width + spare / 2 + 1..=width + spare).rev().find(|&labels| {
            count_tuples(width, labels) <= self.max_tuples as f64
                && self.label(labels) <= *self.max_label
        })
    }

    /// Runs the argument on the function that takes a window's labels to the agent's moves.
    fn run_argument(
        &self,
        window: RangeInclusive<Offset>,
        labels: u32,
        context: Context<'_>,
    ) -> Result<Run> {
        let read_outside = Cell::new(None);
        let moves = |tuple: &[u32]| {
            let labeling = |offset: Offset| {
                if window.contains(&offset) {
                    return Ok(self.label(tuple[(offset - window.start()) as usize]));
                }
                // Any limit will do to end the walk, and with it the argument.
                read_outside.set(Some(offset));
                Err(Stop::Limit(Limit::Moves))
            };
            steps(self.algorithm, &mut OrientedView::new(&labeling, 0), &self.briefing)
        };
        let width = (window.end() - window.start() + 1) as u32;
        match (speed_up(width, labels, moves, &context), read_outside.get()) {
            (Err(Error::Interrupted), _) => Err(Error::Interrupted),
            (_, Some(offset)) => Ok(Run::WindowTooNarrow(offset)),
            (argument, None) => argument.map(Run::Finished),
        }
    }
}
