//! The parts of an answer that several steps print.

use crate::output;
use crate::status::Status;
use linemeet_core::{Case, Round};
use serde_json::Value;

pub fn yes_or_no(answer: Option<bool>) -> String {
    answer.map_or("unknown", |yes| if yes { "yes" } else { "no" }).into()
}

pub fn time_of(case: &Case) -> String {
    case.time.map_or("no meeting".into(), |time: Round| time.to_string())
}

/// The keys of two JSON objects in one.
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

/// The status of a question. If it has no answer, one line on stderr says why.
pub fn status(answer: Option<bool>, stopped: bool, otherwise: &str) -> Status {
    if answer.is_some() {
        return Status::Fine;
    }
    let reason = if stopped { "stopped by Ctrl-C or --time-limit" } else { otherwise };
    output::note(format_args!("unknown: {reason}"));
    Status::Stopped
}

pub fn spaced(labels: &[impl ToString]) -> String {
    labels.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}
