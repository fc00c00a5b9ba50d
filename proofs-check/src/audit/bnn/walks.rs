//! Touching and CarefulWalk, on all pairs of short walks.

use crate::audit::auditor::{Auditor, Result};
use crate::audit::evidence::Evidence;
use itertools::{Itertools, iproduct};
use linemeet_core::{
    Agent, Algorithm, Case, Graph, Label, Offset, Position, Round, Stop, Topology,
};

/// The agent on the label `first` makes the first walk, and the other the second. Then they stay.
struct Pair<'a> {
    first: Label,
    walks: [&'a [Offset]; 2],
}

impl Algorithm for Pair<'_> {
    fn name(&self) -> &str {
        "two walks"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        for &step in self.walks[usize::from(agent.label(0)? != self.first)] {
            if step == 0 { agent.wait(1)? } else { agent.walk(step)? }
        }
        agent.wait(Round::MAX)
    }
}

fn all_walks(steps: usize) -> Vec<Vec<Offset>> {
    (0..steps).map(|_| -1..=1).multi_cartesian_product().collect()
}

fn nodes(start: Position, walk: &[Offset]) -> Vec<Position> {
    (0..=walk.len()).map(|done| start + walk[..done].iter().sum::<Offset>()).collect()
}

pub(super) fn touch(auditor: &Auditor<'_>) -> Result<Evidence> {
    let steps = auditor.by_depth(4, 5);
    let mut evidence = Evidence::on_all(format!("all pairs of walks of {steps} steps; D <= 3"));
    let walks = all_walks(steps);
    for (d, a, b) in iproduct!(1..=3, &walks, &walks) {
        let [left, right] = [nodes(0, a), nodes(d, b)];
        let covers = |outer: &[Position], inner: &[Position]| {
            outer.iter().min() <= inner.iter().min() && inner.iter().max() <= outer.iter().max()
        };
        if left[steps] > right[steps] || covers(&left, &right) || covers(&right, &left) {
            auditor.context.check()?;
            let case = Case::new("two walks", Graph::default(), [0, d]);
            let pair = Pair { first: case.graph.label(0), walks: [a, b] };
            let touched = (auditor.subject.first_touch)(&pair, &case, steps as Round)?;
            evidence.case(touched.is_some(), values!("D": d, "walks": [a, b]));
        }
    }
    Ok(evidence)
}

pub(super) fn careful(auditor: &Auditor<'_>) -> Result<Evidence> {
    let steps = auditor.by_depth(2, 4);
    let mut evidence = Evidence::on_samples(format!(
        "all pairs of walks of {steps} steps; D <= 3; delays <= 8; all orders of 4 labels around the starts"
    ));
    let walks = all_walks(steps);
    for (order, d, delay) in iproduct!((1..=4_u64).permutations(4), 1..=3, 0..=8) {
        auditor.context.check()?;
        let labels: Vec<_> = order.iter().map(|&label| Label::new(label)).try_collect()?;
        let start = (3 - d) / 2;
        let mut case =
            Case::new("two walks", Graph::new(Topology::Line, labels)?, [start, start + d]);
        for (a, b) in iproduct!(&walks, &walks) {
            let pair = Pair { first: case.graph.label(start), walks: [a, b] };
            case.delay = (delay + 3) / 4;
            let Some(touched) = (auditor.subject.first_touch)(&pair, &case, steps as Round + 2)?
            else {
                continue;
            };
            case.delay = delay;
            let met = (auditor.subject.careful_meeting)(&pair, &case, 8 * touched)?;
            let at =
                values!("labels": order, "starts": case.starts, "delay": delay, "walks": [a, b]);
            evidence.at_most(met.unwrap_or(Round::MAX), 4 * touched, at);
        }
    }
    Ok(evidence)
}
