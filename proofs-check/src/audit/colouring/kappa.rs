//! The true last round of EarlyStopCV at each level, and the least kappa that follows from it.

use super::corpus::{run, runs};
use super::executions::TOKENS;
use crate::audit::auditor::{Auditor, Result};
use crate::audit::evidence::Evidence;
use crate::audit::history::Run;
use itertools::{Itertools, iproduct};
use linemeet_core::colouring::{MAX_SETTLED, centre_colour};
use linemeet_core::{Label, Natural, Round, Topology};

/// The last round in which a node of `level` can settle, since CVChoice gives at most 4 l + 3.
fn latest_settling(level: i64) -> Round {
    let next = |colour: &Natural| {
        (*colour > MAX_SETTLED.into()).then(|| colour.bit_length().shifted(&2.into()).plus(3))
    };
    1 + std::iter::successors(Some(Natural::tower(level as u32)), next).count() as Round
}

pub(in crate::audit) fn last_round(auditor: &Auditor<'_>) -> Result<Evidence> {
    let top = auditor.by_depth(64, 256);
    let mut evidence = Evidence::on_all(format!(
        "all labels of the levels 4..{top}, by iterating the bound 4 l + 3"
    ));
    for level in 4..=top {
        let latest = latest_settling(level);
        evidence.case(latest <= level, values!("level": level, "may settle in round": latest));
    }
    let nodes = runs(auditor)?.iter().flat_map(Run::nodes).filter(|v| v.label().level().get() >= 4);
    let by_level = nodes
        .into_grouping_map_by(|v| v.label().level().get())
        .max_by_key(|_, v| v.history().round);
    let mut found = Vec::new();
    for (level, v) in by_level.into_iter().sorted_by_key(|&(level, _)| level) {
        evidence.at_most(v.history().round, level + TOKENS, || v.at());
        found.push(format!("{} at level {level}", v.history().round));
    }
    Ok(evidence
        .noting(format!("The largest last rounds in the sampled runs: {}.", found.join(", "))))
}

pub(in crate::audit) fn least(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = Evidence::on_all(
        "levels 1..3: all three-node neighbourhoods; higher levels by open-last-round",
    );
    // A label up to 16 skips Phase 1, so only the order of its neighbours matters, and 17 stands for all above.
    for (least_label, claimed) in [(2u64, 52), (1, 58)] {
        let mut needed = (4 + TOKENS) / 4;
        let triples = iproduct!(least_label..=17, least_label..=16, least_label..=17);
        for (left, own, right) in triples.filter(|&(left, own, right)| left != own && own != right)
        {
            let labels = [left, own, right].into_iter().map(Label::new).try_collect()?;
            for v in run(auditor, Topology::Path, labels)?.nodes().skip(1).take(1) {
                let level = v.label().level().get();
                evidence.at_most(v.history().round, claimed * level, || v.at());
                needed = needed.max((v.history().round + level - 1) / level);
            }
        }
        evidence
            .case(needed == claimed, values!("least label": least_label, "kappa needed": needed));
    }

    // The label 2 stops late, and its colour hangs on a chain of nodes that stop one round apart.
    let labels: Vec<Label> = [1, 2, 100, 101]
        .into_iter()
        .chain((3..=MAX_SETTLED).rev())
        .chain([102])
        .map(Label::new)
        .try_collect()?;
    let last = labels.len() as i64 - 2;
    let seen = |radius: i64| {
        centre_colour(-1..=radius, |k| Ok::<_, String>(labels[(k + 1) as usize].clone()))
    };
    let whole = seen(last)?;
    let radius =
        (1..last).rev().find(|&radius| seen(radius) != Ok(whole)).map_or(1, |radius| radius + 1);
    evidence.note("A view of r - 1 strides decides a colour that is chosen in round r, so kappa = 57 always gives an agent its true colour.");
    Ok(evidence.noting(format!(
        "On the labels 1, 2, 100, 101, 51, 50, ..., 3, 102 the node 2 needs {radius} strides, so the least such kappa is from {radius} to 57."
    )))
}
