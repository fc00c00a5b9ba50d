//! Evaluates the expressions of a script, on values that may depend on unknowns.

use super::state::{Flow, Frame, Machine, Val, Values};
use crate::domain::{Comparison, Domain};
use crate::ir::{Expression, Field, Line, Link, Operator, Variable};
use crate::value::{CellId, TableId, Value};

/// Lua stores the listed fields of a table in batches of so many, after the keyed ones between them. That
/// decides which value `{ [1] = "a", "b" }` has at 1.
const BATCH: usize = 50;

/// A value that the real Lua may read later than it stands in the text.
///
/// In `a + f()`, Lua does not copy the local `a`, but reads its register after the call. If `f` assigns to `a`,
/// the result depends on details of Lua's compiler. So the machine notes what the variable held, and refuses
/// to go on if that has changed by the time that the value is used.
pub(super) struct Operand<U> {
    value: Value<U>,
    register: Option<Register<U>>,
}

struct Register<U> {
    variable: Variable,
    cell: CellId,
    held: Value<U>,
}

impl<'p, D: Domain> Machine<'p, D> {
    /// The values of a list, whose last expression may give any number.
    pub(super) fn list(
        &mut self,
        nodes: &'p [Expression],
        frame: &Frame<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        let Some((last, others)) = nodes.split_last() else { return Ok(Vec::new()) };
        // One more, for the object of a method.
        let mut values = Vec::with_capacity(nodes.len() + 1);
        for node in others {
            values.push(self.value(node, frame)?);
        }
        if last.is_multiple() {
            values.extend(self.values(last, frame)?);
        } else {
            values.push(self.value(last, frame)?);
        }
        Ok(values)
    }

    /// All the values of an expression. Only a call and `...` can have another number than one.
    pub(super) fn values(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        if let Expression::Chain(head, links) = node
            && let [before @ .., (Link::Call(call), line)] = &links[..]
        {
            let callee = self.chain(head, before, frame)?;
            return self.call_expression(callee, call, *line, frame);
        }
        if let Expression::Varargs = node {
            self.spend(frame.varargs.len())?;
            return Ok(frame.varargs.clone());
        }
        Ok(vec![self.value(node, frame)?])
    }

    /// The first value of an expression.
    pub(super) fn value(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        self.spend(1)?;
        match node {
            Expression::Literal(plain) => Ok(plain.clone().into()),
            Expression::Variable(variable) => Ok(self.read(frame.cell(*variable))),
            Expression::Varargs => {
                Ok(self.or_nil(frame.varargs.first().cloned().unwrap_or(Value::Nil)))
            }
            Expression::Function(function) => {
                let upvalues = function.captures.iter().map(|&variable| frame.cell(variable));
                Ok(self.closure(function, upvalues.collect()))
            }
            Expression::Table(fields, line) => self.construct(fields, *line, frame),
            Expression::First(inner) => self.value(inner, frame),
            Expression::Not(inner) => {
                let value = self.value(inner, frame)?;
                Ok(Value::truth(!self.when_true(&value)))
            }
            Expression::Length(inner, line) => {
                let value = self.value(inner, frame)?;
                self.set_line(*line);
                self.length(value)
            }
            Expression::Unary(operation, inner, line) => {
                let value = self.value(inner, frame)?;
                self.set_line(*line);
                self.map(value, &mut |this, one| this.arithmetic(*operation, one.clone(), one))
            }
            Expression::Chain(head, links) => self.chain(head, links, frame),
            Expression::NotModelled(what, line) => {
                self.set_line(*line);
                self.refuse(*what)
            }
        }
    }

    fn chain(
        &mut self,
        head: &'p Expression,
        links: &'p [(Link, Line)],
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        let mut left = self.operand(head, frame)?;
        for (link, line) in links {
            let value = match link {
                Link::Index(key) => {
                    let key = self.value(key, frame)?;
                    self.set_line(*line);
                    let table = self.unchanged(left)?;
                    self.get(table, key)?
                }
                Link::Call(call) => {
                    let results = self.call_expression(left.value, call, *line, frame)?;
                    self.first(results)
                }
                Link::And(right) => self.short_circuit(left.value, false, right, frame)?,
                Link::Or(right) => self.short_circuit(left.value, true, right, frame)?,
                Link::Binary(operator, right) => {
                    let right = self.value(right, frame)?;
                    self.set_line(*line);
                    self.binary(*operator, left, right)?
                }
            };
            // A result is in a register of its own, which nothing else can change.
            left = Operand { value, register: None };
        }
        Ok(left.value)
    }

    pub(super) fn operand(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Operand<D::Unknown>, D> {
        let value = self.value(node, frame)?;
        let register = node.register().map(|variable| {
            let cell = frame.cell(variable);
            Register { variable, cell, held: self.read(cell) }
        });
        Ok(Operand { value, register })
    }

    /// The operand's value, if it makes no difference when it is read.
    pub(super) fn unchanged(&mut self, operand: Operand<D::Unknown>) -> Flow<Val<D>, D> {
        if operand.register.is_some_and(|it| !self.cells[it.cell].value.is(&it.held)) {
            return self.refuse("a call that assigns to a variable which the same statement reads");
        }
        Ok(operand.value)
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: Operand<D::Unknown>,
        right: Val<D>,
    ) -> Flow<Val<D>, D> {
        // In these two cases Lua copies the left side before it evaluates the right one.
        let is_upvalue =
            matches!(left.register, Some(Register { variable: Variable::Upvalue(_), .. }));
        let is_copied = is_upvalue || operator == Operator::Concatenate;
        let left = if is_copied { left.value } else { self.unchanged(left)? };
        let holds = match operator {
            Operator::Compute(operation) => return self.arithmetic(operation, left, right),
            Operator::Concatenate => return self.concatenate(left, right),
            Operator::Compare(comparison) => self.compare(comparison, left, right)?,
            Operator::Converse(comparison) => self.compare(comparison, right, left)?,
            Operator::Unequal => !self.compare(Comparison::Equal, left, right)?,
        };
        Ok(Value::truth(holds))
    }

    /// `left and right` or `left or right`. The result is `left` where its truth is `deciding`, which is false
    /// for `and`. Only on the other paths is `right` evaluated.
    fn short_circuit(
        &mut self,
        left: Val<D>,
        deciding: bool,
        right: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        let is_true = |one: &Val<D>| !matches!(one, Value::Nil | Value::Boolean(false));
        let holds = self.when_true(&left);
        let results = self.branch(holds, &mut |this, holds| {
            let result = if holds == deciding {
                this.narrowed(&left, |one| is_true(one) == deciding)
            } else {
                this.value(right, frame)?
            };
            Ok(vec![result])
        })?;
        Ok(self.first(results))
    }

    /// A table constructor, `{ ... }`.
    fn construct(
        &mut self,
        fields: &'p [Field],
        line: Line,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        const STEPS_PER_TABLE: usize = 4;
        self.spend(STEPS_PER_TABLE)?;
        let table = self.new_table();
        let mut batch = Vec::new();
        let mut stored = 0;
        for (place, field) in fields.iter().enumerate() {
            if batch.len() == BATCH {
                self.store_batch(table, stored, std::mem::take(&mut batch))?;
                stored += BATCH;
            }
            match field {
                Field::Listed(last) if place + 1 == fields.len() => {
                    batch.extend(self.values(last, frame)?);
                }
                Field::Listed(value) => batch.push(self.value(value, frame)?),
                Field::Keyed(key, value) => {
                    let key = self.operand(key, frame)?;
                    let value = self.value(value, frame)?;
                    self.set_line(line);
                    let key = self.unchanged(key)?;
                    self.raw_set(table, key, value)?;
                }
            }
        }
        self.store_batch(table, stored, batch)?;
        Ok(Value::Table(table))
    }

    /// Stores listed fields after the `stored` ones before them.
    fn store_batch(&mut self, table: TableId, stored: usize, batch: Values<D>) -> Flow<(), D> {
        for (place, value) in (stored as i64 + 1..).zip(batch) {
            // Where a call gave fewer results, nothing is stored. Nil would overwrite a keyed field.
            let is_absent = self.when(&value, |one| *one == Value::Absent);
            let value = self.narrowed(&value, |one| *one != Value::Absent);
            self.branch(is_absent, &mut |this, is_absent| {
                if !is_absent {
                    this.raw_set(table, Value::integer(place), value.clone())?;
                }
                Ok(Vec::new())
            })?;
        }
        Ok(())
    }
}
