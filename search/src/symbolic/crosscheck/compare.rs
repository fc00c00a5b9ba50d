//! Compares the real moves of one agent with the *reading*: the legs that symbolic execution of the script predicts.
//!
//! The two need not be cut into the same pieces. `wait(2) wait(3)` and `wait(5)` agree, since the agent has the same
//! velocity in every round. So the reading's legs are used up round by round as the real steps come.
//!
//! Each real phase is run, even where the script declares that its phases repeat. The comparison ends where the reading
//! does, as no clause rests on anything later.

use crate::error::Result;
use crate::symbolic::reading::{GuardedLeg, Unrolled, Unroller, Walk};
use itertools::Itertools;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{Algorithm, Case, Error, Label, Limit, Round, View};
use std::collections::BTreeSet;

/// More lines than this would be no hint at where a fault lies.
const MAX_LINES_NAMED: usize = 3;

/// What a comparison came to.
pub enum Compared {
    Agrees(RealRun),
    Differs(Difference),
}

/// How far the real agent was run.
#[derive(Default)]
pub struct RealRun {
    /// The phases that it ran to their end, and the moves that those took.
    pub phases_ended: usize,
    pub moves: u64,
    /// Whether a further phase reached the limit on moves.
    pub ran_out_of_moves: bool,
}

/// The first round in which the real agent does something else than was read.
pub struct Difference {
    start_label: Label,
    phase: u64,
    /// On the agent's own clock.
    round: Round,
    /// The real velocity, forward being 1, or the error that the phase raised.
    real: Result<i64, Error>,
    read_velocity: i64,
    /// The line of the move that was read, if it comes from just one.
    read_line: Option<u32>,
}

impl Difference {
    /// A sentence for the user. `new_branches` are the lines of the branches that no earlier case took. As the earlier
    /// cases agreed, the fault most likely lies in one of those.
    pub fn describe(&self, new_branches: &BTreeSet<u32>) -> String {
        let Self { start_label, phase, round, .. } = self;
        let place = self.read_line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let hint = if (1..=MAX_LINES_NAMED).contains(&new_branches.len()) {
            format!(
                "; this case is the first to take a branch in line {}",
                new_branches.iter().format(" and line ")
            )
        } else {
            String::new()
        };
        let read = doing(self.read_velocity);
        let real = match &self.real {
            Ok(velocity) => doing(*velocity).to_string(),
            Err(error) => format!("ends in an error ({error})"),
        };
        format!(
            "{place}the script was misread: in round {round} (phase {phase}), the agent that starts on the label \
            {start_label} {real}, but as read it {read}{hint}"
        )
    }
}

fn doing(velocity: i64) -> &'static str {
    match velocity {
        0 => "waits",
        1 => "walks forward",
        _ => "walks backward",
    }
}

/// The legs that were read, as far as no real step has matched them.
struct Unmatched<'r, 's, 'a> {
    walk: &'r mut Walk,
    unroller: &'r mut Unroller<'s, 'a>,
    unrolled: Unrolled,
    /// The index of the first leg that is not wholly matched.
    index: usize,
    /// The rounds that are matched.
    time: Round,
}

impl Unmatched<'_, '_, '_> {
    /// The leg that has the next round; `None` if the reading ends here.
    fn next_leg(&mut self) -> Result<Option<GuardedLeg>> {
        self.unrolled.leg(self.index, self.walk, self.unroller)
    }

    /// The velocity of a leg as the agent sees it, forward being 1.
    fn own_velocity(&self, read: &GuardedLeg) -> i64 {
        read.leg.velocity * self.walk.role.direction
    }

    /// Matches so many rounds at one velocity, or as many as the reading has. Gives the leg that differs, if one does.
    fn consume(&mut self, velocity: i64, rounds: Round) -> Result<Option<GuardedLeg>> {
        let end = self.time + rounds;
        while self.time < end
            && let Some(read) = self.next_leg()?
        {
            if self.own_velocity(&read) != velocity {
                return Ok(Some(read));
            }
            self.time = end.min(read.leg.end());
            if self.time == read.leg.end() {
                self.index += 1;
            }
        }
        Ok(None)
    }
}

/// Runs the agent of the walk's role in a real case. The unroller's model must be that of the case.
pub fn compare(
    algorithm: &dyn Algorithm,
    case: &Case,
    briefing: &Briefing,
    walk: &mut Walk,
    unroller: &mut Unroller<'_, '_>,
) -> Result<Compared> {
    let start = case.starts[walk.role.agent];
    let mut world = View::new(&case.graph, start);
    let mut reading =
        Unmatched { walk, unroller, unrolled: Unrolled::default(), index: 0, time: 0 };
    let mut cursor = Cursor::default();
    let mut run = RealRun::default();
    // A script's `agent.memory` lives in the itinerary of the phase that wrote it, so that is kept for the next phase.
    let mut _last_itinerary = None;

    while let Some(first_leg) = reading.next_leg()? {
        let differs = |reading: &Unmatched<'_, '_, '_>, read: GuardedLeg, real| {
            Ok(Compared::Differs(Difference {
                start_label: case.graph.label(start),
                phase: cursor.phase,
                round: reading.time + 1,
                real,
                read_velocity: reading.own_velocity(&read),
                read_line: read.line,
            }))
        };
        let (itinerary, next) = match cursor.play(algorithm, &mut world, briefing) {
            Ok(played) => played,
            // These errors come from a stop or a limit on resources, and say nothing about the script.
            Err(error @ (Error::Interrupted | Error::TooLarge { .. })) => return Err(error.into()),
            Err(error) => return differs(&reading, first_leg, Err(error)),
        };
        // A real loop counts as few moves, but may have 10^18 steps. So the steps have a limit of their own.
        let mut steps = itinerary.steps();
        for step in steps.by_ref().take(briefing.limits.moves as usize) {
            if let Some(read) = reading.consume(step.velocity, step.rounds)? {
                return differs(&reading, read, Ok(step.velocity));
            }
            if reading.next_leg()?.is_none() {
                break;
            }
        }
        let has_steps_left = steps.next().is_some();
        drop(steps);
        _last_itinerary = Some(itinerary);
        match next {
            Ok(next) => cursor = next,
            Err(limit) => {
                run.ran_out_of_moves = limit == Limit::Moves;
                break;
            }
        }
        run.phases_ended += 1;
        run.moves = cursor.moves;
        if has_steps_left {
            break;
        }
    }
    Ok(Compared::Agrees(run))
}
