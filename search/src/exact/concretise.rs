//! *Concretisation*: from the adversary's answers to a real line that gives them.
//!
//! The search lets the adversary answer the algorithm's questions about colours and position bits, with no labels
//! behind them. A *transcript* is the list of the answers that the two agents get in one execution.
//!
//! Say the slowest transcript has the early agent, of level 3, hear colour 2, and the late one, of level 4, hear
//! colour 0. This module draws a start label of each level, and `colour_search` finds labels around them that give
//! those colours. On the canonical line the answers are bits of positions, and `position` finds starts that have them.

use super::oracle::{Choice, Colouring, Start, Transcript};
use super::position::{self, KnownBits};
use crate::colour_search::{ColourSearch, Labelling, Neighbourhood};
use crate::draw::{self, Random};
use crate::space::Space;
use linemeet_core::colouring::{Colour, EXTRA_ROUNDS, QUICK_REACH};
use linemeet_core::meeting::Frame;
use linemeet_core::{Direction, Graph, Label, Offset, Position, Topology};
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;

/// The local search gets so many steps, and so many more for each colour.
const BASE_STEPS: usize = 2000;
const STEPS_PER_COLOUR: usize = 400;
/// The limit on labels may leave few of a level, so a start gets many draws.
const DRAWS_FOR_START: usize = 2000;

/// A graph and starts on which the agents get the transcript's answers, or as many of them as the search managed. The
/// caller runs the case. So if some answers are missed, the result may not be exact, but it is never wrong.
pub(super) fn concretise(
    space: &Space,
    starts: [&Start; 2],
    frame: Frame,
    transcript: &Transcript,
) -> Option<(Graph, [Position; 2])> {
    if *starts[0] == Start::Position {
        let early = canonical_start(frame.gap(), transcript)?;
        return Some((Graph::default(), [early, early + frame.gap()]));
    }
    // The left start goes to position 0.
    let nodes = [0.max(-frame.gap()), 0.max(frame.gap())];
    let labels = Starts { space, starts, nodes }.labels_for(transcript)?;
    let mut graph = Graph::sparse(Topology::Line, labels).ok()?;
    if frame.facing() == Direction::Backward {
        graph.flip(nodes[1]).ok()?;
    }
    Some((graph, nodes))
}

/// The early agent's position on the canonical line, such that both agents get the bits that they heard.
fn canonical_start(gap: Offset, [early, late]: &Transcript) -> Option<Position> {
    let late_bits = bits_heard(late, 0);
    // The search forgets low bits, so those of one agent may contradict the other's. They are also the least likely
    // to matter, so they are dropped first.
    (0..=position::TIED_BITS)
        .find_map(|lowest| position::solve(&bits_heard(early, lowest), &late_bits, gap))
}

/// The bits of its position that an agent heard, from the bit `lowest` up.
fn bits_heard(choices: &[Choice], lowest: u64) -> KnownBits {
    let mut bits = KnownBits::default();
    for choice in choices {
        if let Choice::Bit { index, value } = *choice
            && index >= lowest
        {
            bits.set(index, value);
        }
    }
    bits
}

/// What is fixed about the early and the late start, and where they lie.
struct Starts<'a> {
    space: &'a Space,
    starts: [&'a Start; 2],
    nodes: [Position; 2],
}

impl Starts<'_> {
    /// The labels of the starts, and of the nodes on which the transcript's colours depend.
    fn labels_for(&self, transcript: &Transcript) -> Option<Labelling> {
        let mut random = Random::seed_from_u64(0);
        let mut labels = Labelling::default();
        for node in self.nodes {
            let label = (0..DRAWS_FOR_START).find_map(|_| {
                let label = self.draw_label(node, &labels, &mut random)?;
                labels.values().all(|other| *other != label).then_some(label)
            });
            labels.insert(node, label?);
        }

        let wanted = self.wanted_colours(transcript)?;
        let draw =
            |node, labels: &Labelling, random: &mut Random| self.draw_label(node, labels, random);
        let mut search = ColourSearch::new(labels, &draw, &mut random);
        // Labels that miss some colours are still worth a replay.
        search.run(
            &wanted,
            BASE_STEPS + STEPS_PER_COLOUR * wanted.len(),
            self.space.limits.budget,
        )?;

        let needed: FxHashSet<_> = search.nodes_read().chain(self.nodes).collect();
        let mut labels = search.into_labels();
        labels.retain(|node, _| needed.contains(node));
        Some(labels)
    }

    fn wanted_colours(&self, transcript: &Transcript) -> Option<Vec<(Neighbourhood, Colour)>> {
        let mut wanted = Vec::new();
        for (agent, choices) in transcript.iter().enumerate() {
            let level = self.starts[agent].level()?;
            for choice in choices {
                let Choice::Colour { query, colour } = *choice else { continue };
                let radius = match query.colouring {
                    Colouring::Full => {
                        self.space.kappa.times(level).max(level.get() + EXTRA_ROUNDS)
                    }
                    Colouring::Truncated(radius) => radius,
                    Colouring::Quick => level.get() + QUICK_REACH,
                };
                let centre = self.nodes[agent];
                let is_quick = query.colouring == Colouring::Quick;
                wanted.push((
                    Neighbourhood { centre, stride: query.stride, radius, is_quick },
                    colour,
                ));
            }
        }
        // An adversary that forgets may give one question two answers. The first has to do, until a refinement of
        // the search rules that out.
        wanted.dedup_by_key(|(neighbourhood, _)| *neighbourhood);
        Some(wanted)
    }

    /// A label that `node` may have; `None` if this draw gave none.
    fn draw_label(&self, node: Position, labels: &Labelling, random: &mut Random) -> Option<Label> {
        let Some(agent) = self.nodes.iter().position(|&start| start == node) else {
            // The colouring depends on how labels compare, so some are drawn near that of a start.
            let near = &labels[&self.nodes[random.random_range(0..2)]];
            return Some(draw::any(random, labels.len(), near));
        };
        if let Start::Label(label) = self.starts[agent] {
            return Some(label.clone());
        }
        let label = draw::of_level(random, self.starts[agent].level()?);
        self.space.allows(agent, &label).then_some(label)
    }
}
