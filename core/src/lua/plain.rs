//! The sandbox's numerals, operators and library, for the symbolic interpreter.
//!
//! That interpreter must give what the sandbox gives. So where all values are known, it does not imitate the
//! sandbox but asks it, through this module.

use super::fault::Fault;
use super::machine::Machine;
use super::meter::Cause;
use super::numbers::{FLOATS_END, Number, Operator};
use mlua::{Lua, Table, Value};
use std::sync::Arc;

/// A value that has no identity, and means the same in every Lua state. A float is not finite, or below 2^53.
#[derive(Clone, Debug, PartialEq)]
pub enum Plain {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(Arc<[u8]>),
}

/// Why a result is no [`Plain`] value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotPlain {
    /// A script would end here, with this message.
    Error(String),
    /// It is an integer beyond 64 bits. Here it is, if it is positive and fits.
    Large(Option<u128>),
    /// It is some other value, or it takes too much time or memory to find.
    Other,
}

impl Plain {
    fn of_number(number: Number) -> Result<Self, NotPlain> {
        match number {
            Number::Integer(integer) => Ok(Self::Integer(integer)),
            Number::Float(float) if float.is_finite() && float.abs() >= FLOATS_END => {
                Err(NotPlain::Other)
            }
            Number::Float(float) => Ok(Self::Float(float)),
            Number::Large(large) => Err(NotPlain::Large(large.to_string().parse().ok())),
        }
    }

    fn of_lua(value: &Value) -> Result<Self, NotPlain> {
        match value {
            Value::Nil => Ok(Self::Nil),
            Value::Boolean(truth) => Ok(Self::Boolean(*truth)),
            Value::String(text) => Ok(Self::Text(Arc::from(&*text.as_bytes()))),
            _ => Self::of_number(Number::of(value).ok_or(NotPlain::Other)?),
        }
    }

    fn to_lua(&self, lua: &Lua) -> mlua::Result<Value> {
        Ok(match self {
            Self::Nil => Value::Nil,
            Self::Boolean(truth) => Value::Boolean(*truth),
            Self::Integer(integer) => Value::Integer(*integer),
            Self::Float(float) => Value::Number(*float),
            Self::Text(bytes) => Value::String(lua.create_string(&**bytes)?),
        })
    }
}

/// The value of a numeral in a script.
pub fn numeral(spelling: &str) -> Result<Plain, NotPlain> {
    Plain::of_number(Number::parse(spelling).and_then(Result::ok).ok_or(NotPlain::Other)?)
}

/// The result of an operator on two numbers.
pub fn operate(operator: Operator, left: &Plain, right: &Plain) -> Result<Plain, NotPlain> {
    let number = |plain: &Plain| match *plain {
        Plain::Integer(integer) => Ok(Number::Integer(integer)),
        Plain::Float(float) => Ok(Number::Float(float)),
        _ => Err(NotPlain::Other),
    };
    Plain::of_number(operator.apply(&number(left)?, &number(right)?).map_err(NotPlain::Error)?)
}

/// A text in a sandbox of its own, whose global functions can be called.
pub struct Sandbox(Machine);

impl Sandbox {
    /// What one call may take. It is a tenth of what a script may, so that a caller is not held up for long.
    const INSTRUCTIONS: u64 = 5_000_000;

    pub fn new(text: &str) -> Result<Self, NotPlain> {
        Machine::new(text).map(Self).map_err(|_| NotPlain::Other)
    }

    /// All that a script is given, such as `pairs`, `math.pi` and `agent.walk`. With this, a test can make sure
    /// that the interpreter has been compared on each.
    pub fn names(&self) -> Result<Vec<String>, NotPlain> {
        let mut names = self.0.names().map_err(|_| NotPlain::Other)?;
        names.sort();
        Ok(names)
    }

    /// Calls a function, which must return its results in one list, as `table.pack` does.
    pub fn call(&self, function: &str, arguments: &[Plain]) -> Result<Vec<Plain>, NotPlain> {
        let to_lua = |lua: &Lua| arguments.iter().map(|plain| plain.to_lua(lua)).collect();
        let packed = self.0.call(function, to_lua, Self::INSTRUCTIONS);
        let packed: Table = packed.map_err(|Fault { cause, .. }| match cause {
            Cause::Mistake(message) => NotPlain::Error(message),
            _ => NotPlain::Other,
        })?;
        let count: usize = packed.raw_get("n").map_err(|_| NotPlain::Other)?;
        let result = |place| Plain::of_lua(&packed.raw_get(place).map_err(|_| NotPlain::Other)?);
        (1..=count).map(result).collect()
    }
}
