//! A checkpoint as text: one JSON object with a format version and a checksum.

use super::checkpoint::{State, Task};
use super::{Checkpoint, Refusal};
use crate::Space;
use linemeet_core::{Distance, Kappa, Label, Level, Limits, Round, Rules};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The version of shard files that this release writes.
const FORMAT: u64 = 1;

/// A file that was damaged and still parses must not turn into a result.
fn checksum(state: &Value) -> String {
    format!("{:x}", Sha256::digest(state.to_string()))
}

impl fmt::Display for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = serde_json::to_value(&self.0).map_err(|_| fmt::Error)?;
        writeln!(f, "{}", json!({ "format": FORMAT, "sha256": checksum(&state), "state": state }))
    }
}

impl FromStr for Checkpoint {
    type Err = Refusal;
    fn from_str(text: &str) -> Result<Self, Refusal> {
        let refuse = |why: &str| Refusal(why.into());
        let foreign = "it is no shard file of `exhaust --out` or `search --out`";
        let mut file: Value = serde_json::from_str(text)
            .map_err(|error| refuse(if error.is_eof() { "it is cut off" } else { foreign }))?;
        match file["format"].as_u64() {
            Some(FORMAT) if file["sha256"].is_string() => {}
            Some(FORMAT) | None => return Err(refuse(foreign)),
            Some(other) => {
                return Err(Refusal(format!(
                    "it has format {other}, and this release reads format {FORMAT}"
                )));
            }
        }
        if file["sha256"] != checksum(&file["state"]) {
            return Err(refuse("it is damaged or was edited: its checksum is wrong"));
        }
        let state = State::deserialize(file["state"].take());
        state.map(Self).map_err(|error| Refusal(format!("it is damaged: {error}")))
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
        let fields = |task: &Self| json!({ "command": task.job, "release": task.release, "units": task.units });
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

/// Reads what is written as a number when it is small, and as a string when it is large.
pub(crate) fn number<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<T, D::Error> {
    match Value::deserialize(deserializer)? {
        Value::String(text) => text.parse(),
        other => other.to_string().parse(),
    }
    .map_err(D::Error::custom)
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Space")]
pub(super) struct SpaceFields {
    distance: Distance,
    #[serde(deserialize_with = "number")]
    max_label: Label,
    levels: Option<[Level; 2]>,
    delays: RangeInclusive<Round>,
    kappa: Kappa,
    limits: Limits,
    #[serde(default, deserialize_with = "optional_number")]
    all_labels: Option<Label>,
    #[serde(default, rename = "rules")]
    other_rules: Rules,
}

fn optional_number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Label>, D::Error> {
    let value = Option::<Value>::deserialize(deserializer)?;
    value.map(|value| number(value).map_err(D::Error::custom)).transpose()
}
