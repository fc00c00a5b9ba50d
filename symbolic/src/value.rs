//! Values, and the heap of one call.
//!
//! One value stands for all paths at once. After `if c then x = 1 else x = "a" end`, x is the
//! [`Value::Choice`] of 1 under c and "a" under not c. Tables and closures are indices into the machine's
//! lists, and whatever can be assigned is a [`Cell`]. So merging two heaps is merging cells.

use crate::builtin::Builtin;
use crate::domain::Number;
use crate::guard::Guard;
use crate::ir::{Function, Plain, Text};
use crate::numbers::whole;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(crate) type CellId = usize;
pub(crate) type TableId = usize;
/// A clock that ticks whenever a branch begins, and whenever paths join. The epoch in which a cell was made
/// tells which paths can know of it.
pub(crate) type Epoch = usize;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<U> {
    Nil,
    /// No value at all. If a function returns two values on one path and one on another, its second result is
    /// a choice between a value and this. It is not nil, as `select('#', ...)` can tell.
    Absent,
    Boolean(bool),
    Number(Number<U>),
    Text(Text),
    Table(TableId),
    Closure(usize),
    Builtin(Builtin),
    /// Different values on different paths: a symbolic union. Exactly one of the guards holds on each path that
    /// has this value. No case is a choice again, and none comes twice.
    Choice(Rc<[(Guard, Value<U>)]>),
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

    /// The boolean that is true where the guard holds.
    pub(crate) fn truth(guard: Guard) -> Self {
        if !guard.is_open() {
            return Self::Boolean(guard == Guard::TRUE);
        }
        Self::Choice([(guard, Self::Boolean(true)), (!guard, Self::Boolean(false))].into())
    }

    /// The values that it can be, each with its guard.
    pub(crate) fn cases(&self) -> Vec<(Guard, Self)> {
        match self {
            Self::Choice(cases) => cases.to_vec(),
            one => vec![(Guard::TRUE, one.clone())],
        }
    }

    /// `None` for an unknown number and for a choice.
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

    /// `None` unless it is known and has no identity.
    pub(crate) fn to_plain(&self) -> Option<Plain> {
        Some(match self {
            Self::Nil => Plain::Nil,
            Self::Boolean(truth) => Plain::Boolean(*truth),
            Self::Number(Number::Integer(number)) => Plain::Integer(*number),
            Self::Number(Number::Float(number)) => Plain::Float(*number),
            Self::Text(text) => Plain::Text(text.clone()),
            _ => return None,
        })
    }

    pub(crate) fn is_function(&self) -> bool {
        matches!(self, Self::Closure(_) | Self::Builtin(_))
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

impl<U> From<Plain> for Value<U> {
    fn from(plain: Plain) -> Self {
        match plain {
            Plain::Nil => Self::Nil,
            Plain::Boolean(truth) => Self::Boolean(truth),
            Plain::Integer(number) => Self::Number(Number::Integer(number)),
            Plain::Float(number) => Self::Number(Number::Float(number)),
            Plain::Text(text) => Self::Text(text),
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
    /// Whether it is a local variable that no closure has captured. Such a cell is dead once its block has
    /// ended, and need not be merged.
    pub(crate) is_private: bool,
}

/// A table, for all paths at once.
///
/// An entry that one path adds is there for all, and holds nil on those that have not set it. An unknown key
/// may equal another key for some values of the unknowns. Then the earlier of the two entries is the one in use.
pub(crate) struct Table<U> {
    pub(crate) entries: Vec<(Value<U>, CellId)>,
    /// The places in `entries` of the known keys, and of the unknown ones.
    pub(crate) known: FxHashMap<Key, usize>,
    pub(crate) unknown: Vec<usize>,
    /// Nil, or a table of metamethods that nobody changes.
    pub(crate) metamethods: CellId,
    /// Whether it stands for one of the sandbox's own tables, such as `_G` or `math`. The sandbox fills those
    /// on first use, so what `pairs` or `rawget` would find in them is not modelled.
    pub(crate) is_sealed: bool,
}

pub(crate) struct Closure<'p> {
    pub(crate) function: &'p Function,
    pub(crate) upvalues: Rc<[CellId]>,
}
