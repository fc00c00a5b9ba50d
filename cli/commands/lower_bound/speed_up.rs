//! `lower-bound speed-up`: a colouring function taken down to the pigeonhole.

use super::answer::{self, spaced};
use super::options::count;
use crate::args::Global;
use crate::output::{Answer, Table};
use crate::progress::Progress;
use crate::status::Status;
use anyhow::Result;
use linemeet_core::Assumptions;
use linemeet_proofs_check::lower_bound::{Function, SpeedUp};
use serde_json::json;

/// Take a K-ary colouring function down to K = 1, and find the path on which it fails
#[derive(clap::Args)]
#[command(after_help = "\
Each step trades one label of the window for exponentially more colours (Laurinharju and Suomela).
Two labels of one colour at K = 1 lead back to a path on which the given function fails.

Examples:
  linemeet lower-bound speed-up --window 3 --labels 21 --colours 3
  linemeet lower-bound speed-up --function cole-vishkin --window 3 --labels 64 --colours 6")]
pub struct Args {
    /// optimal (from the down-set posets), cole-vishkin or early-stop-cv, each cut to the window and colours
    #[arg(long, value_name = "NAME", default_value = "optimal")]
    function: Function,
    /// The labels that the function reads
    #[arg(long, value_name = "K", default_value = "3", value_parser = count, allow_negative_numbers = true)]
    window: u32,
    /// The labels are 1..N
    #[arg(long, value_name = "N", default_value = "21", value_parser = count, allow_negative_numbers = true)]
    labels: u32,
    /// The colours that it may use
    #[arg(long, alias = "colors", value_name = "C", default_value = "3", value_parser = count, allow_negative_numbers = true)]
    colours: u32,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let Self { function, window, labels, colours } = self;
        let progress = Progress::new("speed-up")?;
        let run = function.speed_up(window, labels, colours, &progress)?;
        drop(progress);
        let note = match &run.path {
            Some(path) => format!("On the path {}, two neighbours get one colour.", spaced(path)),
            None => {
                "The function is proper on all rising paths, and so is each that comes from it."
                    .into()
            }
        };
        let question =
            json!({ "function": function, "window": window, "labels": labels, "colours": colours });
        let shown = Answer {
            json: answer::joined(question, json!(run)),
            title: format!(
                "The {function} function on {window} rising labels from 1..{labels}, with {colours} colours"
            ),
            table: table(&run),
            notes: vec![note],
        };
        answer::print(shown, Assumptions::NONE, global)?;
        Ok(Status::Fine)
    }
}

fn table(run: &SpeedUp) -> Table {
    let mut table = Table::new(&["arity", "tuples", "colours", "fails on"]);
    for stage in &run.stages {
        table.push([
            stage.arity.to_string(),
            stage.tuples.to_string(),
            stage.colours.to_string(),
            stage.failure.as_deref().map_or("-".into(), spaced),
        ]);
    }
    table
}
