//! The abstract search: every pair of starts, every orientation, every range of delays with its own claim.

use super::findings::{Findings, Lead};
use super::graph::{Halt, Precision, WalkGraph};
use super::levels;
use super::oracle::{Start, Transcript};
use super::position::Role;
use super::sieve::{LoopPair, Sieve};
use super::starts::Pairs;
use super::sweep::{GraphSweep, Tie};
use crate::context::Context;
use crate::execution::{Swept, WorstExecution, over_delays};
use crate::parallel::merge_until;
use crate::space::Space;
use crate::upper_bound::Open;
use itertools::iproduct;
use linemeet_core::meeting::{Delays, Frame};
use linemeet_core::{Algorithm, Bound, Direction, Limits, Round};
use linemeet_core::{MAX_ROUNDS, Offset, Sleeper};
use rustc_hash::FxHashMap;

/// Whether the colours at stride D may be taken to differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lemma {
    /// Only where the agents see far enough for the lemma to be true.
    WhereProved,
    /// Everywhere. Good for finding witnesses, and for nothing else.
    Assumed,
}

type LoopsByFrame = Vec<Vec<LoopPair>>;

pub(super) struct Scenarios<'a> {
    algorithm: &'a dyn Algorithm,
    space: &'a Space,
    pub(super) pairs: &'a Pairs,
    graphs: FxHashMap<(Start, Option<(Role, Offset)>), WalkGraph<'a>>,
    context: Context<'a>,
}

fn addition(start: &Start, role: Role, gap: Offset) -> Option<(Role, Offset)> {
    (*start == Start::Position).then_some((role, gap))
}

impl<'a> Scenarios<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        space: &'a Space,
        pairs: &'a Pairs,
        precision: &'a Precision,
        context: Context<'a>,
    ) -> Self {
        let mut graphs = FxHashMap::default();
        for (starts, role) in pairs.starts.iter().zip([Role::Early, Role::Late]) {
            for (start, side) in iproduct!(starts, Direction::BOTH) {
                let addition = addition(start, role, side.sign() * space.distance.get());
                let graph = || WalkGraph::new(algorithm, space, precision, start.clone(), addition);
                graphs.entry((start.clone(), addition)).or_insert_with(graph);
            }
        }
        Self { algorithm, space, pairs, graphs, context }
    }

    fn is_canonical(&self) -> bool {
        *self.pairs.get(0)[0] == Start::Position
    }

    /// Mirroring the line changes nothing, so the early agent faces forward. Without flips, both do.
    fn frames(&self) -> Vec<Frame> {
        let rules = self.space.rules();
        let facings = &Direction::BOTH[..if self.is_canonical() || rules.oriented { 1 } else { 2 }];
        let gaps = Direction::BOTH.map(|side| side.sign() * self.space.distance.get());
        iproduct!(facings, gaps)
            .map(|(&facing, gap)| Frame::on_line(gap, facing).under(rules))
            .collect()
    }

    /// Searches all scenarios. Of several failures, it reports that of the first scenario.
    pub(super) fn run(&self, lemma: Lemma) -> Result<Findings, Halt> {
        let mut findings = self.all(lemma)?;
        let Ok(upper) = findings.ceiling().upper else { return Ok(findings) };

        let graphs = Vec::from_iter(self.graphs.values());
        let check = |index: usize, _: &dyn Fn() -> bool| {
            self.context.check()?;
            graphs[index].check_repeats(findings.relied)
        };
        findings.assumes |= merge_until(0..graphs.len(), check, |_| false, |a, b| a | b)?;
        if self.is_canonical() {
            let others = levels::compare(self.algorithm, self.space, upper, self.bits_asked())?;
            findings.has_open_claim = others.is_open || others.suspect.is_some();
            findings.suspect_case = others.suspect;
        }
        Ok(findings)
    }

    fn all(&self, lemma: Lemma) -> Result<Findings, Halt> {
        let frames = self.frames();
        let count = self.pairs.count() * frames.len();
        self.context.planned(count as u64);
        let scenario = |index: usize, sieve: Option<Sieve<'_>>| {
            self.scenario(index / frames.len(), frames[index % frames.len()], lemma, sieve)
        };
        // Past the limit on moves there is no upper bound, and each further scenario might run as far.
        let is_decisive = |findings: &Findings| findings.ran_out_of_moves;
        let Some((mut threshold, loops)) = self.first_sieve(&frames, lemma)? else {
            // The first scenario alone shows most algorithms that cannot be searched, before any thread starts.
            let first = scenario(0, None)?;
            let rest = if is_decisive(&first) { 0..0 } else { 1..count };
            let exactly = |index, _: &dyn Fn() -> bool| scenario(index, None);
            return Ok(first.merge(merge_until(rest, exactly, is_decisive, Findings::merge)?));
        };
        // The highest levels tend to be slowest. The threshold rises only between batches, so that the
        // threads cannot change what is found.
        let mut findings = Findings::default();
        let mut done = 0;
        while done < count && !is_decisive(&findings) {
            let batch = done..count.min(frames.len() + 4 * done);
            done = batch.end;
            let sifted = |from_end: usize, _: &dyn Fn() -> bool| {
                let index = count - 1 - from_end;
                scenario(index, Some(Sieve { threshold, loops: &loops[index % frames.len()] }))
            };
            findings = findings.merge(merge_until(batch, sifted, is_decisive, Findings::merge)?);
            threshold = threshold.max(findings.largest());
        }
        Ok(findings)
    }

    /// If the algorithm has loops that are worth sifting by: a measure that some execution has, and for each
    /// frame the endless loops that always meet.
    fn first_sieve(
        &self,
        frames: &[Frame],
        lemma: Lemma,
    ) -> Result<Option<(Round, LoopsByFrame)>, Halt> {
        let least = *self.space.delays.start();
        let second = (least + 1).min(*self.space.delays.end());
        let mut threshold = 0;
        let mut loops = Vec::new();
        for &frame in frames {
            let sweep = self.sweep(self.pairs.count() - 1, frame, self.tie(lemma));
            let peak = sweep.worst(Delays::range(least, second))?.peak;
            if peak.open.is_some() {
                return Ok(None);
            }
            threshold = threshold.max(peak.measured);
            loops.push(if self.pairs.count() > 1 { sweep.loop_pairs()? } else { Vec::new() });
            if loops[0].is_empty() && !sweep.early.has_long_loop() {
                return Ok(None);
            }
        }
        Ok(Some((threshold, loops)))
    }

    fn tie(&self, lemma: Lemma) -> Tie {
        match lemma {
            _ if self.is_canonical() => Tie::Positions,
            Lemma::WhereProved => Tie::Lemma(self.space.distance.get()),
            Lemma::Assumed => Tie::ColoursDiffer(self.space.distance.get()),
        }
    }

    /// How many of the lowest bits of a position hold all that an agent has asked for.
    pub(super) fn bits_asked(&self) -> u64 {
        self.graphs.values().map(WalkGraph::bits_asked).max().unwrap_or(0)
    }

    /// The most moves that an agent has made.
    pub(super) fn moves(&self) -> u64 {
        self.graphs.values().map(WalkGraph::moves).max().unwrap_or(0)
    }

    /// With a `sieve`, executions that measure less than its threshold and keep their claim may be left out.
    fn scenario(
        &self,
        pair: usize,
        frame: Frame,
        lemma: Lemma,
        sieve: Option<Sieve<'_>>,
    ) -> Result<Findings, Halt> {
        let Space { delays, limits, .. } = self.space;
        let tie = self.tie(lemma);
        let rules = frame.rules();
        let sweep = self.sweep(pair, frame, tie);
        let bound = self.bound(pair)?;
        // Without the sleeper to end it, the walk to the last delay would only run to the limit on moves.
        let is_hopeless =
            rules.sleeper == Sleeper::Absent && self.algorithm.repeats_from().is_none();
        let all = over_delays(rules, &bound, delays.clone(), |first, last| {
            let is_probe = first == MAX_ROUNDS && *delays.start() < first;
            let range = Delays::range(first, last);
            let mut sieve = match sieve {
                _ if is_probe && is_hopeless => return Ok(Swept::default()),
                Some(sieve) if first < last => sieve,
                _ => return sweep.worst(range),
            };
            let beaten_from = bound.at(first).map_or(Round::MAX, |bound| bound.saturating_add(1));
            sieve.threshold = sieve.threshold.min(beaten_from);
            let sifted = sweep.sift(range, sieve)?;
            let swept = sweep.worst(sifted.delays)?;
            Ok(Swept { latest: swept.latest.max(sifted.latest), ..swept })
        })?;

        let notes = sweep.notes.get();
        let lead = |peak| Lead { peak, pair, frame, tie, lacked_lemma: notes.lacked_lemma };
        let mut findings =
            Findings { relied: all.relied, assumes: notes.assumes, ..Findings::default() };
        if let Some((why, search_ended)) = all.cut_short {
            // A limit that the user set cuts the walk short, and says nothing about the sleeper.
            let usual = Limits::default();
            let are_usual = (limits.horizon, limits.moves) == (usual.horizon, usual.moves);
            let open = match search_ended {
                Some(Open::TooManyBranches) => search_ended,
                Some(_) if !are_usual && why == Open::SleeperUnreached => search_ended,
                _ => Some(why),
            };
            // It is the last of the leads that end at a limit: a small delay may prove that they never meet.
            findings.slowest.push(lead(WorstExecution {
                open,
                time: 0,
                ..WorstExecution::stand_in(why, &bound, delays)
            }));
        }
        for (peak, beats_bound) in
            all.peaks.into_iter().filter(|(peak, _)| *peak != WorstExecution::NONE)
        {
            findings.slowest.push(lead(peak));
            findings.suspects.extend(beats_bound.then(|| lead(peak)));
            findings.ran_out_of_moves |= peak.open == Some(Open::Moves);
        }
        self.context.advanced(1);
        Ok(findings.merge(Findings::default()))
    }

    /// The algorithm's claim for a pair of starts. On the canonical line, that for the usual levels.
    fn bound(&self, pair: usize) -> Result<Bound, Halt> {
        let starts = self.pairs.get(pair);
        let levels =
            starts[0].level().zip(starts[1].level()).map_or_else(levels::usual, Into::into);
        let labels = match starts {
            [Start::Label(early), Start::Label(late)] => Some([early.clone(), late.clone()]),
            _ => None,
        };
        Ok(self.space.claim(self.algorithm, levels, labels)?)
    }

    fn sweep(&self, pair: usize, frame: Frame, tie: Tie) -> GraphSweep<'_> {
        let [early, late] = self.pairs.get(pair);
        let graph = |start: &Start, role| {
            &self.graphs[&(start.clone(), addition(start, role, frame.gap()))]
        };
        GraphSweep {
            early: graph(early, Role::Early),
            late: graph(late, Role::Late),
            frame,
            tie,
            limits: self.space.limits,
            context: self.context,
            notes: Default::default(),
        }
    }

    /// The answers with which the adversary reaches a lead's peak.
    pub(super) fn stories(&self, lead: &Lead) -> Result<Vec<Transcript>, Halt> {
        self.sweep(lead.pair, lead.frame, lead.tie).stories(lead.peak.delay)
    }
}
