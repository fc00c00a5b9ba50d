//! `report`: one self-contained page of results.

use crate::args::{Global, ParamArgs, SpaceArgs};
use crate::output::{self, Answer, Table};
use crate::progress::Progress;
use crate::status::Status;
use crate::{files, load, stop};
use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use linemeet_figures::report::{Chart, Part, Plan, Report, Section};
use linemeet_figures::words;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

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
  linemeet report known-distance mine.lua --only worst-cases,baselines --out mine.html
  linemeet report canonical --only worst-cases --charts figures"
)]
pub struct Args {
    /// Built-in algorithms, or scripts that end in .lua
    #[arg(value_name = "ALGORITHM", default_values = ["canonical", "canonical-fast", "known-distance", "known-distance-fast", "unknown-distance"])]
    algorithms: Vec<String>,
    /// The page to write
    #[arg(long, value_name = "FILE.html", required_unless_present = "charts")]
    out: Option<PathBuf>,
    /// Write each chart alone into this folder, as SVG, TikZ and CSV
    #[arg(long, value_name = "DIR")]
    charts: Option<PathBuf>,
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
        let (rules, limits) = (self.space.rules.rules()?, self.space.limits.limits()?);
        let limits = limits.within(stop::context())?;
        let (max_label, kappa) = (&self.space.max_label, self.space.kappa.kappa);
        let space = |&d| linemeet::command::line_space(d, max_label, kappa, rules, limits);
        let spaces = self.space.distance.0.iter().map(space).collect();
        let mut plan = Plan::new(algorithms.collect::<Result<_>>()?, spaces);
        plan.parts.retain(|part| self.only.is_empty() || self.only.contains(part));
        let source = |id| global.typed.as_ref().and_then(|(_, typed)| typed.value_source(id));
        plan.may_shrink =
            !["distance", "max_label"].map(source).contains(&Some(ValueSource::CommandLine));
        plan.stored = load::anchored;
        ensure!(
            plan.spaces.len() <= MAX_DISTANCES,
            "a report has at most {MAX_DISTANCES} distances; give fewer, or use `search --csv`"
        );
        plan.keeps_charts = self.charts.is_some();
        self.charts.as_deref().map(files::make_folder).transpose()?;
        self.out.as_deref().map(files::reserve).transpose()?;
        let Report { html, sections, missing, .. } = plan.run(&Progress::new("report")?)?;
        if sections.is_empty() {
            let why = stop::why();
            output::note(format_args!(
                "{why} before any section was finished; nothing was written"
            ));
            return Ok(Status::Stopped);
        }
        let mut written = Vec::new();
        if let Some(out) = &self.out {
            files::write(out, html)?;
            written.push(out.display().to_string());
        }
        let charts: Vec<_> = sections.iter().flat_map(|section| &section.charts).collect();
        if let Some(folder) = &self.charts {
            charts.iter().try_for_each(|chart| write_chart(folder, chart))?;
            written.push(format!("{} charts in {}", charts.len(), folder.display()));
        }

        let mut table = Table::new(&["section", "summary"]);
        let mut rows = Vec::new();
        let mut status = Status::Fine;
        let mut assumes = BTreeSet::new();
        for Section { title, summary, verdict, assumes: own, .. } in &sections {
            let ending = Status::from(*verdict);
            table.push([title.clone(), summary.clone()]);
            rows.push(json!({ "title": title, "summary": summary, "ok": ending == Status::Fine, "assumes": own }));
            status = status.max(ending);
            assumes.extend(own);
        }
        let stopped = !missing.is_empty();
        let json = json!({
            "file": self.out.map(|out| out.display().to_string()),
            "charts": Vec::from_iter(charts.iter().map(|chart| &chart.name)),
            "stopped": stopped,
            "stopped_by": stop::cause().filter(|_| stopped),
            "assumes": assumes,
            "sections": rows,
        });
        let title = format!("Wrote {}.", written.join(" and "));
        Answer { json, title, table, notes: vec![words::assumes(&assumes)] }.print(global)?;
        Ok(if stopped { status.max(crate::output::stopped()) } else { status })
    }
}

fn write_chart(folder: &Path, Chart { name, picture, csv, .. }: &Chart) -> Result<()> {
    for (ending, text) in [("svg", &picture.svg()), ("tex", &picture.tikz()), ("csv", csv)] {
        let path = folder.join(format!("{name}.{ending}"));
        files::reserve_shared(&path)?;
        files::write(&path, text)?;
    }
    Ok(())
}
