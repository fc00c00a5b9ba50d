//! The agent that a script moves while D, its level and the index of the phase are unknown.

use super::arithmetic::{self, check_size, number, whole};
use super::moves::{Move, Total};
use super::path::{Asked, Run, Value, depends_on_block, not_modelled};
use crate::polynomial::{Polynomial, Unknown};
use linemeet_core::colouring::{EXTRA_ROUNDS, QUICK_REACH};
use linemeet_core::{Budget, Kappa, Knows};
use linemeet_symbolic::{
    Action, Answer, At, Cause, Comparison, Domain, Guard, Kind, Number, Operation, Question,
};

/// The most moves on one path.
const MAX_MOVES: usize = 2000;
/// A loop with at most so many repetitions is written out.
const SHORT_LOOP: usize = 8;
/// The sandbox writes out a loop within a loop, and refuses a body that then has more moves than this.
const MAX_BODY: i64 = linemeet_core::lua::MAX_LOOP_MOVES as i64;

/// What does not change while a block of phases is run.
#[derive(Clone)]
pub(super) struct Briefing {
    pub(super) knows: Knows,
    pub(super) kappa: Kappa,
    pub(super) budget: Budget,
    pub(super) level: Unknown,
    /// If blocks grow: by how many bits each, and the lowest bit of the position that belongs to this one.
    pub(super) growth: Option<(u32, Polynomial)>,
}

pub(super) struct Agent<'a> {
    pub(super) run: Run<'a>,
    briefing: &'a Briefing,
    /// The unfinished loops, the outermost first.
    loops: Vec<OpenLoop>,
}

struct OpenLoop {
    /// How many moves and turns of the path came before its body.
    moves: usize,
    turns: usize,
    /// How many walks, waits and sweeps its body has so far, with inner loops written out.
    calls: Polynomial,
}

impl<'a> Agent<'a> {
    pub(super) fn new(run: Run<'a>, briefing: &'a Briefing) -> Self {
        Self { run, briefing, loops: Vec::new() }
    }

    fn push(&mut self, one: Move) -> Result<(), Cause> {
        let path = &mut self.run.path;
        if path.moves.len() >= MAX_MOVES {
            return Err(not_modelled(&format!("a walk of over {MAX_MOVES} moves")));
        }
        let total = Total::of(std::slice::from_ref(&one));
        total.iter().try_for_each(|total| check_size(&total.rounds))?;
        match total {
            Some(total) if total.displacement == Polynomial::ZERO => {}
            Some(total) => {
                path.offset = total.displacement + &path.offset;
                path.turns.push(path.offset.clone());
            }
            None => path.is_over = true,
        }
        path.moves.push(one);
        Ok(())
    }

    fn walk(&mut self, steps: Polynomial) -> Result<(), Cause> {
        let velocity = if self.run.decide(steps.clone())? { 1 } else { -1 };
        self.push(Move::Go { velocity, rounds: Some(steps * velocity) })
    }

    /// Counts a walk, wait or sweep of this length towards the body that it is in.
    fn count_call(&mut self, length: &Number<Value>) {
        if let Some(open) = self.loops.last_mut().filter(|_| *length != Number::Integer(0)) {
            open.calls = &open.calls + 1;
        }
    }

    /// Counts the `calls` of a finished body, `times` over, towards the loop around it. The outermost
    /// loop notes where it may be too long, and the guard runs the script there. A test here would
    /// split the path, and so change the cases of a script that is never too long.
    fn count_body(&mut self, calls: Polynomial, times: Option<&Polynomial>) -> Result<(), Cause> {
        match (self.loops.last_mut(), times) {
            (Some(outer), Some(times)) => outer.calls = calls * times + &outer.calls,
            (Some(_), None) if calls == Polynomial::ZERO => {}
            (Some(_), None) => {
                let cause = format!("the body of a loop has over {MAX_BODY} moves");
                return Err(Cause::Error(cause));
            }
            (None, _) => {
                let path = &mut self.run.path;
                let excess = calls - MAX_BODY - 1;
                if !path.facts.surely(&excess.denied()) && !path.excesses.contains(&excess) {
                    path.excesses.push(excess);
                }
            }
        }
        Ok(())
    }

    fn end_loop(&mut self, times: Option<Polynomial>) -> Result<(), Cause> {
        let Some(ended) = self.loops.pop() else { return Ok(()) };
        self.count_body(ended.calls, times.as_ref())?;
        let path = &mut self.run.path;
        let body = path.moves.split_off(ended.moves);
        let Some(each) = Total::of(&body) else {
            path.moves.extend(body);
            return Ok(());
        };
        path.offset = &path.offset - &each.displacement;
        if times.is_none() && !path.facts.surely(&(each.rounds - 1)) {
            return Err(not_modelled("an endless loop that may take no time"));
        }
        let known = times.as_ref().and_then(|times| usize::try_from(times.as_number()?).ok());
        match known {
            Some(times @ ..=SHORT_LOOP) => body
                .iter()
                .cycle()
                .take(times * body.len())
                .try_for_each(|one| self.push(one.clone())),
            _ => self.push(Move::Loop { body, times }),
        }
    }

    /// Fails unless the agent has been at `offset`. A turn that it has made must be at least as far.
    fn must_have_seen(&mut self, offset: &Polynomial, what: &str) -> Result<(), Cause> {
        let side = if self.run.decide(offset.clone())? { 1 } else { -1 };
        // The moves of a loop are made only when its body has ended.
        let made = self.loops.first().map_or(usize::MAX, |open| open.turns);
        let home = Polynomial::ZERO;
        let turns = self.run.path.turns.iter().take(made).chain([&home]);
        let beyond = Vec::from_iter(turns.map(|turn| (turn - offset) * side));
        let facts = &self.run.path.facts;
        if beyond.iter().any(|room| facts.surely(room)) {
            return Ok(());
        }
        for room in beyond {
            if self.run.decide(room)? {
                return Ok(());
            }
        }
        Err(Cause::Error(format!("{what} needs nodes that the agent may not have visited")))
    }

    fn colour(&mut self, stride: Polynomial, radius: Option<Polynomial>) -> Result<i64, Cause> {
        let level = self.level()?;
        self.run.path.reads_kappa |= radius.is_none();
        let radius = radius.unwrap_or_else(|| &level * self.briefing.kappa.get());
        self.must_have_seen_around(&stride, &radius)?;
        let suffices = self.run.decide(&radius - &level - EXTRA_ROUNDS)?;
        self.run.answer(Asked::Colour { stride, radius, suffices }, 3)
    }

    fn quick_colour(&mut self, stride: Polynomial) -> Result<i64, Cause> {
        self.must_have_seen_around(&stride, &(self.level()? + QUICK_REACH))?;
        self.run.answer(Asked::QuickColour(stride), 3)
    }

    fn must_have_seen_around(
        &mut self,
        stride: &Polynomial,
        radius: &Polynomial,
    ) -> Result<(), Cause> {
        if depends_on_block(stride) || depends_on_block(radius) {
            return Err(not_modelled(
                "a colour whose stride or radius changes from phase to phase",
            ));
        }
        if !self.run.decide(stride - 1)? || !self.run.decide(radius.clone())? {
            return Err(Cause::Error("colour needs a positive stride and radius".into()));
        }
        let reach = stride * radius;
        self.must_have_seen(&reach, "colour")?;
        self.must_have_seen(&-&reach, "colour")
    }

    fn level(&self) -> Result<Polynomial, Cause> {
        match self.briefing.knows {
            Knows::Position => Err(not_modelled("a label, level or colour on the canonical line")),
            _ => Ok(self.briefing.level.into()),
        }
    }

    fn port(&mut self, offset: Polynomial) -> Result<i64, Cause> {
        if depends_on_block(&offset) {
            return Err(not_modelled("a port at an offset that changes from phase to phase"));
        }
        // A growing block is run as if it began at home, so what it has seen depends on its offset.
        self.run.path.reads_offset |= self.briefing.growth.is_some();
        self.must_have_seen(&offset, "port")?;
        if offset == Polynomial::ZERO || self.briefing.knows == Knows::Position {
            return Ok(0);
        }
        self.run.answer(Asked::Port(offset), 2)
    }

    fn position_bit(&mut self, index: Polynomial) -> Result<i64, Cause> {
        let Some((_, lowest)) = &self.briefing.growth else {
            return Err(Cause::Error("position_bit() is not known to this algorithm".into()));
        };
        if !self.run.decide(index.clone())? {
            return Err(Cause::Error("position_bit needs an index that is not negative".into()));
        }
        self.run.answer((&index - lowest).as_number().map_or(Asked::FarBit(index), Asked::Bit), 2)
    }
}

/// The length of a wait or a loop; `None` for `math.huge`, which comes as the largest integer.
fn length(number: &Number<Value>) -> Result<Option<Polynomial>, Cause> {
    match number {
        Number::Integer(i64::MAX) => Ok(None),
        _ => whole(number).map(Some),
    }
}

impl Domain for Agent<'_> {
    type Unknown = Value;

    fn kind(&self, value: &Value) -> Kind {
        value.kind
    }

    fn compute(
        &mut self,
        _: At,
        operation: Operation,
        operands: &[Number<Value>],
    ) -> Result<Answer<Value>, Cause> {
        let base = self.briefing.growth.as_ref().map(|growth| growth.0);
        arithmetic::compute(&mut self.run, base, operation, operands).map(Answer::Number)
    }

    fn compare(
        &mut self,
        _: At,
        comparison: Comparison,
        left: &Number<Value>,
        right: &Number<Value>,
    ) -> Result<Guard, Cause> {
        arithmetic::compare(&mut self.run, comparison, left, right).map(Guard::from)
    }

    fn act(&mut self, _: At, action: Action<Value>) -> Result<(), Cause> {
        if let Action::Walk(length) | Action::Sweep(length) | Action::Wait(length) = &action {
            self.count_call(length);
        }
        match action {
            Action::Walk(steps) => self.walk(whole(&steps)?),
            Action::Sweep(radius) => {
                let radius = whole(&radius)?;
                [1, -2, 1].into_iter().try_for_each(|times| self.walk(&radius * times))
            }
            Action::Wait(rounds) => {
                let rounds = length(&rounds)?;
                if !rounds.clone().map_or(Ok(true), |rounds| self.run.decide(rounds))? {
                    return Err(Cause::Error("cannot wait a negative number of rounds".into()));
                }
                self.push(Move::Go { velocity: 0, rounds })
            }
            Action::BeginLoop => {
                let (moves, turns) = (self.run.path.moves.len(), self.run.path.turns.len());
                self.loops.push(OpenLoop { moves, turns, calls: Polynomial::ZERO });
                Ok(())
            }
            Action::EndLoop(times) => self.end_loop(length(&times)?),
        }
    }

    fn ask(&mut self, _: At, question: Question<Value>) -> Result<Answer<Value>, Cause> {
        let unknown = |value: Polynomial| Ok(Answer::Number(number(value, Kind::Integer)));
        match question {
            Question::Kappa => {
                self.run.path.reads_kappa = true;
                Ok(self.briefing.kappa.get().into())
            }
            Question::Level => unknown(self.level()?),
            Question::Distance if self.briefing.knows == Knows::Distance => {
                unknown(Unknown::DISTANCE.into())
            }
            Question::Distance => {
                Err(Cause::Error("distance() is not known to this algorithm".into()))
            }
            Question::Offset => {
                self.run.path.reads_offset = true;
                unknown(self.run.path.offset.clone())
            }
            Question::Colour { stride, radius } => {
                let radius = radius.as_ref().map(whole).transpose()?;
                self.colour(whole(&stride)?, radius).map(Answer::from)
            }
            Question::QuickColour(stride) => self.quick_colour(whole(&stride)?).map(Answer::from),
            Question::Port(offset) => self.port(whole(&offset)?).map(Answer::from),
            Question::PositionBit(index) => self.position_bit(whole(&index)?).map(Answer::from),
            Question::Cycle | Question::PathEnd(Number::Integer(1 | -1)) => Ok(Answer::Nil),
            Question::PathEnd(_) => Err(not_modelled("path_end with this argument")),
            Question::Label(_) => Err(not_modelled("a raw label, at an unknown distance,")),
        }
    }

    /// D and the phase have no bound, and a theorem leaves out the errors for a number that is too large.
    fn minds_64_bits(&self) -> bool {
        false
    }

    fn limits_loop_bodies(&self) -> bool {
        true
    }

    fn tick(&mut self) -> Result<(), Cause> {
        self.briefing.budget.check().map_err(|error| Cause::Stopped(error.to_string()))
    }
}
