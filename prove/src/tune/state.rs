//! All that a run keeps from one step to the next, and from a step that was stopped.

use super::screen::{Killer, Lessons, Score};
use crate::constant::Journal;
use linemeet_core::{Assumptions, Params};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;

/// The workers of a wave. Their number is fixed, so that no result depends on the threads.
pub(super) const WORKERS: usize = 32;
/// Every candidate that survives runs them all.
pub(super) const MAX_KILLERS: usize = 48;
/// Exact search of a hopeless candidate costs as much as it may look far. So no score is followed beyond
/// a cap, which is multiplied while nothing is found below it.
const FIRST_CAP: u64 = 512;
const CAP_FACTOR: u64 = 8;
pub(super) const MAX_RAISES: u32 = 5;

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
    /// What the scores rest on.
    #[serde(default)]
    pub(super) assumes: Assumptions,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) stopped_wave: Option<StoppedWave>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) stopped_proof: Option<StoppedProof>,
}

/// What a wave is to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Plan {
    /// The next candidates of a space of this size, which is covered whole.
    Cover { size: u64 },
    /// So many steps of the annealers, in all.
    Anneal { tries: u64 },
}

/// A wave that has begun. The rest of the state is as it was before.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoppedWave {
    pub(super) plan: Plan,
    pub(super) shares: Vec<Share>,
}

/// What one worker has done in a wave.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Share {
    pub(super) counts: Counts,
    pub(super) lessons: Lessons,
    pub(super) survivors: Vec<Scored>,
    pub(super) annealer: Annealer,
    /// Whether the annealer's candidate has been held against the killers of this wave.
    pub(super) is_rescored: bool,
    /// How many random numbers it has used.
    pub(super) draws: u64,
}

impl Share {
    /// The shares with which a wave begins.
    pub(super) fn for_each_worker(state: &State) -> Vec<Self> {
        let annealer = |index| state.annealers.get(index).cloned().unwrap_or_default();
        (0..WORKERS).map(|index| Self { annealer: annealer(index), ..Self::default() }).collect()
    }
}

/// The search for a candidate's least constant, as far as it has come.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoppedProof {
    pub(super) params: Params,
    pub(super) journal: Journal,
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

    /// Whether a candidate is another than the winner, and may beat it.
    pub(super) fn may_win(&self, candidate: &Scored) -> bool {
        let is_winner = self.winner.as_ref().is_some_and(|it| it.params == candidate.params);
        candidate.score <= self.cutoff() && !is_winner
    }

    /// The lowest candidate that may beat the winner.
    pub(super) fn rival(&self) -> Option<&Scored> {
        let scored = self.contenders.iter().chain(&self.judged);
        scored.filter(|it| self.may_win(it)).min_by_key(|it| it.score)
    }

    /// The counts, with those of a wave that was stopped.
    pub(super) fn all_counts(&self) -> Counts {
        let mut counts = self.counts.clone();
        let shares = self.stopped_wave.iter().flat_map(|wave| &wave.shares);
        shares.for_each(|share| counts.add(share.counts.clone()));
        counts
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
}
