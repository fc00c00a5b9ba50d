//! The worst delay of one instance, taken from an earlier instance with the same two walks if there is one.

use super::Plan;
use super::instance::{Instance, Reads};
use super::walks::{Reach, Reader, WalkId, Walks};
use crate::{Open, Peak, Result, worst_delay_of};
use linemeet_core::meeting::Frame;
use linemeet_core::{MAX_ROUNDS, Outcome, Round, execute};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Walks of more phases are not kept. They are those that run to a limit.
const MAX_PHASES: usize = 256;
/// Past so many findings, all is forgotten.
const MAX_FINDINGS: usize = 1 << 18;

/// What all delays do to one instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finding {
    pub(super) peak: Peak,
    /// Whether the agents provably never meet at the peak's delay.
    pub(super) never: bool,
    /// A delay at which the instance seems to beat its bound.
    pub(super) suspect: Option<Round>,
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
        if self.walks.is_full() || self.findings.len() > MAX_FINDINGS {
            self.forget(self.walks.reach());
        }
        let mut reads = Reads::default();
        let key = self.key(instance, &mut reads);
        if let Some(&finding) = key.and_then(|key| self.findings.get(&key)) {
            return Ok((finding, reads));
        }
        let (finding, reads, needed) = self.run(instance)?;
        if needed.phases <= MAX_PHASES {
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

    /// `None` if the algorithm fails within the reach. That is an error only if a real run gets so far.
    fn key(&mut self, instance: &Instance, reads: &mut Reads) -> Option<Key> {
        let [early, late] = instance.starts.map(|start| self.walks.of(instance, start, reads).ok());
        let start = |node| (node, instance.is_flipped(node), instance.ranks[usize::from(node)]);
        Some(Key { walks: [early?, late?], starts: instance.starts.map(start) })
    }

    fn run(&mut self, instance: &Instance) -> Result<(Finding, Reads, Reach)> {
        self.runs += 1;
        let (algorithm, limits) = (self.plan.algorithm, self.plan.exhaust.limits);
        let mut case = self.plan.case(instance)?;
        let (frame, bound) =
            (Frame::of(&case.graph, case.starts), algorithm.bound(&case.setting()?)?);
        let reads = RefCell::default();
        let walker = |start| Reader::walker(self.plan, &case, start, &reads);
        let (mut early, mut late) = (walker(instance.starts[0])?, walker(instance.starts[1])?);
        let worst = worst_delay_of(&mut early, &mut late, frame, &bound, 0..=MAX_ROUNDS, limits)?;

        let peak = worst.peak;
        let needed = Reach {
            phases: early.segments().len().max(late.segments().len()),
            checked_until: if peak.open.is_none() { peak.time } else { 0 },
        };
        Reader::check_repeats(&early, needed.checked_until)?;
        Reader::check_repeats(&late, needed.checked_until)?;
        let both_repeat = early.recurrence().and(late.recurrence()).is_some();
        drop((early, late));

        let mut finding = Finding { peak, never: false, suspect: worst.beats_bound };
        if peak.open == Some(Open::SleeperUnreached) {
            finding.suspect = finding.suspect.or(bound.at(peak.delay).map(|_| peak.delay));
        } else if peak.open.is_some() && both_repeat {
            case.delay = peak.delay;
            finding.never = matches!(execute(algorithm, &case, limits)?, Outcome::Never { .. });
        }
        Ok((finding, reads.into_inner(), needed))
    }
}
