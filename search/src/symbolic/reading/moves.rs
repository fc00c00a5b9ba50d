//! The moves of the symbolic agent: `walk`, `wait`, `sweep` and `loop`.
//!
//! In symbolic execution the agent can be in several *poses* (times and places) at once. Each has a *guard*: the
//! condition on the unknown labels, ports and colours under which the agent is there. Moves are recorded in a *body*,
//! the list of guarded legs of a phase or of a loop. A *pass* is one run of a loop's body.
//!
//! A move is made for each value of its argument and from each pose. If n is 1 or 2, and the agent is at time 0 or 5,
//! `agent:wait(n)` adds four guarded legs to the body, and leaves the agent in four poses: at the times 1, 2, 6 and 7.

use super::agent::{Pose, Poses, State, SymbolicAgent};
use super::body::{Body, FOR_EVER, Item, LoopEnd, Motion, Progress};
use super::term::Term;
use linemeet_core::{Measure, Round};
use linemeet_symbolic::{At, Cause, Guard, Number};
use std::rc::Rc;

/// A leg, as its velocity and its rounds.
type Stride = (i64, Round);

/// The leg of so many steps forward, or backward if they are negative.
fn walking(steps: i64) -> Stride {
    (steps.signum(), steps.abs())
}

impl SymbolicAgent<'_, '_> {
    pub fn walk(&mut self, at: At, steps: &Number<Term>) -> Result<(), Cause> {
        self.make_legs(at, steps, |steps| [walking(steps)])
    }

    pub fn wait(&mut self, at: At, rounds: &Number<Term>) -> Result<(), Cause> {
        self.make_legs(at, rounds, |rounds| [(0, rounds)])
    }

    pub fn sweep(&mut self, at: At, radius: &Number<Term>) -> Result<(), Cause> {
        self.make_legs(at, radius, |radius| [radius, -2 * radius, radius].map(walking))
    }

    /// Makes, for each value of `argument`, the legs that `legs_for` gives for it.
    fn make_legs<const LEGS: usize>(
        &mut self,
        at: At,
        argument: &Number<Term>,
        legs_for: impl Fn(i64) -> [Stride; LEGS],
    ) -> Result<(), Cause> {
        let poses = self.poses_at(at);
        let mut poses_after = Poses::new();
        for (has_value, value) in self.values(at, argument)? {
            self.check()?;
            let legs = legs_for(value.clamp(-FOR_EVER, FOR_EVER));
            if legs.iter().any(|&(_, rounds)| rounds < 0) {
                self.fail_where(at, has_value, Cause::Error("a wait is negative".into()));
                continue;
            }
            for &(has_pose, mut pose) in &poses {
                // A leg's guard says all that leads to it. A pose's guard need only tell it from the other poses.
                let pose_guard = self.line.formula.and(has_value, has_pose);
                let leg_guard = self.line.formula.and(at.guard, pose_guard);
                if leg_guard == Guard::FALSE {
                    continue;
                }
                for leg in legs.into_iter().filter(|&(_, rounds)| rounds > 0) {
                    pose = self.make_leg(at, leg_guard, pose, leg);
                }
                poses_after.push((pose_guard, pose));
            }
        }
        self.go_on(poses_after, &Rc::clone(&self.state));
        Ok(())
    }

    /// Adds one leg to the body, and gives the pose after it.
    fn make_leg(&mut self, at: At, guard: Guard, pose: Pose, (velocity, rounds): Stride) -> Pose {
        let rounds = rounds.min(FOR_EVER - pose.progress.time);
        self.add_item(at, guard, pose.progress, Motion::Leg { velocity, rounds });

        let counts_edges = self.line.space.rules().measure == Measure::Cost;
        let cost = if counts_edges { velocity.abs() } else { 0 };
        let progress = pose.progress.plus(Progress { time: 1, offset: velocity, cost }, rounds);
        Pose {
            progress,
            back: pose.back.min(progress.offset),
            front: pose.front.max(progress.offset),
        }
    }

    /// Notes a motion in the present body. If another path makes the same one, the two share an item.
    fn add_item(&mut self, at: At, guard: Guard, from: Progress, motion: Motion) {
        let aig = &mut self.line.formula.aig;
        let guard = aig.and(guard, !self.notes.is_cut_off);
        if guard == Guard::FALSE || from.is_over() {
            return;
        }
        let items = &mut self.bodies[self.state.body].items;
        let place = *self.item_places.entry((self.state.body, from, motion)).or_insert(items.len());
        match items.get_mut(place) {
            Some(item) => {
                item.guard = aig.or(item.guard, guard);
                item.line = item.line.filter(|&line| line == at.line);
            }
            None => items.push(Item { guard, from, motion, line: Some(at.line) }),
        }
    }

    /// Begins the body of `agent:loop`. It is read only once, as it cannot ask where the agent is.
    pub fn begin_loop(&mut self, at: At) {
        let body = self.bodies.len();
        self.bodies.push(Body::default());
        for (has_pose, pose) in self.poses_at(at) {
            let guard = self.line.formula.and(at.guard, has_pose);
            self.add_item(at, guard, pose.progress, Motion::Loop(body));
        }
        self.state = Rc::new(State {
            poses: vec![(Guard::TRUE, Pose::default())],
            moves: self.state.moves,
            body,
            before_loop: Some(Rc::clone(&self.state)),
        });
    }

    /// Ends the body of a loop. The agent then has a pose for each number of passes, each way in which a pass can end,
    /// and each pose from before the loop.
    pub fn end_loop(&mut self, at: At, times: &Number<Term>) -> Result<(), Cause> {
        let Some(before_loop) = self.state.before_loop.clone() else { return Ok(()) };
        let mut poses_after = Poses::new();
        for (has_times, times) in self.values(at, times)? {
            // Paths on which the loop has no pass never get here: the interpreter has made them skip the loop.
            if times <= 0 {
                continue;
            }
            for (has_pass, pass) in self.poses_at(at) {
                let ends_so = self.line.formula.and(has_times, has_pass);
                let guard = self.line.formula.aig.and(ends_so, !self.notes.is_cut_off);
                self.bodies[self.state.body].ends.push(LoopEnd {
                    guard,
                    pass: pass.progress,
                    times,
                });
                for &(has_pose, pose) in &before_loop.poses {
                    let guard = self.line.formula.and(ends_so, has_pose);
                    poses_after.push((guard, after_passes(pose, pass, times)));
                }
            }
        }
        self.go_on(poses_after, &before_loop);
        Ok(())
    }
}

/// The pose after so many passes of a loop. `pass` is the pose after one pass, counted from its start.
fn after_passes(before: Pose, pass: Pose, times: i64) -> Pose {
    // The agent drifts evenly, so it gets furthest in the first pass or in the last.
    let first_origin = before.progress.offset;
    let last_origin = before.progress.plus(pass.progress, times - 1).offset;
    Pose {
        progress: before.progress.plus(pass.progress, times),
        back: before.back.min(first_origin.min(last_origin) + pass.back),
        front: before.front.max(first_origin.max(last_origin) + pass.front),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each pass is `walk(3)` and `walk(-2)`. The ten passes begin on the offsets 0 to 9.
    #[test]
    fn a_drifting_loop_gets_furthest_in_its_last_pass() {
        let pass = Pose { progress: Progress { time: 5, offset: 1, cost: 0 }, back: 0, front: 3 };
        let after = after_passes(Pose::default(), pass, 10);
        assert_eq!(
            (after.progress.time, after.progress.offset, after.back, after.front),
            (50, 10, 0, 12)
        );
    }
}
