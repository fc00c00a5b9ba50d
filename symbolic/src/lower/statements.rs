//! Functions, blocks and statements.

use super::names::{Label, Lowered, Lowering, Names, key, spelling};
use crate::domain::Comparison;
use crate::syntax::Statement::{Assign, Declare, Forever, If, Jump, Scope};
use crate::syntax::{
    Call, Count, Expression, Function, Line, Operator, Plain, RETURN, Slot, Statement, Tag,
    Variable,
};
use full_moon::ast::{self, Block, FunctionBody, LastStmt, Parameter, Stmt};

fn local(slot: Slot) -> Expression {
    Expression::Variable(Variable::Local(slot))
}

fn leave(tag: Tag, line: Line) -> Vec<Statement> {
    vec![Jump(tag, Vec::new(), line)]
}

fn not_modelled(what: &'static str, line: Line) -> Statement {
    Statement::Evaluate(Expression::NotModelled(what, line))
}

fn endless(tag: Tag, body: Vec<Statement>, line: Line) -> Statement {
    Scope { tag, keeps_locals: false, body: vec![Forever(body, line)] }
}

impl Lowering {
    pub(super) fn chunk(mut self, block: &Block) -> Lowered<Function> {
        self.body(vec!["_ENV".into()], block)
    }

    pub(super) fn function(&mut self, node: &FunctionBody, is_method: bool) -> Lowered<Expression> {
        let named = node.parameters().iter().filter_map(|parameter| match parameter {
            Parameter::Name(name) => Some(spelling(name)),
            _ => None,
        });
        let parameters = is_method.then(|| "self".into()).into_iter().chain(named).collect();
        Ok(Expression::Function(self.body(parameters, node.block())?.into()))
    }

    fn body(&mut self, names: Vec<String>, block: &Block) -> Lowered<Function> {
        self.functions.push(Names::default());
        let parameters = names.len();
        for name in names {
            self.declare(name);
        }
        let body = self.block(block, None)?;
        let Names { slots, captures, .. } = self.functions.pop().unwrap_or_default();
        Ok(Function { is_own: self.has_lines, parameters, slots, captures, body })
    }

    /// `until` is the test of a `repeat`, which sees the block's locals, and the loop that it ends.
    fn block(
        &mut self,
        block: &Block,
        until: Option<(&ast::Expression, Tag)>,
    ) -> Lowered<Vec<Statement>> {
        let outer = self.names().labels.len();
        for node in block.stmts() {
            if let Stmt::Label(label) = node {
                let name = spelling(label.name());
                let label = Label { name, is_passed: false, forward: None, backward: None };
                self.names().labels.push(label);
            }
        }
        // The statements before the first label, and those after each.
        let parts = self.scoped(|this| {
            let mut parts = Vec::new();
            let mut part = Vec::new();
            for node in block.stmts() {
                if let Stmt::Label(_) = node {
                    this.names().labels[outer + parts.len()].is_passed = true;
                    parts.push(std::mem::take(&mut part));
                } else {
                    this.statement(node, &mut part)?;
                }
            }
            if let Some(last) = block.last_stmt() {
                part.push(this.last(last)?);
            }
            if let Some((test, tag)) = until {
                part.push(If(this.expression(test)?, leave(tag, this.line), Vec::new()));
            }
            parts.push(part);
            Ok(parts)
        })?;
        let labels = self.names().labels.split_off(outer);
        if labels.len() > 16 {
            return self.refuse("a block with over 16 labels");
        }
        Ok(self.nest(parts, &labels, false))
    }

    /// A jump forward leaves a scope that ends at its label, and a jump back one that begins there.
    /// Where two such scopes would cross, the jump back finds none, and is not modelled.
    fn nest(
        &mut self,
        mut parts: Vec<Vec<Statement>>,
        labels: &[Label],
        goes_on: bool,
    ) -> Vec<Statement> {
        let last_forward = labels.iter().enumerate().rev().find_map(|(n, l)| Some((n, l.forward?)));
        let mut first = 0;
        if let Some((place, tag)) = last_forward {
            let before = parts.drain(..=place).collect();
            let body = self.nest(before, &labels[..place], true);
            parts.insert(0, vec![Scope { tag, keeps_locals: true, body }]);
            first = place;
        }
        let mut rest = Vec::new();
        for label in labels[first..].iter().rev() {
            rest.splice(..0, parts.pop().unwrap_or_default());
            let Some(again) = label.backward else { continue };
            if goes_on
                && rest
                    .iter()
                    .any(|one| matches!(one, Declare(..) | Scope { keeps_locals: true, .. }))
            {
                return vec![not_modelled(
                    "a local that outlives a loop made with goto",
                    self.line,
                )];
            }
            let done = self.tag();
            rest.extend(leave(done, self.line));
            let pass = Scope { tag: again, keeps_locals: false, body: rest };
            rest = vec![endless(done, vec![pass], self.line)];
        }
        rest.splice(..0, parts.pop().unwrap_or_default());
        rest
    }

    fn last(&mut self, node: &LastStmt) -> Lowered<Statement> {
        match (node, self.names().loops.last().copied()) {
            (LastStmt::Return(given), _) => {
                let line = self.line_of(given.token());
                Ok(Jump(RETURN, self.list(given.returns())?, line))
            }
            (LastStmt::Break(token), Some(tag)) => Ok(Jump(tag, Vec::new(), self.line_of(token))),
            _ => self.refuse("this statement"),
        }
    }

    fn in_loop<T>(&mut self, work: impl FnOnce(&mut Self, Tag) -> Lowered<T>) -> Lowered<T> {
        let tag = self.tag();
        self.names().loops.push(tag);
        let result = self.scoped(|this| work(this, tag))?;
        self.names().loops.pop();
        Ok(result)
    }

    fn statement(&mut self, node: &Stmt, out: &mut Vec<Statement>) -> Lowered<()> {
        let statement = match node {
            Stmt::Assignment(node) => {
                let targets = node.variables().iter().map(|var| self.place(var));
                let targets = targets.collect::<Lowered<_>>()?;
                Assign(targets, self.list(node.expressions())?, self.line_of(node.equal_token()))
            }
            Stmt::LocalAssignment(node) => {
                let line = self.line_of(node.local_token());
                let values = self.list(node.expressions())?;
                if node.attributes().flatten().any(|one| spelling(one.name()) != "const") {
                    out.push(not_modelled("<close>", line));
                }
                Declare(
                    node.names().iter().map(|name| self.declare(spelling(name))).collect(),
                    values,
                )
            }
            Stmt::LocalFunction(node) => {
                let line = self.line_of(node.name());
                let slot = self.declare(spelling(node.name()));
                out.push(Declare(vec![slot], Vec::new()));
                Assign(vec![local(slot)], vec![self.function(node.body(), false)?], line)
            }
            Stmt::FunctionDeclaration(node) => self.declaration(node)?,
            Stmt::FunctionCall(call) => {
                Statement::Evaluate(self.chain(call.prefix(), call.suffixes())?)
            }
            Stmt::Do(node) => {
                out.append(&mut self.block(node.block(), None)?);
                return Ok(());
            }
            Stmt::If(node) => self.branches(node)?,
            Stmt::While(node) => self.in_loop(|this, tag| {
                let line = this.line_of(node.while_token());
                let test = If(this.expression(node.condition())?, Vec::new(), leave(tag, line));
                let mut body = vec![test];
                body.append(&mut this.block(node.block(), None)?);
                Ok(endless(tag, body, line))
            })?,
            Stmt::Repeat(node) => self.in_loop(|this, tag| {
                let line = this.line_of(node.repeat_token());
                Ok(endless(tag, this.block(node.block(), Some((node.until(), tag)))?, line))
            })?,
            Stmt::NumericFor(node) => self.in_loop(|this, tag| {
                let line = this.line_of(node.for_token());
                let one = Expression::Literal(Plain::Integer(1));
                let step = node.step().map_or(Ok(one), |step| this.expression(step))?;
                let range = [this.expression(node.start())?, this.expression(node.end())?, step];
                let slot = this.declare(spelling(node.index_variable()));
                let body = this.block(node.block(), None)?;
                Ok(Statement::Count(Box::new(Count { tag, slot, range, body, line })))
            })?,
            Stmt::GenericFor(node) => self.in_loop(|this, tag| this.traversal(node, tag, out))?,
            Stmt::Goto(node) => self.goto(node)?,
            _ => return self.refuse("this statement"),
        };
        out.push(statement);
        Ok(())
    }

    fn goto(&mut self, node: &ast::lua52::Goto) -> Lowered<Statement> {
        let line = self.line_of(node.goto_token());
        let name = spelling(node.label_name());
        let fresh = self.tag();
        let Some(label) = self.names().labels.iter_mut().rev().find(|l| l.name == name) else {
            return self.refuse("this goto");
        };
        let tag = if label.is_passed { &mut label.backward } else { &mut label.forward };
        Ok(Jump(*tag.get_or_insert(fresh), Vec::new(), line))
    }

    fn declaration(&mut self, node: &ast::FunctionDeclaration) -> Lowered<Statement> {
        let line = self.line_of(node.function_token());
        let method = node.name().method_name();
        let depth = self.depth;
        let mut target = None;
        for name in node.name().names().iter().chain(method) {
            self.deeper()?;
            target = Some(match target {
                None => self.variable(name),
                Some(table) => Expression::Index(Box::new([table, key(name)]), line),
            });
        }
        self.depth = depth;
        let function = self.function(node.body(), method.is_some())?;
        Ok(Assign(target.into_iter().collect(), vec![function], line))
    }

    fn branches(&mut self, node: &ast::If) -> Lowered<Statement> {
        let depth = self.depth;
        let test = self.expression(node.condition())?;
        let then = self.block(node.block(), None)?;
        let mut others = Vec::new();
        for other in node.else_if().into_iter().flatten() {
            self.deeper()?;
            others.push((self.expression(other.condition())?, self.block(other.block(), None)?));
        }
        self.depth = depth;
        let last = node.else_block().map_or(Ok(Vec::new()), |block| self.block(block, None))?;
        let rest = others.into_iter().rfold(last, |rest, (test, then)| vec![If(test, then, rest)]);
        Ok(If(test, then, rest))
    }

    /// `for ... in`, spelt out as in section 3.3.5 of Lua's manual.
    fn traversal(
        &mut self,
        node: &ast::GenericFor,
        tag: Tag,
        out: &mut Vec<Statement>,
    ) -> Lowered<Statement> {
        let line = self.line_of(node.for_token());
        let values = self.list(node.expressions())?;
        let hidden @ [next, state, control, closing] =
            [(); 4].map(|()| self.declare(String::new()));
        out.push(Declare(hidden.into(), values));
        out.push(If(local(closing), vec![not_modelled("a closing value", line)], Vec::new()));

        let slots: Vec<_> = node.names().iter().map(|name| self.declare(spelling(name))).collect();
        let first = slots[0];
        let arguments = vec![local(state), local(control)];
        let call = Call { callee: local(next), method: None, arguments, line };
        let sides = Box::new([local(first), Expression::Literal(Plain::Nil)]);
        let is_over = Expression::Binary(Operator::Compare(Comparison::Equal), sides, line);
        let mut body = vec![
            Declare(slots, vec![Expression::Call(call.into())]),
            If(is_over, leave(tag, line), Vec::new()),
            Assign(vec![local(control)], vec![local(first)], line),
        ];
        body.append(&mut self.block(node.block(), None)?);
        Ok(endless(tag, body, line))
    }
}
