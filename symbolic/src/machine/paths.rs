//! Forking at an open condition, and state merging where the paths meet again.
//!
//! A condition is *open* if it depends on the unknowns, so that both branches must be run. A *guard* is such a
//! condition, and the *path condition* is the guard under which the script has come to the present point. A *choice* is
//! a value that is one of several, each under its own guard.
//!
//! Let x be 0 and y be 5, and let c be a condition on the unknowns.
//!
//! ```text
//! if c then x = 1 else x = 2; y = 5 end
//! ```
//!
//! 1. The machine sets a *mark*, adds c to the path condition, and runs the first branch. There is only one
//!    heap, so each write goes on the *trail*, an undo log as in Prolog or in a SAT solver.
//! 2. It notes that this branch left 1 in x, and undoes the trail back to the mark.
//! 3. It does the same under not c, and notes 2 in x and 5 in y.
//! 4. It *joins* the two: x becomes the choice of 1 under c and 2 under not c, and y stays 5.
//!
//! So a fork costs what its branches write, and not the size of the heap. The guards of a choice count from the
//! fork, and leave out the path condition before it. That keeps them small, and the same however the `if` was
//! reached.
//!
//! A branch that leaves by `break`, `goto` or `return` does not get to the end of the `if`. It waits at the end
//! of the scope that it leaves, its *target*, and is joined there with all others that arrive.

use super::state::{
    Assumed, Branch, Exit, Flow, Machine, Mark, MoveCount, Run, Target, Val, Values,
};
use crate::domain::{Cause, Domain};
use crate::guard::Guard;
use crate::ir::Tag;
use crate::value::{CellId, Epoch, Value};
use std::collections::BTreeMap;

/// Copying so many entries of the trail counts as one step.
const ENTRIES_PER_STEP: usize = 8;

impl<D: Domain> Machine<'_, D> {
    /// Runs each case under its guard, and joins them. Exactly one of the guards holds on each present path.
    pub(super) fn fork<T>(
        &mut self,
        mut cases: Vec<(Guard, T)>,
        run: Run<Self, T, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        let before = self.path_condition();
        cases.retain(|(guard, _)| self.and(before, *guard) != Guard::FALSE);
        // If only one case is possible, its guard follows from the path condition, and nothing forks.
        if cases.len() <= 1 {
            return cases.pop().map_or(Err(Exit::Gone), |(_, case)| run(self, case));
        }
        self.uses_of_unknowns += 1;
        self.spend(cases.len())?;
        let (mark, pose, line) = (self.mark(), self.domain.pose(), self.line);
        let mut finished = Vec::new();
        for (guard, case) in cases {
            self.epoch += 1;
            let first_epoch = self.epoch;
            self.assume(guard);
            let flow = run(self, case);
            finished.extend(self.set_aside(flow, mark, first_epoch)?);
            self.undo(mark);
            self.line = line;
            self.domain.resume(self.at(), &[(Guard::TRUE, pose)]);
        }
        self.join(mark, finished)
    }

    /// Runs `run` with true where the guard holds, and with false where not.
    pub(super) fn branch(
        &mut self,
        guard: Guard,
        run: Run<Self, bool, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        if !guard.is_open() {
            return run(self, guard == Guard::TRUE);
        }
        self.fork(vec![(guard, true), (!guard, false)], run)
    }

    /// Ends the paths on which the guard holds, and goes on with the others.
    pub(super) fn fail_where(&mut self, guard: Guard, cause: impl Fn() -> Cause) -> Flow<(), D> {
        let run = &mut |this: &mut Self, holds| {
            if holds { Err(this.fail(cause())) } else { Ok(Vec::new()) }
        };
        self.branch(guard, run).map(drop)
    }

    /// As [`Self::fail_where`], for what is not modelled.
    pub(super) fn refuse_where(&mut self, guard: Guard, what: &str) -> Flow<(), D> {
        self.fail_where(guard, || Cause::NotModelled(what.into()))
    }

    /// Runs `run` on each value that this one can be.
    pub(super) fn each(
        &mut self,
        value: Val<D>,
        run: Run<Self, Val<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        match value {
            Value::Choice(cases) => self.fork(cases.to_vec(), run),
            one => run(self, one),
        }
    }

    /// As [`Self::each`], for one result.
    pub(super) fn map(
        &mut self,
        value: Val<D>,
        run: Run<Self, Val<D>, Val<D>, D>,
    ) -> Flow<Val<D>, D> {
        let Value::Choice(cases) = value else { return run(self, value) };
        let results = self.fork(cases.to_vec(), &mut |this, one| Ok(vec![run(this, one)?]))?;
        Ok(self.first(results))
    }

    /// Runs `run`, and joins the paths that finish it with those that jump to `tag`.
    pub(super) fn scope(
        &mut self,
        tag: Tag,
        run: impl FnOnce(&mut Self) -> Flow<(), D>,
    ) -> Flow<Values<D>, D> {
        let (index, mark) = (self.targets.len(), self.mark());
        self.targets.push(Target { tag, mark, arrived: Vec::new() });
        let flow = match run(self) {
            Ok(()) => Ok(Vec::new()),
            Err(Exit::Jump(target, results)) if target == index => Ok(results),
            Err(exit) => Err(exit),
        };
        let mut arrived = self.targets.pop().map(|target| target.arrived).unwrap_or_default();
        // Usually no path has left early, and there is nothing to merge.
        if arrived.is_empty() {
            return flow;
        }
        self.waiting -= arrived.len();
        arrived.extend(self.set_aside(flow, mark, mark.epoch)?);
        self.undo(mark);
        self.join(mark, arrived)
    }

    fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            assumed: self.assumed.len(),
            cells: self.cells.len(),
            epoch: self.epoch,
            waiting: self.waiting,
            body_moves: self.body_moves,
        }
    }

    /// Adds a guard to the path condition.
    fn assume(&mut self, guard: Guard) {
        let path_condition = self.and(self.path_condition(), guard);
        self.assumed.push(Assumed { alone: guard, path_condition });
    }

    fn undo(&mut self, mark: Mark) {
        for (cell, old) in self.trail.drain(mark.trail..).rev() {
            self.cells[cell].value = old;
        }
        self.assumed.truncate(mark.assumed);
        self.body_moves = mark.body_moves;
    }

    /// Saves the present paths, which have ended in `flow`, before the heap is taken back to `mark`. They are
    /// returned if they are to be joined at that mark, and left at their target if they have jumped.
    fn set_aside(
        &mut self,
        flow: Flow<Values<D>, D>,
        mark: Mark,
        first_epoch: Epoch,
    ) -> Flow<Option<Branch<D::Unknown>>, D> {
        match flow {
            Ok(results) => self.branch_since(mark, first_epoch, results).map(Some),
            Err(Exit::Jump(target, results)) => {
                let start = self.targets[target].mark;
                let branch = self.branch_since(start, start.epoch, results)?;
                self.targets[target].arrived.push(branch);
                self.waiting += 1;
                Ok(None)
            }
            Err(Exit::Gone) => Ok(None),
            Err(halt) => Err(halt),
        }
    }

    /// What the present paths have assumed and written since the mark.
    fn branch_since(
        &mut self,
        mark: Mark,
        first_epoch: Epoch,
        results: Values<D>,
    ) -> Flow<Branch<D::Unknown>, D> {
        let entries = self.trail.len() - mark.trail + self.assumed.len() - mark.assumed;
        self.spend(entries / ENTRIES_PER_STEP)?;
        let mut guard = Guard::TRUE;
        for place in mark.assumed..self.assumed.len() {
            guard = self.and(guard, self.assumed[place].alone);
        }
        // A variable that was declared since the mark is out of scope at the join, unless a closure has it.
        let is_live = |&cell: &CellId| cell < mark.cells || !self.cells[cell].is_private;
        let written = self.trail[mark.trail..].iter().map(|&(cell, _)| cell);
        let mut cells: Vec<_> = written.filter(is_live).collect();
        cells.sort_unstable();
        cells.dedup();
        Ok(Branch {
            guard,
            writes: cells.into_iter().map(|cell| (cell, self.read(cell))).collect(),
            epochs: first_epoch..=self.epoch,
            pose: self.domain.pose(),
            body_moves: self.body_moves,
            results,
        })
    }

    /// Goes on with all these branches at once. The heap is as it was at the mark.
    fn join(&mut self, mark: Mark, mut branches: Vec<Branch<D::Unknown>>) -> Flow<Values<D>, D> {
        self.epoch += 1;
        if branches.is_empty() {
            return Err(Exit::Gone);
        }
        // Paths that wait at a target must not run on here too, so the path condition keeps them out. Paths
        // that failed need not be kept out, as nothing that is said of them counts.
        if self.waiting > mark.waiting {
            let any = branches.iter().rfold(Guard::FALSE, |any, branch| self.or(branch.guard, any));
            self.assume(any);
        }
        // From here on the guards need only tell these branches apart, so simpler ones will do.
        match &mut branches[..] {
            [only] => only.guard = Guard::TRUE,
            [one, other] => other.guard = !one.guard,
            _ => {}
        }

        let poses: Vec<_> = branches.iter().map(|branch| (branch.guard, branch.pose)).collect();
        self.domain.resume(self.at(), &poses);
        let counts = branches.iter().map(|branch| branch.body_moves);
        self.body_moves = MoveCount {
            least: counts.clone().map(|count| count.least).min().unwrap_or(0),
            most: counts.map(|count| count.most).max().unwrap_or(0),
        };
        self.merge_heaps(mark, &mut branches)?;
        self.merge_results(&branches)
    }

    /// Gives each cell that some branch wrote the choice of what the branches left in it.
    fn merge_heaps(&mut self, mark: Mark, branches: &mut [Branch<D::Unknown>]) -> Flow<(), D> {
        // For each such cell, the value that each branch wrote, if it wrote one.
        let mut written = BTreeMap::<CellId, Vec<Option<Val<D>>>>::new();
        let count = branches.len();
        for (place, branch) in branches.iter_mut().enumerate() {
            for (cell, value) in branch.writes.drain(..) {
                written.entry(cell).or_insert_with(|| vec![None; count])[place] = Some(value);
            }
        }
        for (cell, new_values) in written {
            let (born, old) = (self.cells[cell].born, self.read(cell));
            let mut cases = Vec::new();
            for (branch, new) in branches.iter().zip(new_values) {
                // A branch cannot reach a cell that another one made, so it has no say in its value.
                if born <= mark.epoch || branch.epochs.contains(&born) {
                    cases.push((branch.guard, new.unwrap_or_else(|| old.clone())));
                }
            }
            let merged = self.merged(cases)?;
            self.write(cell, merged);
        }
        Ok(())
    }

    /// Merges the branches' lists of results place by place. A shorter list is filled up with no value.
    fn merge_results(&mut self, branches: &[Branch<D::Unknown>]) -> Flow<Values<D>, D> {
        let longest = branches.iter().map(|branch| branch.results.len()).max().unwrap_or(0);
        let cases_at = |place: usize| {
            let result = |of: &Branch<_>| of.results.get(place).cloned().unwrap_or(Value::Absent);
            branches.iter().map(|branch| (branch.guard, result(branch))).collect()
        };
        (0..longest).map(|place| self.merged(cases_at(place))).collect()
    }

    /// [`Self::choice`], with its work counted.
    fn merged(&mut self, cases: Vec<(Guard, Val<D>)>) -> Flow<Val<D>, D> {
        let size = |value: &Val<D>| if let Value::Choice(inner) = value { inner.len() } else { 1 };
        self.spend(cases.iter().map(|(_, value)| size(value)).sum())?;
        Ok(self.choice(cases))
    }
}
