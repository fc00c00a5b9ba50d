//! `goto`, as jumps out of scopes.
//!
//! A jump forward leaves a scope that ends at its label. A jump back leaves a scope that begins at its label,
//! and is the body of a loop:
//!
//! ```text
//! a(); goto on; b(); ::on:: c()         scope on { a(); jump on; b() }; c()
//! a(); ::back:: b(); goto back; c()     a(); scope done { forever { scope back { b(); jump back; c(); jump done } } }
//! ```
//!
//! Scopes must nest. Where two would cross, the one of the jump back is cut short. If that jump is then
//! reached, it finds no scope to leave, and is not modelled.

use super::names::{Label, Lowered, Lowering};
use crate::ir::{Expression, Line, Statement, Tag};

/// Each label in scope can add to the nesting, which the stack limits.
pub(super) const MAX_LABELS: usize = 100;

/// A block of one jump, which leaves the scope of `tag`.
pub(super) fn leave(tag: Tag, line: Line) -> Vec<Statement> {
    vec![Statement::Jump { tag, values: Vec::new(), line }]
}

/// A loop that a jump to `tag` ends.
pub(super) fn endless(tag: Tag, body: Vec<Statement>, line: Line) -> Statement {
    Statement::Scope { tag, keeps_locals: false, body: vec![Statement::Forever { body, line }] }
}

pub(super) fn not_modelled(what: &'static str, line: Line) -> Statement {
    Statement::Evaluate(Expression::NotModelled(what, line))
}

fn declares_local(statement: &Statement) -> bool {
    matches!(statement, Statement::Declare { .. } | Statement::Scope { keeps_locals: true, .. })
}

impl Lowering<'_, '_> {
    pub(super) fn goto(&mut self, name: &str, line: Line) -> Lowered<Statement> {
        let fresh = self.new_tag();
        let labels = &mut self.innermost().labels;
        let Some(label) = labels.iter_mut().rfind(|label| label.name == name) else {
            return self.refuse("a goto without a label", line);
        };
        let tag = if label.is_passed { &mut label.backward } else { &mut label.forward };
        Ok(Statement::Jump { tag: *tag.get_or_insert(fresh), values: Vec::new(), line })
    }

    /// Puts a block together again that was cut at its labels. Label k stands between the parts k and k + 1.
    /// `is_continued` says that more of the block follows these parts.
    pub(super) fn nest(
        &mut self,
        mut parts: Vec<Vec<Statement>>,
        mut labels: &[Label<'_>],
        is_continued: bool,
    ) -> Vec<Statement> {
        // The last label that a jump forward reaches has the outermost scope: all that stands before it.
        let mut numbered = labels.iter().enumerate().rev();
        if let Some((place, tag)) = numbered.find_map(|(place, it)| Some((place, it.forward?))) {
            let before = parts.drain(..=place).collect();
            let body = self.nest(before, &labels[..place], true);
            parts.insert(0, vec![Statement::Scope { tag, keeps_locals: true, body }]);
            labels = &labels[place..];
        }

        // The loop of a jump back holds all that follows its label, so the loops are built from the end.
        let mut rest = Vec::new();
        for label in labels.iter().rev() {
            rest.splice(..0, parts.pop().unwrap_or_default());
            let Some(back) = label.backward else { continue };
            if is_continued && rest.iter().any(declares_local) {
                return vec![not_modelled(
                    "a local that outlives a loop made with goto",
                    label.line,
                )];
            }
            let done = self.new_tag();
            rest.extend(leave(done, label.line));
            let pass = Statement::Scope { tag: back, keeps_locals: false, body: rest };
            rest = vec![endless(done, vec![pass], label.line)];
        }
        rest.splice(..0, parts.pop().unwrap_or_default());
        rest
    }
}
