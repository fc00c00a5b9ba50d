//! Whether a graph has a colouring, by the solver and by the posets.

use super::graph::{MAX_WINDOW, Neighbourhood, Symmetry};
use super::posets::Posets;
use super::words::Words;
use crate::lower_bound::checks::{agree, in_range};
use linemeet_core::{Assumption, Assumptions, Limits};
use linemeet_search::sat::{Cnf, Refutation, Solved, Solver};
use linemeet_search::{Error, Monitor, Result};
use serde::Serialize;

/// Conflicts times clauses, for a solver that only confirms the posets.
const CONFIRMING_WORK: usize = 400_000_000;
/// A conflict costs no less in a formula with fewer clauses than this.
const SMALL_FORMULA: usize = 20_000;
/// With more clauses than this, that work is spent on loading them.
const MAX_CONFIRMED: f64 = 2e6;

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
    let posets =
        Posets::new(words, window, in_range("the number of colours", colours, u32::MAX)?, monitor)?;
    Ok((posets.is_whole && words != Words::Distinct).then(|| posets.labels()))
}

impl Neighbourhood {
    /// Decides whether `colours` colours suffice. It is an error if the two methods disagree. If the monitor
    /// stops it, what is known by then is returned.
    pub fn decide(&self, colours: u32, effort: &Effort, monitor: &dyn Monitor) -> Result<Decision> {
        in_range("the number of colours", colours, u32::MAX)?;
        let mut decision = Decision::default();
        match self.run_methods(colours, effort, &mut decision, monitor) {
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

    fn run_methods(
        &self,
        colours: u32,
        effort: &Effort,
        decision: &mut Decision,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        let checked = |colouring: Vec<u32>| {
            agree("a colouring's being proper", true, self.is_proper(&colouring, colours))
                .map(|()| Some(colouring))
        };
        if effort.posets {
            // Distinct words lie between the other two kinds.
            let posets = Posets::new(self.words, self.window, colours, monitor)?;
            let largest = match self.words {
                Words::Distinct => {
                    largest_colourable(Words::Increasing, self.window, colours, monitor)?
                }
                _ => posets.is_whole.then(|| posets.labels()),
            };
            if self.labels <= posets.labels() {
                let colour = |window| monitor.check().map(|()| posets.colour(window));
                decision.colouring = checked(self.windows().map(colour).collect::<Result<_>>()?)?;
                decision.by_posets = Some(true);
            } else if largest.is_some_and(|largest| self.labels > largest) {
                decision.by_posets = Some(false);
            }
            decision.largest = largest.filter(|_| self.words != Words::Distinct);
        }

        let is_known = decision.by_posets.is_some();
        if effort.conflicts == 0 {
            return Ok(());
        }
        let clauses = self.clauses(colours);
        if is_known && !effort.insist && clauses > MAX_CONFIRMED {
            return Ok(());
        }
        let variables = self.vertices() as f64 * f64::from(colours);
        let fits = Cnf::would_fit(variables, clauses, 2.0 * clauses, effort.limits);
        let formula = match fits
            .and_then(|()| self.formula_within(colours, effort.symmetry, effort.limits, monitor))
        {
            Err(_) if is_known => return Ok(()),
            formula => formula?,
        };
        let mut conflicts = effort.conflicts;
        if is_known && !effort.insist {
            let brief = CONFIRMING_WORK / formula.clauses().max(SMALL_FORMULA);
            conflicts = conflicts.min(brief as u32);
        }
        let solved =
            Solver::default().solve(&formula, &[], Some(conflicts), effort.limits, monitor)?;
        match solved {
            Solved::Model(values) => {
                let colour = |row: &[bool]| row.iter().take_while(|&&value| !value).count() as u32;
                let rows = values[1..].chunks(colours as usize).take(self.vertices());
                decision.colouring = checked(rows.map(colour).collect())?;
                decision.by_sat = Some(true);
            }
            Solved::NoModel { .. } => {
                decision.proof = Some(formula.refute(effort.limits, monitor)?);
                decision.by_sat = Some(false);
            }
            Solved::Unknown => {}
        }
        Ok(())
    }
}
