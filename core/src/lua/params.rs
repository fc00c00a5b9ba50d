//! A script's `params`, and the `space` of values that it declares for them.

use super::fault::Fault;
use super::numbers::FLOATS_END;
use super::text::line_of;
use crate::error::excerpt;
use crate::{Param, Params, parse_integer};
use mlua::{IntoLua, Lua, Table, Value};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

fn of_lua(value: &Value) -> Option<Param> {
    Some(match value {
        Value::Integer(number) => Param::Integer(*number),
        Value::Number(number) => Param::Float(*number),
        Value::String(text) => Param::Text(text.to_str().ok()?.to_string()),
        Value::Boolean(truth) => Param::Boolean(*truth),
        _ => return None,
    })
}

pub(super) fn to_lua(lua: &Lua, params: &Params) -> mlua::Result<Table> {
    let table = lua.create_table()?;
    for (name, param) in params {
        let value = match param {
            Param::Integer(number) => Value::Integer(*number),
            Param::Float(number) => Value::Number(*number),
            Param::Text(text) => text.as_str().into_lua(lua)?,
            Param::Boolean(truth) => Value::Boolean(*truth),
        };
        table.raw_set(name.as_str(), value)?;
    }
    Ok(table)
}

/// The fields of a table that have names in UTF-8, in the order of those.
pub(super) fn fields(table: &Table) -> Vec<(String, Value)> {
    let named =
        |(key, value): (Value, Value)| Some((key.as_string()?.to_str().ok()?.to_string(), value));
    let mut fields: Vec<_> = table.pairs().flatten().filter_map(named).collect();
    fields.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    fields
}

/// The numbers, strings and booleans in the global `params`. Whatever else it holds is no parameter,
/// and nor is a string that is not UTF-8, since a witness could not store it.
pub(super) fn read(globals: &Table) -> Params {
    let fields = globals.raw_get::<Table>("params").map(|params| fields(&params));
    let param = |(name, value): (String, Value)| Some((name, of_lua(&value)?));
    fields.into_iter().flatten().filter_map(param).collect()
}

/// The default of a parameter.
pub(super) fn default_of<'a>(defaults: &'a Params, name: &str) -> Result<&'a Param, String> {
    defaults.get(name).ok_or_else(|| {
        let known = Vec::from_iter(defaults.keys().map(String::as_str)).join(", ");
        let name = excerpt(name);
        if known.is_empty() {
            format!("unknown parameter `{name}`; the script has none, so declare `params = {{ {name} = ... }}`, without `local`")
        } else {
            format!("unknown parameter `{name}`; the parameters are {known}")
        }
    })
}

/// A value in the type of the parameter's default.
pub(super) fn typed(defaults: &Params, name: &str, value: &Param) -> Result<Param, String> {
    let default = default_of(defaults, name)?;
    let is_exact = |float: f64| float.abs() < FLOATS_END;
    match (default, value) {
        (Param::Integer(_), Param::Integer(_))
        | (Param::Text(_), Param::Text(_))
        | (Param::Boolean(_), Param::Boolean(_)) => Ok(value.clone()),
        (Param::Float(_), &Param::Float(float)) if is_exact(float) || float.is_infinite() => {
            Ok(value.clone())
        }
        (Param::Float(_), &Param::Integer(whole)) if is_exact(whole as f64) => {
            Ok(Param::Float(whole as f64))
        }
        (Param::Integer(_), &Param::Float(float)) if is_exact(float) && float.fract() == 0.0 => {
            Ok(Param::Integer(float as i64))
        }
        _ => Err(mistyped(name, default, &value.to_string())),
    }
}

fn mistyped(name: &str, default: &Param, found: &str) -> String {
    let wanted = match default {
        Param::Integer(_) => "a whole number",
        Param::Float(_) => "a number below 2^53",
        Param::Text(_) => "a string",
        Param::Boolean(_) => "true or false",
    };
    format!("the parameter {name} is {}; give {wanted}, like its default {default}", excerpt(found))
}

/// `NAME=VALUE`, as on a command line.
pub(super) fn parse(defaults: &Params, assignment: &str) -> Result<(String, Param), String> {
    let Some((name, text)) = assignment.split_once('=') else {
        default_of(defaults, assignment.trim())?;
        return Err(format!("the parameter {0} has no value; write {0}=VALUE", assignment.trim()));
    };
    let name = name.trim();
    let default = default_of(defaults, name)?;
    let number = || {
        let whole = text.trim().parse().ok().or_else(|| parse_integer(text).ok());
        whole.map(Param::Integer).or_else(|| text.trim().parse().ok().map(Param::Float))
    };
    let value = match default {
        Param::Integer(_) | Param::Float(_) => number(),
        Param::Text(_) => Some(Param::Text(text.into())),
        Param::Boolean(_) => text.trim().to_ascii_lowercase().parse().ok().map(Param::Boolean),
    };
    let value = value.ok_or_else(|| mistyped(name, default, &format!("`{text}`")))?;
    Ok((name.into(), typed(defaults, name, &value)?))
}

/// The values that a script's `space` allows for one parameter. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Domain {
    /// `{ from = 1, to = 8 }`.
    Integers(RangeInclusive<i64>),
    /// `{ "left", "right" }`.
    Choices(Vec<Param>),
    /// `{ letters = "RLW", length = 6 }`, or with `length = { from = 4, to = 8 }`.
    Words {
        /// The alphabet, each letter once.
        letters: Vec<char>,
        /// How many letters a word has.
        length: RangeInclusive<usize>,
    },
}

const FORMS: &str =
    "write { from = 1, to = 8 }, a list of choices, or { letters = \"RLW\", length = 6 }";
const MAX_LENGTH: i64 = 1000;

/// The global `space`, by parameter.
pub(super) fn space(globals: &Table, text: &str) -> Result<Vec<(String, Domain)>, Fault> {
    let wrong = |path: &[&str], message: String| Fault {
        line: line_of(text, path),
        ..Fault::mistake(&message)
    };
    let example = "as in `space = { k = { from = 1, to = 8 } }`";
    let Ok(space) = globals.raw_get::<Table>("space") else {
        let message = format!(
            "there is no table space; give the values of params to try, {example}, without `local`"
        );
        return Err(wrong(&["space"], message));
    };
    let named = fields(&space);
    if named.is_empty() || named.len() < space.pairs::<Value, Value>().count() {
        let problem = if space.is_empty() { "is empty" } else { "has an entry with no name" };
        return Err(wrong(&["space"], format!("space {problem}; name each parameter, {example}")));
    }
    let defaults = read(globals);
    let entry = |(name, value): (String, Value)| match domain(&defaults, &name, &value) {
        Ok(domain) => Ok((name, domain)),
        Err(problem) => Err(wrong(&["space", &name], format!("space.{name}: {problem}"))),
    };
    named.into_iter().map(entry).collect()
}

fn domain(defaults: &Params, name: &str, value: &Value) -> Result<Domain, String> {
    default_of(defaults, name)?;
    let table = value.as_table().ok_or(format!("it is no table; {FORMS}"))?;
    let named = fields(table);
    let listed = table.pairs::<Value, Value>().count() - named.len();
    let keys = Vec::from_iter(named.iter().map(|(key, _)| key.as_str()));
    match (&keys[..], listed) {
        ([], 0) => Err(format!("it is empty; {FORMS}")),
        ([], _) => {
            let mut choices = Vec::new();
            // All choices have one type, so two are equal if they are spelt alike.
            let mut spellings = FxHashSet::default();
            for place in 1..=listed {
                let choice = table.raw_get(place).ok().and_then(|choice| of_lua(&choice));
                let choice = choice.ok_or_else(|| {
                    format!("choice {place} is no number, string or boolean, or is not UTF-8")
                })?;
                let choice = typed(defaults, name, &choice)?;
                if spellings.insert(choice.to_string()) {
                    choices.push(choice);
                }
            }
            Ok(Domain::Choices(choices))
        }
        (["from", "to"], 0) => {
            let integers = range(value)?;
            typed(defaults, name, &Param::Integer(*integers.start()))?;
            typed(defaults, name, &Param::Integer(*integers.end()))?;
            Ok(Domain::Integers(integers))
        }
        (["length", "letters"], 0) => {
            let Some(Param::Text(alphabet)) =
                of_lua(&named[1].1).filter(|text| *text != Param::Text(String::new()))
            else {
                return Err("letters is no string of at least one letter, in UTF-8".into());
            };
            typed(defaults, name, &Param::Text(alphabet.clone()))?;
            let mut seen = FxHashSet::default();
            let letters = alphabet.chars().filter(|&letter| seen.insert(letter)).collect();
            match range(&named[0].1)?.into_inner() {
                (least @ 0.., most @ ..=MAX_LENGTH) => {
                    Ok(Domain::Words { letters, length: least as usize..=most as usize })
                }
                _ => Err(format!("a length is from 0 to {MAX_LENGTH}")),
            }
        }
        _ => Err(format!("it has the keys {}; {FORMS}", excerpt(&keys.join(", ")))),
    }
}

/// A whole number, or `{ from = A, to = B }`.
fn range(value: &Value) -> Result<RangeInclusive<i64>, String> {
    let end =
        |key: &str| {
            let end = value.as_table().map_or(Ok(value.clone()), |table| table.raw_get(key));
            match end {
                Ok(Value::Integer(whole)) => Ok(whole),
                Ok(Value::Number(float)) if float.fract() == 0.0 => Ok(float as i64),
                _ => Err("a range needs whole numbers of 64 bits, as in { from = 1, to = 8 }"
                    .to_string()),
            }
        };
    let from = end("from")?;
    let to = end("to")?;
    if from <= to { Ok(from..=to) } else { Err(format!("the range from {from} to {to} is empty")) }
}
