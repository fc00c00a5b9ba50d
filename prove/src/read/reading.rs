//! The way into the reading of a script.

use super::agent::Briefing;
use super::blocks::{Blocks, Growth};
use super::doubling::{Cell, Doubling, Refinement};
use super::path::Quotients;
use super::script::{Piece, Script};
use super::{plans, repeating};
use crate::case::{Case, Gap};
use crate::polynomial::{Polynomial, Unknown};
use crate::question::{Claim, Question};
use linemeet_core::algorithms::{self, Careful};
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Clock, Crossing, Graph, Knows, Measure, Rules, Source,
};
use linemeet_symbolic::Program;

const TWIN: &str = "the built-in algorithm moves as its Lua text does, which tests compare";
const PLANS: &str = "the plans have the properties P1 to P3, which follow from G1 to G5, and the \
    legs of a pass are as the prover has them, which a test compares";

/// All that has to be proved, in [`Part`]s.
pub(crate) struct Reading {
    fixed: Vec<Case>,
    doubling: Option<Doubling>,
    /// How the phases of a script that knows its position were seen.
    pub(crate) growth: Option<Growth>,
    /// The claim, as an expression if it is one.
    pub(crate) claim: String,
    pub(crate) assumes: Vec<String>,
    /// Why the later phases of some walk were left out.
    pub(crate) cut_short: Option<Gap>,
}

/// Some of the executions. Either its cases are proved, or all parts of one of its refinements are.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Fixed(usize),
    Cell(Cell),
}

impl Reading {
    /// Together they have every execution.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let cells = self.doubling.iter().flat_map(Doubling::cells).map(Part::Cell);
        (0..self.fixed.len()).map(Part::Fixed).chain(cells).collect()
    }

    pub(crate) fn cases(&self, part: Part) -> Result<Vec<Case>, Gap> {
        match (part, &self.doubling) {
            (Part::Cell(cell), Some(doubling)) => doubling.cases(cell),
            (Part::Fixed(index), _) => Ok(vec![self.fixed[index].clone()]),
            (Part::Cell(_), None) => Err(Gap::new("the part is of another reading")),
        }
    }

    /// The same executions in smaller parts, if it can be refined in that way.
    pub(crate) fn refine(&self, part: Part, how: Refinement) -> Option<Vec<Part>> {
        let (Part::Cell(cell), Some(doubling)) = (part, &self.doubling) else { return None };
        Some(doubling.refine(cell, how)?.into_iter().map(Part::Cell).collect())
    }
}

/// The text that a theorem about the algorithm is read from.
pub(crate) fn source(algorithm: &dyn Algorithm) -> Option<Source> {
    algorithm.careful_inner().unwrap_or(algorithm).source()
}

fn open(algorithm: &dyn Algorithm, question: &Question) -> Result<Script, Gap> {
    let source = source(algorithm).ok_or(Gap::new("the algorithm has no Lua text to read"))?;
    let briefing = Briefing {
        knows: algorithm.knows(),
        kappa: question.kappa,
        budget: question.limits.budget,
        level: Unknown::LEVEL,
        growth: None,
    };
    let program = Program::new(&source.text, &source.params).map_err(Gap::of)?;
    Ok(Script { program, briefing, quotients: Default::default() })
}

/// Whether the algorithm may promise something under the rules.
pub(crate) fn has_bound(algorithm: &dyn Algorithm, question: &Question) -> bool {
    let is_silent = |piece: &Piece| piece.claim.is_none() && piece.gap.is_none();
    let bound = open(algorithm, question).and_then(|mut script| script.bound());
    algorithm.claimed_under().covers(question.rules)
        && !bound.is_ok_and(|pieces| pieces.iter().all(is_silent))
}

/// Reads a question. For a script that knows its position, a `growth` is looked for unless it is given.
pub(crate) fn read(
    algorithm: &dyn Algorithm,
    question: &Question,
    growth: Option<Growth>,
) -> Result<Reading, Gap> {
    let plain = algorithm.careful_inner().unwrap_or(algorithm);
    let slowdown = if algorithm.careful_inner().is_some() { Careful::ROUNDS } else { 1 };
    let mut script = if plain.follows_plans() { None } else { Some(open(algorithm, question)?) };
    let pieces = match (&question.claim, &mut script) {
        (Some(claim), _) => vec![Piece::everywhere(Some(claim.polynomial(question.kappa)))],
        (None, Some(script)) => script.bound()?,
        (None, None) => vec![Piece::everywhere(Some(theorem_1_1(plain)?))],
    };
    let mut reading = Reading {
        fixed: Vec::new(),
        doubling: None,
        growth: None,
        claim: question
            .claim
            .as_ref()
            .map_or_else(|| own_bound(&pieces, slowdown), Claim::to_string),
        assumes: Vec::new(),
        cut_short: None,
    };
    let mut no_quotients = Quotients::default();
    let quotients = script.as_mut().map_or(&mut no_quotients, |script| &mut script.quotients);
    reading
        .fixed
        .extend(pieces.iter().flat_map(|piece| piece.must_not_occur(quotients, question.rules)));
    let mut pieces = Vec::from_iter(pieces.into_iter().filter(|piece| piece.gap.is_none()));

    let mut rules = question.rules;
    let mut lemmas = Assumptions::NONE;
    if slowdown > 1 {
        rules = for_plain_walk(rules)?;
        lemmas.insert(Assumption::CarefulWalk);
        for Piece { facts, claim, .. } in pieces.iter_mut().filter(|_| question.claim.is_some()) {
            let share = claim.as_ref().map(|claim| quotients.floor(claim, &slowdown.into(), facts));
            *claim = share.transpose().map_err(Gap::new)?;
        }
    }
    match &mut script {
        None if rules.measure == Measure::Cost => {
            return Err(Gap::new("the cost of plans is not modelled"));
        }
        None => {
            reading.fixed.extend(plans::cases(&pieces, rules, no_quotients.unknowns()));
            lemmas.insert(Assumption::RulingSet);
        }
        Some(script) if plain.knows() == Knows::Position => {
            let blocks = match growth {
                Some(growth) => Blocks::read(script, growth)?,
                None => Blocks::find(script)?,
            };
            reading.growth = Some(blocks.growth);
            reading.doubling =
                Some(Doubling::new(&blocks, pieces, rules, script.quotients.unknowns())?);
        }
        Some(script) => {
            let walks = repeating::cases(script, &pieces, rules)?;
            reading.fixed.extend(walks.cases);
            reading.cut_short = walks.cut_short;
            lemmas |= walks.lemmas;
        }
    }
    reading.assumes.extend(lemmas.iter().map(|lemma| lemma.to_string()));
    let built_in = algorithms::named(plain.name()).ok();
    reading.assumes.extend(built_in.map(|_| if script.is_some() { TWIN } else { PLANS }.into()));
    Ok(reading)
}

/// By CarefulWalk's lemma, what is proved of the plain walk under these rules holds of the careful one.
fn for_plain_walk(rules: Rules) -> Result<Rules, Gap> {
    let mut plain = Rules::default();
    plain.oriented = rules.oriented;
    if !plain.covers(rules) {
        return Err(Gap::new("CarefulWalk's lemma is about time, with a sleeper that is present"));
    }
    plain.crossing = Crossing::Meet;
    Ok(plain)
}

/// The bound of the ruling-set walk, which is a multiple of D times the level.
fn theorem_1_1(algorithm: &dyn Algorithm) -> Result<Polynomial, Gap> {
    let least =
        linemeet_core::Case::new("", Graph::default(), [0, 1]).setting().map_err(Gap::new)?;
    let factor =
        algorithm.bound(&least).map_err(Gap::new)?.at(0).ok_or(Gap::new("there is no bound"))?;
    Ok(Polynomial::from(Unknown::DISTANCE) * &Unknown::LEVEL.into() * factor)
}

fn own_bound(pieces: &[Piece], slowdown: i64) -> String {
    match pieces {
        [Piece { claim: Some(only), .. }] if only.unknowns().all(|x| x <= Unknown::LEVEL) => {
            (only * slowdown).to_string()
        }
        _ if slowdown > 1 => format!("{slowdown}*bound(D, level, kappa)"),
        _ => "bound(D, level, kappa)".into(),
    }
}

impl Piece {
    /// The cases that the claim cannot be read, or is one that nothing can keep.
    fn must_not_occur(&self, quotients: &Quotients, rules: Rules) -> Option<Case> {
        let mut facts = self.facts.clone();
        let gap = match (&self.gap, &self.claim, rules.clock) {
            (Some(gap), ..) => gap.clone(),
            // A meeting before the late agent wakes measures 0, and no less.
            (_, Some(claim), Clock::Late) => {
                facts.add(claim.denied());
                Gap::new("the claim is negative")
            }
            _ => return None,
        };
        Some(Case::impossible(&facts, quotients, gap))
    }
}
