//! All that a run keeps from one step to the next. As JSON it is the file from which a run resumes.

use super::candidates::Candidates;
use super::screen::{Killer, Score};
use super::settings::Settings;
use linemeet_core::lua::Script;
use linemeet_core::{Error, Params, Result};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::cmp::Reverse;

/// The version of the file.
const FORMAT: u64 = 1;
const KIND: &str = "tune";
/// Every candidate that survives runs them all.
const MAX_KILLERS: usize = 48;
/// Exact search of a hopeless candidate costs as much as it may look far. So no score is followed beyond
/// a cap, which is multiplied while nothing is found below it.
const FIRST_CAP: u64 = 512;
const CAP_FACTOR: u64 = 8;
const MAX_RAISES: u32 = 5;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) waves: u64,
    /// How often the cap on scores has been raised.
    pub(super) raises: u32,
    pub(super) waves_at_cap: u64,
    pub(super) counts: Counts,
    /// How many candidates of a small space are done, in the order in which it is covered.
    pub(super) covered: u64,
    pub(super) annealers: Vec<Annealer>,
    /// The deadliest first.
    pub(super) killers: Vec<Killer>,
    /// Those that may beat the winner and have not been to `prove`, the lowest first.
    pub(super) contenders: Vec<Scored>,
    /// Those that have been.
    pub(super) judged: Vec<Scored>,
    /// How many more may go there before the next wave.
    pub(super) proofs_due: u32,
    pub(super) winner: Option<Proved>,
    /// Why the last proof that stayed open did.
    pub(super) open: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Counts {
    pub(super) tried: u64,
    pub(super) failed: u64,
    pub(super) first_failure: Option<String>,
    pub(super) unfinished: u64,
    /// The lowest score of those.
    pub(super) least_unfinished: Option<Score>,
}

impl Counts {
    pub(super) fn add(&mut self, later: Self) {
        self.tried += later.tried;
        self.failed += later.failed;
        self.first_failure = self.first_failure.take().or(later.first_failure);
        self.unfinished += later.unfinished;
        self.least_unfinished =
            self.least_unfinished.into_iter().chain(later.least_unfinished).min();
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Scored {
    pub(super) params: Params,
    pub(super) score: Score,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Annealer {
    /// `None` until it has drawn a candidate that survives.
    pub(super) at: Option<Scored>,
    /// Its lowest score since it last started, and the steps since then.
    pub(super) record: Option<Score>,
    pub(super) idle: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Proved {
    pub(super) params: Params,
    pub(super) claim: String,
    pub(super) constant: u64,
}

impl State {
    /// The highest score of a candidate that could have a smaller constant than the winner.
    pub(super) fn to_beat(&self) -> Score {
        let below = |winner: &Proved| Score::whole(winner.constant.saturating_sub(1));
        self.winner.as_ref().map_or(Score::MAX, below)
    }

    pub(super) fn cap(&self) -> Score {
        Score::whole(FIRST_CAP * CAP_FACTOR.pow(self.raises.min(MAX_RAISES)))
    }

    /// The highest score of a contender.
    pub(super) fn cutoff(&self) -> Score {
        self.to_beat().min(self.cap())
    }

    /// The lowest candidate that may beat the winner.
    pub(super) fn rival(&self) -> Option<&Scored> {
        let is_winner =
            |it: &Scored| self.winner.as_ref().is_some_and(|won| won.params == it.params);
        let may_win = |it: &&Scored| it.score <= self.cutoff() && !is_winner(it);
        self.contenders.iter().chain(&self.judged).filter(may_win).min_by_key(|it| it.score)
    }

    /// Whether the best candidate may lie above the cap, and that can still be raised.
    pub(super) fn needs_higher_cap(&self) -> bool {
        self.raises < MAX_RAISES && self.to_beat() > self.cap() && self.rival().is_none()
    }

    /// The lowest score of a candidate that still stands.
    pub(super) fn lowest(&self) -> Score {
        self.contenders.first().map_or(self.cutoff(), |leader| leader.score)
    }

    /// Adds kills and new killers. Old kills fade, so the order follows what is being tried now.
    pub(super) fn add_killers(&mut self, killers: impl IntoIterator<Item = Killer>) {
        self.killers.iter_mut().for_each(|killer| killer.kills -= killer.kills.div_ceil(4));
        let mut fresh = Vec::<Killer>::new();
        for killer in killers {
            match self.killers.iter_mut().chain(&mut fresh).find(|known| known.case == killer.case)
            {
                Some(known) => known.kills += killer.kills,
                None => fresh.push(killer),
            }
        }
        self.killers.splice(..0, fresh);
        self.killers.sort_by_key(|killer| Reverse(killer.kills));
        self.killers.truncate(MAX_KILLERS);
    }

    /// Keeps the `most` lowest of the old and the new contenders.
    pub(super) fn add_contenders(&mut self, found: impl IntoIterator<Item = Scored>, most: usize) {
        let cutoff = self.cutoff();
        for new in found.into_iter().filter(|new| new.score <= cutoff) {
            // A small space is covered with no candidate twice, and may have very many contenders.
            let recent =
                self.contenders.iter().take(if most == usize::MAX { 0 } else { usize::MAX });
            if !self.judged.iter().chain(recent).any(|known| known.params == new.params) {
                self.contenders.push(new);
            }
        }
        self.contenders.retain(|contender| contender.score <= cutoff);
        self.contenders.sort_by_key(|contender| contender.score);
        self.contenders.truncate(most);
    }

    // This and `read` are inline, so that serde's code is compiled with the caller, which need not optimise it.
    #[inline]
    pub(super) fn write(&self, script: &Script, settings: &Settings) -> String {
        let question = question(script, settings);
        format!(
            "{}\n",
            json!({ "format": FORMAT, "kind": KIND, "question": question, "state": self })
        )
    }

    #[inline]
    pub(super) fn read(
        text: &str,
        script: &Script,
        settings: &Settings,
        candidates: &Candidates,
    ) -> Result<Self> {
        let refuse = |problem: String| Error::Format(format!("{problem}; give another file"));
        let mut file: Value =
            serde_json::from_str(text.trim_start_matches('\u{feff}')).unwrap_or_default();
        if file["kind"] != KIND {
            return Err(refuse("this is no file of `tune`".into()));
        } else if file["format"] != FORMAT {
            return Err(refuse(format!(
                "it has format {}, and this release reads {FORMAT}",
                file["format"]
            )));
        }
        let asked = question(script, settings);
        let mut parts = asked.as_object().into_iter().flatten();
        if let Some((part, _)) = parts.find(|&(part, value)| file["question"][part] != *value) {
            return Err(refuse(format!("it is of a run that differs in its {part}")));
        }
        let state: Self = serde_json::from_value(file["state"].take())
            .map_err(|error| refuse(format!("it is damaged: {error}")))?;
        let annealed = state.annealers.iter().flat_map(|annealer| &annealer.at);
        let stored = state.contenders.iter().chain(annealed).map(|scored| &scored.params);
        let mut stored = stored.chain(state.winner.iter().map(|winner| &winner.params));
        if stored.any(|params| candidates.find(params).as_ref() != Some(params)) {
            return Err(refuse("it is damaged: a candidate is not in the space".into()));
        }
        Ok(state)
    }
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
