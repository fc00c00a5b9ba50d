//! Reading a case, from TOML or through serde.

use super::{Case, FORMAT};
use crate::error::excerpt;
use crate::{Error, Graph, Kappa, Label, Position, Result, Topology};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};
use std::str::FromStr;

const KEYS: [&str; 9] =
    ["format", "algorithm", "graph", "labels", "flipped", "starts", "delay", "kappa", "time"];

impl FromStr for Case {
    type Err = Error;

    /// Reads the text of a case file, or of a witness in JSON.
    fn from_str(text: &str) -> Result<Self> {
        let table = if text.trim_start().starts_with('{') {
            serde_json::from_str(text)
                .map_err(|error| Error::Format(format!("bad JSON: {error}")))?
        } else {
            toml::from_str(text).map_err(|error| {
                let before =
                    error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
                let cause = error.message().replace('\n', "; ");
                Error::Format(format!(
                    "line {}: {cause}; a case is TOML, with large labels in quotes",
                    before.matches('\n').count() + 1
                ))
            })?
        };
        from_table(table)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_table(Map::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

fn from_table(table: Map<String, Value>) -> Result<Case> {
    let mut fields = Map::new();
    for (key, value) in table.into_iter().filter(|(_, value)| !value.is_null()) {
        if fields.insert(key.to_ascii_lowercase(), value).is_some() {
            return Err(Error::Format(format!(
                "the key `{}` is given twice; keep one",
                excerpt(&key)
            )));
        }
    }
    // The version comes first: a later format may well have keys that this one does not know.
    let number = |key: &str| fields.get(key).map(|value| integer(key, value)).transpose();
    if let Some(other) = number("format")?.filter(|&format| format != FORMAT) {
        return Err(Error::Format(format!(
            "the case has format {other}, and this release reads format {FORMAT}; use a newer linemeet"
        )));
    }
    if let Some(unknown) = fields.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(Error::Format(format!(
            "unknown key `{}`; the keys are {}",
            excerpt(unknown),
            KEYS.join(", ")
        )));
    }
    let required = |key: &str| {
        fields.get(key).ok_or_else(|| Error::Format(format!("the key `{key}` is missing; add it")))
    };

    let algorithm = string("algorithm", required("algorithm")?)?;
    let topology =
        fields.get("graph").map_or(Ok(Topology::Line), |value| string("graph", value)?.parse())?;
    let mut graph = Graph::sparse(topology, fields.get("labels").map_or(Ok(Vec::new()), labels)?)?;
    for position in
        fields.get("flipped").map_or(Ok(Vec::new()), |value| integers("flipped", value))?
    {
        if !graph.flipped().contains(&position) {
            graph.flip(position)?;
        }
    }
    let starts = required("starts")?;
    let pair = integers("starts", starts)?
        .try_into()
        .map_err(|_| expected("starts", "two positions, as in [1, 3]", starts))?;
    let mut case = Case::new(algorithm, graph, pair);
    case.delay = number("delay")?.unwrap_or(0);
    case.kappa = number("kappa")?.map_or(Ok(Kappa::default()), Kappa::new)?;
    case.time = number("time")?;
    case.distance()?;
    Ok(case)
}

fn expected(key: &str, what: &str, found: &Value) -> Error {
    Error::Format(format!("`{key}` has {}; give {what}", excerpt(&found.to_string())))
}

fn string<'a>(key: &str, value: &'a Value) -> Result<&'a str> {
    value.as_str().ok_or_else(|| expected(key, "a name in quotes", value))
}

fn integer(key: &str, value: &Value) -> Result<i64> {
    value.as_i64().ok_or_else(|| expected(key, "a whole number of at most 18 digits", value))
}

fn integers(key: &str, value: &Value) -> Result<Vec<i64>> {
    let list = value
        .as_array()
        .ok_or_else(|| expected(key, "a list of positions, as in [1, 3]", value))?;
    list.iter().map(|item| integer(key, item)).collect()
}

fn labels(value: &Value) -> Result<Vec<(Position, Label)>> {
    let label = |value: &Value| match (value.as_u64(), value.as_str()) {
        (Some(number), _) => Label::new(number),
        (_, Some(text)) => text.parse(),
        _ => Err(expected(
            "labels",
            "positive whole numbers, or expressions in quotes such as \"2^70+5\"",
            value,
        )),
    };
    let position = |key: &str| {
        key.trim()
            .parse()
            .map_err(|_| expected("labels", "whole numbers as positions", &key.into()))
    };
    match value {
        Value::Array(list) => {
            (0..).zip(list).map(|(position, value)| Ok((position, label(value)?))).collect()
        }
        Value::Object(sparse) => {
            sparse.iter().map(|(key, value)| Ok((position(key)?, label(value)?))).collect()
        }
        other => Err(expected("labels", "a list, or a table from positions to labels", other)),
    }
}
