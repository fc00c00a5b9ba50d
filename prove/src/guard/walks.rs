//! The points and the phases at which each path through the phases is run.

use super::player::{Care, Halt, Player};
use super::points::{Found, Point, Region, Values};
use super::timeline::Timeline;
use super::world::PathWorld;
use crate::case::Gap;
use crate::polynomial::Unknown;
use crate::question::ProofQuestion;
use crate::read::{Growth, Move, Quotients, ReadPath, Walks};
use linemeet_core::{Algorithm, Assumption, Assumptions, Level};
use linemeet_search::{Context, Result};
use num_bigint::BigInt;

/// These repetitions of a loop of phases are run, and its last.
const REPETITIONS: [i128; 6] = [0, 1, 2, 3, 61, 1_000_003];
/// Each path through a growing block is run in so many of the first general blocks.
const GENERAL_BLOCKS: usize = 3;
/// So many walks through growing blocks go on to the horizon.
const DEEP_WALKS: usize = 4;
/// No position has more bits, and blocks that grow have passed the horizon by then.
const POSITION_BITS: usize = 64;

/// What the comparison leaves to be assumed, or the first difference.
pub(super) fn compare(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    walks: &Walks,
    context: Context<'_>,
) -> Result<Result<Assumptions, Gap>> {
    let mut comparison = Comparison { algorithm, question, context, assumes: Assumptions::NONE };
    let difference = match walks {
        Walks::None => None,
        Walks::Repeating(paths, quotients) => {
            first_difference(paths, |path| comparison.repeating(path, quotients))?
        }
        Walks::Growing(growth, blocks) => {
            let most = blocks.iter().map(Vec::len).max().unwrap_or(0);
            first_difference(0..most, |walk| comparison.growing(*growth, blocks, walk))?
        }
    };
    Ok(difference.map_or(Ok(comparison.assumes), Err))
}

fn first_difference<T>(
    items: impl IntoIterator<Item = T>,
    compare: impl FnMut(T) -> Result<Option<Gap>>,
) -> Result<Option<Gap>> {
    items.into_iter().map(compare).find_map(Result::transpose).transpose()
}

struct Comparison<'a> {
    algorithm: &'a dyn Algorithm,
    question: &'a ProofQuestion,
    context: Context<'a>,
    assumes: Assumptions,
}

impl Comparison<'_> {
    /// One whole walk of a script that does not know its position, at several points.
    fn repeating(&mut self, path: &ReadPath, quotients: &Quotients) -> Result<Option<Gap>> {
        let region = Region { facts: path.facts.clone(), quotients, level: Unknown::LEVELS[0] };
        let first = match region.first(self.context)? {
            Found::Point(first) => first,
            Found::Nothing => return Ok(None),
            Found::GaveUp => {
                self.assumes.insert(Assumption::UntriedPath);
                return self.long_bodies(path, &region);
            }
        };
        let mut care = Care::Thorough;
        for point in [vec![first], region.further(first, self.context)?].concat() {
            let Some(walk) = self.walk_at(path, &region, point, care)? else { continue };
            if let Some(difference) = Halt::difference(walk)? {
                return Ok(Some(difference));
            }
            care = Care::Quick;
        }
        self.long_bodies(path, &region)
    }

    /// Runs the path where the body of a loop may be too long, so that the sandbox raises its error.
    fn long_bodies(&self, path: &ReadPath, region: &Region<'_>) -> Result<Option<Gap>> {
        for excess in &path.excesses {
            match region.and(excess.clone()).first(self.context)? {
                Found::Nothing => continue,
                Found::Point(point) => {
                    self.walk_at(path, region, point, Care::Thorough)?
                        .map(Halt::difference)
                        .transpose()?;
                }
                Found::GaveUp => {}
            }
            let cause =
                "the body of a loop may have too many moves; make the outer loop a for loop";
            return Ok(Some(Gap::new(cause)));
        }
        Ok(None)
    }

    /// How the walk along a path goes at a point; `None` if no world gives its answers there.
    fn walk_at(
        &self,
        path: &ReadPath,
        region: &Region<'_>,
        point: Point,
        care: Care,
    ) -> Result<Option<Result<(), Halt>>> {
        let values = region.values(point);
        let Some(world) = PathWorld::new(Level::new(point.level)?, &path.answers, &values, 0)
        else {
            return Ok(None);
        };
        let mut player =
            Player::new(self.algorithm, self.question, point, world, care, self.context)?;
        Ok(Some(follow(&mut player, path, &values)))
    }

    /// One walk through growing blocks. In block t it takes the path `walk + t`, counted round, so the
    /// walks together take each path in each block.
    fn growing(
        &self,
        growth: Growth,
        blocks: &[Vec<ReadPath>],
        walk: usize,
    ) -> Result<Option<Gap>> {
        let (first, bits) = (usize::from(growth.first), usize::from(growth.bits));
        let may_grow_too_long = blocks[first].iter().any(|path| !path.excesses.is_empty());
        let count = match walk < DEEP_WALKS || may_grow_too_long {
            true => (POSITION_BITS / bits).max(first + GENERAL_BLOCKS),
            false => first + GENERAL_BLOCKS,
        };
        let care = if walk == 0 { Care::Thorough } else { Care::Quick };
        let mut player = None::<Player<'_>>;
        for block in 0..count {
            let values = general_block(growth, block.saturating_sub(first));
            let paths = &blocks[block.min(first)];
            let with_world = |path: &'_ ReadPath| {
                PathWorld::new(Level::ONE, &path.answers, &values, (block * bits) as u64)
            };
            let mut round = paths.iter().cycle().skip(walk + block).take(paths.len());
            let Some((path, world)) = round.find_map(|path| Some((path, with_world(path)?))) else {
                break;
            };
            let player = match &mut player {
                Some(player) => {
                    player.world = world;
                    player
                }
                None => {
                    let Self { algorithm, question, context, .. } = *self;
                    player.insert(Player::new(
                        algorithm,
                        question,
                        Point::LEAST,
                        world,
                        care,
                        context,
                    )?)
                }
            };
            let walked = compare_phases(player, &path.moves, &values);
            if walked.is_err() {
                return Halt::difference(walked);
            }
        }
        Ok(None)
    }
}

/// The values of j and of its growth g in the general block `j`.
fn general_block(growth: Growth, j: usize) -> Values {
    let ratio = BigInt::from(1) << growth.bits;
    let g = (0..j).fold(BigInt::ZERO, |g, _| g * &ratio + 1);
    Values([(Unknown::BLOCKS, j.into()), (Unknown::GROWTH, g)].into())
}

fn is_loop_of_phases(one: &Move) -> bool {
    matches!(one, Move::Loop { body, .. } if matches!(body.first(), Some(Move::Phase(_))))
}

/// The moves of each single phase, and each loop of phases as one move.
fn phases(moves: &[Move]) -> impl Iterator<Item = &[Move]> {
    moves.chunk_by(|_, next| !matches!(next, Move::Phase(_)) && !is_loop_of_phases(next))
}

fn compare_phases(player: &mut Player<'_>, moves: &[Move], values: &Values) -> Result<(), Halt> {
    phases(moves).try_for_each(|phase| player.compare_phase(&Timeline::of_reading(phase, values)))
}

/// Follows a whole walk, and goes on a little where the reading has ended.
fn follow(player: &mut Player<'_>, path: &ReadPath, values: &Values) -> Result<(), Halt> {
    let read = phases(&path.moves).count() - usize::from(path.has_gap);
    for stretch in phases(&path.moves).take(read) {
        match stretch {
            [looped @ Move::Loop { body, times }] if is_loop_of_phases(looped) => {
                let times = times.as_ref().and_then(|times| i64::try_from(values.of(times)).ok());
                follow_loop(player, body, times, values)?;
            }
            phase => compare_phases(player, phase, values)?,
        }
    }
    player.run_unread_phases()
}

/// Runs some repetitions of a loop of phases, and skips the others. With no `times`, the walk ends in it.
fn follow_loop(
    player: &mut Player<'_>,
    body: &[Move],
    times: Option<i64>,
    values: &Values,
) -> Result<(), Halt> {
    let last = times.map(|times| i128::from(times) - 1);
    let before_last = REPETITIONS.into_iter().filter(|&it| last.is_none_or(|last| it < last));
    let length = phases(body).count() as i128;
    let (mut done, mut drift) = (0, 0);
    for repetition in before_last.chain(last) {
        let skipped = repetition - done;
        player.skip(skipped * length, skipped * drift)?;
        let before = player.offset();
        compare_phases(player, body, values)?;
        (done, drift) = (repetition + 1, i128::from(player.offset() - before));
    }
    if last.is_some() { Ok(()) } else { Err(Halt::Limit) }
}
