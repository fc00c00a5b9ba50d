//! The one walk that an agent takes in a model, unrolled as far as it is needed. Each leg knows the
//! guards under which it is made in any other model.

use super::body::{Body, FOR_EVER, Item, Move, Shift};
use super::formula::Model;
use super::line::Line;
use super::walk::{Script, Walk};
use crate::error::Result;
use linemeet_core::{Position, Round};
use linemeet_symbolic::{Failure, Guard};

/// So many phases in a row may take no time. The real Lua ends with an error before that.
const MAX_EMPTY_PHASES: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub(super) start: Round,
    pub(super) rounds: Round,
    pub(super) from: Position,
    /// Towards larger positions.
    pub(super) velocity: i64,
    /// The edges walked before it, if the rules count them.
    pub(super) cost: i64,
    pub(super) guard: Guard,
    /// The place in [`Unrolled::contexts`] of its other guards.
    pub(super) context: usize,
}

impl Leg {
    pub(super) fn end(&self) -> Round {
        self.start + self.rounds
    }

    pub(super) fn to(&self) -> Position {
        self.from + self.velocity * self.rounds
    }

    pub(super) fn cost_at(&self, time: Round) -> i64 {
        self.cost + self.velocity.abs() * (time - self.start).clamp(0, self.rounds)
    }
}

/// Why a walk has no more legs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    /// The next phase fails, or is not modelled.
    Fails(Failure),
    /// The walk must be made again: with a level, or with more moves in a phase.
    Outgrown,
    /// Time, or the legs allowed, have run out.
    Limit,
}

/// From `start` on, the agent does the same every `rounds` rounds, wherever the context's guards hold.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) start: Round,
    pub(super) rounds: Round,
    pub(super) is_still: bool,
    pub(super) context: usize,
}

/// A body that is being unrolled.
struct Pass {
    items: Vec<Item>,
    place: usize,
    origin: Shift,
    context: usize,
    /// What one pass does, how many more there are, and their context.
    step: Shift,
    more: i64,
    later: usize,
}

#[derive(Default)]
pub(super) struct Unrolled {
    pub(super) legs: Vec<Leg>,
    pub(super) contexts: Vec<Vec<Guard>>,
    pub(super) ending: Option<Ending>,
    pub(super) period: Option<Period>,
    phases: usize,
    passes: Vec<Pass>,
}

/// All that a walk is unrolled from.
pub(super) struct Source<'s, 'a> {
    pub(super) line: &'s mut Line<'a>,
    pub(super) script: &'s Script,
    pub(super) model: &'s mut Model,
    pub(super) max_legs: usize,
}

impl Unrolled {
    pub(super) fn guards(&self, leg: &Leg) -> impl Iterator<Item = Guard> {
        self.contexts[leg.context].iter().copied().chain([leg.guard])
    }

    /// The leg with this index, which is at most the number of legs so far.
    pub(super) fn leg(
        &mut self,
        index: usize,
        walk: &mut Walk,
        source: &mut Source<'_, '_>,
    ) -> Result<Option<Leg>> {
        let phases = self.phases;
        while index >= self.legs.len() && self.ending.is_none() {
            let is_over = self.legs.last().is_some_and(|leg| leg.end() >= FOR_EVER);
            if is_over || index >= source.max_legs || self.phases > phases + MAX_EMPTY_PHASES {
                self.ending = Some(Ending::Limit);
            } else if self.passes.is_empty() {
                self.begin_phase(walk, source)?;
            } else {
                self.advance(walk, source);
            }
        }
        Ok(self.legs.get(index).copied())
    }

    fn begin_phase(&mut self, walk: &mut Walk, source: &mut Source<'_, '_>) -> Result<()> {
        let last = self.phases.checked_sub(1).map(|last| walk.phases[last].is_cut_off);
        let is_cut_off = last.is_some_and(|guard| source.line.formula.holds(guard, source.model));
        if !is_cut_off && self.phases == walk.phases.len() {
            walk.extend(source.line, source.script)?;
        }
        if is_cut_off || walk.lacks_level {
            self.ending = Some(Ending::Outgrown);
            return Ok(());
        }
        let phase = &walk.phases[self.phases];
        self.phases += 1;
        let mut holds = |guard| source.line.formula.holds(guard, source.model);
        if !holds(phase.is_sound) {
            let failure = phase.failures.iter().find(|(guard, _)| holds(*guard));
            self.ending =
                Some(failure.map_or(Ending::Limit, |(_, why)| Ending::Fails(why.clone())));
            return Ok(());
        }
        self.enter(&walk.bodies[phase.body], Shift::default(), vec![phase.is_sound], source);
        Ok(())
    }

    fn enter(
        &mut self,
        body: &Body,
        origin: Shift,
        mut guards: Vec<Guard>,
        source: &mut Source<'_, '_>,
    ) {
        let mut holds = |guard| source.line.formula.holds(guard, source.model);
        let mut items: Vec<_> =
            body.items.iter().copied().filter(|item| holds(item.guard)).collect();
        items.sort_by_key(|item| item.from.time);
        let end = body.ends.iter().find(|end| holds(end.guard)).filter(|end| end.shift.time > 0);
        let context = self.contexts.len();
        self.contexts.push(guards.clone());
        guards.extend(end.map(|end| end.guard));
        self.contexts.push(guards);
        let (step, times) = end.map_or((Shift::default(), 1), |end| (end.shift, end.times));
        if times == Round::MAX && step.offset == 0 && !step.is_over() {
            let (start, rounds, is_still) = (origin.time, step.time, step.cost == 0);
            self.period = Some(Period { start, rounds, is_still, context: context + 1 });
        }
        self.passes.push(Pass {
            items,
            place: 0,
            origin,
            context,
            step,
            more: times - 1,
            later: context + 1,
        });
    }

    fn advance(&mut self, walk: &Walk, source: &mut Source<'_, '_>) {
        let Some(pass) = self.passes.last_mut() else { return };
        let Some(&Item { guard, from, what }) = pass.items.get(pass.place) else {
            pass.origin = pass.origin.plus(pass.step, 1);
            (pass.place, pass.context, pass.more) = (0, pass.later, pass.more - 1);
            if pass.more < 0 || pass.origin.is_over() {
                self.passes.pop();
            }
            return;
        };
        pass.place += 1;
        let (at, context) = (pass.origin.plus(from, 1), pass.context);
        let guards = || [&self.contexts[context][..], &[guard]].concat();
        match what {
            Move::Repeat(body) => self.enter(&walk.bodies[body], at, guards(), source),
            Move::Leg { velocity, rounds } => {
                let leg = Leg {
                    start: at.time,
                    rounds: rounds.min(FOR_EVER - at.time),
                    from: source.line.starts()[walk.role.agent] + walk.role.direction * at.offset,
                    velocity: walk.role.direction * velocity,
                    cost: at.cost,
                    guard,
                    context,
                };
                debug_assert_eq!(leg.start, self.legs.last().map_or(0, Leg::end));
                if velocity == 0 && leg.end() == FOR_EVER {
                    let context = self.contexts.len();
                    self.period =
                        Some(Period { start: leg.start, rounds: 1, is_still: true, context });
                    self.contexts.push(guards());
                }
                self.legs.push(leg);
            }
        }
    }
}
