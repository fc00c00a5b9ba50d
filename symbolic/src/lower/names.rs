//! What the names of a script mean at one point of it.

use crate::domain::{Cause, Failure};
use crate::syntax::{Expression, Line, Plain, Slot, Tag, Variable};
use full_moon::tokenizer::TokenReference;

pub(super) type Lowered<T> = Result<T, Failure>;

pub(super) struct Lowering {
    pub(super) has_lines: bool,
    /// The line of the last token looked at.
    pub(super) line: Line,
    pub(super) depth: usize,
    tags: Tag,
    /// The functions around this point, outermost first.
    pub(super) functions: Vec<Names>,
}

#[derive(Default)]
pub(super) struct Names {
    pub(super) visible: Vec<(String, Slot)>,
    pub(super) slots: usize,
    pub(super) captures: Vec<Variable>,
    pub(super) loops: Vec<Tag>,
    pub(super) labels: Vec<Label>,
}

pub(super) struct Label {
    pub(super) name: String,
    pub(super) is_passed: bool,
    /// The tags of the jumps to it, from before and from after.
    pub(super) forward: Option<Tag>,
    pub(super) backward: Option<Tag>,
}

impl Lowering {
    pub(super) fn new(has_lines: bool) -> Self {
        Self { has_lines, line: 0, depth: 0, tags: 0, functions: Vec::new() }
    }

    pub(super) fn refuse<T>(&self, what: &str) -> Lowered<T> {
        Err(Failure { line: self.line, cause: Cause::NotModelled(what.into()) })
    }

    pub(super) fn line_of(&mut self, token: &TokenReference) -> Line {
        if self.has_lines {
            self.line = token.token().start_position().line() as Line;
        }
        self.line
    }

    pub(super) fn tag(&mut self) -> Tag {
        self.tags += 1;
        self.tags
    }

    pub(super) fn names(&mut self) -> &mut Names {
        self.functions.last_mut().expect("the chunk is a function")
    }

    pub(super) fn declare(&mut self, name: String) -> Slot {
        let names = self.names();
        names.visible.push((name, names.slots));
        names.slots += 1;
        names.slots - 1
    }

    /// Runs `work`, and forgets the locals that it declares.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        let visible = self.names().visible.len();
        let result = work(self);
        self.names().visible.truncate(visible);
        result
    }

    pub(super) fn variable(&mut self, token: &TokenReference) -> Expression {
        let line = self.line_of(token);
        let name = spelling(token);
        if let Some(variable) = resolve(&mut self.functions, &name) {
            return Expression::Variable(variable);
        }
        let globals = resolve(&mut self.functions, "_ENV").expect("the chunk declares _ENV");
        Expression::Index(Box::new([Expression::Variable(globals), key(token)]), line)
    }
}

fn resolve(functions: &mut [Names], name: &str) -> Option<Variable> {
    let (inner, outer) = functions.split_last_mut()?;
    if let Some((_, slot)) = inner.visible.iter().rev().find(|(other, _)| other == name) {
        return Some(Variable::Local(*slot));
    }
    let variable = resolve(outer, name)?;
    if !inner.captures.contains(&variable) {
        inner.captures.push(variable);
    }
    inner.captures.iter().position(|&other| other == variable).map(Variable::Upvalue)
}

pub(super) fn spelling(token: &TokenReference) -> String {
    token.token().to_string()
}

/// A name as the key of a table.
pub(super) fn key(token: &TokenReference) -> Expression {
    Expression::Literal(Plain::Text(spelling(token).as_bytes().into()))
}
