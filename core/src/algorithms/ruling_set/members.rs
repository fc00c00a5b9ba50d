//! The coloured ruling set S_R of a labeled line.
//!
//! The construction is a row of [`Stage`]s for each level. The nodes of a stage are some width apart, so a
//! block of that width holds at most one. A block is worked out when it is first asked for, from the blocks
//! of the stage before that lie near it. Where the blocks begin changes no answer.

use super::linial::{self, Degree, Step};
use super::strip::Strip;
use crate::{Error, Label, Limits, Natural, Offset, Stop};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A member has one of so many colours.
pub const COLOURS: u8 = 17;

/// Members less than so many times R apart have different colours.
const COLOURED_APART: Offset = 9;
const GROWN_ALONE: usize = 6;
const GROWN_TOGETHER: usize = 4;
/// Answers that wait for one another take stack.
const MAX_DEPTH: u32 = 1200;

/// This paper's level of a label: the least i >= 1 with label < tower(i).
pub fn level(label: &Label) -> u32 {
    let height = label.value().log_star();
    height.saturating_add((*label.value() == Natural::tower(height)).into())
}

/// What a stage does to the nodes of one level.
#[derive(Clone, Copy)]
enum Stage {
    /// It has them all.
    All,
    /// It keeps a maximal set of those of the stage before that are twice as far apart, or R.
    Thin,
    /// It fills gaps.
    Grow,
    /// It drops those near a member of a lower level.
    Join,
    /// It fills gaps, and counts the members of lower levels too.
    GrowJoined,
}

/// One stage at one level.
#[derive(Clone, Copy)]
struct Set {
    level: u32,
    stage: usize,
    /// Where the tables of its level begin.
    tables: usize,
}

impl Set {
    fn before(self) -> Self {
        Self { stage: self.stage - 1, ..self }
    }
}

/// What is known of a [`Set`], by block.
#[derive(Default)]
struct Table {
    nodes: Strip<Option<Offset>>,
    /// After each of Linial's steps.
    values: Vec<Strip<Natural>>,
    colours: Strip<u8>,
}

type Nodes = SmallVec<[Offset; 8]>;
type Answer<T> = Result<T, Stop>;

/// S_R on one line. It reads a label only when an answer needs it.
pub struct Members<'a> {
    /// R.
    spacing: Offset,
    label: &'a mut dyn FnMut(Offset) -> Answer<Label>,
    limits: Limits,
    /// Each with the width of its blocks.
    stages: Vec<(Stage, Offset)>,
    levels: Strip<u32>,
    first_tables: BTreeMap<u32, usize>,
    tables: Vec<Table>,
    depth: u32,
}

impl<'a> Members<'a> {
    /// The set whose members are at least `spacing` apart, on the line with these distinct labels.
    pub fn new(
        spacing: Offset,
        limits: Limits,
        label: &'a mut dyn FnMut(Offset) -> Answer<Label>,
    ) -> Self {
        let mut stages = vec![(Stage::All, 1)];
        while let Some(&(_, width)) = stages.last().filter(|last| last.1 < spacing) {
            stages.push((Stage::Thin, spacing.min(2 * width)));
        }
        stages.extend([(Stage::Grow, spacing); GROWN_ALONE]);
        stages.push((Stage::Join, spacing));
        stages.extend([(Stage::GrowJoined, spacing); GROWN_TOGETHER]);
        let (levels, first_tables, tables) = Default::default();
        Self { spacing, label, limits, stages, levels, first_tables, tables, depth: 0 }
    }

    /// Refuses a spacing and a level at which one colour is expected to take more memory than is allowed.
    pub fn check_size(spacing: Offset, level: u32, limits: Limits) -> crate::Result<()> {
        // The steps reach 9 R each for the colours and 2 R in all for the members. The rest is measured.
        let steps = u128::from(linial::steps(level));
        let nodes = 2 * spacing as u128 * (11 * steps + 60);
        let per_node = 40 * (steps + 2) + 1000 * u128::from(linial::wide_steps(level));
        let what =
            format_args!("a ruling set of {nodes} nodes, for R = {spacing} at level {level},");
        limits.fit(what, nodes.saturating_mul(per_node))
    }

    /// The [`level`] of a node.
    pub fn level(&mut self, node: Offset) -> Answer<u32> {
        if let Some(known) = self.levels.get(node) {
            return Ok(known);
        }
        Ok(self.levels.set(node, level(&(self.label)(node)?)))
    }

    /// Whether a node is a member.
    pub fn contains(&mut self, node: Offset) -> Answer<bool> {
        let members = self.members_like(node)?;
        Ok(self.node(members, self.block(members, node))? == Some(node))
    }

    /// Whether a node is among those that its level keeps by itself, before it looks at lower levels.
    pub fn is_kept_alone(&mut self, node: Offset) -> Answer<bool> {
        let members = self.members_like(node)?;
        let alone = Set { stage: members.stage - GROWN_TOGETHER - 1, ..members };
        Ok(self.node(alone, self.block(alone, node))? == Some(node))
    }

    /// A member's colour; `None` for another node.
    pub fn colour(&mut self, node: Offset) -> Answer<Option<u8>> {
        let members = self.members_like(node)?;
        self.contains(node)?.then(|| self.first_fit(members, node)).transpose()
    }

    /// A member's value in Linial's colouring of the members of its level; `None` for another node.
    pub fn rank(&mut self, node: Offset) -> Answer<Option<Natural>> {
        let members = self.members_like(node)?;
        let steps = linial::steps(members.level);
        self.contains(node)?.then(|| self.value(members, steps, node)).transpose()
    }

    /// The members that a node knows, from left to right: those within R - 1 whose level is no higher.
    pub fn known_to(&mut self, node: Offset) -> Answer<Vec<Offset>> {
        let level = self.level(node)?;
        let mut known = self.members_below(level + 1, around(node..=node, self.spacing - 1))?;
        known.sort_unstable();
        Ok(known.into_vec())
    }

    fn members_like(&mut self, node: Offset) -> Answer<Set> {
        self.level(node).map(|level| self.members_of(level))
    }

    /// The last stage of a level.
    fn members_of(&mut self, level: u32) -> Set {
        let tables = *self.first_tables.entry(level).or_insert(self.tables.len());
        if tables == self.tables.len() {
            self.tables.resize_with(tables + self.stages.len(), Table::default);
        }
        Set { level, stage: self.stages.len() - 1, tables }
    }

    fn members_below(&mut self, level: u32, range: RangeInclusive<Offset>) -> Answer<Nodes> {
        let mut levels = SmallVec::<[u32; 4]>::new();
        for node in range.clone() {
            let found = self.level(node)?;
            if found < level && !levels.contains(&found) {
                levels.push(found);
            }
        }
        let mut members = Nodes::new();
        for level in levels {
            let set = self.members_of(level);
            members.extend(self.nodes(set, range.clone())?);
        }
        Ok(members)
    }

    fn block(&self, set: Set, node: Offset) -> i64 {
        node.div_euclid(self.stages[set.stage].1)
    }

    fn table(&mut self, set: Set) -> &mut Table {
        &mut self.tables[set.tables + set.stage]
    }

    /// Works out something that is not in a table yet.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        self.limits.budget.check()?;
        if self.depth == MAX_DEPTH {
            let message =
                format!("the ruling set nests over {MAX_DEPTH} steps; use fewer or lower levels");
            return Err(Error::Algorithm(message).into());
        }
        self.depth += 1;
        let answer = work(self);
        self.depth -= 1;
        answer
    }

    fn nodes(&mut self, set: Set, range: RangeInclusive<Offset>) -> Answer<Nodes> {
        let mut nodes = Nodes::new();
        for block in self.block(set, *range.start())..=self.block(set, *range.end()) {
            nodes.extend(self.node(set, block)?.filter(|node| range.contains(node)));
        }
        Ok(nodes)
    }

    /// The node of a set in one of its blocks.
    fn node(&mut self, set: Set, block: i64) -> Answer<Option<Offset>> {
        if let Some(known) = self.table(set).nodes.get(block) {
            return Ok(known);
        }
        let (stage, width) = self.stages[set.stage];
        let range = block * width..=block * width + width - 1;
        let found = self.deeper(|this| match stage {
            Stage::All => Ok((this.level(block)? == set.level).then_some(block)),
            Stage::Thin => this.thin(set.before(), range),
            Stage::Join => this.join(set.before(), block),
            Stage::Grow | Stage::GrowJoined => this.grow(set.before(), range, stage),
        })?;
        Ok(self.table(set).nodes.set(block, found))
    }

    /// Those that get the first colour are those that are kept unless a neighbour is.
    fn thin(&mut self, set: Set, block: RangeInclusive<Offset>) -> Answer<Option<Offset>> {
        for node in self.nodes(set, block)? {
            if self.first_fit(set, node)? == 0 {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    fn join(&mut self, set: Set, block: i64) -> Answer<Option<Offset>> {
        let Some(node) = self.node(set, block)? else { return Ok(None) };
        let near = self.members_below(set.level, around(node..=node, self.spacing - 1))?;
        Ok(near.is_empty().then_some(node))
    }

    /// A node at least R from the set joins it if it is farther, or as far with a larger label, than each
    /// other such node within R - 1. So only the best of a block can.
    fn grow(
        &mut self,
        set: Set,
        block: RangeInclusive<Offset>,
        stage: Stage,
    ) -> Answer<Option<Offset>> {
        if let Some(&node) = self.nodes(set, block.clone())?.first() {
            return Ok(Some(node));
        }
        let near = self.spacing - 1;
        let is_joined = matches!(stage, Stage::GrowJoined);
        // Most blocks have no candidate, and that shows without looking far.
        if self.best_candidate(set, block.clone(), self.spacing, is_joined)?.is_none() {
            return Ok(None);
        }
        let cap = self.spacing * if is_joined { 2 } else { 3 };
        let Some(best) = self.best_candidate(set, block, cap, is_joined)? else { return Ok(None) };
        let winner = self.best_candidate(set, around(best..=best, near), cap, is_joined)?;
        Ok(winner.filter(|&winner| winner == best))
    }

    /// Distances count up to `cap`.
    fn best_candidate(
        &mut self,
        set: Set,
        range: RangeInclusive<Offset>,
        cap: Offset,
        is_joined: bool,
    ) -> Answer<Option<Offset>> {
        let mut own = Vec::new();
        for node in range {
            own.extend((self.level(node)? == set.level).then_some(node));
        }
        let Some((&first, &last)) = own.first().zip(own.last()) else { return Ok(None) };
        let in_reach = around(first..=last, cap - 1);
        let mut taken = self.nodes(set, in_reach.clone())?;
        if is_joined {
            taken.extend(self.members_below(set.level, in_reach)?);
        }
        let mut best = None;
        for node in own {
            let distance = taken.iter().fold(cap, |least, other| least.min((node - other).abs()));
            if distance >= self.spacing {
                best = best.max(Some((distance, (self.label)(node)?, node)));
            }
        }
        Ok(best.map(|(.., node)| node))
    }

    /// The graph on a set that is thinned next, or on the members: how far its edges reach, and its degree.
    fn graph(&self, set: Set) -> (Offset, Degree) {
        match self.stages.get(set.stage + 1) {
            Some(&(_, width)) => (width - 1, Degree::Two),
            None => (COLOURED_APART * self.spacing - 1, Degree::Sixteen),
        }
    }

    fn neighbours(&mut self, set: Set, node: Offset) -> Answer<Nodes> {
        let mut nodes = self.nodes(set, around(node..=node, self.graph(set).0))?;
        nodes.retain(|other| *other != node);
        Ok(nodes)
    }

    /// The least colour that no neighbour with a lower value has, and for a member, none of a lower level.
    fn first_fit(&mut self, set: Set, node: Offset) -> Answer<u8> {
        let block = self.block(set, node);
        if let Some(known) = self.table(set).colours.get(block) {
            return Ok(known);
        }
        let taken = self.deeper(|this| {
            let steps = linial::steps(set.level);
            let own = this.value(set, steps, node)?;
            let mut taken = 0u32;
            for other in this.neighbours(set, node)? {
                if this.value(set, steps, other)? < own {
                    taken |= 1 << this.first_fit(set, other)?;
                }
            }
            if let (reach, Degree::Sixteen) = this.graph(set) {
                for other in this.members_below(set.level, around(node..=node, reach))? {
                    let members = this.members_like(other)?;
                    taken |= 1 << this.first_fit(members, other)?;
                }
            }
            Ok(taken)
        })?;
        Ok(self.table(set).colours.set(block, taken.trailing_ones() as u8))
    }

    /// A node's value after so many of Linial's steps.
    fn value(&mut self, set: Set, steps: u32, node: Offset) -> Answer<Natural> {
        let Some(last) = steps.checked_sub(1) else {
            return Ok((self.label)(node)?.value().clone());
        };
        let block = self.block(set, node);
        if let Some(known) =
            self.table(set).values.get(last as usize).and_then(|all| all.get(block))
        {
            return Ok(known);
        }
        let value = self.deeper(|this| {
            let own = this.value(set, last, node)?;
            let mut others = SmallVec::<[Natural; 4]>::new();
            for other in this.neighbours(set, node)? {
                others.push(this.value(set, last, other)?);
            }
            let value = Step::of(set.level, this.graph(set).1, last).apply(&own, &others);
            Ok(value
                .ok_or_else(|| Error::Algorithm("a ruling set needs distinct labels".into()))?)
        })?;
        let values = &mut self.table(set).values;
        values.resize_with(values.len().max(steps as usize), Strip::default);
        Ok(values[last as usize].set(block, value))
    }
}

fn around(range: RangeInclusive<Offset>, radius: Offset) -> RangeInclusive<Offset> {
    range.start() - radius..=range.end() + radius
}
