//! The parameters of a script.

use crate::units::is_portable;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::fmt;

/// The values of a script's parameters, by name.
pub type Params = BTreeMap<String, Param>;

/// The value of one parameter. As text it is a value of TOML.
///
/// With serde it is the plain value, unless a reader that has only floats would change it: a large
/// integer is `{"integer": "9007199254740993"}`, and a whole float is `{"float": "2.0"}`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Param {
    /// A whole number.
    Integer(i64),
    /// A float. Two are equal if their bits are.
    Float(f64),
    /// A string.
    Text(String),
    /// True or false.
    Boolean(bool),
}

impl PartialEq for Param {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a.to_bits() == b.to_bits(),
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Param {}

impl fmt::Display for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self {
            Self::Integer(number) => toml::Value::from(*number),
            Self::Float(number) => toml::Value::from(*number),
            Self::Text(text) => toml::Value::from(text.as_str()),
            Self::Boolean(truth) => toml::Value::from(*truth),
        };
        value.fmt(f)
    }
}

impl Serialize for Param {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // JSON's reader may be one bit off on a float with many digits.
        let is_plain = |number: f64| number.fract().abs() > 0.0 && number.to_string().len() <= 15;
        let (kind, text) = match *self {
            Self::Integer(number) if is_portable(number) => return number.serialize(serializer),
            Self::Float(number) if is_plain(number) => return number.serialize(serializer),
            Self::Text(ref text) => return text.serialize(serializer),
            Self::Boolean(truth) => return truth.serialize(serializer),
            Self::Integer(number) => ("integer", number.to_string()),
            Self::Float(number) => ("float", format!("{number:?}")),
        };
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(kind, &text)?;
        map.end()
    }
}

impl<'de> Deserialize<'de> for Param {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = crate::value::Value::deserialize(deserializer)?;
        Self::from_value(&value).ok_or_else(|| {
            serde::de::Error::custom("a parameter is a number, a string, true or false")
        })
    }
}

impl Param {
    pub(crate) fn from_value(value: &crate::value::Value) -> Option<Self> {
        use crate::value::Value;
        match value {
            Value::Integer(number) => i64::try_from(*number).ok().map(Self::Integer),
            Value::Float(number) => Some(Self::Float(*number)),
            Value::Text(text) => Some(Self::Text(text.clone())),
            Value::Boolean(truth) => Some(Self::Boolean(*truth)),
            Value::Table(entries) => match &entries[..] {
                [(kind, Value::Text(text))] if kind == "integer" => {
                    text.parse().ok().map(Self::Integer)
                }
                [(kind, Value::Text(text))] if kind == "float" => {
                    text.parse().ok().map(Self::Float)
                }
                _ => None,
            },
            Value::Null | Value::List(_) => None,
        }
    }
}
