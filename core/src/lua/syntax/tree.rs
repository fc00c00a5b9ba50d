//! The syntax tree. It borrows names and numerals from the text, whose lifetime is `'t`.

pub use crate::lua::numbers::Operator;
use std::ops::Range;

/// A line of the text, from 1.
pub type Line = u32;
/// Some bytes of the text.
pub type Span = Range<usize>;
/// One declaration of a local variable or a parameter, as an index into [`Chunk::locals`].
pub type LocalId = usize;
/// Statements, in order. Empty ones are left out.
pub type Block<'t> = Vec<Statement<'t>>;

/// A whole script.
#[derive(Debug)]
pub struct Chunk<'t> {
    /// The top level. Its one parameter is `_ENV`, the table of the globals.
    pub main: Function<'t>,
    pub locals: Vec<Local<'t>>,
}

#[derive(Debug)]
pub struct Local<'t> {
    pub name: &'t str,
    /// How many functions are around its declaration, not counting the top level.
    pub depth: usize,
}

#[derive(Debug)]
pub struct Function<'t> {
    /// With `self` first, for a method.
    pub parameters: Vec<LocalId>,
    /// Whether the parameters end in `...`.
    pub is_variadic: bool,
    pub body: Block<'t>,
    /// The lines of the word `function` and of the bracket before the parameters. Lua reports one of the two
    /// as the line on which the function is defined.
    pub lines: [Line; 2],
}

#[derive(Debug)]
pub struct Statement<'t> {
    pub kind: StatementKind<'t>,
    pub span: Span,
    /// The line on which it begins.
    pub line: Line,
}

#[derive(Debug)]
pub enum StatementKind<'t> {
    /// `local a, b <close> = values`, where `closing` is b.
    Local {
        names: Vec<LocalId>,
        closing: Option<LocalId>,
        values: Vec<Expression<'t>>,
    },
    /// `local function name() ... end`, which can call itself.
    LocalFunction {
        name: LocalId,
        function: Box<Function<'t>>,
    },
    /// `targets = values`. The statement `function a.b() ... end` is an assignment too.
    Assign {
        targets: Vec<Expression<'t>>,
        values: Vec<Expression<'t>>,
    },
    Call(Expression<'t>),
    Do(Block<'t>),
    /// One arm for the `if` and one for each `elseif`, and the block after `else`.
    If {
        arms: Vec<Arm<'t>>,
        otherwise: Block<'t>,
    },
    While {
        condition: Expression<'t>,
        body: Block<'t>,
    },
    Repeat {
        body: Block<'t>,
        until: Expression<'t>,
    },
    NumericFor(Box<NumericFor<'t>>),
    /// `for names in values do body end`.
    GenericFor {
        names: Vec<LocalId>,
        values: Vec<Expression<'t>>,
        body: Block<'t>,
    },
    Return(Vec<Expression<'t>>),
    Break,
    Goto(&'t str),
    Label(&'t str),
}

/// `if condition then body`, or the same with `elseif`.
#[derive(Debug)]
pub struct Arm<'t> {
    /// Where the `if` or `elseif` stands.
    pub keyword: Span,
    pub condition: Expression<'t>,
    pub body: Block<'t>,
}

/// `for variable = first, last, step do body end`.
#[derive(Debug)]
pub struct NumericFor<'t> {
    pub variable: LocalId,
    /// Where the `=` stands.
    pub equals: Span,
    pub first: Expression<'t>,
    pub last: Expression<'t>,
    pub step: Option<Expression<'t>>,
    pub body: Block<'t>,
}

#[derive(Debug)]
pub struct Expression<'t> {
    pub kind: ExpressionKind<'t>,
    pub span: Span,
    /// The line on which it begins.
    pub line: Line,
}

#[derive(Debug)]
pub enum ExpressionKind<'t> {
    Nil,
    Boolean(bool),
    /// A number, as it is spelt.
    Numeral(&'t str),
    /// The bytes of a string, with its escapes replaced. The `b` of `a.b` and of `{ b = 1 }` is one too.
    Text(Vec<u8>),
    /// `...`.
    Varargs,
    Name(Name<'t>),
    Function(Box<Function<'t>>),
    Table(Vec<Field<'t>>),
    /// `(inner)`, which keeps only the first value of a call.
    Bracketed(Box<Expression<'t>>),
    Unary(UnaryOperator, Box<Expression<'t>>),
    /// A first operand, and the operators that are applied to it in turn. `a * b + c * d == e` has the
    /// first operand `a`, and the links `* b`, `+ c * d` and `== e`.
    Operators(Box<Expression<'t>>, Vec<Link<'t>>),
    /// A name or a bracket, and the indices and calls that are applied to it in turn.
    Suffixed(Box<Expression<'t>>, Vec<Suffix<'t>>),
}

/// What a name means where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name<'t> {
    /// A local variable of this function, or of one around it.
    Local(LocalId),
    /// A field of the table in `environment`, which is the innermost variable called `_ENV`.
    Global { name: &'t str, environment: LocalId },
}

#[derive(Debug)]
pub enum Field<'t> {
    /// A value that takes the next place in the list.
    Listed(Expression<'t>),
    Keyed {
        key: Expression<'t>,
        value: Expression<'t>,
    },
}

/// A binary operator with its right operand.
#[derive(Debug)]
pub struct Link<'t> {
    pub operator: BinaryOperator,
    /// Where the operator stands.
    pub span: Span,
    pub line: Line,
    pub operand: Expression<'t>,
}

#[derive(Debug)]
pub enum Suffix<'t> {
    /// `[key]` or `.key`.
    Index(Expression<'t>),
    /// `(arguments)` or `:method(arguments)`.
    Call { method: Option<&'t str>, arguments: Vec<Expression<'t>>, line: Line },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    /// `-`.
    Negate,
    /// `~`.
    Complement,
    Not,
    /// `#`.
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    /// An arithmetic or bitwise operator.
    Compute(Operator),
    Concatenate,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
}

impl<'t> Chunk<'t> {
    /// A name as the text spells it.
    pub fn spelling(&self, name: Name<'t>) -> &'t str {
        match name {
            Name::Local(local) => self.locals[local].name,
            Name::Global { name, .. } => name,
        }
    }
}

impl Expression<'_> {
    /// The expression without the brackets around it.
    pub fn unbracketed(&self) -> &Self {
        match &self.kind {
            ExpressionKind::Bracketed(inner) => inner.unbracketed(),
            _ => self,
        }
    }

    /// Its text, if it is a string literal or the name of a field.
    pub fn as_text(&self) -> Option<&str> {
        match &self.kind {
            ExpressionKind::Text(bytes) => str::from_utf8(bytes).ok(),
            _ => None,
        }
    }
}

impl Suffix<'_> {
    /// The name of the field or the method that it selects, if the text spells one out.
    pub fn member(&self) -> Option<&str> {
        match self {
            Self::Index(key) => key.as_text(),
            Self::Call { method, .. } => *method,
        }
    }
}
