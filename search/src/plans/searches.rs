//! Two agents that search from their members in one pass, under all members and colours that they can have.
//!
//! In each pass of `ruling-set-plain`, an agent picks a *spacing* R and walks to a nearby *member* of the ruling set
//! for R, a sparse set of nodes that each have one of 17 colours. Agents *touch* if they meet, or swap the ends of an
//! edge where the rules count that.
//!
//! With the spacing R, an agent's *search* is a sweep to radius 8 R. Then, for each of the five bits of its colour
//! from the lowest, it sweeps twice more if the bit is 1, and waits as long if it is 0. Take R = 1, members 3 apart,
//! and the colours 4 = 100 and 6 = 110. The agents sweep in step, then both wait for bit 0, and at bit 1 the second
//! agent finds the first one waiting.
//!
//! The adversary picks the gap between the two members, and both colours. Two properties of a ruling set bind it,
//! if both agents have the same R:
//!
//! - G1: different members are at least R apart.
//! - G2: members less than 9 R apart have different colours.
//!
//! Trying all 17 * 17 pairs of colours at each gap would be slow. In the example, the bits from 2 on never matter.
//! So the colours are fixed lazily: a further bit is chosen only if the agents have not touched under those so far.
//!
//! Time counts from when the early agent begins its search. The late one waits on its member until its own begins.

use crate::context::Context;
use crate::error::Result;
use crate::parallel::merge_until;
use linemeet_core::algorithms::ruling_set::{COLOURS, Plan};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::{Agent, Algorithm, Graph, Limit, Offset, Round, Stop, View};
use std::ops::RangeInclusive;

/// The first sweep of a search takes this many times R rounds: it goes 8 R out, 16 R back and 8 R home.
const FIRST_SWEEP: Round = 32;
/// Each bit takes as long as two sweeps.
const PER_BIT: Round = 2 * FIRST_SWEEP;
/// So a whole search takes this many times R rounds.
const WHOLE_SEARCH: Round = FIRST_SWEEP + PER_BIT * Plan::BITS as Round;
/// By G2, two members with one colour are at least this many times R apart.
const SAME_COLOUR_DISTANCE: Offset = 9;

/// An agent's R, or `None` if it has no plan and waits on its start.
pub(super) type Spacing = Option<Offset>;

/// A frame, with the delays at which the agents may not have touched before their first plans.
pub(super) struct InStep {
    pub(super) frame: Frame,
    pub(super) delays: RangeInclusive<Round>,
}

/// How late the agents touch under the worst of some choices. The order is from mild to bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LatestTouch {
    By(Round),
    /// Under some choice they do not touch in this pass.
    MayMiss,
}

impl Default for LatestTouch {
    /// That of no choices.
    fn default() -> Self {
        Self::By(0)
    }
}

/// One agent's search, when only the lowest `bits` bits of its colour are known. As an algorithm, it ends where the
/// other bits would begin to matter.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PartialSearch {
    spacing: Spacing,
    /// The known bits. The others are 0.
    colour: u8,
    bits: u32,
}

impl PartialSearch {
    /// Nothing is known of the colour. An agent without a plan has no colour, so nothing is left to choose.
    fn start(spacing: Spacing) -> Self {
        Self { spacing, colour: 0, bits: if spacing.is_some() { 0 } else { Plan::BITS } }
    }

    /// For how many rounds the walk is known; `None` if it is known for ever.
    fn known_rounds(self) -> Option<Round> {
        let spacing = self.spacing?;
        let is_partial = self.bits < Plan::BITS;
        is_partial.then(|| spacing * (FIRST_SWEEP + PER_BIT * Round::from(self.bits)))
    }

    /// The searches with one more bit known.
    fn extensions(self) -> impl Iterator<Item = Self> {
        let colours = [self.colour, self.colour | (1 << self.bits)];
        let valid = colours.into_iter().filter(|&colour| colour < COLOURS);
        valid.map(move |colour| Self { colour, bits: self.bits + 1, ..self })
    }

    /// Its place in [`Self::all`]: the known bits with a 1 in front, as the nodes of a binary heap are numbered.
    fn index(self) -> usize {
        (1 << self.bits) | usize::from(self.colour)
    }

    /// All partial searches with one spacing, by [`Self::index`]. The entry 0 is only a filler.
    fn all(spacing: Spacing) -> Vec<Self> {
        let mut all = vec![Self::start(spacing)];
        for bits in 0..=Plan::BITS {
            all.extend((0..1 << bits).map(|colour| Self { spacing, colour, bits }));
        }
        all
    }
}

impl Algorithm for PartialSearch {
    fn name(&self) -> &str {
        "a search"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if let Some(spacing) = self.spacing {
            Plan::search(spacing, self.colour, self.bits, agent)?;
        }
        match self.known_rounds() {
            // A limit ends the walk here, and a sweep then reports the delays that have not met.
            Some(_) => Err(Stop::Limit(Limit::Moves)),
            None => agent.wait(Round::MAX),
        }
    }
}

/// The time by which agents with these spacings touch, whatever their members and colours are.
pub(super) fn latest_touch(
    spacings: [Spacing; 2],
    in_step: &InStep,
    mut briefing: Briefing,
    context: Context<'_>,
) -> Result<LatestTouch> {
    // After both searches the agents only wait, so nothing later matters.
    let larger_spacing = spacings[0].max(spacings[1]).unwrap_or(0);
    briefing.limits.horizon = WHOLE_SEARCH * larger_spacing + in_step.delays.end() + 1;

    // A walk is relative to its member and reads no label, so one walker serves at every gap, on any line.
    let line = Graph::default();
    let searches = spacings.map(PartialSearch::all);
    let walker = |search| Walker::new(search as &dyn Algorithm, View::new(&line, 0), briefing);

    // Each thread takes every n-th gap, so that it needs only one set of walkers.
    let gaps = member_gaps(spacings, in_step.frame.gap());
    let threads = rayon_core::current_num_threads();
    let one_share = |share, is_needless: &dyn Fn() -> bool| {
        let walkers = searches.each_ref().map(|all| all.iter().map(walker).collect());
        let mut colours = ColourAdversary { walkers, in_step, horizon: briefing.limits.horizon };
        let mut latest = LatestTouch::default();
        for gap in gaps.clone().skip(share).step_by(threads) {
            if latest == LatestTouch::MayMiss || is_needless() {
                break;
            }
            context.check()?;
            latest = latest.max(colours.latest_touch(spacings.map(PartialSearch::start), gap)?);
        }
        Ok(latest)
    };
    merge_until(0..threads, one_share, |&latest| latest == LatestTouch::MayMiss, LatestTouch::max)
}

/// The offsets of the late agent's member from the early agent's, at which the two have yet to touch.
fn member_gaps(spacings: [Spacing; 2], start_gap: Offset) -> impl Iterator<Item = Offset> + Clone {
    // A member is less than 2 R from its agent's start.
    let [early_reach, late_reach] = spacings.map(|spacing| spacing.map_or(0, |r| 2 * r - 1));
    let reach = early_reach + late_reach;
    // Agents that share a member have met on it. G1 keeps two members of one set further apart.
    let least_gap = match spacings {
        [Some(early), Some(late)] if early == late => early,
        _ => 1,
    };
    (start_gap - reach..=start_gap + reach).filter(move |gap| gap.abs() >= least_gap)
}

/// Chooses the two colours bit by bit, depth first.
struct ColourAdversary<'a> {
    /// For each agent, a walker for each partial search, by [`PartialSearch::index`].
    walkers: [Vec<Walker<'a, View<'a>>>; 2],
    in_step: &'a InStep,
    horizon: Round,
}

impl ColourAdversary<'_> {
    /// The latest touch for members `gap` apart, under all colours whose lowest bits are as in `searches`.
    fn latest_touch(&mut self, searches: [PartialSearch; 2], gap: Offset) -> Result<LatestTouch> {
        if let Some(time) = self.touch_within_known_walks(searches, gap)? {
            return Ok(LatestTouch::By(time));
        }

        // Nothing can be said beyond the end of the shorter known walk, so that one gets its next bit.
        let [early, late] = searches;
        let agent = match (early.known_rounds(), late.known_rounds()) {
            (Some(early), Some(late)) if late < early => 1,
            (Some(_), _) => 0,
            (None, Some(_)) => 1,
            (None, None) => {
                // Both colours are complete, and the agents miss each other. That counts unless G2 forbids it.
                let is_near = |spacing| gap.abs() < SAME_COLOUR_DISTANCE * spacing;
                let breaks_g2 = early == late && early.spacing.is_some_and(is_near);
                return Ok(if breaks_g2 { LatestTouch::default() } else { LatestTouch::MayMiss });
            }
        };
        let mut latest = LatestTouch::default();
        for extension in searches[agent].extensions() {
            let mut extended = searches;
            extended[agent] = extension;
            latest = latest.max(self.latest_touch(extended, gap)?);
            if latest == LatestTouch::MayMiss {
                break;
            }
        }
        Ok(latest)
    }

    /// The latest touch over all delays, if at each of them the agents touch within what is known of their walks.
    fn touch_within_known_walks(
        &mut self,
        [early, late]: [PartialSearch; 2],
        gap: Offset,
    ) -> Result<Option<Round>> {
        let InStep { frame, delays } = self.in_step;
        let frame = Frame::on_line(gap, frame.facing()).under(frame.rules());
        let delays = Delays::range(*delays.start(), *delays.end());
        let [early_walkers, late_walkers] = &mut self.walkers;
        let (early, late) = (&mut early_walkers[early.index()], &mut late_walkers[late.index()]);
        let mut latest = 0;
        let unmet = sweep(early, late, frame, Wanted::Latest, delays, self.horizon, |meetings| {
            let (time, _) = meetings.latest();
            latest = latest.max(time);
        })?;
        Ok(unmet.is_none().then_some(latest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::iproduct;
    use linemeet_core::{Crossing, Direction, Distance, Kappa, Limits, Rules};

    /// The offset from the member after a round, from the paper's table.
    fn offset(spacing: Offset, colour: u8, time: Round) -> Offset {
        let radius = 8 * spacing;
        let sweep = time.div_euclid((4 * radius).max(1));
        let is_made =
            sweep == 0 || (1..=10).contains(&sweep) && colour >> ((sweep - 1) / 2) & 1 == 1;
        match time - sweep * 4 * radius {
            _ if spacing == 0 || !is_made => 0,
            done if done <= radius => done,
            done if done <= 3 * radius => 2 * radius - done,
            done => done - 4 * radius,
        }
    }

    fn round_by_round(
        [a, b]: [Offset; 2],
        d: Offset,
        facing: Offset,
        last_delay: Round,
        crossing: Crossing,
    ) -> Option<Round> {
        let members = |spacing: Offset| -(2 * spacing - 1).max(0)..=(2 * spacing - 1).max(0);
        let gaps = std::collections::BTreeSet::from_iter(
            iproduct!(members(a), members(b)).map(|(r, s)| d + s - r),
        );
        let mut latest = 0;
        for (gap, early, late, delay) in iproduct!(gaps, 0..17, 0..17, 0..=last_delay) {
            let breaks_g1_or_g2 = a == b && (gap.abs() < a || early == late && gap.abs() < 9 * a);
            if gap == 0 || breaks_g1_or_g2 {
                continue;
            }
            let at = |time| gap + facing * offset(b, late, time - delay) - offset(a, early, time);
            let touches = |&time: &Round| {
                at(time) == 0 || crossing == Crossing::Meet && at(time - 1) * at(time) < 0
            };
            latest = latest.max((1..400 * a.max(b)).find(touches)?);
        }
        Some(latest)
    }

    #[test]
    fn the_latest_touch_is_that_of_all_plans_round_by_round() {
        let pairs = [[1, 1], [4, 4], [1, 4], [4, 1], [0, 1], [4, 0]];
        let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
        let mut answers = [0, 0];
        for (spacings, d, facing, crossing) in
            iproduct!(pairs, [1, -3, 6, 7, 19], Direction::BOTH, [Crossing::Meet, Crossing::Miss])
        {
            let mut rules = Rules::default();
            rules.crossing = crossing;
            let in_step = InStep { frame: Frame::on_line(d, facing).under(rules), delays: 0..=2 };
            let found = latest_touch(
                spacings.map(|spacing| Some(spacing).filter(|&r| r > 0)),
                &in_step,
                briefing,
                Context::new(),
            );
            let expected = round_by_round(spacings, d, facing.sign(), 2, crossing);
            let touch = expected.map_or(LatestTouch::MayMiss, LatestTouch::By);
            assert_eq!(found, Ok(touch), "{spacings:?} {d} {facing:?} {crossing:?}");
            answers[usize::from(expected.is_some())] += 1;
        }
        assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
    }
}
