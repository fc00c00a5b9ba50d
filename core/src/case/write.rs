//! Writing a case, as TOML or through serde.

use super::{Case, FORMAT};
use crate::rules::Written;
use crate::units::is_portable;
use crate::{Graph, Label};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::fmt;

/// Whether the placed labels are those of the positions 0, 1, ...
fn is_dense(graph: &Graph) -> bool {
    graph.placed().keys().copied().eq(0..graph.placed().len() as i64)
}

struct Labels<'a>(&'a Graph);

impl Serialize for Labels<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_dense(self.0) {
            return serializer.collect_seq(self.0.placed().values());
        }
        serializer.collect_map(
            self.0.placed().iter().map(|(position, label)| (position.to_string(), label)),
        )
    }
}

impl Case {
    /// The numbers that a reader with 53 bits would round, again as text, by key.
    fn digits(&self) -> serde_json::Map<String, serde_json::Value> {
        let numbers = [
            ("flipped", Vec::from_iter(self.graph.flipped().iter().copied())),
            ("starts", self.starts.to_vec()),
            ("delay", vec![self.delay]),
            ("time", Vec::from_iter(self.time)),
        ];
        let at_risk = numbers.iter().filter(|(_, all)| !all.iter().copied().all(is_portable));
        at_risk
            .map(|(key, all)| (key.to_string(), all.iter().map(i64::to_string).collect()))
            .collect()
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", &FORMAT)?;
        map.serialize_entry("algorithm", &self.algorithm)?;
        if !self.params.is_empty() {
            map.serialize_entry("params", &self.params)?;
        }
        if self.graph != Graph::default() {
            map.serialize_entry("graph", &self.graph.topology())?;
            map.serialize_entry("labels", &Labels(&self.graph))?;
            map.serialize_entry("flipped", self.graph.flipped())?;
        }
        map.serialize_entry("starts", &self.starts)?;
        map.serialize_entry("delay", &self.delay)?;
        map.serialize_entry("kappa", &self.kappa)?;
        for rule in self.rules.changed() {
            map.serialize_entry(rule.name, &Written::of(rule, &self.rules))?;
        }
        if let Some(time) = self.time {
            map.serialize_entry("time", &time)?;
        }
        if self.never {
            map.serialize_entry("never", &true)?;
        }
        let digits = self.digits();
        if !digits.is_empty() {
            map.serialize_entry("digits", &digits)?;
        }
        map.end()
    }
}

/// The text of the case file.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// More sparse labels than this get a table of their own, one to a line.
        const MAX_INLINE: usize = 12;
        let value = |label: &Label| {
            label.as_portable_number().map_or_else(|| format!("\"{label}\""), |n| n.to_string())
        };
        let (graph, placed) = (&self.graph, self.graph.placed());
        let entries = || {
            placed
                .iter()
                .map(|(position, label)| format!("\"{position}\" = {}", value(label)))
                .collect::<Vec<_>>()
        };
        let has_table = !is_dense(graph) && placed.len() > MAX_INLINE;

        writeln!(
            f,
            "format = {FORMAT}\nalgorithm = {}",
            toml::Value::from(self.algorithm.as_str())
        )?;
        if !self.params.is_empty() {
            let entry = |(name, value): (&String, _)| {
                let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                let quoted = toml::Value::from(name.as_str()).to_string();
                format!("{} = {value}", if is_bare && !name.is_empty() { name } else { &quoted })
            };
            writeln!(
                f,
                "params = {{ {} }}",
                Vec::from_iter(self.params.iter().map(entry)).join(", ")
            )?;
        }
        if *graph != Graph::default() {
            writeln!(f, "graph = \"{}\"", graph.topology())?;
            if is_dense(graph) {
                writeln!(
                    f,
                    "labels = [{}]",
                    placed.values().map(value).collect::<Vec<_>>().join(", ")
                )?;
            } else if !has_table {
                writeln!(f, "labels = {{ {} }}", entries().join(", "))?;
            }
        }
        if !graph.flipped().is_empty() {
            writeln!(f, "flipped = {:?}", Vec::from_iter(graph.flipped()))?;
        }
        writeln!(f, "starts = {:?}\ndelay = {}\nkappa = {}", self.starts, self.delay, self.kappa)?;
        for rule in self.rules.changed() {
            let quote = if rule.value_name.is_some() { "\"" } else { "" };
            writeln!(f, "{} = {quote}{}{quote}", rule.name, rule.show(&self.rules))?;
        }
        if let Some(time) = self.time {
            writeln!(f, "time = {time}")?;
        }
        if self.never {
            writeln!(f, "never = true")?;
        }
        if has_table {
            writeln!(f, "\n[labels]\n{}", entries().join("\n"))?;
        }
        Ok(())
    }
}
