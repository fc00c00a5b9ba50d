//! A run of `tune`: waves of candidates, and between them proofs of the most promising.

use super::candidates::Candidates;
use super::screen::{Fate, Killer, Score, Screen};
use super::settings::Settings;
use super::state::{Counts, Proved, Scored, State};
use super::wave::Wave;
use crate::answer::Finding;
use crate::constant;
use crate::decide::{Effort, decide};
use crate::question::Claim;
use crate::theorem::Theorem;
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Distance, Params, Setting};
use linemeet_search::{Budgeted, Error, Monitor, Quiet, Result};
use num_bigint::BigUint;

/// Proofs follow the waves 1, 2, 4, ... up to this one, and then every so many.
const WAVES_BETWEEN_PROOFS: u64 = 32;
/// Annealers that find nothing below the cap in so many waves get a higher one.
const WAVES_PER_CAP: u64 = 2;
/// So many proofs may fail to give a new winner between two waves, and after the last.
const PROOFS_BETWEEN: u32 = 2;
const PROOFS_AT_END: u32 = 24;
/// The counterexamples of `prove` stay among the killers for some waves, whatever they kill.
const KILLS_OF_COUNTEREXAMPLE: u64 = 1 << 16;

/// A search for the parameters of one script. Its course depends only on the script and the settings.
pub struct Tuner<'a> {
    script: &'a Script,
    settings: Settings,
    candidates: Candidates,
    state: State,
    /// Of the state's winner. A file holds none, so the winner of a resumed run is proved again.
    theorem: Option<Box<Theorem>>,
}

/// The candidate with the least constant that was proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Winner<'a> {
    /// Its parameters, with those that the user gave.
    pub params: Params,
    /// Its claim over D, at the level of the largest label.
    pub constant: u64,
    /// What is proved of it.
    pub theorem: &'a Theorem,
}

/// How far a run has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the space.
    pub candidates: BigUint,
    /// How many were tried. In a space that is not covered whole, one may be tried more than once.
    pub tried: u64,
    /// Whether every candidate was.
    pub is_covered: bool,
    /// Whether each other candidate fails, or has a real execution that rules out a smaller whole constant.
    pub is_best: bool,
    /// How many raised an error or computed without end.
    pub failed: u64,
    /// The first of those, with its message.
    pub first_failure: Option<String>,
    /// How many reached the limit on moves or the horizon, with no meeting.
    pub unfinished: u64,
    /// No candidate was followed beyond so many times D.
    pub cap: f64,
    /// How many went to `prove`.
    pub judged: usize,
    /// A candidate that may beat the winner and is not proved to, with its slowest known execution over D.
    pub unproved: Option<(Params, f64)>,
    /// Why the last proof that stayed open did.
    pub open: Option<String>,
}

impl<'a> Tuner<'a> {
    /// A run over the script's `space`. A parameter that the script was given keeps its value.
    pub fn new(script: &'a Script, settings: Settings) -> Result<Self> {
        if settings.distances.is_empty() {
            return Err(Error::Space("candidates need a distance to be searched at".into()));
        }
        let candidates = Candidates::of(script)?;
        Ok(Self { script, settings, candidates, state: State::default(), theorem: None })
    }

    /// Goes on from a [`file`](Self::file) of the same script and settings. The tries and the goal may differ.
    #[inline]
    pub fn resume(&mut self, file: &str) -> Result<()> {
        self.state = State::read(file, self.script, &self.settings, &self.candidates)?;
        self.theorem = None;
        Ok(())
    }

    /// All that is needed to resume, as JSON.
    #[inline]
    pub fn file(&self) -> String {
        self.state.write(self.script, &self.settings)
    }

    /// The size of the space, if it is to be covered whole.
    fn small_size(&self) -> Option<u64> {
        u64::try_from(self.candidates.count()).ok().filter(|&size| size <= self.settings.tries)
    }

    /// How many candidates are still to be tried. A monitor is told of each that is.
    pub fn tries_left(&self) -> u64 {
        match self.small_size() {
            Some(size) => size.saturating_sub(self.state.covered),
            None => self.settings.tries.saturating_sub(self.state.counts.tried),
        }
    }

    /// Does one wave or one proof, on rayon's current thread pool, unless nothing is left to do. A step
    /// that is interrupted changes nothing.
    pub fn step(&mut self, monitor: &dyn Monitor) -> Result<bool> {
        let monitor = &Budgeted(monitor, self.settings.limits.budget);
        let meets_goal =
            |score: Score| self.settings.goal.is_some_and(|it| score <= Score::whole(it));
        if let Some(winner) = self.state.winner.as_ref().filter(|_| self.theorem.is_none()) {
            self.theorem = Some(self.prove_again(winner, monitor)?);
        } else if self.state.winner.as_ref().is_some_and(|it| meets_goal(Score::whole(it.constant)))
        {
            return Ok(false);
        } else if self.state.proofs_due > 0 && !self.state.contenders.is_empty() {
            self.judge_leader(monitor)?;
        } else if self.is_time_for_higher_cap() {
            self.state.raises += 1;
            self.state.waves_at_cap = 0;
            if std::mem::take(&mut self.state.covered) > 0 {
                self.state.counts = Counts::default();
                monitor.planned(self.tries_left());
            }
        } else if self.tries_left() > 0 {
            let Self { script, ref settings, ref candidates, .. } = *self;
            let wave = Wave { script, settings, candidates, monitor };
            match (self.small_size(), self.tries_left()) {
                (Some(size), _) => wave.cover(&mut self.state, size)?,
                (None, left) => wave.anneal(&mut self.state, left)?,
            }
            self.state.waves_at_cap += 1;
            let waves = self.state.waves_at_cap;
            let is_due = waves.is_power_of_two() || waves.is_multiple_of(WAVES_BETWEEN_PROOFS);
            self.state.proofs_due = match self.tries_left() {
                0 => PROOFS_AT_END,
                _ if is_due => PROOFS_BETWEEN,
                _ => meets_goal(self.state.lowest()).into(),
            };
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn is_time_for_higher_cap(&self) -> bool {
        let has_looked = match self.small_size() {
            Some(_) => self.tries_left() == 0,
            None => self.state.waves_at_cap >= WAVES_PER_CAP,
        };
        has_looked && self.state.needs_higher_cap()
    }

    /// Sends the lowest contender to `prove`, unless the newer killers show it to be worse than it was.
    fn judge_leader(&mut self, monitor: &dyn Monitor) -> Result<()> {
        let Scored { params, score } = self.state.contenders[0].clone();
        let killers = self.state.killers.clone();
        let mut screen = Screen { script: self.script, settings: &self.settings, monitor, killers };
        let fate = screen.fate(&params, self.state.cutoff(), None)?;
        match fate {
            Fate::Survives(now) if now > score => {
                self.state.contenders[0].score = now;
                self.state.add_contenders([], usize::MAX);
                return Ok(());
            }
            Fate::Killed(_) => {
                self.state.contenders.remove(0);
                return Ok(());
            }
            _ => {}
        }

        let candidate = self.script.with_params(&params)?;
        let answer = match constant::least(&candidate, &self.settings.question(), &Quiet(monitor)) {
            Err(Error::Model(linemeet_core::Error::Algorithm(message))) => {
                self.state.contenders.remove(0);
                self.state.counts.failed += 1;
                self.state.counts.first_failure.get_or_insert(message);
                return Ok(());
            }
            answer => answer?,
        };
        let mut theorem = None;
        let mut open = None;
        let mut slow = answer.next_smaller;
        match answer.finding {
            Finding::Proved(proved) => theorem = Some(proved),
            Finding::Violated(found) => slow = Some(*found),
            Finding::Unknown(cases) => open = cases.first().map(ToString::to_string),
        }
        // A case with larger labels would be held against constants that are not about them.
        let top = self.settings.max_label.level();
        let slow = slow.filter(|slow| slow.witness.setting().is_ok_and(|it| it.level() <= top));
        let killer =
            slow.map(|slow| Killer { kills: KILLS_OF_COUNTEREXAMPLE, ..Killer::new(slow.witness) });
        screen.killers = Vec::from_iter(killer.clone());
        let score = match screen.fate(&params, Score::MAX, None)? {
            Fate::Survives(now) | Fate::Killed(now) | Fate::Unfinished(now) => score.max(now),
            Fate::Failed(_) => score,
        };
        let constant = theorem.as_deref().map(|theorem| self.constant(theorem)).transpose()?;

        let state = &mut self.state;
        state.contenders.remove(0);
        state.judged.push(Scored { params: params.clone(), score });
        state.open = open.or(state.open.take());
        state.add_killers(killer);
        match theorem.zip(constant) {
            Some((theorem, constant))
                if state.winner.as_ref().is_none_or(|it| constant < it.constant) =>
            {
                state.winner = Some(Proved { params, claim: theorem.claim().into(), constant });
                state.add_contenders([], usize::MAX);
                self.theorem = Some(theorem);
            }
            _ => state.proofs_due -= 1,
        }
        Ok(())
    }

    /// The claims that `prove` finds are multiples of D.
    fn constant(&self, theorem: &Theorem) -> Result<u64> {
        let levels = [self.settings.max_label.level(); 2];
        let setting = Setting::on_line(Distance::ONE, levels, self.settings.kappa);
        let rounds = theorem.claim().parse::<Claim>()?.rounds(&setting);
        Ok(rounds.map_or(u64::MAX, |rounds| rounds.max(0).unsigned_abs()))
    }

    fn prove_again(&self, winner: &Proved, monitor: &dyn Monitor) -> Result<Box<Theorem>> {
        let mut question = self.settings.question();
        question.claim = Some(winner.claim.parse()?);
        let candidate = self.script.with_params(&winner.params)?;
        match decide(&candidate, &question, Effort::ProofOnly, &Quiet(monitor))?.finding {
            Finding::Proved(theorem) if self.constant(&theorem)? == winner.constant => Ok(theorem),
            _ => Err(Error::Space(format!(
                "the stored winner's claim {} is not proved; start again with another file",
                winner.claim
            ))),
        }
    }

    fn with_given(&self, tuned: &Params) -> Params {
        self.script.params().into_iter().chain(tuned.clone()).collect()
    }

    /// The best so far of those that are proved.
    pub fn winner(&self) -> Option<Winner<'_>> {
        let (winner, theorem) = self.state.winner.as_ref().zip(self.theorem.as_deref())?;
        Some(Winner { params: self.with_given(&winner.params), constant: winner.constant, theorem })
    }

    /// What was tried, and what that shows.
    pub fn summary(&self) -> Summary {
        let State { counts, judged, .. } = &self.state;
        let cutoff = self.state.to_beat();
        let rival = self.state.rival();
        let is_covered = BigUint::from(self.state.covered) == self.candidates.count();
        let are_finished = cutoff <= self.state.cap()
            && counts.least_unfinished.is_none_or(|least| least > cutoff);
        Summary {
            candidates: self.candidates.count(),
            tried: counts.tried,
            is_covered,
            is_best: is_covered && are_finished && rival.is_none() && self.theorem.is_some(),
            failed: counts.failed,
            first_failure: counts.first_failure.clone(),
            unfinished: counts.unfinished,
            cap: self.state.cap().times_distance(),
            judged: judged.len(),
            unproved: rival.map(|it| (self.with_given(&it.params), it.score.times_distance())),
            open: self.state.open.clone().filter(|_| rival.is_some()),
        }
    }
}
