//! `report`: one self-contained page of results.

use crate::args::{Global, ParamArgs, SpaceArgs};
use crate::output::{self, Answer, Table};
use crate::progress::Progress;
use crate::status::Status;
use crate::{files, load, stop};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use linemeet_figures::report::{Part, Plan, Report, Section};
use serde_json::json;
use std::path::PathBuf;

/// More points make no better chart.
const MAX_DISTANCES: usize = 1000;

pub const ABOUT: &str = "Compute worst cases, baselines, the lower bound's steps and the audit, and write them as one HTML page";

#[derive(clap::Args)]
#[command(about = ABOUT,
    mut_arg("distance", |distance| distance.required(false).default_value("1..16,24,32")),
    after_help = "\
Ctrl-C writes the sections that are finished.

Examples:
  linemeet report --out report.html
  linemeet report known-distance mine.lua --only worst-cases,baselines --out mine.html"
)]
pub struct Args {
    /// Built-in algorithms, or scripts that end in .lua
    #[arg(value_name = "ALGORITHM", default_values = ["canonical", "known-distance", "unknown-distance"])]
    algorithms: Vec<String>,
    /// The page to write
    #[arg(long, value_name = "FILE.html")]
    out: PathBuf,
    /// The parts to compute [default: all]
    #[arg(long, value_name = "PART,..", value_delimiter = ',', ignore_case = true, value_parser = parts())]
    only: Vec<Part>,
    #[command(flatten)]
    space: SpaceArgs,
    #[command(flatten)]
    params: ParamArgs,
}

fn parts() -> impl TypedValueParser<Value = Part> {
    PossibleValuesParser::new(Part::ALL.iter().map(|part| part.name())).try_map(|name| {
        let is_named = |part: &Part| part.name().eq_ignore_ascii_case(&name);
        Part::ALL.iter().copied().find(is_named).ok_or("there is no such part")
    })
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        // The parameters are for the scripts, if built-in algorithms stand beside them.
        let has_script = self.algorithms.iter().any(|name| load::is_script(name));
        let algorithms = self.algorithms.iter().map(|name| match load::is_script(name) {
            false if has_script => load::algorithm(name),
            _ => load::with_params(name, &self.params),
        });
        let mut plan = Plan::new(algorithms.collect::<Result<_>>()?, self.space.spaces()?);
        plan.parts.retain(|part| self.only.is_empty() || self.only.contains(part));
        plan.stored = load::anchored;
        ensure!(
            plan.spaces.len() <= MAX_DISTANCES,
            "a report has at most {MAX_DISTANCES} distances; give fewer, or use `search --csv`"
        );
        files::reserve(&self.out)?;
        let Report { html, sections, missing, .. } = plan.run(&Progress::new("report")?)?;
        let name = self.out.display().to_string();
        if sections.is_empty() {
            output::note(format_args!(
                "{} before any section was finished; {name} was not written",
                stop::why()
            ));
            return Ok(Status::Stopped);
        }
        files::write(&self.out, html)?;

        let mut table = Table::new(&["section", "summary"]);
        let mut rows = Vec::new();
        for Section { title, summary, verdict, .. } in &sections {
            table.push([title.clone(), summary.clone()]);
            rows.push(json!({ "title": title, "summary": summary, "ok": Status::from(*verdict) == Status::Fine }));
        }
        let stopped = !missing.is_empty();
        let json = json!({ "file": name, "stopped": stopped, "sections": rows });
        Answer { json, title: format!("Wrote {name}."), table, notes: Vec::new() }.print(global)?;
        if stopped {
            output::note(format_args!("{}; the page has only what was finished", stop::why()));
        }
        let statuses = sections.iter().map(|section| section.verdict.into());
        Ok(statuses.chain(stopped.then_some(Status::Stopped)).max().unwrap_or_default())
    }
}
