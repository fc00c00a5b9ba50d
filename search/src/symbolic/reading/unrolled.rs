//! Lists the legs that an agent walks in one case that the SAT solver has proposed. Loops are unrolled as needed.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. An example is "the start label is odd". A *model*
//! is an assignment from the SAT solver, which makes each guard true or false. (It is not the paper's model.)
//!
//! A [`Walk`] holds the legs of all cases, each with the guard under which it is made. This file picks the legs whose
//! guards are true in one model, and puts them in order of time. Each leg keeps the guards that put it there, because
//! any other case in which those hold makes the same leg at the same time and place. So when two legs meet, the search
//! learns that the agents meet in all those cases.
//!
//! Take `if c then agent:loop(3, function() agent:sweep(n) end) end`, in a model where c is true and n is 2. A *pass*
//! is one run of the loop's body. The legs of the first pass need the guards "c" and "n is 2". A later pass must exist,
//! and its start time depends on the length of a pass. So its legs also need the guard of the loop's end, which fixes
//! that length and the number of passes. The guards that all legs of a pass share are its *scope*, and are stored once.

use super::body::{Body, FOR_EVER, Item, Motion, Progress};
use super::walk::{Script, Walk};
use crate::error::Result;
use crate::symbolic::logic::Model;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::Round;
use linemeet_core::walk::Leg;
use linemeet_symbolic::{Failure, Guard};

/// Unrolling gives up after this many phases in a row that take no time, as it might otherwise never reach a leg. A
/// real run of such a script ends with an error before that.
const MAX_EMPTY_PHASES: usize = 1024;

/// A leg, with the guards under which the agent makes it.
#[derive(Clone, Copy, Debug)]
pub struct GuardedLeg {
    /// Its times count from the agent's own wake-up. Its place and velocity are in positions of the line, not offsets.
    pub leg: Leg,
    /// The edges walked before it, if the rules count them.
    cost_before: i64,
    guard: Guard,
    /// The index in `Unrolled::scopes` of the guards that it shares with the other legs of its pass.
    scope: u32,
    /// The line number in the script's text of the move that makes this leg; `None` if several lines make it.
    pub line: Option<u32>,
}

impl GuardedLeg {
    /// The edges that the agent has walked by `time`. A time outside this leg is taken as the nearer end of the leg.
    pub fn cost_at(&self, time: Round) -> i64 {
        let rounds = (time - self.leg.start).clamp(0, self.leg.rounds);
        self.cost_before + self.leg.velocity.abs() * rounds
    }
}

/// Why an unrolled walk has no more legs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The next phase raises an error, or uses something that symbolic execution does not support.
    Fails(Failure),
    /// The script must be read (executed symbolically) again to get further. Either it asked for the level of its start
    /// label, which this reading left open, or a phase has more moves than this reading followed.
    ReadTooLittle,
    /// Time, or the legs or phases allowed, have run out.
    Limit,
}

/// From `start` on, the agent does the same every `rounds` rounds, and ends each period where it began.
#[derive(Clone)]
pub struct Period {
    pub start: Round,
    pub rounds: Round,
    /// Whether a period adds nothing to the cost.
    pub is_free: bool,
    /// The agent repeats like this in every case in which these guards hold.
    pub guards: Vec<Guard>,
}

/// A body that is being unrolled: a phase, or a loop within it.
struct OpenBody {
    /// The body's items (legs and inner loops) whose guards hold, in order of time. `next` is the index of the next.
    items: Vec<Item>,
    next: usize,
    /// Where the present pass began, and its scope.
    origin: Progress,
    scope: u32,
    /// `pass` is the time, offset and cost that one pass adds. `passes_left` more passes follow the present one, and
    /// they have the scope `later_scope`.
    pass: Progress,
    passes_left: i64,
    later_scope: u32,
}

/// What unrolling needs besides the walk itself.
pub struct Unroller<'s, 'a> {
    /// The graph that the agents walk on, with its unknown labels and ports. It owns the formula, and so the guards.
    pub line: &'s mut UnknownLine<'a>,
    pub model: &'s mut Model,
    /// With the script, more phases are read as they are needed. Without it, the walk ends after those that were read.
    pub script: Option<&'s Script>,
    pub max_legs: usize,
}

impl Unroller<'_, '_> {
    /// The value of a guard in the model.
    pub fn holds(&mut self, guard: Guard) -> bool {
        self.line.formula.holds(guard, self.model)
    }
}

/// The legs of one agent in one model, as far as they have been asked for.
#[derive(Default)]
pub struct Unrolled {
    pub legs: Vec<GuardedLeg>,
    /// Set once there are no more legs.
    pub ending: Option<Ending>,
    /// Set once the agent has begun to repeat for ever.
    pub period: Option<Period>,
    scopes: Vec<Vec<Guard>>,
    phases_begun: usize,
    /// The present phase, and the loops within it from the outermost to the innermost.
    stack: Vec<OpenBody>,
}

impl Unrolled {
    /// The guards under which one of its legs is made.
    pub fn guards(&self, leg: &GuardedLeg) -> impl Iterator<Item = Guard> {
        self.scopes[leg.scope as usize].iter().copied().chain([leg.guard])
    }

    /// The leg with this index, which is at most the number of legs so far. `None` if the walk ends before it.
    pub fn leg(
        &mut self,
        index: usize,
        walk: &mut Walk,
        from: &mut Unroller<'_, '_>,
    ) -> Result<Option<GuardedLeg>> {
        let phases_before = self.phases_begun;
        while index >= self.legs.len() && self.ending.is_none() {
            let time_is_over = self.legs.last().is_some_and(|last| last.leg.end() >= FOR_EVER);
            let is_stuck = self.phases_begun > phases_before + MAX_EMPTY_PHASES;
            if time_is_over || is_stuck || index >= from.max_legs {
                self.ending = Some(Ending::Limit);
            } else if self.stack.is_empty() {
                self.ending = self.begin_phase(walk, from)?;
            } else {
                self.advance(walk, from);
            }
        }
        Ok(self.legs.get(index).copied())
    }

    /// Opens the body of the next phase, or says why the walk ends before it.
    fn begin_phase(
        &mut self,
        walk: &mut Walk,
        from: &mut Unroller<'_, '_>,
    ) -> Result<Option<Ending>> {
        let last_phase = walk.phases[..self.phases_begun].last();
        if last_phase.is_some_and(|phase| from.holds(phase.is_cut_off)) {
            return Ok(Some(Ending::ReadTooLittle));
        }
        if let Some(script) = from.script {
            if self.phases_begun == walk.phases.len() {
                walk.extend(from.line, script)?;
            }
            if walk.lacks_level {
                return Ok(Some(Ending::ReadTooLittle));
            }
        }
        let Some(phase) = walk.phases.get(self.phases_begun) else {
            return Ok(Some(Ending::Limit));
        };
        self.phases_begun += 1;
        // `phase.counts` is the guard "this phase is reached, and does not fail". The real agent runs the script for a
        // whole phase before it moves, so a phase that fails anywhere has no legs at all.
        if !from.holds(phase.counts) {
            let failure = phase.failures.iter().find(|(guard, _)| from.holds(*guard));
            return Ok(Some(failure.map_or(Ending::Limit, |(_, why)| Ending::Fails(why.clone()))));
        }
        self.open(&walk.bodies[phase.body], Progress::default(), vec![phase.counts], from);
        Ok(None)
    }

    /// Begins the first pass of a body at `origin`. Every case in which `guards` hold begins this body there.
    fn open(
        &mut self,
        body: &Body,
        origin: Progress,
        guards: Vec<Guard>,
        from: &mut Unroller<'_, '_>,
    ) {
        let mut items: Vec<_> =
            body.items.iter().filter(|item| from.holds(item.guard)).copied().collect();
        items.sort_by_key(|item| item.from.time);
        // Find the loop end that holds in this model, which gives the length and the number of passes. A body with no
        // loop end, such as a phase, is run once. So is a body whose pass takes no time.
        let end =
            body.ends.iter().find(|end| from.holds(end.guard)).filter(|end| end.pass.time > 0);
        let (pass, times) = end.map_or((Progress::default(), 1), |end| (end.pass, end.times));

        let later_guards: Vec<_> = guards.iter().copied().chain(end.map(|end| end.guard)).collect();
        // `i64::MAX` passes mean an endless loop. It makes the walk periodic if a pass ends where it began, and if the
        // pass does end: `is_over` says that a single pass uses up all time.
        if times == i64::MAX && pass.offset == 0 && !pass.is_over() {
            let guards = later_guards.clone();
            self.period = Some(Period {
                start: origin.time,
                rounds: pass.time,
                is_free: pass.cost == 0,
                guards,
            });
        }
        let (scope, later_scope) = (self.add_scope(guards), self.add_scope(later_guards));
        self.stack.push(OpenBody {
            items,
            next: 0,
            origin,
            scope,
            pass,
            passes_left: times - 1,
            later_scope,
        });
    }

    fn add_scope(&mut self, guards: Vec<Guard>) -> u32 {
        self.scopes.push(guards);
        self.scopes.len() as u32 - 1
    }

    /// Takes one step in the innermost open body: a leg, the start of a loop, or the end of a pass.
    fn advance(&mut self, walk: &Walk, from: &mut Unroller<'_, '_>) {
        let Some(body) = self.stack.last_mut() else { return };
        let Some(&item) = body.items.get(body.next) else {
            // This pass has no items left. Begin the next pass, or close the body if there is none.
            body.origin = body.origin.plus(body.pass, 1);
            body.next = 0;
            body.scope = body.later_scope;
            body.passes_left -= 1;
            if body.passes_left < 0 || body.origin.is_over() {
                self.stack.pop();
            }
            return;
        };
        body.next += 1;
        let (at, scope) = (body.origin.plus(item.from, 1), body.scope);
        let all_guards = || [&self.scopes[scope as usize][..], &[item.guard]].concat();
        match item.motion {
            Motion::Loop(inner) => self.open(&walk.bodies[inner], at, all_guards(), from),
            Motion::Leg { velocity, rounds } => {
                let (start_node, direction) =
                    (from.line.starts()[walk.role.agent], walk.role.direction);
                let leg = Leg {
                    start: at.time,
                    rounds: rounds.min(FOR_EVER - at.time),
                    from: start_node + direction * at.offset,
                    velocity: direction * velocity,
                };
                debug_assert_eq!(leg.start, self.legs.last().map_or(0, |last| last.leg.end()));
                let waits_for_ever = velocity == 0 && leg.end() == FOR_EVER;
                if waits_for_ever {
                    self.period = Some(Period {
                        start: leg.start,
                        rounds: 1,
                        is_free: true,
                        guards: all_guards(),
                    });
                }
                self.legs.push(GuardedLeg {
                    leg,
                    cost_before: at.cost,
                    guard: item.guard,
                    scope,
                    line: item.line,
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::agent::Role;
    use super::*;
    use crate::symbolic::logic::Formula;
    use crate::{Context, Space};
    use linemeet_core::{Distance, Knows, Params};
    use linemeet_symbolic::Program;

    #[test]
    fn a_model_picks_one_branch_and_the_leg_after_the_join_needs_no_guard() {
        let text = "function phase(i, agent)
            if agent:label(0):bit(0) == 1 then agent:sweep(1) else agent:wait(4) end
            agent:walk(2)
        end";
        let program = Program::new(text, &Params::new()).unwrap();
        let script = Script {
            program,
            knows: Knows::Nothing,
            repeats_from: None,
            reading_time: Default::default(),
        };
        let space = Space::new(Distance::new(1).unwrap());
        let mut line = UnknownLine::new(Formula::new(space.limits, Context::new()), &space);
        let mut walk = Walk::new(&mut line, Role { agent: 0, direction: 1, level: None }, 100);
        walk.extend(&mut line, &script).unwrap();
        let is_odd = line.pin(0).low.bit(0);

        for (bit, expected) in
            [(true, vec![(1, 1), (-1, 2), (1, 1), (1, 2)]), (false, vec![(0, 4), (1, 2)])]
        {
            let model = &mut Model::of_values(&line.formula.aig, [(is_odd, bit)]);
            let mut from = Unroller { line: &mut line, model, script: None, max_legs: 100 };
            let mut unrolled = Unrolled::default();
            let legs: Vec<_> = (0..)
                .map_while(|index| unrolled.leg(index, &mut walk, &mut from).unwrap())
                .collect();
            let turns: Vec<_> = legs.iter().map(|one| (one.leg.velocity, one.leg.rounds)).collect();
            assert_eq!(turns, expected);
            assert_eq!(legs.last().unwrap().guard, Guard::TRUE);
        }
    }
}
