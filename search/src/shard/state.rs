//! What a shard is to do, and what it has done.

use super::job::{Job, Shard};
use crate::exhaust::Tally;
use crate::row::Row;
use linemeet_core::{Params, Rules};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// It rises when stored work can no longer be taken as it is.
pub(super) const REVISION: u32 = 1;

/// What must be the same in a run and its checkpoint, and in all shards.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Task {
    pub(super) algorithm: String,
    pub(super) fingerprint: String,
    /// What witnesses call the algorithm.
    pub(super) in_cases: String,
    pub(super) knows_position: bool,
    pub(super) job: Job,
    /// The release that began the run.
    pub(super) release: String,
    /// A run keeps the number with which it began.
    pub(super) units: u64,
    #[serde(default)]
    pub(super) params: Params,
    /// 0 in the files of release 0.1.0, and else [`REVISION`].
    #[serde(default)]
    pub(super) revision: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct State {
    pub(super) task: Task,
    pub(super) shard: Shard,
    /// Whether all its units are done, and the witnesses replayed.
    pub(super) finished: bool,
    pub(super) done: Done,
    /// Of `exhaust`, one for each distance.
    pub(super) tallies: Vec<Tally>,
    /// Of `search`, by rising distance.
    pub(super) rows: Vec<Row>,
    /// What the searches that were stopped had found. They are begun anew, so this is not stored.
    #[serde(skip)]
    pub(super) stopped_rows: Vec<Row>,
}

impl State {
    pub(super) fn add_tally(&mut self, tally: Tally) {
        tally.add_to(&mut self.tallies);
    }

    pub(super) fn add_row(&mut self, row: Row) {
        self.rows.insert(self.rows.partition_point(|kept| kept.distance < row.distance), row);
    }
}

/// Which of a shard's own units are done. They finish almost in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Done {
    pub(super) below: u64,
    pub(super) also: BTreeSet<u64>,
}

impl Done {
    pub(super) fn all(units: u64) -> Self {
        Self { below: units, also: BTreeSet::new() }
    }

    pub(super) fn count(&self) -> u64 {
        self.below.saturating_add(self.also.len() as u64)
    }

    pub(super) fn insert(&mut self, own: u64) {
        self.also.insert(own);
        while self.also.remove(&self.below) {
            self.below += 1;
        }
    }
}

impl Task {
    /// The first thing in which the two differ, in words. A script may go by another path.
    pub(super) fn difference_from(&self, wanted: &Self) -> Option<String> {
        if self.fingerprint != wanted.fingerprint {
            return Some(if self.algorithm == wanted.algorithm {
                format!("the text of {} has changed", self.algorithm)
            } else {
                format!("the algorithm is {}, not {}", self.algorithm, wanted.algorithm)
            });
        }
        let named = |rules: Rules| {
            if rules.is_default() { "the paper's".into() } else { format!("`{rules}`") }
        };
        if self.job.rules() != wanted.job.rules() {
            let [ours, theirs] = [self, wanted].map(|task| named(task.job.rules()));
            return Some(format!("the rules are {ours}, not {theirs}"));
        }
        let fields = |task: &Self| json!({ "command": task.job, "params": task.params });
        difference("", &fields(self), &fields(wanted))
    }
}

fn difference(key: &str, found: &Value, wanted: &Value) -> Option<String> {
    let shown = |value: &Value| {
        let variant = value.as_object().and_then(|object| object.keys().next().cloned());
        let text = variant.unwrap_or_else(|| value.to_string().replace('"', ""));
        text.char_indices().nth(60).map_or(text.clone(), |(end, _)| format!("{}...", &text[..end]))
    };
    match (found, wanted) {
        _ if found == wanted => None,
        (Value::Object(found), Value::Object(wanted)) if found.keys().eq(wanted.keys()) => {
            found.iter().find_map(|(key, found)| difference(key, found, &wanted[key]))
        }
        // Cut short, two long lists may look alike.
        (Value::Array(ours), Value::Array(theirs)) if shown(found) == shown(wanted) => {
            match ours.iter().zip(theirs).find(|(ours, theirs)| ours != theirs) {
                Some((ours, theirs)) => Some(format!("`{key}` has {ours}, not {theirs}")),
                None => Some(format!("`{key}` has {} values, not {}", ours.len(), theirs.len())),
            }
        }
        _ => Some(format!("`{key}` is {}, not {}", shown(found), shown(wanted))),
    }
}
