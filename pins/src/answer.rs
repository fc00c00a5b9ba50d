//! What a pin keeps of an answer, and how two of those differ.

use linemeet_core::{Assumptions, Outcome};
use linemeet_search::Row;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// Keys with numbers, words or switches. One that is null is left out.
pub type Line = Map<String, Value>;

/// The keys that linemeet's commands put into a [`Line`].
pub(crate) const KEYS: [&str; 8] =
    ["distance", "worst", "never", "upper", "bound", "verdict", "claim", "least_distance"];

/// The part of an answer that must not change. Witnesses and wording may, so they are not in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pinned {
    /// One for each distance, or one in all.
    pub lines: Vec<Line>,
    /// What it rests on. `check` shows this, and a pin does not keep it.
    pub assumes: Vec<String>,
}

impl Pinned {
    /// Each of the `lines` is a flat JSON object.
    pub fn new(
        lines: impl IntoIterator<Item = Value>,
        assumes: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        let line = |value: Value| {
            let mut line = value.as_object().cloned().unwrap_or_default();
            line.retain(|_, value| !value.is_null());
            line
        };
        Self {
            lines: lines.into_iter().map(line).collect(),
            assumes: assumes.into_iter().map(|it| it.to_string()).collect(),
        }
    }

    /// Of the rows of `search` or `exhaust`.
    pub fn of_rows(rows: &[Row]) -> Self {
        let line = |row: &Row| {
            json!({
                "distance": row.distance,
                "worst": row.worst,
                "never": matches!(row.outcome, Outcome::Never { .. }).then_some(true),
                "upper": row.upper,
                "bound": row.bound,
                "verdict": row.verdict,
            })
        };
        Self::new(
            rows.iter().map(line),
            Assumptions::from_iter(rows.iter().flat_map(|row| row.assumes.iter())).iter(),
        )
    }
}

/// A value as it is compared and shown, so that `7`, `7.0` and `"7"` are the same.
pub(crate) fn text(line: &Line, key: &str) -> String {
    match line.get(key) {
        None => "none".into(),
        Some(Value::String(text)) => text.trim().into(),
        Some(other) => other.to_string().trim_end_matches(".0").into(),
    }
}

/// Whether two lines have different values for `key`.
pub(crate) fn differs(old: &Line, new: &Line, key: &str) -> bool {
    !text(old, key).eq_ignore_ascii_case(&text(new, key))
}

/// What tells a line from the others of its answer.
pub(crate) fn place(line: &Line) -> String {
    match line.contains_key("distance") {
        true => format!("D = {}: ", text(line, "distance")),
        false => String::new(),
    }
}

fn in_full(line: &Line) -> String {
    let keys = line.keys().filter(|key| *key != "distance");
    keys.map(|key| format!("{key} {}", text(line, key))).collect::<Vec<_>>().join(", ")
}

/// How the answer `now` differs from the `pinned` one, with a sentence for each line that does.
pub fn changes(pinned: &[Line], now: &[Line]) -> Vec<String> {
    let mut unmatched: BTreeMap<_, _> = pinned.iter().map(|line| (place(line), line)).collect();
    let mut changes = Vec::new();
    for new in now {
        let Some(old) = unmatched.remove(&place(new)) else {
            changes.push(format!("{}not pinned; now {}", place(new), in_full(new)));
            continue;
        };
        let keys = old.keys().chain(new.keys().filter(|key| !old.contains_key(*key)));
        let differences: Vec<_> = keys
            .filter(|key| differs(old, new, key))
            .map(|key| format!("{key} {} -> {}", text(old, key), text(new, key)))
            .collect();
        if !differences.is_empty() {
            changes.push(place(new) + &differences.join(", "));
        }
    }
    let gone =
        unmatched.into_iter().map(|(place, old)| format!("{place}gone; was {}", in_full(old)));
    changes.into_iter().chain(gone).collect()
}
