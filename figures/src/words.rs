//! Words that the report and the command's tables share.

use linemeet_core::{Outcome, Verdict};
use linemeet_search::{Open, Row};
use std::fmt::Display;

/// Users' text with nothing in it that breaks a line or steers a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// A number, or `-`.
pub fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

/// One word for how much a row establishes.
pub fn standing(row: &Row) -> &'static str {
    match row {
        Row { exact: true, .. } => "exact",
        Row { outcome: Outcome::Never { .. }, .. } => "never meets",
        Row { worst: None, .. } => "no meeting",
        Row { upper: Some(_), .. } => "bracketed",
        _ => "sampled",
    }
}

/// How a row ends a run. Only a limit makes that `Unknown`: a sample with no violation is all that was asked for.
pub fn ending(row: &Row) -> Verdict {
    match (row.verdict, row.open, row.worst) {
        (Verdict::Violated, ..) => Verdict::Violated,
        (_, None | Some(Open::Sampled | Open::ReadsLabels | Open::SmallKappa), Some(_)) => {
            Verdict::Holds
        }
        _ => Verdict::Unknown,
    }
}

/// One word of a shell command.
pub fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./+".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
