//! Checks that a [`World`] keeps its contract, for the tests of whoever writes one.
//!
//! ```
//! use linemeet_core::world::{Recorder, View, conformance};
//!
//! for (graph, start) in conformance::samples()? {
//!     let mut view = View::new(&graph, start);
//!     conformance::check_against(&mut Recorder::new(view, Vec::new()), &mut view)?;
//! }
//! # Ok::<(), linemeet_core::Error>(())
//! ```

use super::contract::{Step, World};
use crate::colouring::{centre_colour, quick_colour};
use crate::{Error, Graph, Label, Offset, Port, Position, Result, Topology};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// The offsets asked about are those up to this.
const REACH: Offset = 12;

/// Graphs of every kind, with starts that face both ways, whose colours depend on the radius.
pub fn samples() -> Result<Vec<(Graph, Position)>> {
    let labels = [41_u64, 3, 70_000, 12, 9, 5, 2, 8, 300, 1, 17];
    let labels = labels.map(Label::new).into_iter().collect::<Result<Vec<_>>>()?;
    let mut samples = Vec::new();
    for topology in [Topology::Line, Topology::Path, Topology::Cycle] {
        let mut graph = Graph::new(topology, labels.clone())?;
        graph.flip(2)?;
        graph.flip(5)?;
        samples.extend((0..labels.len() as Position).map(|start| (graph.clone(), start)));
    }
    Ok(samples)
}

fn require(holds: bool, breach: impl FnOnce() -> String) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Instance(format!("a world breaks its contract: {}", breach())))
    }
}

/// One call of a method.
#[derive(Clone, Debug)]
enum Call {
    Extent,
    Cycle,
    Level,
    Label(Offset),
    Port(Offset),
    PositionBit(u64),
    Colour(Offset, RangeInclusive<i64>),
    QuickColour(Offset, RangeInclusive<i64>),
}

impl Call {
    /// Each kind, about the nodes that there are.
    fn all(extent: RangeInclusive<Offset>) -> Vec<Self> {
        let back = (-REACH).max(*extent.start());
        let front = REACH.min(*extent.end());
        let mut calls = vec![Self::Extent, Self::Cycle, Self::Level];
        calls.extend((back..=front).flat_map(|offset| [Self::Label(offset), Self::Port(offset)]));
        calls.extend([0, 1, 2, 3, 63, 64].map(Self::PositionBit));
        for stride in 1..=3 {
            let within = |radius: i64| (back / stride).max(-radius)..=(front / stride).min(radius);
            calls.extend((0..=4).map(|radius| Self::Colour(stride, within(radius))));
            calls.push(Self::QuickColour(stride, within(REACH)));
        }
        calls
    }

    /// The answer as text, unless it is refused.
    fn put(&self, world: &mut dyn World) -> Option<String> {
        Some(match self.clone() {
            Self::Extent => format!("{:?}", world.extent()),
            Self::Cycle => format!("{:?}", world.cycle()),
            Self::Level => world.level().ok()?.to_string(),
            Self::Label(offset) => world.label(offset).ok()?.to_string(),
            Self::Port(offset) => format!("{:?}", world.port(offset).ok()?),
            Self::PositionBit(index) => world.position_bit(index).ok()?.to_string(),
            Self::Colour(stride, multiples) => world.colour(stride, multiples).ok()?.to_string(),
            Self::QuickColour(stride, multiples) => {
                world.quick_colour(stride, multiples).ok()?.to_string()
            }
        })
    }

    /// The answer that follows from the labels, if one does.
    fn derive(&self, world: &mut dyn World) -> Option<String> {
        match self.clone() {
            Self::Level => Some(world.label(0).ok()?.level().to_string()),
            Self::Colour(stride, multiples) if world.label(stride).is_ok() => {
                Some(centre_colour(multiples, |k| world.label(k * stride)).ok()?.to_string())
            }
            Self::QuickColour(stride, multiples) if world.label(stride).is_ok() => {
                Some(quick_colour(multiples, |k| world.label(k * stride)).ok()?.to_string())
            }
            _ => None,
        }
    }
}

/// Checks the points 1 to 5 of the contract. The error names the first breach.
pub fn check(world: &mut dyn World) -> Result<()> {
    let extent = world.extent();
    let cycle = world.cycle();
    let is_whole = extent == (Offset::MIN..=Offset::MAX);
    require(extent.contains(&0) && (is_whole || cycle.is_none()), || {
        format!("its extent is {extent:?}")
    })?;

    let calls = Call::all(extent.clone());
    let answers = Vec::from_iter(calls.iter().map(|call| call.put(world)));
    for (call, answer) in calls.iter().zip(&answers).rev() {
        require(call.put(world) == *answer, || format!("{call:?} has two answers"))?;
        let follows = call.derive(world).is_none_or(|derived| Some(derived) == *answer);
        require(follows, || format!("{call:?} does not follow from the labels"))?;
    }

    let mut labels = BTreeMap::new();
    for offset in (-REACH..=REACH).filter(|offset| extent.contains(offset)) {
        if let Ok(label) = world.label(offset) {
            let node = cycle.map_or(offset, |n| offset.rem_euclid(n));
            let is_same = labels.insert(node, label.clone()).is_none_or(|known| known == label);
            require(is_same, || format!("the node at {offset} has two labels"))?;
        }
        if let Ok(port) = world.port(offset) {
            let is_right = port.is_none() == (offset == *extent.end())
                && (offset != 0 || port == Some(Port::Zero));
            require(is_right, || format!("the port at {offset} is {port:?}"))?;
        }
    }
    let distinct = BTreeSet::from_iter(labels.values()).len();
    require(distinct == labels.len(), || "two nodes have one label".into())
}

/// [`check`], and point 6: `world` answers and refuses as `model` does, for which it stands in.
pub fn check_against(world: &mut dyn World, model: &mut dyn World) -> Result<()> {
    for call in Call::all(model.extent()) {
        let answer = call.put(world);
        let expected = call.put(model);
        require(answer == expected, || format!("{call:?} is {answer:?}, and not {expected:?}"))?;
    }
    let wait = [Step { velocity: 0, rounds: 1 }];
    require(world.moved(&wait, 1) == model.moved(&wait, 1), || "moved is not forwarded".into())?;
    check(world)
}
