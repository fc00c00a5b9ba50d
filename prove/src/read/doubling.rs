//! The cases of a script on the canonical line: a window of blocks for each octave of D.
//!
//! For U/2 < D <= U, only the blocks of about that size are kept. Each position is a low part, which
//! is unknown, some bits that those blocks read, which each case fixes, and high bits that no kept
//! block reads. The small octaves have known blocks, and all others are one with j and g unknown.

use super::blocks::{Blocks, Growth, Range, Start};
use super::game::{Encounter, MAX_CASES};
use super::moves::{self, Move};
use super::script::{Piece, Script};
use crate::case::{Case, Gap, Track, Walk};
use crate::polynomial::{Polynomial, Unknown};
use itertools::{Itertools, iproduct};
use linemeet_core::{Crossing, Rules};
use std::sync::Arc;

/// The most bits of a position that a case fixes. Higher ones are taken to be anything.
const MAX_WIDTH: i64 = 10;
/// The most walks for one value of those bits.
const MAX_WALKS: usize = 64;

/// Which blocks are kept. Any choice is sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Window {
    pub(crate) growth: Growth,
    /// The first block's lowest bit is at least so far below that of U/2.
    pub(crate) below: u8,
    /// How many there are.
    pub(crate) blocks: u8,
}

impl Window {
    /// A window may come from a file.
    fn is_reasonable(self) -> bool {
        let Growth { phases, bits, first } = self.growth;
        [phases, bits].iter().all(|count| (1..=4).contains(count))
            && (1..=100).contains(&first)
            && self.below <= 8
            && self.blocks <= 16
    }
}

pub(super) fn cases(
    script: &mut Script,
    claim: &[Piece],
    rules: Rules,
    window: Window,
) -> Result<Vec<Case>, Gap> {
    if !window.is_reasonable() {
        return Err(Gap::new("the window of phases is out of range"));
    }
    let blocks = Blocks::read(script, window.growth)?;
    let [bits, first, below] =
        [window.growth.bits, window.growth.first, window.below].map(u32::from);
    let mut cases = Vec::new();
    for base in 0..=first {
        let view = View::new(&blocks, base, window, script.quotients.unknowns(), rules)?;
        // U is the base's unit times 2^exponent. Block 0 serves the smallest octaves too.
        for exponent in if base == 0 { 0 } else { below + 1 }..=below + bits {
            script.briefing.budget.check().map_err(Gap::new)?;
            view.octave(exponent, claim, &mut cases);
            if cases.len() > MAX_CASES {
                return Err(Gap::new(format!(
                    "the bits of the positions make over {MAX_CASES} cases"
                )));
            }
        }
    }
    Ok(cases)
}

/// The blocks from one base on.
struct View {
    unit: Polynomial,
    start: Start,
    /// For each value of the fixed bits.
    walks: Vec<Vec<Arc<Walk>>>,
    /// The next four unknowns from here are free.
    unknowns: u16,
    rules: Rules,
}

impl View {
    fn new(
        blocks: &Blocks,
        base: u32,
        window: Window,
        unknowns: u16,
        rules: Rules,
    ) -> Result<Self, Gap> {
        let kept = (0..window.blocks.into()).map(|later| blocks.ways(base, later)).collect_vec();
        let kept = || (0..).step_by(window.growth.bits.into()).zip(&kept);
        let read = kept().flat_map(|(lowest, ways)| {
            ways.iter().flat_map(|way| &way.bits).map(move |(bit, _)| lowest + bit + 1)
        });
        let width = read.filter(|&width| width <= MAX_WIDTH).fold(0, i64::max);
        let walks = |position: i64| {
            let fitting = kept().map(|(lowest, ways)| {
                ways.iter().filter(|way| way.fits(position, lowest, width)).collect_vec()
            });
            let joined = fitting.multi_cartesian_product().map(|ways| {
                let moves: Vec<Move> = ways.iter().flat_map(|way| way.moves.clone()).collect();
                Arc::new(moves::walk(&moves))
            });
            let walks = joined.take(MAX_WALKS + 1).collect_vec();
            let far = "the phases read too many bits of the position that are far from their own";
            if walks.len() > MAX_WALKS { Err(Gap::new(far)) } else { Ok(walks) }
        };
        let walks = (0..1 << width).map(walks).try_collect()?;
        Ok(Self {
            unit: blocks.growth.unit(base),
            start: blocks.start(base)?,
            walks,
            unknowns,
            rules,
        })
    }

    fn octave(&self, exponent: u32, claim: &[Piece], cases: &mut Vec<Case>) {
        let [d, low, j, g] = [Unknown::DISTANCE, Unknown::LOW, Unknown::BLOCKS, Unknown::GROWTH]
            .map(Polynomial::from);
        let units = 1_i64 << exponent;
        let power = &self.unit * units;
        let claim = claim.iter().map(|piece| piece.with(Unknown::POWER, &power)).collect_vec();
        let above_half = if exponent == 0 { &d - 1 } else { &d - &(&self.unit * (units / 2)) - 1 };
        let octave = [&power - &d, above_half, &g - &j, j];
        let positions = self.walks.len() as i64;

        // The late start lies `ahead` units on, but for the low parts.
        for (side, ahead) in iproduct!([1, -1], units / 2..=units) {
            let title: Arc<str> = title(&power, side).into();
            let lows = [low.clone(), &low + &((&d - &(&self.unit * ahead)) * side)];
            let mut facts = octave.to_vec();
            facts.extend(lows.iter().flat_map(|low| [low.clone(), &self.unit - low - 1]));
            let places = [0, 1].map(|agent| self.place(agent, side, &lows[agent], &mut facts));
            for (early, piece) in iproduct!(0..positions, &claim) {
                let late = (early + side * ahead).rem_euclid(positions);
                let walks = [early, late].map(|position| &self.walks[position as usize]);
                for walks in iproduct!(walks[0], walks[1]).map(<[_; 2]>::from) {
                    let tracks = [0, 1].map(|agent| {
                        let mut tracks = places[agent].clone();
                        tracks[0].walk = walks[agent].clone();
                        tracks
                    });
                    let encounter = Encounter {
                        title: title.clone(),
                        unknowns: self.unknowns + 4,
                        facts: [&facts[..], &piece.facts.list].concat(),
                        tracks,
                        side,
                        claim: &piece.claim,
                    };
                    cases.push(encounter.under(self.rules));
                }
            }
        }
    }

    /// An agent's tracks, of which the first still lacks its walk.
    fn place(
        &self,
        agent: usize,
        side: i64,
        low: &Polynomial,
        facts: &mut Vec<Polynomial>,
    ) -> Vec<Track> {
        let mut within = |[least, most]: &Range, which: u16| {
            if least == most {
                return least.clone();
            }
            let value = Polynomial::from(Unknown(self.unknowns + 2 * agent as u16 + which));
            facts.extend([&value - least, most - &value]);
            value
        };
        let Start { clock, cost: [_, cost], offsets: [plain, on_grid] } = &self.start;
        let clock = within(clock, 0);
        let keeps_to_grid = plain[0] != plain[1] && on_grid[0] == on_grid[1];
        let offset = if keeps_to_grid { &on_grid[0] - low } else { within(plain, 1) };

        let awake = Track::from_start(Arc::default(), agent, side, 1);
        let mut tracks = vec![Track {
            clock: &awake.clock + &clock,
            origin: &awake.origin + &offset,
            cost: cost.clone(),
            ..awake.clone()
        }];
        // Before the window it is no further from home than it has walked, and can be overtaken there.
        if self.rules.crossing == Crossing::Meet {
            let walk = Arc::new(moves::stay("earlier", clock, cost.clone()));
            tracks.push(Track { walk, cost: cost.clone(), ..awake });
        }
        tracks
    }
}

fn title(power: &Polynomial, side: i64) -> String {
    let side = if side > 0 { "ahead" } else { "behind" };
    let first = power.coefficient(&[]);
    if power.as_number().is_some() {
        return format!("U = {first}, late start {side}");
    }
    let ratio = power.coefficient(&[Unknown::GROWTH]) / &first + 1;
    format!("U = {first} * {ratio}^j, late start {side}")
}
