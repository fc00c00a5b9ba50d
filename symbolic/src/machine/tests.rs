//! Forking and merging, on two conditions a and b.

use super::state::{Exit, Limits, Machine};
use crate::domain::*;
use crate::guard::Guard;
use crate::value::Value;

/// A guard is its own truth table. Bit k says whether it holds in world k, where a is bit 0 of k and b is bit 1.
fn guard(worlds: usize) -> Guard {
    // A table and its complement are one condition. The one without world 3 gives it its number.
    if worlds & 0b1000 == 0 { Guard::new(worlds) } else { !Guard::new(worlds ^ 0b1111) }
}

fn worlds(guard: Guard) -> usize {
    if guard.is_negated() { guard.index() ^ 0b1111 } else { guard.index() }
}

const A: usize = 0b1010;
const B: usize = 0b1100;

#[derive(Default)]
struct TruthTables {
    failed: Vec<Guard>,
}

impl Domain for TruthTables {
    /// There are conditions, but no unknown numbers.
    type Unknown = std::convert::Infallible;

    fn and(&mut self, a: Guard, b: Guard) -> Guard {
        guard(worlds(a) & worlds(b))
    }

    fn fail(&mut self, guard: Guard, _: Failure) {
        self.failed.push(guard);
    }

    fn kind(&self, number: &Self::Unknown) -> Kind {
        match *number {}
    }

    fn compute(
        &mut self,
        _: At,
        _: Operation,
        _: &[Number<Self::Unknown>],
    ) -> Result<Answer<Self::Unknown>, Cause> {
        unreachable!()
    }

    fn compare(
        &mut self,
        _: At,
        _: Comparison,
        _: &Number<Self::Unknown>,
        _: &Number<Self::Unknown>,
    ) -> Result<Guard, Cause> {
        unreachable!()
    }

    fn act(&mut self, _: At, _: Action<Self::Unknown>) -> Result<(), Cause> {
        unreachable!()
    }

    fn ask(&mut self, _: At, _: AgentQuery<Self::Unknown>) -> Result<Answer<Self::Unknown>, Cause> {
        unreachable!()
    }
}

/// A choice of integers, as the worlds in which it has each.
fn cases(value: Value<std::convert::Infallible>) -> Vec<(i64, usize)> {
    let case = |(guard, one)| match one {
        Value::Number(Number::Integer(number)) => (number, worlds(guard)),
        other => panic!("{other:?}"),
    };
    let mut cases: Vec<_> = value.cases().into_iter().map(case).collect();
    cases.sort();
    cases
}

#[test]
fn two_forks_in_a_row_give_one_case_for_each_value() {
    let mut domain = TruthTables::default();
    let mut machine = Machine::new(&mut domain, Limits::default());
    // local x = 0; if a then x = x + 1 end; if b then x = x + 1 end
    let x = machine.new_variable(Value::integer(0));
    for condition in [A, B] {
        let flow = machine.branch(guard(condition), &mut |this, holds| {
            if holds {
                let sum = this.arithmetic(Operation::Add, this.read(x), Value::integer(1))?;
                this.write(x, sum);
            }
            Ok(Vec::new())
        });
        assert!(flow.is_ok());
    }
    assert_eq!(cases(machine.read(x)), [(0, 0b0001), (1, A ^ B), (2, A & B)]);
    assert_eq!(machine.path_condition(), Guard::TRUE);
}

#[test]
fn a_path_that_jumps_waits_at_its_target_and_one_that_fails_is_reported() {
    const LOOP: usize = 1;
    let mut domain = TruthTables::default();
    let mut machine = Machine::new(&mut domain, Limits::default());
    // local x = 0; repeat if a then break end; if b then error() end; x = 5 until true
    let x = machine.new_variable(Value::integer(0));
    let flow = machine.scope(LOOP, |this| {
        this.branch(guard(A), &mut |this, holds| {
            if holds { this.jump(LOOP, Vec::new()) } else { Ok(Vec::new()) }
        })?;
        assert_eq!(this.path_condition(), !guard(A));
        this.fail_where(guard(B), || Cause::Error("no".into()))?;
        this.write(x, Value::integer(5));
        Ok::<_, Exit<_>>(())
    });
    assert!(flow.is_ok());
    assert_eq!(cases(machine.read(x)), [(0, A), (5, A ^ 0b1111)]);
    assert_eq!(domain.failed, [guard(B & !A)]);
}
