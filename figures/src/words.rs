//! Words that the report and the command's tables share.

use linemeet_core::{Assumptions, Clock, Measure, Outcome, Param, Params, Rules, Verdict};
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
        (
            _,
            None | Some(Open::Sampled | Open::ReadsLabels | Open::NotModelled | Open::SmallKappa),
            Some(_),
        ) => Verdict::Holds,
        _ => Verdict::Unknown,
    }
}

/// One word of a shell command.
pub fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./+=,:@^".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The flags that ask for these rules and parameters.
pub fn flags(rules: Rules, params: &Params) -> String {
    let param = |(name, value): (&String, &Param)| match value {
        Param::Text(text) => format!("--param {}", quoted(&format!("{name}={text}"))),
        other => format!("--param {name}={other}"),
    };
    let rules = rules.changed().map(|rule| rule.flag(&rules));
    rules.chain(params.iter().map(param)).collect::<Vec<_>>().join(" ")
}

/// What `worst` and `upper` count under these rules.
pub fn measure(rules: Rules) -> &'static str {
    match (rules.measure, rules.clock) {
        (Measure::Time, Clock::Early) => "rounds",
        (Measure::Time, Clock::Late) => "rounds after the late wake-up",
        (Measure::Cost, Clock::Early) => "edges walked",
        (Measure::Cost, Clock::Late) => "edges walked after the late wake-up",
    }
}

/// The line that says what an answer rests on.
pub fn assumes(assumptions: impl IntoIterator<Item = impl Display>) -> String {
    let assumptions = Vec::from_iter(assumptions.into_iter().map(|it| it.to_string()));
    match assumptions.is_empty() {
        true => "Assumes nothing.".into(),
        false => format!("Assumes: {}.", assumptions.join("; ")),
    }
}

/// The texts of some assumptions in alphabetical order, in which the audit and the report list them.
pub fn alphabetical(assumptions: Assumptions) -> Vec<String> {
    let mut texts = assumptions.texts();
    texts.sort();
    texts
}

/// Why an algorithm's bound has no part in an answer.
pub fn not_applied(claimed_under: Rules) -> String {
    let rules = match claimed_under.is_default() {
        true => "the paper's rules".into(),
        false => claimed_under.to_string(),
    };
    format!("the bound is claimed under {rules}, and is not applied")
}

/// The end of a heading: the rules that are not the paper's, and the parameters. It is empty with neither.
pub fn under(rules: Rules, params: &Params) -> String {
    let flags = flags(rules, params);
    if flags.is_empty() { flags } else { format!(", under {flags}") }
}

/// `text` in lines that fit a terminal of 100 columns after `indent`, which the first line is taken to have.
pub fn wrapped(text: &str, indent: &str) -> String {
    let options = textwrap::Options::new(100 - indent.len())
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&printable(text), options).join(&format!("\n{indent}"))
}

/// A remark with a capital and a full stop.
pub fn sentence(remark: &str) -> String {
    let mut letters = remark.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
