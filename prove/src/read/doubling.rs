//! The cases of a script on the canonical line.
//!
//! For U/2 < D <= U, only a few blocks of about that size are kept. A position is then a low part, which
//! is unknown, some bits that those blocks read, which a [`Cell`] fixes, and high bits that they do not
//! read. A cell with no proof is refined: it keeps one more block, and splits by that block's bits.
//! The small U have known blocks, and all others are one family with j and g unknown.

use super::blocks::{Blocks, Growth};
use super::game::Encounter;
use super::ladder::{Range, Rung, Sums, Way, ladders};
use super::moves::stay;
use super::script::Piece;
use crate::case::{Case, Gap, Track};
use crate::polynomial::{Polynomial, Unknown};
use itertools::{Itertools, iproduct};
use linemeet_core::{Crossing, Rules};
use std::sync::Arc;

/// A cell reaches at most about so many bits below that of U, and above it.
const BELOW: i64 = 6;
const ABOVE: i64 = 6;
/// A block may read so many bits above its own. Any further ones are taken to be anything.
const MAX_LOOKAHEAD: i64 = 3;
/// The most walks of one agent in one cell.
const MAX_WALKS: usize = 16;

pub(super) struct Doubling {
    growth: Growth,
    /// The known blocks, and the general ones.
    ladders: [Vec<Rung>; 2],
    lookahead: i64,
    claim: Vec<Piece>,
    rules: Rules,
    /// The next four unknowns from here are free.
    unknowns: u16,
}

/// The executions with U/2 < D <= U whose positions have certain bits.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    ladder: usize,
    /// U is the ladder's first unit times 2 to this.
    exponent: i64,
    /// The blocks `low..high` are kept.
    low: i64,
    high: i64,
    /// The early start's bits, from the lowest of block `low` on.
    position: i64,
    /// 1 or -1: the side on which the late start is.
    side: i64,
    /// How many units of block `low` it is away, if both positions are rounded down to those.
    units: i64,
}

/// Which further block the parts of a cell keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Refinement {
    Earlier,
    Later,
}

impl Doubling {
    pub(super) fn new(
        blocks: &Blocks,
        claim: Vec<Piece>,
        rules: Rules,
        unknowns: u16,
    ) -> Result<Self, Gap> {
        let bits = i64::from(blocks.growth.bits);
        let ladders = ladders(blocks, ((BELOW + ABOVE) / bits + 2) as u32)?;
        let ways = ladders.iter().flatten().flat_map(|rung| &rung.ways);
        let beyond = ways.flat_map(|way| &way.bits).map(|(bit, _)| bit + 1 - bits);
        let lookahead = beyond.filter(|&beyond| beyond <= MAX_LOOKAHEAD).fold(0, i64::max);
        Ok(Self { growth: blocks.growth, ladders, lookahead, claim, rules, unknowns })
    }

    fn bits(&self) -> i64 {
        self.growth.bits.into()
    }

    /// How many bits of a position the cell fixes.
    fn width(&self, cell: Cell) -> i64 {
        (cell.high - cell.low) * self.bits() + self.lookahead
    }

    /// The values that `units` can have.
    fn units(&self, cell: Cell) -> std::ops::RangeInclusive<i64> {
        let in_power = 1 << (cell.exponent - cell.low * self.bits());
        in_power / 2..=in_power
    }

    /// Cells with one block each, that have every execution.
    pub(super) fn cells(&self) -> Vec<Cell> {
        let known =
            (0..=i64::from(self.growth.first) * self.bits() + BELOW).map(|exponent| (0, exponent));
        let general = (BELOW + 1..=BELOW + self.bits()).map(|exponent| (1, exponent));
        let mut cells = Vec::new();
        for (ladder, exponent) in known.chain(general) {
            let low = (exponent - 1).max(0) / self.bits();
            let any = Cell { ladder, exponent, low, high: low + 1, position: 0, side: 1, units: 0 };
            let all = iproduct!([1, -1], self.units(any), 0..1 << self.width(any));
            cells.extend(all.map(|(side, units, position)| Cell { side, units, position, ..any }));
        }
        cells
    }

    pub(super) fn refine(&self, cell: Cell, how: Refinement) -> Option<Vec<Cell>> {
        let ratio = self.growth.ratio();
        match how {
            Refinement::Later if cell.high * self.bits() < cell.exponent + ABOVE => {
                let positions = (0..ratio).map(|digit| cell.position | digit << self.width(cell));
                Some(
                    positions
                        .map(|position| Cell { high: cell.high + 1, position, ..cell })
                        .collect(),
                )
            }
            Refinement::Earlier
                if cell.low > 0 && cell.exponent - cell.low * self.bits() <= BELOW =>
            {
                let parts = iproduct!(0..ratio, 0..ratio).map(|(early, late)| Cell {
                    low: cell.low - 1,
                    position: cell.position * ratio + early,
                    units: cell.units * ratio + cell.side * (late - early),
                    ..cell
                });
                Some(parts.filter(|&part| self.units(part).contains(&part.units)).collect())
            }
            _ => None,
        }
    }

    pub(super) fn cases(&self, cell: Cell) -> Result<Vec<Case>, Gap> {
        let Cell { side, units, .. } = cell;
        let ladder = &self.ladders[cell.ladder];
        let Rung { unit, start, .. } = &ladder[cell.low as usize];
        let [d, low, j, g] = [Unknown::DISTANCE, Unknown::LOW, Unknown::BLOCKS, Unknown::GROWTH]
            .map(Polynomial::from);
        let (least, most) = self.units(cell).into_inner();
        let power = unit * most;
        let mut facts = vec![&power - &d, &d - &(unit * least) - 1, g - &j, j];
        let lows = [low.clone(), low + &((d - &(unit * units)) * side)];
        facts.extend(lows.iter().flat_map(|low| [low.clone(), unit - low - 1]));

        let late = (cell.position + side * units).rem_euclid(1 << self.width(cell));
        let [early, late] = [(0, cell.position), (1, late)].map(|(agent, position)| {
            let (first, before) = self.place(start, agent, side, &lows[agent], &mut facts);
            self.walks(cell, position, &first, before)
        });
        let title: Arc<str> = title(&power).into();
        let claim = self.claim.iter().map(|piece| piece.with(Unknown::POWER, &power)).collect_vec();
        let case = |(early, late, piece): (Vec<Track>, Vec<Track>, &Piece)| {
            let facts = [&facts[..], &piece.facts.list].concat();
            let (title, unknowns) = (title.clone(), self.unknowns + 4);
            Encounter { title, unknowns, facts, tracks: [early, late], side, claim: &piece.claim }
                .under(self.rules)
        };
        Ok(iproduct!(early?, late?, &claim).map(case).collect())
    }

    /// Where an agent begins the first kept block, and what is known of it until then.
    fn place(
        &self,
        start: &Sums,
        agent: usize,
        side: i64,
        low: &Polynomial,
        facts: &mut Vec<Polynomial>,
    ) -> (Track, Option<Track>) {
        let mut within = |[least, most]: &Range, which: u16| {
            if least == most {
                return least.clone();
            }
            let value = Polynomial::from(Unknown(self.unknowns + 2 * agent as u16 + which));
            facts.extend([&value - least, most - &value]);
            value
        };
        let Sums { clock, cost: [_, cost], offset, on_grid } = start;
        let clock = within(clock, 0);
        let keeps_to_grid = offset[0] != offset[1] && on_grid[0] == on_grid[1];
        let offset = if keeps_to_grid { &on_grid[0] - low } else { within(offset, 1) };

        let awake =
            Track { cost: cost.clone(), ..Track::from_start(Arc::default(), agent, side, 1) };
        let first = Track {
            clock: &awake.clock + &clock,
            origin: &awake.origin + &offset,
            ..awake.clone()
        };
        // It is no further from home than it has walked, and can be overtaken there.
        let before = (self.rules.crossing == Crossing::Meet)
            .then(|| Track { walk: Arc::new(stay("earlier", clock, cost.clone())), ..awake });
        (first, before)
    }

    /// Every way through the kept blocks that agrees with the position, with a track for each block.
    fn walks(
        &self,
        cell: Cell,
        position: i64,
        first: &Track,
        before: Option<Track>,
    ) -> Result<Vec<Vec<Track>>, Gap> {
        let kept = &self.ladders[cell.ladder][cell.low as usize..cell.high as usize];
        let fitting =
            kept.iter().zip((0..).step_by(self.growth.bits.into())).map(|(rung, lowest)| {
                rung.ways
                    .iter()
                    .filter(|way| way.fits(position, lowest, self.width(cell)))
                    .collect_vec()
            });
        let tracks = |ways: Vec<&Way>| {
            let mut next = first.clone();
            let each = ways.into_iter().map(|way| {
                let track = Track { walk: way.walk.clone(), ..next.clone() };
                next.clock = &next.clock + &way.total.rounds;
                next.origin = &next.origin + &way.total.displacement;
                next.cost = &next.cost + &way.total.cost;
                track
            });
            each.chain(before.clone()).collect_vec()
        };
        let walks = fitting.multi_cartesian_product().take(MAX_WALKS + 1).map(tracks).collect_vec();
        let far = "the phases read too many bits of the position that are far from their own";
        if walks.len() > MAX_WALKS { Err(Gap::new(far)) } else { Ok(walks) }
    }
}

fn title(power: &Polynomial) -> String {
    let first = power.coefficient(&[]);
    if power.as_number().is_some() {
        return format!("U = {first}");
    }
    format!("U = {first} * {}^j", power.coefficient(&[Unknown::GROWTH]) / &first + 1)
}
