//! Scripts that know their position, as blocks of phases that grow geometrically.
//!
//! Block t is some phases in a row, is 2^`bits` times as large as the one before, and owns the `bits`
//! bits of the position from `bits * t` on. The first blocks are run one by one. All others are block
//! `first + j`, which is run once, with j and its growth g unknown.

use super::arithmetic::{kind, number, whole};
use super::facts::Facts;
use super::path::{Path, Value};
use super::script::Script;
use crate::case::Gap;
use crate::polynomial::{Polynomial, Unknown};
use itertools::Itertools;
use linemeet_symbolic::Memory;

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

/// The paths through each block up to the general one, which is the last.
pub(super) struct Blocks {
    pub(super) growth: Growth,
    pub(super) paths: Vec<Vec<Path>>,
}

impl Growth {
    pub(super) fn ratio(self) -> i64 {
        1 << self.bits
    }

    /// What a polynomial in j and g is `later` blocks later.
    pub(super) fn advance(self, polynomial: &Polynomial, later: u32) -> Polynomial {
        let [j, g] = [Unknown::BLOCKS, Unknown::GROWTH].map(Polynomial::from);
        let grown = (0..later).fold(g, |g, _| g * self.ratio() + 1);
        polynomial.with(Unknown::BLOCKS, &(j + i64::from(later))).with(Unknown::GROWTH, &grown)
    }
}

impl Blocks {
    pub(super) fn read(script: &mut Script, growth: Growth) -> Result<Self, Gap> {
        // The numbers may come from a file.
        if !(1..=4).contains(&growth.phases) || !(1..=4).contains(&growth.bits) || growth.first > 64
        {
            return Err(Gap::new("the blocks of phases are out of range"));
        }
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
            return Err(Gap::new(
                "offset() and port() are not modelled where phases do not end at home",
            ));
        }
        Ok(Self { growth, paths: blocks })
    }

    /// The simplest way to see the script's phases as growing blocks. Nothing rests on the choice.
    pub(super) fn find(script: &mut Script) -> Result<Self, Gap> {
        /// A script whose phases are not alike by this bit has passed every horizon.
        const LATEST: u8 = 58;
        let mut obstacle = None;
        for (phases, bits) in [(1, 1), (2, 2), (2, 1), (1, 2), (3, 1)] {
            let mut read = |first| Self::read(script, Growth { phases, bits, first });
            let mut too_early = 0;
            for first in [1, 2, 4, 8, 16, 32, LATEST].map(|first| first.min(LATEST / bits)) {
                match read(first) {
                    Ok(blocks) => {
                        return Ok((too_early + 1..first)
                            .find_map(|t| read(t).ok())
                            .unwrap_or(blocks));
                    }
                    Err(gap) if first == 8 => _ = obstacle.get_or_insert(gap),
                    Err(_) => {}
                }
                too_early = first;
            }
        }
        Err(obstacle.unwrap_or(Gap::new("the phases do not grow geometrically")))
    }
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
