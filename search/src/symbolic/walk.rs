//! All walks of one agent at once, phase by phase.

use super::agent::{Agent, Notes, Pose, Poses, Role};
use super::body::{Body, End, Item, Move, Shift};
use super::line::{Line, View};
use super::terms::Term;
use crate::error::Result;
use linemeet_core::{Knows, Round};
use linemeet_symbolic::{Failure, Guard, Memory, Number, Program};
use std::collections::BTreeSet;

/// A script, and what it declares.
pub(super) struct Script {
    pub(super) program: Program,
    pub(super) knows: Knows,
    pub(super) repeats_from: Option<u64>,
}

pub(super) struct Phase {
    pub(super) body: usize,
    /// When the role is this walk's and no phase up to this one fails. Only then do its items count.
    pub(super) is_sound: Guard,
    pub(super) failures: Vec<(Guard, Failure)>,
    /// When its end was not reached within the moves allowed.
    pub(super) is_cut_off: Guard,
}

pub(super) struct Walk {
    pub(super) role: Role,
    pub(super) max_moves: u64,
    pub(super) bodies: Vec<Body>,
    pub(super) phases: Vec<Phase>,
    pub(super) views: BTreeSet<View>,
    /// Whether the script has asked for a level that the role does not fix. The walk is then useless.
    pub(super) lacks_level: bool,
    goes_on: Guard,
    poses: Poses,
    memory: Memory<Term>,
}

/// One run of a phase.
#[derive(Default)]
struct Run {
    body: usize,
    poses: Poses,
    memory: Memory<Term>,
    failed: Guard,
    is_cut_off: Guard,
    notes: Notes,
}

impl Walk {
    pub(super) fn new(line: &mut Line<'_>, role: Role, max_moves: u64) -> Self {
        let is_flipped = line.flip(line.starts()[role.agent]);
        let faces = if role.direction == 1 { !is_flipped } else { is_flipped };
        let has_level = role.level.map_or(Guard::TRUE, |level| line.has_level(role.agent, level));
        Self {
            role,
            max_moves,
            bodies: Vec::new(),
            phases: Vec::new(),
            views: BTreeSet::new(),
            lacks_level: false,
            goes_on: line.formula.circuit.and(faces, has_level),
            poses: vec![(Guard::TRUE, Pose::default())],
            memory: Memory::default(),
        }
    }

    /// Interprets one more phase.
    pub(super) fn extend(&mut self, line: &mut Line<'_>, script: &Script) -> Result<()> {
        let index = self.phases.len() as i64;
        let since = script.repeats_from.and_then(|from| (index as u64).checked_sub(from));
        // The memory may take some phases to settle.
        let is_due = since.is_some_and(|since| since < 4 || since.is_power_of_two());
        let repeated = if is_due { self.run_for_ever(line, script, index)? } else { None };
        let run = match repeated {
            Some(run) => run,
            None => self.run(line, script, Number::Integer(index), self.poses.clone())?,
        };
        let circuit = &mut line.formula.circuit;
        let is_sound = circuit.and(self.goes_on, !run.failed);
        self.goes_on = circuit.and(is_sound, !run.is_cut_off);
        let Run { body, poses, memory, is_cut_off, notes: Notes { failures, views, .. }, .. } = run;
        self.phases.push(Phase { body, is_sound, failures, is_cut_off });
        (self.poses, self.memory) = (poses, memory);
        self.views.extend(views);
        Ok(())
    }

    fn run(
        &mut self,
        line: &mut Line<'_>,
        script: &Script,
        index: Number<Term>,
        poses: Poses,
    ) -> Result<Run> {
        let body = self.bodies.len();
        let mut agent =
            Agent::new(line, &mut self.bodies, (self.role, script.knows), poses, self.max_moves);
        let memory =
            script.program.phase(&mut agent, index, &self.memory).unwrap_or_else(|failure| {
                agent.note_failure(Guard::TRUE, failure);
                Memory::default()
            });
        let poses = agent.state.poses.clone();
        let Agent { failed, is_cut_off, notes, .. } = agent;
        line.formula.check()?;
        self.lacks_level |= notes.lacks_level;
        Ok(Run { body, poses, memory, failed, is_cut_off, notes })
    }

    /// All phases from `index` on as one loop, if a run with an unknown index shows that they are alike.
    fn run_for_ever(
        &mut self,
        line: &mut Line<'_>,
        script: &Script,
        index: i64,
    ) -> Result<Option<Run>> {
        let mut all = Run::default();
        let mut items = Vec::new();
        // A script cannot tell the time, so poses that differ only in that share a run.
        let timeless =
            |pose: Pose| Pose { shift: Shift { time: 0, cost: 0, ..pose.shift }, ..pose };
        let poses = self.poses.iter().filter(|(_, pose)| !pose.shift.is_over());
        let mut poses: Poses = poses.copied().collect();
        while let Some(start) = poses.last().map(|&(_, pose)| timeless(pose)) {
            let alike: Poses = poses.extract_if(.., |(_, pose)| timeless(*pose) == start).collect();
            let index = Number::Unknown(Term::Index(index));
            let run = self.run(line, script, index, vec![(Guard::TRUE, start)])?;
            let drifts = run.poses.iter().any(|(_, end)| end.shift.offset != start.shift.offset);
            if run.notes.uses_index || run.memory != self.memory || drifts && run.notes.uses_offset
            {
                return Ok(None);
            }
            let circuit = &mut line.formula.circuit;
            let relative =
                |shift: Shift| Shift { offset: shift.offset - start.shift.offset, ..shift };
            let body = &mut self.bodies[run.body];
            body.items.iter_mut().for_each(|item| item.from = relative(item.from));
            body.ends.extend(run.poses.iter().map(|&(guard, end)| End {
                guard: circuit.and(guard, !run.is_cut_off),
                shift: relative(end.shift),
                times: Round::MAX,
            }));
            let what = Move::Repeat(run.body);
            items.extend(alike.iter().map(|&(guard, pose)| Item { guard, from: pose.shift, what }));

            let starts_so = circuit.any(alike.iter().map(|&(guard, _)| guard));
            all.failed = circuit.choose(starts_so, run.failed, all.failed);
            all.is_cut_off = circuit.choose(starts_so, run.is_cut_off, all.is_cut_off);
            let failures = run.notes.failures.into_iter();
            all.notes
                .failures
                .extend(failures.map(|(guard, why)| (circuit.and(starts_so, guard), why)));
            all.notes.views.extend(run.notes.views);
        }
        all.body = self.bodies.len();
        self.bodies.push(Body { items, ends: Vec::new() });
        Ok(Some(all))
    }
}
