//! Statements, and calls of closures.

use super::state::{Exit, Flow, Frame, Machine, Val, Values};
use crate::domain::{Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::numbers;
use crate::syntax::{Count, Expression, Function, RETURN, Statement, Tag, Variable};
use crate::value::{CellId, Closure, Value};

/// From this depth of calls on, the domain is asked whether it wants the paths.
const DEEP: usize = 12;

/// Where an assignment puts a value.
enum Place<T> {
    Cell(CellId),
    Entry(T, T),
}

/// The passes of a loop so far.
struct Passes {
    all: u64,
    doubtful: u32,
    doubts: u64,
    guard: Guard,
}

impl<'p, D: Domain> Machine<'p, D> {
    pub(super) fn closure(&mut self, function: &'p Function, upvalues: Vec<CellId>) -> Val<D> {
        for &cell in &upvalues {
            self.cells[cell].is_private = false;
        }
        self.closures.push(Closure { function, upvalues: upvalues.into() });
        Value::Closure(self.closures.len() - 1)
    }

    pub(super) fn call_closure(&mut self, id: usize, given: Values<D>) -> Flow<Values<D>, D> {
        let function = self.closures[id].function;
        self.spend(1 + function.slots / 8)?;
        if self.depth >= DEEP {
            self.check_followed()?;
        }
        let mut frame = Frame {
            slots: vec![0; function.slots],
            upvalues: self.closures[id].upvalues.clone(),
            varargs: Vec::new(),
        };
        let line = self.line;
        self.calls += u64::from(function.is_own);
        self.depth += 1;
        let results = self.scope(RETURN, false, |this| {
            let mut given = given.into_iter();
            for slot in 0..function.parameters {
                frame.slots[slot] = this.local(given.next());
            }
            frame.varargs = given.collect();
            this.block(&function.body, &mut frame)
        });
        self.depth -= 1;
        self.line = line;
        results
    }

    fn local(&mut self, value: Option<Val<D>>) -> CellId {
        let value = self.present(value.unwrap_or(Value::Nil));
        self.new_cell(value, true)
    }

    fn block(&mut self, body: &'p [Statement], frame: &mut Frame<D::Unknown>) -> Flow<(), D> {
        body.iter().try_for_each(|statement| self.statement(statement, frame))
    }

    fn statement(&mut self, node: &'p Statement, frame: &mut Frame<D::Unknown>) -> Flow<(), D> {
        self.spend(1)?;
        match node {
            Statement::Declare(slots, values) => {
                let mut values = self.list(values, frame)?.into_iter();
                slots.iter().for_each(|&slot| frame.slots[slot] = self.local(values.next()));
            }
            Statement::Assign(targets, values, line) => {
                self.note(*line);
                self.assign(targets, values, frame)?;
            }
            Statement::Evaluate(expression) => _ = self.values(expression, frame)?,
            Statement::If(test, then, otherwise) => {
                let value = self.value(test, frame)?;
                let holds = self.when_true(&value);
                self.branch(holds, &mut |this, holds| {
                    this.block(if holds { then } else { otherwise }, frame).map(|()| Vec::new())
                })?;
            }
            Statement::Scope { tag, keeps_locals, body } => {
                self.scope(*tag, *keeps_locals, |this| this.block(body, frame))?;
            }
            Statement::Forever(body, line) => {
                let mut passes = self.passes();
                loop {
                    self.note(*line);
                    self.begin_pass(&mut passes)?;
                    self.block(body, frame)?;
                }
            }
            Statement::Count(count) => self.count(count, frame)?,
            Statement::Jump(tag, values, line) => {
                self.note(*line);
                let values = self.list(values, frame)?;
                return self.jump(*tag, values);
            }
        }
        Ok(())
    }

    fn jump<T>(&mut self, tag: Tag, values: Values<D>) -> Flow<T, D> {
        match self.targets.iter().rposition(|target| target.tag == tag || target.tag == RETURN) {
            Some(index) if self.targets[index].tag == tag => Err(Exit::Jump(index, values)),
            _ => self.refuse("a goto back across another label"),
        }
    }

    fn assign(
        &mut self,
        targets: &'p [Expression],
        values: &'p [Expression],
        frame: &Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let mut places = Vec::new();
        for target in targets {
            places.push(match target {
                Expression::Variable(variable) => Place::Cell(frame.cell(*variable)),
                Expression::Index(sides, _) => {
                    Place::Entry(self.operand(&sides[0], frame)?, self.operand(&sides[1], frame)?)
                }
                _ => return self.refuse("this assignment"),
            });
        }
        let mut values = self.list(values, frame)?;
        values.resize(places.len(), Value::Nil);
        let places = places.into_iter().map(|place| match place {
            Place::Cell(cell) => Ok(Place::Cell(cell)),
            Place::Entry(table, key) => {
                Ok(Place::Entry(self.unchanged(table)?, self.unchanged(key)?))
            }
        });
        let places = places.collect::<Flow<Vec<_>, D>>()?;
        let calls = self.calls;
        for (place, value) in places.into_iter().zip(values).rev() {
            if self.calls != calls {
                return self.refuse("__newindex in an assignment to several places");
            }
            let value = self.present(value);
            match place {
                Place::Cell(cell) => self.write(cell, value),
                Place::Entry(table, key) => self.set(table, key, value)?,
            }
        }
        Ok(())
    }

    fn passes(&self) -> Passes {
        Passes { all: 0, doubtful: 0, doubts: self.doubts, guard: self.guard() }
    }

    /// Ends the paths of a loop that cannot be taken, or that have gone on too long.
    fn begin_pass(&mut self, passes: &mut Passes) -> Flow<(), D> {
        self.spend(1)?;
        passes.all += 1;
        passes.doubtful += u32::from(passes.doubts != self.doubts);
        passes.doubts = self.doubts;
        let is_stuck = std::mem::replace(&mut passes.guard, self.guard()) == self.guard();
        if passes.all > 16 && is_stuck || passes.all >= 128 && passes.all.is_power_of_two() {
            self.check_followed()?;
        }
        if passes.doubtful > self.limits.turns {
            let turns = self.limits.turns;
            return self.refuse(format!("a loop with over {turns} passes that depend on unknowns"));
        }
        Ok(())
    }

    fn count(&mut self, count: &'p Count, frame: &mut Frame<D::Unknown>) -> Flow<(), D> {
        let first = self.value(&count.range[0], frame)?;
        let last = self.value(&count.range[1], frame)?;
        let step = self.value(&count.range[2], frame)?;
        self.note(count.line);
        self.map(last.clone(), &mut |this, last| this.loop_number(last))?;
        let first = self.map(first, &mut |this, first| this.loop_number(first))?;
        let step = self.map(step, &mut |this, step| this.loop_number(step))?;
        let zero = Value::integer(0);
        self.each(step, &mut |this, step| {
            let is_zero = this.compare(Comparison::Equal, step.clone(), zero.clone())?;
            this.branch(is_zero, &mut |this, is_zero| {
                if is_zero { this.error("'for' step is zero") } else { Ok(Vec::new()) }
            })?;
            let rises = this.compare(Comparison::Less, zero.clone(), step.clone())?;
            this.branch(rises, &mut |this, rises| {
                this.each(first.clone(), &mut |this, first| {
                    let range = [first, last.clone(), step.clone()];
                    this.scope(count.tag, false, |this| this.run_count(count, range, rises, frame))
                })
            })
        })?;
        Ok(())
    }

    fn loop_number(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        match &value {
            Value::Number(Number::Float(number)) if number.is_nan() => self.refuse("NaN in a for"),
            Value::Number(number) => self.check_small(number).map(|()| value),
            _ => self.refuse(format!("a {} in the range of a for", value.type_name())),
        }
    }

    fn run_count(
        &mut self,
        count: &'p Count,
        [mut next, last, step]: [Val<D>; 3],
        rises: bool,
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let kind = |value: &Val<D>| match value {
            Value::Number(number) => self.kind(number),
            _ => Kind::Integer,
        };
        if kind(&step) == Kind::Float && kind(&next) != Kind::Float {
            next = self.arithmetic(Operation::Add, next, Value::Number(Number::Float(0.0)))?;
        }
        let mut passes = self.passes();
        loop {
            self.note(count.line);
            let (low, high) = if rises { (&next, &last) } else { (&last, &next) };
            let goes_on = self.compare(Comparison::AtMost, low.clone(), high.clone())?;
            self.branch(goes_on, &mut |this, goes_on| {
                if goes_on { Ok(Vec::new()) } else { this.jump(count.tag, Vec::new()) }
            })?;
            self.begin_pass(&mut passes)?;
            if matches!(next, Value::Number(Number::Float(at)) if at.abs() >= numbers::EXACT / 2.0)
            {
                return self.refuse("a for over floats this large");
            }
            frame.slots[count.slot] = self.new_cell(next.clone(), true);
            self.block(&count.body, frame)?;
            self.note(count.line);
            next = self.arithmetic(Operation::Add, next, step.clone())?;
        }
    }
}

impl<U> Frame<U> {
    pub(super) fn cell(&self, variable: Variable) -> CellId {
        match variable {
            Variable::Local(slot) => self.slots[slot],
            Variable::Upvalue(index) => self.upvalues[index],
        }
    }
}
