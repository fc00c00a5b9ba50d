//! *Branch coverage*: the branches of a reading that no real case has taken yet.
//!
//! The *reading* is the result of executing the script symbolically. It is tested against the real algorithm on cases
//! that take each of its branches. A *guard* is a condition on the unknown labels, ports and colours.
//!
//! A branch is one side of one condition, each time that the script comes to it. So a loop over 65 bits has 130
//! branches in one line of the script, and more if the paths before it have not merged. The budget may be too small for
//! them all, and they must not crowd out the one rare branch in another line. So the lines take turns: first one branch
//! of each, then a second of each, and so on.

use crate::symbolic::reading::{Branch, Role, Walk};
use linemeet_symbolic::{Cause, Guard};
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, VecDeque};

/// A branch for which a real case is wanted.
#[derive(Clone, Copy)]
pub struct Target {
    /// A case takes it if all of these hold. The first says that an agent has the role, and comes to the phase.
    pub guards: [Guard; 4],
    pub role: Role,
    /// The line of the script.
    pub line: u32,
}

/// The targets that no case has taken.
#[derive(Default)]
pub struct Coverage {
    /// Those for which the solver has not been asked, in the order in which it will be.
    waiting: VecDeque<Target>,
    /// Those for which it has been asked, and which are not known to be impossible.
    attempted: Vec<Target>,
}

impl Coverage {
    /// All branches of some walks, and all places at which they were read to raise an error.
    pub fn of<'w>(walks: impl Iterator<Item = &'w Walk>) -> Self {
        let mut targets = VecDeque::new();
        for walk in walks {
            let role = walk.role;
            for phase in &walk.phases {
                for (fails, failure) in &phase.failures {
                    if matches!(failure.cause, Cause::Error(_)) {
                        let guards = [phase.is_reached, *fails, Guard::TRUE, Guard::TRUE];
                        targets.push_back(Target { guards, role, line: failure.line });
                    }
                }
                // A phase that fails has no moves to compare, so a case takes a branch only if its phase counts.
                for &Branch { guards: [start, path, side], line } in &phase.branches {
                    targets.push_back(Target {
                        guards: [phase.counts, start, path, side],
                        role,
                        line,
                    });
                }
            }
        }
        Self { waiting: targets, attempted: Vec::new() }
    }

    /// How many are left.
    pub fn untaken(&self) -> usize {
        self.waiting.len() + self.attempted.len()
    }

    /// Drops those that a case takes. `holds` gives the value of a guard in that case.
    pub fn mark_taken(&mut self, mut holds: impl FnMut(Guard) -> bool) {
        let mut is_missed = |target: &Target| !target.guards.iter().all(|&guard| holds(guard));
        self.waiting.retain(&mut is_missed);
        self.attempted.retain(is_missed);
    }

    /// The lines of those that a case takes.
    pub fn lines_taken(&self, mut holds: impl FnMut(Guard) -> bool) -> BTreeSet<u32> {
        let untaken = self.waiting.iter().chain(&self.attempted);
        let taken = untaken.filter(|target| target.guards.iter().all(|&guard| holds(guard)));
        // The interpreter gives line 0 where no line is to blame.
        taken.map(|target| target.line).filter(|&line| line != 0).collect()
    }

    /// Orders those that are left so that the lines of the script take turns.
    pub fn take_lines_in_turn(&mut self) {
        let mut seen_in_line = FxHashMap::<u32, usize>::default();
        let mut with_turns = Vec::new();
        for target in self.waiting.drain(..) {
            let seen = seen_in_line.entry(target.line).or_default();
            with_turns.push((*seen, target));
            *seen += 1;
        }
        with_turns.sort_by_key(|&(turn, _)| turn);
        self.waiting.extend(with_turns.into_iter().map(|(_, target)| target));
    }

    /// Gives the next to ask the solver for. It is dropped, as if impossible, unless it is handed to [`Self::keep`].
    pub fn next_target(&mut self) -> Option<Target> {
        self.waiting.pop_front()
    }

    /// Keeps a target among the untaken ones until a case takes it.
    pub fn keep(&mut self, target: Target) {
        self.attempted.push(target);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_with_one_branch_does_not_wait_for_a_line_with_many() {
        let role = Role { agent: 0, direction: 1, level: None };
        let in_line = |line: u32| Target { guards: [Guard::new(line as usize); 4], role, line };
        let mut coverage =
            Coverage { waiting: [3, 3, 3, 5, 8, 8].map(in_line).into(), attempted: Vec::new() };
        coverage.mark_taken(|guard| guard == Guard::new(5));
        coverage.take_lines_in_turn();
        let lines: Vec<_> =
            std::iter::from_fn(|| coverage.next_target()).map(|target| target.line).collect();
        assert_eq!(lines, [3, 8, 3, 8, 3]);
    }
}
