//! Lowering functions, blocks and statements.

use super::labels::{MAX_LABELS, Stretch, ending_at, endless, leave};
use super::names::{Author, Label, Lowered, Lowering, OpenFunction};
use crate::domain::Comparison;
use crate::ir::{
    Arm, Call, Expression, Function, Line, Link, NumericFor, Operator, Plain, RETURN, Slot,
    Statement, Tag, Variable,
};
use linemeet_core::lua::syntax::{self, Block, LocalId, StatementKind};

fn if_else(condition: Expression, body: Vec<Statement>, otherwise: Vec<Statement>) -> Statement {
    Statement::If { arms: vec![Arm { condition, body }], otherwise }
}

/// Lua does not close nil and false. The sandbox has no `__close`, so no script has a use for anything else.
fn refuse_closing(slot: Slot, line: Line) -> Statement {
    let refusal = Statement::Evaluate(Expression::NotModelled("a value to be closed", line));
    if_else(Expression::local(slot), vec![refusal], Vec::new())
}

impl<'t> Lowering<'_, 't> {
    pub(super) fn function(&mut self, node: &syntax::Function<'t>) -> Lowered<Function> {
        self.functions.push(OpenFunction::default());
        for &parameter in &node.parameters {
            self.declare(parameter);
        }
        let body = self.block(&node.body)?;
        let OpenFunction { slots, captures, .. } = self.functions.pop().unwrap_or_default();
        let is_own = self.author == Author::User;
        Ok(Function { is_own, parameters: node.parameters.len(), slots, captures, body })
    }

    fn block(&mut self, block: &Block<'t>) -> Lowered<Vec<Statement>> {
        self.block_until(block, None)
    }

    /// `until` is the test of a `repeat`, which sees the block's locals, and the tag of the loop that it ends.
    fn block_until(
        &mut self,
        block: &Block<'t>,
        until: Option<(&syntax::Expression<'t>, Tag)>,
    ) -> Lowered<Vec<Statement>> {
        // A label can be reached from before it, so all of them are in scope from the start.
        let first_label = self.innermost().labels.len();
        for node in block {
            let StatementKind::Label(name) = node.kind else { continue };
            let line = self.blamed(node.line);
            if self.functions.iter().map(|it| it.labels.len()).sum::<usize>() == MAX_LABELS {
                return self.refuse(&format!("a block with over {MAX_LABELS} labels"), line);
            }
            let label = Label { name, line, is_passed: false, forward: None, backward: None };
            self.innermost().labels.push(label);
        }

        // Labels at the very end are outside the scope of the block's locals, so any jump can reach them.
        let is_label = |node: &&syntax::Statement<'_>| matches!(node.kind, StatementKind::Label(_));
        let final_labels =
            if until.is_none() { block.iter().rev().take_while(is_label).count() } else { 0 };

        let mut earlier_stretches = Vec::new();
        let mut stretch = Stretch::default();
        let mut labels_passed = 0;
        for node in &block[..block.len() - final_labels] {
            self.statement(node, stretch.end())?;
            match node.kind {
                StatementKind::Label(_) => {
                    self.innermost().labels[first_label + labels_passed].is_passed = true;
                    stretch.add_label(labels_passed);
                    labels_passed += 1;
                }
                StatementKind::Local { .. } | StatementKind::LocalFunction { .. } => {
                    earlier_stretches.push(std::mem::take(&mut stretch));
                }
                _ => {}
            }
        }
        if let Some((test, tag)) = until {
            let line = self.blamed(test.line);
            stretch.end().push(if_else(self.expression(test)?, leave(tag, line), Vec::new()));
        }

        let mut labels = self.innermost().labels.split_off(first_label);
        let mut body = self.structured(stretch, &mut labels);
        for mut earlier in earlier_stretches.into_iter().rev() {
            earlier.end().append(&mut body);
            body = self.structured(earlier, &mut labels);
        }
        Ok(labels[labels_passed..].iter().fold(body, |body, label| ending_at(label, body)))
    }

    /// Lowers a loop, with a new tag for its `break`s to jump to.
    fn in_loop<T>(&mut self, lower: impl FnOnce(&mut Self, Tag) -> Lowered<T>) -> Lowered<T> {
        let tag = self.new_tag();
        self.innermost().loops.push(tag);
        let lowered = lower(self, tag)?;
        self.innermost().loops.pop();
        Ok(lowered)
    }

    /// Appends the statements for which `node` stands to `out`.
    fn statement(&mut self, node: &syntax::Statement<'t>, out: &mut Vec<Statement>) -> Lowered<()> {
        let line = self.blamed(node.line);
        match &node.kind {
            StatementKind::Local { names, closing, values } => {
                let values = self.list(values)?;
                out.push(Statement::Declare { slots: self.declare_all(names), values });
                if let Some(Variable::Local(slot)) = closing.map(|it| self.variable(it)) {
                    out.push(refuse_closing(slot, line));
                }
            }
            // The variable comes first, so that the function can capture it.
            StatementKind::LocalFunction { name, function } => {
                let slot = self.declare(*name);
                out.push(Statement::Declare { slots: vec![slot], values: Vec::new() });
                let function = Expression::Function(Box::new(self.function(function)?));
                out.push(Statement::assign_local(slot, function, line));
            }
            StatementKind::Assign { targets, values } => {
                let places = targets.iter().map(|target| self.place(target));
                let places = places.collect::<Lowered<_>>()?;
                out.push(Statement::Assign { places, values: self.list(values)?, line });
            }
            StatementKind::Call(call) => out.push(Statement::Evaluate(self.expression(call)?)),
            // Each variable has a slot of its own, so a block needs no scope.
            StatementKind::Do(body) => out.append(&mut self.block(body)?),
            StatementKind::If { arms, otherwise } => {
                let arms = arms.iter().map(|arm| self.arm(arm)).collect::<Lowered<_>>()?;
                out.push(Statement::If { arms, otherwise: self.block(otherwise)? });
            }
            StatementKind::While { condition, body } => out.push(self.in_loop(|this, tag| {
                let test = if_else(this.expression(condition)?, Vec::new(), leave(tag, line));
                let pass = [test].into_iter().chain(this.block(body)?).collect();
                Ok(endless(tag, pass, line))
            })?),
            StatementKind::Repeat { body, until } => out.push(self.in_loop(|this, tag| {
                Ok(endless(tag, this.block_until(body, Some((until, tag)))?, line))
            })?),
            StatementKind::NumericFor(node) => {
                out.push(self.in_loop(|this, tag| this.numeric_for(node, tag, line))?);
            }
            StatementKind::GenericFor { names, values, body } => {
                out.extend(self.generic_for(names, values, body, line)?);
            }
            StatementKind::Return(values) => {
                out.push(Statement::Jump { tag: RETURN, values: self.list(values)?, line });
            }
            StatementKind::Break => match self.innermost().loops.last() {
                Some(&tag) => out.extend(leave(tag, line)),
                None => return self.refuse("a break outside a loop", line),
            },
            StatementKind::Goto(name) => out.push(self.goto(name, line)?),
            StatementKind::Label(_) => {}
        }
        Ok(())
    }

    fn declare_all(&mut self, names: &[LocalId]) -> Vec<Slot> {
        names.iter().map(|&name| self.declare(name)).collect()
    }

    fn arm(&mut self, arm: &syntax::Arm<'t>) -> Lowered<Arm> {
        Ok(Arm { condition: self.expression(&arm.condition)?, body: self.block(&arm.body)? })
    }

    fn numeric_for(
        &mut self,
        node: &syntax::NumericFor<'t>,
        tag: Tag,
        line: Line,
    ) -> Lowered<Statement> {
        let first = self.expression(&node.first)?;
        let last = self.expression(&node.last)?;
        let step = match &node.step {
            Some(step) => self.expression(step)?,
            None => Expression::Literal(Plain::Integer(1)),
        };
        let slot = self.declare(node.variable);
        let body = self.block(&node.body)?;
        Ok(Statement::NumericFor(Box::new(NumericFor { tag, slot, first, last, step, body, line })))
    }

    /// `for names in values do body end`, spelt out as in section 3.3.5 of Lua's manual:
    ///
    /// ```text
    /// local iterator, state, control, closing = values
    /// forever { local names = iterator(state, control); if first == nil then break end; control = first; body }
    /// ```
    fn generic_for(
        &mut self,
        names: &[LocalId],
        values: &[syntax::Expression<'t>],
        body: &Block<'t>,
        line: Line,
    ) -> Lowered<[Statement; 3]> {
        let values = self.list(values)?;
        let hidden @ [iterator, state, control, closing] = [(); 4].map(|()| self.new_slot());
        let slots = self.declare_all(names);
        let first = slots[0];

        let arguments = vec![Expression::local(state), Expression::local(control)];
        let call = Link::Call(Call { method: None, arguments, is_spelt_out: false });
        let nil = Expression::Literal(Plain::Nil);
        let is_over = Expression::local(first)
            .then(Link::Binary(Operator::Compare(Comparison::Equal), nil), line);
        let traversal = self.in_loop(|this, tag| {
            let mut pass = vec![
                Statement::Declare {
                    slots,
                    values: vec![Expression::local(iterator).then(call, line)],
                },
                if_else(is_over, leave(tag, line), Vec::new()),
                Statement::assign_local(control, Expression::local(first), line),
            ];
            pass.append(&mut this.block(body)?);
            Ok(endless(tag, pass, line))
        })?;
        let start = Statement::Declare { slots: hidden.into(), values };
        Ok([start, refuse_closing(closing, line), traversal])
    }
}
