//! The state of one call, and its limits.

use crate::domain::{At, Cause, Domain, Failure};
use crate::guard::Guard;
use crate::syntax::{Line, Tag};
use crate::value::{Cell, CellId, Closure, Epoch, Table, TableId, Value};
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

pub(crate) type Val<D> = Value<<D as Domain>::Unknown>;
pub(crate) type Values<D> = Vec<Val<D>>;
pub(crate) type Flow<T, D> = Result<T, Exit<<D as Domain>::Unknown>>;
/// What a machine `M` does with one case.
pub(super) type Run<'a, M, Case, T, D> = &'a mut dyn FnMut(&mut M, Case) -> Flow<T, D>;

/// Why none of the present paths reaches the next statement.
pub(crate) enum Exit<U> {
    /// They leave for the target with this index.
    Jump(usize, Vec<Value<U>>),
    /// They have failed or were dropped, or they wait at their targets.
    Gone,
    /// The call is over.
    Halt(Box<Failure>),
}

/// A moment to which the heap can be taken back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) trail: usize,
    pub(super) assumed: usize,
    pub(super) cells: usize,
    pub(super) epoch: Epoch,
    pub(super) waiting: usize,
    /// Whether the locals declared since are still in scope when the paths join.
    pub(super) keeps_locals: bool,
}

/// What some paths have done since a mark.
pub(super) struct Path<U> {
    /// The condition for taking them from there.
    pub(super) guard: Guard,
    pub(super) writes: Vec<(CellId, Value<U>)>,
    /// Of the cells born since the mark, it can know only those of these epochs.
    pub(super) epochs: std::ops::RangeInclusive<Epoch>,
    pub(super) pose: crate::domain::Pose,
    pub(super) values: Vec<Value<U>>,
}

/// The end of a function, loop or scope that is running, and the paths that wait there.
pub(super) struct Target<U> {
    pub(super) tag: Tag,
    pub(super) mark: Mark,
    pub(super) arrived: Vec<Path<U>>,
}

pub(super) struct Frame<U> {
    pub(super) slots: Vec<CellId>,
    pub(super) upvalues: Rc<[CellId]>,
    pub(super) varargs: Vec<Value<U>>,
}

pub(crate) struct Machine<'p, D: Domain> {
    pub(super) domain: &'p mut D,
    pub(super) limits: Limits,
    steps: u64,
    stack: usize,
    pub(super) line: Line,
    /// How often something has depended on an unknown, and how often a function of the script was called.
    pub(super) doubts: u64,
    pub(super) calls: u64,
    /// How many calls, and how many bodies of `agent:loop`, are running.
    pub(super) depth: usize,
    pub(super) loops: usize,

    pub(super) cells: Vec<Cell<D::Unknown>>,
    pub(super) tables: Vec<Table<D::Unknown>>,
    pub(super) closures: Vec<Closure<'p>>,
    /// The methods of strings.
    pub(super) strings: Val<D>,

    pub(super) epoch: Epoch,
    /// The cells written, with what they held.
    pub(super) trail: Vec<(CellId, Val<D>)>,
    /// The conditions on the present paths: each alone, and with all before it.
    pub(super) assumed: Vec<(Guard, Guard)>,
    pub(super) targets: Vec<Target<D::Unknown>>,
    /// How many paths wait at them.
    pub(super) waiting: usize,
}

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
            stack: stack_position(),
            line: 0,
            doubts: 0,
            calls: 0,
            depth: 0,
            loops: 0,
            cells: Vec::new(),
            tables: Vec::new(),
            closures: Vec::new(),
            strings: Value::Nil,
            epoch: 0,
            trail: Vec::new(),
            assumed: Vec::new(),
            targets: Vec::new(),
            waiting: 0,
        }
    }

    pub(super) fn guard(&self) -> Guard {
        self.assumed.last().map_or(Guard::TRUE, |&(_, all)| all)
    }

    pub(super) fn at(&self) -> At {
        At { line: self.line, guard: self.guard() }
    }

    pub(super) fn note(&mut self, line: Line) {
        if line != 0 {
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

    /// Ends the present paths.
    pub(super) fn fail(&mut self, cause: Cause) -> Exit<D::Unknown> {
        let ends_all = matches!(cause, Cause::Stopped(_)) || !self.guard().is_open();
        let failure = Failure { line: self.line, cause };
        if ends_all {
            return Exit::Halt(failure.into());
        }
        self.domain.fail(self.guard(), failure);
        Exit::Gone
    }

    pub(super) fn error<T>(&mut self, message: impl Into<String>) -> Flow<T, D> {
        Err(self.fail(Cause::Error(message.into())))
    }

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

    /// Ends the present paths if the domain has no use for them.
    pub(super) fn check_followed(&mut self) -> Flow<(), D> {
        let at = self.at();
        if at.guard.is_open() && !self.domain.follows(at) { Err(Exit::Gone) } else { Ok(()) }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Flow<(), D> {
        let before = self.steps;
        self.steps += steps as u64;
        if self.steps > self.limits.steps {
            let limit = self.limits.steps;
            return Err(self.fail(Cause::Stopped(format!("one call takes over {limit} steps"))));
        }
        if self.stack.abs_diff(stack_position()) > self.limits.stack {
            return self.refuse("so deep a recursion");
        }
        if before / TICK != self.steps / TICK {
            self.consult(|domain, _| domain.tick())?;
        }
        Ok(())
    }

    pub(super) fn new_cell(&mut self, value: Val<D>, is_private: bool) -> CellId {
        self.cells.push(Cell { value, born: self.epoch, is_private });
        self.cells.len() - 1
    }

    pub(super) fn new_table(&mut self) -> TableId {
        let events = self.new_cell(Value::Nil, false);
        let (entries, known, unknown) = Default::default();
        self.tables.push(Table { entries, known, unknown, events, is_sealed: false });
        self.tables.len() - 1
    }

    pub(super) fn read(&self, cell: CellId) -> Val<D> {
        self.cells[cell].value.clone()
    }

    pub(super) fn write(&mut self, cell: CellId, value: Val<D>) {
        let old = std::mem::replace(&mut self.cells[cell].value, value);
        // No other path can have seen a cell of this epoch.
        if self.cells[cell].born < self.epoch {
            self.trail.push((cell, old));
        }
    }
}
