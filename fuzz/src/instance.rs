//! From the fuzzer's bytes to a labeled graph with two starts.
//!
//! Every input is a valid instance, and a small change of the bytes is a small change of the line. The
//! edits name the shapes that matter to EarlyStopCV, which random labels would hardly ever have.

use arbitrary::Arbitrary;
use linemeet_core::algorithms::OwnLabel;
use linemeet_core::{Algorithm, Case, Graph, Knows, Label, Natural, Position, Topology};

pub(crate) const MAX_DISTANCE: i64 = 8;
/// Start labels have the levels 1 to this.
pub(crate) const MAX_LEVEL: i64 = 7;
/// `own-label` spells its label bit by bit, so its starts stay at the levels that have machine words.
const MAX_SPELT_LEVEL: i64 = 5;
/// Further edits would only slow the fuzzer down.
const MAX_EDITS: usize = 48;

/// A graph and two starts. The delay is not a part, as the targets try all.
#[derive(Arbitrary, Debug)]
pub struct Instance {
    distance: u8,
    late_is_left: bool,
    starts_flipped: [bool; 2],
    start_labels: [OfLevel; 2],
    shape: Shape,
    /// On the canonical line, path or cycle.
    early_position: i16,
    edits: Vec<Edit>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Shape {
    Line,
    Path(u8),
    Cycle(u8),
}

/// A label a little above the least of a level.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct OfLevel {
    level: u8,
    above: u8,
}

impl OfLevel {
    fn label(self, max_level: i64) -> Label {
        match u32::from(self.level) % max_level as u32 {
            0 => Label::above(&Natural::ZERO, u64::from(self.above % 2)),
            1 => Label::above(&Natural::tower(1), u64::from(self.above % 2)),
            2 => Label::above(&Natural::tower(2), u64::from(self.above % 12)),
            height => Label::above(&Natural::tower(height), self.above.into()),
        }
    }
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Value {
    /// 1 to 64: on both sides of the colours that skip Phase 1.
    Small(u8),
    Word(u32),
    Tower(OfLevel),
}

impl Value {
    fn label(self) -> Label {
        match self {
            Self::Small(small) => Label::above(&Natural::ZERO, u64::from(small % 64)),
            Self::Word(word) => Label::above(&Natural::ZERO, word.into()),
            Self::Tower(tower) => tower.label(MAX_LEVEL),
        }
    }
}

/// A change to the nodes at multiples of a stride from the early start.
#[derive(Arbitrary, Debug)]
struct Edit {
    /// 0 is the distance.
    stride: u8,
    multiple: i8,
    kind: Kind,
}

#[derive(Arbitrary, Debug)]
enum Kind {
    Place(Value),
    /// Consecutive labels on consecutive multiples.
    Run {
        first: Value,
        length: u8,
        leftwards: bool,
    },
    /// The label of the multiple before, plus a power of two.
    ShareLowBits(Value),
    Flip,
}

impl Instance {
    /// The case for an algorithm: on the infinite line if it claims nothing elsewhere.
    pub fn case(&self, algorithm: &dyn Algorithm) -> Case {
        let finite = self.build(algorithm.name(), self.shape);
        let has_claim = |case: &Case| {
            case.setting()
                .and_then(|setting| algorithm.bound(&setting))
                .is_ok_and(|bound| bound.at(0).is_some())
        };
        if finite.graph.nodes().is_some() && has_claim(&finite) {
            return finite;
        }
        let mut line = self.build(algorithm.name(), Shape::Line);
        if algorithm.knows() == Knows::Position {
            line.graph = Graph::default();
            line.starts = line.starts.map(|start| start + i64::from(self.early_position));
        } else if !has_claim(&line) {
            return self.build(algorithm.name(), Shape::Cycle(self.distance));
        }
        line
    }

    /// The instance on a path or cycle.
    pub(crate) fn finite(&self) -> Graph {
        self.build("", if let Shape::Line = self.shape { Shape::Path(u8::MAX) } else { self.shape })
            .graph
    }

    /// The instance on the graph that it names.
    pub(crate) fn as_given(&self, algorithm: &str) -> Case {
        self.build(algorithm, self.shape)
    }

    fn build(&self, algorithm: &str, shape: Shape) -> Case {
        let d = 1 + i64::from(self.distance) % MAX_DISTANCE;
        let gap = if self.late_is_left { -d } else { d };
        let anywhere = |choices: i64| i64::from(self.early_position).rem_euclid(choices);
        let (topology, nodes, early) = match shape {
            Shape::Line => (Topology::Line, 0, 0),
            Shape::Path(more) => (
                Topology::Path,
                d + 1 + i64::from(more),
                anywhere(1 + i64::from(more)) + 0.max(-gap),
            ),
            Shape::Cycle(more) => {
                (Topology::Cycle, (2 * d + i64::from(more)).max(3), anywhere(2 * d))
            }
        };
        let filler = (0..nodes as u64).map(|i| Label::above(&(1 << 33).into(), i));
        let mut graph =
            Graph::new(topology, filler).expect("the filler is distinct and long enough");
        let starts = [early, early + gap].map(|start| graph.node_at(start));
        let max_level = if algorithm == OwnLabel.name() { MAX_SPELT_LEVEL } else { MAX_LEVEL };
        for (agent, start) in starts.into_iter().enumerate() {
            // Two equal wishes give neighbouring labels, so that both starts are placed.
            let label = self.start_labels[agent].label(max_level);
            let label = if graph.position_of(&label).is_some() {
                Label::above(label.value(), 0)
            } else {
                label
            };
            graph.place(start, label).expect("the label is unused");
            if self.starts_flipped[agent] {
                graph.flip(start).expect("a start is a node");
            }
        }
        for edit in self.edits.iter().take(MAX_EDITS) {
            edit.apply(&mut graph, starts, d);
        }
        Case::new(algorithm, graph, starts)
    }
}

impl Edit {
    fn apply(&self, graph: &mut Graph, starts: [Position; 2], distance: i64) {
        let stride = Some(i64::from(self.stride) % (MAX_DISTANCE + 1))
            .filter(|&stride| stride > 0)
            .unwrap_or(distance);
        // Mostly near the starts, where labels matter most.
        let multiple = if self.multiple.unsigned_abs() < 96 {
            self.multiple % 6
        } else {
            self.multiple % 96 * 2
        };
        let at = |k: i64| starts[0] + (i64::from(multiple) + k) * stride;
        // A label that is in use stays where it is, and the starts keep theirs.
        let put = |graph: &mut Graph, k: i64, label: Label| {
            let node = graph.node_at(at(k));
            if !starts.contains(&node) {
                _ = graph.place(node, label);
            }
        };
        match self.kind {
            Kind::Place(value) => put(graph, 0, value.label()),
            Kind::Run { first, length, leftwards } => {
                for k in 0..length % 80 {
                    put(
                        graph,
                        i64::from(k) * if leftwards { -1 } else { 1 },
                        Label::above(first.label().value(), k.into()),
                    );
                }
            }
            Kind::ShareLowBits(digit) => {
                let sum = graph
                    .label(at(-1))
                    .value()
                    .add(&Natural::power_of_two(digit.label().value().clone()));
                put(graph, 0, Label::new(sum).expect("a power of two is not zero"));
            }
            Kind::Flip => graph.flip(graph.node_at(at(0))).expect("it is a node"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use arbitrary::Unstructured;
    use linemeet_core::colouring::early_stop_cv;

    /// Fixed noise, from a linear congruential generator.
    fn instances() -> impl Iterator<Item = Instance> {
        let mut state = 1u64;
        let mut byte = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 56) as u8
        };
        (0..6000).map(move |_| {
            Instance::arbitrary_take_rest(Unstructured::new(&[(); 96].map(|()| byte()))).unwrap()
        })
    }

    #[test]
    fn every_input_is_an_instance_for_every_algorithm() {
        for (instance, algorithm) in instances().zip(linemeet_core::algorithms::ALL.iter().cycle())
        {
            let case = instance.case(*algorithm);
            assert_eq!(case.validate(*algorithm), Ok(()), "{instance:?}");
            assert!(
                algorithm.bound(&case.setting().unwrap()).unwrap().at(0).is_some(),
                "no claim to test: {instance:?}"
            );
            assert_eq!(
                case.distance().unwrap().get(),
                1 + i64::from(instance.distance) % MAX_DISTANCE,
                "{instance:?}"
            );
        }
    }

    #[test]
    fn inputs_reach_the_shapes_that_matter() {
        let paths: Vec<Vec<Label>> = instances()
            .map(|instance| instance.finite().placed().values().cloned().collect())
            .collect();
        let word = |label: &Label| label.value().to_u64();
        let pairs = || paths.iter().flat_map(|path| path.windows(2));
        assert!(paths.iter().flatten().any(|label| label.level().get() >= 7), "towers");
        assert!(
            pairs().any(|pair| word(&pair[0]) == Some(51) && word(&pair[1]) == Some(52)),
            "the threshold"
        );
        let is_small_run = |run: &[Label]| {
            (run.is_sorted() || run.iter().rev().is_sorted())
                && run.iter().all(|label| word(label).is_some_and(|label| label <= 51))
        };
        assert!(
            paths.iter().flat_map(|path| path.windows(30)).any(is_small_run),
            "long monotone runs"
        );
        let has_long_phase_1 = |path: &Vec<Label>| {
            early_stop_cv(Topology::Path, path).unwrap().iter().any(|node| node.phase1.len() > 2)
        };
        assert!(paths.iter().any(has_long_phase_1), "shared low bits");
    }
}
