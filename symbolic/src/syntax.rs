//! A script with its names resolved. A global is a field of `_ENV`, and every loop but the numeric
//! one is a [`Statement::Forever`] that is left by a jump.

use crate::domain::{Comparison, Operation};
use std::sync::Arc;

/// A line of the script, from 1. The library's code has line 0, and is blamed on its caller.
pub(crate) type Line = u32;
/// A local variable's place in its function.
pub(crate) type Slot = usize;
/// What a jump leaves. Each is unique in its script.
pub(crate) type Tag = usize;
/// The tag of every function's body.
pub(crate) const RETURN: Tag = 0;

pub(crate) type Text = Arc<[u8]>;

/// A known value that has no identity.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Plain {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(Text),
}

#[derive(Debug)]
pub(crate) struct Function {
    /// Whether it is the script's, and not the library's.
    pub(crate) is_own: bool,
    /// They take the first slots.
    pub(crate) parameters: usize,
    pub(crate) slots: usize,
    /// Its upvalues, as variables of the enclosing function.
    pub(crate) captures: Vec<Variable>,
    pub(crate) body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Local(Slot),
    Upvalue(usize),
}

#[derive(Debug)]
pub(crate) enum Statement {
    Declare(Vec<Slot>, Vec<Expression>),
    /// Each target is a variable or an index.
    Assign(Vec<Expression>, Vec<Expression>, Line),
    Evaluate(Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// Statements that a jump can leave. The locals of those before a label outlive them.
    Scope {
        tag: Tag,
        keeps_locals: bool,
        body: Vec<Statement>,
    },
    Forever(Vec<Statement>, Line),
    Count(Box<Count>),
    Jump(Tag, Vec<Expression>, Line),
}

/// `for slot = first, last, step do body end`.
#[derive(Debug)]
pub(crate) struct Count {
    pub(crate) tag: Tag,
    pub(crate) slot: Slot,
    pub(crate) range: [Expression; 3],
    pub(crate) body: Vec<Statement>,
    pub(crate) line: Line,
}

#[derive(Debug)]
pub(crate) enum Expression {
    Literal(Plain),
    Varargs,
    Variable(Variable),
    Function(Box<Function>),
    Table(Vec<Field>, Line),
    Index(Box<[Expression; 2]>, Line),
    Call(Box<Call>),
    /// Parentheses, which keep the first value.
    First(Box<Expression>),
    And(Box<[Expression; 2]>),
    Or(Box<[Expression; 2]>),
    Not(Box<Expression>),
    Length(Box<Expression>, Line),
    Unary(Operation, Box<Expression>, Line),
    Binary(Operator, Box<[Expression; 2]>, Line),
    NotModelled(&'static str, Line),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Compute(Operation),
    Compare(Comparison),
    /// `>` and `>=`: a comparison with its sides exchanged.
    Converse(Comparison),
    Concatenate,
}

#[derive(Debug)]
pub(crate) struct Call {
    /// The function, or the object whose method is called.
    pub(crate) callee: Expression,
    pub(crate) method: Option<Text>,
    pub(crate) arguments: Vec<Expression>,
    pub(crate) line: Line,
}

#[derive(Debug)]
pub(crate) enum Field {
    Listed(Expression),
    Keyed(Expression, Expression),
}

impl Expression {
    /// The variable whose register the real Lua may use for this value, with no copy.
    pub(crate) fn register(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::First(inner) => inner.register(),
            Self::And(sides) | Self::Or(sides) => sides[1].register(),
            _ => None,
        }
    }
}
