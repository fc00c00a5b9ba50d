//! All walks of one agent at once, read phase by phase as they are needed.
//!
//! To *read* a phase is to execute it symbolically. A *guard* is a condition on the unknown labels, ports and colours.
//! A *pose* is a time and a place at which the agent may be, under a guard. The *memory* is what the script keeps
//! between phases.
//!
//! Each phase begins in the poses and with the memory that the one before left. It gives a body of guarded legs, and a
//! guard that says in which cases those legs count.
//!
//! Many scripts repeat one phase for ever, as in `if i == 0 then explore() else signal() end`. So from the script's
//! `repeats_from` on, a phase is first read with an *unknown* index. If that reading never needs the index and leaves
//! the memory as it was, all later phases must do the same, and it becomes one endless loop. If not, the phase is read
//! again with its real index. So `repeats_from` is only a hint, and a false one does no harm.

use super::agent::{Branch, Notes, Pose, Poses, Role, SymbolicAgent};
use super::body::{Body, Item, LoopEnd, Motion, Progress};
use super::term::Term;
use crate::colour_search::Neighbourhood;
use crate::error::Result;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::Knows;
use linemeet_symbolic::{Failure, Guard, Memory, Number, Program};
use std::cell::Cell;
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// The memory may take some phases to settle. So the unknown index is tried in each of the first so many phases from
/// `repeats_from` on, and after that at doubling intervals.
const EAGER_TRIES: u64 = 4;

/// A parsed script, and what it declares.
pub struct Script {
    pub program: Program,
    pub knows: Knows,
    pub repeats_from: Option<u64>,
    /// The time that has gone into reading it, for the log.
    pub reading_time: Cell<Duration>,
}

/// One phase, or all phases from one on.
pub struct Phase {
    /// The index of its body.
    pub body: usize,
    /// The guard "the agent has the walk's role, and comes to this phase".
    pub is_reached: Guard,
    /// The guard "this phase is reached, and does not fail". Its legs are made only where this holds.
    pub counts: Guard,
    pub failures: Vec<(Guard, Failure)>,
    /// The guard under which the phase has more moves than were read.
    pub is_cut_off: Guard,
    pub branches: Vec<Branch>,
}

/// What has been read of the walks of one role.
pub struct Walk {
    pub role: Role,
    /// The guard under which the agent has this role: it faces that way, and has that level if the role fixes one.
    pub has_role: Guard,
    /// A phase is read for so many moves.
    pub max_moves: u64,
    pub bodies: Vec<Body>,
    pub phases: Vec<Phase>,
    /// The colours that it asks for.
    pub colours: BTreeSet<Neighbourhood>,
    /// Whether the script has asked for a level that the role does not fix. The walk then cannot go on.
    pub lacks_level: bool,
    /// The guard under which the next phase is reached. It begins in `poses`, and with `memory`.
    reaches_next: Guard,
    poses: Poses,
    memory: Memory<Term>,
}

/// The result of one run of the interpreter.
#[derive(Default)]
struct PhaseRun {
    body: usize,
    poses: Poses,
    memory: Memory<Term>,
    notes: Notes,
}

impl Walk {
    /// A walk of which nothing has been read.
    pub fn new(line: &mut UnknownLine<'_>, role: Role, max_moves: u64) -> Self {
        // An agent's forward is where port 0 of its start leads.
        let is_flipped = line.is_flipped(line.starts()[role.agent]);
        let has_direction = if role.direction == 1 { !is_flipped } else { is_flipped };
        let has_level = role.level.map_or(Guard::TRUE, |level| line.has_level(role.agent, level));
        let has_role = line.formula.aig.and(has_direction, has_level);
        Self {
            role,
            has_role,
            max_moves,
            bodies: Vec::new(),
            phases: Vec::new(),
            colours: BTreeSet::new(),
            lacks_level: false,
            reaches_next: has_role,
            poses: vec![(Guard::TRUE, Pose::default())],
            memory: Memory::default(),
        }
    }

    /// Reads one more phase.
    pub fn extend(&mut self, line: &mut UnknownLine<'_>, script: &Script) -> Result<()> {
        let begun = Instant::now();
        let index = self.phases.len() as i64;
        let repeats_since = script.repeats_from.and_then(|from| (index as u64).checked_sub(from));
        let may_repeat =
            repeats_since.is_some_and(|since| since < EAGER_TRIES || since.is_power_of_two());
        let endless =
            if may_repeat { self.run_all_later_phases(line, script, index)? } else { None };
        let PhaseRun { body, poses, memory, notes } = match endless {
            Some(run) => run,
            None => self.run_phase(line, script, Number::Integer(index), self.poses.clone())?,
        };

        let Notes { fails, failures, is_cut_off, colours, branches, .. } = notes;
        let is_reached = self.reaches_next;
        let counts = line.formula.aig.and(is_reached, !fails);
        self.reaches_next = line.formula.aig.and(counts, !is_cut_off);
        self.phases.push(Phase { body, is_reached, counts, failures, is_cut_off, branches });
        self.poses = poses;
        self.memory = memory;
        self.colours.extend(colours);
        script.reading_time.set(script.reading_time.get() + begun.elapsed());
        Ok(())
    }

    /// Runs the interpreter on one phase that begins in these poses.
    fn run_phase(
        &mut self,
        line: &mut UnknownLine<'_>,
        script: &Script,
        index: Number<Term>,
        poses: Poses,
    ) -> Result<PhaseRun> {
        let body = self.bodies.len();
        let mut agent = SymbolicAgent::new(
            line,
            &mut self.bodies,
            self.role,
            script.knows,
            poses,
            self.max_moves,
        );
        let memory = match script.program.phase(&mut agent, index, &self.memory) {
            Ok(memory) => memory,
            Err(failure_on_all_paths) => {
                agent.note_failure(Guard::TRUE, failure_on_all_paths);
                Memory::default()
            }
        };
        let poses = agent.state.poses.clone();
        let notes = agent.notes;
        // A request to stop came out of the interpreter as a failure. Here it becomes an error again.
        line.formula.check()?;
        self.lacks_level |= notes.lacks_level;
        Ok(PhaseRun { body, poses, memory, notes })
    }

    /// All phases from `index` on as one endless loop, if a run with an unknown index shows that they are alike.
    fn run_all_later_phases(
        &mut self,
        line: &mut UnknownLine<'_>,
        script: &Script,
        index: i64,
    ) -> Result<Option<PhaseRun>> {
        let mut notes = Notes::default();
        let mut loops = Vec::new();
        let mut remaining = self.poses.clone();
        remaining.retain(|(_, pose)| !pose.progress.is_over());
        // A script cannot tell the time, so the poses that differ only in that share a run, and a loop.
        while let Some(start) = remaining.last().map(|&(_, pose)| without_time(pose)) {
            let alike: Poses =
                remaining.extract_if(.., |(_, pose)| without_time(*pose) == start).collect();
            let unknown_index = Number::Unknown(Term::PhaseIndex(index));
            let run = self.run_phase(line, script, unknown_index, vec![(Guard::TRUE, start)])?;

            // The next phase begins elsewhere if this one drifts, which matters only if it asks where it is.
            let drifts =
                run.poses.iter().any(|(_, end)| end.progress.offset != start.progress.offset);
            if run.notes.uses_index || run.memory != self.memory || drifts && run.notes.uses_offset
            {
                return Ok(None);
            }
            self.make_endless(line, &run, start);
            let motion = Motion::Loop(run.body);
            loops.extend(alike.iter().map(|&(guard, pose)| Item {
                guard,
                from: pose.progress,
                motion,
                line: None,
            }));
            let starts_so = line.formula.aig.any(alike.iter().map(|&(guard, _)| guard));
            add_notes(line, &mut notes, run.notes, starts_so);
        }
        let body = self.bodies.len();
        self.bodies.push(Body { items: loops, ends: Vec::new() });
        // Nothing comes after an endless loop, so there is no pose and no memory.
        Ok(Some(PhaseRun { body, notes, ..PhaseRun::default() }))
    }

    /// Turns the body of a run that began in the pose `start` into the body of an endless loop.
    fn make_endless(&mut self, line: &mut UnknownLine<'_>, run: &PhaseRun, start: Pose) {
        let since_start = |progress: Progress| Progress {
            offset: progress.offset - start.progress.offset,
            ..progress
        };
        let body = &mut self.bodies[run.body];
        for item in &mut body.items {
            item.from = since_start(item.from);
        }
        for &(ends_so, end) in &run.poses {
            let guard = line.formula.aig.and(ends_so, !run.notes.is_cut_off);
            body.ends.push(LoopEnd { guard, pass: since_start(end.progress), times: i64::MAX });
        }
    }
}

/// The same place and visited offsets, at time 0 and with no cost.
fn without_time(pose: Pose) -> Pose {
    Pose { progress: Progress { time: 0, cost: 0, ..pose.progress }, ..pose }
}

/// Adds the notes of one run, which is made only where `is_made` holds, to those of the whole phase.
fn add_notes(line: &mut UnknownLine<'_>, whole: &mut Notes, run: Notes, is_made: Guard) {
    let aig = &mut line.formula.aig;
    whole.fails = aig.if_then_else(is_made, run.fails, whole.fails);
    whole.is_cut_off = aig.if_then_else(is_made, run.is_cut_off, whole.is_cut_off);
    for (guard, failure) in run.failures {
        whole.failures.push((aig.and(is_made, guard), failure));
    }
    for Branch { guards: [_, path, side], line } in run.branches {
        whole.branches.push(Branch { guards: [is_made, path, side], line });
    }
    whole.colours.extend(run.colours);
}
