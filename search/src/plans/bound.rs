//! The upper bound for `ruling-set-plain` over all start labels, and a real case that comes near it.
//!
//! The algorithm works in *passes* of doubling length. All that an agent makes of the labels in one pass is its *plan*:
//! a spacing, a nearby node to search from, and a colour. This engine lets the adversary pick the plans.
//!
//! The pass in which an agent first has a plan depends only on the levels of the two starts. So one pair of labels
//! stands for all with its levels. With start labels up to 16, a few dozen pairs are tried, and the highest of
//! their bounds is the answer.
//!
//! The adversary's worst plans need not be those of any real line. So the witness comes from sampling: the labels
//! with the highest bound are put on the starts, and some hundred lines around them are run. The answer is
//! therefore most often a narrow bracket.

use super::passes::{MAX_DISTANCE, Passes};
use crate::context::Context;
use crate::delays::worst_delay_in;
use crate::error::{Error, Result};
use crate::execution::WorstExecution;
use crate::parallel::map_all;
use crate::space::Space;
use crate::upper_bound::{Method, Open, UpperBound};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::ruling_set;
use linemeet_core::meeting::Frame;
use linemeet_core::{
    Algorithm, Assumption, Case, Direction, Graph, Label, Level, MAX_ROUNDS, Measure, Round,
    Sleeper, Topology,
};

/// The labelings that are tried for a witness at D = 1. Each costs in proportion to D, so fewer are tried there.
const LABELINGS_AT_DISTANCE_ONE: i64 = 256;
const LEAST_LABELINGS: i64 = 2;

/// Whether this engine can search `space` for `algorithm`. Plans say when the agents touch at the latest. They say
/// nothing of the cost, of an absent sleeper, or of which labels are read.
pub(crate) fn applies(algorithm: &dyn Algorithm, space: &Space) -> bool {
    let rules = space.rules();
    algorithm.follows_plans()
        && rules.measure == Measure::Time
        && rules.sleeper == Sleeper::Present
        && space.all_labels.is_none()
}

/// What is known about all cases. The engine must [apply](applies).
pub(crate) fn upper_bound(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<UpperBound> {
    Ok(analyse(algorithm, space, context)?.bound)
}

/// The same, with the slowest of some real cases.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<(UpperBound, Option<Case>)> {
    let Analysis { bound, labels, frames } = analyse(algorithm, space, context)?;
    let labelings = (LABELINGS_AT_DISTANCE_ONE / space.distance.get()).max(LEAST_LABELINGS) as u64;
    let tries = iproduct!(frames, 0..labelings).collect_vec();
    let cases = map_all(&tries, |&(frame, labeling)| {
        context.check()?;
        at_worst_delay(algorithm, space, &labels, frame, labeling)
    })?;
    // `max_by_key` takes the last of equal ones, and the first is wanted.
    let slowest = cases.into_iter().rev().max_by_key(|&(execution, _)| execution);
    Ok((bound, slowest.map(|(_, case)| case)))
}

/// The upper bound, and where to look for a witness.
struct Analysis {
    bound: UpperBound,
    /// The start labels with the highest bound.
    labels: [Label; 2],
    /// The frames in which the agents take longest.
    frames: Vec<Frame>,
}

/// One pair of start labels. Pairs are ordered by their promise as witnesses.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RatedStarts {
    /// The time by which their agents touch, or [`Round::MAX`] if none is known.
    upper: Round,
    /// If the levels differ, both agents tend to choose the lower start as their member, and meet there early.
    have_one_level: bool,
    labels: [Label; 2],
}

fn analyse(algorithm: &dyn Algorithm, space: &Space, context: Context<'_>) -> Result<Analysis> {
    space.validate()?;
    space.check_size(algorithm)?;
    let distance = space.distance.get();
    if distance > MAX_DISTANCE {
        return Err(Error::Space(format!(
            "the plans at D = {distance} have about {} pairs of members; give a distance of at most {MAX_DISTANCE}",
            distance * distance
        )));
    }
    let mut passes = Passes::new(algorithm, space, context)?;

    let mut within_bounds = true;
    let mut highest = None;
    for labels in representative_labels(space) {
        context.check()?;
        // The ruling set has a notion of level of its own, and the claim takes the usual one.
        let levels = labels.each_ref().map(ruling_set::level);
        let usual_levels = labels.each_ref().map(Label::level);
        let upper = passes.latest_touch(levels)?.filter(|&upper| upper <= space.limits.horizon);
        let claimed = space.claim(algorithm, usual_levels, Some(labels.clone()))?.at(0);
        within_bounds &= upper.is_some_and(|upper| claimed.is_none_or(|claimed| upper <= claimed));

        let upper = upper.unwrap_or(Round::MAX);
        let rated = RatedStarts { upper, have_one_level: levels[0] == levels[1], labels };
        highest = highest.max(Some(rated));
    }
    let Some(RatedStarts { upper, labels, .. }) = highest else {
        return Err(Error::Space("the space has no two start labels; allow larger ones".into()));
    };

    let mut bound = match upper {
        Round::MAX => UpperBound::open(Open::Horizon),
        upper => UpperBound::at(upper, within_bounds),
    };
    if passes.needs_plans() {
        bound = bound.assuming(Assumption::RulingSet);
    }
    Ok(Analysis { bound: bound.by(Method::Plans), labels, frames: passes.slowest_frames() })
}

/// Pairs of start labels in `space`, among which each combination of levels occurs.
fn representative_labels(space: &Space) -> Vec<[Label; 2]> {
    let top = match space.levels {
        Some([early, late]) => early.max(late),
        None => space.max_label.level(),
    };
    let mut labels = Vec::new();
    for level in (1..=top.get()).flat_map(Level::new) {
        // Two labels are needed if both starts have this level. The largest is a tower, and for the ruling set a
        // tower has one level more.
        let least = Label::least_of(level);
        labels.extend([Label::above(least.value(), 0), least, Label::largest_of(level)]);
    }
    let labels = labels.into_iter().unique().collect_vec();
    iproduct!(&labels, &labels)
        .filter(|(early, late)| early != late && space.allows(0, early) && space.allows(1, late))
        .map(|(early, late)| [early.clone(), late.clone()])
        .collect()
}

/// The case with these start labels on the line number `labeling`, at its worst delay.
fn at_worst_delay(
    algorithm: &dyn Algorithm,
    space: &Space,
    [early_label, late_label]: &[Label; 2],
    frame: Frame,
    labeling: u64,
) -> Result<(WorstExecution, Case)> {
    // The default labels count up from the largest placed one. So one label on a node that no agent reaches
    // changes all the others, and with them the members and their colours.
    let far_label = Label::above(early_label.max(late_label).value(), labeling);
    let starts = [0, frame.gap()];
    let placed = [
        (starts[0], early_label.clone()),
        (starts[1], late_label.clone()),
        (MAX_ROUNDS, far_label),
    ];
    let mut graph = Graph::sparse(Topology::Line, placed)?;
    if frame.facing() == Direction::Backward {
        graph.flip(starts[1])?;
    }

    let mut case = space.case(algorithm, graph, starts);
    let [mut early, mut late] = case.walkers(algorithm, space.limits)?;
    let delays = space.rules().delays;
    let worst = worst_delay_in(algorithm, &case, &mut early, &mut late, delays, space.limits)?.peak;
    case.delay = worst.delay;
    Ok((worst, case))
}
