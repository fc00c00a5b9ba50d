//! What the symbolic agent answers when a script asks it something.
//!
//! An answer may have several values, each under a *guard*: a condition on the unknown labels, ports and colours. A
//! *pose* is one of the times and places at which the agent may be. Its *role* is what this reading of the script takes
//! as fixed: which agent it is, which way it faces, and perhaps its level.
//!
//! `agent:distance()` is a known number. `agent:label(1)` is the unknown label of the node one step forward of the
//! start. `agent:offset()` has one value for each pose. As for the real agent, a question about a node that has not been
//! visited is an error, though here it may be one on some paths only.

use super::agent::SymbolicAgent;
use super::body::FOR_EVER;
use super::term::{Term, one_of, one_or_zero};
use crate::colour_search::Neighbourhood;
use linemeet_core::colouring::QUICK_REACH;
use linemeet_core::{Knows, Level, MAX_ROUNDS, Offset, Position};
use linemeet_symbolic::{AgentQuery, Answer, At, Cause, Guard, Number};
use std::rc::Rc;

impl SymbolicAgent<'_, '_> {
    pub fn answer(&mut self, at: At, question: AgentQuery<Term>) -> Result<Answer<Term>, Cause> {
        let space = self.line.space;
        match question {
            AgentQuery::Level => Ok(self.level()?.get().into()),
            AgentQuery::Kappa => Ok(space.kappa.get().into()),
            AgentQuery::Distance if self.knows == Knows::Distance => {
                Ok(space.distance.get().into())
            }
            AgentQuery::Offset => {
                self.notes.uses_offset = true;
                let poses = self.poses_at(at).into_iter();
                Ok(one_of(poses.map(|(guard, pose)| (guard, pose.progress.offset))))
            }
            // The infinite line is no cycle, and has no end.
            AgentQuery::Cycle | AgentQuery::PathEnd(Number::Integer(1 | -1)) => Ok(Answer::Nil),
            AgentQuery::PathEnd(_) => Err(Cause::NotModelled("this side of path_end".into())),
            AgentQuery::Label(offset) => self.about_node(at, &offset, Self::label),
            AgentQuery::Port(offset) => self.about_node(at, &offset, Self::forward_port),
            AgentQuery::Colour { stride, radius } => {
                let radii = match radius {
                    Some(radius) => self.values(at, &radius)?,
                    None => vec![(Guard::TRUE, space.kappa.times(self.level()?))],
                };
                self.colour(at, &stride, &radii, false)
            }
            AgentQuery::QuickColour(stride) => {
                let radius = self.level()?.get() + QUICK_REACH;
                self.colour(at, &stride, &[(Guard::TRUE, radius)], true)
            }
            AgentQuery::Distance | AgentQuery::PositionBit(_) => {
                Err(Cause::Error("the algorithm does not know that".into()))
            }
        }
    }

    /// The level of the role. If it has none, this reading ends, and the search makes one for each level.
    fn level(&mut self) -> Result<Level, Cause> {
        self.notes.lacks_level |= self.role.level.is_none();
        self.role.level.ok_or_else(|| Cause::Stopped("the level is needed".into()))
    }

    /// An answer about the node at each offset that `offset` can be.
    fn about_node(
        &mut self,
        at: At,
        offset: &Number<Term>,
        answer: fn(&mut Self, Position) -> Answer<Term>,
    ) -> Result<Answer<Term>, Cause> {
        let start = self.line.starts()[self.role.agent];
        let mut cases = Vec::new();
        for (has_offset, offset) in self.values(at, offset)? {
            self.fail_unless_visited(at, has_offset, offset, offset);
            let node = start + self.role.direction * offset.clamp(-FOR_EVER, FOR_EVER);
            cases.push((has_offset, answer(self, node)));
        }
        Ok(Answer::Cases(cases))
    }

    fn label(&mut self, node: Position) -> Answer<Term> {
        // A witness must give the node a label, even if nothing more is asked about it.
        self.line.nodes.entry(node).or_default();
        Answer::Number(Number::Unknown(Term::Label(node)))
    }

    /// The port of a node that leads in the agent's forward direction.
    fn forward_port(&mut self, node: Position) -> Answer<Term> {
        // Port 1 leads to the larger position just if the node is flipped.
        let is_flipped = self.line.is_flipped(node);
        one_or_zero(if self.role.direction == 1 { is_flipped } else { !is_flipped })
    }

    /// The colour of the start, at each stride that `stride` can be and at each of these radii.
    fn colour(
        &mut self,
        at: At,
        stride: &Number<Term>,
        radii: &[(Guard, i64)],
        is_quick: bool,
    ) -> Result<Answer<Term>, Cause> {
        let centre = self.line.starts()[self.role.agent];
        let mut cases = Vec::new();
        for (has_stride, stride) in self.values(at, stride)? {
            for &(has_radius, radius) in radii {
                let guard = self.line.formula.and(has_stride, has_radius);
                let reach = stride.saturating_mul(radius);
                if stride < 1 || radius < 0 || reach > MAX_ROUNDS {
                    self.fail_where(at, guard, Cause::Error("a stride or radius is wrong".into()));
                    continue;
                }
                self.fail_unless_visited(at, guard, -reach, reach);
                let asked = Neighbourhood { centre, stride, radius, is_quick };
                self.notes.colours.insert(asked);
                cases.push((guard, one_of(self.line.colour(asked).into_iter().zip(0..))));
            }
        }
        Ok(Answer::Cases(cases))
    }

    /// Of the paths on which `guard` holds, fails those on which the agent has not visited the offsets `back..=front`.
    fn fail_unless_visited(&mut self, at: At, guard: Guard, back: Offset, front: Offset) {
        // The moves in the body of a loop are not made until it ends, so what counts is the state before all loops.
        let mut state = Rc::clone(&self.state);
        while let Some(outer) = state.before_loop.clone() {
            state = outer;
        }
        for &(has_pose, pose) in &state.poses {
            let has_visited = pose.back <= back && front <= pose.front;
            if !has_visited && !pose.progress.is_over() {
                let guard = self.line.formula.and(guard, has_pose);
                self.fail_where(at, guard, Cause::Error("a node was not visited".into()));
            }
        }
    }
}
