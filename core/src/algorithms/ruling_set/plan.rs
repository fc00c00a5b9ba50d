//! What an agent does in a pass, once it has seen the labels within L.

use super::members::Members;
use crate::{Agent, Label, Limits, Move, Offset, Stop};
use std::collections::BTreeMap;

/// The labels within `KAPPA * R * level` of a node determine the members that it knows, and their colours.
pub const KAPPA: i64 = 40_001;

/// The member of a ruling set from which an agent searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    /// R, a power of 4.
    pub spacing: Offset,
    /// r, the member's offset.
    pub member: Offset,
    /// c, its colour.
    pub colour: u8,
}

impl Plan {
    /// The bits of a colour.
    pub const BITS: u32 = 5;

    /// The values of R that a node at `offset` with this level can be settled for in pass L, largest first.
    pub fn spacings(pass: Offset, offset: Offset, level: u32) -> impl Iterator<Item = Offset> {
        let powers = (0..31).rev().map(|exponent| 1 << (2 * exponent));
        powers.filter(move |&spacing| is_settled(pass, spacing, offset, level))
    }

    /// The plan of pass L: for the largest R that has a settled node, the nearest member that one knows.
    pub fn choose(
        pass: Offset,
        limits: Limits,
        label: &mut dyn FnMut(Offset) -> Result<Label, Stop>,
    ) -> Result<Option<Self>, Stop> {
        for spacing in Self::spacings(pass, 0, 1) {
            let mut settled = BTreeMap::<u32, Vec<Offset>>::new();
            for node in -spacing..=spacing {
                limits.budget.check()?;
                let level = super::members::level(&label(node)?);
                if is_settled(pass, spacing, node, level) {
                    Members::check_size(spacing, level, limits)?;
                    settled.entry(level).or_default().push(node);
                }
            }
            if !settled.is_empty() {
                return Self::nearest(spacing, &settled, limits, label);
            }
        }
        Ok(None)
    }

    /// `settled` has the nodes of each level, from left to right.
    fn nearest(
        spacing: Offset,
        settled: &BTreeMap<u32, Vec<Offset>>,
        limits: Limits,
        label: &mut dyn FnMut(Offset) -> Result<Label, Stop>,
    ) -> Result<Option<Self>, Stop> {
        let mut by_distance = Vec::new();
        for node in 1 - 2 * spacing..2 * spacing {
            by_distance.push((node.abs(), label(node)?, node));
        }
        by_distance.sort_unstable();
        let mut members = Members::new(spacing, limits, label);
        for (.., member) in by_distance {
            let is_near = |nodes: &Vec<Offset>| {
                let first = nodes.partition_point(|&node| node <= member - spacing);
                nodes.get(first).is_some_and(|&node| node < member + spacing)
            };
            if settled.range(members.level(member)?..).any(|(_, nodes)| is_near(nodes))
                && let Some(colour) = members.colour(member)?
            {
                return Ok(Some(Self { spacing, member, colour }));
            }
        }
        Ok(None)
    }

    /// Pass L under a plan, after its first sweep: 24 L rounds that end at home.
    pub fn follow(plan: Option<Self>, pass: Offset, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let Some(Self { spacing, member, colour }) = plan else { return agent.wait(24 * pass) };
        agent.walk(member)?;
        agent.wait(pass - member.abs())?;
        Self::search(spacing, colour, Self::BITS, agent)?;
        agent.wait(23 * pass - 352 * spacing - member.abs())?;
        agent.walk(-member)
    }

    /// The part of that from the member, up to the end of the first so many bits: 32 R + 64 R `bits` rounds.
    pub fn search(
        spacing: Offset,
        colour: u8,
        bits: u32,
        agent: &mut Agent<'_>,
    ) -> Result<(), Stop> {
        agent.sweep(8 * spacing)?;
        (0..bits).try_for_each(|bit| match colour >> bit & 1 {
            0 => agent.wait(64 * spacing),
            _ => agent.repeat(1, &[Move::Sweep(8 * spacing); 2]),
        })
    }
}

/// Whether an agent that has seen the labels within L knows what the node at `offset` knows of S_R.
/// That implies 16 R <= L.
fn is_settled(pass: Offset, spacing: Offset, offset: Offset, level: u32) -> bool {
    let reach = KAPPA.saturating_mul(spacing).saturating_mul(level.into());
    offset.abs() <= spacing && reach <= pass - offset.abs()
}
