//! The way into the reading of a script.

use super::agent::Briefing;
use super::blocks::{Blocks, Growth};
use super::doubling::{self, Window};
use super::repeating;
use super::script::{Piece, Script};
use crate::case::{Case, Gap};
use crate::polynomial::Unknown;
use crate::question::Question;
use linemeet_core::{Algorithm, Clock, Knows, algorithms};
use linemeet_symbolic::Program;

const TWIN: &str = "the built-in algorithm moves as its Lua text does, which tests compare";

/// All that has to be proved.
pub(crate) struct Reading {
    pub(crate) cases: Vec<Case>,
    /// The claim, as an expression if it is one.
    pub(crate) claim: String,
    pub(crate) assumes: Vec<String>,
    /// Why the later phases of some walk were left out.
    pub(crate) cut_short: Option<Gap>,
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

/// The cases of a question. A script that knows its position needs one of its [`windows`].
pub(crate) fn read(
    algorithm: &dyn Algorithm,
    question: &Question,
    window: Option<Window>,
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
    let mut reading = Reading { cases: Vec::new(), claim, assumes: Vec::new(), cut_short: None };
    for piece in &pieces {
        let impossible = |facts, gap| Case::impossible(facts, &script.quotients, gap);
        reading.cases.extend(piece.gap.clone().map(|gap| impossible(&piece.facts, gap)));
        // A meeting before the late agent wakes measures 0, and no less.
        if let (Some(claim), Clock::Late) = (&piece.claim, question.rules.clock) {
            let mut facts = piece.facts.clone();
            facts.add(claim.denied());
            let gap = Gap::new("the claim is negative");
            reading.cases.push(Case::impossible(&facts, &script.quotients, gap));
        }
    }

    let pieces = Vec::from_iter(pieces.into_iter().filter(|piece| piece.gap.is_none()));
    match (algorithm.knows(), window) {
        (Knows::Position, Some(window)) => {
            reading.cases.extend(doubling::cases(&mut script, &pieces, question.rules, window)?);
        }
        (Knows::Nothing | Knows::Distance, None) => {
            let walks = repeating::cases(&mut script, &pieces, question.rules)?;
            reading.cases.extend(walks.cases);
            reading.assumes.extend(walks.lemmas.iter().map(|lemma| lemma.to_string()));
            reading.cut_short = walks.cut_short;
        }
        _ => return Err(Gap::new("a window of phases is for a script that knows its position")),
    }
    reading.assumes.extend(algorithms::named(algorithm.name()).ok().map(|_| TWIN.into()));
    Ok(reading)
}

/// The windows worth trying, from the cheapest on. Nothing rests on the choice.
pub(crate) fn windows(
    algorithm: &dyn Algorithm,
    question: &Question,
) -> Result<Vec<Option<Window>>, Gap> {
    if algorithm.knows() != Knows::Position {
        return Ok(vec![None]);
    }
    let blocks = find_growth(&mut open(algorithm, question)?)?;
    let bits = i64::from(blocks.growth.bits);
    // The paper's algorithm reaches twice the worth of the bit that it reads.
    let reach = (blocks.reach().bits() as i64 - 2).clamp(-4, 4);
    let window = |(below, above, first): (i64, i64, u8)| {
        let below = (below + reach.min(0)).max(0) + (reach - 1).max(0);
        let growth = Growth { first: blocks.growth.first.max(first), ..blocks.growth };
        let count = (below - reach + above + 2 * bits - 1) / bits;
        Some(Window { growth, below: below as u8, blocks: count.max(1) as u8 })
    };
    Ok([(1, 2, 1), (2, 2, 2), (2, 3, 2), (3, 2, 2), (4, 2, 3)].map(window).into())
}

/// The simplest way to see the script's phases as growing blocks.
fn find_growth(script: &mut Script) -> Result<Blocks, Gap> {
    /// A script whose phases are not alike by then has passed every horizon.
    const LATEST: u8 = 58;
    let mut obstacle = None;
    for (phases, bits) in [(1, 1), (2, 2), (2, 1), (1, 2), (3, 1)] {
        let mut read = |first| Blocks::read(script, Growth { phases, bits, first });
        let mut too_early = 0;
        for first in [1, 2, 4, 8, 16, 32, LATEST].into_iter().map(|first| first.min(LATEST / bits))
        {
            match read(first) {
                Ok(blocks) => {
                    return Ok((too_early + 1..first).find_map(|t| read(t).ok()).unwrap_or(blocks));
                }
                Err(gap) if first == 8 => _ = obstacle.get_or_insert(gap),
                Err(_) => {}
            }
            too_early = first;
        }
    }
    Err(obstacle.unwrap_or(Gap::new("the phases do not grow geometrically")))
}
