//! The worst case so far, and what a model that is slower does to it.
//!
//! A *model* is an assignment from the SAT solver: it proposes labels, ports, colours and a delay. A case is *blocked*
//! once a clause keeps the solver from proposing it. Every blocked case meets within the number `upper`.
//!
//! The search looks for two things at once: a case that measures more than `upper`, and one that beats the bound which
//! the algorithm claims for it. Say `upper` is 19, and a model meets in round 30. There are two ways on:
//!
//! - Real labels are found for it. They are run at all delays, and the worst of those, say 34, is the new `upper`.
//! - None are found, as can happen where colours are involved. The model is a *miss*, and is put aside. Once no other
//!   models are left, `upper` is raised to 30 without a witness. The answer is then a bracket, and not exact.

use super::no_bound::NoBound;
use super::reading::Ending;
use super::refine::{BlockingClauses, Survivor};
use super::unknowns::{Claims, UnknownLine};
use super::witness;
use crate::execution::FEW_DELAYS;
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use linemeet_core::{Algorithm, Case, DelayRange, Level, Round, Rules};
use linemeet_symbolic::{Cause, Guard};

/// A model for which no real line was found.
pub struct Miss {
    /// Holds in the models that are like it.
    pub similar_models: Guard,
    /// The worst measure of its walks; `None` if they do not meet at some delay.
    pub measure: Option<Round>,
}

/// A real case that meets in time, though its model did not.
pub struct Unexplained {
    pub case: Case,
    /// How the search ends, unless the case shows that the script was misread.
    pub otherwise: NoBound,
}

/// What the search has established so far.
pub struct WorstSoFar<'a> {
    algorithm: &'a dyn Algorithm,
    incumbent: &'a mut Incumbent,
    /// Every blocked case meets within this.
    pub upper: Round,
    /// Whether every blocked case also meets within its claim. Once a violation is known, claims are no longer watched.
    keeps_claims: bool,
    /// The rules of the space, but with only a few delays if `narrowed_because` says why not all can be covered.
    pub rules: Rules,
    narrowed_because: Option<Open>,
    pub misses: Vec<Miss>,
    /// The real cases that have been run.
    pub witnesses: Vec<Case>,
}

impl<'a> WorstSoFar<'a> {
    pub fn new(algorithm: &'a dyn Algorithm, space: &Space, incumbent: &'a mut Incumbent) -> Self {
        Self {
            algorithm,
            incumbent,
            // Below every measure, so that the first model becomes a witness.
            upper: -1,
            keeps_claims: true,
            rules: space.rules(),
            narrowed_because: None,
            misses: Vec::new(),
            witnesses: Vec::new(),
        }
    }

    /// The upper bound, once the formula has no model.
    pub fn upper_bound(&self, line: &UnknownLine<'_>) -> Result<UpperBound, NoBound> {
        if let Some(why) = self.narrowed_because {
            return Err(NoBound::Open(why));
        }
        // The formula gives different labels to all nodes that *some* case reads. If there are not that many labels,
        // it has no model for that reason alone, though a real case may do with fewer.
        let labels = line.space.all_labels.as_ref().and_then(|limit| limit.value().to_u64());
        let had_no_model_at_all = self.upper < 0;
        if labels.is_some_and(|labels| labels < line.nodes.len() as u64) || had_no_model_at_all {
            return Err(NoBound::too_few_labels());
        }
        Ok(UpperBound::at(self.upper, self.keeps_claims).assuming(line.assumes))
    }

    /// Runs a real case that was made from a model which could not be blocked. That must change something, or the solver
    /// would offer the model again. If it does not, the case comes back as unexplained.
    pub fn take_witness(
        &mut self,
        mut case: Case,
        survivor: Survivor,
        line: &mut UnknownLine<'_>,
        clauses: &mut BlockingClauses,
    ) -> Result<Option<Unexplained>, NoBound> {
        let worst = witness::run_and_offer(
            self.algorithm,
            &mut case,
            self.rules.delays,
            line.space,
            self.incumbent,
        )?;
        let worst = worst.ok_or_else(NoBound::too_few_labels)?;
        self.witnesses.push(case.clone());
        let is_first_violation = self.keeps_claims && worst.beats_bound.is_some();
        if is_first_violation {
            self.stop_watching_claims(clauses);
        }

        if let Some(why) = worst.peak.open {
            if !why.is_about_delays() || self.narrowed_because.is_some() {
                return Err(NoBound::Open(why));
            }
            self.narrow_delays(why, line, clauses)?;
        } else if worst.peak.measured > self.upper {
            self.upper = worst.peak.measured;
        } else if is_first_violation {
            // The model was too slow only for its claim, which no longer counts.
        } else if survivor.ending.is_none()
            && self.keeps_claims
            && clauses.claims.allow(self.upper) != Guard::TRUE
        {
            // The model beat its claim, and the real case does not. That can be, as a claim that changes with the delay
            // was taken at its least. So whether the claims hold stays unknown.
            self.stop_watching_claims(clauses);
        } else {
            let otherwise = why_stuck(survivor, &case);
            return Ok(Some(Unexplained { case, otherwise }));
        }
        Ok(None)
    }

    /// The time grows with the delay, so there will be no upper bound. But one of the first delays may still have no
    /// meeting at all, which is the better answer, so the search goes on with those.
    fn narrow_delays(
        &mut self,
        why: Open,
        line: &mut UnknownLine<'_>,
        clauses: &mut BlockingClauses,
    ) -> Result<(), NoBound> {
        let first = self.rules.delays.first();
        let last = self.rules.delays.last().min(first + FEW_DELAYS);
        self.rules = self.rules.with_delays(DelayRange::new(first, last)?);
        clauses.delay.keep_within(&mut line.formula, first, last);
        self.narrowed_because = Some(why);
        Ok(())
    }

    fn stop_watching_claims(&mut self, clauses: &mut BlockingClauses) {
        self.keeps_claims = false;
        clauses.claims = Claims::default();
    }

    /// Raises `upper` to the least measure of any miss, and lets the solver offer the other misses again.
    pub fn accept_mildest_miss(
        &mut self,
        line: &UnknownLine<'_>,
        clauses: &mut BlockingClauses,
    ) -> Result<(), NoBound> {
        let Some(mildest) = self.misses.drain(..).filter_map(|miss| miss.measure).min() else {
            // None of them meets at all, so no `upper` would cover them.
            let colours_may_be_equal =
                !line.space.kappa.suffices_for(Level::ONE) && !line.colours.is_empty();
            if colours_may_be_equal {
                return Err(NoBound::Open(Open::SmallKappa));
            }
            let what =
                "no labels were found for colours or bounds under which the agents may not meet";
            return Err(NoBound::NotModelled(what.into()));
        };
        if mildest <= self.upper {
            // This miss was within `upper`, so it can only have been too slow for its claimed bound.
            self.stop_watching_claims(clauses);
        }
        self.upper = self.upper.max(mildest);
        Ok(())
    }
}

/// Why a model could not be blocked, though its real case meets in time.
fn why_stuck(survivor: Survivor, case: &Case) -> NoBound {
    match survivor.ending {
        Some((_, Ending::Fails(mut failure))) => {
            // The real run raised no error, so this one is the interpreter's alone.
            if let Cause::Error(what) = failure.cause {
                failure.cause = Cause::NotModelled(format!("what follows \"{what}\""));
            }
            NoBound::NotModelled(failure.to_string())
        }
        Some((_, Ending::ReadTooLittle | Ending::Limit)) => NoBound::Open(Open::Moves),
        None => {
            let delay = survivor.delay;
            NoBound::disagreement(&format!(
                "at delay {delay}, the real Lua meets sooner in\n{case}"
            ))
        }
    }
}
