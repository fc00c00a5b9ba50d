//! What the interpreter asks, and where the answer comes from: the terms, the line or the agent's poses.

use super::agent::{Agent, too_long};
use super::terms::{Term, bit, cases};
use super::word::Word;
use linemeet_core::colouring::QUICK_REACH;
use linemeet_core::{Knows, Threshold};
use linemeet_symbolic::{
    Action, Answer, At, Cause, Comparison, Domain, Failure, Guard, Kind, Number, Operation,
    Question,
};
use std::rc::Rc;

/// A choice of more numbers than this becomes a word.
const MAX_CHOICE: usize = 300;

impl Domain for Agent<'_, '_> {
    type Unknown = Term;

    fn kind(&self, term: &Term) -> Kind {
        term.kind()
    }

    fn compute(
        &mut self,
        at: At,
        operation: Operation,
        operands: &[Number<Term>],
    ) -> Result<Answer<Term>, Cause> {
        self.check_no_index(operands)?;
        self.tick()?;
        self.with_terms(at, |terms| terms.compute(operation, operands))
    }

    fn compare(
        &mut self,
        at: At,
        comparison: Comparison,
        left: &Number<Term>,
        right: &Number<Term>,
    ) -> Result<Guard, Cause> {
        use Comparison::{AtMost, Equal, Less};
        use Number::{Integer, Unknown};
        match (left, comparison, right) {
            (Unknown(Term::Index(i)), _, Integer(n)) if n < i || n == i && comparison == Less => {
                Ok(Guard::FALSE)
            }
            (Integer(n), _, Unknown(Term::Index(i))) if n < i || n == i && comparison == AtMost => {
                Ok((comparison != Equal).into())
            }
            _ => {
                self.check_no_index([left, right])?;
                self.with_terms(at, |terms| terms.compare(comparison, left, right))
            }
        }
    }

    fn act(&mut self, at: At, action: Action<Term>) -> Result<(), Cause> {
        let is_over = self.state.poses.iter().all(|(_, pose)| pose.shift.is_over());
        if self.state.moves >= self.max_moves || is_over && !matches!(action, Action::EndLoop(_)) {
            return Err(too_long());
        }
        let walk = |steps: i64| (steps.signum(), steps.abs());
        match &action {
            Action::Walk(steps) => self.travel(at, steps, |steps| [walk(steps)]),
            Action::Wait(rounds) => self.travel(at, rounds, |rounds| [(0, rounds)]),
            Action::Sweep(radius) => self.travel(at, radius, |r| [r, -2 * r, r].map(walk)),
            Action::BeginLoop => {
                self.begin_loop(at);
                Ok(())
            }
            Action::EndLoop(times) => self.end_loop(at, times),
        }
    }

    fn ask(&mut self, at: At, question: Question<Term>) -> Result<Answer<Term>, Cause> {
        let space = self.line.space;
        match question {
            Question::Level => Ok(self.level()?.get().into()),
            Question::Kappa => Ok(space.kappa.get().into()),
            Question::Distance if self.knows == Knows::Distance => Ok(space.distance.get().into()),
            Question::Offset => {
                self.notes.uses_offset = true;
                let offsets = self.present(at).into_iter();
                Ok(cases(offsets.map(|(guard, pose)| (guard, pose.shift.offset))))
            }
            Question::Cycle | Question::PathEnd(Number::Integer(1 | -1)) => Ok(Answer::Nil),
            Question::Label(offset) => self.about_node(at, &offset, |this, node| {
                this.line.nodes.entry(node).or_default();
                Answer::Number(Number::Unknown(Term::Label(node)))
            }),
            Question::Port(offset) => self.about_node(at, &offset, |this, node| {
                let is_flipped = this.line.flip(node);
                bit(if this.role.direction == 1 { is_flipped } else { !is_flipped })
            }),
            Question::Colour { stride, radius } => {
                let radii = match radius {
                    Some(radius) => self.values(at, &radius)?,
                    None => vec![(Guard::TRUE, space.kappa.times(self.level()?))],
                };
                self.colour(at, &stride, &radii, false)
            }
            Question::QuickColour(stride) => {
                let radius = self.level()?.get() + QUICK_REACH;
                self.colour(at, &stride, &[(Guard::TRUE, radius)], true)
            }
            Question::PathEnd(_) => Err(Cause::NotModelled("this side of path_end".into())),
            Question::Distance | Question::PositionBit(_) => {
                Err(Cause::Error("the algorithm does not know that".into()))
            }
        }
    }

    fn settle(&mut self, at: At, term: &Term) -> Result<Answer<Term>, Cause> {
        self.check_no_index([&Number::Unknown(term.clone())])?;
        self.with_terms(at, |terms| terms.settle(term))
    }

    fn tick(&mut self) -> Result<(), Cause> {
        self.check()
    }

    fn and(&mut self, a: Guard, b: Guard) -> Guard {
        self.line.formula.and(a, b)
    }

    fn follows(&mut self, at: At) -> bool {
        let guard = self.line.formula.circuit.all([at.guard, !self.failed, !self.is_cut_off]);
        self.line.formula.is_possible(guard, None)
    }

    fn fail(&mut self, guard: Guard, failure: Failure) {
        self.note_failure(guard, failure);
    }

    fn pose(&mut self) -> usize {
        if !self.saved.last().is_some_and(|last| Rc::ptr_eq(last, &self.state)) {
            self.saved.push(self.state.clone());
        }
        self.saved.len() - 1
    }

    fn resume(&mut self, _: At, poses: &[(Guard, usize)]) {
        let states: Vec<_> =
            poses.iter().map(|&(guard, one)| (guard, self.saved[one].clone())).collect();
        let Some((_, furthest)) = states.iter().max_by_key(|(_, state)| state.moves) else {
            return;
        };
        self.state = furthest.clone();
        if states.iter().any(|(_, state)| state.poses != furthest.poses) {
            let cases = states
                .iter()
                .flat_map(|(outer, state)| state.poses.iter().map(|&one| (*outer, one)));
            let all =
                cases.map(|(outer, (inner, pose))| (self.line.formula.and(outer, inner), pose));
            let all = all.collect();
            self.go_on(all, furthest);
        }
    }

    fn merge(&mut self, cases: &[(Guard, Number<Term>)]) -> Option<Term> {
        let has_word = cases.iter().any(
            |(_, one)| matches!(one, Number::Unknown(Term::Integer(w)) if w.to_natural().is_none()),
        );
        let thresholds = self.line.space.limits.thresholds;
        if cases.len() <= thresholds.pick(Threshold::Slices, MAX_CHOICE, 2) && !has_word {
            return None;
        }
        let words = cases.iter().map(|(guard, number)| match number {
            Number::Integer(number) => Some((*guard, Word::constant(*number))),
            Number::Unknown(Term::Integer(word)) => Some((*guard, word.clone())),
            _ => None,
        });
        let circuit = &mut self.line.formula.circuit;
        let words = words.collect::<Option<Vec<_>>>()?.into_iter().rev();
        let merged = words.reduce(|(_, rest), (guard, word)| {
            (guard, word.zip(&rest, |own, other| circuit.choose(guard, own, other)))
        });
        merged.map(|(_, word)| Term::Integer(word))
    }
}
