//! Runs the statements of a script, on values that may depend on unknowns.

use super::state::{Exit, Flow, Frame, Machine, Val, Values};
use crate::domain::Domain;
use crate::guard::Guard;
use crate::ir::{Arm, Expression, Place, Statement, Tag};
use crate::value::{CellId, Value};

/// Where an assignment puts a value: in a variable, or in a table under a key.
enum Destination<T> {
    Cell(CellId),
    Entry(T, T),
}

impl<'p, D: Domain> Machine<'p, D> {
    pub(super) fn block(
        &mut self,
        body: &'p [Statement],
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        body.iter().try_for_each(|statement| self.statement(statement, frame))
    }

    fn statement(&mut self, node: &'p Statement, frame: &mut Frame<D::Unknown>) -> Flow<(), D> {
        self.spend(1)?;
        match node {
            Statement::Declare { slots, values } => {
                let mut values = self.list(values, frame)?.into_iter();
                for &slot in slots {
                    frame.slots[slot] = self.declare(values.next());
                }
                Ok(())
            }
            Statement::Assign { places, values, line } => {
                self.set_line(*line);
                self.assign(places, values, frame)
            }
            Statement::Evaluate(expression) => self.values(expression, frame).map(drop),
            Statement::If { arms, otherwise } => self.first_arm(arms, otherwise, frame),
            Statement::Scope { tag, body } => {
                self.scope(*tag, |this| this.block(body, frame)).map(drop)
            }
            Statement::Forever { body, line } => self.forever(body, *line, frame),
            Statement::NumericFor(node) => self.numeric_for(node, frame),
            Statement::Jump { tag, values, line } => {
                self.set_line(*line);
                let results = self.list(values, frame)?;
                self.jump(*tag, results)
            }
        }
    }

    /// A new variable. Each run of a declaration makes another, since a closure may have kept the last.
    pub(super) fn declare(&mut self, value: Option<Val<D>>) -> CellId {
        let value = self.or_nil(value.unwrap_or(Value::Nil));
        self.new_variable(value)
    }

    /// Runs the first arm whose condition holds, or else `otherwise`.
    fn first_arm(
        &mut self,
        mut arms: &'p [Arm],
        otherwise: &'p [Statement],
        frame: &mut Frame<D::Unknown>,
    ) -> Flow<(), D> {
        // Arms that surely fail are passed in a loop, so that a long row of them needs no stack.
        while let Some((arm, later_arms)) = arms.split_first() {
            let condition = self.value(&arm.condition, frame)?;
            let holds = self.when_true(&condition);
            if holds.is_open() {
                let run = &mut |this: &mut Self, holds| {
                    if holds {
                        this.block(&arm.body, frame)?;
                    } else {
                        this.first_arm(later_arms, otherwise, frame)?;
                    }
                    Ok(Vec::new())
                };
                return self.branch(holds, run).map(drop);
            }
            if holds == Guard::TRUE {
                return self.block(&arm.body, frame);
            }
            arms = later_arms;
        }
        self.block(otherwise, frame)
    }

    /// Leaves the innermost scope of this tag. A recursion has several, and the lowering has made sure of one.
    pub(super) fn jump<T>(&mut self, tag: Tag, results: Values<D>) -> Flow<T, D> {
        match self.targets.iter().rposition(|target| target.tag == tag) {
            Some(index) => Err(Exit::Jump(index, results)),
            None => self.refuse("a goto into the scope of a local"),
        }
    }

    /// Like Lua, this evaluates the tables and keys, then the values, and then assigns from right to left.
    fn assign(
        &mut self,
        places: &'p [Place],
        values: &'p [Expression],
        frame: &Frame<D::Unknown>,
    ) -> Flow<(), D> {
        let mut evaluated = Vec::new();
        for place in places {
            evaluated.push(match place {
                Place::Variable(variable) => Destination::Cell(frame.cell(*variable)),
                Place::Entry { table, key } => {
                    Destination::Entry(self.operand(table, frame)?, self.operand(key, frame)?)
                }
            });
        }
        let mut values = self.list(values, frame)?;
        values.resize(places.len(), Value::Nil);

        let mut destinations = Vec::new();
        for destination in evaluated {
            destinations.push(match destination {
                Destination::Cell(cell) => Destination::Cell(cell),
                Destination::Entry(table, key) => {
                    Destination::Entry(self.unchanged(table)?, self.unchanged(key)?)
                }
            });
        }
        let calls_before = self.own_calls;
        for (destination, value) in destinations.into_iter().zip(values).rev() {
            // A metamethod of the script has run, and may have changed a variable that Lua has yet to read.
            if self.own_calls != calls_before {
                return self.refuse("__newindex in an assignment to several places");
            }
            let value = self.or_nil(value);
            match destination {
                Destination::Cell(cell) => self.write(cell, value),
                Destination::Entry(table, key) => self.set(table, key, value)?,
            }
        }
        Ok(())
    }
}
