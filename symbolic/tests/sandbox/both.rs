//! One phase of a script, in the sandbox and in the interpreter.
//!
//! The agent starts on the label 41, whose level is 4, beside the label 2^70+5. The interpreter's domain has
//! only that one line, but hands out the level and the labels as unknowns, so that the code for those is run too.

use linemeet_core::lua::Script;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{Distance, Graph, Kappa, Limits, Params, Topology, View};
use linemeet_symbolic::{
    Action, AgentQuery, Answer, At, Cause, Comparison, Domain, Guard, Kind, Memory, Number,
    Operation, Program, compute,
};

/// What the domain says to a question that depends on more than it knows.
pub const LEFT_TO_DOMAIN: &str = "a question for the domain";

/// The rounds that a phase took, and the offset at which it ended.
pub type Moved = (i64, i64);

pub struct Both {
    script: Script,
    program: Program,
    graph: Graph,
}

impl Both {
    pub fn new(text: &str) -> Self {
        let shown: String = text.chars().take(2000).collect();
        let script = Script::new("test.lua", text).unwrap_or_else(|it| panic!("{it} in\n{shown}"));
        let program =
            Program::new(text, &Params::new()).unwrap_or_else(|it| panic!("{it} in\n{shown}"));
        let labels = ["41", "2^70+5"].map(|label| label.parse().unwrap());
        Self { script, program, graph: Graph::new(Topology::Line, labels).unwrap() }
    }

    pub fn with_steps(self, steps: u64) -> Self {
        let limits = linemeet_symbolic::Limits { steps, ..Default::default() };
        Self { program: self.program.with_limits(limits), ..self }
    }

    /// With a stack so large that only the script limits its recursion. The thread must have one to match.
    pub fn with_stack(self, stack: usize) -> Self {
        let limits = linemeet_symbolic::Limits { stack, ..Default::default() };
        Self { program: self.program.with_limits(limits), ..self }
    }

    pub fn in_sandbox(&self, phase: i64) -> Result<Moved, String> {
        let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
        let mut cursor = Cursor::default();
        cursor.phase = phase as u64;
        // A script that has once run into a limit fails from then on. A variant of it starts afresh.
        let script = self.script.with_params(&Params::new()).unwrap();
        let played = cursor.play(&script, &mut View::new(&self.graph, 0), &briefing);
        let (itinerary, _) = played.map_err(|error| error.to_string())?;
        let rounds = itinerary.steps().map(|step| step.rounds).sum();
        Ok((rounds, itinerary.steps().map(|step| step.rounds * step.velocity).sum()))
    }

    pub fn interpreted(&self, phase: i64) -> Result<Moved, Cause> {
        let mut line = OneLine { moved: vec![(0, 0)] };
        let ended = self.program.phase(&mut line, Number::Integer(phase), &Memory::default());
        ended.map(|_| line.moved[0]).map_err(|failure| failure.cause)
    }
}

struct OneLine {
    /// The phase's moves so far, and then those of each body of `agent:loop` that is running.
    moved: Vec<Moved>,
}

/// A number that the interpreter takes for unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Hidden(i128, Kind);

fn not_modelled<T>(what: &str) -> Result<T, Cause> {
    Err(Cause::NotModelled(what.into()))
}

fn wide(number: &Number<Hidden>) -> Option<i128> {
    match *number {
        Number::Integer(integer) => Some(integer.into()),
        Number::Unknown(Hidden(integer, _)) => Some(integer),
        Number::Float(_) => None,
    }
}

fn revealed(number: &Number<Hidden>) -> Option<Number<Hidden>> {
    match number {
        Number::Unknown(Hidden(integer, _)) => (*integer).try_into().ok().map(Number::Integer),
        known => Some(known.clone()),
    }
}

fn hidden(integer: i128, kind: Kind) -> Answer<Hidden> {
    Answer::Number(Number::Unknown(Hidden(integer, kind)))
}

impl Domain for OneLine {
    type Unknown = Hidden;

    fn kind(&self, number: &Hidden) -> Kind {
        number.1
    }

    fn compute(
        &mut self,
        _: At,
        operation: Operation,
        operands: &[Number<Hidden>],
    ) -> Result<Answer<Hidden>, Cause> {
        if let Some(known) = operands.iter().map(revealed).collect::<Option<Vec<_>>>() {
            match compute(operation, &known)? {
                Some(Number::Integer(integer)) => return Ok(hidden(integer.into(), Kind::Integer)),
                Some(float) => return Ok(Answer::Number(float)),
                None => {}
            }
        }
        let integers: Vec<_> = operands.iter().map(wide).collect();
        let result = match (operation, &integers[..]) {
            (Operation::Add, &[Some(a), Some(b)]) => a.checked_add(b),
            (Operation::Subtract, &[Some(a), Some(b)]) => a.checked_sub(b),
            (Operation::Multiply, &[Some(a), Some(b)]) => a.checked_mul(b),
            (Operation::Modulo, &[Some(a), Some(b @ 1..)]) => Some(a.rem_euclid(b)),
            (Operation::ShiftLeft, &[Some(a), Some(b @ 0..100)]) => a.checked_mul(1 << b),
            (Operation::Negate, &[Some(a)]) => a.checked_neg(),
            _ => None,
        };
        result.map_or_else(|| not_modelled("this operation"), |it| Ok(hidden(it, Kind::Integer)))
    }

    fn compare(
        &mut self,
        _: At,
        comparison: Comparison,
        left: &Number<Hidden>,
        right: &Number<Hidden>,
    ) -> Result<Guard, Cause> {
        let order = match (left, right, wide(left), wide(right)) {
            (_, _, Some(a), Some(b)) => a.partial_cmp(&b),
            (Number::Float(a), _, _, Some(b)) => a.partial_cmp(&(b as f64)),
            (_, Number::Float(b), Some(a), _) => (a as f64).partial_cmp(b),
            _ => unreachable!("one side is unknown"),
        };
        let holds = order.is_some_and(|order| match comparison {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Equal => order.is_eq(),
        });
        Ok(holds.into())
    }

    fn act(&mut self, _: At, action: Action<Hidden>) -> Result<(), Cause> {
        let short = |size: &Number<Hidden>| match wide(size) {
            Some(size @ -20_000..=20_000) => Ok(size as i64),
            _ => not_modelled("so long a move"),
        };
        let (rounds, offset) = match &action {
            Action::Walk(steps) => (short(steps)?.abs(), short(steps)?),
            Action::Wait(rounds) => (short(rounds)?, 0),
            Action::Sweep(radius) => (4 * short(radius)?.abs(), 0),
            Action::BeginLoop => {
                self.moved.push((0, 0));
                return Ok(());
            }
            Action::EndLoop(times) => {
                let (rounds, offset) = self.moved.pop().unwrap();
                (rounds * short(times)?, offset * short(times)?)
            }
        };
        let moved = self.moved.last_mut().unwrap();
        *moved = (moved.0 + rounds, moved.1 + offset);
        Ok(())
    }

    fn ask(&mut self, _: At, query: AgentQuery<Hidden>) -> Result<Answer<Hidden>, Cause> {
        match query {
            AgentQuery::Level => Ok(hidden(4, Kind::Integer)),
            AgentQuery::Label(Number::Integer(0)) => Ok(hidden(41, Kind::Label)),
            AgentQuery::Label(Number::Integer(1)) => Ok(hidden((1 << 70) + 5, Kind::Label)),
            AgentQuery::PathEnd(Number::Unknown(_))
            | AgentQuery::PositionBit(Number::Unknown(_)) => not_modelled("an unchecked argument"),
            _ => not_modelled(LEFT_TO_DOMAIN),
        }
    }

    fn settle(&mut self, _: At, number: &Hidden) -> Result<Answer<Hidden>, Cause> {
        let known = revealed(&Number::Unknown(*number));
        known.map_or_else(|| not_modelled("so large a number"), |it| Ok(Answer::Number(it)))
    }
}
