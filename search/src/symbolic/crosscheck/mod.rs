//! The *cross-check*: does the real algorithm do what its text was read to do?
//!
//! The *reading* is the result of executing the script symbolically: its legs, each with a *guard*, which is the
//! condition on the unknown labels, ports and colours under which the leg is made. A *model* is an assignment from the
//! SAT solver, which makes each guard true or false.
//!
//! The checked proof is about the reading, and the reading comes from our own interpreter. If that differs from the real
//! Lua anywhere, the upper bound may be false. Take
//!
//! ```lua
//! if agent:label(0) == 12345 and something_that_the_interpreter_gets_wrong then agent:wait(100000) end
//! ```
//!
//! The reading has no wait, so no model is slow, and no witness has that label. Random labels never have it either. But
//! the reading did note the *branch* "the label is 12345". So, as in *concolic testing*, the solver is asked for a case
//! that takes it. The real algorithm is run on that case, and its moves are compared with the reading's, round by round.
//! A difference ends the search with no upper bound.
//!
//! The cases are the search's own witnesses, then random ones for as long as they take new branches, and then one from
//! the solver for each branch that is left, within a budget. This is a test and not a proof: it cannot find a difference
//! that needs two branches together, or one behind a branch that the reading never saw.
//!
//! | file | job |
//! |---|---|
//! | `coverage` | the branches that no case has taken yet |
//! | `inputs` | random cases, and cases that take a given branch |
//! | `compare` | the real moves of one agent beside those that were read |

mod compare;
mod coverage;
mod inputs;

use super::logic::Model;
use super::no_bound::NoBound;
use super::reading::{Role, Unroller, Walks};
use super::unknowns::UnknownLine;
use super::witness;
use crate::context::Context;
use crate::draw::Random;
use crate::error::Result;
use crate::space::Space;
use crate::upper_bound::UpperBound;
use compare::{Compared, compare};
use coverage::Coverage;
use inputs::Solution;
use linemeet_core::{Algorithm, Case};
use rand::SeedableRng;
use std::collections::BTreeMap;

/// Random cases are tried until so many in a row have taken no new branch, or until so many have been tried in all.
const FRUITLESS_RANDOM_CASES: usize = 16;
const MAX_RANDOM_CASES: usize = 128;
/// The work that may go into cases from the solver. One unit is about one gate that is evaluated, so that the budget
/// is the same on every machine.
const SOLVER_BUDGET: usize = 50_000_000;
/// However much they cost, so many branches get a case from the solver.
const MIN_SOLVED_BRANCHES: usize = 64;
/// What a question to the solver, a real move, and a variable in a model of the solver count as work.
const WORK_PER_QUESTION: usize = 1000;
const WORK_PER_MOVE: usize = 50;
const WORK_PER_VARIABLE: usize = 10;

/// A walk is compared for twice as many legs as any sweep has needed, and for at least so many.
const MIN_LEGS: usize = 256;
/// The real agent gets so many moves for each leg. A phase counts as 16 moves, and may have just one leg.
const MOVES_PER_LEG: u64 = 20;
/// It gets so many more to finish a long phase, since an error anywhere in a phase ends the real run.
const MOVES_FOR_LONG_PHASE: u64 = 1 << 17;
/// Once so many runs have used those up, the script is taken to have endless phases, and no further run gets them.
const MAX_ENDLESS_RUNS: usize = 2;
/// The interpreter counts a join of paths as a move too, so it gets so many for each real one.
const READ_MOVES_PER_MOVE: u64 = 4;

/// The state of one cross-check.
pub struct CrossCheck<'c, 'a> {
    algorithm: &'c dyn Algorithm,
    line: &'c mut UnknownLine<'a>,
    walks: &'c mut Walks,
    /// The roles whose walks are being checked.
    roles: Vec<Role>,
    /// How many legs of a walk are compared.
    legs: usize,
    /// The roles of which a phase was read only in part, though the real one ended, with the moves that it took.
    unfinished: BTreeMap<Role, u64>,
    endless_runs: usize,
    cases_run: usize,
    work: usize,
}

impl<'c, 'a> CrossCheck<'c, 'a> {
    /// A check of all walks. `most_legs` is the most that the search has needed of one.
    pub fn new(
        algorithm: &'c dyn Algorithm,
        line: &'c mut UnknownLine<'a>,
        walks: &'c mut Walks,
        most_legs: usize,
    ) -> Self {
        Self {
            algorithm,
            line,
            roles: walks.roles(),
            walks,
            legs: MIN_LEGS.max(2 * most_legs),
            unfinished: BTreeMap::new(),
            endless_runs: 0,
            cases_run: 0,
            work: 0,
        }
    }

    /// Checks the reading behind `bound`. The formula must have no blocking clauses any more.
    pub fn run(
        mut self,
        witnesses: Vec<Case>,
        bound: UpperBound,
        context: Context<'_>,
    ) -> Result<(), NoBound> {
        self.cover_branches(witnesses, bound, context)?;

        // The search read a phase only as far as the meetings. The rest of it cannot delay one, but it can raise an
        // error, and then the case has no answer at all. So such phases are now read to their end, and checked too.
        let unfinished = std::mem::take(&mut self.unfinished);
        if !unfinished.is_empty() {
            self.roles = unfinished.keys().copied().collect();
            for (role, moves) in unfinished {
                self.walks.restart(self.line, role, READ_MOVES_PER_MOVE * moves);
            }
            self.cover_branches(Vec::new(), bound, context)?;
        }
        Ok(())
    }

    /// Compares the moves of just one case, at any time during the search.
    pub fn run_on(mut self, mut case: Case) -> Result<(), NoBound> {
        self.compare_moves(&mut case, &Coverage::default())?;
        Ok(())
    }

    /// Tries the given cases, then random ones, then cases from the solver.
    fn cover_branches(
        &mut self,
        given: Vec<Case>,
        bound: UpperBound,
        context: Context<'_>,
    ) -> Result<(), NoBound> {
        for &role in &self.roles {
            self.walks.catch_up(self.line, role)?;
        }
        let mut coverage = Coverage::of(self.roles.iter().map(|&role| self.walks.of(role)));
        let branches = coverage.untaken();
        for case in given {
            self.try_case(case, bound, &mut coverage)?;
        }

        self.try_random_cases(bound, &mut coverage)?;
        self.try_solved_cases(bound, &mut coverage)?;
        context.explain(format_args!(
            "symbolic search: {} real cases agree with the reading; of its {branches} branches, {} were left untried",
            self.cases_run,
            coverage.untaken(),
        ));
        Ok(())
    }

    fn try_random_cases(
        &mut self,
        bound: UpperBound,
        coverage: &mut Coverage,
    ) -> Result<(), NoBound> {
        let mut random = Random::seed_from_u64(0);
        let mut fruitless = 0;
        for _ in 0..MAX_RANDOM_CASES {
            let untaken_before = coverage.untaken();
            if let Some(case) = inputs::random_case(self.algorithm, self.line, &mut random)? {
                self.try_case(case, bound, coverage)?;
            }
            fruitless = if coverage.untaken() < untaken_before { 0 } else { fruitless + 1 };
            if fruitless == FRUITLESS_RANDOM_CASES {
                break;
            }
        }
        Ok(())
    }

    /// Asks the solver for a case that takes each branch that is left.
    fn try_solved_cases(
        &mut self,
        bound: UpperBound,
        coverage: &mut Coverage,
    ) -> Result<(), NoBound> {
        coverage.take_lines_in_turn();
        let budget_ends_at = self.work + SOLVER_BUDGET;
        let mut asked = 0;
        while (asked < MIN_SOLVED_BRANCHES || self.work < budget_ends_at)
            && let Some(target) = coverage.next_target()
        {
            asked += 1;
            self.work += WORK_PER_QUESTION;
            let colours: Vec<_> = self.walks.of(target.role).colours.iter().copied().collect();
            let solution = inputs::case_where(self.algorithm, self.line, &target.guards, &colours)?;
            if matches!(solution, Solution::Impossible) {
                continue;
            }
            coverage.keep(target);
            self.work += WORK_PER_VARIABLE * self.line.formula.variables();
            if let Solution::Case(case) = solution {
                self.try_case(*case, bound, coverage)?;
            }
        }
        Ok(())
    }

    /// Runs one case, and notes the branches that it takes.
    fn try_case(
        &mut self,
        mut case: Case,
        bound: UpperBound,
        coverage: &mut Coverage,
    ) -> Result<(), NoBound> {
        self.line.formula.check()?;
        // A whole run comes first, as `run` would make it. So an error of the script is reported as it is there.
        let space = self.space_for_real_runs();
        let Some(worst) = witness::run(self.algorithm, &mut case, space.rules().delays, &space)?
        else {
            return Ok(());
        };
        let Some(mut model) = self.compare_moves(&mut case, coverage)? else { return Ok(()) };
        self.cases_run += 1;
        self.work += self.line.formula.aig.len();
        coverage.mark_taken(|guard| self.line.formula.holds(guard, &mut model));

        // The moves were compared only for so long, and the claim was asked for at only some labels.
        if worst.peak.open.is_none() {
            let is_too_slow = bound.upper.is_ok_and(|upper| worst.peak.measured > upper);
            if is_too_slow || bound.within_bounds && worst.beats_bound.is_some() {
                let how = "the script was misread: a real case meets later than the reading allows"
                    .into();
                return Err(NoBound::Misread { case: Box::new(case), how });
            }
        }
        Ok(())
    }

    /// Compares the real moves of both agents with the reading, and gives the values that the unknowns have in this case.
    /// `None` if the case cannot be completed within the space.
    fn compare_moves(
        &mut self,
        case: &mut Case,
        coverage: &Coverage,
    ) -> Result<Option<Model>, NoBound> {
        // The reading speaks only of lines within the space, so each node that it knows needs a label from there.
        if let Some(limit) = &self.line.space.all_labels {
            let nodes = self.line.nodes.keys().map(|&node| self.line.position_in(case, node));
            let unplaced: Vec<_> =
                nodes.filter(|node| !case.graph.placed().contains_key(node)).collect();
            if !witness::place_small_labels(case, unplaced, limit)? {
                return Ok(None);
            }
        }
        let briefing = self.space_for_real_runs().briefing();
        let mut model = self.line.model_of(case);
        for &role in &self.roles {
            let ([walk], _) = self.walks.open(self.line, [role]);
            if !self.line.formula.holds(walk.has_role, &mut model) {
                continue;
            }
            let mut unroller =
                Unroller { line: self.line, model: &mut model, script: None, max_legs: self.legs };
            match compare(self.algorithm, case, &briefing, walk, &mut unroller)? {
                Compared::Differs(difference) => {
                    let how =
                        difference.describe(&coverage.lines_taken(|guard| unroller.holds(guard)));
                    return Err(NoBound::Misread { case: Box::new(case.clone()), how });
                }
                Compared::Agrees(real) => {
                    let moves =
                        if real.ran_out_of_moves { briefing.limits.moves } else { real.moves };
                    self.work += WORK_PER_MOVE * moves as usize;
                    self.endless_runs += usize::from(real.ran_out_of_moves);
                    let mut ended = walk.phases.iter().take(real.phases_ended);
                    if ended.any(|phase| {
                        unroller.holds(phase.counts) && unroller.holds(phase.is_cut_off)
                    }) {
                        let most = self.unfinished.entry(role).or_insert(walk.max_moves);
                        *most = real.moves.max(*most);
                    }
                }
            }
        }
        Ok(Some(model))
    }

    /// The space, with a limit on moves that keeps a run short even if a phase never ends.
    fn space_for_real_runs(&self) -> Space {
        let for_long_phase =
            if self.endless_runs < MAX_ENDLESS_RUNS { MOVES_FOR_LONG_PHASE } else { 0 };
        let mut space = self.line.space.clone();
        space.limits.moves =
            space.limits.moves.min(MOVES_PER_LEG * self.legs as u64 + for_long_phase);
        space
    }
}
