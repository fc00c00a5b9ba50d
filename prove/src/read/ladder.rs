//! The blocks of a script in a row, each with where and when it begins.

use super::blocks::{Blocks, Growth};
use super::moves::{self, Total};
use super::path::{Asked, Path};
use crate::case::{Gap, Walk};
use crate::polynomial::{Polynomial, Unknown};
use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use std::sync::Arc;

/// One path through a block.
pub(super) struct Way {
    /// The bits that it has read, counted from the block's own lowest, with their values.
    pub(super) bits: Vec<(i64, i64)>,
    pub(super) walk: Arc<Walk>,
    pub(super) total: Total,
}

/// The least and the largest value.
pub(super) type Range = [Polynomial; 2];

/// What some blocks add up to.
#[derive(Clone, Default)]
pub(super) struct Sums {
    pub(super) clock: Range,
    pub(super) cost: Range,
    pub(super) offset: Range,
    /// The offset from the start with the blocks' own bits cleared. It is known exactly for an agent that
    /// keeps to a grid.
    pub(super) on_grid: Range,
}

/// One block.
pub(super) struct Rung {
    /// What its lowest own bit is worth.
    pub(super) unit: Polynomial,
    /// Of all blocks before it.
    pub(super) start: Sums,
    pub(super) ways: Vec<Way>,
}

/// Two rows of blocks. The first has the blocks 0, 1, ..., up to `count` beyond the first general one.
/// The second has the general block, with j and g unknown, and `count` after it.
pub(super) fn ladders(blocks: &Blocks, count: u32) -> Result<[Vec<Rung>; 2], Gap> {
    let growth = blocks.growth;
    let first = u32::from(growth.first);
    let power = |t: u32| Polynomial::number(BigInt::from(1) << (u32::from(growth.bits) * t));
    let general = |later: u32, is_known: bool| {
        ways(&blocks.paths[first as usize], &|polynomial| {
            let advanced = growth.advance(polynomial, later);
            let set = |known: Polynomial, x| known.with(x, &Polynomial::ZERO);
            if is_known {
                [Unknown::BLOCKS, Unknown::GROWTH].into_iter().fold(advanced, set)
            } else {
                advanced
            }
        })
    };
    let known = (0..=first + count).map(|t| match t.checked_sub(first) {
        None => ways(&blocks.paths[t as usize], &Polynomial::clone),
        Some(later) => general(later, true),
    });
    let known = climb(growth, Sums::default(), power(0), known)?;

    let unit = (Polynomial::from(Unknown::GROWTH) * (growth.ratio() - 1) + 1) * &power(first);
    let passed =
        Sums::of(growth, &unit, &general(0, false)?).try_map(|each| series(growth, each))?;
    let start = known[first as usize].start.plus(&passed);
    Ok([known, climb(growth, start, unit, (0..=count).map(|later| general(later, false)))?])
}

fn ways(paths: &[Path], change: &dyn Fn(&Polynomial) -> Polynomial) -> Result<Vec<Way>, Gap> {
    let way = |path: &Path| {
        let moves = moves::map(&path.moves, change);
        let total = Total::of(&moves).ok_or(Gap::new("a phase that never ends is not modelled"))?;
        let bits = path.answers.iter().filter_map(|(asked, value)| match asked {
            Asked::Bit(bit) => Some((i16::try_from(bit).ok()?.into(), *value)),
            _ => None,
        });
        Ok(Way { bits: bits.collect(), walk: Arc::new(moves::walk(&moves)), total })
    };
    paths.iter().map(way).collect()
}

fn climb(
    growth: Growth,
    mut start: Sums,
    mut unit: Polynomial,
    blocks: impl Iterator<Item = Result<Vec<Way>, Gap>>,
) -> Result<Vec<Rung>, Gap> {
    let mut rungs = Vec::new();
    for ways in blocks {
        let rung = Rung { unit, start, ways: ways? };
        start = rung.start.plus(&Sums::of(growth, &rung.unit, &rung.ways));
        unit = &rung.unit * growth.ratio();
        rungs.push(rung);
    }
    Ok(rungs)
}

/// The sum of `each`, which is a g + c, over the j general blocks before the present one.
fn series(growth: Growth, each: &Polynomial) -> Result<Polynomial, Gap> {
    let [j, g] = [Unknown::BLOCKS, Unknown::GROWTH].map(Polynomial::from);
    let constant = Polynomial::number(each.coefficient(&[]));
    // The earlier values of g add up to (g - j) / (ratio - 1).
    let share = Polynomial::number(each.coefficient(&[Unknown::GROWTH]) / (growth.ratio() - 1));
    if *each != &share * &g * (growth.ratio() - 1) + &constant {
        return Err(Gap::new("the lengths of the phases are no geometric series"));
    }
    Ok(share * &(g - &j) + &(constant * &j))
}

impl Sums {
    /// Of one block, over its ways and the values of its own bits.
    fn of(growth: Growth, unit: &Polynomial, ways: &[Way]) -> Self {
        let own = iproduct!(ways, 0..growth.ratio());
        let own = own.filter(|(way, bits)| way.fits(*bits, 0, growth.bits.into())).collect_vec();
        let range = |part: &dyn Fn(&Total, i64) -> Polynomial| {
            range(&own.iter().map(|(way, bits)| part(&way.total, *bits)).collect_vec())
        };
        Self {
            clock: range(&|total, _| total.rounds.clone()),
            cost: range(&|total, _| total.cost.clone()),
            offset: range(&|total, _| total.displacement.clone()),
            on_grid: range(&|total, bits| unit * bits + &total.displacement),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let add = |a: &Range, b: &Range| [&a[0] + &b[0], &a[1] + &b[1]];
        Self {
            clock: add(&self.clock, &other.clock),
            cost: add(&self.cost, &other.cost),
            offset: add(&self.offset, &other.offset),
            on_grid: add(&self.on_grid, &other.on_grid),
        }
    }

    fn try_map(
        &self,
        change: impl Fn(&Polynomial) -> Result<Polynomial, Gap>,
    ) -> Result<Self, Gap> {
        let both = |range: &Range| Ok([change(&range[0])?, change(&range[1])?]);
        Ok(Self {
            clock: both(&self.clock)?,
            cost: both(&self.cost)?,
            offset: both(&self.offset)?,
            on_grid: both(&self.on_grid)?,
        })
    }
}

/// Neither j nor g is negative, so the coefficients can be bounded one by one.
fn range(values: &[Polynomial]) -> Range {
    let monomials = values.iter().flat_map(Polynomial::terms).map(|term| term.0).unique();
    let ends = monomials.map(|monomial| {
        let ends = values.iter().map(|value| value.coefficient(monomial)).minmax().into_option();
        let (least, most) = ends.unwrap_or_default();
        ((monomial.clone(), least), (monomial.clone(), most))
    });
    let (least, most): (Vec<_>, Vec<_>) = ends.unzip();
    [least, most].map(Polynomial::from_iter)
}

impl Way {
    /// Whether the bits that it has read agree with the `width` bits of `position`, in which its own
    /// begin at `lowest`. Bits outside those may be anything.
    pub(super) fn fits(&self, position: i64, lowest: i64, width: i64) -> bool {
        let agrees = |&(bit, value): &(i64, i64)| {
            !(0..width).contains(&(lowest + bit)) || position >> (lowest + bit) & 1 == value
        };
        self.bits.iter().all(agrees)
    }
}
