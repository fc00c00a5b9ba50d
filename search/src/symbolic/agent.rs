//! The agent that the interpreter moves through one phase. It is in several poses at once, each under a
//! guard, and notes its legs.

use super::body::{Body, End, FOR_EVER, Item, Move, Shift};
use super::line::{Line, View};
use super::terms::{Term, Terms};
use linemeet_core::{Knows, Level, MAX_ROUNDS, Measure, Offset};
use linemeet_symbolic::{Answer, At, Cause, Failure, Guard, Number};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Which agent walks, and what is fixed for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Role {
    pub(super) agent: usize,
    /// 1 if forward is towards larger positions, and else -1.
    pub(super) direction: i64,
    /// `None` as long as no script has asked.
    pub(super) level: Option<Level>,
}

/// Where an agent is, and the offsets that it has visited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pose {
    pub(super) shift: Shift,
    pub(super) back: Offset,
    pub(super) front: Offset,
}

pub(super) type Poses = Vec<(Guard, Pose)>;

pub(super) struct State {
    pub(super) poses: Poses,
    pub(super) moves: u64,
    /// The body that is being written, and the state in which its loop began.
    body: usize,
    outer: Option<Rc<State>>,
}

/// What the script did, beside its moves.
#[derive(Default)]
pub(super) struct Notes {
    pub(super) failures: Vec<(Guard, Failure)>,
    pub(super) views: BTreeSet<View>,
    pub(super) lacks_level: bool,
    pub(super) uses_index: bool,
    pub(super) uses_offset: bool,
}

pub(super) struct Agent<'l, 'a> {
    pub(super) line: &'l mut Line<'a>,
    pub(super) role: Role,
    pub(super) knows: Knows,
    bodies: &'l mut Vec<Body>,
    places: FxHashMap<(usize, Shift, Move), usize>,
    pub(super) state: Rc<State>,
    pub(super) saved: Vec<Rc<State>>,
    /// A path is followed for so many moves. The guards say which have failed, and which went further.
    pub(super) max_moves: u64,
    pub(super) failed: Guard,
    pub(super) is_cut_off: Guard,
    pub(super) notes: Notes,
}

pub(super) fn too_long() -> Cause {
    Cause::NotModelled("so long a phase".into())
}

impl<'l, 'a> Agent<'l, 'a> {
    /// An agent that writes a new body, the last of `bodies`.
    pub(super) fn new(
        line: &'l mut Line<'a>,
        bodies: &'l mut Vec<Body>,
        (role, knows): (Role, Knows),
        poses: Poses,
        max_moves: u64,
    ) -> Self {
        let state = State { poses, moves: 0, body: bodies.len(), outer: None }.into();
        bodies.push(Body::default());
        Self {
            line,
            role,
            knows,
            bodies,
            places: FxHashMap::default(),
            state,
            saved: Vec::new(),
            max_moves,
            failed: Guard::FALSE,
            is_cut_off: Guard::FALSE,
            notes: Notes::default(),
        }
    }

    pub(super) fn check(&self) -> Result<(), Cause> {
        self.line.formula.check().map_err(|error| Cause::Stopped(error.to_string()))
    }

    /// The poses that the present paths can have.
    pub(super) fn present(&mut self, at: At) -> Poses {
        let mut poses = self.state.poses.clone();
        poses.retain(|&(guard, _)| self.line.formula.and(at.guard, guard) != Guard::FALSE);
        if let [(only, _)] = &mut poses[..] {
            *only = Guard::TRUE;
        }
        poses
    }

    /// The poses with none twice.
    fn merged(&mut self, poses: Poses) -> Poses {
        let mut merged = Poses::new();
        let mut places = FxHashMap::default();
        for (guard, pose) in poses.into_iter().rev().filter(|&(guard, _)| guard != Guard::FALSE) {
            let pose = if pose.shift.is_over() { Pose { back: 0, front: 0, ..pose } } else { pose };
            let place = *places.entry(pose).or_insert(merged.len());
            match merged.get_mut(place) {
                Some((any, _)) => *any = self.line.formula.circuit.or(guard, *any),
                None => merged.push((guard, pose)),
            }
        }
        merged.reverse();
        match &mut merged[..] {
            [(only, _)] => *only = Guard::TRUE,
            [(first, _), (second, _)] => *second = !*first,
            _ => {}
        }
        merged
    }

    pub(super) fn go_on(&mut self, poses: Poses, within: &State) {
        let (moves, body, outer) = (self.state.moves + 1, within.body, within.outer.clone());
        self.state = State { poses: self.merged(poses), moves, body, outer }.into();
    }

    fn note(&mut self, guard: Guard, from: Shift, what: Move) {
        let circuit = &mut self.line.formula.circuit;
        let guard = circuit.and(guard, !self.is_cut_off);
        if guard == Guard::FALSE || from.is_over() {
            return;
        }
        let items = &mut self.bodies[self.state.body].items;
        let place = *self.places.entry((self.state.body, from, what)).or_insert(items.len());
        match items.get_mut(place) {
            Some(item) => item.guard = circuit.or(item.guard, guard),
            None => items.push(Item { guard, from, what }),
        }
    }

    /// Works on terms, and notes where that fails.
    pub(super) fn with_terms<T>(
        &mut self,
        at: At,
        work: impl FnOnce(&mut Terms<'_, 'a>) -> T,
    ) -> T {
        let mut terms = Terms { line: self.line, guard: at.guard, failures: Vec::new() };
        let result = work(&mut terms);
        for (guard, cause) in terms.failures {
            self.fail_where(at, guard, cause);
        }
        result
    }

    pub(super) fn note_failure(&mut self, guard: Guard, failure: Failure) {
        let circuit = &mut self.line.formula.circuit;
        if failure.cause == too_long() {
            self.is_cut_off = circuit.or(self.is_cut_off, guard);
            return;
        }
        let guard = circuit.and(guard, !self.is_cut_off);
        self.failed = circuit.or(self.failed, guard);
        self.notes.failures.push((guard, failure));
    }

    fn fail_where(&mut self, at: At, guard: Guard, cause: Cause) {
        let guard = self.line.formula.and(at.guard, guard);
        if guard != Guard::FALSE {
            self.note_failure(guard, Failure { line: at.line, cause });
        }
    }

    pub(super) fn check_no_index<'n>(
        &mut self,
        numbers: impl IntoIterator<Item = &'n Number<Term>>,
    ) -> Result<(), Cause> {
        if numbers.into_iter().any(|one| matches!(one, Number::Unknown(Term::Index(_)))) {
            self.notes.uses_index = true;
            return Err(Cause::Stopped("the phase depends on its index".into()));
        }
        Ok(())
    }

    pub(super) fn values(
        &mut self,
        at: At,
        number: &Number<Term>,
    ) -> Result<Vec<(Guard, i64)>, Cause> {
        self.check_no_index([number])?;
        self.with_terms(at, |terms| terms.values(number))
    }

    /// Makes legs whose velocities and lengths `legs` gives for each value of `size`.
    pub(super) fn travel<const N: usize>(
        &mut self,
        at: At,
        size: &Number<Term>,
        legs: impl Fn(i64) -> [(i64, i64); N],
    ) -> Result<(), Cause> {
        let counts_edges = self.line.space.rules().measure == Measure::Cost;
        let poses = self.present(at);
        let mut after = Poses::new();
        for (has_size, size) in self.values(at, size)? {
            self.check()?;
            let legs = legs(size.clamp(-FOR_EVER, FOR_EVER));
            if legs.iter().any(|&(_, rounds)| rounds < 0) {
                self.fail_where(at, has_size, Cause::Error("a wait is negative".into()));
                continue;
            }
            for &(has_pose, mut pose) in &poses {
                let own = self.line.formula.and(has_size, has_pose);
                let guard = self.line.formula.and(at.guard, own);
                if guard == Guard::FALSE {
                    continue;
                }
                for (velocity, rounds) in legs.into_iter().filter(|&(_, rounds)| rounds > 0) {
                    let rounds = rounds.min(FOR_EVER - pose.shift.time);
                    self.note(guard, pose.shift, Move::Leg { velocity, rounds });
                    let cost = if counts_edges { velocity.abs() } else { 0 };
                    pose.shift = pose.shift.plus(Shift { time: 1, offset: velocity, cost }, rounds);
                    pose.back = pose.back.min(pose.shift.offset);
                    pose.front = pose.front.max(pose.shift.offset);
                }
                after.push((own, pose));
            }
        }
        self.go_on(after, &self.state.clone());
        Ok(())
    }

    pub(super) fn begin_loop(&mut self, at: At) {
        let body = self.bodies.len();
        self.bodies.push(Body::default());
        for (has_pose, pose) in self.present(at) {
            let guard = self.line.formula.and(at.guard, has_pose);
            self.note(guard, pose.shift, Move::Repeat(body));
        }
        let (poses, moves) = (vec![(Guard::TRUE, Pose::default())], self.state.moves);
        self.state = State { poses, moves, body, outer: Some(self.state.clone()) }.into();
    }

    pub(super) fn end_loop(&mut self, at: At, times: &Number<Term>) -> Result<(), Cause> {
        let Some(outer) = self.state.outer.clone() else { return Ok(()) };
        let mut after = Poses::new();
        for (has_times, times) in self.values(at, times)?.into_iter().filter(|one| one.1 > 0) {
            for (has_end, end) in self.present(at) {
                let ends_so = self.line.formula.and(has_times, has_end);
                let guard = self.line.formula.circuit.and(ends_so, !self.is_cut_off);
                self.bodies[self.state.body].ends.push(End { guard, shift: end.shift, times });
                for &(has_pose, pose) in &outer.poses {
                    let origins =
                        [0, times - 1].map(|done| pose.shift.plus(end.shift, done).offset);
                    let pose = Pose {
                        shift: pose.shift.plus(end.shift, times),
                        back: pose.back.min(origins[0].min(origins[1]) + end.back),
                        front: pose.front.max(origins[0].max(origins[1]) + end.front),
                    };
                    after.push((self.line.formula.and(ends_so, has_pose), pose));
                }
            }
        }
        self.go_on(after, &outer);
        Ok(())
    }

    /// Fails the paths on which the agent has not been from `back` to `front`. The moves in the body of a
    /// loop are not made until it ends.
    fn check_visited(&mut self, at: At, guard: Guard, back: Offset, front: Offset) {
        let mut state = self.state.clone();
        while let Some(outer) = state.outer.clone() {
            state = outer;
        }
        for &(has_pose, pose) in &state.poses {
            if !pose.shift.is_over() && (back < pose.back || front > pose.front) {
                let guard = self.line.formula.and(guard, has_pose);
                self.fail_where(at, guard, Cause::Error("a node was not visited".into()));
            }
        }
    }

    pub(super) fn level(&mut self) -> Result<Level, Cause> {
        self.notes.lacks_level |= self.role.level.is_none();
        self.role.level.ok_or_else(|| Cause::Stopped("the level is needed".into()))
    }

    /// The colour at each stride that `stride` can be, and at each of these radii.
    pub(super) fn colour(
        &mut self,
        at: At,
        stride: &Number<Term>,
        radii: &[(Guard, i64)],
        is_quick: bool,
    ) -> Result<Answer<Term>, Cause> {
        let mut cases = Vec::new();
        for (has_stride, stride) in self.values(at, stride)? {
            for &(has_radius, radius) in radii {
                let guard = self.line.formula.and(has_stride, has_radius);
                let reach = stride.saturating_mul(radius);
                if stride < 1 || radius < 0 || reach > MAX_ROUNDS {
                    self.fail_where(at, guard, Cause::Error("a stride or radius is wrong".into()));
                    continue;
                }
                self.check_visited(at, guard, -reach, reach);
                let view = View { agent: self.role.agent, stride, radius, is_quick };
                self.notes.views.insert(view);
                let colours = self.line.colour(view).into_iter().zip((0..).map(Answer::from));
                cases.push((guard, Answer::Cases(colours.collect())));
            }
        }
        Ok(Answer::Cases(cases))
    }

    /// An answer about the node at each offset that `offset` can be.
    pub(super) fn about_node(
        &mut self,
        at: At,
        offset: &Number<Term>,
        answer: impl Fn(&mut Self, i64) -> Answer<Term>,
    ) -> Result<Answer<Term>, Cause> {
        let mut cases = Vec::new();
        for (guard, offset) in self.values(at, offset)? {
            self.check_visited(at, guard, offset, offset);
            let start = self.line.starts()[self.role.agent];
            let node = start + self.role.direction * offset.clamp(-FOR_EVER, FOR_EVER);
            cases.push((guard, answer(self, node)));
        }
        Ok(Answer::Cases(cases))
    }
}
