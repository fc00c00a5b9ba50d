//! Which delays can be as slow as the worst that is known, so that only those are swept exactly.
//!
//! A loop that meets at some delays of each lap and not at others cuts the live delays into as many runs
//! as it has laps. But most such delays are met soon afterwards anyway, by a plain leg or during a wait.
//! So a first sweep leaves those loops out. It can only overstate a meeting time, and it is as quick for
//! a million laps as for ten.
//!
//! Starts of all levels also tend to end in the same few endless loops. How soon two of those meet is found once.

use super::graph::{Halt, WalkGraph};
use super::sweep::{GraphSweep, Wave};
use crate::error::Error;
use crate::execution::counts_the_delay;
use itertools::iproduct;
use linemeet_core::meeting::{Delays, Meetings, Wanted, loops_meet_within};
use linemeet_core::walk::Segment;
use linemeet_core::{Measure, Round};
use std::sync::Arc;

/// What the scenarios of one frame are sifted by.
#[derive(Clone, Copy)]
pub(super) struct Sieve<'a> {
    pub(super) threshold: Round,
    pub(super) loops: &'a [LoopPair],
}

/// Two endless loops, in which the agents meet within so many rounds after both have begun.
pub(super) struct LoopPair {
    early: Arc<Segment>,
    late: Arc<Segment>,
    within: Round,
}

/// The delays that may reach a threshold.
pub(super) struct Sifted {
    pub(super) delays: Delays,
    /// All others have met by this round.
    pub(super) latest: Round,
}

impl GraphSweep<'_> {
    /// The pairs of the loops found so far that always meet, if the measure is the time of that.
    pub(super) fn loop_pairs(&self) -> Result<Vec<LoopPair>, Halt> {
        let mut pairs = Vec::new();
        if counts_the_delay(self.frame.rules()) {
            for (early, late) in iproduct!(self.early.loops(), self.late.loops()) {
                let within = loops_meet_within(&early, &late, self.frame, &self.limits)?;
                pairs.extend(within.map(|within| LoopPair { early, late, within }));
            }
        }
        Ok(pairs)
    }

    /// Drops those of `delays` that are sure to measure less than the threshold.
    pub(super) fn sift(&self, delays: Delays, sieve: Sieve<'_>) -> Result<Sifted, Halt> {
        match self.try_to_sift(&delays, sieve) {
            Ok(sifted) => Ok(sifted),
            Err(Halt::Error(Error::Interrupted)) => Err(Error::Interrupted.into()),
            // No real execution need get as far as this went.
            Err(_) => Ok(Sifted { delays, latest: 0 }),
        }
    }

    fn try_to_sift(&self, delays: &Delays, sieve: Sieve<'_>) -> Result<Sifted, Halt> {
        let Sieve { threshold, loops } = sieve;
        let too_late = threshold.min(self.limits.horizon);
        let rules = self.frame.rules();
        let mut sifted = Sifted { delays: Delays::default(), latest: 0 };
        let mut wave = self.first_wave(self.early.branches(WalkGraph::ROOT)?, delays);
        let mut next = Wave::default();
        while !wave.is_empty() {
            self.context.check()?;
            if wave.len() > self.widest_wave() {
                return Err(Halt::TooManyBranches);
            }
            for (pair, mut alive) in wave.drain() {
                let Some((least, _)) = alive.hull() else { continue };
                let (a, b) = pair.segments();
                if pair.measure(rules, a.start().max(b.start() + least), least) >= threshold {
                    sifted.delays.unite(&alive);
                    continue;
                }
                let are_these =
                    |it: &&LoopPair| it.early.is_same_loop(a) && it.late.is_same_loop(b);
                if let Some(&LoopPair { within, .. }) = loops.iter().find(are_these)
                    && a.start() + within < too_late
                {
                    sifted.delays.unite(&alive.split_off(too_late - within - b.start()));
                    let begun = alive.hull().map(|(_, largest)| a.start().max(b.start() + largest));
                    sifted.latest = sifted.latest.max(begun.map_or(0, |begun| begun + within));
                    continue;
                }
                self.contact(pair, Wanted::Sure, &mut alive, |met: Meetings| {
                    let (time, delay) = met.latest();
                    let most = match rules.measure {
                        Measure::Time => pair
                            .measure(rules, time, delay)
                            .max(pair.measure(rules, met.time, met.first)),
                        Measure::Cost => pair.measure(rules, time, met.first),
                    };
                    if most >= threshold || time > self.limits.horizon {
                        sifted.delays.unite(&Delays::of_run(met.first, met.last));
                    } else {
                        sifted.latest = sifted.latest.max(time);
                    }
                })?;
                self.pass_on(pair, alive, &mut next, |left, _, _| sifted.delays.unite(left))?;
            }
            std::mem::swap(&mut wave, &mut next);
        }
        Ok(sifted)
    }
}
