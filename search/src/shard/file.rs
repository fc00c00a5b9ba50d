//! A shard's state as text: one JSON object with a format version and a checksum.
//!
//! ```text
//! {"format": 1, "sha256": "9f86...", "state": {"task": {...}, "shard": "0/4", "done": {...}, ...}}
//! ```

use super::job::{Job, Refusal};
use super::state::{REVISION, State};
use super::upgrade::upgrade;
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

/// The version of shard files that this release writes.
const FORMAT: u64 = 1;
/// Release 0.1.0 skips keys that it does not know. So a job that it would misread has this key in place
/// of `job`, and is refused there.
const NEWER_JOB: &str = "job_with_rules";

/// A file that was damaged and still parses must not turn into a result.
fn checksum(state: &Value) -> String {
    format!("{:x}", Sha256::digest(state.to_string()))
}

fn rename_key(task: &mut Value, from: &str, to: &str) {
    if let Some(task) = task.as_object_mut()
        && let Some(job) = task.remove(from)
    {
        task.insert(to.into(), job);
    }
}

pub(super) fn write(state: &State) -> serde_json::Result<Value> {
    let job = &state.task.job;
    let limits_labels = matches!(job, Job::Search { space, .. } if space.all_labels.is_some());
    let mut value = serde_json::to_value(state)?;
    let first_release_would_misread = limits_labels || !job.rules().is_default();
    if first_release_would_misread {
        rename_key(&mut value["task"], "job", NEWER_JOB);
    }
    Ok(json!({ "format": FORMAT, "sha256": checksum(&value), "state": value }))
}

/// Reads a file of this release or an earlier one.
pub(super) fn read(text: &str) -> Result<State, Refusal> {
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
    let mut value = file["state"].take();
    if let Some(task) = value.get_mut("task") {
        rename_key(task, NEWER_JOB, "job");
    }
    let mut state =
        State::deserialize(value).map_err(|error| Refusal(format!("it is damaged: {error}")))?;
    match state.task.revision {
        0 => upgrade(&mut state),
        REVISION => {}
        _ => return Err(Refusal(format!("it needs release {} or later", state.task.release))),
    }
    Ok(state)
}
