//! The methods of the agent.

use super::state::{Flow, Machine, Val, Values};
use crate::domain::{Action, Comparison, Domain, Number, Question};
use crate::numbers::whole;
use crate::value::Value;

pub(super) const METHODS: [&str; 17] = [
    "walk",
    "wait",
    "sweep",
    "loop",
    "level",
    "kappa",
    "distance",
    "offset",
    "cycle",
    "colour",
    "color",
    "quick_colour",
    "quick_color",
    "label",
    "port",
    "position_bit",
    "path_end",
];

impl<D: Domain> Machine<'_, D> {
    pub(super) fn agent_method(&mut self, name: &str, mut given: Values<D>) -> Flow<Values<D>, D> {
        given.resize(3, Value::Nil);
        if !matches!(given[0], Value::Table(_)) {
            return self.error(format!("write agent:{name}(...), with a colon"));
        }
        if self.loops > 0 && matches!(name, "offset" | "label" | "port" | "path_end" | "cycle") {
            return self.error(format!("the body of agent:loop cannot use {name}"));
        }
        let question = match name {
            "level" => Question::Level,
            "kappa" => Question::Kappa,
            "distance" => Question::Distance,
            "offset" => Question::Offset,
            "cycle" => Question::Cycle,
            _ => {
                let number = self.whole(name, &given[1])?;
                match (name, &given[2]) {
                    ("quick_colour" | "quick_color", _) => Question::QuickColour(number),
                    ("label", _) => Question::Label(number),
                    ("port", _) => Question::Port(number),
                    ("position_bit", _) => Question::PositionBit(number),
                    ("path_end", _) => Question::PathEnd(number),
                    ("colour" | "color", Value::Nil) => {
                        Question::Colour { stride: number, radius: None }
                    }
                    ("colour" | "color", radius) => {
                        Question::Colour { stride: number, radius: Some(self.whole(name, radius)?) }
                    }
                    ("loop", body) => return self.repeat(number, body),
                    ("walk", _) => return self.act(Action::Walk(number)),
                    ("sweep", _) => return self.act(Action::Sweep(number)),
                    _ if matches!(number, Number::Integer(..0)) => {
                        return self.error("cannot wait a negative number of rounds");
                    }
                    _ => return self.act(Action::Wait(number)),
                }
            }
        };
        let answer = self.consult(|domain, at| domain.ask(at, question))?;
        Ok(vec![self.answered(answer)])
    }

    fn act(&mut self, action: Action<D::Unknown>) -> Flow<Values<D>, D> {
        self.consult(|domain, at| domain.act(at, action)).map(|()| Vec::new())
    }

    fn whole(&mut self, name: &str, value: &Val<D>) -> Flow<Number<D::Unknown>, D> {
        match value {
            Value::Number(unknown @ Number::Unknown(_)) => Ok(unknown.clone()),
            Value::Number(Number::Float(f64::INFINITY)) if matches!(name, "wait" | "loop") => {
                Ok(Number::Integer(i64::MAX))
            }
            // `i64::MAX` must mean for ever and nothing else.
            Value::Number(Number::Integer(i64::MAX)) => self.refuse("so large an argument"),
            Value::Number(Number::Float(number)) if number.is_infinite() => {
                self.refuse(format!("{name} of infinity"))
            }
            Value::Number(number) if whole(number).is_some() => {
                Ok(Number::Integer(whole(number).unwrap_or(0)))
            }
            _ => self.error(format!("{name} needs a whole number")),
        }
    }

    fn repeat(&mut self, times: Number<D::Unknown>, body: &Val<D>) -> Flow<Values<D>, D> {
        if !matches!(body, Value::Closure(_) | Value::Builtin(_)) {
            return self.error("loop needs a body, as in agent:loop(n, function() ... end)");
        }
        let runs = self.compare_numbers(Comparison::Less, &Number::Integer(0), &times)?;
        self.branch(runs, &mut |this, runs| {
            if !runs {
                return Ok(Vec::new());
            }
            this.act(Action::BeginLoop)?;
            this.loops += 1;
            let done = this.call(body.clone(), Vec::new());
            this.loops -= 1;
            done?;
            this.act(Action::EndLoop(times.clone()))
        })
    }
}
