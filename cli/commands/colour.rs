//! `colour`: EarlyStopCV on a path or cycle.

use crate::args::Global;
use crate::load;
use crate::output::{Answer, Table};
use crate::status::Status;
use anyhow::Result;
use linemeet_core::colouring::{EXTRA_ROUNDS, early_stop_cv};
use linemeet_core::{Graph, Topology};
use serde_json::json;

pub const ABOUT: &str = "3-colour a path or cycle with the paper's EarlyStopCV, in the LOCAL model";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Example:
  linemeet colour --graph cycle --labels 287,141,113,25,2^200+2^100")]
pub struct Args {
    /// path or cycle
    #[arg(long, value_name = "G", default_value = "path")]
    graph: Topology,
    /// The labels of the nodes 0, 1, ..., or @FILE
    #[arg(long, value_name = "L,L,..", allow_hyphen_values = true)]
    labels: String,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let labels = load::labels(&self.labels)?;
        // EarlyStopCV needs only neighbours to differ, but the model's labels are distinct.
        Graph::new(Topology::Line, labels.clone())?;
        let nodes = early_stop_cv(self.graph, &labels)?;
        let mut table = Table::new(&["node", "label", "colour", "last round", "log* + 59"]);
        for (index, (label, node)) in labels.iter().zip(&nodes).enumerate() {
            let bound = i64::from(label.value().log_star()) + EXTRA_ROUNDS;
            table.push([
                index.to_string(),
                label.to_string(),
                node.colour.to_string(),
                node.round.to_string(),
                bound.to_string(),
            ]);
        }
        let (colours, rounds): (Vec<_>, Vec<_>) =
            nodes.iter().map(|node| (node.colour, node.round)).unzip();
        let title = format!("EarlyStopCV on a {} of {} nodes", self.graph, nodes.len());
        Answer {
            json: json!({ "graph": self.graph, "colours": colours, "rounds": rounds }),
            title,
            table,
            notes: Vec::new(),
        }
        .print(global)?;
        Ok(Status::Fine)
    }
}
