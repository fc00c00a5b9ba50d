//! Whether a neighbourhood graph has a colouring, by two independent methods.
//!
//! Take windows of 3 labels, and 3 colours. For rising words over 21 labels the posets say no at once, where a SAT
//! solver struggles. For distinct words over 7 labels the posets say nothing, and the solver says no, with a proof.
//!
//! So the posets go first, since they are quick. If they have answered, the solver gets only a second or two to
//! confirm that. If not, it gets its whole budget. A yes from either is checked edge by edge. A no from the posets
//! alone has no checked proof, and the answer lists that among its assumptions.

use super::formula::Symmetry;
use super::graph::{MAX_WINDOW, Neighbourhood};
use super::posets::Posets;
use super::words::Words;
use crate::lower_bound::checks::{agree, in_range};
use linemeet_core::{Assumption, Assumptions, Limits};
use linemeet_search::sat::{Cnf, Refutation, Solved, Solver};
use linemeet_search::{Context, Error, Monitor, Result};
use serde::Serialize;

/// The budget of a solver that only confirms the posets, as conflicts times clauses.
const CONFIRMING_WORK: usize = 400_000_000;
/// A conflict costs no less in a formula with fewer clauses than this.
const SMALL_FORMULA: usize = 20_000;
/// With more clauses than this, that budget would be spent on loading them.
const MAX_CLAUSES_TO_CONFIRM: f64 = 2e6;

/// How hard to try to decide a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Whether to use the posets.
    pub posets: bool,
    /// The solver's budget of conflicts; 0 for no solver.
    pub conflicts: u32,
    /// Whether it has that budget also where the posets have answered. If not, it gets a second or two.
    pub insist: bool,
    /// Which formula it gets.
    pub symmetry: Symmetry,
    /// The memory and the budget.
    pub limits: Limits,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            posets: true,
            conflicts: 1_000_000,
            insist: false,
            symmetry: Symmetry::Broken,
            limits: Limits::default(),
        }
    }
}

/// Whether a graph has a colouring. `None` stands for unknown throughout.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// The answer.
    pub colourable: Option<bool>,
    /// What the solver says.
    pub by_sat: Option<bool>,
    /// What the posets say.
    pub by_posets: Option<bool>,
    /// The largest number of labels for which the answer is yes, by the posets.
    pub largest: Option<u32>,
    /// For yes, the colour of each vertex. It has been checked edge by edge.
    #[serde(skip)]
    pub colouring: Option<Vec<u32>>,
    /// For the solver's no, the refutation of [`Neighbourhood::formula`].
    pub proof: Option<Refutation>,
    /// What the answer rests on.
    pub assumes: Assumptions,
}

/// The largest N for which the neighbourhood graph has a colouring, by the posets alone. `None` for distinct
/// words, which have no such description, and where a poset is too large.
pub fn largest_colourable(
    words: Words,
    window: u32,
    colours: u32,
    monitor: &dyn Monitor,
) -> Result<Option<u32>> {
    in_range("the window", window, MAX_WINDOW)?;
    in_range("the number of colours", colours, u32::MAX)?;
    let posets = Posets::new(words, window, colours, Context::of(Limits::default(), monitor))?;
    Ok((posets.is_whole && words != Words::Distinct).then(|| posets.labels()))
}

impl Neighbourhood {
    /// Decides whether `colours` colours suffice. It is an error if the two methods disagree. If the monitor
    /// stops it, what is known by then is returned.
    pub fn decide(&self, colours: u32, effort: &Effort, monitor: &dyn Monitor) -> Result<Decision> {
        in_range("the number of colours", colours, u32::MAX)?;
        let mut decision = Decision::default();
        let context = Context::of(effort.limits, monitor);
        match self.run_methods(colours, effort, &mut decision, context) {
            Ok(()) | Err(Error::Interrupted) => {}
            Err(error) => return Err(error),
        }
        if let Some((by_sat, by_posets)) = decision.by_sat.zip(decision.by_posets) {
            agree("colourability, by SAT and by posets,", by_sat, by_posets)?;
        }
        decision.colourable = decision.by_sat.or(decision.by_posets);
        if decision.colourable == Some(false) && decision.proof.is_none() {
            decision.assumes.insert(Assumption::Posets);
        }
        Ok(decision)
    }

    /// Runs the methods that `effort` asks for. Each writes into `decision` what it finds.
    fn run_methods(
        &self,
        colours: u32,
        effort: &Effort,
        decision: &mut Decision,
        context: Context<'_>,
    ) -> Result<()> {
        if effort.posets {
            context.timed("the posets", || self.ask_posets(colours, decision, context))?;
        }
        if effort.conflicts > 0 {
            context.timed("the solver", || self.ask_solver(colours, effort, decision, context))?;
        }
        Ok(())
    }

    fn ask_posets(
        &self,
        colours: u32,
        decision: &mut Decision,
        context: Context<'_>,
    ) -> Result<()> {
        // Distinct words lie between the other two kinds. So a colouring for proper words serves them, and there is
        // none if there is none for increasing words. Between those two sizes the posets say nothing.
        let posets = Posets::new(self.words, self.window, colours, context)?;
        let upper_bound = match self.words {
            Words::Distinct => {
                largest_colourable(Words::Increasing, self.window, colours, &context)?
            }
            Words::Increasing | Words::Proper => posets.is_whole.then(|| posets.labels()),
        };
        if self.labels <= posets.labels() {
            let colour = |window| context.check().map(|()| posets.colour(window));
            let colouring = self.windows().map(colour).collect::<Result<_>>()?;
            decision.colouring = Some(self.checked(colouring, colours)?);
            decision.by_posets = Some(true);
        } else if upper_bound.is_some_and(|most| self.labels > most) {
            decision.by_posets = Some(false);
        }
        if self.words != Words::Distinct {
            decision.largest = upper_bound;
        }
        Ok(())
    }

    fn ask_solver(
        &self,
        colours: u32,
        effort: &Effort,
        decision: &mut Decision,
        context: Context<'_>,
    ) -> Result<()> {
        let is_answered = decision.by_posets.is_some();
        let only_confirms = is_answered && !effort.insist;
        if only_confirms && self.clauses(colours) > MAX_CLAUSES_TO_CONFIRM {
            context.explain(
                "colouring: the posets have answered, and the formula is too large to confirm that",
            );
            return Ok(());
        }
        let formula = match self.formula_for_solver(colours, effort, context) {
            Ok(formula) => formula,
            // A formula that cannot be built does not take away the posets' answer.
            Err(_) if is_answered => return Ok(()),
            Err(error) => return Err(error),
        };
        let mut conflicts = effort.conflicts;
        if only_confirms {
            let brief = CONFIRMING_WORK / formula.clauses().max(SMALL_FORMULA);
            conflicts = conflicts.min(brief as u32);
        }
        let purpose = if is_answered { "to confirm the posets" } else { "to decide" };
        context.explain(format_args!("colouring: the solver has {conflicts} conflicts {purpose}"));

        match Solver::default().solve(&formula, &[], Some(conflicts), effort.limits, &context)? {
            Solved::Model(model) => {
                decision.colouring =
                    Some(self.checked(self.colouring_of(&model, colours), colours)?);
                decision.by_sat = Some(true);
            }
            Solved::NoModel { .. } => {
                decision.proof = Some(formula.refute(effort.limits, &context)?);
                decision.by_sat = Some(false);
            }
            Solved::Unknown => {}
        }
        Ok(())
    }

    /// The formula, unless solving it would take too much memory.
    fn formula_for_solver(
        &self,
        colours: u32,
        effort: &Effort,
        context: Context<'_>,
    ) -> Result<Cnf> {
        let variables = self.vertices() as f64 * f64::from(colours);
        let clauses = self.clauses(colours);
        Cnf::would_fit(variables, clauses, 2.0 * clauses, effort.limits)?;
        self.formula_within(colours, effort.symmetry, effort.limits, &context)
    }

    /// The same colouring, once it has been checked edge by edge.
    fn checked(&self, colouring: Vec<u32>, colours: u32) -> Result<Vec<u32>> {
        agree("a colouring's being proper", true, self.is_proper(&colouring, colours))?;
        Ok(colouring)
    }
}
