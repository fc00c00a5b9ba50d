//! Saying in words how two runs differ, so that a refusal to resume or merge names what to change.
//!
//! If a checkpoint was made with `--kappa 50` and is resumed with the default, the user reads "`kappa` is 50, not 60".
//! The two jobs are compared as JSON. So a setting that is added later is compared too, and needs no code here.

use super::state::Task;
use linemeet_core::Rules;
use serde_json::{Value, json};

/// A value is cut off after this many characters.
const MAX_SHOWN: usize = 60;

/// The first thing in which two tasks differ; `None` if they are one run. A script may go by another path.
pub(super) fn between(found: &Task, wanted: &Task) -> Option<String> {
    if found.fingerprint != wanted.fingerprint {
        return Some(if found.algorithm == wanted.algorithm {
            format!("the text of {} has changed", found.algorithm)
        } else {
            format!("the algorithm is {}, not {}", found.algorithm, wanted.algorithm)
        });
    }
    let (found_rules, wanted_rules) = (found.job.rules(), wanted.job.rules());
    if found_rules != wanted_rules {
        return Some(format!("the rules are {}, not {}", named(found_rules), named(wanted_rules)));
    }
    let as_json = |task: &Task| json!({ "command": task.job, "params": task.params });
    between_values("", &as_json(found), &as_json(wanted))
}

fn named(rules: Rules) -> String {
    if rules.is_default() { "the paper's".into() } else { format!("`{rules}`") }
}

/// The first difference between two values of `key`, named by the innermost key that holds it.
fn between_values(key: &str, found: &Value, wanted: &Value) -> Option<String> {
    if found == wanted {
        return None;
    }
    match (found, wanted) {
        (Value::Object(found), Value::Object(wanted)) if found.keys().eq(wanted.keys()) => {
            found.iter().find_map(|(key, found)| between_values(key, found, &wanted[key]))
        }
        // Two long lists look alike if they differ only after the part that is shown.
        (Value::Array(ours), Value::Array(theirs)) if shown(found) == shown(wanted) => {
            Some(match ours.iter().zip(theirs).find(|(ours, theirs)| ours != theirs) {
                Some((ours, theirs)) => format!("`{key}` has {ours}, not {theirs}"),
                None => format!("`{key}` has {} values, not {}", ours.len(), theirs.len()),
            })
        }
        _ => Some(format!("`{key}` is {}, not {}", shown(found), shown(wanted))),
    }
}

fn shown(value: &Value) -> String {
    // Serde writes a variant of an enum as an object whose one key is its name, such as `exhaust` or `search`.
    let variant = value.as_object().and_then(|object| object.keys().next().cloned());
    let text = variant.unwrap_or_else(|| value.to_string().replace('"', ""));
    match text.char_indices().nth(MAX_SHOWN) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_named_by_its_innermost_key() {
        let job = |kappa| json!({ "command": { "exhaust": { "graph": "path", "kappa": kappa } } });
        assert_eq!(between_values("", &job(50), &job(60)).unwrap(), "`kappa` is 50, not 60");
        assert_eq!(between_values("", &job(60), &job(60)), None);
    }
}
