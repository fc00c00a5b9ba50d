//! Expressions.

use super::state::{Flow, Frame, Machine, Val, Values};
use crate::domain::Domain;
use crate::syntax::{Call, Expression, Field, Line, Operator, Variable};
use crate::value::{CellId, TableId, Value};

/// Lua stores the listed fields of a table in batches of so many, after the keyed ones between them.
const BATCH: usize = 50;

/// A value, and the variable that it may come from with what that held.
pub(super) struct Operand<U> {
    value: Value<U>,
    register: Option<(CellId, Value<U>)>,
}

impl<'p, D: Domain> Machine<'p, D> {
    /// The values of a list, whose last expression may give any number.
    pub(super) fn list(
        &mut self,
        nodes: &'p [Expression],
        frame: &Frame<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        let Some((last, others)) = nodes.split_last() else { return Ok(Vec::new()) };
        let mut values = Vec::with_capacity(nodes.len() + 1);
        for node in others {
            values.push(self.value(node, frame)?);
        }
        match last {
            Expression::Call(_) | Expression::Varargs => values.extend(self.values(last, frame)?),
            _ => values.push(self.value(last, frame)?),
        }
        Ok(values)
    }

    pub(super) fn values(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        match node {
            Expression::Call(call) => self.call_expression(call, frame),
            Expression::Varargs => self.spend(frame.varargs.len()).map(|()| frame.varargs.clone()),
            _ => Ok(vec![self.value(node, frame)?]),
        }
    }

    pub(super) fn value(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        self.spend(1)?;
        Ok(match node {
            Expression::Literal(plain) => plain.clone().into(),
            Expression::Variable(variable) => self.read(frame.cell(*variable)),
            Expression::Varargs | Expression::Call(_) => {
                let values = self.values(node, frame)?;
                self.first(values)
            }
            Expression::Function(function) => {
                self.closure(function, function.captures.iter().map(|&v| frame.cell(v)).collect())
            }
            Expression::Table(fields, line) => self.construct(fields, *line, frame)?,
            Expression::Index(sides, line) => {
                let table = self.operand(&sides[0], frame)?;
                let key = self.value(&sides[1], frame)?;
                self.note(*line);
                let table = self.unchanged(table)?;
                self.get(table, key)?
            }
            Expression::First(inner) => self.value(inner, frame)?,
            Expression::And(sides) => self.shortcut(sides, false, frame)?,
            Expression::Or(sides) => self.shortcut(sides, true, frame)?,
            Expression::Not(inner) => {
                let value = self.value(inner, frame)?;
                Value::truth(!self.when_true(&value))
            }
            Expression::Length(inner, line) => {
                let value = self.value(inner, frame)?;
                self.note(*line);
                self.length(value)?
            }
            Expression::Unary(operation, inner, line) => {
                let value = self.value(inner, frame)?;
                self.note(*line);
                self.map(value, &mut |this, one| this.arithmetic(*operation, one.clone(), one))?
            }
            Expression::Binary(operator, sides, line) => {
                self.binary(*operator, sides, *line, frame)?
            }
            Expression::NotModelled(what, line) => {
                self.note(*line);
                return self.refuse(*what);
            }
        })
    }

    /// The value of an operand that Lua may read later than the statement's text has it.
    pub(super) fn operand(
        &mut self,
        node: &'p Expression,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Operand<D::Unknown>, D> {
        let value = self.value(node, frame)?;
        let register = node.register().map(|variable| frame.cell(variable));
        Ok(Operand { value, register: register.map(|cell| (cell, self.read(cell))) })
    }

    /// The operand's value, if it makes no difference when it is read.
    pub(super) fn unchanged(&mut self, operand: Operand<D::Unknown>) -> Flow<Val<D>, D> {
        if operand.register.is_some_and(|(cell, held)| !self.cells[cell].value.is(&held)) {
            return self.refuse("a call that assigns to a variable which the same statement reads");
        }
        Ok(operand.value)
    }

    fn binary(
        &mut self,
        operator: Operator,
        sides: &'p [Expression; 2],
        line: Line,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        let left = self.operand(&sides[0], frame)?;
        let right = self.value(&sides[1], frame)?;
        self.note(line);
        let is_copied = operator == Operator::Concatenate
            || matches!(sides[0].register(), Some(Variable::Upvalue(_)));
        let left = if is_copied { left.value } else { self.unchanged(left)? };
        match operator {
            Operator::Compute(operation) => self.arithmetic(operation, left, right),
            Operator::Compare(comparison) => {
                self.compare(comparison, left, right).map(Value::truth)
            }
            Operator::Converse(comparison) => {
                self.compare(comparison, right, left).map(Value::truth)
            }
            Operator::Concatenate => self.concatenate(left, right),
        }
    }

    /// `and`, which keeps a left side that is false, or `or`, which keeps one that is true.
    fn shortcut(
        &mut self,
        sides: &'p [Expression; 2],
        keeps: bool,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        let left = self.value(&sides[0], frame)?;
        let holds = self.when_true(&left);
        let is_kept = |one: &Val<D>| !matches!(one, Value::Nil | Value::Boolean(false)) == keeps;
        let values = self.branch(holds, &mut |this, holds| {
            if holds == keeps {
                Ok(vec![this.narrowed(&left, is_kept)])
            } else {
                Ok(vec![this.value(&sides[1], frame)?])
            }
        })?;
        Ok(self.first(values))
    }

    fn call_expression(&mut self, call: &'p Call, frame: &Frame<D::Unknown>) -> Flow<Values<D>, D> {
        let callee = self.value(&call.callee, frame)?;
        self.note(call.line);
        let method = call.method.clone().map(|name| self.get(callee.clone(), Value::Text(name)));
        let method = method.transpose()?;
        let mut arguments = self.list(&call.arguments, frame)?;
        self.note(call.line);
        match method {
            Some(method) => {
                arguments.insert(0, callee);
                self.call(method, arguments)
            }
            None => self.call(callee, arguments),
        }
    }

    pub(super) fn call(&mut self, callee: Val<D>, mut arguments: Values<D>) -> Flow<Values<D>, D> {
        self.spend(1)?;
        match callee {
            Value::Closure(id) => self.call_closure(id, arguments),
            Value::Builtin(builtin) => self.call_builtin(builtin, arguments),
            Value::Choice(_) => {
                self.each(callee, &mut |this, one| this.call(one, arguments.clone()))
            }
            _ => {
                let handler = self.event(&callee, "__call")?;
                let message = format!("attempt to call a {} value", callee.type_name());
                arguments.insert(0, callee);
                self.each(handler, &mut |this, handler| match handler {
                    Value::Nil => this.error(&message),
                    handler => this.call(handler, arguments.clone()),
                })
            }
        }
    }

    /// The first result of a call.
    pub(super) fn apply(&mut self, callee: Val<D>, arguments: Values<D>) -> Flow<Val<D>, D> {
        let results = self.call(callee, arguments)?;
        Ok(self.first(results))
    }

    fn construct(
        &mut self,
        fields: &'p [Field],
        line: Line,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Val<D>, D> {
        self.spend(4)?;
        let table = self.new_table();
        let mut listed = Vec::new();
        let mut stored = 0;
        for (place, field) in fields.iter().enumerate() {
            if listed.len() == BATCH {
                self.store_list(table, stored, std::mem::take(&mut listed))?;
                stored += BATCH;
            }
            match field {
                Field::Listed(last) if place + 1 == fields.len() => {
                    listed.extend(self.values(last, frame)?);
                }
                Field::Listed(value) => listed.push(self.value(value, frame)?),
                Field::Keyed(key, value) => {
                    let key = self.operand(key, frame)?;
                    let value = self.value(value, frame)?;
                    self.note(line);
                    let key = self.unchanged(key)?;
                    self.raw_set(table, key, value)?;
                }
            }
        }
        self.store_list(table, stored, listed)?;
        Ok(Value::Table(table))
    }

    fn store_list(&mut self, table: TableId, stored: usize, values: Values<D>) -> Flow<(), D> {
        for (place, value) in (stored as i64 + 1..).zip(values) {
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
