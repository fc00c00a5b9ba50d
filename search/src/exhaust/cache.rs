//! The worst delay of one instance, taken from an earlier instance with the same two walks if there is one.

use super::instance::{Instance, Reads};
use super::plan::Plan;
use super::walks::{Reach, WalkId, Walks, check_repeats, walker};
use crate::delays::worst_delay_in;
use crate::error::Result;
use crate::execution::{Reliance, WorstExecution};
use crate::upper_bound::Open;
use linemeet_core::{Assumptions, Outcome, Round, Threshold, replay_by_legs};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Walks of more phases are not kept. They are those that run to a limit.
const MAX_PHASES: usize = 256;
/// Past so many findings, all is forgotten.
const MAX_FINDINGS: usize = 1 << 18;

/// What all delays do to one instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    pub(super) peak: WorstExecution,
    /// Whether the agents provably never meet at the peak's delay.
    pub(super) never: bool,
    /// A delay at which the instance seems to beat its bound.
    pub(super) suspect: Option<Round>,
    pub(super) assumes: Assumptions,
}

/// All that a finding depends on. The starts and their ports give the frame, and their labels the bound.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    walks: [WalkId; 2],
    starts: [(u8, bool, u8); 2],
}

/// The findings for instances of one distance.
pub(super) struct Cache<'a> {
    plan: &'a Plan<'a>,
    walks: Walks<'a>,
    /// Only findings that needed no more of the walks than their reach.
    findings: FxHashMap<Key, Finding>,
    runs: u64,
}

impl<'a> Cache<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let walks = Walks::new(plan, Reach::default());
        Self { plan, walks, findings: FxHashMap::default(), runs: 0 }
    }

    /// How many instances were really run.
    pub(super) fn runs(&self) -> u64 {
        self.runs
    }

    /// The finding, which holds for every instance with these starts that agrees on the reads.
    pub(super) fn finding(&mut self, instance: &Instance) -> Result<(Finding, Reads)> {
        if !self.plan.exhaust.reduce {
            return Ok((self.run(instance)?.0, Reads::everything(self.plan.nodes)));
        }
        let thresholds = self.plan.limits.thresholds;
        let most = thresholds.pick(Threshold::Caches, MAX_FINDINGS, 5);
        if self.walks.is_full() || self.findings.len() > most {
            self.forget(self.walks.reach());
        }
        let mut reads = Reads::default();
        let key = self.key(instance, &mut reads);
        if let Some(&finding) = key.and_then(|key| self.findings.get(&key)) {
            return Ok((finding, reads));
        }
        let (finding, reads, needed) = self.run(instance)?;
        if needed.phases <= thresholds.pick(Threshold::Budgets, MAX_PHASES, 3) {
            let reach = self.walks.reach().join(needed);
            if reach != self.walks.reach() {
                self.forget(reach);
            }
            let key = self.key(instance, &mut Reads::default());
            self.findings.extend(key.map(|key| (key, finding)));
        }
        Ok((finding, reads))
    }

    fn forget(&mut self, reach: Reach) {
        self.walks = Walks::new(self.plan, reach);
        self.findings.clear();
    }

    /// `None` if the algorithm fails within the reach, which is an error only if a real run gets so far.
    fn key(&mut self, instance: &Instance, reads: &mut Reads) -> Option<Key> {
        let [early, late] = instance.starts.map(|start| self.walks.of(instance, start, reads).ok());
        let start = |node| (node, instance.is_flipped(node), instance.ranks[usize::from(node)]);
        Some(Key { walks: [early?, late?], starts: instance.starts.map(start) })
    }

    fn run(&mut self, instance: &Instance) -> Result<(Finding, Reads, Reach)> {
        self.runs += 1;
        let Plan { algorithm, limits, exhaust, .. } = *self.plan;
        let case = self.plan.case(instance)?;
        let reads = RefCell::default();
        let mut early = walker(self.plan, &case, instance.starts[0], &reads)?;
        let mut late = walker(self.plan, &case, instance.starts[1], &reads)?;
        let worst =
            worst_delay_in(algorithm, &case, &mut early, &mut late, exhaust.rules.delays, limits)?;

        let peak = worst.peak;
        let relied = if peak.open.is_none() { worst.relied } else { Reliance::default() };
        let assumes = check_repeats(&mut early, relied)? | check_repeats(&mut late, relied)?;
        let mut finding = Finding { peak, never: false, suspect: worst.beats_bound, assumes };
        let mut at_peak = case.clone();
        at_peak.delay = peak.delay;
        if peak.open.is_some_and(Open::is_about_delays) {
            finding.suspect = finding.suspect.or(at_peak.bound(algorithm)?.map(|_| peak.delay));
        } else if peak.open.is_some() && early.recurrence().and(late.recurrence()).is_some() {
            let run = replay_by_legs(algorithm, &at_peak, &mut early, &mut late, limits)?;
            finding.never = matches!(run.outcome, Outcome::Never { .. });
        }
        let phases = early.segments().len().max(late.segments().len());
        Ok((finding, reads.take(), Reach { phases, checked_until: relied.until }))
    }
}
