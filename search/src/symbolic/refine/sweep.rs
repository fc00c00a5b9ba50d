//! Finds the first meeting of the two walks of one model, at many delays at once.
//!
//! A *model* is an assignment from the SAT solver: it proposes labels, ports, colours and a delay. Two legs *touch* at
//! a delay if agents that walk them would meet. A meeting that is early enough *blocks* its delay: it gives a clause
//! that keeps the solver from proposing those two legs at that delay again. This search for meetings is called a
//! *sweep*, and has nothing to do with `agent:sweep`.
//!
//! A delay is *alive* until its first meeting is found. The sweep takes each leg of the early agent in turn: first
//! against the sleeping late agent, then against each of the late agent's legs that overlaps it at some live delay.
//! For any one delay that is the order of time, so the first touch is its first meeting.
//!
//! Say the starts are 2 apart, the early agent begins with `walk(3)`, and meetings up to round 10 are allowed. That leg
//! finds the sleeper in round 2, which settles all delays from 2 on. The delays 0 and 1 go on to later legs. If one
//! of them has no meeting by round 10, it is a *survivor*: the sweep ends, and the model may be a new worst case.
//!
//! `linemeet_core::meeting::sweep` does the like for real walks. It folds loops, and so cannot say which two legs met.

use super::clauses::BlockingClauses;
use crate::error::{Error, Result};
use crate::symbolic::reading::{Ending, FOR_EVER, GuardedLeg, Unrolled, Unroller, Walk};
use crate::symbolic::unknowns::{DelayRun, EARLY, LATE};
use linemeet_core::meeting::{Delays, Touch, touch_on_waking, touches};
use linemeet_core::walk::{Leg, Span};
use linemeet_core::{Clock, MAX_ROUNDS, Measure, Round, Rules, Sleeper};
use smallvec::SmallVec;

/// The late agent's legs are skipped in groups of so many, where a whole group lies away from the early agent.
const GROUP: usize = 32;
/// A request to stop is looked for once in so many legs.
const LEGS_BETWEEN_CHECKS: usize = 1024;

/// A delay that the sweep could not block.
#[derive(Clone, Debug)]
pub struct Survivor {
    pub delay: Round,
    /// The agent whose walk ended before a meeting, and why; `None` if the meeting is just too late.
    pub ending: Option<(usize, Ending)>,
}

/// What a sweep came to.
pub enum Swept {
    /// Each delay met in time, and none measured more than this.
    AllMet {
        worst: Round,
    },
    Survived(Survivor),
}

/// What ends a sweep early.
pub(super) enum Halt {
    Survivor(Survivor),
    Error(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The legs from which the measure of a meeting is read.
#[derive(Clone, Copy)]
pub(super) struct LegsAt {
    /// The legs of the two agents at the time of the meeting. An agent that is asleep has none.
    pub early: Option<GuardedLeg>,
    pub late: Option<GuardedLeg>,
    /// The early agent's leg when the late one wakes, if the cost is counted from then.
    pub waking: Option<GuardedLeg>,
}

/// One sweep. Arrays have the early agent first.
pub struct Sweep<'w, 's, 'a> {
    pub unroller: Unroller<'s, 'a>,
    pub walks: [&'w mut Walk; 2],
    pub unrolled: [Unrolled; 2],
    /// Where the blocking clauses go. With `None`, the sweep only measures.
    pub clauses: Option<&'w mut BlockingClauses>,
    pub rules: Rules,
    /// The most that a meeting may measure.
    pub allowed: Round,
    pub alive: Delays,
    /// For a sweep of one delay: whether it stays alive after its first meeting, so that later touches give clauses too.
    /// They are as true as the first, and other models would need them.
    pub takes_later_touches: bool,
    /// The most that a meeting has measured so far.
    pub worst: Option<Round>,
}

fn are_apart(a: Span, b: Span) -> bool {
    a.high < b.low || b.high < a.low
}

impl Sweep<'_, '_, '_> {
    pub fn run(&mut self) -> Result<Swept> {
        match self.all_early_legs() {
            Err(Halt::Error(error)) => return Err(error),
            // A delay that was kept alive after its meeting always runs out of time in the end.
            Err(Halt::Survivor(_)) if self.takes_later_touches && self.worst.is_some() => {}
            Err(Halt::Survivor(survivor)) => return Ok(Swept::Survived(survivor)),
            Ok(()) => {}
        }
        Ok(Swept::AllMet { worst: self.worst.unwrap_or(0) })
    }

    fn least_alive(&self) -> Option<Round> {
        self.alive.hull().map(|(least, _)| least)
    }

    fn all_early_legs(&mut self) -> Result<(), Halt> {
        // The nodes that each full group of the late agent's legs covers.
        let mut group_spans = Vec::new();
        for index in 0.. {
            let Some(least) = self.least_alive() else { break };
            let early = self.needed_leg(EARLY, index, least)?;
            self.block_later_periods(&early.leg);
            self.against_sleeper(&early)?;
            self.against_late_legs(&early, &mut group_spans)?;
            if let Some(least) = self.least_alive() {
                self.give_up_if_too_late(least, early.leg.end())?;
            }
        }
        Ok(())
    }

    /// A leg that a live delay needs. If the walk ends before it, that delay survives.
    fn needed_leg(&mut self, agent: usize, index: usize, delay: Round) -> Result<GuardedLeg, Halt> {
        if (index + 1).is_multiple_of(LEGS_BETWEEN_CHECKS) {
            self.unroller.line.formula.check()?;
        }
        let unrolled = &mut self.unrolled[agent];
        let leg = unrolled.leg(index, self.walks[agent], &mut self.unroller)?;
        leg.ok_or_else(|| {
            let ending = unrolled.ending.clone().map(|why| (agent, why));
            Halt::Survivor(Survivor { delay, ending })
        })
    }

    /// Takes a leg of the early agent against the late agent on its start, up to the moment at which that wakes.
    fn against_sleeper(&mut self, early: &GuardedLeg) -> Result<(), Halt> {
        let late_start = self.unroller.line.starts()[LATE];
        let mut found = None;
        if self.rules.sleeper == Sleeper::Absent {
            found = touch_on_waking(&early.leg, late_start);
        } else {
            // A sleep is a wait that is longer than any delay, and ends at time 0 of the late agent's clock.
            let sleep = Leg { start: -FOR_EVER, rounds: FOR_EVER, from: late_start, velocity: 0 };
            touches(&early.leg, &sleep, self.rules.crossing, |touch| found = Some(touch));
        }
        for (touch, delays) in runs_of(found) {
            self.take_touch(touch, delays, early, None)?;
        }
        Ok(())
    }

    /// Takes a leg of the early agent against each leg of the late one that overlaps it at a live delay.
    fn against_late_legs(
        &mut self,
        early: &GuardedLeg,
        group_spans: &mut Vec<Span>,
    ) -> Result<(), Halt> {
        let Some((mut least, largest)) = self.alive.hull() else { return Ok(()) };
        let early_span = early.leg.span();
        // Skip the legs that are over before this one begins, even at the largest delay.
        let mut index = self.unrolled[LATE]
            .legs
            .partition_point(|late| late.leg.end() + largest <= early.leg.start);
        loop {
            let known_legs = &self.unrolled[LATE].legs;
            let late_time = known_legs[..index].last().map_or(0, |before| before.leg.end());
            if late_time + least >= early.leg.end() {
                return Ok(());
            }
            let group = group_spans.get(index / GROUP).filter(|_| index.is_multiple_of(GROUP));
            if group.is_some_and(|&span| are_apart(span, early_span)) {
                index += GROUP;
                continue;
            }
            // One leg of the early agent can last for ever, and the late agent must not be unrolled that far.
            if index == known_legs.len() {
                self.give_up_if_too_late(least, late_time + least)?;
            }
            let late = self.needed_leg(LATE, index, least)?;
            index += 1;
            if index == (group_spans.len() + 1) * GROUP {
                group_spans.extend(span_of(&self.unrolled[LATE].legs[index - GROUP..index]));
            }
            if !are_apart(late.leg.span(), early_span) {
                self.against_late_leg(early, &late, least)?;
                let Some(now_least) = self.least_alive() else { return Ok(()) };
                least = now_least;
            }
        }
    }

    fn against_late_leg(
        &mut self,
        early: &GuardedLeg,
        late: &GuardedLeg,
        least: Round,
    ) -> Result<(), Halt> {
        let mut found = SmallVec::<[Touch; 2]>::new();
        touches(&early.leg, &late.leg, self.rules.crossing, |touch| found.push(touch));
        for (touch, delays) in runs_of(found) {
            self.take_touch(touch, delays, early, Some(late))?;
            if self.takes_later_touches {
                self.alive = Delays::range(least, least);
            }
        }
        Ok(())
    }

    /// Ends the sweep if a delay has had no meeting up to `time`, and any later one would measure too much.
    fn give_up_if_too_late(&self, delay: Round, time: Round) -> Result<(), Halt> {
        let legs = LegsAt {
            early: self.leg_at(EARLY, time),
            late: self.leg_at(LATE, time - delay),
            waking: if self.counts_cost_from_waking() { self.leg_at(EARLY, delay) } else { None },
        };
        // The next round adds one to the time, but perhaps nothing to the cost.
        let soonest = if self.rules.measure == Measure::Time { time + 1 } else { time };
        if self.measure(soonest, delay, &legs) > self.allowed {
            return Err(Halt::Survivor(Survivor { delay, ending: None }));
        }
        Ok(())
    }

    /// Once the early agent repeats, a delay has the same future as the one a period before. It also measures the same,
    /// unless the measure counts what happened in that period. The first period of delays then stands for all later ones,
    /// which are blocked. Without this, there would be no end of delays.
    fn block_later_periods(&mut self, early: &Leg) {
        let Some(period) = &self.unrolled[EARLY].period else { return };
        let adds_nothing = self.rules.clock == Clock::Late
            || self.rules.measure == Measure::Cost && period.is_free;
        let second_period = period.start.max(self.rules.delays.first()) + period.rounds;
        if !adds_nothing || early.end() < second_period.min(FOR_EVER) {
            return;
        }
        for run in DelayRun::covering(second_period, MAX_ROUNDS) {
            let mut was_alive = false;
            self.alive.cut(run.parity(), run.first, run.last, |_, _| was_alive = true);
            if was_alive && let Some(clauses) = &mut self.clauses {
                clauses.block(&mut self.unroller.line.formula, period.guards.clone(), run);
            }
        }
    }

    /// The leg of an agent that has this time in it, or else the last so far.
    pub(super) fn leg_at(&self, agent: usize, time: Round) -> Option<GuardedLeg> {
        let legs = &self.unrolled[agent].legs;
        legs.get(legs.partition_point(|one| one.leg.end() < time)).or(legs.last()).copied()
    }

    pub(super) fn counts_cost_from_waking(&self) -> bool {
        self.rules.measure == Measure::Cost && self.rules.clock == Clock::Late
    }

    /// What the rules count for a meeting at `time`.
    pub(super) fn measure(&self, time: Round, delay: Round, legs: &LegsAt) -> Round {
        let cost = |leg: &Option<GuardedLeg>, time| leg.as_ref().map_or(0, |leg| leg.cost_at(time));
        match (self.rules.measure, self.rules.clock) {
            (_, Clock::Late) if time <= delay => 0,
            (Measure::Time, Clock::Early) => time,
            (Measure::Time, Clock::Late) => time - delay,
            (Measure::Cost, _) => {
                cost(&legs.early, time) + cost(&legs.late, time - delay) - cost(&legs.waking, delay)
            }
        }
    }
}

/// The delays of some touches that a case can have, as a run for each parity.
fn runs_of(touches: impl IntoIterator<Item = Touch>) -> impl Iterator<Item = (Touch, DelayRun)> {
    touches.into_iter().flat_map(|touch| {
        DelayRun::covering(touch.first, touch.last)
            .filter(move |run| touch.parities().contains(&run.parity()))
            .filter_map(move |run| Some((touch, run.within(0, MAX_ROUNDS)?)))
    })
}

/// The nodes that some legs cover.
fn span_of(legs: &[GuardedLeg]) -> Option<Span> {
    let spans = legs.iter().map(|one| one.leg.span());
    spans.reduce(|a, b| Span { low: a.low.min(b.low), high: a.high.max(b.high) })
}
