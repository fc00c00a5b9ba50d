//! The abstract search: every pair of starts, every orientation, every range of delays with its own claim.

use super::graph::{Halt, Precision, WalkGraph};
use super::oracle::Start;
use super::position::Role;
use super::sweep::{GraphSweep, Story, Tie};
use crate::delays::DELAYS_TRIED_WITHOUT_END;
use crate::{Ceiling, Monitor, Open, Peak, Space};
use linemeet_core::meeting::Frame;
use linemeet_core::{Algorithm, Bound, Direction, Level, MAX_ROUNDS, Offset, Setting};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

/// So many of the slowest scenarios are kept for realisation.
const MAX_LEADS: usize = 8;

/// The slowest abstract execution of one scenario: a lead to a real one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    pub(super) peak: Peak,
    /// An index into the pairs of starts.
    pub(super) pair: usize,
    pub(super) frame: Frame,
    tie: Tie,
}

/// The worst leads of a part of the space. Merging is associative and breaks all ties, so the result
/// does not depend on how the threads share the work.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) slowest: Vec<Lead>,
    /// Those slower than the algorithm's claim for them.
    pub(super) suspects: Vec<Lead>,
    ran_out_of_moves: bool,
}

impl Findings {
    fn merge(mut self, other: Self) -> Self {
        for (mine, theirs) in
            [(&mut self.slowest, other.slowest), (&mut self.suspects, other.suspects)]
        {
            mine.extend(theirs);
            mine.sort_by_key(|lead| {
                (Reverse(lead.peak), lead.pair, lead.frame.facing(), -lead.frame.gap())
            });
            mine.truncate(MAX_LEADS);
        }
        self.ran_out_of_moves |= other.ran_out_of_moves;
        self
    }

    pub(super) fn ceiling(&self) -> Ceiling {
        match self.slowest.first() {
            Some(Lead { peak: Peak { open: None, time, .. }, .. }) => {
                Ceiling::at(*time, self.suspects.is_empty())
            }
            Some(Lead {
                peak: Peak { open: Some(Open::Horizon | Open::Moves), .. },
                tie: Tie::Free,
                ..
            }) => Ceiling::open(Open::SmallKappa),
            lead => Ceiling::open(lead.and_then(|lead| lead.peak.open).unwrap_or(Open::Sampled)),
        }
    }
}

/// Whether the colours at stride D may be taken to differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lemma {
    /// Only where kappa is large enough for the lemma to be true.
    WhereProved,
    /// Everywhere. Good for finding witnesses, and for nothing else.
    Assumed,
}

pub(super) struct Scenarios<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    pub(super) pairs: &'a [[Start; 2]],
    graphs: FxHashMap<(Start, Option<(Role, Offset)>), WalkGraph<'a>>,
    monitor: &'a dyn Monitor,
}

fn addition(start: &Start, role: Role, gap: Offset) -> Option<(Role, Offset)> {
    (*start == Start::Position).then_some((role, gap))
}

impl<'a> Scenarios<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        space: &'a Space,
        pairs: &'a [[Start; 2]],
        precision: &'a Precision,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let mut graphs = FxHashMap::default();
        for (pair, side) in itertools::iproduct!(pairs, Direction::BOTH) {
            for (start, role) in pair.iter().zip([Role::Early, Role::Late]) {
                let addition = addition(start, role, side.sign() * space.distance.get());
                let graph = || {
                    WalkGraph::new(algorithm, space.briefing(), precision, start.clone(), addition)
                };
                graphs.entry((start.clone(), addition)).or_insert_with(graph);
            }
        }
        Self { algorithm, space, pairs, graphs, monitor }
    }

    /// Searches all scenarios. Of several failures, it reports that of the first scenario.
    pub(super) fn run(&self, lemma: Lemma) -> Result<Findings, Halt> {
        // Mirroring the line changes nothing, so the early agent faces forward. On the canonical line both do.
        let facings = if self.pairs.first().is_some_and(|pair| pair[0] == Start::Position) {
            &Direction::BOTH[..1]
        } else {
            &Direction::BOTH[..]
        };
        let gaps = Direction::BOTH.map(|side| side.sign() * self.space.distance.get());
        let frames: Vec<_> = itertools::iproduct!(facings, gaps)
            .map(|(&facing, gap)| Frame::on_line(gap, facing))
            .collect();
        let count = self.pairs.len() * frames.len();
        self.monitor.planned(count as u64);
        // Past the limit on moves there is no upper bound, and each further scenario might run as far.
        let last_needed = AtomicUsize::new(usize::MAX);
        let scenario = |index: usize| {
            if index > last_needed.load(Ordering::Relaxed) {
                return Ok(Findings::default());
            }
            let findings =
                self.scenario(index / frames.len(), frames[index % frames.len()], lemma)?;
            if findings.ran_out_of_moves {
                last_needed.fetch_min(index, Ordering::Relaxed);
            }
            Ok(findings)
        };
        let in_order = |first: Result<Findings, Halt>, second: Result<Findings, Halt>| match first?
        {
            first if first.ran_out_of_moves => Ok(first),
            first => Ok(first.merge(second?)),
        };
        // The first scenario alone shows most algorithms that cannot be searched, before any thread starts.
        let first = scenario(0)?;
        let rest = (1..count).into_par_iter().with_max_len(1).map(scenario);
        let findings = in_order(Ok(first), rest.reduce(|| Ok(Findings::default()), in_order))?;
        if let Ok(upper) = findings.ceiling().upper {
            let graphs: Vec<_> = self.graphs.values().collect();
            let check = |graph: &&WalkGraph<'_>| {
                self.monitor.check().map_err(Halt::from).and_then(|()| graph.check_repeats(upper))
            };
            graphs.par_iter().map(check).find_first(Result::is_err).transpose()?;
        }
        Ok(findings)
    }

    fn scenario(&self, pair: usize, frame: Frame, lemma: Lemma) -> Result<Findings, Halt> {
        let proved =
            |start: &Start| start.level().is_some_and(|level| self.space.kappa.suffices_for(level));
        let tie = match &self.pairs[pair] {
            [Start::Position, _] => Tie::Positions,
            starts if lemma == Lemma::Assumed || starts.iter().all(proved) => {
                Tie::ColoursDiffer(self.space.distance.get())
            }
            _ => Tie::Free,
        };
        let lead = |peak| Lead { peak, pair, frame, tie };
        let (sweep, bound) = (self.sweep(&lead(Peak::NONE)), self.bound(pair)?);
        let (first, mut last) = self.space.delays.clone().into_inner();
        let mut findings = Findings::default();
        if last - first > DELAYS_TRIED_WITHOUT_END
            && let Some(why) = sweep.peak(MAX_ROUNDS, MAX_ROUNDS)?.open
        {
            // A horizon that the user set cuts the walk short, and says nothing about the sleeper.
            let open =
                Some(if self.space.limits == Default::default() && why != Open::TooManyBranches {
                    Open::SleeperUnreached
                } else {
                    why
                });
            // It is the last of the leads that end at a limit: a small delay may prove that they never meet.
            let sleeper = Peak { open, time: 0, ..Peak::of_sleeper(&bound, &self.space.delays) };
            findings.slowest.push(lead(sleeper));
            last = first + DELAYS_TRIED_WITHOUT_END;
        }
        for (first, last) in bound.pieces(first, last) {
            let peak = sweep.peak(first, last)?;
            findings.slowest.push(lead(peak));
            findings.ran_out_of_moves |= peak.open == Some(Open::Moves);
            if bound.at(first).is_some_and(|bound| peak.time > bound) {
                findings.suspects.push(lead(peak));
            }
        }
        self.monitor.advanced(1);
        Ok(Findings::default().merge(findings))
    }

    /// The algorithm's claim for a pair of starts. On the canonical line, that for the least level.
    fn bound(&self, pair: usize) -> Result<Bound, Halt> {
        let starts = &self.pairs[pair];
        let levels = starts.each_ref().map(|start| start.level().unwrap_or(Level::ONE));
        let mut setting = Setting::on_line(self.space.distance, levels, self.space.kappa);
        if let [Start::Label(early), Start::Label(late)] = starts {
            setting.labels = Some([early.clone(), late.clone()]);
        }
        Ok(self.algorithm.bound(&setting)?)
    }

    fn sweep(&self, lead: &Lead) -> GraphSweep<'_> {
        let [early, late] = &self.pairs[lead.pair];
        let graph = |start: &Start, role| {
            &self.graphs[&(start.clone(), addition(start, role, lead.frame.gap()))]
        };
        let (early, late) = (graph(early, Role::Early), graph(late, Role::Late));
        GraphSweep {
            early,
            late,
            frame: lead.frame,
            tie: lead.tie,
            limits: self.space.limits,
            monitor: self.monitor,
        }
    }

    /// The answers with which the adversary reaches a lead's peak.
    pub(super) fn stories(&self, lead: &Lead) -> Result<Vec<Story>, Halt> {
        self.sweep(lead).stories(lead.peak.delay)
    }
}
