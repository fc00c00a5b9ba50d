//! The state of one call, and its limits.

use crate::domain::{At, Cause, Domain, Failure, Pose};
use crate::guard::Guard;
use crate::ir::{Line, NO_LINE, Tag, Variable};
use crate::value::{Cell, CellId, Closure, Epoch, Table, TableId, Value};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// The domain is told of the work done once in so many steps.
const TICK: u64 = 1 << 12;

/// What one call of a script may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Expressions evaluated, and values copied where paths join. It also bounds the memory.
    pub steps: u64,
    /// The passes of one loop that depend on unknowns.
    pub turns: u32,
    /// The bytes of the thread's stack that nested calls may use.
    pub stack: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 10_000_000, turns: 4096, stack: 1 << 20 }
    }
}

/// A value with the unknowns of the domain `D`.
pub(crate) type Val<D> = Value<<D as Domain>::Unknown>;
pub(crate) type Values<D> = Vec<Val<D>>;
/// A result on the paths that go on, or the reason why none does.
pub(crate) type Flow<T, D> = Result<T, Exit<<D as Domain>::Unknown>>;
/// What a machine `M` does with one case. It is `dyn`, because these closures call each other recursively.
pub(super) type Run<'a, M, Case, T, D> = &'a mut dyn FnMut(&mut M, Case) -> Flow<T, D>;

/// Why none of the present paths reaches the next statement.
pub(crate) enum Exit<U> {
    /// They all leave for the target with this index, with these results.
    Jump(usize, Vec<Value<U>>),
    /// They have failed or were dropped, or they already wait at their targets.
    Gone,
    /// The call is over, on these paths and on all others.
    Halt(Box<Failure>),
}

/// A moment to which the machine can be taken back: how long each of its lists was, and its counters.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) trail: usize,
    pub(super) assumed: usize,
    pub(super) cells: usize,
    pub(super) epoch: Epoch,
    pub(super) waiting: usize,
    pub(super) body_moves: MoveCount,
}

/// One condition on the present paths.
#[derive(Clone, Copy)]
pub(super) struct Assumed {
    pub(super) alone: Guard,
    /// Its conjunction with all the conditions before it.
    pub(super) path_condition: Guard,
}

/// What some paths have done since a mark. They wait in this form to be merged with the others.
pub(super) struct Branch<U> {
    /// The condition for taking them from there.
    pub(super) guard: Guard,
    /// The cells that they wrote, with what they left in them.
    pub(super) writes: Vec<(CellId, Value<U>)>,
    /// Of the cells made since the mark, they can know only those of these epochs.
    pub(super) epochs: RangeInclusive<Epoch>,
    pub(super) pose: Pose,
    pub(super) body_moves: MoveCount,
    pub(super) results: Vec<Value<U>>,
}

/// The end of a function, loop or scope that is running, and the paths that have jumped there.
pub(super) struct Target<U> {
    pub(super) tag: Tag,
    /// The moment at which the scope began.
    pub(super) mark: Mark,
    pub(super) arrived: Vec<Branch<U>>,
}

/// A number of moves, which on each of the present paths is from `least` to `most`.
#[derive(Clone, Copy, Default)]
pub(super) struct MoveCount {
    pub(super) least: u64,
    pub(super) most: u64,
}

/// The variables of one call of a function.
pub(super) struct Frame<U> {
    pub(super) slots: Vec<CellId>,
    pub(super) upvalues: Rc<[CellId]>,
    pub(super) varargs: Vec<Value<U>>,
}

impl<U> Frame<U> {
    pub(super) fn cell(&self, variable: Variable) -> CellId {
        match variable {
            Variable::Local(slot) => self.slots[slot],
            Variable::Upvalue(index) => self.upvalues[index],
        }
    }
}

pub(crate) struct Machine<'p, D: Domain> {
    pub(super) domain: &'p mut D,
    pub(super) limits: Limits,
    steps: u64,
    /// Where the thread's stack stood at the start.
    stack_base: usize,
    /// The script's line that is running.
    pub(super) line: Line,

    /// How often something has depended on an unknown. A pass of a loop that adds to this counts as a turn.
    pub(super) uses_of_unknowns: u64,
    /// How often one of the script's own functions has been called.
    pub(super) own_calls: u64,
    /// How many calls are running, and how many of those the script does not spell out.
    pub(super) depth: usize,
    pub(super) implicit_depth: usize,
    /// In the body of an `agent:loop`: how often the real agent writes out each move that is made here. It is
    /// 0 if the domain does the counting.
    pub(super) copies_per_move: Option<u64>,
    /// The moves of the outermost such body so far, with all their copies.
    pub(super) body_moves: MoveCount,

    /// The heap. Nothing is ever freed: the limit on steps bounds its size.
    pub(super) cells: Vec<Cell<D::Unknown>>,
    pub(super) tables: Vec<Table<D::Unknown>>,
    pub(super) closures: Vec<Closure<'p>>,
    /// The table in which the methods of strings are found.
    pub(super) string_methods: Val<D>,

    pub(super) epoch: Epoch,
    /// The undo log: the cells that have been written, each with what it held before.
    pub(super) trail: Vec<(CellId, Val<D>)>,
    /// The conditions on the present paths, oldest first.
    pub(super) assumed: Vec<Assumed>,
    /// The scopes that are running, outermost first.
    pub(super) targets: Vec<Target<D::Unknown>>,
    /// How many branches wait at them.
    pub(super) waiting: usize,
}

/// About where the top of the thread's stack is.
fn stack_position() -> usize {
    let here = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&here)).addr()
}

impl<'p, D: Domain> Machine<'p, D> {
    pub(crate) fn new(domain: &'p mut D, limits: Limits) -> Self {
        Self {
            domain,
            limits,
            steps: 0,
            stack_base: stack_position(),
            line: NO_LINE,
            uses_of_unknowns: 0,
            own_calls: 0,
            depth: 0,
            implicit_depth: 0,
            copies_per_move: None,
            body_moves: MoveCount::default(),
            cells: Vec::new(),
            tables: Vec::new(),
            closures: Vec::new(),
            string_methods: Value::Nil,
            epoch: 0,
            trail: Vec::new(),
            assumed: Vec::new(),
            targets: Vec::new(),
            waiting: 0,
        }
    }

    /// For which values of the unknowns the script gets here.
    pub(super) fn path_condition(&self) -> Guard {
        self.assumed.last().map_or(Guard::TRUE, |last| last.path_condition)
    }

    pub(super) fn at(&self) -> At {
        At { line: self.line, guard: self.path_condition() }
    }

    /// In the library's code, the line stays that of the script's call.
    pub(super) fn set_line(&mut self, line: Line) {
        if line != NO_LINE {
            self.line = line;
        }
    }

    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Guard {
        match (a, b) {
            (Guard::FALSE, _) | (_, Guard::FALSE) => Guard::FALSE,
            (Guard::TRUE, other) | (other, Guard::TRUE) => other,
            _ => self.domain.and(a, b),
        }
    }

    pub(super) fn or(&mut self, a: Guard, b: Guard) -> Guard {
        !self.and(!a, !b)
    }

    /// Ends the present paths. If there are others, the domain is told and those go on.
    pub(super) fn fail(&mut self, cause: Cause) -> Exit<D::Unknown> {
        let ends_all = matches!(cause, Cause::Stopped(_)) || !self.path_condition().is_open();
        let failure = Failure { line: self.line, cause };
        if ends_all {
            return Exit::Halt(failure.into());
        }
        self.domain.fail(self.path_condition(), failure);
        Exit::Gone
    }

    /// Ends the present paths where the real Lua is sure to raise an error.
    pub(super) fn error<T>(&mut self, message: impl Into<String>) -> Flow<T, D> {
        Err(self.fail(Cause::Error(message.into())))
    }

    /// Ends the present paths, as what the real Lua does on them is not modelled.
    pub(super) fn refuse<T>(&mut self, what: impl Into<String>) -> Flow<T, D> {
        Err(self.fail(Cause::NotModelled(what.into())))
    }

    /// Calls the domain, and ends the present paths if it says so.
    pub(super) fn consult<T>(
        &mut self,
        call: impl FnOnce(&mut D, At) -> Result<T, Cause>,
    ) -> Flow<T, D> {
        let at = self.at();
        call(self.domain, at).map_err(|cause| self.fail(cause))
    }

    /// Ends the present paths if the domain has no use for them, for instance as they are infeasible.
    pub(super) fn prune(&mut self) -> Flow<(), D> {
        let at = self.at();
        if at.guard.is_open() && !self.domain.follows(at) { Err(Exit::Gone) } else { Ok(()) }
    }

    /// Counts work against the limits. Every recursion of the machine passes through here.
    pub(super) fn spend(&mut self, steps: usize) -> Flow<(), D> {
        let before = self.steps;
        self.steps += steps as u64;
        if self.steps > self.limits.steps {
            let limit = self.limits.steps;
            return Err(self.fail(Cause::Stopped(format!("one call takes over {limit} steps"))));
        }
        if self.stack_base.abs_diff(stack_position()) > self.limits.stack {
            return self.refuse("so deep a recursion");
        }
        if before / TICK != self.steps / TICK {
            self.consult(|domain, _| domain.tick())?;
        }
        Ok(())
    }

    fn new_cell(&mut self, value: Val<D>, is_private: bool) -> CellId {
        self.cells.push(Cell { value, born: self.epoch, is_private });
        self.cells.len() - 1
    }

    /// A cell for a local variable, which no closure has captured yet.
    pub(super) fn new_variable(&mut self, value: Val<D>) -> CellId {
        self.new_cell(value, true)
    }

    /// A cell within a table, which holds nil.
    pub(super) fn new_field(&mut self) -> CellId {
        self.new_cell(Value::Nil, false)
    }

    pub(super) fn new_table(&mut self) -> TableId {
        let metamethods = self.new_field();
        let (entries, known, unknown) = Default::default();
        self.tables.push(Table { entries, known, unknown, metamethods, is_sealed: false });
        self.tables.len() - 1
    }

    pub(super) fn read(&self, cell: CellId) -> Val<D> {
        self.cells[cell].value.clone()
    }

    pub(super) fn write(&mut self, cell: CellId, value: Val<D>) {
        let old = std::mem::replace(&mut self.cells[cell].value, value);
        // No other path can have seen a cell of this epoch, so none will need its old value.
        if self.cells[cell].born < self.epoch {
            self.trail.push((cell, old));
        }
    }
}
