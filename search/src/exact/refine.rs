//! The loop of counterexample-guided abstraction refinement (CEGAR): search, concretise, refine.
//!
//! The search is *abstract*: the adversary answers the algorithm's questions with no labels behind them, which gives an
//! upper bound. To *concretise* is to find real labels for its worst answers. To *refine* is to make it keep to more of
//! its earlier answers.
//!
//! At first the adversary is bound only by its colours at stride D. Suppose that an algorithm asks for the colour
//! at stride 2 in two different phases. The slowest abstract execution may then answer 0 the first time and 1 the
//! second. No labeling does that, so the execution is *spurious*: the real cases that are built from it fall short
//! of the upper bound. The stride 2 is then added to the [`Precision`], and the search is repeated. The new upper
//! bound may be lower, and real labels may reach it.
//!
//! On the canonical line, the adversary may instead give position bits that contradict low bits which it has
//! forgotten. There each round keeps more of the low bits.
//!
//! The loop ends when a real case reaches the upper bound and the verdict is known, when there is nothing left to
//! refine, or after [`MAX_REFINEMENTS`] rounds. In the last two cases the answer is a bracket.

use super::abstract_search;
use super::concretise::concretise;
use super::findings::{Candidate, Findings};
use super::graph::{Precision, WalkGraph};
use super::halt::Halt;
use super::levels;
use super::oracle::{Choice, Start, Transcript};
use super::scenarios::{ColourLemma, Scenarios};
use super::starts::StartPairs;
use crate::context::Context;
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::{Open, UpperBound};
use itertools::Itertools;
use linemeet_core::{Algorithm, Limits, Offset};
use std::collections::BTreeSet;

/// The most rounds of the loop.
const MAX_REFINEMENTS: usize = 8;
/// At first, this many position bits below the top bit of D are kept. Lower ones are kept only as a carry.
const BITS_KEPT_BELOW_DISTANCE: u32 = 2;
/// Agents with equal colours get this many times the moves that agents with different colours need.
const EQUAL_COLOUR_MOVES_FACTOR: u64 = 16;
/// But they get at least this many moves.
const LEAST_EQUAL_COLOUR_MOVES: u64 = 20_000;
/// Of an execution with equal colours that runs to that limit, this many of each agent's answers are concretised.
const EQUAL_COLOUR_ANSWERS: usize = 64;

/// The upper bound at the coarsest precision. No real case is sought.
pub(super) fn first_bound(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &StartPairs,
    context: Context<'_>,
) -> Result<UpperBound, Halt> {
    let abstract_space = limit_equal_colours(algorithm, space, pairs, context)?;
    let precision = coarsest_precision(space);
    let scenarios = Scenarios::new(algorithm, &abstract_space, pairs, &precision, context);
    Ok(abstract_search::run(&scenarios, ColourLemma::WhereProved)?.upper_bound())
}

/// The upper bound after refinement. The real cases that are built on the way are offered to `incumbent`.
pub(super) fn search_and_refine(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &StartPairs,
    incumbent: &mut Incumbent,
    context: Context<'_>,
) -> Result<UpperBound, Halt> {
    let abstract_space = limit_equal_colours(algorithm, space, pairs, context)?;
    let mut precision = coarsest_precision(space);
    let mut bound = UpperBound::open(Open::Sampled);
    for round in 0..MAX_REFINEMENTS {
        let scenarios = Scenarios::new(algorithm, &abstract_space, pairs, &precision, context);
        let findings = abstract_search::run(&scenarios, ColourLemma::WhereProved)?;
        // A finer precision has more states, and may run into a limit. The coarser bound is still true then.
        let new_bound = findings.upper_bound();
        if new_bound.upper.is_ok() || bound.upper.is_err() {
            bound = new_bound;
        }

        let mut concretiser =
            Concretiser { space, scenarios: &scenarios, incumbent, contradicted: BTreeSet::new() };
        concretiser.concretise_all(&findings)?;
        if bound.upper == Err(Open::SmallKappa) && !concretiser.incumbent.is_final(bound) {
            // All candidates had equal colours, which few labelings give. Those with different ones make better
            // witnesses.
            let with_different_colours = abstract_search::run(&scenarios, ColourLemma::Assumed)?;
            concretiser.concretise_all(&with_different_colours)?;
        }

        let mut finer = precision.clone();
        finer.strides.extend(concretiser.contradicted);
        if scenarios.is_canonical() {
            // 2 more bits, then 4, 8, ..., so that all are kept before the rounds run out.
            finer.lowest_bit = precision.lowest_bit.saturating_sub(2 << round);
        }
        if incumbent.is_final(bound) || finer == precision {
            break;
        }
        drop(scenarios);
        precision = finer;
    }
    Ok(bound)
}

/// The adversary is bound by the colours at stride D, which are the ones that must differ between the agents, and
/// by the position bits whose weight is near D or above.
fn coarsest_precision(space: &Space) -> Precision {
    let distance = space.distance.get();
    let lowest_bit = distance.ilog2().saturating_sub(BITS_KEPT_BELOW_DISTANCE);
    Precision { strides: [distance].into(), lowest_bit: lowest_bit.into() }
}

/// The space for the abstract search, which may have a lower limit on moves than `space`.
///
/// With a small kappa the adversary may give both agents equal colours in every phase. They then tend to move in step
/// until their moves run out. A limit far below the default shows this just as well, and much sooner.
fn limit_equal_colours(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &StartPairs,
    context: Context<'_>,
) -> Result<Space, Halt> {
    let mut levels = pairs.starts.iter().flatten().filter_map(Start::level);
    let colours_may_be_equal = levels.any(|level| !space.kappa.suffices_for(level));
    let user_chose_limit = space.limits.moves != Limits::default().moves;
    // A walk that repeats is followed to the horizon in one step, and so never uses up its moves.
    let repeats = algorithm.repeats_from().is_some();

    let mut limited = space.clone();
    if colours_may_be_equal && !user_chose_limit && !repeats {
        let precision = coarsest_precision(space);
        let scenarios = Scenarios::new(algorithm, space, pairs, &precision, context);
        let with_different_colours = abstract_search::run(&scenarios, ColourLemma::Assumed)?;
        if with_different_colours.upper_bound().upper.is_ok() {
            let needed = scenarios.graphs().map(WalkGraph::most_moves).max().unwrap_or(0);
            limited.limits.moves = (EQUAL_COLOUR_MOVES_FACTOR * needed)
                .clamp(LEAST_EQUAL_COLOUR_MOVES, space.limits.moves);
        }
    }
    Ok(limited)
}

/// Turns abstract executions into real cases, and notes where they contradict themselves.
struct Concretiser<'a> {
    /// With the user's limits, under which the real cases are run.
    space: &'a Space,
    scenarios: &'a Scenarios<'a>,
    incumbent: &'a mut Incumbent,
    /// The strides at which a transcript gave two colours for one query.
    contradicted: BTreeSet<Offset>,
}

impl Concretiser<'_> {
    /// Looks for the slowest real case, and then for one that beats its claim.
    fn concretise_all(&mut self, findings: &Findings) -> Result<(), Halt> {
        for candidate in &findings.slowest {
            let is_reached = |incumbent: &Incumbent| incumbent.reaches(candidate.execution);
            if is_reached(self.incumbent) {
                // The remaining candidates are no slower.
                break;
            }
            self.concretise(candidate, is_reached)?;
        }

        if let Some(case) = &findings.suspect_case {
            self.incumbent.offer(self.scenarios.algorithm, case.clone(), self.space)?;
        }
        let has_violation = |incumbent: &Incumbent| incumbent.violation.is_some();
        for suspect in &findings.suspects {
            if has_violation(self.incumbent) {
                break;
            }
            self.concretise(suspect, has_violation)?;
        }
        Ok(())
    }

    /// Offers real cases for `candidate` to the incumbent, until `is_enough` says so or no transcript is left.
    fn concretise(
        &mut self,
        candidate: &Candidate,
        is_enough: impl Fn(&Incumbent) -> bool,
    ) -> Result<(), Halt> {
        let Scenarios { algorithm, pairs, .. } = *self.scenarios;
        let mut transcripts = self.scenarios.transcripts(candidate)?;
        if candidate.lacked_lemma && candidate.execution.open == Some(Open::Moves) {
            // No labels give equal colours in thousands of phases. Equal ones in the first few may beat the claim.
            transcripts.truncate(1);
            for choices in transcripts.iter_mut().flatten() {
                choices.truncate(EQUAL_COLOUR_ANSWERS);
            }
        }

        for transcript in transcripts {
            self.contradicted.extend(contradicted_strides(&transcript));
            let abstract_starts = pairs.get(candidate.pair);
            let line = concretise(self.space, abstract_starts, candidate.frame, &transcript);
            let Some((graph, starts)) = line else { continue };

            let mut starts_to_try = vec![starts];
            if self.scenarios.is_canonical() {
                // The candidate was compared with the claim for the usual levels, which starts near 0 do not have.
                starts_to_try
                    .extend(levels::with_usual_levels(starts, self.scenarios.bits_asked()));
            }
            for starts in starts_to_try {
                let mut case = self.space.case(algorithm, graph.clone(), starts);
                case.delay = candidate.execution.delay;
                self.incumbent.offer(algorithm, case, self.space)?;
                if is_enough(self.incumbent) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// The strides at which one agent got two different colours for one query.
fn contradicted_strides(transcript: &Transcript) -> Vec<Offset> {
    let mut strides = Vec::new();
    for choices in transcript {
        // The choices are sorted and distinct, so two answers to one query are neighbours.
        for (first, second) in choices.iter().tuple_windows() {
            if let (Choice::Colour { query, .. }, Choice::Colour { query: next, .. }) =
                (first, second)
                && query == next
            {
                strides.push(query.stride);
            }
        }
    }
    strides
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::example::OddOneSweeps;
    use crate::exact::oracle::{ColourQuery, Colouring};
    use linemeet_core::Distance;
    use linemeet_core::colouring::Colour;

    #[test]
    fn only_one_agents_two_colours_for_one_query_are_a_contradiction() {
        let heard = |stride, colour: usize| Choice::Colour {
            query: ColourQuery { stride, colouring: Colouring::Full },
            colour: Colour::ALL[colour],
        };
        let transcript = [vec![heard(1, 0), heard(2, 0), heard(2, 1)], vec![heard(1, 2)]];
        assert_eq!(contradicted_strides(&transcript), [2]);
    }

    /// At the delay 0, the odd agent's second sweep finds the even one in round 5 or 7, by the side it is on.
    #[test]
    fn a_real_case_reaches_the_upper_bound_of_the_example() {
        let mut space = Space::new(Distance::ONE);
        space.delays = 0..=0;
        let pairs = StartPairs::coarsest(&OddOneSweeps, &space);
        let mut incumbent = Incumbent::default();
        let bound =
            search_and_refine(&OddOneSweeps, &space, &pairs, &mut incumbent, Context::new())
                .unwrap();
        assert_eq!(bound.upper, Ok(7));
        assert!(incumbent.is_final(bound));
    }
}
