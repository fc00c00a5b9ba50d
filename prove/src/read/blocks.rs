//! Scripts that know their position, as blocks of phases that grow geometrically.
//!
//! Block t is some phases in a row, is 2^`bits` times as large as the one before, and owns the `bits`
//! bits of the position from `bits * t` on. The first blocks are run one by one. All others are block
//! `first + j`, which is run once, with j and its growth g unknown.

use super::arithmetic::{kind, number, whole};
use super::facts::Facts;
use super::moves::{self, Move, Total};
use super::path::{Asked, Path, Value};
use super::script::Script;
use crate::case::Gap;
use crate::polynomial::{Polynomial, Unknown};
use itertools::{Itertools, iproduct};
use linemeet_symbolic::Memory;
use num_bigint::BigInt;

/// How a script grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Growth {
    /// In a block.
    pub(crate) phases: u8,
    pub(crate) bits: u8,
    /// The first block from which on all are alike.
    pub(crate) first: u8,
}

/// One path through a block.
#[derive(Clone)]
pub(super) struct Way {
    /// The bits that it has read, counted from the block's own lowest.
    pub(super) bits: Vec<(i64, i64)>,
    pub(super) moves: Vec<Move>,
    total: Total,
}

/// The least and the largest value.
pub(super) type Range = [Polynomial; 2];

/// What all phases before a block add up to.
#[derive(Clone, Default)]
pub(super) struct Start {
    pub(super) clock: Range,
    pub(super) cost: Range,
    /// The offset, counted from the start itself and from the start with the bits below the block's
    /// own cleared. The second is known exactly for an agent that keeps to a grid.
    pub(super) offsets: [Range; 2],
}

pub(super) struct Blocks {
    pub(super) growth: Growth,
    /// The last one is the general block.
    blocks: Vec<Vec<Way>>,
}

impl Growth {
    fn ratio(self) -> i64 {
        1 << self.bits
    }

    /// What a polynomial in j and g is `later` blocks later.
    fn advance(self, polynomial: &Polynomial, later: u32) -> Polynomial {
        let [j, g] = [Unknown::BLOCKS, Unknown::GROWTH].map(Polynomial::from);
        let grown = (0..later).fold(g, |g, _| g * self.ratio() + 1);
        polynomial.with(Unknown::BLOCKS, &(j + i64::from(later))).with(Unknown::GROWTH, &grown)
    }

    /// 2 to the lowest bit of block t, or of the general block.
    pub(super) fn unit(self, t: u32) -> Polynomial {
        let power = Polynomial::number(BigInt::from(1) << (u32::from(self.bits) * t));
        if t < u32::from(self.first) {
            return power;
        }
        (Polynomial::from(Unknown::GROWTH) * (self.ratio() - 1) + 1) * &power
    }
}

fn at_first(polynomial: &Polynomial) -> Polynomial {
    polynomial.with(Unknown::BLOCKS, &Polynomial::ZERO).with(Unknown::GROWTH, &Polynomial::ZERO)
}

impl Blocks {
    pub(super) fn read(script: &mut Script, growth: Growth) -> Result<Self, Gap> {
        let first = i64::from(growth.first);
        let mut memories = vec![Memory::default()];
        let mut blocks = Vec::new();
        for t in 0..first + 2 {
            let (paths, memory) =
                run(script, growth, Polynomial::number(t), &memories[t as usize])?;
            memories.push(memory);
            blocks.push(paths);
        }
        let [before, expected] = extrapolate(growth, &memories[first as usize..])?;
        let (general, after) =
            run(script, growth, Polynomial::from(Unknown::BLOCKS) + first, &before)?;
        if after != expected {
            return Err(Gap::new("the memory does not grow as the phases do"));
        }
        blocks.truncate(first as usize);
        blocks.push(general);

        // Each block was run as if it began at offset 0.
        let paths = || blocks.iter().flatten();
        if paths().any(|path| path.reads_offset)
            && paths().any(|path| path.offset != Polynomial::ZERO)
        {
            return Err(Gap::new("offset() is not modelled where phases do not end at home"));
        }
        let ways = |paths: Vec<Path>| paths.into_iter().map(way).collect::<Result<_, _>>();
        Ok(Self { growth, blocks: blocks.into_iter().map(ways).collect::<Result<_, _>>()? })
    }

    /// The ways through block `base + later`. If `base` is `first`, it stands for the general block.
    pub(super) fn ways(&self, base: u32, later: u32) -> Vec<Way> {
        let first = u32::from(self.growth.first);
        let Some(beyond) = (base + later).checked_sub(first) else {
            return self.blocks[(base + later) as usize].clone();
        };
        let advance = |polynomial: &Polynomial| {
            let advanced = self.growth.advance(polynomial, beyond);
            if base < first { at_first(&advanced) } else { advanced }
        };
        let advanced = |way: &Way| Way { moves: map(&way.moves, &advance), ..way.clone() };
        self.blocks[first as usize].iter().map(advanced).collect()
    }

    /// How far the general block leads from where it begins, at j = 0 and in its own units.
    pub(super) fn reach(&self) -> BigInt {
        let ways = self.ways(self.growth.first.into(), 0);
        let legs = ways.iter().flat_map(|way| moves::walk(&way.moves).legs);
        let furthest = legs.map(|leg| leg.from.coefficient(&[]).magnitude().clone()).max();
        (furthest.unwrap_or_default()
            >> (u32::from(self.growth.bits) * u32::from(self.growth.first)))
        .into()
    }

    /// Where and when block `base` begins.
    pub(super) fn start(&self, base: u32) -> Result<Start, Gap> {
        let sum = |part: &dyn Fn(&Total, &Polynomial) -> Polynomial| -> Result<Range, Gap> {
            let mut sum = Range::default();
            for t in 0..base {
                let range = self.range(t, part);
                sum = [&sum[0] + &range[0], &sum[1] + &range[1]];
            }
            if base == u32::from(self.growth.first) {
                let [least, most] = self.range(base, part);
                sum = [self.series(&least)? + &sum[0], self.series(&most)? + &sum[1]];
            }
            Ok(sum)
        };
        Ok(Start {
            clock: sum(&|total, _| total.rounds.clone())?,
            cost: sum(&|total, _| total.cost.clone())?,
            offsets: [
                sum(&|total, _| total.displacement.clone())?,
                sum(&|total, cleared| &total.displacement + cleared)?,
            ],
        })
    }

    /// Bounds on a `part` of block t, which is told what the block's own bits of the position are worth.
    fn range(&self, t: u32, part: &dyn Fn(&Total, &Polynomial) -> Polynomial) -> Range {
        let own = iproduct!(&self.blocks[t as usize], 0..self.growth.ratio());
        let own = own.filter(|(way, bits)| way.fits(*bits, 0, self.growth.bits.into()));
        let values =
            own.map(|(way, bits)| part(&way.total, &(self.growth.unit(t) * bits))).collect_vec();
        // Neither j nor g is negative, so the coefficients can be bounded one by one.
        let monomials = values.iter().flat_map(Polynomial::terms).map(|term| term.0).unique();
        let ends = monomials.map(|monomial| {
            let ends =
                values.iter().map(|value| value.coefficient(monomial)).minmax().into_option();
            let (least, most) = ends.unwrap_or_default();
            ((monomial.clone(), least), (monomial.clone(), most))
        });
        let (least, most): (Vec<_>, Vec<_>) = ends.unzip();
        [least, most].map(Polynomial::from_iter)
    }

    /// The sum of `each`, which is a g + c, over the j general blocks before the present one.
    fn series(&self, each: &Polynomial) -> Result<Polynomial, Gap> {
        let [j, g] = [Unknown::BLOCKS, Unknown::GROWTH].map(Polynomial::from);
        let constant = Polynomial::number(each.coefficient(&[]));
        // The earlier values of g add up to (g - j) / (ratio - 1).
        let share =
            Polynomial::number(each.coefficient(&[Unknown::GROWTH]) / (self.growth.ratio() - 1));
        if *each != &share * &g * (self.growth.ratio() - 1) + &constant {
            return Err(Gap::new("the lengths of the phases are no geometric series"));
        }
        Ok(share * &(g - &j) + &(constant * &j))
    }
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

fn way(path: Path) -> Result<Way, Gap> {
    let total =
        Total::of(&path.moves).ok_or(Gap::new("a phase that never ends is not modelled"))?;
    let bits = path.answers.iter().filter_map(|(asked, value)| match asked {
        Asked::Bit(bit) => Some((i16::try_from(bit).ok()?.into(), *value)),
        _ => None,
    });
    Ok(Way { bits: bits.collect(), moves: path.moves, total })
}

/// The paths through block t, and the memory that all of them leave.
fn run(
    script: &mut Script,
    growth: Growth,
    t: Polynomial,
    memory: &Memory<Value>,
) -> Result<(Vec<Path>, Memory<Value>), Gap> {
    script.briefing.growth = Some((growth.bits.into(), &t * i64::from(growth.bits)));
    let phases = i64::from(growth.phases);
    let indices = Vec::from_iter((0..phases).map(|later| &t * phases + later));
    let facts = Facts::at_least(&[(Unknown::BLOCKS, 0), (Unknown::GROWTH, 0)]);
    let paths =
        script.phases(&Path { facts, memory: memory.clone(), ..Path::default() }, &indices)?;
    if let Some(gap) = paths.iter().find_map(|path| path.gap.clone()) {
        return Err(gap);
    }
    if paths.iter().any(|path| path.last_block.is_some()) {
        return Err(Gap::new("a late phase differs from those before it"));
    }
    let memory = paths.iter().map(|path| &path.memory).all_equal_value().ok().cloned();
    Ok((paths, memory.ok_or(Gap::new("a memory that depends on the position is not modelled"))?))
}

/// A guess at the memory before the general block and before the next, from three in a row: each number
/// counts the blocks, or grows with them. It is right for j = 0, and the caller checks the step.
fn extrapolate(growth: Growth, memories: &[Memory<Value>]) -> Result<[Memory<Value>; 2], Gap> {
    let numbers = memories.iter().map(Memory::numbers).collect_vec();
    let mut guesses = [Vec::new(), Vec::new()];
    for (first, second, third) in itertools::izip!(&numbers[0], &numbers[1], &numbers[2]) {
        if first == second {
            guesses.iter_mut().for_each(|guess| guess.push(first.clone()));
            continue;
        }
        let [a, b, c] = [first, second, third].map(|number| whole(number).map_err(Gap::new));
        let (a, b) = (a?, b?);
        let step = &b - &a;
        let measure = if c? - &b == step { Unknown::BLOCKS } else { Unknown::GROWTH };
        let guess = a + &(step * &measure.into());
        guesses[1].push(number(growth.advance(&guess, 1), kind(first)));
        guesses[0].push(number(guess, kind(first)));
    }
    if guesses[0].len() != numbers[0].len() {
        return Err(Gap::new("the memory changes its shape from phase to phase"));
    }
    Ok(guesses.map(|numbers| memories[0].with_numbers(numbers)))
}

fn map(moves: &[Move], change: &dyn Fn(&Polynomial) -> Polynomial) -> Vec<Move> {
    let changed = |one: &Move| match one {
        Move::Go { velocity, rounds } => {
            Move::Go { velocity: *velocity, rounds: rounds.as_ref().map(change) }
        }
        Move::Loop { body, times } => {
            Move::Loop { body: map(body, change), times: times.as_ref().map(change) }
        }
        Move::Phase(index) => Move::Phase(change(index)),
    };
    moves.iter().map(changed).collect()
}
