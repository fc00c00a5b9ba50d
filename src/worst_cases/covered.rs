//! Which cases an answer is about, as keys of its JSON and as its title.

use linemeet_core::{Kappa, Label, Topology};
use linemeet_proofs_check::ruling_set::own_kappa;
use linemeet_search::Space;
use linemeet_search::exhaust::Exhaust;
use serde::{Deserialize, Serialize};

/// The cases that an answer is about. With serde its keys stand beside those of the answer.
// Serde takes the first variant whose keys are all there, so those with more keys come first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Covered {
    /// The labelings that `attack` tried.
    #[non_exhaustive]
    Sample {
        /// The kind of graph.
        graph: Topology,
        /// The size of a path or cycle.
        nodes: Option<i64>,
        /// The largest label of a start.
        max_label: Label,
        /// The paper's constant.
        kappa: Kappa,
        /// The seed of all random choices.
        seed: u64,
        /// How many labelings were tried at each distance.
        tries: u64,
    },
    /// All orders of some labels on a small graph, with all ports, starts and delays.
    #[non_exhaustive]
    SmallGraph {
        /// The kind of graph. Of the line, it is some nodes in a row.
        graph: Topology,
        /// How many nodes.
        nodes: usize,
        /// Their labels, in rising order.
        labels: Vec<Label>,
        /// The paper's constant.
        kappa: Kappa,
    },
    /// All starts among the first nodes of the canonical line, with all delays.
    #[non_exhaustive]
    CanonicalWindow {
        /// It is the line.
        graph: Topology,
        /// How many nodes.
        nodes: usize,
    },
    /// All labelings, ports and delays of the line.
    #[non_exhaustive]
    Line {
        /// The largest label of a start.
        max_label: Label,
        /// The largest label that is read, of any node, if there is one.
        all_labels: Option<Label>,
        /// The paper's constant.
        kappa: Kappa,
    },
    /// All starts and delays on the canonical line, whose labels and ports are fixed.
    #[non_exhaustive]
    CanonicalLine {},
}

impl Covered {
    pub(super) fn by_search(space: &Space, knows_position: bool) -> Self {
        if knows_position {
            return Self::CanonicalLine {};
        }
        let Space { max_label, all_labels, kappa, .. } = space.clone();
        Self::Line { max_label, all_labels, kappa }
    }

    pub(super) fn by_exhaust(exhaust: &Exhaust, knows_position: bool) -> Self {
        let graph = exhaust.topology();
        let nodes = exhaust.labels().len();
        if knows_position && graph == Topology::Line {
            return Self::CanonicalWindow { graph, nodes };
        }
        Self::SmallGraph { graph, nodes, labels: exhaust.labels().to_vec(), kappa: exhaust.kappa }
    }

    /// In words, for the algorithm of this name.
    pub(super) fn title(&self, name: &str) -> String {
        match self {
            Self::Sample { graph, nodes, max_label, kappa, seed, tries } => {
                let place = match nodes {
                    Some(nodes) => format!("a {graph} of {nodes} nodes"),
                    None => "the line".into(),
                };
                let kappa = kappa_words(name, *kappa);
                format!(
                    "{name} on {place}: tries {tries}, seed {seed}, start labels up to {max_label}{kappa}"
                )
            }
            Self::SmallGraph { graph, nodes, labels, kappa } => {
                let place = match graph {
                    Topology::Line => format!("{nodes} nodes of the line"),
                    _ => format!("a {graph} of {nodes} nodes"),
                };
                let (labels, kappa) = (label_list(labels), kappa_words(name, *kappa));
                format!(
                    "{name} on {place}: all orders of the labels {labels}, ports, starts and delays{kappa}"
                )
            }
            Self::CanonicalWindow { nodes, .. } => {
                let last = nodes.saturating_sub(1);
                format!("{name}: all starts in 0..{last} and delays on the canonical line")
            }
            Self::Line { max_label, all_labels, kappa } => {
                let labels = match all_labels {
                    Some(all) if all <= max_label => format!("all labels up to {all}"),
                    Some(all) => format!("start labels up to {max_label}, others up to {all}"),
                    None => format!("start labels up to {max_label}"),
                };
                let kappa = kappa_words(name, *kappa);
                format!("{name}: all labelings, ports and delays, {labels}{kappa}")
            }
            Self::CanonicalLine {} => {
                format!("{name}: all starts and delays on the canonical line")
            }
        }
    }
}

fn label_list(labels: &[Label]) -> String {
    // They are distinct, positive and rising, so the last one shows whether there are gaps.
    let largest = labels.last().and_then(|label| label.value().to_u64());
    if largest == Some(labels.len() as u64) {
        return format!("1..{}", labels.len());
    }
    Vec::from_iter(labels.iter().map(Label::to_string)).join(",")
}

/// The end of a title. The ruling-set algorithms have a constant of their own, and do not use this one.
fn kappa_words(name: &str, kappa: Kappa) -> String {
    if own_kappa(name).is_some() { String::new() } else { format!(", kappa {kappa}") }
}
