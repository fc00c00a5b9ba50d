//! The agent that the interpreter moves through one phase.
//!
//! The interpreter runs the script on unknown labels, and follows both sides of each test on them. A *path* is one way
//! through those tests. A *guard* is a condition on the unknown labels, ports and colours. Guards say which cases take
//! a path. The moves are collected in a *body*, which is a list of legs with their guards.
//!
//! A *pose* is a time and a place. After `if c then agent:walk(1) else agent:wait(3) end`, the agent is in two poses
//! at once: at time 1 on offset 1 under c, and at time 3 on offset 0 under not c. Each later move is made from each
//! pose. Equal poses are merged, so their number stays small if the branches of a script take equally long.
//!
//! The interpreter saves the poses where paths part, and has them restored or merged where the paths join. This file
//! keeps that state, and what is noted on the way. `moves` has the moves, and `questions` the answers.

use super::body::{Body, Motion, Progress};
use super::term::{Evaluator, Term};
use crate::colour_search::Neighbourhood;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::{Knows, Level, Offset};
use linemeet_symbolic::{At, Cause, Failure, Guard, Number};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Which agent walks, which way it faces, and its level. These decide so much of a walk that the script is read
/// separately for each role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role {
    /// The early or the late one.
    pub agent: usize,
    /// 1 if forward is towards larger positions, and else -1.
    pub direction: i64,
    /// The level of its start label; `None` as long as the script has not asked for it.
    pub level: Option<Level>,
}

/// When and where an agent is, and the offsets `back..=front` that it has visited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pose {
    pub progress: Progress,
    pub back: Offset,
    pub front: Offset,
}

/// Poses whose guards exclude each other.
pub type Poses = Vec<(Guard, Pose)>;

/// The agent at one point of the script.
pub struct State {
    pub poses: Poses,
    /// The moves of this phase so far, on the path that has made most.
    pub moves: u64,
    /// The index of the body to which moves are being added.
    pub body: usize,
    /// Inside `agent:loop`, the state in which the loop began. The poses then count from the start of a pass.
    pub before_loop: Option<Rc<State>>,
}

/// One side of a place where the script depends on an unknown. The cross-check looks for a case that takes each.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    /// A case takes it if all of these hold.
    pub guards: [Guard; 3],
    /// The line of the script.
    pub line: u32,
}

/// What a script did in one phase, beside its moves.
#[derive(Default)]
pub struct Notes {
    /// `fails` is the guard under which the phase fails. `failures` has each cause, with its own guard.
    pub fails: Guard,
    pub failures: Vec<(Guard, Failure)>,
    /// The guard under which the phase has more moves than were read.
    pub is_cut_off: Guard,
    /// The colours that it asked for.
    pub colours: BTreeSet<Neighbourhood>,
    pub branches: Vec<Branch>,
    /// Whether it asked for a level that the role does not fix.
    pub lacks_level: bool,
    /// Whether it needed the index of the phase, in a reading that left the index unknown.
    pub uses_index: bool,
    pub uses_offset: bool,
}

/// The agent of one role, during one phase.
pub struct SymbolicAgent<'l, 'a> {
    pub line: &'l mut UnknownLine<'a>,
    pub role: Role,
    pub knows: Knows,
    /// A path is cut off after so many moves, since a phase need not end.
    pub max_moves: u64,
    pub state: Rc<State>,
    /// The states that the interpreter may ask to go back to.
    pub saved: Vec<Rc<State>>,
    /// All bodies of the walk, those of earlier phases too.
    pub bodies: &'l mut Vec<Body>,
    /// Where each motion is among the items of its body, so that paths which make the same one share an item.
    pub item_places: FxHashMap<(usize, Progress, Motion), usize>,
    pub notes: Notes,
    noted_branches: FxHashSet<[Guard; 2]>,
}

/// The cause with which a path is cut off. It is no fault of the script.
pub fn too_long() -> Cause {
    Cause::NotModelled("so long a phase".into())
}

impl<'l, 'a> SymbolicAgent<'l, 'a> {
    /// An agent in these poses that writes a new body, the last of `bodies`.
    pub fn new(
        line: &'l mut UnknownLine<'a>,
        bodies: &'l mut Vec<Body>,
        role: Role,
        knows: Knows,
        poses: Poses,
        max_moves: u64,
    ) -> Self {
        let state = Rc::new(State { poses, moves: 0, body: bodies.len(), before_loop: None });
        bodies.push(Body::default());
        Self {
            line,
            role,
            knows,
            max_moves,
            state,
            saved: Vec::new(),
            bodies,
            item_places: FxHashMap::default(),
            notes: Notes::default(),
            noted_branches: FxHashSet::default(),
        }
    }

    /// Ends the phase if the search must stop.
    pub fn check(&self) -> Result<(), Cause> {
        self.line.formula.check().map_err(|error| Cause::Stopped(error.to_string()))
    }

    /// The poses that the agent can have on the paths that have come to `at`.
    pub fn poses_at(&mut self, at: At) -> Poses {
        let mut poses = self.state.poses.clone();
        poses.retain(|&(guard, _)| self.line.formula.and(at.guard, guard) != Guard::FALSE);
        if let [(only, _)] = &mut poses[..] {
            *only = Guard::TRUE;
        }
        poses
    }

    /// Puts the agent into these poses, one move later, in the body and the loop of `within`.
    pub fn go_on(&mut self, poses: Poses, within: &State) {
        self.state = Rc::new(State {
            poses: self.merged(poses),
            moves: self.state.moves + 1,
            body: within.body,
            before_loop: within.before_loop.clone(),
        });
    }

    /// Merges equal poses into one, whose guard is the "or" of theirs.
    fn merged(&mut self, poses: Poses) -> Poses {
        let mut merged = Poses::new();
        let mut places = FxHashMap::default();
        // From the last, so that guards are joined in the reverse of the order in which they parted. The graph then
        // sees "(p and c) or (p and not c)", which it rewrites to p.
        for (guard, mut pose) in poses.into_iter().rev() {
            if guard == Guard::FALSE {
                continue;
            }
            if pose.progress.is_over() {
                (pose.back, pose.front) = (0, 0);
            }
            let place = *places.entry(pose).or_insert(merged.len());
            match merged.get_mut(place) {
                Some((so_far, _)) => *so_far = self.line.formula.aig.or(guard, *so_far),
                None => merged.push((guard, pose)),
            }
        }
        merged.reverse();
        // The agent is always in some pose. So a single pose needs no guard, and the second of two has the negation of
        // the first one's guard.
        match &mut merged[..] {
            [(only, _)] => *only = Guard::TRUE,
            [(first, _), (second, _)] => *second = !*first,
            _ => {}
        }
        merged
    }

    /// Does some work on terms, and notes where that fails.
    pub fn evaluate<T>(&mut self, at: At, work: impl FnOnce(&mut Evaluator<'_, 'a>) -> T) -> T {
        let mut evaluator = Evaluator { line: self.line, path: at.guard, failures: Vec::new() };
        let result = work(&mut evaluator);
        for (guard, cause) in evaluator.failures {
            self.fail_where(at, guard, cause);
        }
        result
    }

    /// The values that a number can have at this point, each with its guard.
    pub fn values(&mut self, at: At, number: &Number<Term>) -> Result<Vec<(Guard, i64)>, Cause> {
        self.refuse_phase_index([number])?;
        self.evaluate(at, |evaluator| evaluator.values(number))
    }

    /// Ends a reading with an unknown index if one of these numbers is that index. The phase is then read anew.
    pub fn refuse_phase_index<'n>(
        &mut self,
        numbers: impl IntoIterator<Item = &'n Number<Term>>,
    ) -> Result<(), Cause> {
        if numbers.into_iter().any(|number| matches!(number, Number::Unknown(Term::PhaseIndex(_))))
        {
            self.notes.uses_index = true;
            return Err(Cause::Stopped("the phase depends on its index".into()));
        }
        Ok(())
    }

    /// Notes a failure on those paths that have come to `at` and on which the guard holds.
    pub fn fail_where(&mut self, at: At, guard: Guard, cause: Cause) {
        let guard = self.line.formula.and(at.guard, guard);
        if guard != Guard::FALSE {
            self.note_failure(guard, Failure { line: at.line, cause });
        }
    }

    /// Notes that the phase fails, or is cut off, where the guard holds.
    pub fn note_failure(&mut self, guard: Guard, failure: Failure) {
        let aig = &mut self.line.formula.aig;
        if failure.cause == too_long() {
            self.notes.is_cut_off = aig.or(self.notes.is_cut_off, guard);
            return;
        }
        // What the interpreter says of a path after it was cut off means nothing.
        let guard = aig.and(guard, !self.notes.is_cut_off);
        self.notes.fails = aig.or(self.notes.fails, guard);
        self.notes.failures.push((guard, failure));
    }

    /// Notes a branch: those paths at `at` on which `side` holds. That makes no gate, so the formula stays as it is.
    pub fn note_branch(&mut self, at: At, side: Guard) {
        let depends_on_unknowns = at.guard.is_open() || side.is_open();
        if depends_on_unknowns
            && side != Guard::FALSE
            && self.noted_branches.insert([at.guard, side])
        {
            self.notes
                .branches
                .push(Branch { guards: [Guard::TRUE, at.guard, side], line: at.line });
        }
    }
}
