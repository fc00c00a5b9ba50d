//! The two walks of one model against each other, at all delays. Each first meeting that is early
//! enough becomes a clause, which excludes every case that has the same two legs at such a delay.

use super::body::FOR_EVER;
use super::claims::Claims;
use super::delay::{Delay, Delays, Run};
use super::touch::{self, Touch};
use super::unrolled::{Ending, Leg, Source, Unrolled};
use super::walk::Walk;
use crate::error::Result;
use linemeet_core::{Clock, MAX_ROUNDS, Measure, Position, Round, Rules};
use linemeet_symbolic::Guard;
use rustc_hash::FxHashSet;

/// The late agent's legs are skipped in groups of so many, where the early agent is elsewhere.
const GROUP: usize = 32;

/// A delay that the sweep could not exclude.
#[derive(Clone, Debug)]
pub(super) struct Survivor {
    pub(super) delay: Round,
    /// The agent whose walk ended first, and why; `None` if the meeting is too late.
    pub(super) ending: Option<(usize, Ending)>,
}

/// The clauses so far, and what they are about.
pub(super) struct Clauses {
    pub(super) delay: Delay,
    pub(super) claims: Claims,
    known: FxHashSet<Box<[Guard]>>,
}

impl Clauses {
    pub(super) fn new(delay: Delay, claims: Claims) -> Self {
        Self { delay, claims, known: FxHashSet::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.known.len()
    }
}

pub(super) struct Sweep<'w, 's, 'a> {
    pub(super) source: Source<'s, 'a>,
    pub(super) walks: [&'w mut Walk; 2],
    pub(super) unrolled: [Unrolled; 2],
    /// Without them, the sweep only measures.
    pub(super) clauses: Option<&'w mut Clauses>,
    pub(super) rules: Rules,
    /// The most that a meeting may measure.
    pub(super) allowed: Round,
    pub(super) alive: Delays,
    /// Whether the one delay that is alive stays so, and gives a clause for each later touch too.
    pub(super) is_thorough: bool,
    /// The most that a meeting has measured.
    pub(super) worst: Option<Round>,
}

/// What ends a sweep early.
enum Halt {
    Survivor(Survivor),
    Error(crate::Error),
}

impl From<crate::Error> for Halt {
    fn from(error: crate::Error) -> Self {
        Self::Error(error)
    }
}

fn span(leg: &Leg) -> [Position; 2] {
    [leg.from.min(leg.to()), leg.from.max(leg.to())]
}

impl Sweep<'_, '_, '_> {
    pub(super) fn run(&mut self) -> Result<Option<Survivor>> {
        match self.all_legs() {
            Ok(()) => Ok(None),
            Err(Halt::Survivor(_)) if self.is_thorough && self.worst.is_some() => Ok(None),
            Err(Halt::Survivor(survivor)) => Ok(Some(survivor)),
            Err(Halt::Error(error)) => Err(error),
        }
    }

    /// A leg that the delay still needs.
    fn leg(&mut self, agent: usize, index: usize, delay: Round) -> Result<Leg, Halt> {
        if index % 1024 == 1023 {
            self.source.line.formula.check()?;
        }
        let unrolled = &mut self.unrolled[agent];
        let leg = unrolled.leg(index, self.walks[agent], &mut self.source)?;
        let ending = || unrolled.ending.clone().map(|why| (agent, why));
        leg.ok_or_else(|| Halt::Survivor(Survivor { delay, ending: ending() }))
    }

    fn all_legs(&mut self) -> Result<(), Halt> {
        let late_start = self.source.line.starts()[1];
        let mut groups = Vec::new();
        for index in 0.. {
            let Some(least) = self.alive.first_from(0) else { break };
            let early = self.leg(0, index, least)?;
            self.fold_delays(&early);
            for touch in touch::with_sleeper(&early, late_start, self.rules.sleeper) {
                self.meet(touch, &early, None)?;
            }
            self.against_late(&early, &mut groups)?;
            if let Some(least) = self.alive.first_from(0) {
                self.check_patience(least, early.end())?;
            }
        }
        Ok(())
    }

    /// The legs of the late agent come in order, so each delay has its first meeting first.
    fn against_late(&mut self, early: &Leg, groups: &mut Vec<[Position; 2]>) -> Result<(), Halt> {
        let Some(largest) = self.alive.largest() else { return Ok(()) };
        let reach = span(early);
        let is_apart = |[low, high]: [Position; 2]| high < reach[0] || low > reach[1];
        let mut index =
            self.unrolled[1].legs.partition_point(|leg| leg.end() + largest <= early.start);
        let mut least = self.alive.first_from(0);
        loop {
            let legs = &self.unrolled[1].legs;
            let start = index.checked_sub(1).map_or(0, |last| legs[last].end());
            let Some(delay) = least.filter(|delay| start + delay < early.end()) else {
                return Ok(());
            };
            if index % GROUP == 0 && groups.get(index / GROUP).is_some_and(|&group| is_apart(group))
            {
                index += GROUP;
                continue;
            }
            if index == legs.len() {
                self.check_patience(delay, start + delay)?;
            }
            let late = self.leg(1, index, delay)?;
            index += 1;
            if index == (groups.len() + 1) * GROUP {
                let spans = self.unrolled[1].legs[index - GROUP..index].iter().map(span);
                groups.extend(spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]));
            }
            if !is_apart(span(&late)) {
                for touch in touch::between(early, &late, self.rules.crossing) {
                    self.meet(touch, early, Some(&late))?;
                    if self.is_thorough {
                        self.alive = Delays::range(delay, delay);
                    }
                    least = self.alive.first_from(0);
                }
            }
        }
    }

    /// The leg of an agent that has this time in it, or else the last so far.
    fn leg_at(&self, agent: usize, time: Round) -> Option<Leg> {
        let legs = &self.unrolled[agent].legs;
        legs.get(legs.partition_point(|leg| leg.end() < time)).or(legs.last()).copied()
    }

    /// What the rules count, given the legs that have `time` and, for the early agent, `delay` in them.
    fn measure(&self, time: Round, delay: Round, [early, late, waking]: [Option<Leg>; 3]) -> Round {
        let cost = |leg: Option<Leg>, time| leg.map_or(0, |leg| leg.cost_at(time));
        match (self.rules.measure, self.rules.clock) {
            (_, Clock::Late) if time <= delay => 0,
            (Measure::Time, Clock::Early) => time,
            (Measure::Time, Clock::Late) => time - delay,
            (Measure::Cost, _) => {
                cost(early, time) + cost(late, time - delay) - cost(waking, delay)
            }
        }
    }

    fn counts_from_waking(&self) -> bool {
        (self.rules.measure, self.rules.clock) == (Measure::Cost, Clock::Late)
    }

    /// Gives up on a delay that has no meeting up to `time`, once no later one would do.
    fn check_patience(&self, delay: Round, time: Round) -> Result<(), Halt> {
        let waking = self.leg_at(0, delay).filter(|_| self.counts_from_waking());
        let legs = [self.leg_at(0, time), self.leg_at(1, time - delay), waking];
        let is_timed = self.rules.measure == Measure::Time;
        if self.measure(time + Round::from(is_timed), delay, legs) > self.allowed {
            return Err(Halt::Survivor(Survivor { delay, ending: None }));
        }
        Ok(())
    }

    /// Takes in a touch, which is the first meeting of those of its delays that are alive.
    fn meet(&mut self, touch: Touch, early: &Leg, late: Option<&Leg>) -> Result<(), Halt> {
        let legs = |waking| [Some(*early), late.copied(), waking];
        for mut met in self.alive.remove(touch.delays) {
            if late.is_none() || !self.counts_from_waking() {
                self.meet_linearly(touch, [met, touch.delays], legs(None))?;
                continue;
            }
            // The cost before the late agent wakes is linear in the delay within one leg.
            while let Some(waking) = self.leg_at(0, met.first) {
                let all = touch.delays.within(waking.start, waking.end()).unwrap_or(met);
                let part = met.within(all.first, all.last).unwrap_or(met);
                self.meet_linearly(touch, [part, all], legs(Some(waking)))?;
                let Some(rest) = met.within(part.last + 1, met.last) else { break };
                met = rest;
            }
        }
        Ok(())
    }

    /// The measure is monotone on the run `all`, and `met` is the part that meets here first.
    fn meet_linearly(
        &mut self,
        touch: Touch,
        [met, all]: [Run; 2],
        legs: [Option<Leg>; 3],
    ) -> Result<(), Halt> {
        let horizon = self.source.line.space.limits.horizon;
        let measure = |delay| self.measure(touch.time(delay), delay, legs);
        let is_early = |delay| measure(delay) <= self.allowed && touch.time(delay) <= horizon;
        if let Some(delay) = [met.first, met.last].into_iter().find(|&delay| !is_early(delay)) {
            let ending = (measure(delay) <= self.allowed).then_some((0, Ending::Limit));
            return Err(Halt::Survivor(Survivor { delay, ending }));
        }
        let widest = |mut good: Round, mut far: Round| {
            while !is_early(far) {
                let middle = good + (far - good) / 4 * 2;
                match middle {
                    _ if middle == good => return good,
                    _ if is_early(middle) => good = middle,
                    _ => far = middle,
                }
            }
            far
        };
        let run = Run { first: widest(met.first, all.first), last: widest(met.last, all.last) };
        let most = measure(run.first).max(measure(run.last));
        self.worst = self.worst.max(Some(measure(met.first).max(measure(met.last))));
        let unrolled = [0, 1, 0].map(|agent| &self.unrolled[agent]);
        let guards = legs
            .iter()
            .zip(unrolled)
            .flat_map(|(leg, unrolled)| leg.iter().flat_map(|leg| unrolled.guards(leg)));
        let mut guards: Vec<_> = guards.collect();
        guards.extend(self.clauses.as_ref().map(|clauses| clauses.claims.allows(most)));
        self.exclude(guards, run);
        Ok(())
    }

    fn exclude(&mut self, mut guards: Vec<Guard>, delays: Run) {
        let Some(clauses) = &mut self.clauses else { return };
        let formula = &mut self.source.line.formula;
        guards.extend(clauses.delay.is_in(formula, delays));
        guards.retain(|&guard| guard != Guard::TRUE);
        guards.sort_unstable();
        guards.dedup();
        if clauses.known.insert(guards.as_slice().into()) {
            formula.exclude(guards);
        }
    }

    /// Once the early agent repeats, a delay measures no more than the one a period before, unless the
    /// measure counts the time that has passed. So the first period of delays stands for the later ones.
    fn fold_delays(&mut self, early: &Leg) {
        let Some(period) = self.unrolled[0].period else { return };
        let is_free = period.is_still && self.rules.measure == Measure::Cost;
        let first = period.start.max(self.rules.delays.first()) + period.rounds;
        if (self.rules.clock == Clock::Late || is_free) && early.end() >= first.min(FOR_EVER) {
            for run in Run::both(first, MAX_ROUNDS) {
                if !self.alive.remove(run).is_empty() {
                    self.exclude(self.unrolled[0].contexts[period.context].clone(), run);
                }
            }
        }
    }
}
