//! One wave of candidates: some workers side by side, each with its own seed and its own new killers.
//!
//! A worker notes its progress after each candidate, in a [`Share`]. So a wave that is stopped goes on
//! where it was, and ends as an unbroken one does.

use super::candidates::Candidates;
use super::random::Random;
use super::screen::{Fate, Score, Screen};
use super::settings::Settings;
use super::state::{Annealer, Counts, Plan, Scored, Share, State, StoppedWave, WORKERS};
use linemeet_core::Params;
use linemeet_core::lua::Script;
use linemeet_search::parallel::map_all;
use linemeet_search::{Context, Error, Result};
use num_integer::Integer;
use rand::Rng;

/// The candidates of one wave.
pub(super) const WAVE: u64 = 16 * WORKERS as u64;
/// By what part of its score an annealer typically lets a step make it worse. Workers take turns.
const TEMPERATURES: [f64; 4] = [0.01, 0.025, 0.05, 0.1];
/// An annealer starts on a candidate with at most so many times the lowest score.
const START_WITHIN: u64 = 3;
/// It starts again after so many steps with no record, for each bit of the space.
const PATIENCE: u64 = 20;
/// So many contenders are kept of a space that is not covered whole.
const MAX_CONTENDERS: usize = 8;
/// The golden ratio's fractional part. Its multiples spread most evenly.
const GOLDEN: f64 = 0.618;

#[derive(Clone, Copy)]
pub(super) struct Wave<'a> {
    pub(super) script: &'a Script,
    pub(super) settings: &'a Settings,
    pub(super) candidates: &'a Candidates,
    pub(super) context: Context<'a>,
}

/// One thread's part in a wave.
struct Worker<'a> {
    wave: Wave<'a>,
    /// The state before the wave.
    state: &'a State,
    index: usize,
    /// The highest score of a new contender.
    promising: Score,
    share: Share,
}

impl Wave<'_> {
    /// Does the wave of the `plan`, or the rest of it. If it is stopped, the state keeps what was done.
    pub(super) fn run(self, state: &mut State, plan: Plan) -> Result<()> {
        // With another number of tries, the wave that was stopped may be another.
        let begun = state.stopped_wave.take().filter(|stopped| stopped.plan == plan);
        let begun = begun.map_or_else(|| Share::for_each_worker(state), |stopped| stopped.shares);
        let promising = match (plan, state.contenders.get(MAX_CONTENDERS - 1)) {
            (Plan::Anneal { .. }, Some(last)) => Score(last.score.0.saturating_sub(1)),
            _ => state.cutoff(),
        };
        let work = |&(index, share): &(usize, &Share)| {
            let mut worker = Worker { wave: self, state, index, promising, share: share.clone() };
            let ended = match plan {
                Plan::Cover { size } => worker.cover(size),
                Plan::Anneal { tries } => worker.anneal(tries),
            };
            match ended {
                Ok(()) => Ok((worker.share, true)),
                Err(Error::Interrupted) => Ok((worker.share, false)),
                Err(error) => Err(error),
            }
        };
        let ended = map_all(&Vec::from_iter(begun.iter().enumerate()), work)?;
        let is_finished = ended.iter().all(|(_, is_finished)| *is_finished);
        let shares = Vec::from_iter(ended.into_iter().map(|(share, _)| share));
        if !is_finished {
            state.stopped_wave = Some(StoppedWave { plan, shares });
            return Err(Error::Interrupted);
        }
        merge(state, plan, shares);
        Ok(())
    }
}

fn merge(state: &mut State, plan: Plan, shares: Vec<Share>) {
    let most_contenders = match plan {
        Plan::Cover { size } => {
            state.covered = size.min(state.covered + WAVE);
            usize::MAX
        }
        Plan::Anneal { .. } => {
            state.annealers = shares.iter().map(|share| share.annealer.clone()).collect();
            // Contenders are dropped now, so what was covered before no longer counts.
            state.covered = 0;
            MAX_CONTENDERS
        }
    };
    let mut killers = Vec::new();
    let mut survivors = Vec::new();
    for share in shares {
        state.counts.add(share.counts);
        state.assumes |= share.lessons.assumes;
        killers.extend(share.lessons.killers(&state.killers));
        survivors.extend(share.survivors);
    }
    state.waves += 1;
    state.add_killers(killers);
    state.add_contenders(survivors, most_contenders);
}

impl<'a> Worker<'a> {
    /// Which of the first `count` candidates of the wave are still this worker's to try.
    fn places_left(&self, count: u64) -> impl Iterator<Item = u64> + use<> {
        let own = (self.index as u64..count.min(WAVE)).step_by(WORKERS);
        own.skip(self.share.counts.tried as usize)
    }

    fn screen(&self) -> Screen<'a> {
        let Wave { script, settings, context, .. } = self.wave;
        Screen { script, settings, context, killers: &self.state.killers }
    }

    /// The next candidates of a space of `size`, in an order that spreads over it.
    fn cover(&mut self, size: u64) -> Result<()> {
        // A stride that is coprime to the size reaches each candidate once.
        let golden = (size as f64 * GOLDEN) as u64;
        let stride = (golden..).find(|stride| stride.gcd(&size) == 1).unwrap_or(1);
        let covered = self.state.covered;
        for place in self.places_left(size - covered) {
            let nth = u128::from(covered + place) * u128::from(stride) % u128::from(size);
            self.try_out(self.wave.candidates.nth(nth as u64), self.state.cutoff())?;
        }
        Ok(())
    }

    /// This worker's steps of simulated annealing, of `tries` in the whole wave.
    fn anneal(&mut self, tries: u64) -> Result<()> {
        let Wave { script, settings, candidates, .. } = self.wave;
        if self.share.counts.tried == 0 && !self.share.is_rescored {
            self.rescore()?;
        }
        let stream = self.state.waves * WORKERS as u64 + self.index as u64;
        let mut random = Random::new(settings.seed.rotate_left(40) ^ stream, self.share.draws);
        let patience = PATIENCE * candidates.count().bits();
        for place in self.places_left(tries) {
            if self.share.annealer.idle > patience {
                self.share.annealer = Annealer::default();
            }
            let is_very_first = self.state.waves == 0 && place == 0;
            let start = is_very_first.then(|| candidates.find(script.defaults())).flatten();
            self.step(start, &mut random)?;
            self.share.draws = random.draws();
        }
        Ok(())
    }

    /// The killers may have learnt why the annealer's candidate is worse than it seemed.
    fn rescore(&mut self) -> Result<()> {
        if let Some(Scored { params, score }) = self.share.annealer.at.clone() {
            let fate = self.screen().fate(&params, Score::MAX, None, &mut self.share.lessons)?;
            self.share.annealer.at = match fate {
                Fate::Survives(now) => Some(Scored { params, score: score.max(now) }),
                _ => None,
            };
        }
        self.share.is_rescored = true;
        Ok(())
    }

    /// One step by the Metropolis rule. How much worse the next candidate may be is drawn first, so that
    /// one slow case is enough to reject it.
    fn step(&mut self, given: Option<Params>, random: &mut Random) -> Result<()> {
        let (state, candidates) = (self.state, self.wave.candidates);
        let (params, cutoff) = match &self.share.annealer.at {
            Some(at) => {
                let temperature = TEMPERATURES[self.index % TEMPERATURES.len()];
                let slack = -temperature * (1.0 - random.random::<f64>()).ln();
                let cutoff = Score((at.score.0 as f64 * (1.0 + slack)) as u64);
                (candidates.near(&at.params, random), cutoff)
            }
            None => {
                // In a large space few random candidates meet at all, so half of the starts are near a good one.
                let winner = state.winner.iter().map(|winner| &winner.params);
                let good = state.contenders.iter().map(|it| &it.params).chain(winner).next();
                let drawn = match good.filter(|_| random.random()) {
                    Some(good) => (0..3).fold(good.clone(), |at, _| candidates.near(&at, random)),
                    None => candidates.draw(random),
                };
                (given.unwrap_or(drawn), Score(state.lowest().0.saturating_mul(START_WITHIN)))
            }
        };
        let survivor = self.try_out(params, cutoff.min(state.cap()))?;
        let annealer = &mut self.share.annealer;
        annealer.idle += 1;
        if let Some(survivor) = survivor {
            if annealer.record.is_none_or(|record| survivor.score < record) {
                annealer.record = Some(survivor.score);
                annealer.idle = 0;
            }
            annealer.at = Some(survivor);
        }
        Ok(())
    }

    /// Screens and counts one candidate, which survives if its score is at most `cutoff`. If that is
    /// stopped, the share stays as it was.
    fn try_out(&mut self, params: Params, cutoff: Score) -> Result<Option<Scored>> {
        // A candidate that has had its exact searches needs only the newer killers.
        let leaders = self.state.contenders.iter().take(MAX_CONTENDERS);
        let mut known = leaders.chain(&self.state.judged).chain(&self.share.survivors);
        let searched = known.find(|known| known.params == params).map(|known| known.score);
        let promising = Some(self.promising).filter(|_| searched.is_none());
        let fate = self.screen().fate(&params, cutoff, promising, &mut self.share.lessons)?;

        let mut counts = Counts { tried: 1, ..Counts::default() };
        let mut survivor = None;
        match fate {
            Fate::Survives(score) => {
                let score = score.max(searched.unwrap_or_default());
                survivor = Some(Scored { params, score }).filter(|_| score <= cutoff);
            }
            Fate::Killed(_) => {}
            Fate::Unfinished(score) => {
                counts.unfinished = 1;
                counts.least_unfinished = Some(score);
            }
            Fate::Failed(message) => {
                let values = params.iter().map(|(name, value)| format!("{name} = {value}"));
                counts.failed = 1;
                counts.first_failure =
                    Some(format!("with {}: {message}", Vec::from_iter(values).join(", ")));
            }
        }
        self.share.counts.add(counts);
        self.share.survivors.extend(survivor.clone().filter(|it| Some(it.score) <= promising));
        self.wave.context.advanced(1);
        Ok(survivor)
    }
}
