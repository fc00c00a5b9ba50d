//! The ruling set and the plans, on sample lines.

use crate::audit::auditor::{Auditor, Result};
use crate::audit::evidence::Evidence;
use crate::ruling_set::{Findings, Property, check, reach};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::ruling_set::{KAPPA, level};
use linemeet_core::{Graph, Label, Natural, Offset, Topology};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

const NODES: u64 = 120;
const KINDS: [&str; 4] = ["small labels", "64-bit labels", "a rising run", "levels 4 to 7"];
const SECOND_HAND: &str = "The construction is the formalisation's, which repairs the paper's: colouring a level only after the lower ones would square the log*.";

/// [`NODES`] labels of one of the [`KINDS`].
fn line(kind: usize, seed: u64) -> Result<Graph> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
    let mut value = |index: u64| -> Natural {
        match kind {
            0 => (1 + index).into(),
            1 => (random.random::<u64>() << 8 | 1 << 63 | index).into(),
            2 => (65_500 + seed + index).into(),
            _ => Natural::tower(random.random_range(3..=4)).plus(index),
        }
    };
    let mut values = (0..NODES).map(&mut value).collect_vec();
    if kind == 3 {
        (0..4).for_each(|index| {
            values[index as usize] = Natural::tower(5 + index as u32 % 2).plus(index)
        });
    }
    if kind != 2 {
        values.shuffle(&mut random);
    }
    let labels: Vec<_> = values.into_iter().map(Label::new).try_collect()?;
    Ok(Graph::new(Topology::Line, labels)?)
}

/// Counts each line and R as a case of `properties`.
fn on_lines(
    auditor: &Auditor<'_>,
    properties: &[Property],
    mut also: impl FnMut(&mut Evidence, Offset, &Findings),
) -> Result<Evidence> {
    let seeds = auditor.by_depth(2, 20);
    let mut evidence =
        Evidence::on_samples(format!("{} lines of {NODES} nodes; R = 1, 2, 4, 7", 4 * seeds));
    for (kind, seed, spacing) in iproduct!(0..KINDS.len(), 0..seeds, [1, 2, 4, 7]) {
        auditor.context.check()?;
        let line = line(kind, seed)?;
        // Beyond the placed nodes, a level that is quick.
        let label = |position| match line.placed().get(&position) {
            Some(label) => label.clone(),
            None => Label::above(&(1 << 20).into(), position.rem_euclid(1 << 30) as u64),
        };
        let found =
            check(auditor.subject.ruling_set, &label, spacing, NODES as i64, auditor.limits())?;
        let broken = found.broken.iter().find(|(property, _)| properties.contains(property));
        let at = values!("line": KINDS[kind], "seed": seed, "R": spacing, "fails": format!("{broken:?}"));
        evidence.case(broken.is_none(), at);
        also(&mut evidence, spacing, &found);
    }
    Ok(evidence)
}

pub(super) fn linial(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = on_lines(auditor, &[Property::Linial], |_, _, _| {})?;
    Ok(evidence.noting("Above level 5 the first prime would have 65000 bits or more, so steps of Cole and Vishkin take the place of the first ones."))
}

pub(super) fn kept_alone(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = on_lines(auditor, &[Property::KeptAlone], |_, _, _| {})?;
    Ok(evidence.noting("The formaliser reports two slips in the paper's proof."))
}

pub(super) fn ruling_set(auditor: &Auditor<'_>) -> Result<Evidence> {
    use Property::{G1, G2, G3, G4, G5};
    let evidence = on_lines(auditor, &[G1, G2, G3, G4, G5], |evidence, spacing, found| {
        let claimed = KAPPA * spacing * i64::from(found.level);
        evidence.at_most(found.farthest, claimed, values!("R": spacing, "level": found.level));
        evidence.cases -= 1;
    })?;
    let kappa =
        (1..=1000).map(|level| (reach(level) as u64).div_ceil(level.into())).max().unwrap_or(0);
    Ok(evidence.noting(SECOND_HAND).noting(format!(
        "The slack is the farthest label read. G4 is checked with the radius that we derive, which up to level 1000 gives kappa = {kappa}."
    )))
}

pub(super) fn progress(auditor: &Auditor<'_>) -> Result<Evidence> {
    let largest = auditor.by_depth(3, 12);
    let mut evidence =
        Evidence::on_samples(format!("D <= {largest}; 6 lines; the node of the lowest level"));
    for (d, kind, seed) in iproduct!(1..=largest, 0..3, 0..2) {
        auditor.context.check()?;
        let line = line(kind, seed)?;
        let label = |offset| line.label(NODES as i64 / 2 + offset);
        let lowest = (-2 * d..=2 * d).map(|offset| level(&label(offset))).min().unwrap_or(1);
        let pass = ((8 * KAPPA * i64::from(lowest) + 128) * d).unsigned_abs().next_power_of_two()
            as Offset;
        let plan =
            (auditor.subject.choose_plan)(pass, auditor.limits(), &mut |offset| Ok(label(offset)))?;
        let at = values!("line": KINDS[kind], "seed": seed, "D": d, "L": pass, "plan": format!("{plan:?}"));
        evidence.case(plan.is_some_and(|plan| plan.spacing >= 2 * d), at);
        let is_in_range = plan
            .is_none_or(|plan| 16 * plan.spacing <= pass && plan.member.abs() < 2 * plan.spacing);
        evidence.step("the plan has 16 R <= L and |r| <= 2 R - 1", is_in_range, at);
    }
    Ok(evidence)
}
