//! A run of `tune`: waves of candidates, and between them proofs of the most promising.

use super::candidates::Candidates;
use super::file;
use super::screen::{Fate, Killer, Lessons, Score, Screen, for_any_candidate};
use super::settings::Settings;
use super::state::{Counts, Plan, Proved, Scored, State, StoppedProof};
use super::summary::{Summary, Winner};
use super::wave::{WAVE, Wave};
use crate::answer::Finding;
use crate::constant::{self, Journal, Least};
use crate::decide::{Proof, try_proof};
use crate::question::Claim;
use crate::theorem::Theorem;
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Assumptions, Distance, Params, Setting};
use linemeet_search::{Context, Error, Monitor, Result};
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
    /// Whether it is time for that. A wave or a judgement comes first, since a run in short slices would
    /// otherwise spend each of them on the same proof.
    may_prove_again: bool,
}

impl<'a> Tuner<'a> {
    /// A run over the script's `space`. A parameter that the script was given keeps its value.
    pub fn new(script: &'a Script, settings: Settings) -> Result<Self> {
        if settings.distances.is_empty() {
            return Err(Error::Space("candidates need a distance to be searched at".into()));
        }
        let candidates = Candidates::of(script)?;
        let state = State::default();
        Ok(Self { script, settings, candidates, state, theorem: None, may_prove_again: false })
    }

    /// Goes on from a [`file`](Self::file) of the same script and settings. The tries and the goal may differ.
    pub fn resume(&mut self, file: &str) -> Result<()> {
        self.state = file::read(file, self.script, &self.settings, &self.candidates)?;
        self.theorem = None;
        self.may_prove_again = false;
        Ok(())
    }

    /// All that is needed to resume, as JSON.
    pub fn file(&self) -> String {
        file::write(&self.state, self.script, &self.settings)
    }

    /// The size of the space, if it is to be covered whole.
    fn small_size(&self) -> Option<u64> {
        u64::try_from(self.candidates.count()).ok().filter(|&size| size <= self.settings.tries)
    }

    /// How many candidates are still to be tried. A monitor is told of each that is.
    pub fn tries_left(&self) -> u64 {
        let in_stopped_wave = self.state.all_counts().tried - self.state.counts.tried;
        self.tries_after_last_wave().saturating_sub(in_stopped_wave)
    }

    /// How many were still to be tried when the last wave ended.
    fn tries_after_last_wave(&self) -> u64 {
        match self.small_size() {
            Some(size) => size.saturating_sub(self.state.covered),
            None => self.settings.tries.saturating_sub(self.state.counts.tried),
        }
    }

    /// Does one wave or one proof, on rayon's current thread pool, unless nothing is left to do.
    ///
    /// A step that is interrupted keeps each candidate, search and proof that it has finished. The next
    /// step goes on from there, also in a run that is resumed, and ends as an unbroken one would have.
    pub fn step(&mut self, monitor: &dyn Monitor) -> Result<bool> {
        let context = Context::of(self.settings.limits, monitor);
        let is_unproved = self.state.winner.is_some() && self.theorem.is_none();
        let is_time = is_unproved && std::mem::take(&mut self.may_prove_again);
        if !is_time && self.advance(context)? {
            return Ok(true);
        }
        if is_unproved {
            context.timed("proving the stored winner again", || self.prove_again(context))?;
        }
        Ok(is_unproved)
    }

    /// Takes the run one step further, unless it has ended.
    fn advance(&mut self, context: Context<'_>) -> Result<bool> {
        let constant = self.state.winner.as_ref().map(|winner| Score::whole(winner.constant));
        if constant.is_some_and(|constant| self.meets_goal(constant)) {
            return Ok(false);
        } else if self.state.proofs_due > 0 && !self.state.contenders.is_empty() {
            self.judge_leader(context)?;
        } else if self.is_time_for_higher_cap() {
            self.raise_cap(context);
        } else if self.tries_after_last_wave() > 0 {
            self.run_wave(context)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn meets_goal(&self, score: Score) -> bool {
        self.settings.goal.is_some_and(|goal| score <= Score::whole(goal))
    }

    fn is_time_for_higher_cap(&self) -> bool {
        let has_looked = match self.small_size() {
            Some(_) => self.tries_after_last_wave() == 0,
            None => self.state.waves_at_cap >= WAVES_PER_CAP,
        };
        has_looked && self.state.needs_higher_cap()
    }

    fn raise_cap(&mut self, context: Context<'_>) {
        self.state.raises += 1;
        self.state.waves_at_cap = 0;
        self.state.stopped_wave = None;
        let cap = self.state.cap().times_distance();
        context.explain(format_args!("no candidate is below the cap, so it is raised to {cap}*D"));
        // A small space is covered again, and counted again.
        if std::mem::take(&mut self.state.covered) > 0 {
            self.state.counts = Counts::default();
            context.planned(self.tries_left());
        }
    }

    fn run_wave(&mut self, context: Context<'_>) -> Result<()> {
        let (plan, why) = match self.small_size() {
            Some(size) => (Plan::Cover { size }, "no more than the tries, so it is covered whole"),
            None => {
                let tries = self.tries_after_last_wave().min(WAVE);
                (Plan::Anneal { tries }, "more than the tries, so it is searched by annealing")
            }
        };
        if self.state.waves == 0 {
            context.explain(format_args!(
                "the space has {} candidates: {why}",
                self.candidates.count()
            ));
        }
        let Self { script, ref settings, ref candidates, .. } = *self;
        let wave = Wave { script, settings, candidates, context };
        context.quiet().timed("a wave", || wave.run(&mut self.state, plan))?;

        self.may_prove_again = true;
        self.state.waves_at_cap += 1;
        let waves = self.state.waves_at_cap;
        let is_due = waves.is_power_of_two() || waves.is_multiple_of(WAVES_BETWEEN_PROOFS);
        self.state.proofs_due = match self.tries_after_last_wave() {
            0 => PROOFS_AT_END,
            _ if is_due => PROOFS_BETWEEN,
            _ => self.meets_goal(self.state.lowest()).into(),
        };
        Ok(())
    }

    /// The score of a candidate against `killers` alone. What that rests on is added to `assumes`.
    fn fate_against(
        &self,
        killers: &[Killer],
        params: &Params,
        cutoff: Score,
        assumes: &mut Assumptions,
        context: Context<'_>,
    ) -> Result<Fate> {
        let screen = Screen { script: self.script, settings: &self.settings, context, killers };
        let mut lessons = Lessons::default();
        let fate = screen.fate(params, cutoff, None, &mut lessons)?;
        *assumes |= lessons.assumes;
        Ok(fate)
    }

    /// Sends the lowest contender to `prove`, unless the newer killers show it to be worse than it was.
    fn judge_leader(&mut self, context: Context<'_>) -> Result<()> {
        let Scored { params, score } = self.state.contenders[0].clone();
        let State { ref killers, mut assumes, .. } = self.state;
        let fate =
            self.fate_against(killers, &params, self.state.cutoff(), &mut assumes, context)?;
        self.state.assumes = assumes;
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

        let begun = self.state.stopped_proof.take().filter(|stopped| stopped.params == params);
        let mut journal = begun.map(|stopped| stopped.journal).unwrap_or_default();
        let stage = format!("judging a candidate that was seen at {}*D", score.times_distance());
        match context.timed(stage, || self.prove_leader(&mut journal, context.quiet())) {
            Ok(()) => self.may_prove_again = true,
            Err(Error::Model(linemeet_core::Error::Algorithm(message))) => {
                self.state.contenders.remove(0);
                self.state.counts.failed += 1;
                self.state.counts.first_failure.get_or_insert(message);
            }
            Err(error) => {
                self.state.stopped_proof = Some(StoppedProof { params, journal });
                return Err(error);
            }
        }
        Ok(())
    }

    /// Finds the least constant of the lowest contender, which is then judged. An error changes only the `journal`.
    fn prove_leader(&mut self, journal: &mut Journal, context: Context<'_>) -> Result<()> {
        let Scored { params, score } = self.state.contenders[0].clone();
        let candidate = self.script.with_params(&params)?;
        let (mut proved, mut slow, mut open) = (None, None, None);
        match constant::least(&candidate, &self.settings.question(), journal, context)? {
            Least::Proved { claim, theorem, next_smaller } => {
                let constant = self.constant(&claim)?;
                proved = Some((Proved { params: params.clone(), claim, constant }, theorem));
                slow = next_smaller;
            }
            Least::Unproved { finding: Finding::Violated(found), .. } => slow = Some(found),
            Least::Unproved { finding: Finding::Unknown(cases), .. } => {
                open = cases.first().map(ToString::to_string);
            }
            Least::Unproved { finding: Finding::Proved(_), .. } => {}
        }
        // A case with larger labels would be held against constants that are not about them.
        let top = self.settings.max_label.level();
        let slow = slow.filter(|slow| slow.witness.setting().is_ok_and(|it| it.level() <= top));
        let killer = slow.map(|slow| Killer {
            case: for_any_candidate(slow.witness),
            kills: KILLS_OF_COUNTEREXAMPLE,
        });
        let mut assumes = self.state.assumes;
        let score = match self.fate_against(
            killer.as_slice(),
            &params,
            Score::MAX,
            &mut assumes,
            context,
        )? {
            Fate::Survives(now) | Fate::Killed(now) | Fate::Unfinished(now) => score.max(now),
            Fate::Failed(_) => score,
        };

        let state = &mut self.state;
        state.assumes = assumes;
        state.contenders.remove(0);
        state.judged.push(Scored { params, score });
        state.open = open.or(state.open.take());
        state.add_killers(killer);
        match proved {
            Some((proved, theorem))
                if state.winner.as_ref().is_none_or(|it| proved.constant < it.constant) =>
            {
                state.winner = Some(proved);
                state.add_contenders([], usize::MAX);
                self.theorem = theorem;
            }
            _ => state.proofs_due -= 1,
        }
        Ok(())
    }

    /// The claims that `prove` finds are multiples of D.
    fn constant(&self, claim: &str) -> Result<u64> {
        let levels = [self.settings.max_label.level(); 2];
        let setting = Setting::on_line(Distance::ONE, levels, self.settings.kappa);
        let rounds = claim.parse::<Claim>()?.rounds(&setting);
        Ok(rounds.map_or(u64::MAX, |rounds| rounds.max(0).unsigned_abs()))
    }

    /// Gives the state's winner its theorem.
    fn prove_again(&mut self, context: Context<'_>) -> Result<()> {
        let Some(winner) = &self.state.winner else { return Ok(()) };
        let mut question = self.settings.question();
        question.claim = Some(winner.claim.parse()?);
        let candidate = self.script.with_params(&winner.params)?;
        match try_proof(&candidate, &question, context.quiet())? {
            Proof::Complete(theorem) if self.constant(&winner.claim)? == winner.constant => {
                self.theorem = Some(theorem);
                Ok(())
            }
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
        let counts = self.state.all_counts();
        let cutoff = self.state.to_beat();
        let rival = self.state.rival();
        let is_covered = BigUint::from(self.state.covered) == self.candidates.count();
        let are_finished = cutoff <= self.state.cap()
            && counts.least_unfinished.is_none_or(|least| least > cutoff);
        let is_best = is_covered && are_finished && rival.is_none() && self.theorem.is_some();
        let mut assumptions =
            self.theorem.as_ref().map_or(Assumptions::NONE, |it| it.assumptions());
        if is_best {
            assumptions |= self.state.assumes;
        }
        let stored = self.state.winner.as_ref().filter(|_| self.theorem.is_none());
        Summary {
            candidates: self.candidates.count(),
            tried: counts.tried,
            is_covered,
            is_best,
            failed: counts.failed,
            first_failure: counts.first_failure,
            unfinished: counts.unfinished,
            cap: self.state.cap().times_distance(),
            judged: self.state.judged.len(),
            unproved: rival.map(|it| (self.with_given(&it.params), it.score.times_distance())),
            open: self.state.open.clone().filter(|_| rival.is_some()),
            stored_winner: stored.map(|it| (self.with_given(&it.params), it.claim.clone())),
            assumptions,
        }
    }
}
