//! `run`: one execution.

use crate::args::{self, Global, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use crate::output::{self, Answer, Table, or_dash, sentence};
use crate::pictures::PictureArgs;
use crate::status::{self, Status};
use crate::{load, results};
use anyhow::Result;
use linemeet_core::{
    Algorithm, Case, Graph, Limits, Outcome, Position, Replay, Rules, Topology, replay,
};
use linemeet_figures::{Diagram, words};
use serde_json::{Value, json};

pub const ABOUT: &str = "Run an algorithm on one instance";

#[derive(clap::Args)]
#[command(about = ABOUT, mut_arg("delay", args::one_delay), after_help = "\
Examples:
  linemeet run canonical --starts -39,-31 --delay 72
  linemeet run canonical --starts -39,-31 --delay 72 --svg run.svg --tikz run.tex
  linemeet run known-distance --labels 41,3,2^70+5,2 --flipped 1 --starts 1,3 --delay 120")]
pub struct Args {
    /// A built-in algorithm, or a script that ends in .lua
    algorithm: String,
    /// line, path or cycle
    #[arg(long, value_name = "G", default_value = "line")]
    graph: Topology,
    /// The labels of the positions 0, 1, ..., or @FILE
    #[arg(long, value_name = "L,L,..", allow_hyphen_values = true)]
    labels: Option<String>,
    /// The nodes whose port 0 leads to the smaller position
    #[arg(long, value_name = "P,P", value_delimiter = ',', value_parser = args::integer, allow_hyphen_values = true)]
    flipped: Vec<Position>,
    /// The starts of the early and of the late agent
    #[arg(long, value_name = "A,B", value_parser = args::starts, allow_hyphen_values = true)]
    starts: [Position; 2],
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let algorithm = load::with_params(&self.algorithm, &self.params)?;
        let mut graph =
            Graph::new(self.graph, self.labels.as_deref().map_or(Ok(Vec::new()), load::labels)?)?;
        std::collections::BTreeSet::from_iter(self.flipped)
            .into_iter()
            .try_for_each(|node| graph.flip(node))?;
        let mut case = Case::new(algorithm.name(), graph, self.starts);
        case.kappa = self.kappa.kappa;
        case.params = algorithm.params();
        self.rules.apply(&mut case)?;
        show(algorithm, case, self.limits.limits()?, &self.pictures, global)
    }
}

/// Replays a case, writes its pictures and prints how it ends.
pub fn show(
    algorithm: &dyn Algorithm,
    mut case: Case,
    limits: Limits,
    pictures: &PictureArgs,
    global: &Global,
) -> Result<Status> {
    pictures.prepare()?;
    let replayed = replay(algorithm, &case, limits)?;
    case.record(replayed.outcome);
    let drawn = pictures.write(Diagram::new(algorithm, &case, replayed, limits));
    // A stop while drawing does not cost the answer.
    let is_drawn = status::unless_stopped(drawn)?.is_some();

    let mut json = to_json(&replayed);
    json["distance"] = json!(case.distance()?);
    json["case"] = json!(load::anchored(&case));
    let mut table = Table::new(&["D", "time", "position", "bound", "verdict"]);
    let cells = [
        or_dash(case.time),
        or_dash(json["position"].as_i64()),
        or_dash(replayed.bound),
        replayed.verdict.to_string(),
    ];
    table.push(std::iter::once(case.distance()?.to_string()).chain(cells));
    let mut notes = Vec::from_iter(remarks(&case, &replayed).map(|remark| sentence(&remark)));
    let what = if case.never { "one joint period" } else { "this" };
    notes.push(format!("The referee confirmed {what}."));
    notes.push(words::assumes(replayed.assumes.iter()));
    notes.extend(pictures.notes().filter(|_| is_drawn));
    let under = args::under(case.rules(), &case.params);
    let title = format!("{}{under}: {}", case.algorithm, replayed.outcome);
    Answer { json, title, table, notes }.print(global)?;
    results::cut_short(replayed.outcome).into_iter().for_each(output::note);
    Ok(Status::from(replayed.verdict).max(if is_drawn { Status::Fine } else { status::stopped() }))
}

/// What the rules add to a row of the table.
pub fn remarks(case: &Case, replayed: &Replay) -> impl Iterator<Item = String> {
    let unit = words::measure(case.rules());
    let measured = replayed.measured.filter(|_| unit != words::measure(Rules::default()));
    let measured = measured.map(|measured| format!("in {unit}, the meeting takes {measured}"));
    measured.into_iter().chain(replayed.claimed_under.map(words::not_applied))
}

/// The keys that `run` and the rows of `replay` share.
pub fn to_json(replayed: &Replay) -> Value {
    let position =
        if let Outcome::Met { position, .. } = replayed.outcome { Some(position) } else { None };
    json!({
        "time": replayed.outcome.time(),
        "position": position,
        "verdict": replayed.verdict,
        "bound": replayed.bound,
        "outcome": replayed.outcome,
        "replayed_by": replayed.replayed_by,
        "measured": replayed.measured,
        "claimed_under": replayed.claimed_under,
        "assumes": replayed.assumes,
    })
}
