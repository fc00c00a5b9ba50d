//! `goto`, as jumps out of scopes.
//!
//! A jump forward leaves a scope that ends at its label:
//!
//! ```text
//! a(); goto on; b(); ::on:: c()        scope on { a(); jump on; b() }; c()
//! ```
//!
//! For a jump back, the statements become the body of a loop, and a hidden variable says at which label the
//! next pass is to begin. This is the usual way to make any control flow structured, a dispatch loop:
//!
//! ```text
//! a(); ::up:: b(); goto up; c()        local entry = 0
//!                                      scope done { forever { scope again {
//!                                        scope back {
//!                                          scope up { if entry == 1 then jump up end; a() }
//!                                          b(); jump back; c(); jump done
//!                                        }
//!                                        entry = 1; jump again
//!                                      } } }
//! ```
//!
//! No variable may be declared within such a scope and used after it. Lua sees to that: a `goto` cannot jump
//! into the scope of a local. So a block is cut after each of its declarations, into *stretches*. Each stretch
//! gets its own scopes and its own loop, and holds the later ones at its end.

use super::names::{Label, Lowered, Lowering};
use crate::domain::Comparison;
use crate::ir::{Arm, Expression, Line, Link, Operator, Plain, Statement, Tag};

/// Each label in scope can add to the nesting, which the stack limits.
pub(super) const MAX_LABELS: usize = 100;

/// A part of a block in which nothing is declared, but perhaps at the very end.
#[derive(Default)]
pub(super) struct Stretch {
    /// The statements before its first label.
    start: Vec<Statement>,
    /// Its labels, by their places among the block's, each with the statements after it.
    labelled: Vec<(usize, Vec<Statement>)>,
}

impl Stretch {
    pub(super) fn add_label(&mut self, place: usize) {
        self.labelled.push((place, Vec::new()));
    }

    /// The list to which its next statement belongs.
    pub(super) fn end(&mut self) -> &mut Vec<Statement> {
        self.labelled.last_mut().map_or(&mut self.start, |(_, statements)| statements)
    }
}

/// A block of one jump, which leaves the scope of `tag`.
pub(super) fn leave(tag: Tag, line: Line) -> Vec<Statement> {
    vec![Statement::Jump { tag, values: Vec::new(), line }]
}

/// A loop that a jump to `tag` ends.
pub(super) fn endless(tag: Tag, body: Vec<Statement>, line: Line) -> Statement {
    Statement::Scope { tag, body: vec![Statement::Forever { body, line }] }
}

/// The statements before a label, in the scope that a jump forward to it leaves, if there is such a jump.
pub(super) fn ending_at(label: &Label<'_>, body: Vec<Statement>) -> Vec<Statement> {
    match label.forward {
        Some(tag) => vec![Statement::Scope { tag, body }],
        None => body,
    }
}

/// The statements of a stretch, with the scopes for its jumps forward.
fn with_forward_scopes(stretch: Stretch, labels: &[Label<'_>]) -> Vec<Statement> {
    let mut body = stretch.start;
    for (place, statements) in stretch.labelled {
        body = ending_at(&labels[place], body);
        body.extend(statements);
    }
    body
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

    /// The statements of a stretch, with all that its jumps need. `labels` are those of its block.
    pub(super) fn structured(
        &mut self,
        mut stretch: Stretch,
        labels: &mut [Label<'_>],
    ) -> Vec<Statement> {
        let places = stretch.labelled.iter().map(|&(place, _)| place);
        let targets_behind: Vec<_> =
            places.filter_map(|place| Some((place, labels[place].backward?))).collect();
        let Some(&(first_place, _)) = targets_behind.first() else {
            return with_forward_scopes(stretch, labels);
        };
        let line = labels[first_place].line;
        let (entry, again, done) = (self.new_slot(), self.new_tag(), self.new_tag());
        let number = |number: usize| Expression::Literal(Plain::Integer(number as i64));

        // A pass begins with a jump forward to the label that `entry` names, counting from 1.
        let mut arms = Vec::new();
        for &(place, _) in &targets_behind {
            let is_named = Link::Binary(Operator::Compare(Comparison::Equal), number(place + 1));
            let forward = *labels[place].forward.get_or_insert(self.new_tag());
            let condition = Expression::local(entry).then(is_named, line);
            arms.push(Arm { condition, body: leave(forward, line) });
        }
        stretch.start.insert(0, Statement::If { arms, otherwise: Vec::new() });
        let mut pass = with_forward_scopes(stretch, labels);
        pass.extend(leave(done, line));

        // Only a jump back gets past the end of its scope, since all else leaves for `done` or `again`.
        for (place, back) in targets_behind {
            pass = vec![Statement::Scope { tag: back, body: pass }];
            pass.push(Statement::assign_local(entry, number(place + 1), line));
            pass.extend(leave(again, line));
        }
        vec![
            Statement::Declare { slots: vec![entry], values: vec![number(0)] },
            endless(done, vec![Statement::Scope { tag: again, body: pass }], line),
        ]
    }
}
