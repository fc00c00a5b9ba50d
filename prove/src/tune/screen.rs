//! The score of one candidate: its slowest execution that is known, in units of D.

use super::settings::Settings;
use crate::adapted::Adapted;
use linemeet_core::lua::Script;
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Case, Clock, Distance, Limit, Measure, Outcome, Params,
    Round, replay_by_legs,
};
use linemeet_search::{Context, Error, Result, search, slowest};
use serde::{Deserialize, Serialize};

/// A real execution's measure over its D, in thousandths and rounded up. No true claim is below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Score(pub(super) u64);

impl Score {
    pub(super) const UNIT: u64 = 1000;
    /// Also that of agents that never meet. Any reader of JSON holds it exactly.
    pub(super) const MAX: Self = Self(1 << 52);

    pub(super) fn of(measure: Round, distance: Distance) -> Self {
        let scaled = measure.max(0) as u128 * u128::from(Self::UNIT);
        Self(scaled.div_ceil(distance.get() as u128).min(Self::MAX.0.into()) as u64)
    }

    pub(super) fn whole(times_distance: u64) -> Self {
        Self(times_distance.saturating_mul(Self::UNIT)).min(Self::MAX)
    }

    /// The largest measure that has no higher score.
    fn allows(self, distance: Distance) -> Round {
        let allowed = u128::from(self.0) * distance.get() as u128 / u128::from(Self::UNIT);
        allowed.try_into().unwrap_or(Round::MAX)
    }

    pub(super) fn times_distance(self) -> f64 {
        self.0 as f64 / Self::UNIT as f64
    }
}

/// What became of a candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// Every case that was run meets, and none beats the cutoff.
    Survives(Score),
    /// A case beats the cutoff.
    Killed(Score),
    /// A case has no meeting within the limits, and was not seen to beat the cutoff.
    Unfinished(Score),
    /// The script raised an error, or computed without end.
    Failed(String),
}

/// A case that has killed candidates.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Killer {
    pub(super) case: Case,
    /// How many it has killed of late.
    pub(super) kills: u64,
}

/// What screening some candidates has shown, beside their fates.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Lessons {
    /// The kills of each of the screen's killers, and then of each case that was `found`.
    pub(super) kills: Vec<u64>,
    /// The new killers.
    pub(super) found: Vec<Case>,
    /// What the scores rest on.
    pub(super) assumes: Assumptions,
}

impl Lessons {
    fn add_kill(&mut self, killer: usize) {
        self.kills.resize(self.kills.len().max(killer + 1), 0);
        self.kills[killer] += 1;
    }

    fn add(&mut self, later: Self) {
        self.kills.resize(self.kills.len().max(later.kills.len()), 0);
        self.kills.iter_mut().zip(later.kills).for_each(|(kills, more)| *kills += more);
        self.found.extend(later.found);
        self.assumes |= later.assumes;
    }

    /// The cases that have killed, with these kills alone. `old` are the screen's killers.
    pub(super) fn killers(&self, old: &[Killer]) -> Vec<Killer> {
        let cases = old.iter().map(|killer| &killer.case).chain(&self.found);
        let deadly = cases.zip(&self.kills).filter(|&(_, &kills)| kills > 0);
        deadly.map(|(case, &kills)| Killer { case: case.clone(), kills }).collect()
    }
}

/// The test bench for candidates.
#[derive(Clone, Copy)]
pub(super) struct Screen<'a> {
    pub(super) script: &'a Script,
    pub(super) settings: &'a Settings,
    pub(super) context: Context<'a>,
    pub(super) killers: &'a [Killer],
}

impl Screen<'_> {
    /// Runs a candidate until a case takes longer than `cutoff`. Exact search is the costly part, so it
    /// goes on only while the score is at most `promising`. The `lessons` so far have further killers,
    /// and get the new ones unless this is stopped.
    pub(super) fn fate(
        &self,
        params: &Params,
        cutoff: Score,
        promising: Option<Score>,
        lessons: &mut Lessons,
    ) -> Result<Fate> {
        self.context.check()?;
        let mut new = Lessons::default();
        let fate = match self.run(params, cutoff, promising, &lessons.found, &mut new) {
            Err(Error::Model(
                error
                @ (linemeet_core::Error::Algorithm(_) | linemeet_core::Error::TooLarge { .. }),
            )) => Fate::Failed(error.to_string()),
            fate => fate?,
        };
        // A search that is stopped gives the slowest case so far. No fate may rest on that, or a run
        // would depend on when it was stopped.
        self.context.check()?;
        lessons.add(new);
        Ok(fate)
    }

    fn run(
        &self,
        params: &Params,
        cutoff: Score,
        promising: Option<Score>,
        found: &[Case],
        lessons: &mut Lessons,
    ) -> Result<Fate> {
        let script = self.script.with_params(params)?;
        let candidate = &Adapted::without_bound(&script);
        let is_promising = |score| Some(score) <= promising;
        let mut worst = Score::default();
        let killers = self.killers.iter().map(|killer| &killer.case).chain(found);
        for (index, case) in killers.enumerate() {
            match run_case(candidate, case, cutoff, self.settings, &mut lessons.assumes) {
                Ok(Fate::Survives(score)) => {
                    // Sparing a search counts as a kill.
                    if is_promising(worst) && !is_promising(score) {
                        lessons.add_kill(index);
                    }
                    worst = worst.max(score);
                }
                Ok(fate) => {
                    lessons.add_kill(index);
                    return Ok(fate);
                }
                // What a script knows may depend on its parameters, and then a case may not suit it.
                Err(Error::Model(linemeet_core::Error::Instance(_))) => {}
                Err(error) => return Err(error),
            }
        }
        for &distance in &self.settings.distances {
            let Some(promising) = promising.filter(|_| is_promising(worst)) else { break };
            let mut space = self.settings.space(distance);
            let horizon = self.horizon(cutoff.min(promising), distance);
            space.limits.horizon = space.limits.horizon.min(horizon);
            let quiet = &self.context.quiet();
            let case = match slowest(candidate, &space, quiet)? {
                Some(case) => case,
                None => search(candidate, &space, quiet)?.witness,
            };
            let fate = run_case(candidate, &case, cutoff, self.settings, &mut lessons.assumes)?;
            if !matches!(fate, Fate::Survives(score) if is_promising(score)) {
                lessons.add_kill(self.killers.len() + found.len() + lessons.found.len());
                lessons.found.push(for_any_candidate(case));
            }
            let Fate::Survives(score) = fate else { return Ok(fate) };
            worst = worst.max(score);
        }
        Ok(Fate::Survives(worst))
    }

    /// How far exact search looks. Under another clock or measure no time decides, so it looks further;
    /// what it misses only keeps a score too low.
    fn horizon(&self, cutoff: Score, distance: Distance) -> Round {
        let rules = self.settings.rules;
        let allowed = cutoff.allows(distance).max(1);
        match (rules.clock, rules.measure) {
            (Clock::Early, Measure::Time) => allowed,
            _ => allowed.saturating_mul(4).saturating_add(rules.delays.first()),
        }
    }
}

/// The case without what ties it to the candidate that it was found for.
pub(super) fn for_any_candidate(mut case: Case) -> Case {
    case.algorithm = "candidate".into();
    case.params.clear();
    case.time = None;
    case.never = false;
    case
}

/// Runs one case as far as the `cutoff`. What its score rests on is added to `assumes`.
fn run_case(
    candidate: &dyn Algorithm,
    case: &Case,
    cutoff: Score,
    settings: &Settings,
    assumes: &mut Assumptions,
) -> Result<Fate> {
    let distance = case.distance()?;
    let start = if settings.rules.clock == Clock::Late { case.delay } else { 0 };
    let mut limits = settings.limits;
    if settings.rules.measure == Measure::Time {
        limits.horizon = cutoff.allows(distance).saturating_add(start).clamp(1, limits.horizon);
    }
    let [mut early, mut late] = case.walkers(candidate, limits)?;
    let run = replay_by_legs(candidate, case, &mut early, &mut late, limits)?;
    // Running each phase that is declared to repeat would cost more than all else here.
    let recurrences = [early.recurrence(), late.recurrence()];
    if recurrences.iter().flatten().any(|recurrence| !recurrence.is_certain) {
        assumes.insert(Assumption::RepeatsFrom);
    }
    let score = match run.outcome {
        Outcome::Never { .. } => return Ok(Fate::Killed(Score::MAX)),
        Outcome::Unmet { within, .. } if settings.rules.measure == Measure::Time => {
            Score::of(within + 1 - start, distance)
        }
        _ => Score::of(run.measured.unwrap_or(0), distance),
    };
    Ok(match run.outcome {
        _ if score > cutoff => Fate::Killed(score),
        Outcome::Unmet { limit: Limit::Horizon, .. } if score == Score::MAX => Fate::Killed(score),
        Outcome::Unmet { .. } => Fate::Unfinished(score),
        _ => Fate::Survives(score),
    })
}
