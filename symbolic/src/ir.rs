//! The intermediate representation: the small language that the machine runs.
//!
//! It is Lua with fewer forms. A variable is a number, a global is a field of `_ENV`, and `break`, `goto` and
//! `return` are all one [`Statement::Jump`], which leaves a scope. For example, `while c do f() end` becomes
//!
//! ```text
//! scope 1 { forever { if c then {} else { jump 1 }; f() } }
//! ```
//!
//! So paths that part can meet again in only two kinds of place: the end of an `if`, and the end of a scope.

use crate::domain::{Comparison, Operation};
pub(crate) use linemeet_core::lua::plain::Plain;
use std::sync::Arc;

/// A line of the script, from 1.
pub(crate) type Line = u32;
/// The line of all the library's code. A failure there is blamed on the script's line that called it.
pub(crate) const NO_LINE: Line = 0;
/// A local variable's place in its function.
pub(crate) type Slot = usize;
/// The name of a scope that a jump can leave. Each is unique in its script.
pub(crate) type Tag = usize;
/// The tag of every function's body.
pub(crate) const RETURN: Tag = 0;

/// A string of Lua's, which is any bytes.
pub(crate) type Text = Arc<[u8]>;

#[derive(Debug)]
pub(crate) struct Function {
    /// Whether it is the script's, and not the library's.
    pub(crate) is_own: bool,
    /// How many parameters it names. They take the first slots.
    pub(crate) parameters: usize,
    pub(crate) slots: usize,
    /// Its upvalues, as variables of the enclosing function.
    pub(crate) captures: Vec<Variable>,
    pub(crate) body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Local(Slot),
    /// A variable of an enclosing function, by its place in [`Function::captures`].
    Upvalue(usize),
}

#[derive(Debug)]
pub(crate) enum Statement {
    /// Makes new variables.
    Declare {
        slots: Vec<Slot>,
        values: Vec<Expression>,
    },
    Assign {
        places: Vec<Place>,
        values: Vec<Expression>,
        line: Line,
    },
    Evaluate(Expression),
    /// Runs the first arm whose condition holds, or else `otherwise`.
    If {
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    /// Statements that a jump can leave.
    Scope {
        tag: Tag,
        body: Vec<Statement>,
    },
    /// A loop that only a jump ends.
    Forever {
        body: Vec<Statement>,
        line: Line,
    },
    NumericFor(Box<NumericFor>),
    /// Leaves the scope of this tag. Only a jump to [`RETURN`] has values.
    Jump {
        tag: Tag,
        values: Vec<Expression>,
        line: Line,
    },
}

/// What can be assigned.
#[derive(Debug)]
pub(crate) enum Place {
    Variable(Variable),
    Entry { table: Expression, key: Expression },
}

#[derive(Debug)]
pub(crate) struct Arm {
    pub(crate) condition: Expression,
    pub(crate) body: Vec<Statement>,
}

/// `for slot = first, last, step do body end`. A `break` in it jumps to `tag`.
#[derive(Debug)]
pub(crate) struct NumericFor {
    pub(crate) tag: Tag,
    pub(crate) slot: Slot,
    pub(crate) first: Expression,
    pub(crate) last: Expression,
    pub(crate) step: Expression,
    pub(crate) body: Vec<Statement>,
    pub(crate) line: Line,
}

#[derive(Debug)]
pub(crate) enum Expression {
    Literal(Plain),
    /// `...`.
    Varargs,
    Variable(Variable),
    Function(Box<Function>),
    Table(Vec<Field>, Line),
    /// Parentheses, which keep the first value.
    First(Box<Expression>),
    Not(Box<Expression>),
    Length(Box<Expression>, Line),
    Unary(Operation, Box<Expression>, Line),
    /// A value, and what is done to it in turn: `a.b(c)` is a, then the index b, then the call with c. It is a
    /// list and not a tree, because Lua sets no limit on its length.
    Chain(Box<Expression>, Vec<(Link, Line)>),
    /// Ends the paths that get here.
    NotModelled(&'static str, Line),
}

/// One thing that a chain does to the value so far.
#[derive(Debug)]
pub(crate) enum Link {
    Index(Expression),
    Call(Call),
    And(Expression),
    Or(Expression),
    Binary(Operator, Expression),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Compute(Operation),
    Compare(Comparison),
    /// `>` and `>=`: a comparison with its sides exchanged.
    Converse(Comparison),
    Unequal,
    Concatenate,
}

#[derive(Debug)]
pub(crate) struct Call {
    /// With a method, the value so far is the object. Without, it is the function.
    pub(crate) method: Option<Text>,
    pub(crate) arguments: Vec<Expression>,
    /// Whether the script spells this call out. One that the library or a `for ... in` makes is not.
    pub(crate) is_spelt_out: bool,
}

#[derive(Debug)]
pub(crate) enum Field {
    Listed(Expression),
    Keyed(Expression, Expression),
}

impl Statement {
    pub(crate) fn assign_local(slot: Slot, value: Expression, line: Line) -> Self {
        let places = vec![Place::Variable(Variable::Local(slot))];
        Self::Assign { places, values: vec![value], line }
    }
}

impl Expression {
    pub(crate) fn local(slot: Slot) -> Self {
        Self::Variable(Variable::Local(slot))
    }

    /// This, followed by one link.
    pub(crate) fn then(self, link: Link, line: Line) -> Self {
        Self::Chain(Box::new(self), vec![(link, line)])
    }

    /// Whether it gives any number of values when it is the last of a list.
    pub(crate) fn is_multiple(&self) -> bool {
        match self {
            Self::Chain(_, links) => matches!(links.last(), Some((Link::Call(_), _))),
            other => matches!(other, Self::Varargs),
        }
    }

    /// The variable whose register the real Lua may use for this value, with no copy.
    pub(crate) fn register(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::First(inner) => inner.register(),
            Self::Chain(_, links) => match links.last() {
                Some((Link::And(right) | Link::Or(right), _)) => right.register(),
                _ => None,
            },
            _ => None,
        }
    }
}
