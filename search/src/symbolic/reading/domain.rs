//! The interpreter's view of the symbolic agent.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. It says which cases take a path through the
//! script. A *pose* is a time and a place at which the agent may be. A *choice* is a value that is one of several known
//! numbers, each under its own guard.
//!
//! The interpreter knows Lua, but nothing of labels, circuits or lines. Whatever involves an unknown or the agent, it
//! leaves to a [`Domain`]. For `if label % 2 == 0 then agent:wait(1) end` it calls, in this order:
//!
//! 1. `compute` for the remainder, and `compare` if that is not already a choice of known numbers;
//! 2. `pose`, to save the agent before the paths part;
//! 3. `act` for the wait, under the guard of its branch, and `resume` to put the agent back for the other branch;
//! 4. `resume` with the poses of both branches, to merge them.

use super::agent::{Poses, SymbolicAgent, too_long};
use super::term::Term;
use crate::symbolic::logic::BitVector;
use linemeet_core::Threshold;
use linemeet_symbolic::{
    Action, AgentQuery, Answer, At, Cause, Comparison, Domain, Failure, Guard, Kind, Number,
    Operation,
};
use std::rc::Rc;

/// A choice of more known numbers than this becomes one bit vector.
const MAX_CHOICE: usize = 300;
/// The same, where a test forces sizes small.
const SMALL_MAX_CHOICE: usize = 2;

/// Compares the unknown phase index with a known number, if the result is the same for every index that it can be.
/// Thanks to this, a script that tests `i == 0` can still be read once for all phases from 1 on.
fn compare_phase_index(
    comparison: Comparison,
    left: &Number<Term>,
    right: &Number<Term>,
) -> Option<bool> {
    use Number::{Integer, Unknown};
    match (left, right) {
        (&Unknown(Term::PhaseIndex(least)), &Integer(known)) => match comparison {
            Comparison::Less => (known <= least).then_some(false),
            Comparison::AtMost | Comparison::Equal => (known < least).then_some(false),
        },
        (&Integer(known), &Unknown(Term::PhaseIndex(least))) => match comparison {
            Comparison::Less => (known < least).then_some(true),
            Comparison::AtMost => (known <= least).then_some(true),
            Comparison::Equal => (known < least).then_some(false),
        },
        _ => None,
    }
}

impl Domain for SymbolicAgent<'_, '_> {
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
        self.refuse_phase_index(operands)?;
        // One product can add a hundred thousand gates, so the limits are checked more often than `tick` would.
        self.check()?;
        self.evaluate(at, |evaluator| evaluator.compute(operation, operands))
    }

    fn compare(
        &mut self,
        at: At,
        comparison: Comparison,
        left: &Number<Term>,
        right: &Number<Term>,
    ) -> Result<Guard, Cause> {
        if let Some(holds) = compare_phase_index(comparison, left, right) {
            return Ok(holds.into());
        }
        self.refuse_phase_index([left, right])?;
        let holds = self.evaluate(at, |evaluator| evaluator.compare(comparison, left, right))?;
        // Both outcomes count as branches even if the interpreter then makes no use of them, for that may be its mistake.
        self.note_branch(at, holds);
        self.note_branch(at, !holds);
        Ok(holds)
    }

    fn act(&mut self, at: At, action: Action<Term>) -> Result<(), Cause> {
        let time_is_over = self.state.poses.iter().all(|(_, pose)| pose.progress.is_over());
        // A loop whose first pass uses up all time must still be ended, or its body would never be made.
        let ends_loop = matches!(action, Action::EndLoop(_));
        if self.state.moves >= self.max_moves || time_is_over && !ends_loop {
            return Err(too_long());
        }
        match &action {
            Action::Walk(steps) => self.walk(at, steps),
            Action::Wait(rounds) => self.wait(at, rounds),
            Action::Sweep(radius) => self.sweep(at, radius),
            Action::BeginLoop => {
                self.begin_loop(at);
                Ok(())
            }
            Action::EndLoop(times) => self.end_loop(at, times),
        }
    }

    fn ask(&mut self, at: At, question: AgentQuery<Term>) -> Result<Answer<Term>, Cause> {
        self.answer(at, question)
    }

    fn settle(&mut self, at: At, term: &Term) -> Result<Answer<Term>, Cause> {
        self.refuse_phase_index([&Number::Unknown(term.clone())])?;
        self.evaluate(at, |evaluator| evaluator.split(term))
    }

    fn tick(&mut self) -> Result<(), Cause> {
        self.check()
    }

    fn and(&mut self, a: Guard, b: Guard) -> Guard {
        self.line.formula.and(a, b)
    }

    /// The interpreter asks this in long loops and deep recursions, which may go on only on paths that no case takes.
    fn follows(&mut self, at: At) -> bool {
        let still_counts =
            self.line.formula.aig.all([at.guard, !self.notes.fails, !self.notes.is_cut_off]);
        self.line.formula.is_possible(still_counts, None)
    }

    fn fail(&mut self, guard: Guard, failure: Failure) {
        self.note_failure(guard, failure);
    }

    fn pose(&mut self) -> usize {
        let is_saved = self.saved.last().is_some_and(|last| Rc::ptr_eq(last, &self.state));
        if !is_saved {
            self.saved.push(Rc::clone(&self.state));
        }
        self.saved.len() - 1
    }

    fn resume(&mut self, at: At, paths: &[(Guard, usize)]) {
        // Paths that part are joined here sooner or later, so this sees each side of each branch.
        for &(side, _) in paths {
            self.note_branch(at, side);
        }
        let states = paths.iter().map(|&(_, saved)| &self.saved[saved]);
        let Some(furthest) = states.clone().max_by_key(|state| state.moves).cloned() else {
            return;
        };
        let are_all_alike = states.into_iter().all(|state| state.poses == furthest.poses);
        self.state = Rc::clone(&furthest);
        if are_all_alike {
            return;
        }
        let mut poses = Poses::new();
        for &(takes_path, saved) in paths {
            for &(has_pose, pose) in &self.saved[saved].poses {
                poses.push((self.line.formula.and(takes_path, has_pose), pose));
            }
        }
        self.go_on(poses, &furthest);
    }

    /// A variable that has a few known values stays a choice of them, as each can then be computed with directly.
    /// Many values, or unknown ones, become one bit vector.
    fn merge(&mut self, cases: &[(Guard, Number<Term>)]) -> Option<Term> {
        let has_vector = cases.iter().any(|(_, number)| {
            matches!(number, Number::Unknown(Term::Integer(bits)) if bits.to_natural().is_none())
        });
        let thresholds = self.line.space.limits.thresholds;
        if cases.len() <= thresholds.pick(Threshold::Slices, MAX_CHOICE, SMALL_MAX_CHOICE)
            && !has_vector
        {
            return None;
        }
        let mut vectors = Vec::new();
        for (guard, number) in cases {
            let vector = match number {
                Number::Integer(known) => BitVector::constant(*known),
                Number::Unknown(Term::Integer(bits)) => bits.clone(),
                // A label or a float would lose its kind in a vector.
                _ => return None,
            };
            vectors.push((*guard, vector));
        }
        // The guards cover all paths, so the last case is what remains.
        let (_, mut merged) = vectors.pop()?;
        for (guard, vector) in vectors.into_iter().rev() {
            merged = self.line.formula.aig.select(guard, &vector, &merged);
        }
        Some(Term::Integer(merged))
    }
}
