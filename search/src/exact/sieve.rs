//! Which delays can be as slow as the worst that is known, so that only those are swept exactly.
//!
//! A loop that meets at some delays of each lap and not at others cuts the live delays into as many runs
//! as it has laps. But most such delays are met soon afterwards anyway, by a plain leg or during a wait.
//! So a first sweep leaves those loops out. It can only overstate a meeting time, and it is as quick for
//! a million laps as for ten.

use super::graph::{Halt, WalkGraph};
use super::sweep::{GraphSweep, Wave};
use crate::error::Error;
use linemeet_core::meeting::{Delays, Meetings, Wanted};
use linemeet_core::{Measure, Round};

/// The delays that may reach a threshold.
pub(super) struct Sifted {
    pub(super) delays: Delays,
    /// All others have met by this round.
    pub(super) latest: Round,
}

impl GraphSweep<'_> {
    /// Drops those of `delays` that are sure to measure less than `threshold`.
    pub(super) fn sift(&self, delays: Delays, threshold: Round) -> Result<Sifted, Halt> {
        match self.try_to_sift(&delays, threshold) {
            Ok(sifted) => Ok(sifted),
            Err(Halt::Error(Error::Interrupted)) => Err(Error::Interrupted.into()),
            // No real execution need get as far as this went.
            Err(_) => Ok(Sifted { delays, latest: 0 }),
        }
    }

    fn try_to_sift(&self, delays: &Delays, threshold: Round) -> Result<Sifted, Halt> {
        let rules = self.frame.rules();
        let mut sifted = Sifted { delays: Delays::default(), latest: 0 };
        let mut wave = self.first_wave(self.early.branches(WalkGraph::ROOT)?, delays);
        let mut next = Wave::default();
        while !wave.is_empty() {
            self.monitor.check()?;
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
