//! The scenarios into which the abstract search is split, and the search of one of them.
//!
//! The *abstract search* uses no labeling. The adversary gives every possible *answer* to the algorithm's questions
//! about colours and position bits.
//!
//! A *scenario* fixes what does not change during an execution: a pair of starts, and a *frame*. The frame says on
//! which side the late agent is, and whether it faces the same way as the early one. One scenario is: "the early
//! start has level 2, the late start has level 3, lies D to the left, and faces the other way".
//!
//! Four frames cover all orientations of ports. An agent keeps its direction from node to node, so only the ports
//! of the two starts affect the walks, and mirroring the line lets the early agent face forward.
//!
//! Within a scenario, all answers and all delays are searched at once. Its worst execution is compared with the
//! bound that the algorithm claims for its starts. An agent's walks do not depend on the other agent, so the
//! scenarios share one [`WalkGraph`] for each kind of start.

use super::findings::{Candidate, Findings};
use super::graph::{Precision, WalkGraph};
use super::halt::Halt;
use super::levels;
use super::oracle::{Start, Transcript};
use super::position::{Addition, Role};
use super::product::{Constraint, Product};
use super::prune::{Pruning, prune};
use super::starts::StartPairs;
use super::sweep;
use crate::context::Context;
use crate::delay_ranges::{CutShort, WorstInRange, cover_delays};
use crate::execution::{SweepSummary, WorstExecution};
use crate::space::Space;
use crate::upper_bound::Open;
use itertools::iproduct;
use linemeet_core::meeting::{Delays, Frame};
use linemeet_core::{Algorithm, Bound, Direction, Limits, MAX_ROUNDS, Offset, Round, Sleeper};
use rustc_hash::FxHashMap;

/// Where the two starts' colours at stride D are taken to differ, as the paper's Lemma 4.1 says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColourLemma {
    /// Only where the agents see far enough for the lemma to be true.
    WhereProved,
    /// Everywhere. That gives no upper bound, and is good only for finding witnesses.
    Assumed,
}

/// What an agent's walks depend on.
#[derive(PartialEq, Eq, Hash)]
struct GraphKey {
    start: Start,
    /// The agent's role and the gap matter only on the canonical line. Elsewhere both agents share a graph.
    addition: Option<Addition>,
}

impl GraphKey {
    fn new(start: &Start, role: Role, gap: Offset) -> Self {
        let addition = (*start == Start::Position).then_some(Addition { role, gap });
        Self { start: start.clone(), addition }
    }
}

/// All scenarios of a space, at one precision.
pub(super) struct Scenarios<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) space: &'a Space,
    pub(super) pairs: &'a StartPairs,
    pub(super) context: Context<'a>,
    graphs: FxHashMap<GraphKey, WalkGraph<'a>>,
}

impl<'a> Scenarios<'a> {
    pub(super) fn new(
        algorithm: &'a dyn Algorithm,
        space: &'a Space,
        pairs: &'a StartPairs,
        precision: &'a Precision,
        context: Context<'a>,
    ) -> Self {
        let mut graphs = FxHashMap::default();
        for (starts, role) in pairs.starts.iter().zip([Role::Early, Role::Late]) {
            for (start, gap) in iproduct!(starts, space.gaps()) {
                graphs.entry(GraphKey::new(start, role, gap)).or_insert_with_key(|key| {
                    let start = key.start.clone();
                    WalkGraph::new(algorithm, space, precision, start, key.addition, context)
                });
            }
        }
        Self { algorithm, space, pairs, context, graphs }
    }

    /// Whether the agents are on the canonical line, and know their positions.
    pub(super) fn is_canonical(&self) -> bool {
        *self.pairs.get(0)[0] == Start::Position
    }

    /// The four frames, or two on a line without flipped ports, where both agents face forward.
    pub(super) fn frames(&self) -> Vec<Frame> {
        let rules = self.space.rules();
        let has_flips = !self.is_canonical() && !rules.oriented;
        let facings: &[Direction] =
            if has_flips { &Direction::BOTH } else { &[Direction::Forward] };
        iproduct!(facings, self.space.gaps())
            .map(|(&facing, gap)| Frame::on_line(gap, facing).under(rules))
            .collect()
    }

    pub(super) fn graphs(&self) -> impl Iterator<Item = &WalkGraph<'a>> {
        self.graphs.values()
    }

    /// One more than the index of the highest position bit that any agent has asked for so far, or 0 if none was asked.
    pub(super) fn bits_asked(&self) -> u64 {
        self.graphs().map(WalkGraph::bits_asked).max().unwrap_or(0)
    }

    /// What ties the two agents' answers together on this line.
    pub(super) fn constraint(&self, lemma: ColourLemma) -> Constraint {
        if self.is_canonical() {
            return Constraint::Positions;
        }
        let stride = self.space.distance.get();
        match lemma {
            ColourLemma::WhereProved => Constraint::ColourLemma(stride),
            ColourLemma::Assumed => Constraint::ColoursAlwaysDiffer(stride),
        }
    }

    /// The two agents' graphs in the scenario with the pair of starts number `pair`, and `frame`.
    pub(super) fn product(&self, pair: usize, frame: Frame, constraint: Constraint) -> Product<'_> {
        let [early, late] = self.pairs.get(pair);
        Product {
            early: &self.graphs[&GraphKey::new(early, Role::Early, frame.gap())],
            late: &self.graphs[&GraphKey::new(late, Role::Late, frame.gap())],
            frame,
            constraint,
            limits: self.space.limits,
            context: self.context,
            assumes: Default::default(),
            lacked_lemma: Default::default(),
        }
    }

    /// Searches one scenario over all delays of the space.
    ///
    /// With `pruning`, executions may be left out that measure less than its threshold and keep their claim.
    pub(super) fn search_one(
        &self,
        pair: usize,
        frame: Frame,
        lemma: ColourLemma,
        pruning: Option<Pruning<'_>>,
    ) -> Result<Findings, Halt> {
        let constraint = self.constraint(lemma);
        let product = self.product(pair, frame, constraint);
        let bound = self.claimed_bound(pair)?;
        let delays = self.space.delays.clone();
        let coverage = cover_delays(frame.rules(), &bound, delays, |first, last| {
            self.sweep_range(&product, first, last, &bound, pruning)
        })?;

        let lacked_lemma = product.lacked_lemma.get();
        let candidate = |execution| Candidate { execution, pair, frame, constraint, lacked_lemma };
        let mut findings = Findings {
            reliance: coverage.reliance,
            assumes: product.assumes.get(),
            ..Findings::default()
        };
        if let Some(cut_short) = coverage.cut_short {
            findings.slowest.push(candidate(self.unswept_execution(cut_short, &bound)));
        }
        for WorstInRange { worst, beats_bound } in coverage.ranges {
            if worst == WorstExecution::NONE {
                // Every delay of this range was pruned.
                continue;
            }
            findings.slowest.push(candidate(worst));
            if beats_bound {
                findings.suspects.push(candidate(worst));
            }
            findings.ran_out_of_moves |= worst.open == Some(Open::Moves);
        }
        findings.keep_worst();
        self.context.advanced(1);
        Ok(findings)
    }

    /// Sweeps the delays `first..=last`, on which the claimed `bound` is constant.
    fn sweep_range(
        &self,
        product: &Product<'_>,
        first: Round,
        last: Round,
        bound: &Bound,
        pruning: Option<Pruning<'_>>,
    ) -> Result<SweepSummary, Halt> {
        // The largest delay is tried alone, to see how long delays end. If there is no sleeper to find and the
        // walk does not repeat, that could only run to the limit on moves.
        let is_probe = first == MAX_ROUNDS && *self.space.delays.start() < first;
        let is_absent = product.frame.rules().sleeper == Sleeper::Absent;
        if is_probe && is_absent && self.algorithm.repeats_from().is_none() {
            return Ok(SweepSummary::default());
        }

        let delays = Delays::range(first, last);
        // A single delay cannot be cut into many runs, so pruning would save nothing.
        let Some(mut pruning) = pruning.filter(|_| first < last) else {
            return sweep::worst(product, delays);
        };
        // A delay that beats the claim matters even if it is not the slowest.
        if let Some(claimed) = bound.at(first) {
            pruning.threshold = pruning.threshold.min(claimed.saturating_add(1));
        }
        let survivors = prune(product, delays, pruning)?;
        let mut summary = sweep::worst(product, survivors.delays)?;
        summary.latest_meeting = summary.latest_meeting.max(survivors.others_meet_by);
        Ok(summary)
    }

    /// The execution that stands for delays which were not swept, with the reason that the user is told.
    fn unswept_execution(&self, cut_short: CutShort, bound: &Bound) -> WorstExecution {
        let (limits, usual) = (self.space.limits, Limits::default());
        let user_set_limits = (limits.horizon, limits.moves) != (usual.horizon, usual.moves);
        let why = match cut_short.probe_ended {
            Some(Open::TooManyBranches) => Open::TooManyBranches,
            // The sleeper might have been found later. So the user's limit is to blame, and not the algorithm.
            Some(limit) if user_set_limits && cut_short.why == Open::SleeperUnreached => limit,
            _ => cut_short.why,
        };
        let stand_in = WorstExecution::for_unswept(cut_short.why, bound, &self.space.delays);
        // The time 0 ranks it last among the executions without a meeting. Those were really swept, and their
        // small delays may prove that the agents never meet.
        WorstExecution { open: Some(why), time: 0, ..stand_in }
    }

    /// The algorithm's claim for a pair of starts. On the canonical line, that for the usual levels.
    fn claimed_bound(&self, pair: usize) -> Result<Bound, Halt> {
        let [early, late] = self.pairs.get(pair);
        let levels = match (early.level(), late.level()) {
            (Some(early), Some(late)) => [early, late],
            _ => levels::usual(),
        };
        let labels = match (early, late) {
            (Start::Label(early), Start::Label(late)) => Some([early.clone(), late.clone()]),
            _ => None,
        };
        Ok(self.space.claim(self.algorithm, levels, labels)?)
    }

    /// Some lists of answers with which the adversary brings about a candidate's execution.
    pub(super) fn transcripts(&self, candidate: &Candidate) -> Result<Vec<Transcript>, Halt> {
        let product = self.product(candidate.pair, candidate.frame, candidate.constraint);
        sweep::worst_transcripts(&product, candidate.execution.delay)
    }
}
