//! What two tracks do, by the letter of the rules.

use super::interpret::track;
use super::program::Program;
use linemeet_core::{Case, Clock, Crossing, MAX_ROUNDS, Measure, Position, Round, Rules, Sleeper};

/// Where the delays have no last one that matters, so many are tried.
const SOME_DELAYS: Round = 40;

/// How an execution stands at its meeting, or at the last round looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ending {
    /// Whether the agents have met.
    pub has_met: bool,
    /// The round.
    pub time: Round,
    /// Where the early agent is.
    pub position: Position,
    /// What the rules have counted.
    pub measured: Round,
}

pub(super) fn play(rules: Rules, [early, late]: [&[Position]; 2], delay: Round) -> Ending {
    let mut ending = Ending { has_met: false, time: 0, position: early[0], measured: 0 };
    let mut other = late[0];
    for (time, &position) in (1..).zip(&early[1..]) {
        let theirs = late[(time - delay).max(0) as usize];
        if rules.clock == Clock::Early || time > delay {
            ending.measured += match rules.measure {
                Measure::Time => 1,
                Measure::Cost => {
                    i64::from(position != ending.position) + i64::from(theirs != other)
                }
            };
        }
        let is_there = rules.sleeper == Sleeper::Present || time >= delay;
        let have_crossed = position == other && theirs == ending.position;
        ending.has_met =
            is_there && (position == theirs || rules.crossing == Crossing::Meet && have_crossed);
        (ending.time, ending.position, other) = (time, position, theirs);
        if ending.has_met {
            break;
        }
    }
    ending
}

impl Program {
    /// Follows a case for at most `rounds` rounds.
    pub fn play(&self, case: &Case, rounds: Round) -> Ending {
        let [early, late] = case.starts.map(|start| track(self, case, start, rounds as usize));
        play(case.rules(), [&early, &late], case.delay)
    }

    /// The claim for the starts of a case, if it applies under `rules`.
    pub fn claim(&self, case: &Case, rules: Rules) -> Option<Round> {
        let claimed = self.claimed_under;
        let is_harder = claimed.measure != rules.measure
            || claimed.oriented && !rules.oriented
            || (claimed.crossing, rules.crossing) == (Crossing::Meet, Crossing::Miss)
            || (claimed.sleeper, rules.sleeper) == (Sleeper::Present, Sleeper::Absent)
            || (claimed.clock, rules.clock) == (Clock::Late, Clock::Early);
        let level =
            case.starts.map(|start| case.graph.label(start).level().get()).into_iter().max()?;
        let bound = self.bounds.get(level as usize - 1).or(self.bounds.last())?;
        bound.filter(|_| !is_harder)
    }
}

/// What all delays do to one labeling, with its ports and starts.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// The largest measure, met or not. The true worst is at least that.
    pub worst: Round,
    /// Whether every delay is known to meet, by the last round looked at.
    pub all_meet: bool,
    /// The last round in which a delay that was tried met, or had not met.
    pub latest: Round,
}

impl Truth {
    pub(super) fn of(rules: Rules, tracks: [&[Position]; 2]) -> Self {
        let first = rules.delays.first();
        let visit = tracks[0].iter().position(|&node| node == tracks[1][0]);
        // From the visit on, all delays end alike.
        let (last, is_all) = match visit.filter(|_| rules.sleeper == Sleeper::Present) {
            Some(visit) => (rules.delays.last().min(first.max(visit as Round)), true),
            None if rules.delays.last() < MAX_ROUNDS => (rules.delays.last(), true),
            None => (first + SOME_DELAYS, false),
        };
        let mut truth = Self { worst: 0, all_meet: is_all, latest: 0 };
        for ending in (first..=last).map(|delay| play(rules, tracks, delay)) {
            truth.worst = truth.worst.max(ending.measured);
            truth.all_meet &= ending.has_met;
            truth.latest = truth.latest.max(ending.time);
        }
        truth
    }
}
