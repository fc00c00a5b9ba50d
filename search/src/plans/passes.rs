//! The first pass of `ruling-set-plain` in which the agents must touch.
//!
//! Agents *touch* if they meet, or swap the ends of an edge where the rules count that. All that an agent makes of the
//! labels in one pass is its *plan*: a *spacing* R, a nearby *member* of the ruling set for R, and that member's
//! colour. This engine lets the adversary pick the plans.
//!
//! An agent makes the passes L = 1, 2, 4, ... Pass L takes 28 L rounds:
//!
//! | rounds | the agent |
//! |---|---|
//! | 4 L | sweeps to radius L, and reads the labels |
//! | L | walks to the member of its plan, and waits there |
//! | 23 L | searches from the member, waits, and walks home |
//!
//! It has a plan with the spacing R only if it has seen about `40001 * R * level` labels on each side. So the
//! passes below L = 65536 have no plan and are the same on every line, and they are simply run. They leave only
//! agents that move *in step*: those that wake at nearly the same time, so that neither finds the other waiting.
//!
//! For those agents the later passes are taken in order. Suppose that both starts have level 3. In the pass
//! L = 131072 each agent has seen enough for R = 1, so it has a plan with at least that spacing. If the agents touch
//! under all such plans, the latest of those touches is the upper bound. If not, the next pass is tried. A touch
//! in an earlier pass is ignored, which can only raise the bound.

use super::searches::{self, InStep, LatestTouch, Spacing};
use crate::context::Context;
use crate::error::Result;
use crate::space::Space;
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::ruling_set::{KAPPA, Plan};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::Walker;
use linemeet_core::{Algorithm, Direction, Graph, Offset, Round, Rules, View};
use rustc_hash::FxHashMap;

/// The first pass in which an agent can have a plan.
const FIRST_PASS_WITH_PLAN: Offset = (KAPPA as u64).next_power_of_two() as Offset;
/// The passes are tried below 2 to this power. Later ones would end near the last round that can be counted.
const PASS_EXPONENT_LIMIT: u32 = 50;
/// The sweeps of the passes without a plan reach across this distance.
pub(super) const MAX_DISTANCE: Offset = FIRST_PASS_WITH_PLAN / 4;
/// Pass L takes this many times L rounds.
const PASS_LENGTH: Round = 28;
/// Its search from the member begins after this many times L rounds.
const SEARCH_BEGINS: Round = 5;

/// The round in which a pass begins: the sum of the lengths of the passes 1, 2, 4, ... before it.
fn start_of(pass: Offset) -> Round {
    PASS_LENGTH * (pass - 1)
}

/// The passes of two agents at one distance.
pub(super) struct Passes<'a> {
    space: &'a Space,
    context: Context<'a>,
    frames: Vec<Frame>,
    /// The latest touch in the passes without a plan.
    latest_without_plan: Round,
    /// The frames and delays at which those passes may bring no touch.
    in_step: Vec<InStep>,
    /// What was found for each pair of spacings. It depends on neither the pass nor the levels.
    by_spacings: FxHashMap<[Spacing; 2], LatestTouch>,
}

impl<'a> Passes<'a> {
    /// Runs the passes that have no plan.
    pub(super) fn new(
        algorithm: &dyn Algorithm,
        space: &'a Space,
        context: Context<'a>,
    ) -> Result<Self> {
        // Only the time of a touch is wanted, counted from the early wake-up. Under the late clock that is still
        // an upper bound.
        let mut rules = Rules::default();
        rules.crossing = space.rules().crossing;
        let facings: &[Direction] =
            if space.rules().oriented { &[Direction::Forward] } else { &Direction::BOTH };
        let frames = iproduct!(space.gaps(), facings)
            .map(|(gap, &facing)| Frame::on_line(gap, facing).under(rules))
            .collect_vec();

        let mut passes = Self {
            space,
            context,
            frames: frames.clone(),
            latest_without_plan: 0,
            in_step: Vec::new(),
            by_spacings: FxHashMap::default(),
        };
        for frame in frames {
            passes.run_without_plans(algorithm, frame)?;
        }
        Ok(passes)
    }

    /// Whether some agents have not touched before the first plan, so that a bound rests on the plans.
    pub(super) fn needs_plans(&self) -> bool {
        !self.in_step.is_empty()
    }

    /// The frames in which the agents take longest.
    pub(super) fn slowest_frames(&self) -> Vec<Frame> {
        if self.needs_plans() {
            self.in_step.iter().map(|in_step| in_step.frame).collect()
        } else {
            self.frames.clone()
        }
    }

    /// Finds a delay from which on the agents always touch before either has a plan. The smaller ones are left to
    /// the plans.
    fn run_without_plans(&mut self, algorithm: &dyn Algorithm, frame: Frame) -> Result<()> {
        // No label affects these passes, so any line and any start will do.
        let line = Graph::default();
        let horizon = start_of(FIRST_PASS_WITH_PLAN);
        let mut briefing = self.space.briefing();
        briefing.limits.horizon = horizon;
        let mut early = Walker::new(algorithm, View::new(&line, 0), briefing);
        let mut late = Walker::new(algorithm, View::new(&line, 0), briefing);

        let (first, last) = self.space.delays.clone().into_inner();
        let mut touch_from = first;
        while touch_from <= last {
            let mut latest = 0;
            let delays = Delays::range(touch_from, last);
            let unmet = sweep(&mut early, &mut late, frame, Wanted::All, delays, horizon, |met| {
                let (time, _) = met.latest();
                latest = latest.max(time);
            })?;
            let Some(unmet) = unmet else {
                self.latest_without_plan = self.latest_without_plan.max(latest);
                break;
            };
            // A sweep names only the least delay without a touch. Such delays go up to about D, so doubling from
            // there gets past them in a few sweeps. Leaving too many delays to the plans is safe.
            touch_from = (unmet.delay + 1).max(2 * touch_from).max(self.space.distance.get());
        }
        if touch_from > first {
            self.in_step.push(InStep { frame, delays: first..=last.min(touch_from - 1) });
        }
        Ok(())
    }

    /// A time by which the agents touch if their starts have these levels; `None` if none is found.
    pub(super) fn latest_touch(&mut self, levels: [u32; 2]) -> Result<Option<Round>> {
        let longest_delay = self.in_step.iter().map(|in_step| *in_step.delays.end()).max();
        let Some(longest_delay) = longest_delay else { return Ok(Some(self.latest_without_plan)) };
        let distance = self.space.distance.get();
        let [early_level, late_level] = levels;

        for exponent in FIRST_PASS_WITH_PLAN.ilog2()..PASS_EXPONENT_LIMIT {
            let pass = 1 << exponent;
            let least_spacings = [
                least_spacing(pass, distance, early_level, late_level),
                least_spacing(pass, distance, late_level, early_level),
            ];
            let neither_needs_a_plan = least_spacings == [None; 2];
            // The late agent must be waiting on its member by the time that the early one begins to search.
            let may_be_late = longest_delay > pass / 2;
            if neither_needs_a_plan || may_be_late {
                continue;
            }
            if let LatestTouch::By(time) = self.latest_in_pass(pass, least_spacings)? {
                return Ok(Some(start_of(pass) + SEARCH_BEGINS * pass + time));
            }
            // The algorithm's proof needs no larger spacings than these. If the agents can still miss each other,
            // it is because the rules let them cross, and a later pass will not help.
            if least_spacings.iter().all(|&spacing| spacing >= Some(2 * distance)) {
                break;
            }
        }
        Ok(None)
    }

    /// The latest touch in one pass, counted from the start of the search, under all spacings from the `least` on.
    /// An agent can have a larger one if a node near it has a lower level than the starts.
    fn latest_in_pass(&mut self, pass: Offset, least: [Spacing; 2]) -> Result<LatestTouch> {
        // A start of level 1 allows every spacing that the pass can have.
        let possible = Plan::spacings(pass, 0, 1).map(Some).chain([None]).sorted().collect_vec();
        let from = |least| possible.iter().copied().filter(move |&spacing| spacing >= least);
        let mut latest = LatestTouch::default();
        for (early, late) in iproduct!(from(least[0]), from(least[1])) {
            latest = latest.max(self.latest_with([early, late])?);
            if latest == LatestTouch::MayMiss {
                break;
            }
        }
        Ok(latest)
    }

    /// The same for one pair of spacings.
    fn latest_with(&mut self, spacings: [Spacing; 2]) -> Result<LatestTouch> {
        if let Some(&known) = self.by_spacings.get(&spacings) {
            return Ok(known);
        }
        let briefing = self.space.briefing();
        let mut latest = LatestTouch::default();
        for in_step in &self.in_step {
            latest = latest.max(searches::latest_touch(spacings, in_step, briefing, self.context)?);
            if latest == LatestTouch::MayMiss {
                break;
            }
        }
        self.by_spacings.insert(spacings, latest);
        Ok(latest)
    }
}

/// The spacing that an agent has at least in `pass`, whatever the labels beside the two starts are.
///
/// An agent takes the largest spacing for which it has seen enough around some nearby node. Of those nodes, only
/// the levels of its own start and of the other agent's are known.
fn least_spacing(pass: Offset, distance: Offset, own_level: u32, other_level: u32) -> Spacing {
    let by_own_start = Plan::spacings(pass, 0, own_level).next();
    let by_other_start = Plan::spacings(pass, distance, other_level).next();
    by_own_start.max(by_other_start)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A spacing R needs 40001 * R * level labels.
    #[test]
    fn a_higher_level_has_its_first_plan_in_a_later_pass() {
        assert_eq!(least_spacing(65_536, 1, 3, 3), None);
        assert_eq!(least_spacing(131_072, 1, 3, 3), Some(1));
        assert_eq!(least_spacing(524_288, 1, 3, 3), Some(4));
        // The other start has level 1, and helps if it is within R.
        assert_eq!(least_spacing(65_536, 1, 3, 1), Some(1));
        assert_eq!(least_spacing(65_536, 2, 3, 1), None);
    }
}
