//! The way into the reading of a script.

use super::agent::Briefing;
use super::blocks::{Blocks, Growth};
use super::doubling::{Cell, Doubling, Refinement};
use super::game::in_words;
use super::path::Quotients;
use super::script::{Piece, Script};
use super::transcript::{ReadBound, ReadPath, Transcript, Walks};
use super::{plans, repeating};
use crate::case::{Case, Gap};
use crate::polynomial::{Polynomial, Unknown};
use crate::question::{Claim, ProofQuestion};
use crate::subject::{Kind, plain, source};
use itertools::Itertools;
use linemeet_core::algorithms::Careful;
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Clock, Crossing, Graph, Knows, Measure, Rules,
};
use linemeet_symbolic::Program;

/// All that has to be proved, in [`Part`]s.
pub(crate) struct Reading {
    fixed: Vec<Case>,
    doubling: Option<Doubling>,
    /// How the phases of a script that knows its position were seen.
    pub(crate) growth: Option<Growth>,
    /// The claim, as an expression if it is one.
    pub(crate) claim: String,
    /// If the claim is the script's bound: the conditions under which that is nil, in words.
    pub(crate) nil_where: Vec<String>,
    /// Whether the cases depend on the value of kappa, through the script or its bound.
    pub(crate) uses_kappa: bool,
    pub(crate) assumptions: Assumptions,
    /// How the cases were made, and why in that way, for the log.
    pub(crate) method: String,
    pub(crate) transcript: Transcript,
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

    /// The parts in which the script fails or cannot be followed. They must have no execution.
    pub(crate) fn parts_with_gaps(&self) -> Vec<Part> {
        self.fixed.iter().positions(|case| case.gap.is_some()).map(Part::Fixed).collect()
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

fn open(algorithm: &dyn Algorithm, question: &ProofQuestion) -> Result<Script, Gap> {
    let source = source(algorithm).ok_or(Gap::new("the algorithm has no Lua text to read"))?;
    let briefing = Briefing {
        knows: algorithm.knows(),
        kappa: question.kappa,
        budget: question.limits.for_searching().budget,
        level: Unknown::LEVEL,
        growth: None,
    };
    let program = Program::new(&source.text, &source.params).map_err(Gap::of)?;
    Ok(Script { program, briefing, quotients: Default::default() })
}

/// Reads the script's `bound` alone.
pub(crate) fn read_bound(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
) -> Result<ReadBound, Gap> {
    let mut script = open(algorithm, question)?;
    Ok(ReadBound { pieces: script.bound()?, quotients: script.quotients })
}

impl ReadBound {
    /// The conditions under which it is nil, in words.
    pub(crate) fn nil_where(&self) -> Vec<String> {
        let words = |piece: &Piece| in_words(&piece.facts.list, &self.quotients).join(" and ");
        let nil = self.pieces.iter().filter(|piece| piece.claim.is_none() && piece.gap.is_none());
        nil.map(words).map(|words| if words.is_empty() { "D >= 1".into() } else { words }).collect()
    }
}

/// Reads a question. For a script that knows its position, a `growth` is looked for unless it is given.
pub(crate) fn read(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    growth: Option<Growth>,
) -> Result<Reading, Gap> {
    let plain = plain(algorithm);
    let slowdown = if algorithm.careful_inner().is_some() { Careful::ROUNDS } else { 1 };
    let mut script = if plain.follows_plans() { None } else { Some(open(algorithm, question)?) };
    let pieces = match (&question.claim, &mut script) {
        (Some(claim), _) => vec![Piece::everywhere(Some(claim.polynomial(question.kappa)))],
        (None, Some(script)) => script.bound()?,
        (None, None) => vec![Piece::everywhere(Some(theorem_1_1(plain)?))],
    };
    let bounded = script.as_ref().filter(|_| question.claim.is_none());
    let bound = bounded
        .map(|script| ReadBound { pieces: pieces.clone(), quotients: script.quotients.clone() });
    let mut reading = Reading {
        fixed: Vec::new(),
        doubling: None,
        growth: None,
        claim: question
            .claim
            .as_ref()
            .map_or_else(|| own_bound(&pieces, slowdown), Claim::to_string),
        nil_where: bound.as_ref().map(ReadBound::nil_where).unwrap_or_default(),
        uses_kappa: bounded.is_some_and(Script::bound_uses_kappa),
        assumptions: Assumptions::NONE,
        method: String::new(),
        transcript: Transcript { bound, walks: Walks::None },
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
            reading.method = "the walk follows plans, so its cases are written out".into();
        }
        Some(script) if plain.knows() == Knows::Position => {
            let blocks = match growth {
                Some(growth) => Blocks::read(script, growth)?,
                None => Blocks::find(script)?,
            };
            let Growth { phases, bits, first } = blocks.growth;
            reading.method = format!(
                "the script knows its position, and from block {first} on its blocks of {phases} \
                phase(s) grow by the factor {}",
                1 << bits
            );
            let paths = blocks.paths.iter().map(|paths| paths.iter().map(ReadPath::of).collect());
            reading.transcript.walks = Walks::Growing(blocks.growth, paths.collect());
            reading.growth = Some(blocks.growth);
            reading.doubling =
                Some(Doubling::new(&blocks, pieces, rules, script.quotients.unknowns())?);
        }
        Some(script) => {
            let walks = repeating::cases(script, &pieces, rules)?;
            reading.method = format!(
                "the script does not know its position, so its {} paths are followed until they {}",
                walks.paths.len(),
                if walks.cut_short.is_some() { "are cut short" } else { "repeat" }
            );
            reading.transcript.walks = Walks::Repeating(walks.paths, script.quotients.clone());
            reading.fixed.extend(walks.cases);
            reading.cut_short = walks.cut_short;
            lemmas |= walks.lemmas;
        }
    }
    reading.uses_kappa |= reading.transcript.walks.read_kappa();
    reading.assumptions = lemmas | Kind::of(algorithm).assumptions();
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
