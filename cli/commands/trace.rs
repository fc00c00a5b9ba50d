//! `trace`: what each agent asked, heard, printed and did.

use crate::args::{self, CaseArgs, Global, LimitArgs};
use crate::output::{self, Answer, Table, or_dash};
use crate::status::{self, Status};
use crate::{load, results};
use anyhow::{Result, ensure};
use linemeet_core::trace::{Event, Options, Trace, What, trace};
use linemeet_figures::words;
use serde_json::json;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub const ABOUT: &str =
    "Show what each agent of a case asked, heard, printed and did, in order of time";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The case has its own rules and parameters, and a flag replaces one. The exit status is that of `run`.
If a script fails, the events up to its error are shown.

Examples:
  linemeet search known-distance --distance 3 --save witnesses
  linemeet trace witnesses/known-distance-d3.toml
  linemeet trace witnesses/known-distance-d3.toml --window 5000..5100 --json")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// More case files; in a folder, every .toml file is one
    #[arg(value_name = "FILE_OR_FOLDER")]
    more: Vec<PathBuf>,
    /// Only the events of these times; either end may be left out
    #[arg(long, value_name = "A..B", value_parser = args::range, allow_hyphen_values = true)]
    window: Option<RangeInclusive<i64>>,
    /// Of more events than about this, show each agent's first and last
    #[arg(long, value_name = "N", default_value = "100", value_parser = clap::value_parser!(u32).range(4..=1_000_000))]
    max_events: u32,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(mut self, global: &Global) -> Result<Status> {
        let mut options = Options::default();
        options.window = self.window.take().unwrap_or(options.window);
        options.max_events = self.max_events as usize;
        options.limits = self.limits.limits()?;
        self.more.insert(0, self.case.case.clone());
        let files = load::case_files(&self.more)?;
        let is_one = files.len() == 1;
        ensure!(is_one || !global.csv, "a CSV table holds one case, and these are {}", files.len());

        let mut worst = Status::Fine;
        let mut cases = Vec::new();
        for file in files {
            self.case.case = file;
            match one(&self.case, &options) {
                Ok((answer, ending)) => {
                    if is_one || !global.json {
                        answer.print(global)?;
                    } else {
                        cases.push(answer.json);
                    }
                    worst = worst.max(ending.unwrap_or_else(|error| status::of_error(&error)));
                }
                Err(error) => {
                    cases.push(json!({ "file": self.case.case.display().to_string(), "error": format!("{error:#}") }));
                    worst = worst.max(status::of_error(&error));
                }
            }
            if !is_one && !global.json {
                output::print("\n")?;
            }
        }
        if global.json && !is_one {
            output::print_json(json!({ "cases": cases }))?;
        }
        Ok(worst)
    }
}

/// The trace of one case, and how it ends.
fn one(args: &CaseArgs, options: &Options) -> Result<(Answer, Result<Status>)> {
    let (case, algorithm) = load::changed_case(args)?;
    let Trace { events, replay, .. } = trace(algorithm, &case, options)?;
    let mut table = Table::new(&["time", "until", "agent", "phase", "node", "line", "event"]);
    events.iter().for_each(|event| table.push(row(event)));

    let mut notes = Vec::new();
    if events.is_empty() {
        notes.push("Nothing happens in this window.".into());
    }
    if events.iter().any(|event| matches!(event.what, What::Omitted(_))) {
        notes.push("To see what is left out, give a --window or raise --max-events.".into());
    }
    if algorithm.careful_inner().is_some() {
        notes.push("These are the inner algorithm's moves. CarefulWalk takes four rounds for each of its rounds.".into());
    }
    let (mut json, ending) = match &replay {
        Ok(replayed) => {
            results::cut_short(replayed.outcome).into_iter().for_each(output::note);
            let bound = replayed.bound.map(|bound| format!("; the bound is {bound}"));
            notes.push(format!("Verdict: {}{}.", replayed.verdict, bound.unwrap_or_default()));
            notes.extend(super::run::remarks(&case, replayed).map(|it| output::sentence(&it)));
            notes.push(words::assumes(replayed.assumes.iter()));
            (super::run::to_json(replayed), replayed.outcome.to_string())
        }
        Err(error) => (json!({ "error": error.to_string() }), "the algorithm fails".into()),
    };
    json["file"] = json!(args.case.display().to_string());
    json["events"] = json!(events);
    let under = args::under(case.rules(), &case.params);
    let title = format!("{}, {}{under}: {ending}", args.case.display(), case.algorithm);
    let status = replay.map(|replayed| replayed.verdict.into()).map_err(Into::into);
    Ok((Answer { json, title, table, notes }, status))
}

fn row(event: &Event) -> [String; 7] {
    [
        event.time.to_string(),
        or_dash(Some(event.until).filter(|&until| until > event.time)),
        event.agent.to_string(),
        or_dash(event.phase),
        event.position.to_string(),
        or_dash(event.line),
        event.what.to_string(),
    ]
}
