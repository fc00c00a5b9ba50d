//! The state of the lowering, and where each variable lives.
//!
//! The parser has found which declaration each name means. Here a declaration gets a slot in its function. An
//! inner function reaches it through an upvalue, and so does each function between the two. This is closure
//! conversion, as Lua's own compiler does it.

use crate::domain::{Cause, Failure};
use crate::ir::{Line, NO_LINE, Slot, Tag, Variable};
use linemeet_core::lua::syntax::{Chunk, LocalId};

pub(super) type Lowered<T> = Result<T, Failure>;

/// Whose text it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    Library,
}

pub(super) struct Lowering<'c, 't> {
    chunk: &'c Chunk<'t>,
    pub(super) author: Author,
    /// The slot of each of the chunk's locals that has been declared so far.
    slots: Vec<Slot>,
    last_tag: Tag,
    /// The functions around this point, outermost first.
    pub(super) functions: Vec<OpenFunction<'t>>,
}

/// A function that is being lowered.
#[derive(Default)]
pub(super) struct OpenFunction<'t> {
    pub(super) slots: usize,
    pub(super) captures: Vec<Variable>,
    /// The tags of the loops around this point, outermost first.
    pub(super) loops: Vec<Tag>,
    /// The labels of the blocks around this point, outermost first.
    pub(super) labels: Vec<Label<'t>>,
}

pub(super) struct Label<'t> {
    pub(super) name: &'t str,
    pub(super) line: Line,
    /// Whether it stands before this point, so that a jump to it goes back.
    pub(super) is_passed: bool,
    /// The tags of the jumps to it, from before it and from after it, if there are any.
    pub(super) forward: Option<Tag>,
    pub(super) backward: Option<Tag>,
}

impl<'c, 't> Lowering<'c, 't> {
    pub(super) fn new(chunk: &'c Chunk<'t>, author: Author) -> Self {
        let slots = vec![0; chunk.locals.len()];
        Self { chunk, author, slots, last_tag: 0, functions: Vec::new() }
    }

    /// The line that is blamed for what stands on this line of the text.
    pub(super) fn blamed(&self, line: Line) -> Line {
        if self.author == Author::User { line } else { NO_LINE }
    }

    pub(super) fn refuse<T>(&self, what: &str, line: Line) -> Lowered<T> {
        Err(Failure { line, cause: Cause::NotModelled(what.into()) })
    }

    pub(super) fn new_tag(&mut self) -> Tag {
        self.last_tag += 1;
        self.last_tag
    }

    pub(super) fn innermost(&mut self) -> &mut OpenFunction<'t> {
        self.functions.last_mut().expect("the chunk is a function")
    }

    /// A slot that no name of the script means.
    pub(super) fn new_slot(&mut self) -> Slot {
        let function = self.innermost();
        function.slots += 1;
        function.slots - 1
    }

    pub(super) fn declare(&mut self, local: LocalId) -> Slot {
        self.slots[local] = self.new_slot();
        self.slots[local]
    }

    /// How the innermost function reaches a variable.
    pub(super) fn variable(&mut self, local: LocalId) -> Variable {
        let owner = self.chunk.locals[local].depth;
        let mut variable = Variable::Local(self.slots[local]);
        for function in &mut self.functions[owner + 1..] {
            let captured = function.captures.iter().position(|&other| other == variable);
            variable = Variable::Upvalue(captured.unwrap_or_else(|| {
                function.captures.push(variable);
                function.captures.len() - 1
            }));
        }
        variable
    }
}
