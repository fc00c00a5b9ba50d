//! What a `search` or an `exhaust` covered, in words and as keys of the JSON object.

use crate::words;
use linemeet_core::{Kappa, Label, Params, Rules, Topology};
use linemeet_proofs_check::ruling_set::own_kappa;
use linemeet_search::Space;
use linemeet_search::exhaust::Exhaust;
use linemeet_search::shard::Checkpoint;
use serde_json::{Value, json};

/// What was searched.
pub struct Heading {
    /// In words.
    pub title: String,
    /// As a JSON object.
    pub json: Value,
}

impl Heading {
    /// Of a search on the line.
    pub fn of_search(checkpoint: &Checkpoint, space: &Space) -> Self {
        let name = checkpoint.algorithm();
        if checkpoint.knows_position() {
            let title = format!("{name}: all starts and delays on the canonical line");
            return Self { title, json: json!({ "algorithm": name }) };
        }
        let Space { max_label, kappa, all_labels, .. } = space;
        let labels = match all_labels {
            Some(all) if all <= max_label => format!("all labels up to {all}"),
            Some(all) => format!("start labels up to {max_label}, others up to {all}"),
            None => format!("start labels up to {max_label}"),
        };
        Self {
            title: format!(
                "{name}: all labelings, ports and delays, {labels}{}",
                Self::kappa(name, *kappa)
            ),
            json: json!({ "algorithm": name, "max_label": max_label, "all_labels": all_labels, "kappa": kappa }),
        }
    }

    /// Of all instances of one size.
    pub fn of_exhaust(checkpoint: &Checkpoint, exhaust: &Exhaust) -> Self {
        let name = checkpoint.algorithm();
        let graph = exhaust.topology();
        let labels = exhaust.labels();
        let kappa = exhaust.kappa;
        let n = labels.len();
        if checkpoint.knows_position() && graph == Topology::Line {
            return Self {
                title: format!(
                    "{name}: all starts in 0..{} and delays on the canonical line",
                    n - 1
                ),
                json: json!({ "algorithm": name, "graph": graph, "nodes": n }),
            };
        }
        let place = match graph {
            Topology::Line => format!("{n} nodes of the line"),
            _ => format!("a {graph} of {n} nodes"),
        };
        let list = match labels.last() {
            Some(last) if last.value().to_u64() == Some(n as u64) => format!("1..{n}"),
            _ => labels.iter().map(Label::to_string).collect::<Vec<_>>().join(","),
        };
        Self {
            title: format!(
                "{name} on {place}: all orders of the labels {list}, ports, starts and delays{}",
                Self::kappa(name, kappa)
            ),
            json: json!({ "algorithm": name, "graph": graph, "nodes": n, "labels": labels, "kappa": kappa }),
        }
    }

    /// The end of a title. The ruling-set algorithms have a constant of their own, and do not use this one.
    pub fn kappa(name: &str, kappa: Kappa) -> String {
        if own_kappa(name).is_some() { String::new() } else { format!(", kappa {kappa}") }
    }

    /// The same with the rules and the script's parameters.
    pub fn under(mut self, rules: Rules, params: &Params) -> Self {
        self.title += &words::under(rules, params);
        self.json["rules"] = json!(rules);
        self.json["params"] = json!(params);
        self
    }
}
