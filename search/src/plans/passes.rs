//! An upper bound for `ruling-set-plain`, and cases that come near it.
//!
//! The first passes have no plan, so they are followed as they are. They leave only agents that move in step.
//! For those, the levels of the starts give each agent a least R in each pass. The bound is in the first pass in
//! which all R's from there on, with all members and colours, make them touch. Earlier touches are left out.

use super::searches::{self, Apart, Spacing};
use crate::context::Context;
use crate::delays::worst_delay_in;
use crate::error::{Error, Result};
use crate::parallel::map_all;
use crate::space::Space;
use crate::upper_bound::{Method, Open, UpperBound};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::ruling_set::{KAPPA, Plan, level};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::Walker;
use linemeet_core::{
    Algorithm, Assumption, Case, Direction, Graph, Label, Level, MAX_ROUNDS, Measure, Offset,
    Round, Rules, Setting, Sleeper, Topology, View,
};
use rustc_hash::FxHashMap;

/// The first pass in which an agent can have a plan.
const FIRST_PLAN: Offset = (KAPPA as u64).next_power_of_two() as Offset;
/// The sweeps before it reach across this.
const MAX_DISTANCE: Offset = FIRST_PLAN / 4;
/// The labelings tried for a witness at D = 1. Each costs in proportion to D.
const LABELINGS: i64 = 256;

/// What is known of all cases; `None` for another algorithm, or rules under which plans say too little.
pub(crate) fn ceiling(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<Option<UpperBound>> {
    Ok(bound(algorithm, space, context)?.map(|found| found.ceiling))
}

/// The same with slow cases.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    context: Context<'_>,
) -> Result<Option<(UpperBound, Vec<Case>)>> {
    let Some(Found { ceiling, labels, frames }) = bound(algorithm, space, context)? else {
        return Ok(None);
    };
    let labelings = (LABELINGS / space.distance.get()).max(2) as u64;
    let case = |(frame, shift): (&Frame, u64)| -> Result<_> {
        context.check()?;
        // The unplaced labels follow the largest placed one, so a far node changes them all, and the colours.
        let far = Label::above(labels[0].value().max(labels[1].value()), shift);
        let placed = [0, frame.gap(), MAX_ROUNDS]
            .into_iter()
            .zip([&labels[0], &labels[1], &far].map(Label::clone));
        let mut graph = Graph::sparse(Topology::Line, placed)?;
        if frame.facing() == Direction::Backward {
            graph.flip(frame.gap())?;
        }
        let mut case = space.case(algorithm, graph, [0, frame.gap()]);
        let [mut early, mut late] = case.walkers(algorithm, space.limits)?;
        let delays = space.rules().delays;
        let peak =
            worst_delay_in(algorithm, &case, &mut early, &mut late, delays, space.limits)?.peak;
        case.delay = peak.delay;
        Ok((peak, case))
    };
    let tries = iproduct!(&frames, 0..labelings).collect_vec();
    let cases = map_all(&tries, |&one| case(one))?;
    let slowest = cases.into_iter().rev().max_by_key(|&(peak, _)| peak);
    Ok(Some((ceiling, slowest.into_iter().map(|(_, case)| case).collect())))
}

struct Found {
    ceiling: UpperBound,
    /// The start labels with the highest bound.
    labels: [Label; 2],
    /// The frames in which the agents take longest.
    frames: Vec<Frame>,
}

fn bound(algorithm: &dyn Algorithm, space: &Space, context: Context<'_>) -> Result<Option<Found>> {
    let rules = space.rules();
    let is_about_time = rules.sleeper == Sleeper::Present && rules.measure == Measure::Time;
    if !algorithm.follows_plans() || !is_about_time || space.all_labels.is_some() {
        return Ok(None);
    }
    space.validate()?;
    let d = space.distance.get();
    let levels = space.levels.unwrap_or([space.max_label.level(); 2]);
    algorithm.check_size(&Setting::on_line(space.distance, levels, space.kappa), space.limits)?;
    if d > MAX_DISTANCE {
        return Err(Error::Space(format!(
            "the plans at D = {d} have about {} pairs of members; give a distance of at most {MAX_DISTANCE}",
            d * d
        )));
    }
    let facings = &Direction::BOTH[..if rules.oriented { 1 } else { 2 }];
    let mut touching = Rules::default();
    touching.crossing = rules.crossing;
    let mut frames = iproduct!([d, -d], facings)
        .map(|(gap, &facing)| Frame::on_line(gap, facing).under(touching))
        .collect_vec();
    let mut passes =
        Passes { space, context, before: 0, apart: Vec::new(), known: FxHashMap::default() };
    frames.iter().try_for_each(|&frame| passes.follow_planless(algorithm, frame))?;
    if !passes.apart.is_empty() {
        frames = passes.apart.iter().map(|apart| apart.frame).collect();
    }

    let mut within_bounds = true;
    let mut highest = None;
    for labels in start_labels(space) {
        context.check()?;
        let levels = labels.each_ref().map(level);
        let upper = passes.upper(levels)?.filter(|&upper| upper <= space.limits.horizon);
        let claim =
            space.claim(algorithm, labels.each_ref().map(Label::level), Some(labels.clone()))?;
        within_bounds &= upper.is_some_and(|upper| claim.at(0).is_none_or(|claim| upper <= claim));
        // If only one start is settled, both agents tend to choose it, and meet there early.
        highest = highest.max(Some((upper.unwrap_or(Round::MAX), levels[0] == levels[1], labels)));
    }
    let Some((upper, _, labels)) = highest else { return Ok(None) };
    let mut ceiling = if upper == Round::MAX {
        UpperBound::open(Open::Horizon)
    } else {
        UpperBound::at(upper, within_bounds)
    };
    if !passes.apart.is_empty() {
        ceiling = ceiling.assuming(Assumption::RulingSet);
    }
    Ok(Some(Found { ceiling: ceiling.by(Method::Plans), labels, frames }))
}

/// A pair for each two classes of labels. A tower is in a class of its own, as it has one level more here.
fn start_labels(space: &Space) -> Vec<[Label; 2]> {
    let top = space.levels.map_or(space.max_label.level(), |[early, late]| early.max(late));
    let of_level = |level| {
        let least = Label::least_of(level);
        [Label::above(least.value(), 0), least, Label::largest_of(level)]
    };
    let labels = (1..=top.get()).flat_map(Level::new).flat_map(of_level).unique().collect_vec();
    let pairs = iproduct!(&labels, &labels).filter(|(early, late)| early != late);
    let allowed = pairs.filter(|(early, late)| space.allows(0, early) && space.allows(1, late));
    allowed.map(|(early, late)| [early.clone(), late.clone()]).collect()
}

struct Passes<'a> {
    space: &'a Space,
    context: Context<'a>,
    /// The latest touch before the first plan.
    before: Round,
    apart: Vec<Apart>,
    known: FxHashMap<[Spacing; 2], Option<Round>>,
}

impl Passes<'_> {
    /// Finds the delays from which on the agents touch before either has a plan.
    fn follow_planless(&mut self, algorithm: &dyn Algorithm, frame: Frame) -> Result<()> {
        let line = Graph::default();
        let mut briefing = self.space.briefing();
        briefing.limits.horizon = begin_of(FIRST_PLAN);
        let [mut early, mut late] =
            [(); 2].map(|()| Walker::new(algorithm, View::new(&line, 0), briefing));
        let (first, last) = self.space.delays.clone().into_inner();
        let mut from = first;
        while from <= last {
            let mut latest = 0;
            let alive = Delays::range(from, last);
            let note = |met: linemeet_core::meeting::Meetings| latest = latest.max(met.latest().0);
            let horizon = briefing.limits.horizon;
            let Some(unmet) =
                sweep(&mut early, &mut late, frame, Wanted::All, alive, horizon, note)?
            else {
                self.before = self.before.max(latest);
                break;
            };
            from = (unmet.delay + 1).max(2 * from).max(self.space.distance.get());
        }
        if from > first {
            self.apart.push(Apart { frame, delays: first..=last.min(from - 1) });
        }
        Ok(())
    }

    /// A time by which agents touch whose starts have these levels.
    fn upper(&mut self, levels: [u32; 2]) -> Result<Option<Round>> {
        let Some(longest_delay) = self.apart.iter().map(|apart| *apart.delays.end()).max() else {
            return Ok(Some(self.before));
        };
        let d = self.space.distance.get();
        for pass in (FIRST_PLAN.ilog2()..50).map(|exponent| 1 << exponent) {
            let least = [[0, d], [d, 0]].map(|offsets| {
                (0..2)
                    .filter_map(|start| Plan::spacings(pass, offsets[start], levels[start]).next())
                    .max()
            });
            // The late agent must be waiting on its member when the early one begins to search.
            if least == [None; 2] || longest_delay > pass / 2 {
                continue;
            }
            if let Some(time) = self.latest_in(pass, least)? {
                return Ok(Some(begin_of(pass) + 5 * pass + time));
            }
            // The proof needs no more than this, so the rules let the agents pass each other.
            if least.iter().all(|&spacing| spacing >= Some(2 * d)) {
                break;
            }
        }
        Ok(None)
    }

    /// Over all R's from the `least` on. Other nodes may have lower levels than the starts, and allow larger ones.
    fn latest_in(&mut self, pass: Offset, least: [Spacing; 2]) -> Result<Option<Round>> {
        let mut all = Plan::spacings(pass, 0, 1).map(Some).chain([None]).collect_vec();
        all.reverse();
        let [early, late] =
            least.map(|least| all.iter().copied().filter(move |&spacing| spacing >= least));
        let mut latest = 0;
        for spacings in iproduct!(early, late).map(<[Spacing; 2]>::from) {
            if !self.known.contains_key(&spacings) {
                let mut time = Some(0);
                for apart in &self.apart {
                    let Some(so_far) = time else { break };
                    let found =
                        searches::latest(spacings, apart, self.space.briefing(), self.context)?;
                    time = found.map(|found| found.max(so_far));
                }
                self.known.insert(spacings, time);
            }
            let Some(time) = self.known[&spacings] else { return Ok(None) };
            latest = latest.max(time);
        }
        Ok(Some(latest))
    }
}

/// T.
fn begin_of(pass: Offset) -> Round {
    28 * (pass - 1)
}
