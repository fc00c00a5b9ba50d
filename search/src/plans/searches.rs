//! Two agents that search from their members in one pass, for all members and colours that they can have.
//!
//! Time counts from when the early agent begins its search. The late one waits on its member until then.

use crate::error::Result;
use crate::monitor::Monitor;
use linemeet_core::algorithms::ruling_set::{COLOURS, Plan};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::walk::{Briefing, Walker};
use linemeet_core::{Agent, Algorithm, Graph, Limit, Offset, Round, Stop, View};
use rayon::prelude::*;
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
    monitor: &dyn Monitor,
) -> Result<Option<Round>> {
    let [early, late] = spacings.map(|spacing| spacing.unwrap_or(0));
    briefing.limits.horizon = 352 * early.max(late) + apart.delays.end() + 1;
    // P1: a member is within 2 R - 1 of its agent's start.
    let play = (2 * early - 1).max(0) + (2 * late - 1).max(0);
    let line = Graph::default();
    let searches = spacings.map(Search::all);
    let walks = || {
        let walk = |search| Walker::new(search as &dyn Algorithm, View::new(&line, 0), briefing);
        Walks { of: searches.each_ref().map(|all| all.iter().map(walk).collect()), apart, briefing }
    };
    let gaps = (apart.frame.gap() - play..=apart.frame.gap() + play).into_par_iter();
    // Agents on one node have met there, and G1 keeps two members of one set R apart.
    let gaps = gaps.filter(|gap| gap.abs() >= if early == late { early.max(1) } else { 1 });
    let times = gaps.map_init(walks, |walks, gap| {
        monitor.check()?;
        walks.latest(spacings.map(Search::new), gap)
    });
    // An error, or agents that need not touch, ends it all.
    let times = times.map(|time| time.map_err(Some)?.ok_or(None));
    match times.try_reduce(|| 0, |a, b| Ok(a.max(b))) {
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
