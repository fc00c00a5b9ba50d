//! The text that Lua compiles: the script's own, with two kinds of edit that keep every token on its line.
//!
//! **Checked arithmetic.** `a + b` becomes `add(a, b)`, and likewise all else that could wrap round or lose
//! digits. The functions are those of `arithmetic.lua`.
//!
//! **Short chains.** Lua's compiler keeps the jumps out of a row of `elseif`s, `and`s or `or`s in a linked list,
//! and walks the whole list to add one. That takes quadratic time, which nothing can interrupt. So a long row
//! is cut into groups of [`GROUP`].

use crate::lua::syntax::{
    Arm, BinaryOperator, Block, Chunk, Expression, ExpressionKind, Line, Link, NumericFor,
    Operator, Span, Statement, StatementKind, UnaryOperator, Visitor, walk_block, walk_expression,
    walk_statement,
};
use rustc_hash::FxHashSet;

/// The functions of `arithmetic.lua`, in the order in which a rewritten script takes them.
const FUNCTIONS: [&str; 13] = [
    "add", "sub", "mul", "div", "idiv", "mod", "pow", "shl", "shr", "neg", "number", "limit",
    "range",
];
/// The most arms of one `if`, or operands of one `and` or `or`, that Lua is given in a row.
const GROUP: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lua) enum Arithmetic {
    Checked,
    /// Lua's own operators.
    AsWritten,
}

pub(in crate::lua) struct Rewritten {
    /// A chunk that takes the [`FUNCTIONS`], and returns the script as a function of its globals.
    pub(in crate::lua) text: String,
    /// The line on which the most calls begin at once. It is the likely cause if they nest too deeply for Lua.
    pub(in crate::lua) deepest: Line,
}

/// The text with a first line such as `#!/bin/lua` made a comment.
pub(in crate::lua) fn without_shebang(text: &str) -> String {
    [if text.starts_with('#') { "--" } else { "" }, text].concat()
}

/// Rewrites `text`, which has no shebang, and whose syntax tree is `chunk`.
pub(in crate::lua) fn rewritten(
    text: &str,
    chunk: &Chunk<'_>,
    arithmetic: Arithmetic,
) -> Rewritten {
    // Our names begin with `_0_`, or with the first such prefix that the text does not contain.
    let taken: FxHashSet<usize> = text.split('_').flat_map(str::parse).collect();
    let prefix = format!("_{}_", (0..).find(|n| !taken.contains(n)).unwrap_or_default());
    let names = FUNCTIONS.map(|name| format!("{prefix}{name}")).join(", ");
    let out = format!("local {names} = ...; return function(...) local _ENV = ...; ");

    let mut editor = Editor { text, copied: 0, out, prefix, arithmetic, deepest: (0, 1) };
    walk_block(&mut editor, &chunk.main.body);
    editor.insert(text.len(), "\nend");
    Rewritten { text: editor.out, deepest: editor.deepest.1 }
}

/// Copies the text from front to back, and edits it on the way.
struct Editor<'t> {
    text: &'t str,
    /// How much of the text has been dealt with.
    copied: usize,
    out: String,
    prefix: String,
    arithmetic: Arithmetic,
    /// The most calls that began at one place so far, and its line.
    deepest: (usize, Line),
}

impl Editor<'_> {
    fn replace(&mut self, span: Span, new: &str) {
        self.out += &self.text[self.copied..span.start];
        self.out += new;
        self.copied = span.end;
    }

    fn insert(&mut self, at: usize, new: &str) {
        self.replace(at..at, new);
    }

    /// Begins a call of one of the [`FUNCTIONS`].
    fn open_call(&mut self, at: usize, function: &str) {
        self.insert(at, &format!(" {}{function}(", self.prefix));
    }

    /// The function that replaces an operator, if one does. `&`, `|` and `~` cannot overflow.
    fn function_for(&self, operator: BinaryOperator) -> Option<&'static str> {
        match operator {
            _ if self.arithmetic == Arithmetic::AsWritten => None,
            BinaryOperator::Compute(Operator::And | Operator::Or | Operator::Xor) => None,
            BinaryOperator::Compute(operator) => Some(operator.name()),
            _ => None,
        }
    }

    /// Whether the expression as a whole becomes a call.
    fn becomes_call(&self, expression: &Expression<'_>) -> bool {
        match &expression.kind {
            _ if self.arithmetic == Arithmetic::AsWritten => false,
            ExpressionKind::Numeral(numeral) => !is_read_exactly(numeral),
            ExpressionKind::Unary(UnaryOperator::Negate, _) => !is_short_integer(expression),
            ExpressionKind::Operators(_, links) => {
                links.last().is_some_and(|last| self.function_for(last.operator).is_some())
            }
            _ => false,
        }
    }
}

impl<'t> Editor<'t> {
    fn bracketed(&mut self, expression: &Expression<'t>) {
        self.insert(expression.span.start, "(");
        self.expression(expression);
        self.insert(expression.span.end, ")");
    }

    /// A loop from a short integer, in short steps, cannot get far, so only its limit needs a check. Any other
    /// becomes `for k in range(first, last, step)`.
    fn numeric_for(&mut self, count: &NumericFor<'t>) {
        let NumericFor { equals, first, last, step, body, .. } = count;
        if !is_short_integer(first) || !step.iter().all(is_short_integer) {
            self.replace(equals.clone(), " in ");
            self.open_call(first.span.start, "range");
            self.expression(first);
            if step.is_some() {
                self.expression(last);
            }
            // The brackets keep a call or `...` at the end to one value.
            let final_argument = step.as_ref().unwrap_or(last);
            self.bracketed(final_argument);
            self.insert(final_argument.span.end, ")");
        } else if !is_short_integer(last) {
            self.open_call(last.span.start, "limit");
            self.expression(last);
            self.insert(last.span.end, ")");
        }
        walk_block(self, body);
    }

    /// Makes each group of arms an `if` of its own. A flag says whether all the arms before it have failed:
    ///
    /// ```lua
    /// do local open = true
    ///   if open then open = false; if a then ... elseif b then ... else open = true end end
    ///   if open then open = false; if c then ... elseif d then ... else ... end end
    /// end
    /// ```
    fn long_if(&mut self, arms: &[Arm<'t>], otherwise: &Block<'t>, end: usize) {
        let flag = format!("{}open", self.prefix);
        let new_group = format!("if {flag} then {flag} = false; if");
        for (place, arm) in arms.iter().enumerate() {
            if place == 0 {
                self.replace(arm.keyword.clone(), &format!("do local {flag} = true {new_group}"));
            } else if place % GROUP == 0 {
                self.replace(
                    arm.keyword.clone(),
                    &format!("else {flag} = true end end {new_group}"),
                );
            }
            self.expression(&arm.condition);
            walk_block(self, &arm.body);
        }
        walk_block(self, otherwise);
        self.insert(end, " end end");
    }

    /// `a * b + c` becomes `add(mul(a, b), c)`: all the calls begin before the first operand.
    fn operators(&mut self, first: &Expression<'t>, links: &[Link<'t>]) {
        let calls = links.iter().rev().filter_map(|link| self.function_for(link.operator));
        let calls: Vec<_> = calls.collect();
        self.deepest = self.deepest.max((calls.len(), first.line));
        for function in calls {
            self.open_call(first.span.start, function);
        }
        self.expression(first);

        for row in links.chunk_by(|a, b| a.operator == b.operator) {
            let operator = row[0].operator;
            if matches!(operator, BinaryOperator::And | BinaryOperator::Or) {
                self.grouped(row);
                continue;
            }
            let is_call = self.function_for(operator).is_some();
            for link in row {
                if is_call {
                    self.replace(link.span.clone(), ",");
                }
                self.expression(&link.operand);
                if is_call {
                    self.insert(link.operand.span.end, ")");
                }
            }
        }
    }

    /// Brackets the operands of a row of `and`s or of `or`s into a tree, with at most [`GROUP`] parts on each
    /// level. Both operators are associative, so the value and the order of evaluation stay.
    fn grouped(&mut self, row: &[Link<'t>]) {
        if row.len() <= GROUP {
            return row.iter().for_each(|link| self.expression(&link.operand));
        }
        for part in row.chunks(row.len().div_ceil(GROUP)) {
            self.insert(part[0].operand.span.start, "(");
            self.grouped(part);
            self.insert(part[part.len() - 1].operand.span.end, ")");
        }
    }
}

impl<'t> Visitor<'t> for Editor<'t> {
    fn statement(&mut self, statement: &Statement<'t>) {
        // The statement before may now end in a bracket, and this one must not become a call of that.
        if self.text[statement.span.clone()].starts_with('(') {
            self.insert(statement.span.start, ";");
        }
        match &statement.kind {
            StatementKind::If { arms, otherwise } if arms.len() > GROUP => {
                self.long_if(arms, otherwise, statement.span.end);
            }
            StatementKind::NumericFor(count) if self.arithmetic == Arithmetic::Checked => {
                self.numeric_for(count);
            }
            // A tail call would take the script's line off the stack, and an error could not name it.
            StatementKind::Return(values) if values.len() == 1 && self.becomes_call(&values[0]) => {
                self.bracketed(&values[0]);
            }
            _ => walk_statement(self, statement),
        }
    }

    fn expression(&mut self, expression: &Expression<'t>) {
        let Span { start, end } = expression.span;
        match &expression.kind {
            ExpressionKind::Operators(first, links) => self.operators(first, links),
            ExpressionKind::Numeral(numeral) if self.becomes_call(expression) => {
                self.open_call(start, "number");
                self.replace(start..end, &format!("'{numeral}')"));
            }
            ExpressionKind::Unary(_, operand) if self.becomes_call(expression) => {
                self.open_call(start, "neg");
                self.replace(start..start + "-".len(), "");
                self.expression(operand);
                self.insert(end, ")");
            }
            _ => walk_expression(self, expression),
        }
    }
}

/// Whether a numeral is so small that Lua's own reading of it neither wraps round nor loses whole digits.
fn is_read_exactly(numeral: &str) -> bool {
    let is_small_decimal = numeral.parse::<f64>().is_ok_and(|number| number < 1e15);
    let may_have_exponent = numeral.contains(['e', 'E', 'p', 'P']);
    is_small_decimal || numeral.len() < 15 && !may_have_exponent
}

/// Whether it is an integer of at most six digits, with or without a minus sign.
fn is_short_integer(expression: &Expression<'_>) -> bool {
    let unsigned = match &expression.kind {
        ExpressionKind::Unary(UnaryOperator::Negate, operand) => operand,
        _ => expression,
    };
    let ExpressionKind::Numeral(digits) = unsigned.kind else { return false };
    digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_digit())
}
