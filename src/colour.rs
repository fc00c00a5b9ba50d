//! `colour`: the paper's EarlyStopCV on a path or cycle.

use crate::error::{Result, Status};
use crate::page::{Format, Page, Presentable};
use linemeet_core::colouring::{EXTRA_ROUNDS, early_stop_cv};
use linemeet_core::{Graph, Label, Topology};
use linemeet_figures::tables::Table;
use linemeet_figures::words::or_dash;
use linemeet_search::Context;
use serde::{Deserialize, Serialize};

/// Which of three colours does EarlyStopCV give each node, and after how many rounds of messages?
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ColourQuestion {
    /// A path or a cycle.
    pub graph: Topology,
    /// The labels of the nodes 0, 1, ...
    pub labels: Vec<Label>,
}

/// The answer to a [`ColourQuestion`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColourAnswer {
    format: Format,
    /// A path or a cycle.
    pub graph: Topology,
    /// The colour of each node.
    pub colours: Vec<u8>,
    /// The last round of each node.
    pub rounds: Vec<i64>,
    #[serde(skip)]
    labels: Vec<Label>,
}

impl ColourQuestion {
    /// The question about the graph with these labels.
    pub fn new(graph: Topology, labels: Vec<Label>) -> Self {
        Self { graph, labels }
    }

    /// Runs the colouring on all nodes together.
    pub fn ask(&self, context: Context<'_>) -> Result<ColourAnswer> {
        // EarlyStopCV needs only neighbours to differ, but the model's labels are distinct.
        Graph::new(Topology::Line, self.labels.clone())?;
        context.explain("method: every node runs EarlyStopCV, round by round");
        let nodes = context.timed("the colouring", || early_stop_cv(self.graph, &self.labels))?;
        Ok(ColourAnswer {
            format: Format,
            graph: self.graph,
            colours: nodes.iter().map(|node| node.colour.into()).collect(),
            rounds: nodes.iter().map(|node| node.round).collect(),
            labels: self.labels.clone(),
        })
    }
}

impl Presentable for ColourAnswer {
    fn status(&self) -> Status {
        Status::Fine
    }

    fn page(&self) -> Page {
        let mut table = Table::new(&["node", "label", "colour", "last round", "log* + 59"]);
        for (node, (colour, round)) in self.colours.iter().zip(&self.rounds).enumerate() {
            let label = self.labels.get(node);
            let promised = label.map(|label| i64::from(label.value().log_star()) + EXTRA_ROUNDS);
            table.push([
                node.to_string(),
                or_dash(label),
                colour.to_string(),
                round.to_string(),
                or_dash(promised),
            ]);
        }
        Page::new(format!("EarlyStopCV on a {} of {} nodes", self.graph, self.colours.len()), table)
    }
}
