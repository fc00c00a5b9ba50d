//! Reading a case, from TOML or through serde.

use super::{Case, FORMAT};
use crate::error::excerpt;
use crate::text::{Allowance, normalise};
use crate::value::Value;
use crate::{
    Error, Graph, Kappa, Label, OptionOf, Param, Params, Position, Result, Rules, Topology,
};
use serde::{Deserialize, Deserializer};
use std::str::FromStr;

/// The rules that a case can have. Its delay is one number, and no rule.
fn rule_options() -> impl Iterator<Item = &'static OptionOf<Rules>> {
    Rules::OPTIONS.iter().filter(|option| option.name != "delay")
}

fn keys() -> Vec<&'static str> {
    let instance =
        ["format", "algorithm", "params", "graph", "labels", "flipped", "starts", "delay"];
    let rules = rule_options().map(|option| option.name);
    instance.into_iter().chain(["kappa"]).chain(rules).chain(["time", "never", "digits"]).collect()
}

impl FromStr for Case {
    type Err = Error;

    /// Reads the text of a case file, or of a witness in JSON.
    fn from_str(text: &str) -> Result<Self> {
        let text = normalise(text);
        let is_json = text
            .lines()
            .map(uncommented)
            .find(|line| !line.is_empty())
            .is_some_and(|line| line.starts_with('{'));
        let value = if is_json { json(&text) } else { toml(&text) }?;
        case(&value).map_err(|Mistake { key, error }| {
            match key.and_then(|key| line_of(key, &text)) {
                Some(line) => Error::Format(format!("line {line}: {error}")),
                None => error,
            }
        })
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        case(&Value::deserialize(deserializer)?)
            .map_err(|mistake| serde::de::Error::custom(mistake.error))
    }
}

/// Nothing, for a line that is a comment.
fn uncommented(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with('#') || line.starts_with("//") { "" } else { line }
}

fn json(text: &str) -> Result<Value> {
    let lines: Vec<_> = text.lines().map(uncommented).collect();
    serde_json::from_str(&lines.join("\n")).map_err(|error| {
        let (line, cause) = (error.line(), error.to_string());
        let cause = cause.split(" at line ").next().unwrap_or_default();
        Error::Format(format!(
            "line {line}: bad JSON: {cause}; copy the whole witness, from {{ to }}"
        ))
    })
}

fn toml(text: &str) -> Result<Value> {
    toml::from_str(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let (line, cause) = (before.matches('\n').count(), error.message().replace('\n', "; "));
        let has = |signs: &[char]| text.lines().nth(line).is_some_and(|line| line.contains(signs));
        let fix = if has(&['\u{2018}', '\u{2019}', '\u{201c}', '\u{201d}']) {
            "use straight quotes, not typographic ones"
        } else if has(&['\u{a0}', '\u{200b}', '\u{2212}', '\u{2013}']) {
            "retype the line, which has a typographic space or minus sign"
        } else if has(&['\\']) {
            "write a path with / between its folders"
        } else {
            "a case is TOML, with names and large labels in quotes, and no thousands separators"
        };
        Error::Format(format!("line {}: {cause}; {fix}", line + 1))
    })
}

/// The line on which a key stands, where each has its own.
fn line_of(key: &str, text: &str) -> Option<usize> {
    let is_there = |line: &str| {
        let name = line.split(['=', ':', ']', '.']).next().unwrap_or_default();
        name.trim_matches([' ', '\t', '[', '"', '\'']).eq_ignore_ascii_case(key)
    };
    text.lines().position(is_there).map(|line| line + 1)
}

/// An error, and the key whose value has it.
struct Mistake<'a> {
    key: Option<&'a str>,
    error: Error,
}

impl From<Error> for Mistake<'_> {
    fn from(error: Error) -> Self {
        Self { key: None, error }
    }
}

struct Fields<'a>(&'a [(String, Value)]);

impl Fields<'_> {
    fn optional<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&str, &Value) -> Result<T>,
    ) -> Result<Option<T>, Mistake<'static>> {
        let mut found = self.0.iter().filter(|(name, _)| name.trim().eq_ignore_ascii_case(key));
        let result = match (found.next(), found.next()) {
            (None | Some((_, Value::Null)), None) => Ok(None),
            (Some((_, value)), None) => read(key, value).map(Some),
            _ => Err(Error::Format(format!("the key `{key}` is given twice; keep one"))),
        };
        result.map_err(|error| Mistake { key: Some(key), error })
    }

    fn required<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&str, &Value) -> Result<T>,
    ) -> Result<T, Mistake<'static>> {
        let missing = || Error::Format(format!("the key `{key}` is missing; add it")).into();
        self.optional(key, read)?.ok_or_else(missing)
    }
}

fn case(value: &Value) -> Result<Case, Mistake<'_>> {
    let Value::Table(entries) = value else {
        return Err(expected("case", "a table of keys and values", value).into());
    };
    let fields = Fields(entries);
    // The version comes first: a later format may well have keys that this one does not know.
    if let Some(other) = fields.optional("format", integer)?.filter(|&format| format != FORMAT) {
        return Err(Error::Format(format!(
            "the case has format {other}, and this release reads format {FORMAT}; use a newer linemeet"
        ))
        .into());
    }
    let is_known = |name: &str| keys().iter().any(|key| name.trim().eq_ignore_ascii_case(key));
    if entries.iter().any(|(name, _)| name == "results" || name == "case") {
        let advice = "this is the whole output of a command; keep only a `witness` or `case` of it, or use --save";
        return Err(Error::Format(advice.into()).into());
    }
    if let Some((unknown, _)) = entries.iter().find(|(name, _)| !is_known(name)) {
        let message =
            format!("unknown key `{}`; the keys are {}", excerpt(unknown), keys().join(", "));
        return Err(Mistake { key: Some(unknown), error: Error::Format(message) });
    }

    let digits = fields.optional("digits", digits)?.unwrap_or_default();
    let integer = |key: &str, value: &Value| restored(&digits, key, 0, value);
    let integers = |key: &str, value: &Value| {
        let items = positions(key, value)?.iter().enumerate();
        items.map(|(index, item)| restored(&digits, key, index, item)).collect::<Result<Vec<_>>>()
    };

    let algorithm = fields.required("algorithm", string)?;
    let topology = fields.optional("graph", |key, value| string(key, value)?.parse())?;
    let topology = topology.unwrap_or(Topology::Line);
    let graph =
        fields.optional("labels", |key, value| Graph::sparse(topology, labels(key, value)?))?;
    let mut graph = graph.map_or_else(|| Graph::new(topology, []), Ok)?;
    fields.optional("flipped", |key, value| {
        let mut positions = integers(key, value)?;
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().try_for_each(|position| graph.flip(position))
    })?;
    let starts = fields.required("starts", |key, value| {
        let two = integers(key, value)?.try_into();
        let [early, late] = two.map_err(|_| expected(key, "two positions, as in [1, 3]", value))?;
        graph.distance(early, late).map(|_| [early, late])
    })?;
    let mut case = Case::new(algorithm, graph, starts);
    case.delay = fields.optional("delay", integer)?.unwrap_or(0);
    case.kappa = fields
        .optional("kappa", |key, value| Kappa::new(integer(key, value)?))?
        .unwrap_or_default();
    case.time = fields.optional("time", integer)?;
    let never = fields.optional("never", |key, value| match value {
        Value::Boolean(true) if case.time.is_some() => {
            Err(expected(key, "either that or a `time`", value))
        }
        Value::Boolean(never) => Ok(*never),
        _ => Err(expected(key, "true or false", value)),
    })?;
    case.never = never.unwrap_or(false);
    case.params = fields.optional("params", params)?.unwrap_or_default();
    for option in rule_options() {
        fields.optional(option.name, |key, value| match value {
            Value::Boolean(on) => option.parse(&mut case.rules, &on.to_string()),
            Value::Text(text) => option.parse(&mut case.rules, text),
            _ => Err(expected(key, option.value_name.unwrap_or("true or false"), value)),
        })?;
    }
    Ok(case)
}

fn expected(key: &str, what: &str, found: &Value) -> Error {
    let found = match found {
        Value::Null => "null".into(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => format!("the float {number:?}, which may have lost digits"),
        Value::Boolean(truth) => truth.to_string(),
        Value::Text(text) => format!("\"{}\"", excerpt(text)),
        Value::List(list) => format!("a list of {}", list.len()),
        Value::Table(_) => "a table".into(),
    };
    Error::Format(format!("`{key}` has {found}; give {what}"))
}

fn string(key: &str, value: &Value) -> Result<String> {
    let Value::Text(text) = value else { return Err(expected(key, "a name in quotes", value)) };
    Ok(text.clone())
}

fn integer(key: &str, value: &Value) -> Result<i64> {
    let number = match value {
        Value::Integer(number) => i64::try_from(*number).ok(),
        Value::Text(text) => text.trim().parse().ok(),
        _ => None,
    };
    number.ok_or_else(|| expected(key, "a whole number of at most 18 digits", value))
}

fn positions<'a>(key: &str, value: &'a Value) -> Result<&'a [Value]> {
    let Value::List(list) = value else {
        return Err(expected(key, "a list of positions, as in [1, 3]", value));
    };
    Ok(list)
}

/// The numbers of some keys, as they were before any reader rounded them.
type Digits = Vec<(String, Vec<i64>)>;

fn digits(key: &str, value: &Value) -> Result<Digits> {
    let Value::Table(entries) = value else { return Err(expected(key, "a table of lists", value)) };
    let numbers = |value| -> Result<Vec<i64>> {
        positions(key, value)?.iter().map(|item| integer(key, item)).collect()
    };
    entries.iter().map(|(name, value)| Ok((name.clone(), numbers(value)?))).collect()
}

/// The `index`-th number of `key`, from the `digits` if it stands there.
fn restored(digits: &Digits, key: &str, index: usize, value: &Value) -> Result<i64> {
    let stored = digits.iter().find(|(name, _)| name == key).and_then(|(_, all)| all.get(index));
    let Some(&exact) = stored else { return integer(key, value) };
    let is_rounding = match *value {
        Value::Integer(number) => number as f64 == exact as f64,
        // Reading a float may cost one more bit.
        Value::Float(number) => (number - exact as f64).abs() <= number.abs() * f64::EPSILON,
        _ => false,
    };
    if is_rounding {
        return Ok(exact);
    }
    Err(expected(key, &format!("{exact} as in `digits`, or remove `digits`"), value))
}

fn params(key: &str, value: &Value) -> Result<Params> {
    let Value::Table(entries) = value else {
        return Err(expected(key, "a table, as in { k = 3 }", value));
    };
    let mut params = Params::new();
    for (name, value) in entries {
        let param = Param::from_value(value)
            .ok_or_else(|| expected(key, "numbers, strings, true or false", value))?;
        if params.insert(name.clone(), param).is_some() {
            let name = excerpt(name);
            return Err(Error::Format(format!("the parameter `{name}` is given twice; keep one")));
        }
    }
    Ok(params)
}

fn labels(key: &str, value: &Value) -> Result<Vec<(Position, Label)>> {
    let mut allowance = Allowance::default();
    let mut label = |value: &Value| match value {
        Value::Integer(number @ 0..) => number.to_string().parse(),
        Value::Text(text) => allowance.parse(text),
        _ => Err(expected(
            key,
            "positive whole numbers, or expressions in quotes such as \"2^70+5\"",
            value,
        )),
    };
    let position = |name: &String| {
        let wrong = || {
            expected(
                key,
                "whole numbers as positions, and put [labels] after all other keys",
                &Value::Text(name.clone()),
            )
        };
        name.trim().parse().map_err(|_| wrong())
    };
    match value {
        Value::List(list) => {
            (0..).zip(list).map(|(position, value)| Ok((position, label(value)?))).collect()
        }
        Value::Table(sparse) => {
            sparse.iter().map(|(name, value)| Ok((position(name)?, label(value)?))).collect()
        }
        other => Err(expected(key, "a list, or a table from positions to labels", other)),
    }
}
