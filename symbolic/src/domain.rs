//! What the interpreter asks of whoever supplies the unknowns.
//!
//! That supplier is the *domain*. A *guard* is a condition on the unknowns, and the *path condition* is the guard under
//! which the script has come to the present point.
//!
//! Take `if agent:distance() > 3 then agent:wait(1) end`. The interpreter calls [`Domain::ask`], and gets an
//! unknown number. It hands that to [`Domain::compare`], and gets a guard. If the guard can hold, it calls
//! [`Domain::act`] with the wait, and with that guard as the path condition.

use crate::guard::Guard;

/// A Lua number.
#[derive(Clone, Debug, PartialEq)]
pub enum Number<U> {
    /// A known integer.
    Integer(i64),
    /// A known float, which may be infinite or NaN.
    Float(f64),
    /// A number that only the domain can look into.
    Unknown(U),
}

/// What Lua takes an unknown for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An integer.
    Integer,
    /// A float, such as `2^i`.
    Float,
    /// An integer if it is below 2^63, and else an object. The interpreter asks which before it
    /// does any arithmetic.
    Label,
}

/// Lua's operators, and the functions of numbers that a domain must see whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    /// `/`, which gives a float.
    Divide,
    /// `//`.
    FloorDivide,
    Modulo,
    /// `^`, which gives a float.
    Power,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// `-a`.
    Negate,
    /// `~a`.
    Complement,
    /// `math.floor` of a float.
    Floor,
    /// `math.ceil` of a float.
    Ceiling,
    /// `a:bit(b)`.
    Bit,
    /// `a:bit_length()`.
    BitLength,
    /// `a:log_star()`.
    LogStar,
}

/// `<`, `<=` and `==`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
}

/// A move.
///
/// A known argument is an integer, where `i64::MAX` stands for `math.huge` and for nothing else. A known wait
/// is not negative. An unknown argument comes unchecked.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Action<U> {
    Walk(Number<U>),
    Wait(Number<U>),
    Sweep(Number<U>),
    /// The body of `agent:loop` begins. Loops may nest.
    BeginLoop,
    /// The moves since `BeginLoop` are made so many times in all, which is at least once.
    EndLoop(Number<U>),
}

/// What a script asks its agent, with arguments that may be unknown. A known one is an integer.
///
/// The domain checks that the agent can know the answer. In the body of `agent:loop`, the real agent has not
/// yet made any of that body's moves, so the nodes that they visit do not count for a colour.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum AgentQuery<U> {
    Level,
    Kappa,
    Distance,
    Offset,
    Cycle,
    Colour { stride: Number<U>, radius: Option<Number<U>> },
    QuickColour(Number<U>),
    Label(Number<U>),
    Port(Number<U>),
    PositionBit(Number<U>),
    PathEnd(Number<U>),
}

/// The result of an operation, a question or a `bound`.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer<U> {
    /// `nil`.
    Nil,
    /// One number.
    Number(Number<U>),
    /// One of several. The guards exclude each other, and one holds on each path that has not failed.
    Cases(Vec<(Guard, Answer<U>)>),
}

impl<U> From<i64> for Answer<U> {
    fn from(number: i64) -> Self {
        Self::Number(Number::Integer(number))
    }
}

/// Where the script is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct At {
    /// The line, from 1.
    pub line: u32,
    /// The path condition: for which values of the unknowns it gets there.
    pub guard: Guard,
}

/// Why a path cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    /// The real Lua raises an error here.
    #[error("{0}")]
    Error(String),
    /// What the real Lua does here is not known.
    #[error("{0} is not modelled")]
    NotModelled(String),
    /// A limit ends the whole call, on all paths.
    #[error("{0}")]
    Stopped(String),
}

/// A cause, and the script's line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Failure {
    /// From 1; 0 if no line is to blame.
    pub line: u32,
    /// What happened.
    pub cause: Cause,
}

/// The agent's time and place on one path, as a number that the domain gave out.
pub type Pose = usize;

/// The unknowns of a run, and the agent that the script moves.
///
/// A domain that answers every comparison with [`Guard::TRUE`] or [`Guard::FALSE`], and gives no
/// [`Answer::Cases`], sees one path, and needs none of the methods from [`Self::and`] on.
pub trait Domain {
    /// An unknown number. Two that are `==` must be the same number, of the same kind.
    type Unknown: Clone + PartialEq;

    /// What Lua takes it for.
    fn kind(&self, number: &Self::Unknown) -> Kind;

    /// An operation on one or two numbers, of which one is unknown, or whose result is an integer
    /// beyond 64 bits. Division by zero and the like are the domain's to find.
    fn compute(
        &mut self,
        at: At,
        operation: Operation,
        operands: &[Number<Self::Unknown>],
    ) -> Result<Answer<Self::Unknown>, Cause>;

    /// When a comparison holds. At least one side is unknown.
    fn compare(
        &mut self,
        at: At,
        comparison: Comparison,
        left: &Number<Self::Unknown>,
        right: &Number<Self::Unknown>,
    ) -> Result<Guard, Cause>;

    /// Moves the agent.
    fn act(&mut self, at: At, action: Action<Self::Unknown>) -> Result<(), Cause>;

    /// Asks the agent.
    fn ask(
        &mut self,
        at: At,
        question: AgentQuery<Self::Unknown>,
    ) -> Result<Answer<Self::Unknown>, Cause>;

    /// Concretisation: the known numbers that an unknown can be, for `..`, `math.sqrt` and the like.
    fn settle(&mut self, _at: At, _number: &Self::Unknown) -> Result<Answer<Self::Unknown>, Cause> {
        Err(Cause::NotModelled("this use of an unknown number".into()))
    }

    /// Whether to ask if an unknown integer fits in 64 bits, where the real Lua needs that: as the index of a
    /// string, for one. A domain of unbounded numbers says no, and its answers then leave such errors out.
    fn minds_64_bits(&self) -> bool {
        true
    }

    /// Whether the domain itself holds the body of an `agent:loop` to the sandbox's limit on its moves. If not,
    /// the interpreter does, and for that must [`settle`](Self::settle) the count of a loop within another.
    fn limits_loop_bodies(&self) -> bool {
        false
    }

    /// Called every few thousand steps. An error ends the call: this is where a budget is checked.
    fn tick(&mut self) -> Result<(), Cause> {
        Ok(())
    }

    /// The conjunction of two guards, neither of which is constant.
    fn and(&mut self, _a: Guard, _b: Guard) -> Guard {
        unreachable!("a domain that leaves conditions open must combine them")
    }

    /// Whether to follow the paths of an open guard. This is asked in long loops and deep recursions, so that the
    /// domain can prune paths that are infeasible. It answers for those that it drops.
    fn follows(&mut self, _at: At) -> bool {
        true
    }

    /// The paths of an open guard have failed, at the present pose. Whatever the interpreter says
    /// of them afterwards means nothing.
    fn fail(&mut self, _guard: Guard, _failure: Failure) {
        unreachable!("a domain that leaves conditions open must note failures")
    }

    /// The agent's present pose. The interpreter notes it before a fork, and at the end of each branch.
    fn pose(&mut self) -> Pose {
        0
    }

    /// Gives the agent one of these poses, whose guards are as in [`Answer::Cases`]. This takes it back to a
    /// fork for the next branch, and merges its poses where branches join.
    fn resume(&mut self, _at: At, _poses: &[(Guard, Pose)]) {}

    /// One unknown in place of a choice between numbers, if the domain prefers that. None is a known float.
    fn merge(&mut self, _cases: &[(Guard, Number<Self::Unknown>)]) -> Option<Self::Unknown> {
        None
    }
}
