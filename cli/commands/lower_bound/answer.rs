//! The parts of an answer that several steps print.

pub use crate::output::joined;

use crate::args::Global;
use crate::output::{self, Answer};
use crate::status::Status;
use crate::stop;
use anyhow::Result;
use linemeet_core::{Assumptions, Case, Round};
use linemeet_figures::words;
use serde_json::json;

/// Prints an answer with what it rests on, and with what stopped it, if anything has.
pub fn print(mut answer: Answer, assumes: Assumptions, global: &Global) -> Result<()> {
    answer.json["assumes"] = json!(assumes);
    if let Some(cause) = stop::cause() {
        answer.json["stopped_by"] = json!(cause);
    }
    answer.notes.push(words::assumes(assumes.iter()));
    answer.print(global)
}

pub fn yes_or_no(answer: Option<bool>) -> String {
    answer.map_or("unknown", |yes| if yes { "yes" } else { "no" }).into()
}

pub fn time_of(case: &Case) -> String {
    case.time.map_or("no meeting".into(), |time: Round| time.to_string())
}

/// The status of a question. If it has no answer, one line on stderr says why.
pub fn status(answer: Option<bool>, stopped: bool, otherwise: &str) -> Status {
    if answer.is_some() {
        return Status::Fine;
    }
    let reason = if stopped { stop::why() } else { otherwise.into() };
    output::note(format_args!("unknown: {reason}"));
    Status::Stopped
}

pub fn spaced(labels: &[impl ToString]) -> String {
    labels.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}
