//! Loops. They are unrolled: run pass by pass, until no path is left in them.
//!
//! A *path* is one way through the script's tests on unknowns, and its *guard* is the condition under which it is
//! taken. The *domain* is the caller's part of the interpreter, which supplies the unknowns and reasons about them.
//!
//! Take `for k = 1, n do body end`, where n is unknown. Before pass k, the paths with n < k jump to the end of
//! the loop and wait there, and the others go on under n >= k. The loop is over when that guard is false, or
//! the domain finds it infeasible. Then all that wait are merged. If that does not happen within
//! [`Limits::turns`](super::state::Limits::turns) passes, the paths that are left are not modelled.

use super::state::{Flow, Frame, Machine, Val};
use crate::domain::{Cause, Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::ir::{Line, NumericFor, Statement};
use crate::numbers::FLOATS_END;
use crate::value::Value;

/// To ask whether paths are feasible can cost a call of a solver, so short loops never do. After so many
/// passes, a loop asks whenever a pass has not changed the path condition, as it may then never end.
const PASSES_BEFORE_STUCK: u64 = 16;
/// From so many passes on, it also asks each time that their number has doubled.
const PASSES_BEFORE_PRUNING: u64 = 128;

/// The passes of one loop so far.
struct Passes {
    all: u64,
    /// Those that depended on an unknown.
    turns: u32,
    /// The machine's values of the same names, as the last pass began.
    uses_of_unknowns: u64,
    path_condition: Guard,
}

/// The three numbers of a numeric `for`, on paths where the sign of the step is known.
struct Range<V> {
    first: V,
    last: V,
    step: V,
    rises: bool,
}

impl<'p, D: Domain> Machine<'p, D> {
    fn no_passes(&self) -> Passes {
        let (uses_of_unknowns, path_condition) = (self.uses_of_unknowns, self.path_condition());
        Passes { all: 0, turns: 0, uses_of_unknowns, path_condition }
    }

    /// Counts a pass, and ends the paths that cannot be taken or have gone on too long.
    fn begin_pass(&mut self, passes: &mut Passes) -> Flow<(), D> {
        self.spend(1)?;
        let is_stuck = passes.path_condition == self.path_condition();
        passes.all += 1;
        passes.turns += u32::from(passes.uses_of_unknowns != self.uses_of_unknowns);
        passes.uses_of_unknowns = self.uses_of_unknowns;
        passes.path_condition = self.path_condition();

        let has_doubled = passes.all >= PASSES_BEFORE_PRUNING && passes.all.is_power_of_two();
        if has_doubled || is_stuck && passes.all > PASSES_BEFORE_STUCK {
            self.prune()?;
        }
        let turns = self.limits.turns;
        if passes.turns > turns {
            return self.refuse(format!("a loop with over {turns} passes that depend on unknowns"));
        }
        Ok(())
    }

    /// Runs the body until every path has jumped out of it or failed. So it returns only an exit.
    pub(super) fn forever(
        &mut self,
        body: &'p [Statement],
        line: Line,
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let mut passes = self.no_passes();
        loop {
            self.set_line(line);
            self.begin_pass(&mut passes)?;
            self.block(body, frame)?;
        }
    }

    pub(super) fn numeric_for(
        &mut self,
        node: &'p NumericFor,
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let first = self.value(&node.first, frame)?;
        let last = self.value(&node.last, frame)?;
        let step = self.value(&node.step, frame)?;
        self.set_line(node.line);
        // The limit is only compared, so a label of any size will do for it.
        self.map(last.clone(), &mut |this, last| this.check_in_range(&last).map(|()| last))?;
        let first = self.map(first, &mut Self::summand_in_range)?;
        let step = self.map(step, &mut Self::summand_in_range)?;

        let zero = Value::integer(0);
        self.each(step, &mut |this, step| {
            let is_zero = this.compare(Comparison::Equal, step.clone(), zero.clone())?;
            this.fail_where(is_zero, || Cause::Error("'for' step is zero".into()))?;
            let rises = this.compare(Comparison::Less, zero.clone(), step.clone())?;
            this.branch(rises, &mut |this, rises| {
                this.each(first.clone(), &mut |this, first| {
                    let range = Range { first, last: last.clone(), step: step.clone(), rises };
                    this.scope(node.tag, |this| this.count(node, range, frame))
                })
            })
        })?;
        Ok(())
    }

    fn check_in_range(&mut self, value: &Val<D>) -> Flow<(), D> {
        match value {
            Value::Number(Number::Float(float)) if float.is_nan() => self.refuse("NaN in a for"),
            Value::Number(_) => Ok(()),
            _ => self.refuse(format!("a {} in the range of a for", value.type_name())),
        }
    }

    /// Checks the first value or the step, which are added to each other.
    fn summand_in_range(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        self.check_in_range(&value)?;
        if let Value::Number(number) = &value {
            let is_large = self.when_large_label(number)?;
            self.refuse_where(is_large, "a label of 2^63 or more in the range of a for")?;
        }
        Ok(value)
    }

    /// The passes of a numeric `for`. Like [`Self::forever`], it returns only an exit.
    fn count(
        &mut self,
        node: &'p NumericFor,
        Range { first, last, step, rises }: Range<Val<D>>,
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let is_float =
            |value: &Val<D>| matches!(value, Value::Number(n) if self.kind(n) == Kind::Float);
        let is_unknown_float = is_float(&first) && first.key().is_none();
        // With a float for the step, the sandbox adds 0.0 to the first value. That also makes 0.0 of -0.0.
        let mut next = if is_float(&step) && !is_unknown_float {
            self.arithmetic(Operation::Add, first, Value::Number(Number::Float(0.0)))?
        } else {
            first
        };
        let mut passes = self.no_passes();
        loop {
            self.set_line(node.line);
            let (low, high) = if rises { (&next, &last) } else { (&last, &next) };
            let goes_on = self.compare(Comparison::AtMost, low.clone(), high.clone())?;
            self.branch(goes_on, &mut |this, goes_on| {
                if goes_on { Ok(Vec::new()) } else { this.jump(node.tag, Vec::new()) }
            })?;
            self.begin_pass(&mut passes)?;
            if matches!(next, Value::Number(Number::Float(at)) if at.abs() >= FLOATS_END / 2.0) {
                return self.refuse("a for over floats this large");
            }
            // The body gets a copy, so to assign to the variable does not disturb the count.
            frame.slots[node.slot] = self.new_variable(next.clone());
            self.block(&node.body, frame)?;
            self.set_line(node.line);
            next = self.arithmetic(Operation::Add, next, step.clone())?;
        }
    }
}
