//! The properties that Bourreau, Narayanan and Nolin's ruling set must have, on one line. The audit and a
//! fuzz target look for a line that breaks one.

use linemeet_core::algorithms::ruling_set::{COLOURS, KAPPA, Members, level};
use linemeet_core::{Label, Limits, Natural, Offset, Position, Stop, algorithms};
use std::cell::Cell;
use std::ops::Range;

/// The label of each position.
pub type Line<'a> = &'a dyn Fn(Position) -> Label;
/// A construction: what it makes of some nodes of a line, for one R.
pub type Construction = fn(Line<'_>, Offset, Range<Position>, Limits) -> Result<Vec<Node>, Stop>;

/// What a construction makes of a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// Whether it is kept among the nodes of its level alone.
    pub is_kept_alone: bool,
    /// A member's value in Linial's colouring.
    pub rank: Option<Natural>,
    /// A member's colour.
    pub colour: Option<u8>,
    /// The members that it knows, by their offset from it, with their colours.
    pub known: Vec<(Offset, Option<u8>)>,
}

/// The kappa of the algorithm with this name, if it is built on the ruling set. Such an algorithm has a constant of its
/// own, and ignores the kappa of a case.
pub fn own_kappa(name: &str) -> Option<i64> {
    let innermost = algorithms::named(name.rsplit(':').next().unwrap_or(name)).ok()?;
    innermost.careful_inner().unwrap_or(innermost).follows_plans().then_some(KAPPA)
}

/// The construction that `ruling-set` uses.
pub fn construct(
    line: Line<'_>,
    spacing: Offset,
    nodes: Range<Position>,
    limits: Limits,
) -> Result<Vec<Node>, Stop> {
    let mut label = |position| Ok(line(position));
    let mut members = Members::new(spacing, limits, &mut label);
    let node = |position| {
        let known = members.known_to(position)?.into_iter();
        let known = known.map(|member| Ok((member - position, members.colour(member)?)));
        Ok(Node {
            known: known.collect::<Result<_, Stop>>()?,
            is_kept_alone: members.is_kept_alone(position)?,
            rank: members.rank(position)?,
            colour: members.colour(position)?,
        })
    };
    nodes.map(node).collect()
}

/// In units of R, a radius that determines what a node of this level knows. docs/results/ruling-set.md derives it.
pub fn reach(level: u32) -> i64 {
    let mut colour = 0;
    for level in 1..=i64::from(level) {
        let membership = 81 + 13 * level;
        // A chain of ever lower values has no more nodes than the level, nor than there are values.
        let chain = [1, 2, 12].get(level as usize - 1).unwrap_or(&(33 * 37));
        colour = 9 * chain + colour.max(9 * (level + 3) + membership);
    }
    colour + 1
}

/// A property, by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// Linial's values differ for members of one level within 9 R - 1, and are below 4096.
    Linial,
    /// A level alone keeps nodes that are R apart, and one within R - 1 of each of its nodes.
    KeptAlone,
    /// Members are at least R apart.
    G1,
    /// Members within 9 R - 1 have different colours, of 17.
    G2,
    /// A node knows a member, and only members within R - 1.
    G3,
    /// The labels within [`reach`] determine what a node knows.
    G4,
    /// Shifting or mirroring the line changes nothing.
    G5,
}

/// What was found on one line.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// Each with a node at which it fails.
    pub broken: Vec<(Property, Position)>,
    /// The farthest label that was read for what the middle node knows.
    pub farthest: Offset,
    /// The level of that node.
    pub level: u32,
    /// The largest colour.
    pub largest_colour: Option<u8>,
}

/// Checks all properties at the nodes `0..count`, and G4 at the middle one.
pub fn check(
    construct: Construction,
    line: Line<'_>,
    spacing: Offset,
    count: Position,
    limits: Limits,
) -> Result<Findings, Stop> {
    // Those near the ends are there to be compared with.
    let margin = 9 * spacing;
    let nodes = construct(line, spacing, -margin..count + margin, limits)?;
    let levels = Vec::from_iter((-margin..count + margin).map(|position| level(&line(position))));
    let node = |position: Position| &nodes[(position + margin) as usize];
    let is_like =
        |p: Position, q: Position| levels[(p + margin) as usize] == levels[(q + margin) as usize];
    let mut found = Findings {
        largest_colour: nodes.iter().filter_map(|node| node.colour).max(),
        ..Findings::default()
    };
    let mut require = |property, position, holds: bool| {
        found.broken.extend((!holds).then_some((property, position)))
    };

    let mirrored =
        construct(&|position| line(count + 1000 - position), spacing, 1001..count + 1001, limits)?;
    for (p, mut image) in (0..count).zip(mirrored.into_iter().rev()) {
        let own = node(p);
        let within = |radius: Offset| (p - radius..=p + radius).filter(move |&q| q != p);
        if let Some(colour) = own.colour {
            let same_level = within(margin - 1).filter(|&q| is_like(p, q));
            let is_small = own.rank.as_ref().is_some_and(|rank| *rank < 4096.into());
            require(
                Property::Linial,
                p,
                is_small && same_level.map(node).all(|other| other.rank != own.rank),
            );
            require(Property::G1, p, within(spacing - 1).all(|q| node(q).colour.is_none()));
            require(
                Property::G2,
                p,
                colour < COLOURS && within(margin - 1).all(|q| node(q).colour != own.colour),
            );
        }
        let has_other = within(spacing - 1).any(|q| is_like(p, q) && node(q).is_kept_alone);
        require(Property::KeptAlone, p, has_other != own.is_kept_alone);
        let is_member = |&(offset, colour): &(Offset, Option<u8>)| {
            offset.abs() < spacing && colour.is_some() && node(p + offset).colour == colour
        };
        require(Property::G3, p, !own.known.is_empty() && own.known.iter().all(is_member));
        image.known = image.known.iter().rev().map(|&(offset, colour)| (-offset, colour)).collect();
        require(Property::G5, p, image == *own);
    }

    let middle = count / 2;
    let farthest = Cell::new(0);
    let noting = |offset: Offset| {
        farthest.set(farthest.get().max(offset.abs()));
        line(middle + offset)
    };
    construct(&noting, spacing, 0..1, limits)?;
    let farthest = farthest.get();
    let own_level = levels[(middle + margin) as usize];
    // The nodes outside change sides. Shifted, the evaluation has other blocks, and reads some of them.
    let changed = |position: Position| {
        let offset = position - spacing / 2;
        line(if offset.abs() <= farthest { middle + offset } else { middle - offset })
    };
    let again = construct(&changed, spacing, spacing / 2..spacing / 2 + 1, limits)?;
    require(
        Property::G4,
        middle,
        farthest <= reach(own_level) * spacing && again[0].known == node(middle).known,
    );
    Ok(Findings { farthest, level: own_level, ..found })
}
