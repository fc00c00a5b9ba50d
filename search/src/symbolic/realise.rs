//! From a model to a real line.
//!
//! The labels are given out from the smallest up, each as small as the model's orders and bounds allow.
//! Where that fails, the formula learns why. Colours are free in the formula, so they are searched for.

use super::formula::Model;
use super::line::{Line, View};
use crate::draw::{self, Random};
use crate::error::Result;
use linemeet_core::colouring::{centre_colour, quick_colour};
use linemeet_core::{Graph, Label, Natural, Position, Topology};
use linemeet_symbolic::Guard;
use rand::{Rng, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The search for colours starts afresh so often, and redraws so many labels for each colour.
const RESTARTS: usize = 200;
const REDRAWS: usize = 20;

type Labels = BTreeMap<Position, Natural>;

pub(super) enum Realised {
    /// With the starts.
    Line(Graph, [Position; 2]),
    /// No line is like the model, and the formula now says so.
    Refuted,
    /// None was found. The guard holds in the models that are like this one near the starts.
    Missed(Guard),
}

/// What the model says of one label.
#[derive(Default)]
struct Wanted {
    least: Option<Natural>,
    above: Option<Natural>,
    /// Its bits, and whether it has more.
    bits: Option<(Natural, bool)>,
    smaller: Vec<Position>,
    larger: Vec<Position>,
}

struct Wishes {
    nodes: BTreeMap<Position, Wanted>,
    /// Each node after all that are smaller.
    order: Vec<Position>,
    width: usize,
    limit: Option<Natural>,
}

/// A node that has no label left, and the labels so far.
type Clash = (Position, Labels);

pub(super) fn realise(line: &mut Line<'_>, model: &mut Model, views: &[View]) -> Result<Realised> {
    let mut wishes = Wishes::of(line, model);
    if let Some(cycle) = wishes.sort() {
        let edges: Vec<_> = cycle.windows(2).map(|two| !line.less(two[1], two[0])).collect();
        line.formula.demand(edges);
        return Ok(Realised::Refuted);
    }
    let labels = match wishes.assign(&mut || 0) {
        Ok(labels) => wishes.colour(line, model, views, labels)?,
        Err(clash) if wishes.learn(line, &clash) => return Ok(Realised::Refuted),
        Err(_) => None,
    };
    let Some(labels) = labels else { return Ok(Realised::Missed(likeness(line, model, views))) };

    // Seen from the other side, the early agent's start is not flipped.
    let mut holds = |guard| line.formula.holds(guard, model);
    let is_mirrored = holds(line.flips[&0]);
    let place = |node: Position| if is_mirrored { line.starts()[1] - node } else { node };
    let labels = labels.into_iter().map(|(node, value)| Ok((place(node), Label::new(value)?)));
    let mut graph = Graph::sparse(Topology::Line, labels.collect::<Result<Vec<_>>>()?)?;
    for (&node, &is_flipped) in &line.flips {
        if holds(is_flipped) != is_mirrored {
            graph.flip(place(node))?;
        }
    }
    Ok(Realised::Line(graph, line.starts().map(place)))
}

/// The colours, and what most decides them: the order of the nodes next to the starts, and their size.
fn likeness(line: &mut Line<'_>, model: &mut Model, views: &[View]) -> Guard {
    let starts = line.starts();
    let is_near = |node: Position| {
        views.iter().any(|view| (node - starts[view.agent]).abs() <= view.stride.saturating_mul(2))
    };
    let mut guards: Vec<_> = views.iter().flat_map(|view| line.colours[view]).collect();
    guards.extend(
        line.orders
            .iter()
            .filter(|(pair, _)| pair.iter().all(|&one| is_near(one)))
            .map(|one| *one.1),
    );
    for (_, node) in line.nodes.iter().filter(|&(&node, _)| is_near(node) || starts.contains(&node))
    {
        guards.extend(node.at_least.values());
        guards.extend(node.bits.iter().filter(|_| node.is_pinned).flat_map(|bits| bits.low.bits()));
    }
    let as_is = |guard| if line.formula.holds(guard, model) { guard } else { !guard };
    let guards: Vec<_> = guards.into_iter().map(as_is).collect();
    line.formula.circuit.all(guards)
}

impl Wishes {
    fn of(line: &Line<'_>, model: &mut Model) -> Self {
        let mut holds = |guard| line.formula.holds(guard, model);
        let mut nodes = BTreeMap::<_, Wanted>::new();
        for (&position, node) in &line.nodes {
            let wanted = nodes.entry(position).or_default();
            wanted.above = line.limit(position).map(|limit| limit.value().plus(1));
            for (bound, &guard) in &node.at_least {
                if holds(guard) {
                    wanted.least = Some(bound.clone());
                } else if wanted.above.as_ref().is_none_or(|above| bound < above) {
                    wanted.above = Some(bound.clone());
                }
            }
            let bits = node.bits.as_ref().filter(|_| node.is_pinned);
            wanted.bits = bits.map(|bits| (bits.low.value(&mut holds), holds(bits.is_large)));
        }
        for (&[left, right], &rises) in &line.orders {
            let [smaller, larger] = if holds(rises) { [left, right] } else { [right, left] };
            nodes.entry(larger).or_default().smaller.push(smaller);
            nodes.entry(smaller).or_default().larger.push(larger);
        }
        let limit = line.space.all_labels.as_ref().map(|limit| limit.value().clone());
        Self { nodes, order: Vec::new(), width: line.width, limit }
    }

    /// Finds the order, or else a circle of nodes, each larger than the next.
    fn sort(&mut self) -> Option<Vec<Position>> {
        let counts = self.nodes.iter().map(|(&node, wanted)| (node, wanted.smaller.len()));
        let mut waiting: FxHashMap<_, _> = counts.collect();
        let mut ready: Vec<_> =
            self.nodes.keys().copied().filter(|node| waiting[node] == 0).collect();
        while let Some(node) = ready.pop() {
            waiting.remove(&node);
            self.order.push(node);
            for larger in &self.nodes[&node].larger {
                let count = waiting.entry(*larger).or_insert(1);
                *count -= 1;
                ready.extend((*count == 0).then_some(larger));
            }
        }
        let mut path = vec![*waiting.keys().min()?];
        loop {
            let smaller = &self.nodes[&path[path.len() - 1]].smaller;
            if let Some(place) = path.iter().rposition(|node| smaller.contains(node)) {
                path.push(path[place]);
                return Some(path.split_off(place));
            }
            path.push(*smaller.iter().find(|node| waiting.contains_key(node))?);
        }
    }

    /// Gives out the labels, each `gap()` above the least that it could be.
    fn assign(&self, gap: &mut dyn FnMut() -> u64) -> Result<Labels, Clash> {
        let fixed =
            self.nodes.values().filter_map(|wanted| wanted.bits.clone().filter(|bits| !bits.1));
        let reserved: FxHashSet<_> = fixed.map(|(value, _)| value).collect();
        let mut used = FxHashSet::default();
        let mut labels = Labels::new();
        for &node in &self.order {
            let wanted = &self.nodes[&node];
            let least = wanted.smaller.iter().map(|smaller| labels[smaller].plus(1));
            let least = least.chain(wanted.least.clone()).max().unwrap_or(1.into());
            let is_free = |value: &Natural| !used.contains(value) && !reserved.contains(value);
            let fits = |value: &Natural| wanted.above.as_ref().is_none_or(|above| value < above);
            let upward = |from: Natural| std::iter::successors(Some(from), |one| Some(one.plus(1)));
            let value = match &wanted.bits {
                Some((value, false)) => Some(value.clone()),
                Some((low, true)) => upward(least.bit_length().max((self.width as u64).into()))
                    .map(|power| Natural::power_of_two(power).add(low))
                    .find(is_free),
                None => upward(Some(least.plus(gap())).filter(fits).unwrap_or(least.clone()))
                    .find(is_free),
            };
            let value = value.unwrap_or(Natural::ZERO);
            let is_right = value >= least && fits(&value) && used.insert(value.clone());
            labels.insert(node, value);
            if !is_right {
                return Err((node, labels));
            }
        }
        Ok(labels)
    }

    /// Tells the formula of the labels that caused a clash. False if it knew all that.
    fn learn(&self, line: &mut Line<'_>, (node, labels): &Clash) -> bool {
        let is_pinned = |node: &Position| self.nodes[node].bits.is_some();
        if let Some((&twin, _)) =
            labels.iter().find(|&(other, value)| other != node && *value == labels[node])
        {
            line.differ(*node, twin);
            if is_pinned(node) && is_pinned(&twin) {
                return true;
            }
        }
        let below =
            |at: &Position| self.nodes[at].smaller.iter().max_by_key(|&one| &labels[one]).copied();
        let chain: Vec<_> = std::iter::successors(Some(*node), below).collect();
        // The first of n falling labels is at least n, which takes no bits of the others to say.
        let above = self.nodes[node].above.as_ref().and_then(Natural::to_u64);
        if let Some(falling) = above.and_then(|above| chain.get(..usize::try_from(above).ok()?)) {
            let is_enough = line.at_least(*node, &(falling.len() as u64).into());
            let rises: Vec<_> = falling.windows(2).map(|two| line.less(two[0], two[1])).collect();
            line.formula.demand(rises.into_iter().chain([is_enough]));
            return true;
        }
        let mut is_new = !is_pinned(node);
        line.pin(*node);
        for two in chain.windows(2) {
            is_new |= line.tie(two[1], two[0]);
        }
        is_new
    }

    /// Labels that also give the model's colours.
    fn colour(
        &self,
        line: &Line<'_>,
        model: &mut Model,
        views: &[View],
        least: Labels,
    ) -> Result<Option<Labels>> {
        let colour_of =
            |view: &View| line.colours[view].iter().position(|&one| line.formula.holds(one, model));
        let wanted: Vec<_> = views.iter().map(colour_of).collect();
        let mut random = Random::seed_from_u64(0);
        for restart in 0..RESTARTS {
            line.formula.check()?;
            let spread = 1 << random.random_range(0..8);
            let spaced = self.assign(&mut || random.random_range(0..spread)).ok();
            let mut labels = spaced.filter(|_| restart > 0).unwrap_or_else(|| least.clone());
            let mut wrong = self.wrong_colours(line, views, &wanted, &mut labels, &mut random);
            for _ in 0..REDRAWS * views.len() {
                let Some(read) = wrong.as_ref().and_then(|wrong| wrong.first()) else { break };
                let node = read[random.random_range(0..read.len())];
                let Some(value) = self.draw(node, &labels, &mut random) else { continue };
                let mut changed = labels.clone();
                changed.insert(node, value);
                let after = self.wrong_colours(line, views, &wanted, &mut changed, &mut random);
                if after
                    .as_ref()
                    .zip(wrong.as_ref())
                    .is_some_and(|(new, old)| new.len() <= old.len())
                {
                    (labels, wrong) = (changed, after);
                }
            }
            if wrong.is_some_and(|wrong| wrong.is_empty()) {
                return Ok(Some(labels));
            }
        }
        Ok(None)
    }

    /// For each colour that is wrong, the nodes on which it depends. A node gets a label when it is first
    /// read; `None` if none was found for one.
    fn wrong_colours(
        &self,
        line: &Line<'_>,
        views: &[View],
        wanted: &[Option<usize>],
        labels: &mut Labels,
        random: &mut Random,
    ) -> Option<Vec<Vec<Position>>> {
        let mut wrong = Vec::new();
        for (view, &wanted) in views.iter().zip(wanted) {
            let mut read = Vec::new();
            let label = |multiple| {
                let node = line.starts()[view.agent] + multiple * view.stride;
                read.push(node);
                if !labels.contains_key(&node) {
                    let value = (0..100).find_map(|_| self.draw(node, labels, random)).ok_or(())?;
                    labels.insert(node, value);
                }
                Label::new(labels[&node].clone()).map_err(drop)
            };
            let nodes = -view.radius..=view.radius;
            let colour = if view.is_quick {
                quick_colour(nodes, label)
            } else {
                centre_colour(nodes, label)
            };
            if Some(usize::from(u8::from(colour.ok()?))) != wanted {
                wrong.push(read);
            }
        }
        Some(wrong)
    }

    /// Another label for a node that keeps all that the model says; `None` if this draw gave none.
    fn draw(&self, node: Position, labels: &Labels, random: &mut Random) -> Option<Natural> {
        let unread = Wanted::default();
        let wanted = self.nodes.get(&node).unwrap_or(&unread);
        let least = wanted.smaller.iter().map(|smaller| labels[smaller].plus(1));
        let least = least.chain(wanted.least.clone()).max().unwrap_or(1.into());
        let value = if random.random() {
            let spread = 1 << random.random_range(0..8);
            least.plus(random.random_range(0..spread))
        } else {
            draw::any(random, labels.len(), &Label::new(labels[&0].clone()).ok()?).value().clone()
        };
        let mut above = wanted.larger.iter().map(|larger| &labels[larger]).chain(&wanted.above);
        let fits = value >= least
            && above.all(|above| value < *above)
            && self.limit.as_ref().is_none_or(|limit| value <= *limit);
        (fits && wanted.bits.is_none() && labels.values().all(|other| *other != value))
            .then_some(value)
    }
}
