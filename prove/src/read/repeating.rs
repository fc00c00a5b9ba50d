//! Scripts that do not know their position: some phases one by one, and then phases that repeat.
//!
//! A block of phases repeats if it can be run with an unknown index, makes moves that do not depend on
//! it, and leaves the memory as it was. So `repeats_from` is neither needed nor believed.

use super::facts::Facts;
use super::game::{Encounter, in_words};
use super::moves::{self, Move, Total};
use super::path::{Asked, Path, depends_on_block};
use super::script::{Piece, Script};
use super::transcript::ReadPath;
use crate::case::{Case, Gap, Track, Walk};
use crate::polynomial::{Polynomial, Unknown};
use itertools::iproduct;
use linemeet_core::{Assumption, Assumptions, Rules};
use num_bigint::BigInt;
use std::sync::Arc;

/// A walk is followed through so many single phases and loops of phases. The rest is left out.
const MAX_STRETCHES: usize = 24;
/// The most walks of one agent.
const MAX_WALKS: usize = 128;
/// The most cases of two walks and a claim, in all.
const MAX_CASES: usize = 100_000;
/// The most phases in a block.
const MAX_BLOCK: i64 = 4;

/// The cases of a script, and what else its reading showed.
pub(super) struct Repeating {
    pub(super) cases: Vec<Case>,
    /// By which pairs of equal colours were left out.
    pub(super) lemmas: Assumptions,
    /// Why a walk was not followed for ever.
    pub(super) cut_short: Option<Gap>,
    /// The early agent's walks. The late one's differ only in the name of the level.
    pub(super) paths: Vec<ReadPath>,
}

pub(super) fn cases(script: &mut Script, claim: &[Piece], rules: Rules) -> Result<Repeating, Gap> {
    let mut cut_short = None;
    let mut failing = [Vec::new(), Vec::new()];
    let [early, late] = [0, 1].map(|agent| {
        script.briefing.level = Unknown::LEVELS[agent];
        walks(script, &mut cut_short, &mut failing[agent])
    });
    let paths = early.iter().flatten().chain(&failing[0]).map(ReadPath::of).collect();
    let mut reading = Repeating { cases: Vec::new(), lemmas: Assumptions::NONE, cut_short, paths };
    let [early, late] = [early?, late?].map(|paths| {
        Vec::from_iter(paths.into_iter().map(|path| (Arc::new(moves::walk(&path.moves)), path)))
    });
    for (_, path) in early.iter().chain(&late) {
        let impossible = |gap| Case::impossible(&path.facts, &script.quotients, gap);
        reading.cases.extend(path.gap.clone().map(impossible));
    }
    let facings = if rules.oriented { &[1][..] } else { &[1, -1] };
    let claim = Vec::from_iter(claim.iter().flat_map(by_larger_level));
    for ((ours, a), (theirs, b)) in iproduct!(&early, &late) {
        script.briefing.budget.check().map_err(Gap::new)?;
        if a.gap.is_some() || b.gap.is_some() {
            continue;
        }
        if let Some((lemma, _)) = true_colours(a).find(|&ours| true_colours(b).any(|it| it == ours))
        {
            reading.lemmas.insert(lemma);
            continue;
        }
        let Some(both) = a.facts.and(&b.facts) else { continue };
        let guards =
            Vec::from_iter(both.list.iter().filter(|fact| !depends_on_block(fact)).cloned());
        let conditions = [answers(a, b), in_words(&guards, &script.quotients)].concat();
        let title: Arc<str> =
            if conditions.is_empty() { "all".into() } else { conditions.join(", ").into() };
        for piece in &claim {
            let Some(facts) = both.and(&piece.facts) else { continue };
            // Mirroring the line changes nothing, so the early agent faces forward.
            for (side, &facing) in iproduct!([1, -1], facings) {
                let track = |walk: &Arc<Walk>, agent, facing| {
                    vec![Track::from_start(walk.clone(), agent, side, facing)]
                };
                let encounter = Encounter {
                    title: title.clone(),
                    unknowns: script.quotients.unknowns(),
                    facts: facts.list.clone(),
                    tracks: [track(ours, 0, 1), track(theirs, 1, facing)],
                    side,
                    claim: &piece.claim,
                };
                reading.cases.push(encounter.under(rules));
            }
        }
        if reading.cases.len() > MAX_CASES {
            return Err(Gap::new(format!(
                "the paths of the two agents make over {MAX_CASES} cases"
            )));
        }
    }
    Ok(reading)
}

/// A claim in terms of the two starts' levels.
fn by_larger_level(piece: &Piece) -> Vec<Piece> {
    let [early, late] = Unknown::LEVELS.map(Polynomial::from);
    if !piece.mentions(Unknown::LEVEL) {
        return vec![piece.with(Unknown::LEVEL, &early)];
    }
    let larger = [(&early, &early - &late), (&late, &late - &early - 1)].map(|(level, fact)| {
        let mut piece = piece.with(Unknown::LEVEL, level);
        piece.facts.add(fact);
        piece
    });
    larger.into()
}

/// The colours at stride D, each with the lemma by which the other agent's of that kind differs.
fn true_colours(path: &Path) -> impl Iterator<Item = (Assumption, i64)> {
    path.answers.iter().filter_map(|(asked, colour)| {
        let (stride, lemma) = match asked {
            Asked::Colour { stride, suffices: true, .. } => (stride, Assumption::DistinctColours),
            Asked::QuickColour(stride) => (stride, Assumption::DistinctQuickColours),
            _ => return None,
        };
        (*stride == Unknown::DISTANCE.into()).then_some((lemma, *colour))
    })
}

fn answers(early: &Path, late: &Path) -> Vec<String> {
    let list = |path: &Path, agent: &str| {
        let words = path.answers.iter().map(|(asked, answer)| match asked {
            Asked::Colour { stride, .. } | Asked::QuickColour(stride) => {
                format!("{agent} colour({stride}) = {answer}")
            }
            Asked::Port(offset) => format!("{agent} port({offset}) = {answer}"),
            Asked::Bit(_) | Asked::FarBit(_) => format!("{agent} bit = {answer}"),
        });
        words.collect::<Vec<_>>()
    };
    [list(early, "early"), list(late, "late")].concat()
}

/// Every walk of the agent whose level the script is briefed with. Where walks are cut short, `failing`
/// gets some ways in which they would go on into an error.
fn walks(
    script: &mut Script,
    cut_short: &mut Option<Gap>,
    failing: &mut Vec<Path>,
) -> Result<Vec<Path>, Gap> {
    let least = [(Unknown::DISTANCE, 1), (script.briefing.level, 1), (Unknown::BLOCKS, 0)];
    let mut open = vec![(Path { facts: Facts::at_least(&least), ..Path::default() }, BigInt::ZERO)];
    let mut done = Vec::new();
    let mut obstacle = None;
    for _ in 0..MAX_STRETCHES {
        let mut next = Vec::new();
        for (path, phase) in &open {
            match repeats(script, path, phase) {
                Ok(longer) => next.extend(longer),
                Err(why) => {
                    obstacle = Some(why);
                    let longer = script.phases(path, &[Polynomial::number(phase.clone())])?;
                    next.extend(longer.into_iter().map(|path| (path, phase + 1)));
                }
            }
        }
        if done.len() + next.len() > MAX_WALKS {
            let gap = next.iter().find_map(|(path, _)| path.gap.clone());
            let fails = |path: &Path| path.gap.as_ref().is_some_and(|gap| gap.is_error);
            failing.extend(next.into_iter().map(|(path, _)| path).filter(fails).take(MAX_WALKS));
            obstacle = gap.or(obstacle).or(Some(Gap::new("the script has too many paths")));
            break;
        }
        let (over, going): (Vec<_>, _) =
            next.into_iter().partition(|(path, _)| path.is_over || path.gap.is_some());
        done.extend(over);
        open = going;
    }
    if !open.is_empty() {
        *cut_short = obstacle;
    }
    Ok(done.into_iter().chain(open).map(|(path, _)| path).collect())
}

/// The ways in which `from` goes on with a loop of phases, each with the first phase after it.
fn repeats(script: &mut Script, from: &Path, phase: &BigInt) -> Result<Vec<(Path, BigInt)>, Gap> {
    let fresh = Path { moves: Vec::new(), reads_offset: false, last_block: None, ..from.clone() };
    let mut first_obstacle = None;
    for length in 1..=MAX_BLOCK {
        let first = Polynomial::from(Unknown::BLOCKS) * length + &Polynomial::number(phase.clone());
        let indices = Vec::from_iter((0..length).map(|later| &first + later));
        let looped = |path: Path| {
            let blocks = path.last_block.clone().map(|last| last + 1_u8);
            let next = phase + blocks.clone().unwrap_or_default() * length;
            Ok((as_loop(from, path, blocks)?, next))
        };
        match script.phases(&fresh, &indices)?.into_iter().map(looped).collect() {
            Ok(longer) => return Ok(longer),
            Err(obstacle) => _ = first_obstacle.get_or_insert(obstacle),
        }
    }
    Err(first_obstacle.unwrap_or(Gap::new("the phases do not repeat")))
}

/// `from`, followed by `blocks` times the moves of `block`; `None` is for ever.
fn as_loop(from: &Path, mut block: Path, blocks: Option<BigInt>) -> Result<Path, Gap> {
    if let Some(gap) = block.gap {
        return Err(gap);
    }
    let each = Total::of(&block.moves).filter(|each| block.facts.surely(&(&each.rounds - 1)));
    let each = each.ok_or(Gap::new("a phase may take no time, or for ever"))?;
    if blocks == Some(1.into()) || any_depends_on_block(&block.moves) {
        return Err(Gap::new("the moves change from phase to phase"));
    }
    if block.memory != from.memory {
        return Err(Gap::new("the memory changes from phase to phase"));
    }
    if block.reads_offset && each.displacement != Polynomial::ZERO {
        return Err(Gap::new("the agent drifts, and can tell"));
    }
    let times = blocks.map(Polynomial::number);
    block.is_over = times.is_none();
    block.offset = times.iter().fold(from.offset.clone(), |at, n| at + &(n * &each.displacement));
    block.turns.push(block.offset.clone());
    let looped = Move::Loop { body: block.moves, times };
    Ok(Path { moves: from.moves.iter().cloned().chain([looped]).collect(), ..block })
}

fn any_depends_on_block(moves: &[Move]) -> bool {
    moves.iter().any(|one| match one {
        Move::Go { rounds, .. } => rounds.iter().any(depends_on_block),
        Move::Loop { body, times } => {
            times.iter().any(depends_on_block) || any_depends_on_block(body)
        }
        Move::Phase(_) => false,
    })
}
