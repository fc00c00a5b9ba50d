//! The score of one candidate: its slowest execution that is known, in units of D.

use super::settings::Settings;
use linemeet_core::lua::Script;
use linemeet_core::{
    Case, Clock, Distance, Limit, Measure, Outcome, Params, Round, replay_by_legs,
};
use linemeet_search::{Error, Monitor, Quiet, Result, search, slowest};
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

/// One thread's bench, with its own copy of the killers.
pub(super) struct Screen<'a> {
    pub(super) script: &'a Script,
    pub(super) settings: &'a Settings,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) killers: Vec<Killer>,
}

impl Screen<'_> {
    /// Runs a candidate until a case takes longer than `cutoff`. Exact search is the costly part, so it
    /// goes on only while the score is at most `promising`.
    pub(super) fn fate(
        &mut self,
        params: &Params,
        cutoff: Score,
        promising: Option<Score>,
    ) -> Result<Fate> {
        self.monitor.check()?;
        match self.run(params, cutoff, promising) {
            Err(Error::Model(
                error
                @ (linemeet_core::Error::Algorithm(_) | linemeet_core::Error::TooLarge { .. }),
            )) => Ok(Fate::Failed(error.to_string())),
            fate => fate,
        }
    }

    fn run(&mut self, params: &Params, cutoff: Score, promising: Option<Score>) -> Result<Fate> {
        let candidate = self.script.with_params(params)?;
        let is_promising = |score| Some(score) <= promising;
        let mut worst = Score::default();
        for killer in &mut self.killers {
            match run_case(&candidate, &killer.case, cutoff, self.settings) {
                Ok(Fate::Survives(score)) => {
                    // Sparing a search counts as a kill.
                    killer.kills += u64::from(is_promising(worst) && !is_promising(score));
                    worst = worst.max(score);
                }
                Ok(fate) => {
                    killer.kills += 1;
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
            let monitor = &Quiet(self.monitor);
            let case = match slowest(&candidate, &space, monitor)? {
                Some(case) => case,
                None => search(&candidate, &space, monitor)?.witness,
            };
            let fate = run_case(&candidate, &case, cutoff, self.settings)?;
            if !matches!(fate, Fate::Survives(score) if is_promising(score)) {
                self.killers.push(Killer::new(case));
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

impl Killer {
    pub(super) fn new(mut case: Case) -> Self {
        case.algorithm = "candidate".into();
        case.params.clear();
        case.time = None;
        case.never = false;
        Self { case, kills: 1 }
    }
}

fn run_case(candidate: &Script, case: &Case, cutoff: Score, settings: &Settings) -> Result<Fate> {
    let distance = case.distance()?;
    let start = if settings.rules.clock == Clock::Late { case.delay } else { 0 };
    let mut limits = settings.limits;
    if settings.rules.measure == Measure::Time {
        limits.horizon = cutoff.allows(distance).saturating_add(start).clamp(1, limits.horizon);
    }
    let [mut early, mut late] = case.walkers(candidate, limits)?;
    let run = replay_by_legs(candidate, case, &mut early, &mut late, limits)?;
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
