//! The meeting time of every delay up to the last that matters.

use super::subject::Diagram;
use crate::Result;
use crate::picture::text::number;
use linemeet_core::meeting::{self, Delays, Meetings, Wanted};
use linemeet_core::{MAX_ROUNDS, Round, Sleeper};
use std::cmp::Reverse;

/// The range of delays stops growing once the curve has so many straight parts.
const MAX_PARTS: usize = 100_000;

/// The meetings of the delays `0..=last`.
pub struct Profile {
    pub last: Round,
    parts: Vec<Meetings>,
    /// When the early agent first visits the other's start, if that is in the range. No larger
    /// delay changes anything.
    visit: Option<Round>,
}

impl Profile {
    pub fn of(Diagram { algorithm, case, limits, .. }: &Diagram<'_>) -> Result<Self> {
        let [mut early, mut late] = case.walkers(*algorithm, *limits)?;
        let frame = case.frame();
        let horizon = limits.horizon;
        // One pair of walkers serves all ranges, so no phase is run twice.
        let mut meetings = |first, last| -> Result<Vec<Meetings>> {
            let (mut parts, delays) = (Vec::new(), Delays::range(first, last));
            meeting::sweep(&mut early, &mut late, frame, Wanted::All, delays, horizon, |met| {
                parts.push(met)
            })?;
            parts.retain(|part| part.time <= horizon);
            for part in parts.iter_mut().filter(|part| part.latest().0 > horizon) {
                part.last = part.first + (horizon - part.time) / part.slope * 2;
            }
            parts.sort_by_key(|part| part.first);
            Ok(parts)
        };
        let visit = match case.rules().sleeper {
            Sleeper::Present => meetings(MAX_ROUNDS, MAX_ROUNDS)?.first().map(|part| part.time),
            Sleeper::Absent => None,
        };
        let wanted = visit.map_or((2 * case.delay).max(64), |time| (time + time / 8).max(time + 4));
        let (wanted, mut last, mut parts) = (wanted.min(MAX_ROUNDS), -1, Vec::new());
        while last < wanted && parts.len() < MAX_PARTS {
            let first = last + 1;
            last = (2 * first).max(4096).min(wanted);
            parts.extend(meetings(first, last)?);
        }
        Ok(Self { last, parts, visit: visit.filter(|&time| time <= last) })
    }

    pub fn of_parity(&self, parity: usize) -> impl Iterator<Item = &Meetings> {
        self.parts.iter().filter(move |part| part.first % 2 == parity as Round)
    }

    /// The runs of every second delay that have no meeting.
    pub fn gaps(&self, parity: usize) -> Vec<(Round, Round)> {
        let end = self.last + 2 - (self.last + parity as Round) % 2;
        let firsts =
            [parity as Round].into_iter().chain(self.of_parity(parity).map(|part| part.last + 2));
        let lasts = self.of_parity(parity).map(|part| part.first).chain([end]).map(|next| next - 2);
        firsts.zip(lasts).filter(|(first, last)| first <= last).collect()
    }

    /// The latest meeting, and the least delay that has it.
    pub fn worst(&self) -> Option<(Round, Round)> {
        self.parts.iter().map(Meetings::latest).max_by_key(|&(time, delay)| (time, Reverse(delay)))
    }

    pub fn summary(&self, has_gaps: bool) -> String {
        let worst = self.worst().map(|(time, delay)| {
            format!("The latest meeting is at time {}, at delay {}.", number(time), number(delay))
        });
        let gaps = has_gaps.then(|| "Some delays have no meeting within the limits.".into());
        let beyond = match self.visit {
            Some(time) => format!("From delay {} on, the late agent is met asleep.", number(time)),
            None => "Larger delays are not shown, and may be worse.".into(),
        };
        [worst, gaps, Some(beyond)].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
