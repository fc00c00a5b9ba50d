//! The search: the solver proposes a case, and the sweep either excludes it with all that are like it,
//! or the real Lua runs it and it becomes the worst so far.

use super::agent::Role;
use super::claims::Claims;
use super::delay::{Delay, Delays};
use super::formula::{Formula, Model};
use super::line::Line;
use super::realise::{Realised, realise};
use super::sweep::{Clauses, Survivor, Sweep};
use super::unrolled::{Ending, Source};
use super::walk::{Script, Walk};
use super::witness::worst_of;
use crate::context::Context;
use crate::draw::Random;
use crate::error::Result;
use crate::execution::FEW_DELAYS;
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use linemeet_core::{Algorithm, Case, DelayRange, Level, Round, Rules, Threshold};
use linemeet_symbolic::{Cause, Guard};
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

/// A phase is first followed for so many moves, and for four times as many whenever that is too few.
const FIRST_MOVES: u64 = 1 << 13;
/// The most moves in a phase, and legs in an unrolled walk.
const MAX_LEGS: u64 = 1 << 21;
/// After so many models that gave no real line, the gap that they leave is accepted.
const MAX_MISSES: usize = 64;

/// A sweep of all delays has paid if it gave so many clauses.
const WORTHWHILE: usize = 2;

/// After a sweep of all delays that has not paid, ever more models are swept at their own delay only.
#[derive(Default)]
struct Rests {
    length: u32,
    left: u32,
}

impl Rests {
    fn is_over(&mut self) -> bool {
        let is_over = self.left == 0;
        self.left = self.left.saturating_sub(1);
        is_over
    }

    fn note(&mut self, clauses: usize) {
        self.length = if clauses < WORTHWHILE { (2 * self.length + 1).min(15) } else { 0 };
        self.left = self.length;
    }
}

/// Why there is no upper bound, and what else the user should know.
pub(super) type Gap = (Open, Option<String>);

pub(super) struct Adversary<'a> {
    algorithm: &'a dyn Algorithm,
    script: Script,
    incumbent: &'a mut Incumbent,
    line: Line<'a>,
    walks: FxHashMap<Role, Walk>,
    asks_level: bool,
    clauses: Clauses,
    rests: Rests,
    random: Random,
    /// The space's, but with a few delays only if `narrowed` says why not all can be covered.
    rules: Rules,
    narrowed: Option<Open>,
    /// Every case that is excluded meets within this, and if `keeps_claims`, within its bound.
    upper: Round,
    keeps_claims: bool,
    /// Guards of models that gave no real line, and the least that one of them measures.
    misses: Vec<(Guard, Option<Round>)>,
}

impl<'a> Adversary<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        script: Script,
        space: &'a Space,
        incumbent: &'a mut Incumbent,
        context: Context<'a>,
    ) -> Result<Self> {
        let mut line = Line::new(Formula::new(space.limits, context), space);
        let mut delay = Delay::new(&mut line.formula);
        delay.keep_within(&mut line.formula, *space.delays.start(), *space.delays.end());
        let clauses = Clauses::new(delay, Claims::new(algorithm, &mut line)?);
        Ok(Self {
            algorithm,
            script,
            incumbent,
            line,
            walks: FxHashMap::default(),
            asks_level: false,
            clauses,
            rests: Rests::default(),
            random: Random::seed_from_u64(0),
            rules: space.rules(),
            narrowed: None,
            upper: -1,
            keeps_claims: true,
            misses: Vec::new(),
        })
    }

    pub(super) fn search(mut self, context: Context<'_>) -> Result<Result<UpperBound, Gap>> {
        // Long labels tend to be the slow ones, and a high `upper` early on saves many small steps.
        let starts = self.line.starts();
        let levels = [0, 1].map(|agent| self.line.limit(starts[agent]).map(|limit| limit.level()));
        let levels = [0, 1].map(|agent| levels[agent].map(|top| self.line.has_level(agent, top)));
        let mut hints: Vec<_> = levels.into_iter().flatten().collect();
        loop {
            let avoided = self.misses.iter().map(|&(guard, _)| !guard);
            let assumed: Vec<_> = avoided.chain(hints.iter().copied()).collect();
            let model = if self.misses.len() < MAX_MISSES {
                self.line.formula.find(&assumed)?
            } else {
                None
            };
            let gap = match model {
                Some(model) => self.examine(model)?,
                None if hints.pop().is_some() => None,
                None if self.misses.is_empty() => break,
                None => self.accept_miss(),
            };
            if let Some(gap) = gap {
                return Ok(Err(gap));
            }
        }
        if let Some(why) = self.narrowed {
            return Ok(Err((why, None)));
        }
        // Labels that no case reads must find room too, or the formula would say too much.
        let room = self.line.space.all_labels.as_ref().and_then(|limit| limit.value().to_u64());
        if room.is_some_and(|room| room < self.line.nodes.len() as u64) || self.upper < 0 {
            return Ok(Err(lack_of_labels()));
        }
        let (formula, proof) = self.line.formula.refute()?;
        Monitor::refuted(&context, &formula, proof.path());
        Ok(Ok(UpperBound::at(self.upper, self.keeps_claims).assuming(self.line.assumes)))
    }

    fn role(&mut self, agent: usize, model: &mut Model) -> Role {
        let start = self.line.starts()[agent];
        let is_flipped = self.line.flip(start);
        let direction = if self.line.formula.holds(is_flipped, model) { -1 } else { 1 };
        if !self.asks_level {
            return Role { agent, direction, level: None };
        }
        let level = (1..).map_while(|level| Level::new(level).ok()).find(|&level| {
            let has_level = self.line.has_level(agent, level);
            self.line.formula.holds(has_level, model)
        });
        Role { agent, direction, level }
    }

    /// Sweeps the model at one delay, or at all. `allowed` is `None` for a sweep that only measures. Gives the worst meeting.
    fn sweep(
        &mut self,
        model: &mut Model,
        roles: [Role; 2],
        delay: Option<Round>,
        allowed: Option<Round>,
    ) -> Result<Result<Round, Survivor>> {
        let limits = self.line.space.limits;
        let moves = limits.thresholds.pick(Threshold::Folds, FIRST_MOVES, 2);
        for role in roles {
            self.walks.entry(role).or_insert_with(|| Walk::new(&mut self.line, role, moves));
        }
        let [Some(early), Some(late)] = self.walks.get_disjoint_mut(roles.each_ref()) else {
            unreachable!("both walks were just made")
        };
        let max_legs = MAX_LEGS.min(limits.moves) as usize;
        let delays = delay.map_or(self.rules.delays.range(), |delay| delay..=delay);
        let is_thorough = delay.is_some() && compares_much(&self.line);
        let mut sweep = Sweep {
            source: Source { line: &mut self.line, script: &self.script, model, max_legs },
            walks: [early, late],
            unrolled: Default::default(),
            clauses: allowed.map(|_| &mut self.clauses),
            rules: self.rules,
            allowed: allowed.unwrap_or(Round::MAX),
            alive: Delays::range(*delays.start(), *delays.end()),
            is_thorough,
            worst: None,
        };
        Ok(sweep.run()?.map_or(Ok(sweep.worst.unwrap_or(0)), Err))
    }

    fn examine(&mut self, mut model: Model) -> Result<Option<Gap>> {
        let roles = [0, 1].map(|agent| self.role(agent, &mut model));
        let bound = self.clauses.claims.bound(|guard| self.line.formula.holds(guard, &mut model));
        let allowed = bound.map_or(self.upper, |bound| bound.min(self.upper));
        let clauses = self.clauses.len();
        let delay = self.clauses.delay.value(&self.line.formula, &mut model);
        let mut swept = self.sweep(&mut model, roles, Some(delay), Some(allowed))?;
        if swept.is_ok() && self.rests.is_over() {
            let before = self.clauses.len();
            swept = self.sweep(&mut model, roles, None, Some(allowed))?;
            self.vary_orders(&model, roles, allowed)?;
            self.rests.note(self.clauses.len() - before);
        }
        let is_current = self.line.formula.is_current(&model);
        let survivor = match swept {
            Ok(_) if is_current && self.clauses.len() == clauses => {
                return Err(disagreement("the solver offers a case that was excluded"));
            }
            Ok(_) => return Ok(None),
            Err(survivor) => survivor,
        };
        if let Some((agent, Ending::Outgrown)) = survivor.ending
            && self.regrow(roles[agent])
        {
            return Ok(None);
        }
        if !is_current {
            return Ok(None);
        }
        let views: Vec<_> = roles.iter().flat_map(|role| self.walks[role].views.clone()).collect();
        match realise(&mut self.line, &mut model, &views)? {
            Realised::Refuted => Ok(None),
            Realised::Missed(likeness) => {
                let worst = self.sweep(&mut model, roles, None, None)?.ok();
                self.misses.push((likeness, worst));
                Ok(None)
            }
            Realised::Line(graph, starts) => {
                self.run(self.line.space.case(self.algorithm, graph, starts), survivor)
            }
        }
    }

    /// A script that compares labels wherever it goes needs a few clauses for each delay, and the solver
    /// would bring them up one by one. Sweeps with random orders find many at once.
    fn vary_orders(&mut self, model: &Model, roles: [Role; 2], allowed: Round) -> Result<()> {
        while compares_much(&self.line) {
            let orders = self.line.orders.values().map(|&order| (order, self.random.random()));
            let mut varied = self.line.formula.vary(model, orders);
            let clauses = self.clauses.len();
            _ = self.sweep(&mut varied, roles, None, Some(allowed))?;
            if self.clauses.len() < clauses + WORTHWHILE {
                break;
            }
        }
        Ok(())
    }

    /// Starts a walk again so that it gets further. False if it cannot.
    fn regrow(&mut self, role: Role) -> bool {
        let walk = &self.walks[&role];
        if walk.lacks_level {
            return !std::mem::replace(&mut self.asks_level, true);
        }
        let moves = 4 * walk.max_moves;
        if moves <= MAX_LEGS {
            self.walks.insert(role, Walk::new(&mut self.line, role, moves));
        }
        moves <= MAX_LEGS
    }

    /// Runs a case in the real Lua at all delays, and moves the goal to what it shows.
    fn run(&mut self, mut case: Case, survivor: Survivor) -> Result<Option<Gap>> {
        let Some(worst) = worst_of(self.algorithm, &mut case, self.rules.delays, self.line.space)?
        else {
            return Ok(Some(lack_of_labels()));
        };
        for delay in [Some(worst.peak.delay), worst.beats_bound].into_iter().flatten() {
            case.delay = delay;
            self.incumbent.offer(self.algorithm, case.clone(), self.line.space)?;
        }
        let is_new_violation = self.keeps_claims && worst.beats_bound.is_some();
        if is_new_violation {
            self.give_up_claims();
        }
        match (worst.peak.open, survivor.ending) {
            (Some(why), _) if why.is_about_delays() && self.narrowed.is_none() => {
                // One of the first delays may still have no meeting at all.
                let first = self.rules.delays.first();
                let last = self.rules.delays.last().min(first + FEW_DELAYS);
                self.rules = self.rules.with_delays(DelayRange::new(first, last)?);
                self.clauses.delay.keep_within(&mut self.line.formula, first, last);
                self.narrowed = Some(why);
            }
            (Some(why), _) => return Ok(Some((why, None))),
            _ if worst.peak.measured > self.upper => self.upper = worst.peak.measured,
            _ if is_new_violation => {}
            (_, Some((_, Ending::Fails(mut failure)))) => {
                if let Cause::Error(what) = failure.cause {
                    failure.cause = Cause::NotModelled(format!("what follows \"{what}\""));
                }
                return Ok(Some((Open::NotModelled, Some(failure.to_string()))));
            }
            (_, Some(_)) => return Ok(Some((Open::Moves, None))),
            // The claim was taken at its least over the delays.
            (_, None)
                if self.keeps_claims && self.clauses.claims.allows(self.upper) != Guard::TRUE =>
            {
                self.give_up_claims();
            }
            (_, None) => {
                let delay = survivor.delay;
                return Err(disagreement(&format!(
                    "at delay {delay}, the real Lua meets sooner in\n{case}"
                )));
            }
        }
        Ok(None)
    }

    fn give_up_claims(&mut self) {
        self.keeps_claims = false;
        self.clauses.claims = Claims::default();
    }

    /// Raises the goal to the mildest of the models that gave no real line.
    fn accept_miss(&mut self) -> Option<Gap> {
        let Some(least) = self.misses.drain(..).filter_map(|(_, worst)| worst).min() else {
            let is_short =
                !self.line.space.kappa.suffices_for(Level::ONE) && !self.line.colours.is_empty();
            let why =
                "no labels were found for colours or bounds under which the agents may not meet";
            return Some(if is_short {
                (Open::SmallKappa, None)
            } else {
                (Open::NotModelled, Some(why.into()))
            });
        };
        if least <= self.upper {
            self.give_up_claims();
        }
        self.upper = self.upper.max(least);
        None
    }
}

/// Whether the script compares labels wherever it goes.
fn compares_much(line: &Line<'_>) -> bool {
    line.orders.len() > line.space.limits.thresholds.pick(Threshold::Waves, 32, 0)
}

fn lack_of_labels() -> Gap {
    (Open::NotModelled, Some("the script may read more labels than --all-labels leaves".into()))
}

fn disagreement(message: &str) -> crate::Error {
    linemeet_core::Error::Disagreement(format!("symbolic search: {message}")).into()
}
