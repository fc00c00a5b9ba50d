//! From the adversary's answers to a real line that gives them.
//!
//! Each wanted colour depends on a few labels at multiples of its stride. A min-conflicts search picks a
//! colour that is still wrong, redraws one of its labels, and keeps the change unless more colours break.

use super::oracle::{Choice, Colouring, Start, Transcript};
use super::position::{self, KnownBits};
use crate::draw::{self, Random};
use crate::space::Space;
use linemeet_core::colouring::{Colour, EXTRA_ROUNDS, QUICK_REACH, centre_colour, quick_colour};
use linemeet_core::meeting::Frame;
use linemeet_core::{Budget, Direction, Graph, Label, Offset, Position, Topology};
use rand::{Rng, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeSet;
use std::convert::Infallible;

/// The redraws allowed for each wanted colour, and for a story as a whole.
const STEPS_PER_COLOUR: usize = 400;
const STEPS: usize = 2000;
/// One change in so many is kept although it breaks more than it mends, to leave dead ends.
const NOISE: u32 = 200;
/// A node that more colours read is seldom redrawn.
const CROWD: usize = 64;

/// A graph and starts on which the agents get the story's answers, or as many of them as the search
/// managed. The caller replays it, so a miss costs exactness and never correctness.
pub(super) fn realise(
    space: &Space,
    starts: [&Start; 2],
    frame: Frame,
    story: &Transcript,
) -> Option<(Graph, [Position; 2])> {
    if *starts[0] == Start::Position {
        let early = canonical_start(frame.gap(), story)?;
        return Some((Graph::default(), [early, early + frame.gap()]));
    }
    // The left start goes to position 0.
    let nodes = [0.max(-frame.gap()), 0.max(frame.gap())];
    let mut line = Line {
        space,
        starts,
        nodes,
        labels: FxHashMap::default(),
        used: FxHashSet::default(),
        random: Random::seed_from_u64(0),
    };
    let wishes = line.solve(story)?;
    let needed = wishes.iter().flat_map(|wish| wish.nodes()).chain(nodes).collect::<FxHashSet<_>>();
    let mut graph = Graph::sparse(
        Topology::Line,
        line.labels.into_iter().filter(|(node, _)| needed.contains(node)),
    )
    .ok()?;
    if frame.facing() == Direction::Backward {
        graph.flip(nodes[1]).ok()?;
    }
    Some((graph, nodes))
}

/// The low bits of the agent that is further on may contradict the other's, since they were forgotten.
/// They are also those least likely to matter, so they are dropped first.
fn canonical_start(gap: Offset, story: &Transcript) -> Option<Position> {
    let bits = |answers: &[Choice], lowest: u64| {
        let mut bits = KnownBits::default();
        for answer in answers {
            match *answer {
                Choice::Bit { index, value } if index >= lowest => bits.set(index, value),
                _ => {}
            }
        }
        bits
    };
    (0..=position::TIED_BITS)
        .find_map(|lowest| position::solve(&bits(&story[0], lowest), &bits(&story[1], 0), gap))
}

/// A colour that one agent should find.
#[derive(Clone, Copy)]
struct Wish {
    centre: Position,
    stride: Offset,
    radius: i64,
    is_quick: bool,
    colour: Colour,
    /// The multiples of the stride that the last evaluation read, and whether it gave the colour.
    read: (i64, i64),
    granted: bool,
}

impl Wish {
    fn nodes(&self) -> impl Iterator<Item = Position> {
        (self.read.0..=self.read.1).map(|k| self.centre + k * self.stride)
    }

    fn reads(&self, node: Position) -> bool {
        let offset = node - self.centre;
        (self.read.0 * self.stride..=self.read.1 * self.stride).contains(&offset)
            && offset % self.stride == 0
    }
}

/// The wishes, and what finds the right ones among thousands.
#[derive(Default)]
struct Wishes {
    all: Vec<Wish>,
    ungranted: BTreeSet<usize>,
    /// For each node, the wishes that have ever read it, in order.
    readers: FxHashMap<Position, SmallVec<[usize; 2]>>,
}

impl Wishes {
    fn new(all: Vec<Wish>, budget: Budget) -> Option<Self> {
        let mut wishes = Self { all, ..Self::default() };
        for index in 0..wishes.all.len() {
            budget.check().ok()?;
            wishes.set(index, wishes.all[index]);
        }
        Some(wishes)
    }

    fn set(&mut self, index: usize, wish: Wish) {
        self.all[index] = wish;
        _ = if wish.granted { self.ungranted.remove(&index) } else { self.ungranted.insert(index) };
        for node in wish.nodes() {
            let readers = self.readers.entry(node).or_default();
            if let Err(place) = readers.binary_search(&index) {
                readers.insert(place, index);
            }
        }
    }

    fn ungranted_from(&self, index: usize) -> Option<Wish> {
        self.ungranted.range(index..).chain(&self.ungranted).next().map(|&index| self.all[index])
    }

    fn reading(&self, node: Position) -> impl Iterator<Item = (usize, Wish)> {
        let readers = self.readers.get(&node).into_iter().flatten();
        readers.map(|&index| (index, self.all[index])).filter(move |(_, wish)| wish.reads(node))
    }
}

struct Line<'a> {
    space: &'a Space,
    starts: [&'a Start; 2],
    nodes: [Position; 2],
    /// A node gets a random label when it is first read.
    labels: FxHashMap<Position, Label>,
    used: FxHashSet<Label>,
    random: Random,
}

impl Line<'_> {
    fn solve(&mut self, story: &Transcript) -> Option<Vec<Wish>> {
        let mut wishes = Vec::new();
        for agent in 0..2 {
            let label = (0..STEPS).find_map(|_| self.draw(self.nodes[agent]))?;
            self.put(self.nodes[agent], label);
        }
        for (agent, answers) in story.iter().enumerate() {
            let level = self.starts[agent].level()?;
            let full = self.space.kappa.times(level).max(level.get() + EXTRA_ROUNDS);
            for answer in answers {
                self.space.limits.budget.check().ok()?;
                if let Choice::Colour { query, colour } = *answer {
                    let wish = Wish {
                        centre: self.nodes[agent],
                        stride: query.stride,
                        radius: match query.colouring {
                            Colouring::Full => full,
                            Colouring::Truncated(radius) => radius,
                            Colouring::Quick => level.get() + QUICK_REACH,
                        },
                        is_quick: query.colouring == Colouring::Quick,
                        colour,
                        read: (0, 0),
                        granted: false,
                    };
                    wishes.push(self.evaluate(wish));
                }
            }
        }
        // Of two colours for one window, which a refinement of the search rules out, one has to do.
        wishes.dedup_by_key(|wish| (wish.centre, wish.stride, wish.radius, wish.is_quick));
        let mut wishes = Wishes::new(wishes, self.space.limits.budget)?;
        let mut changed = Vec::new();
        for _ in 0..STEPS + STEPS_PER_COLOUR * wishes.all.len() {
            self.space.limits.budget.check().ok()?;
            let from = self.random.random_range(0..wishes.all.len().max(1));
            let Some(wish) = wishes.ungranted_from(from) else { break };
            let node =
                wish.centre + self.random.random_range(wish.read.0..=wish.read.1) * wish.stride;
            // Every colour of an agent reads its start, so with many colours that is the last thing to change.
            let readers = wishes.readers.get(&node).map_or(0, SmallVec::len);
            if readers > CROWD && !self.random.random_ratio(1, readers as u32) {
                continue;
            }
            let Some(old) = self.draw(node).and_then(|label| self.put(node, label)) else {
                continue;
            };
            // Held back, so that no newly read node takes it while it may yet be restored.
            self.used.insert(old.clone());
            changed.clear();
            changed.extend(wishes.reading(node).map(|(i, wish)| (i, self.evaluate(wish))));
            let gain: i64 = changed
                .iter()
                .map(|(i, new)| i64::from(new.granted) - i64::from(wishes.all[*i].granted))
                .sum();
            if gain >= 0 || gain == -1 && self.random.random_ratio(1, NOISE) {
                self.used.remove(&old);
                changed.iter().for_each(|&(i, new)| wishes.set(i, new));
            } else {
                self.put(node, old);
            }
        }
        Some(wishes.all)
    }

    /// An unused label that `node` may have; `None` if this draw gave none.
    fn draw(&mut self, node: Position) -> Option<Label> {
        let label = match self
            .nodes
            .iter()
            .position(|&start| start == node)
            .map(|agent| (agent, self.starts[agent]))
        {
            Some((_, Start::Label(label))) => label.clone(),
            Some((agent, start)) => Some(draw::of_level(&mut self.random, start.level()?))
                .filter(|label| self.space.allows(agent, label))?,
            None => {
                let near = &self.labels[&self.nodes[self.random.random_range(0..2)]];
                draw::any(&mut self.random, self.labels.len(), near)
            }
        };
        (!self.used.contains(&label)).then_some(label)
    }

    fn put(&mut self, node: Position, label: Label) -> Option<Label> {
        self.used.insert(label.clone());
        self.labels.insert(node, label).inspect(|old| _ = self.used.remove(old))
    }

    fn evaluate(&mut self, wish: Wish) -> Wish {
        let mut read = (0, 0);
        let label = |k: i64| {
            read = (read.0.min(k), read.1.max(k));
            let node = wish.centre + k * wish.stride;
            while !self.labels.contains_key(&node) {
                self.draw(node).map(|label| self.put(node, label));
            }
            Ok::<_, Infallible>(self.labels[&node].clone())
        };
        let nodes = -wish.radius..=wish.radius;
        let Ok(colour) =
            if wish.is_quick { quick_colour(nodes, label) } else { centre_colour(nodes, label) };
        Wish { read, granted: colour == wish.colour, ..wish }
    }
}
