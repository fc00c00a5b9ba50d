//! The methods of the agent.
//!
//! The *sandbox* is the real Lua that runs scripts. The *domain* is the caller's part of the interpreter, which
//! supplies the unknowns and plays the agent.
//!
//! What the sandbox refuses in a call, whatever the line looks like, is refused here. What depends on where
//! the agent has been, or on an unknown argument, is left to the domain.

use super::state::{Flow, Machine, MoveCount, Val, Values};
use crate::builtin::{Method, Purpose};
use crate::domain::{Action, AgentQuery, Cause, Comparison, Domain, Number};
use crate::numbers::whole;
use crate::value::Value;
use linemeet_core::lua::MAX_LOOP_MOVES;

/// A method takes the agent and at most two more.
const ARGUMENTS: usize = 3;

impl<D: Domain> Machine<'_, D> {
    pub(super) fn call_agent(&mut self, method: Method, given: Values<D>) -> Flow<Values<D>, D> {
        let run = &mut |this: &mut Self, mut given: Values<D>| {
            given.resize(ARGUMENTS, Value::Nil);
            if !matches!(given[0], Value::Table(_)) {
                return this.error(format!("write agent:{}(...), with a colon", method.name()));
            }
            this.perform(method, &given[1], &given[2])
        };
        self.without_choices(given, ARGUMENTS, run)
    }

    fn perform(&mut self, method: Method, first: &Val<D>, second: &Val<D>) -> Flow<Values<D>, D> {
        use Purpose::*;
        // The body is run once for all its passes, so it must not ask what changes from one to the next.
        let looks_around = matches!(method.purpose(), Offset | Label | Port | PathEnd | Cycle);
        if looks_around && self.copies_per_move.is_some() {
            return self.error(format!("the body of agent:loop cannot use {}", method.name()));
        }
        let query = match method.purpose() {
            Level => AgentQuery::Level,
            Kappa => AgentQuery::Kappa,
            Distance => AgentQuery::Distance,
            Offset => AgentQuery::Offset,
            Cycle => AgentQuery::Cycle,
            Label => AgentQuery::Label(self.whole(method, first)?),
            Port => AgentQuery::Port(self.whole(method, first)?),
            QuickColour => AgentQuery::QuickColour(self.whole(method, first)?),
            Colour => {
                let stride = self.whole(method, first)?;
                let radius = (*second != Value::Nil).then(|| self.whole(method, second));
                AgentQuery::Colour { stride, radius: radius.transpose()? }
            }
            PositionBit => match self.whole(method, first)? {
                Number::Integer(..0) => {
                    return self.error("position_bit needs an integer that is not negative");
                }
                index => AgentQuery::PositionBit(index),
            },
            PathEnd => match self.whole(method, first)? {
                side @ (Number::Integer(1 | -1) | Number::Unknown(_)) => AgentQuery::PathEnd(side),
                _ => return self.error("path_end needs 1 for forward, or -1 for backward"),
            },
            Walk => return self.make_move(method, first, Action::Walk),
            Wait => return self.make_move(method, first, Action::Wait),
            Sweep => return self.make_move(method, first, Action::Sweep),
            Loop => return self.repeat(method, first, second),
        };
        let answer = self.consult(|domain, at| domain.ask(at, query))?;
        Ok(vec![self.answered(answer)])
    }

    /// An argument that must be a whole number.
    fn whole(&mut self, method: Method, value: &Val<D>) -> Flow<Number<D::Unknown>, D> {
        let name = method.name();
        let can_be_endless = matches!(method.purpose(), Purpose::Wait | Purpose::Loop);
        let known = match value {
            Value::Number(unknown @ Number::Unknown(_)) => return Ok(unknown.clone()),
            Value::Number(Number::Float(f64::INFINITY)) if can_be_endless => Some(i64::MAX),
            // `i64::MAX` must mean for ever and nothing else, and `i64::MIN` has no negation.
            Value::Number(Number::Integer(i64::MAX | i64::MIN)) => {
                return self.refuse("so large an argument");
            }
            Value::Number(Number::Float(float)) if float.is_infinite() => {
                return self.refuse(format!("{name} of infinity"));
            }
            Value::Number(number) => whole(number),
            _ => None,
        };
        match known {
            Some(known) => Ok(Number::Integer(known)),
            None => self.error(format!("{name} needs a whole number")),
        }
    }

    fn act(&mut self, action: Action<D::Unknown>) -> Flow<Values<D>, D> {
        self.consult(|domain, at| domain.act(at, action)).map(|()| Vec::new())
    }

    fn make_move(
        &mut self,
        method: Method,
        size: &Val<D>,
        action: fn(Number<D::Unknown>) -> Action<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        let size = self.whole(method, size)?;
        if method.purpose() == Purpose::Wait && matches!(size, Number::Integer(..0)) {
            return self.error("cannot wait a negative number of rounds");
        }
        self.count_in_body(&size)?;
        self.act(action(size))
    }

    /// Counts a move against the limit on the body of an `agent:loop`. A move of size 0 does not count.
    fn count_in_body(&mut self, size: &Number<D::Unknown>) -> Flow<(), D> {
        const LIMIT: u64 = MAX_LOOP_MOVES as u64;
        let Some(copies) = self.copies_per_move else { return Ok(()) };
        let before = self.body_moves;
        let after = MoveCount {
            least: before.least.saturating_add(copies),
            most: before.most.saturating_add(copies),
        };
        // Within the limit, an interval is good enough, and the domain is spared a comparison.
        if after.most <= LIMIT {
            self.body_moves = match size {
                Number::Integer(0) => before,
                Number::Unknown(_) => MoveCount { least: before.least, most: after.most },
                _ => after,
            };
            return Ok(());
        }
        let is_empty = self.compare_numbers(Comparison::Equal, size, &Number::Integer(0))?;
        self.fail_where(!is_empty, || {
            if after.least > LIMIT {
                let advice = "make the outer loop a for loop";
                Cause::Error(format!("the body of a loop has over {LIMIT} moves; {advice}"))
            } else {
                Cause::NotModelled(format!("a body of agent:loop that may have over {LIMIT} moves"))
            }
        })
    }

    /// `agent:loop(times, body)`.
    fn repeat(&mut self, method: Method, times: &Val<D>, body: &Val<D>) -> Flow<Values<D>, D> {
        let times = self.whole(method, times)?;
        if !body.is_function() {
            return self.error("loop needs a body, as in agent:loop(n, function() ... end)");
        }
        let outer_copies = self.copies_per_move;
        // The real agent keeps the body of the outermost loop once, and writes out the loops within it.
        let copies = match (outer_copies, &times) {
            _ if self.domain.limits_loop_bodies() => 0,
            (None, _) => 1,
            (Some(outer), Number::Integer(times)) => outer.saturating_mul(times.unsigned_abs()),
            (Some(_), _) => {
                let run =
                    &mut |this: &mut Self, known: Values<D>| this.repeat(method, &known[0], body);
                return self.concretised(vec![Value::Number(times)], 1, run);
            }
        };
        let runs = self.compare_numbers(Comparison::Less, &Number::Integer(0), &times)?;
        self.branch(runs, &mut |this, runs| {
            if !runs {
                return Ok(Vec::new());
            }
            this.act(Action::BeginLoop)?;
            if outer_copies.is_none() {
                this.body_moves = MoveCount::default();
            }
            this.copies_per_move = Some(copies);
            let done = this.call(body.clone(), Vec::new());
            this.copies_per_move = outer_copies;
            done?;
            this.act(Action::EndLoop(times.clone()))
        })
    }
}
