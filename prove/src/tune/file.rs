//! The file from which a run resumes: its [`State`] as JSON, beside the question that it answers.

use super::candidates::Candidates;
use super::screen::{Lessons, Score};
use super::settings::Settings;
use super::state::{Annealer, Counts, MAX_KILLERS, MAX_RAISES, Scored, State, WORKERS};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Assumption, Case, DelayRange, Error, Params, Result};
use num_bigint::BigUint;
use serde_json::{Value, json};

/// The version of the file. Fields that later releases added are optional.
const FORMAT: u64 = 1;
const KIND: &str = "tune";
/// No run counts so far. Below it, no sum or product of a run overflows.
const MAX_COUNT: u64 = 1 << 53;

pub(super) fn write(state: &State, script: &Script, settings: &Settings) -> String {
    let question = question(script, settings);
    format!("{}\n", json!({ "format": FORMAT, "kind": KIND, "question": question, "state": state }))
}

pub(super) fn read(
    text: &str,
    script: &Script,
    settings: &Settings,
    candidates: &Candidates,
) -> Result<State> {
    let refuse = |problem: String| Error::Format(format!("{problem}; give another file"));
    let mut file: Value =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap_or_default();
    if file["kind"] != KIND {
        return Err(refuse("this is no file of `tune`".into()));
    } else if file["format"] != FORMAT {
        let format = &file["format"];
        return Err(refuse(format!("it has format {format}, and this release reads {FORMAT}")));
    }
    let asked = question(script, settings);
    let mut parts = asked.as_object().into_iter().flatten();
    if let Some((part, _)) = parts.find(|&(part, value)| file["question"][part] != *value) {
        return Err(refuse(format!("it is of a run that differs in its {part}")));
    }
    let is_of_0_2 = file["state"]["assumes"].is_null();
    let mut state: State = serde_json::from_value(file["state"].take())
        .map_err(|error| refuse(format!("it is damaged: {error}")))?;
    Validator { settings, candidates }
        .state(&state)
        .map_err(|problem| refuse(format!("it is damaged: {problem}")))?;
    if is_of_0_2 {
        upgrade(&mut state, script);
    }
    Ok(state)
}

/// All on which the course of a run depends, but for its length.
fn question(script: &Script, settings: &Settings) -> Value {
    let distances = settings.distances.iter().map(ToString::to_string);
    json!({
        "script or parameters": script.digest(),
        "seed": settings.seed.to_string(),
        "distances": Vec::from_iter(distances),
        "largest label": settings.max_label,
        "kappa": settings.kappa,
        "rules": settings.rules,
        "limits": [settings.limits.horizon.to_string(), settings.limits.moves.to_string()],
    })
}

/// Release 0.2.0 did not note what its scores rest on. It also gave up on a candidate that beat the
/// script's own bound, so the candidates that it left open go to `prove` again.
fn upgrade(state: &mut State, script: &Script) {
    if script.repeats_from().is_some() && !script.repeats_surely() {
        state.assumes.insert(Assumption::RepeatsFrom);
    }
    if script.has_bound() {
        let (open, settled): (Vec<_>, Vec<_>) =
            std::mem::take(&mut state.judged).into_iter().partition(|it| state.may_win(it));
        state.judged = settled;
        state.proofs_due = state.proofs_due.saturating_add(open.len() as u32);
        state.add_contenders(open, usize::MAX);
    }
}

/// Checks that each field of a state is one that a run could have written.
struct Validator<'a> {
    settings: &'a Settings,
    candidates: &'a Candidates,
}

type Checked = std::result::Result<(), String>;

fn at_most(field: &str, value: u64, most: u64) -> Checked {
    if value <= most { Ok(()) } else { Err(format!("`{field}` is {value}, which is too large")) }
}

fn count(field: &str, value: u64) -> Checked {
    at_most(field, value, MAX_COUNT)
}

fn score(field: &str, score: Option<Score>) -> Checked {
    at_most(field, score.unwrap_or_default().0, Score::MAX.0)
}

fn counts(counts: &Counts) -> Checked {
    count("tried", counts.tried)?;
    count("failed", counts.failed)?;
    at_most("unfinished", counts.unfinished, counts.tried)?;
    score("least_unfinished", counts.least_unfinished)
}

impl Validator<'_> {
    fn state(&self, state: &State) -> Checked {
        count("waves", state.waves)?;
        at_most("waves_at_cap", state.waves_at_cap, state.waves)?;
        at_most("raises", state.raises.into(), MAX_RAISES.into())?;
        counts(&state.counts)?;
        at_most("covered", state.covered, state.counts.tried)?;
        if BigUint::from(state.covered) > self.candidates.count() {
            return Err("`covered` is more than the space has".into());
        }
        at_most("annealers", state.annealers.len() as u64, WORKERS as u64)?;
        state.annealers.iter().try_for_each(|annealer| self.annealer(annealer))?;
        at_most("killers", state.killers.len() as u64, MAX_KILLERS as u64)?;
        for killer in &state.killers {
            count("kills", killer.kills)?;
            self.case(&killer.case)?;
        }
        state.contenders.iter().chain(&state.judged).try_for_each(|it| self.scored(it))?;
        state.winner.iter().try_for_each(|winner| self.candidate(&winner.params))?;
        if state.stopped_proof.as_ref().is_some_and(|stopped| !stopped.journal.is_in_range()) {
            return Err("`stopped_proof` has a time that is out of range".into());
        }
        let Some(wave) = &state.stopped_wave else { return Ok(()) };
        if wave.shares.len() != WORKERS {
            return Err("`stopped_wave` has another number of workers".into());
        }
        for share in &wave.shares {
            count("draws", share.draws)?;
            counts(&share.counts)?;
            self.lessons(&share.lessons)?;
            self.annealer(&share.annealer)?;
            share.survivors.iter().try_for_each(|survivor| self.scored(survivor))?;
        }
        Ok(())
    }

    fn lessons(&self, lessons: &Lessons) -> Checked {
        lessons.kills.iter().try_for_each(|&kills| at_most("kills", kills, u32::MAX.into()))?;
        lessons.found.iter().try_for_each(|case| self.case(case))
    }

    fn annealer(&self, annealer: &Annealer) -> Checked {
        count("idle", annealer.idle)?;
        score("record", annealer.record)?;
        annealer.at.iter().try_for_each(|at| self.scored(at))
    }

    fn scored(&self, scored: &Scored) -> Checked {
        score("score", Some(scored.score))?;
        self.candidate(&scored.params)
    }

    fn candidate(&self, params: &Params) -> Checked {
        match self.candidates.find(params) {
            Some(found) if found == *params => Ok(()),
            _ => Err("a candidate is not in the space".into()),
        }
    }

    /// A case of another game would rule out candidates that are fast in this one.
    fn case(&self, case: &Case) -> Checked {
        let Settings { kappa, rules, .. } = *self.settings;
        let is_of_game = case.kappa == kappa
            && case.rules() == rules.with_delays(DelayRange::ALL)
            && rules.delays.range().contains(&case.delay)
            && case.graph.nodes().is_none()
            && case.setting().is_ok();
        if is_of_game { Ok(()) } else { Err("a case is not of this game".into()) }
    }
}
