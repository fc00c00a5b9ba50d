//! The way into the reading of a script.

use super::agent::Briefing;
use super::blocks::{Blocks, Growth};
use super::doubling::{Cell, Doubling, Refinement};
use super::repeating;
use super::script::{Piece, Script};
use crate::case::{Case, Gap};
use crate::polynomial::Unknown;
use crate::question::Question;
use linemeet_core::{Algorithm, Clock, Knows, algorithms};
use linemeet_symbolic::Program;

const TWIN: &str = "the built-in algorithm moves as its Lua text does, which tests compare";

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

fn open(algorithm: &dyn Algorithm, question: &Question) -> Result<Script, Gap> {
    let source = algorithm.source().ok_or(Gap::new("the algorithm has no Lua text to read"))?;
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
    let mut script = open(algorithm, question)?;
    let pieces = match &question.claim {
        Some(claim) => vec![Piece::everywhere(Some(claim.polynomial(question.kappa)))],
        None => script.bound()?,
    };
    let claim = match (&question.claim, &pieces[..]) {
        (Some(claim), _) => claim.to_string(),
        (_, [Piece { claim: Some(only), .. }]) if only.unknowns().all(|x| x <= Unknown::LEVEL) => {
            only.to_string()
        }
        _ => "bound(D, level, kappa)".into(),
    };
    let mut reading = Reading { fixed: Vec::new(), doubling: None, growth: None, claim, assumes: Vec::new(), cut_short: None };
    for piece in &pieces {
        let impossible = |facts, gap| Case::impossible(facts, &script.quotients, gap);
        reading.fixed.extend(piece.gap.clone().map(|gap| impossible(&piece.facts, gap)));
        // A meeting before the late agent wakes measures 0, and no less.
        if let (Some(claim), Clock::Late) = (&piece.claim, question.rules.clock) {
            let mut facts = piece.facts.clone();
            facts.add(claim.denied());
            let gap = Gap::new("the claim is negative");
            reading.fixed.push(Case::impossible(&facts, &script.quotients, gap));
        }
    }

    let pieces = Vec::from_iter(pieces.into_iter().filter(|piece| piece.gap.is_none()));
    if algorithm.knows() == Knows::Position {
        let blocks = match growth {
            Some(growth) => Blocks::read(&mut script, growth)?,
            None => Blocks::find(&mut script)?,
        };
        reading.growth = Some(blocks.growth);
        reading.doubling = Some(Doubling::new(&blocks, pieces, question.rules, script.quotients.unknowns())?);
    } else {
        let walks = repeating::cases(&mut script, &pieces, question.rules)?;
        reading.fixed.extend(walks.cases);
        reading.assumes.extend(walks.lemmas.iter().map(|lemma| lemma.to_string()));
        reading.cut_short = walks.cut_short;
    }
    reading.assumes.extend(algorithms::named(algorithm.name()).ok().map(|_| TWIN.into()));
    Ok(reading)
}
