//! Executions of EarlyStopCV, on labelings chosen to reach its rare branches.

use crate::audit::Witness;
use crate::audit::context::{Context, Result};
use itertools::Itertools;
use linemeet_core::colouring::{NodeHistory, Phase1Colour};
use linemeet_core::{Label, Natural, Round, Topology};
use linemeet_search::Monitor;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub(in crate::audit) struct Run {
    topology: Topology,
    pub(super) labels: Vec<Label>,
    histories: Vec<NodeHistory>,
}

/// One node of a run.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    run: &'a Run,
    index: usize,
}

impl Run {
    pub(super) fn new(
        context: &Context<'_>,
        topology: Topology,
        labels: Vec<Label>,
    ) -> Result<Self> {
        context.monitor.check()?;
        Ok(Self {
            topology,
            histories: (context.subject.early_stop_cv)(topology, &labels)?,
            labels,
        })
    }

    /// The nodes that stopped, which should be all.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.histories.len()).map(|index| Node { run: self, index })
    }
}

impl<'a> Node<'a> {
    pub(super) fn label(self) -> &'a Label {
        &self.run.labels[self.index]
    }

    pub(super) fn history(self) -> &'a NodeHistory {
        &self.run.histories[self.index]
    }

    /// The node one step to a side, -1 or 1.
    fn beside(self, side: i64) -> Option<Self> {
        let (index, n) = (self.index as i64 + side, self.run.histories.len() as i64);
        let exists = self.run.topology == Topology::Cycle || (0..n).contains(&index);
        exists.then(|| Self { index: index.rem_euclid(n) as usize, ..self })
    }

    pub(super) fn neighbours(self) -> impl Iterator<Item = Self> {
        [-1, 1].into_iter().filter_map(move |side| self.beside(side))
    }

    pub(super) fn parent(self) -> Option<Self> {
        self.beside(self.history().parent?.sign())
    }

    pub(super) fn child(self) -> Option<Self> {
        self.beside(-self.history().parent?.sign())
    }

    pub(super) fn is(self, other: Option<Self>) -> bool {
        other.is_some_and(|other| other.index == self.index)
    }

    pub(super) fn is_minimum(self) -> bool {
        self.neighbours().all(|other| other.label() > self.label())
    }

    pub(super) fn is_maximum(self) -> bool {
        self.neighbours().all(|other| other.label() < self.label())
    }

    pub(super) fn is_extreme(self) -> bool {
        self.is_minimum() || self.is_maximum()
    }

    /// The last round before its Phase 2.
    pub(super) fn settles(self) -> Round {
        self.history().phase1.len() as Round + 1
    }

    pub(super) fn performs_phase_1(self, round: Round) -> bool {
        (3..=self.settles()).contains(&round)
    }

    /// Its Phase 1 colour at the end of a round from 2 on.
    pub(super) fn after(self, round: Round) -> &'a Phase1Colour {
        &self.history().phase1[(round.min(self.settles()) - 2) as usize]
    }

    pub(super) fn settled(self) -> &'a Phase1Colour {
        self.after(Round::MAX)
    }

    /// The arguments of `linemeet colour`, and the node's position.
    pub(super) fn at(self) -> Witness {
        values!("graph": self.run.topology, "labels": self.run.labels, "node": self.index)()
    }
}

/// Every proper path of up to five labels from around the algorithm's thresholds, and random longer ones.
fn labelings(context: &Context<'_>) -> Result<Vec<(Topology, Vec<Label>)>> {
    let pool: Vec<Label> =
        ["2", "3", "51", "52", "55", "2^64"].into_iter().map(str::parse).try_collect()?;
    let words = (2..=5)
        .flat_map(|n| std::iter::repeat_n(pool.iter().cloned(), n).multi_cartesian_product());
    let proper = words.filter(|word| word.iter().tuple_windows().all(|(a, b)| a != b));
    let mut all = proper.map(|word| (Topology::Path, word)).collect_vec();
    let mut random = Pcg64::seed_from_u64(6);
    for index in 0..context.by_depth(4000, 60_000) {
        let labels = distinct(&mut random)?;
        let is_cycle = index % 4 == 0 && labels.len() >= 3;
        all.push((if is_cycle { Topology::Cycle } else { Topology::Path }, labels));
    }
    // Node 3 goes from 63 to 4 in round 4, and so just misses its turn: the slowest that level 4 allows.
    let slowest = [100, 1 << 13, 1 << 14, 3 << 14, 1 << 16].into_iter().map(Label::new);
    all.push((Topology::Path, slowest.try_collect()?));
    all.retain(|(_, labels)| labels.len() > 1);
    // The first witness found is kept, so the short ones go first.
    all.sort_by_cached_key(|(_, labels)| labels.iter().join(",").len());
    Ok(all)
}

/// Distinct labels above 1, mostly in monotone stretches, since only those go through Phase 1.
pub(super) fn distinct(random: &mut Pcg64) -> Result<Vec<Label>> {
    let mut numbers = Vec::new();
    for _ in 0..random.random_range(1..=2) {
        let mut stretch = rising(random);
        match random.random_range(0..8) {
            0 => stretch.shuffle(random),
            1..4 => stretch.reverse(),
            _ => {}
        }
        numbers.extend(stretch);
    }
    Ok(numbers.into_iter().filter(|n| *n > 1.into()).unique().map(Label::new).try_collect()?)
}

/// Small numbers, lifted some times. Neighbours then agree in many low digits, so that one round of
/// Phase 1 does little more than undo one lift.
fn rising(random: &mut Pcg64) -> Vec<Natural> {
    let top = [16, 16, 64, 300].choose(random).copied().unwrap_or_default();
    let mut numbers = (0..random.random_range(4..14))
        .map(|_| Natural::from(random.random_range(2..=top)))
        .collect_vec();
    for lift in 0..random.random_range(0..=5) {
        let powers = numbers.into_iter().sorted().dedup().map(Natural::power_of_two).collect_vec();
        let above = powers.last().cloned().unwrap_or(Natural::ZERO);
        numbers = match random.random_range(0..4) {
            0 => powers.iter().map(|power| power.add(&above)).collect(),
            1 if lift == 0 => {
                let sum = |terms: Vec<&Natural>| {
                    terms.into_iter().fold(Natural::ZERO, |sum, term| sum.add(term))
                };
                powers
                    .iter()
                    .rev()
                    .take(4)
                    .powerset()
                    .map(sum)
                    .filter(|_| random.random_bool(0.6))
                    .collect()
            }
            2 if lift == 0 => {
                powers.iter().map(|power| power.plus(random.random_range(0..2))).collect()
            }
            _ => powers,
        };
    }
    if random.random_bool(0.3) {
        numbers.push(random.random_range(2..60).into());
    }
    numbers.into_iter().sorted().dedup().collect()
}

pub(super) fn runs<'a>(context: &'a Context<'_>) -> Result<&'a [Run]> {
    let run = |(topology, labels)| Run::new(context, topology, labels);
    let all = || labelings(context)?.into_iter().map(run).collect::<Result<Vec<_>>>();
    Ok(context
        .runs
        .get_or_init(|| all().map_err(|error| error.to_string()))
        .as_ref()
        .map_err(String::clone)?)
}
