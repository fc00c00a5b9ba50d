//! Values, and the heap of one call.

use crate::domain::{Number, Operation};
use crate::guard::Guard;
use crate::numbers::whole;
use crate::syntax::{Function, Text};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(crate) type CellId = usize;
pub(crate) type TableId = usize;
/// Counts the moments at which paths part or join.
pub(crate) type Epoch = usize;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<U> {
    Nil,
    /// No value at all, where a list is longer on other paths.
    Absent,
    Boolean(bool),
    Number(Number<U>),
    Text(Text),
    Table(TableId),
    Closure(usize),
    Builtin(Builtin),
    /// Different values on different paths. None is a choice again, and none comes twice.
    Choice(Rc<[(Guard, Value<U>)]>),
}

/// A function that is not written in Lua.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    /// One of those that `prelude.lua` is given.
    Primitive(&'static str),
    Agent(&'static str),
    Operation(Operation),
}

/// A known value, for hashing. Numbers are told apart as far as a script can.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Nil,
    Absent,
    Boolean(bool),
    Integer(i64),
    Float(u64),
    Text(Text),
    Table(TableId),
    Closure(usize),
    Builtin(Builtin),
}

impl<U: Clone> Value<U> {
    pub(crate) fn integer(number: i64) -> Self {
        Self::Number(Number::Integer(number))
    }

    pub(crate) fn text(text: &str) -> Self {
        Self::Text(text.as_bytes().into())
    }

    pub(crate) fn truth(guard: Guard) -> Self {
        if !guard.is_open() {
            return Self::Boolean(guard == Guard::TRUE);
        }
        Self::Choice([(guard, Self::Boolean(true)), (!guard, Self::Boolean(false))].into())
    }

    pub(crate) fn cases(&self) -> Vec<(Guard, Self)> {
        match self {
            Self::Choice(cases) => cases.to_vec(),
            one => vec![(Guard::TRUE, one.clone())],
        }
    }

    pub(crate) fn key(&self) -> Option<Key> {
        Some(match self {
            Self::Nil => Key::Nil,
            Self::Absent => Key::Absent,
            Self::Boolean(truth) => Key::Boolean(*truth),
            Self::Number(Number::Integer(number)) => Key::Integer(*number),
            Self::Number(Number::Float(number)) => Key::Float(number.to_bits()),
            Self::Text(text) => Key::Text(text.clone()),
            Self::Table(id) => Key::Table(*id),
            Self::Closure(id) => Key::Closure(*id),
            Self::Builtin(builtin) => Key::Builtin(*builtin),
            Self::Number(Number::Unknown(_)) | Self::Choice(_) => return None,
        })
    }

    /// As the key of a table, where 2.0 is 2.
    pub(crate) fn normalised(self) -> Self {
        match &self {
            Self::Number(number) => whole(number).map_or(self, Self::integer),
            _ => self,
        }
    }

    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::Nil | Self::Absent => "nil",
            Self::Boolean(_) => "boolean",
            Self::Number(_) => "number",
            Self::Text(_) => "string",
            Self::Table(_) => "table",
            Self::Closure(_) | Self::Builtin(_) => "function",
            Self::Choice(_) => "value",
        }
    }
}

impl<U: PartialEq> Value<U> {
    /// Whether no script can tell the two apart. `==` would take 0.0 for -0.0, and NaN not for itself.
    pub(crate) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(Number::Float(a)), Self::Number(Number::Float(b))) => {
                a.to_bits() == b.to_bits()
            }
            (Self::Choice(a), Self::Choice(b)) => {
                let agree = || a.iter().zip(b.iter()).all(|(a, b)| a.0 == b.0 && a.1.is(&b.1));
                Rc::ptr_eq(a, b) || a.len() == b.len() && agree()
            }
            _ => self == other,
        }
    }
}

/// A variable, or the value of a table's entry: all that can change.
pub(crate) struct Cell<U> {
    pub(crate) value: Value<U>,
    pub(crate) born: Epoch,
    /// Whether it is a local variable that no closure has.
    pub(crate) is_private: bool,
}

/// Entries are added for all paths at once, and hold nil on those that have not set them. Where an
/// unknown makes several keys equal, the first of them is the one in use.
pub(crate) struct Table<U> {
    pub(crate) entries: Vec<(Value<U>, CellId)>,
    /// The places in `entries` of the known keys, and of the unknown ones.
    pub(crate) known: FxHashMap<Key, usize>,
    pub(crate) unknown: Vec<usize>,
    /// Nil, or a table of metamethods that nobody changes.
    pub(crate) events: CellId,
    /// Whether it stands for a table of the sandbox, whose raw contents are not modelled.
    pub(crate) is_sealed: bool,
}

pub(crate) struct Closure<'p> {
    pub(crate) function: &'p Function,
    pub(crate) upvalues: Rc<[CellId]>,
}
