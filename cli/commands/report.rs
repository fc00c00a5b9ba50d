//! `report`: one self-contained page of results.

use crate::args::Global;
use crate::output::{self, Output};
use crate::progress::with_progress;
use crate::{files, stop};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use linemeet::command::is_script;
use linemeet::flags::{ParamArgs, SpaceArgs};
use linemeet::report::{Chart, Part, ReportQuestion};
use linemeet::{AlgorithmSpec, Status};
use std::path::{Path, PathBuf};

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
    #[arg(value_name = "ALGORITHM", default_values = ReportQuestion::DEFAULT_ALGORITHMS)]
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
        let question = self.question(global)?;
        if let Some(folder) = &self.charts {
            files::make_folder(folder)?;
        }
        if let Some(out) = &self.out {
            files::reserve(out)?;
        }

        let mut answer = with_progress("report", |context| question.ask(context))?;
        if answer.sections.is_empty() {
            let why = stop::why();
            output::note(format_args!(
                "{why} before any section was finished; nothing was written"
            ));
            return Ok(Status::Stopped);
        }
        if let Some(out) = &self.out {
            files::write(out, &answer.html)?;
            answer.file = Some(out.display().to_string());
        }
        if let Some(folder) = &self.charts {
            answer.figures.iter().try_for_each(|chart| write_chart(folder, chart))?;
            answer.chart_folder = Some(folder.display().to_string());
        }
        Output::of(&answer).print(global)
    }

    fn question(&self, global: &Global) -> Result<ReportQuestion> {
        // The parameters are for the scripts, if built-in algorithms stand beside them.
        let has_script = self.algorithms.iter().any(|name| is_script(name));
        let read = |name: &String| {
            let takes_params = is_script(name) || !has_script;
            let assignments = if takes_params { &self.params.param[..] } else { &[] };
            AlgorithmSpec::from(name.as_str()).read(assignments, stop::context())
        };
        let algorithms = self.algorithms.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let is_typed = |flag| {
            let source = global.typed.as_ref().and_then(|(_, typed)| typed.value_source(flag));
            source == Some(ValueSource::CommandLine)
        };

        let SpaceArgs { distance, max_label, kappa, rules, limits } = &self.space;
        let mut question = ReportQuestion::new(algorithms);
        question.only.clone_from(&self.only);
        question.distances = is_typed("distance").then(|| distance.numbers());
        question.max_label = is_typed("max_label").then(|| max_label.clone());
        question.kappa = kappa.kappa;
        question.rules = rules.rules()?;
        question.limits = limits.limits()?;
        question.keep_charts = self.charts.is_some();
        Ok(question)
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
