//! One wave of candidates: some workers side by side, each with its own seed and its own copy of the killers.

use super::candidates::Candidates;
use super::screen::{Fate, Killer, Score, Screen};
use super::settings::Settings;
use super::state::{Annealer, Counts, Scored, State};
use linemeet_core::Params;
use linemeet_core::lua::Script;
use linemeet_search::parallel::map_all;
use linemeet_search::{Monitor, Result};
use num_integer::Integer;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const WORKERS: usize = 32;
/// The candidates of one worker in one wave.
const STEPS: u64 = 16;
/// By what part of its score an annealer typically lets a step make it worse. Workers take turns.
const TEMPERATURES: [f64; 4] = [0.01, 0.025, 0.05, 0.1];
/// An annealer starts on a candidate with at most so many times the lowest score.
const START_WITHIN: u64 = 3;
/// It starts again after so many steps with no record, for each bit of the space.
const PATIENCE: u64 = 20;
/// So many contenders are kept of a space that is not covered whole.
const MAX_CONTENDERS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Wave<'a> {
    pub(super) script: &'a Script,
    pub(super) settings: &'a Settings,
    pub(super) candidates: &'a Candidates,
    pub(super) monitor: &'a dyn Monitor,
}

/// One thread's share of a wave.
struct Worker<'a> {
    screen: Screen<'a>,
    /// The highest score of a new contender, and the candidates that need no search again.
    promising: Score,
    known: Vec<&'a Scored>,
    counts: Counts,
    survivors: Vec<Scored>,
    annealer: Annealer,
}

/// What it leaves.
struct Yield {
    killers: Vec<Killer>,
    counts: Counts,
    survivors: Vec<Scored>,
    annealer: Annealer,
}

impl Worker<'_> {
    fn try_out(&mut self, params: Params, cutoff: Score) -> Result<Option<Scored>> {
        let mut counts = Counts { tried: 1, ..Counts::default() };
        let mut survivor = None;
        let mut known = self.known.iter().copied().chain(&self.survivors);
        let searched = known.find(|known| known.params == params).map(|known| known.score);
        let promising = Some(self.promising).filter(|_| searched.is_none());
        match self.screen.fate(&params, cutoff, promising)? {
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
        self.counts.add(counts);
        self.survivors.extend(survivor.clone().filter(|it| Some(it.score) <= promising));
        Ok(survivor)
    }
}

impl Wave<'_> {
    /// The next candidates of a space of `size`, in an order that spreads over it.
    pub(super) fn cover(self, state: &mut State, size: u64) -> Result<()> {
        let golden = (size as f64 * 0.618) as u64;
        let stride = (golden..).find(|stride| stride.gcd(&size) == 1).unwrap_or(1);
        let first = state.covered;
        let end = size.min(first + WORKERS as u64 * STEPS);
        let cutoff = state.cutoff();
        let workers = self.run(state, cutoff, |index, worker| {
            for place in (first + index as u64..end).step_by(WORKERS) {
                let nth = u128::from(place) * u128::from(stride) % u128::from(size);
                worker.try_out(self.candidates.nth(nth as u64), cutoff)?;
            }
            Ok(())
        })?;
        state.covered = end;
        merge(state, workers, usize::MAX);
        Ok(())
    }

    /// Some steps of each annealer, and `most` in all.
    pub(super) fn anneal(self, state: &mut State, most: u64) -> Result<()> {
        let patience = PATIENCE * self.candidates.count().bits();
        let last = state.contenders.get(MAX_CONTENDERS - 1);
        let promising = last.map_or(state.cutoff(), |last| Score(last.score.0.saturating_sub(1)));
        let workers = self.run(state, promising, |index, worker| {
            let stream = state.waves * WORKERS as u64 + index as u64;
            let mut random = Pcg64Mcg::seed_from_u64(self.settings.seed.rotate_left(40) ^ stream);
            // The killers may have learnt why its candidate is worse than it seemed.
            if let Some(Scored { params, score }) = worker.annealer.at.take()
                && let Fate::Survives(now) = worker.screen.fate(&params, Score::MAX, None)?
            {
                worker.annealer.at = Some(Scored { params, score: score.max(now) });
            }
            for step in (index as u64..most.min(WORKERS as u64 * STEPS)).step_by(WORKERS) {
                if worker.annealer.idle > patience {
                    worker.annealer = Annealer::default();
                }
                let defaults = self.candidates.find(self.script.defaults());
                let start = defaults.filter(|_| state.waves == 0 && step == 0);
                self.step(
                    worker,
                    start,
                    state,
                    TEMPERATURES[index % TEMPERATURES.len()],
                    &mut random,
                )?;
            }
            Ok(())
        })?;
        state.annealers = workers.iter().map(|worker| worker.annealer.clone()).collect();
        // Contenders are dropped now, so what was covered before no longer counts.
        state.covered = 0;
        merge(state, workers, MAX_CONTENDERS);
        Ok(())
    }

    /// The step's cutoff is drawn first, so that one slow case is enough to reject it.
    fn step(
        self,
        worker: &mut Worker<'_>,
        given: Option<Params>,
        state: &State,
        temperature: f64,
        random: &mut impl Rng,
    ) -> Result<()> {
        let (params, cutoff) = match &worker.annealer.at {
            Some(at) => {
                let slack = -temperature * (1.0 - random.random::<f64>()).ln();
                let cutoff = Score((at.score.0 as f64 * (1.0 + slack)) as u64);
                (self.candidates.near(&at.params, random), cutoff)
            }
            None => {
                // In a large space few random candidates meet at all, so half of the starts are near a good one.
                let winner = state.winner.iter().map(|winner| &winner.params);
                let good = state.contenders.iter().map(|it| &it.params).chain(winner).next();
                let drawn = match good.filter(|_| random.random()) {
                    Some(good) => {
                        (0..3).fold(good.clone(), |at, _| self.candidates.near(&at, random))
                    }
                    None => self.candidates.draw(random),
                };
                (given.unwrap_or(drawn), Score(state.lowest().0.saturating_mul(START_WITHIN)))
            }
        };
        worker.annealer.idle += 1;
        if let Some(survivor) = worker.try_out(params, cutoff.min(state.cap()))? {
            if worker.annealer.record.is_none_or(|record| survivor.score < record) {
                worker.annealer.record = Some(survivor.score);
                worker.annealer.idle = 0;
            }
            worker.annealer.at = Some(survivor);
        }
        Ok(())
    }

    fn run<'s>(
        &'s self,
        state: &'s State,
        promising: Score,
        work: impl Fn(usize, &mut Worker<'s>) -> Result<()> + Sync,
    ) -> Result<Vec<Yield>> {
        let Self { script, settings, monitor, .. } = *self;
        let worker = |index: usize| {
            let unused = |killer: &Killer| Killer { kills: 0, ..killer.clone() };
            let killers = state.killers.iter().map(unused).collect();
            let mut worker = Worker {
                screen: Screen { script, settings, monitor, killers },
                promising,
                known: state.contenders.iter().take(MAX_CONTENDERS).chain(&state.judged).collect(),
                counts: Counts::default(),
                survivors: Vec::new(),
                annealer: state.annealers.get(index).cloned().unwrap_or_default(),
            };
            work(index, &mut worker)?;
            monitor.advanced(worker.counts.tried);
            let Worker { screen, counts, survivors, annealer, .. } = worker;
            Ok(Yield { killers: screen.killers, counts, survivors, annealer })
        };
        map_all(&Vec::from_iter(0..WORKERS), |&index| worker(index))
    }
}

fn merge(state: &mut State, workers: Vec<Yield>, most_contenders: usize) {
    let mut killers = Vec::new();
    let mut survivors = Vec::new();
    for worker in workers {
        state.counts.add(worker.counts);
        killers.extend(worker.killers.into_iter().filter(|killer| killer.kills > 0));
        survivors.extend(worker.survivors);
    }
    state.waves += 1;
    state.add_killers(killers);
    state.add_contenders(survivors, most_contenders);
}
