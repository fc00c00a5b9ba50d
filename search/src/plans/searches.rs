//! Two agents that search from their members in one pass, for all members and colours that they can have.
//!
//! Time counts from when the early agent begins its search. The late one waits on its member until then.

use crate::context::Context;
use crate::error::Result;
use crate::parallel::merge_until;
use linemeet_core::algorithms::ruling_set::{COLOURS, Plan};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::{Agent, Algorithm, Graph, Limit, Offset, Round, Stop, View};
use std::ops::RangeInclusive;

/// An R, or none for an agent with no plan.
pub(super) type Spacing = Option<Offset>;

/// A search of whose colour the lowest `bits` are fixed. The walk ends where the others begin to matter.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Search {
    spacing: Spacing,
    colour: u8,
    bits: u32,
}

impl Search {
    fn new(spacing: Spacing) -> Self {
        Self { spacing, colour: 0, bits: if spacing.is_some() { 0 } else { Plan::BITS } }
    }

    /// The rounds that are known; `None` for all.
    fn known(self) -> Option<Round> {
        self.spacing
            .filter(|_| self.bits < Plan::BITS)
            .map(|spacing| spacing * (32 + 64 * Round::from(self.bits)))
    }

    /// With one more bit fixed.
    fn longer(self) -> impl Iterator<Item = Self> {
        let colours = [self.colour, self.colour | 1 << self.bits].into_iter();
        colours.filter(|&colour| colour < COLOURS).map(move |colour| Self {
            colour,
            bits: self.bits + 1,
            ..self
        })
    }

    /// Its place in [`Self::all`].
    fn index(self) -> usize {
        1 << self.bits | usize::from(self.colour)
    }

    fn all(spacing: Spacing) -> Vec<Self> {
        let at = |index: u8| {
            let bits = index.max(1).ilog2();
            Self { spacing, colour: index & ((1 << bits) - 1), bits }
        };
        (0..2 << Plan::BITS).map(at).collect()
    }
}

impl Algorithm for Search {
    fn name(&self) -> &str {
        "a search"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if let Some(spacing) = self.spacing {
            Plan::search(spacing, self.colour, self.bits, agent)?;
        }
        if self.known().is_some() { Err(Stop::Limit(Limit::Moves)) } else { agent.wait(Round::MAX) }
    }
}

/// The agents' frames and delays, for which they have not touched before the first plan.
pub(super) struct Apart {
    pub frame: Frame,
    pub delays: RangeInclusive<Round>,
}

/// The time by which agents with these R's touch, whatever their plans; `None` if they need not.
pub(super) fn latest(
    spacings: [Spacing; 2],
    apart: &Apart,
    mut briefing: Briefing,
    context: Context<'_>,
) -> Result<Option<Round>> {
    let [early, late] = spacings.map(|spacing| spacing.unwrap_or(0));
    briefing.limits.horizon = 352 * early.max(late) + apart.delays.end() + 1;
    // P1: a member is within 2 R - 1 of its agent's start.
    let play = (2 * early - 1).max(0) + (2 * late - 1).max(0);
    let line = Graph::default();
    let searches = spacings.map(Search::all);
    let walk = |search| Walker::new(search as &dyn Algorithm, View::new(&line, 0), briefing);
    let gaps = apart.frame.gap() - play..=apart.frame.gap() + play;
    // Agents on one node have met there, and G1 keeps two members of one set R apart.
    let gaps = gaps.filter(|gap| gap.abs() >= if early == late { early.max(1) } else { 1 });
    let shares = rayon_core::current_num_threads();
    let one_share = |share, is_needless: &dyn Fn() -> bool| {
        let of = searches.each_ref().map(|all| all.iter().map(walk).collect());
        let mut walks = Walks { of, apart, briefing };
        let mut gaps = gaps.clone().skip(share).step_by(shares).take_while(|_| !is_needless());
        // An error, or agents that need not touch, ends it all.
        gaps.try_fold(0, |latest, gap| {
            context.check()?;
            Ok(walks.latest(spacings.map(Search::new), gap)?.ok_or(None)?.max(latest))
        })
    };
    match merge_until(0..shares, one_share, |_| false, Round::max) {
        Ok(time) => Ok(Some(time)),
        Err(None) => Ok(None),
        Err(Some(error)) => Err(error),
    }
}

struct Walks<'a> {
    /// For each agent, by [`Search::index`].
    of: [Vec<Walker<'a, View<'a>>>; 2],
    apart: &'a Apart,
    briefing: Briefing,
}

impl Walks<'_> {
    /// For members `gap` apart, and all colours that begin as in `searches`.
    fn latest(&mut self, searches: [Search; 2], gap: Offset) -> Result<Option<Round>> {
        let [early, late] = searches;
        let Apart { frame, delays } = self.apart;
        let frame = Frame::on_line(gap, frame.facing()).under(frame.rules());
        let alive = Delays::range(*delays.start(), *delays.end());
        let [early_walks, late_walks] = &mut self.of;
        let mut latest = 0;
        let unmet = sweep(
            &mut early_walks[early.index()],
            &mut late_walks[late.index()],
            frame,
            Wanted::Latest,
            alive,
            self.briefing.limits.horizon,
            |met| latest = latest.max(met.latest().0),
        )?;
        if unmet.is_none() {
            return Ok(Some(latest));
        }
        let shorter = (0..2).filter_map(|agent| Some((searches[agent].known()?, agent))).min();
        let Some((_, agent)) = shorter else {
            // G2: two members of one set with one colour are at least 9 R apart.
            let is_excluded =
                early == late && early.spacing.is_some_and(|spacing| gap.abs() < 9 * spacing);
            return Ok(is_excluded.then_some(0));
        };
        latest = 0;
        for longer in searches[agent].longer() {
            let mut searches = searches;
            searches[agent] = longer;
            let Some(time) = self.latest(searches, gap)? else { return Ok(None) };
            latest = latest.max(time);
        }
        Ok(Some(latest))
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
            let apart = Apart { frame: Frame::on_line(d, facing).under(rules), delays: 0..=2 };
            let found = latest(
                spacings.map(|spacing| Some(spacing).filter(|&r| r > 0)),
                &apart,
                briefing,
                Context::new(),
            );
            let expected = round_by_round(spacings, d, facing.sign(), 2, crossing);
            assert_eq!(found, Ok(expected), "{spacings:?} {d} {facing:?} {crossing:?}");
            answers[usize::from(expected.is_some())] += 1;
        }
        assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
    }
}
