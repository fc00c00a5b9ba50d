//! Claims 3 to 6 and the case analysis of Theorem 4.10, checked on all pairs of walks of D steps.
//!
//! As in the paper, alpha is the left simulated agent and beta the right one. Say they begin a stage in the segments 0
//! and 2, and meet in segment 1. That is the proof's Case 1. It says that both real agents are on one node after
//! round 7 of the stage, and the check looks up their dances to see whether they are.
//!
//! | claim | what is checked, within one stage |
//! |---|---|
//! | 3 | a walk never visits two segments that have one between them |
//! | 4 | if one agent came to a meeting from the segment on the left, neither goes on to the segment on the right |
//! | 5 | the same with left and right exchanged |
//! | 6 | the dance ends on the node whose segment the walk ends in |

use super::dance::Dances;
use super::walk::{self, Walk};
use itertools::Itertools;
use linemeet_core::{Distance, Limits, Offset};
use linemeet_search::{Context, Error, Monitor, Result};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

const MAX_FACTOR: Offset = walk::MAX_ROUNDS;
/// The first four rounds of a stage are spent looking, and the last three dancing.
const DANCE_ROUNDS: [usize; 3] = [5, 6, 7];

/// The proof's cases, in its order.
#[derive(Clone, Copy)]
enum ProofCase {
    One,
    TwoA,
    TwoB,
    TwoC,
    ThreeA,
    ThreeB,
    ThreeC,
}

/// For each [`ProofCase`], its name, and the round of the stage after which it puts the real agents on one node.
const CASES: [(&str, usize); 7] = [
    ("Case 1", 7),
    ("Case 2(a)", 7),
    ("Case 2(b)", 6),
    ("Case 2(c)", 5),
    ("Case 3(a)", 7),
    ("Case 3(b)", 6),
    ("Case 3(c)", 5),
];

const CLAIMS: [&str; 4] = ["Claim 3", "Claim 4", "Claim 5", "Claim 6"];
const MEETING: &str = "Meeting";

/// A name from the lists above. Written as a reference, serde would try to borrow it from its input.
type Name = &'static str;

fn known_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
    let text = String::deserialize(deserializer)?;
    let mut names = CLAIMS.into_iter().chain(CASES.map(|(name, _)| name)).chain([MEETING]);
    let name = names.find(|&name| name == text);
    name.ok_or_else(|| D::Error::custom("that is no claim or case of Theorem 4.10"))
}

/// How often a statement applied, and how often it was false.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// The paper's name for it.
    #[serde(deserialize_with = "known_name")]
    pub name: Name,
    /// The walks, or pairs of walks, to which it applied.
    pub occurred: u64,
    /// Those for which it was false.
    pub failed: u64,
    /// The first of those: the nodes of each simulated agent, where segment x begins at node D x.
    pub counterexample: Option<Vec<Vec<Offset>>>,
}

impl Tally {
    fn new(name: &'static str) -> Self {
        Self { name, occurred: 0, failed: 0, counterexample: None }
    }

    fn count(&mut self, holds: bool, walks: &[&Walk]) {
        self.occurred += 1;
        if !holds {
            self.failed += 1;
            self.counterexample
                .get_or_insert_with(|| walks.iter().map(|walk| walk.nodes.clone()).collect());
        }
    }
}

/// The result for one D.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DanceCheck {
    /// D.
    pub distance: Distance,
    /// The pairs of walks: the left one from each node of a segment, the right one from 1 to 2 D further.
    pub pairs: u64,
    /// Claims 3, 4, 5 and 6. The first and the last count walks, and the others pairs.
    pub claims: [Tally; 4],
    /// The seven cases. Each holds if the real agents are on one node in the round that the proof names.
    pub cases: [Tally; 7],
    /// The cases together: simulated agents that meet from different segments make the real agents meet.
    pub meeting: Tally,
}

impl DanceCheck {
    /// The claims, the cases and the meeting.
    pub fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.claims.iter().chain(&self.cases).chain([&self.meeting])
    }

    /// Whether nothing failed.
    pub fn holds(&self) -> bool {
        self.tallies().all(|tally| tally.failed == 0)
    }

    /// Refuses a D that has too many pairs of walks.
    #[doc(hidden)]
    pub fn check_size(distance: Distance) -> Result<()> {
        let d = distance.get();
        if d <= MAX_FACTOR {
            return Ok(());
        }
        // Each agent has 3^D walks, and there are 2 D^2 pairs of starts.
        let digits = d as f64 * 9f64.log10() + (2.0 * (d as f64).powi(2)).log10();
        Err(Error::Space(format!(
            "D = {d} has about 10^{digits:.0} pairs of walks; give at most {MAX_FACTOR}"
        )))
    }

    fn claim(&mut self, number: usize) -> &mut Tally {
        &mut self.claims[number - 3]
    }

    /// Claims 3 and 6.
    fn check_walk(&mut self, walk: &Walk) {
        let mut pairs = walk.segments.iter().tuple_combinations();
        let spans_three_segments = pairs.any(|(x, y)| (x - y).abs() == 2);
        self.claim(3).count(!spans_three_segments, &[walk]);
        let last_segment = walk.segments[walk.segments.len() - 1];
        let follows = walk.danced.is_some_and(|[.., last_node]| last_node == last_segment);
        self.claim(6).count(follows, &[walk]);
    }

    /// Claims 4 and 5, and the cases, if the walks meet.
    fn check_pair(&mut self, alpha: &Walk, beta: &Walk) {
        let pair = [alpha, beta];
        let meetings = || (1..alpha.nodes.len()).filter(|&t| alpha.nodes[t] == beta.nodes[t]);
        let Some(first_meeting) = meetings().next() else { return };

        for (number, side) in [(4, -1), (5, 1)] {
            let (mut applies, mut holds) = (false, true);
            for round in meetings() {
                let segment = alpha.segments[round];
                let came = |walk: &&Walk| walk.segments[..round].contains(&(segment + side));
                let goes_on = |walk: &&Walk| walk.segments[round..].contains(&(segment - side));
                if pair.iter().any(came) {
                    applies = true;
                    holds &= !pair.iter().any(goes_on);
                }
            }
            if applies {
                self.claim(number).count(holds, &pair);
            }
        }
        self.check_case(alpha, beta, alpha.segments[first_meeting]);
    }

    /// The case analysis, for walks that first meet in the segment `met`.
    fn check_case(&mut self, alpha: &Walk, beta: &Walk, met: Offset) {
        let pair = [alpha, beta];
        // The cases go by the segments in which the two began, counted from that of the meeting.
        let case = match (alpha.segments[0] - met, beta.segments[0] - met) {
            // The real agents were on one node at the end of the stage before.
            (a, b) if a == b => return,
            (-1, 1) => ProofCase::One,
            (-1, 0) if beta.visits(met + 1) => ProofCase::TwoA,
            (-1, 0) if beta.visits(met - 1) => ProofCase::TwoC,
            (-1, 0) => ProofCase::TwoB,
            (0, 1) if alpha.visits(met - 1) => ProofCase::ThreeA,
            (0, 1) if alpha.visits(met + 1) => ProofCase::ThreeC,
            (0, 1) => ProofCase::ThreeB,
            // The proof has no case for this.
            _ => return self.meeting.count(false, &pair),
        };
        // While they look, both real agents make the same moves, so only the dance can bring them together.
        let are_together = |round: usize| {
            let index = round - DANCE_ROUNDS[0];
            alpha.danced.zip(beta.danced).is_some_and(|(a, b)| a[index] == b[index])
        };
        let (_, claimed_round) = CASES[case as usize];
        self.cases[case as usize].count(are_together(claimed_round), &pair);
        self.meeting.count(DANCE_ROUNDS.into_iter().any(are_together), &pair);
    }
}

/// Checks the claims and the cases on every pair of D-step walks that could meet, up to a shift by D.
pub fn check_dances(
    distance: Distance,
    dances: &Dances,
    monitor: &dyn Monitor,
) -> Result<DanceCheck> {
    let context = Context::of(Limits::default(), monitor);
    let check = || check_walks(distance, distance.get(), dances, context);
    context.timed(format!("the dances at D = {distance}"), check)
}

/// The same for simulations of `rounds` rounds. The claims need them to be no longer than D.
pub(crate) fn check_walks(
    distance: Distance,
    rounds: Offset,
    dances: &Dances,
    context: Context<'_>,
) -> Result<DanceCheck> {
    DanceCheck::check_size(Distance::new(rounds)?)?;
    // Alpha starts in segment 0. Beta starts at most 2 D further right, or else the two cannot meet.
    let walks_from = (0..3 * distance.get())
        .map(|start| Walk::all_from(start, distance.get(), rounds, dances))
        .collect_vec();
    let mut check = DanceCheck {
        distance,
        pairs: 0,
        claims: CLAIMS.map(Tally::new),
        cases: CASES.map(|(name, _)| Tally::new(name)),
        meeting: Tally::new(MEETING),
    };
    let d = distance.get() as usize;
    context.planned((d * walks_from[0].len()) as u64);
    for start in 0..d {
        for alpha in &walks_from[start] {
            context.check()?;
            check.check_walk(alpha);
            for betas in &walks_from[start + 1..=start + 2 * d] {
                check.pairs += betas.len() as u64;
                for beta in betas.iter().filter(|beta| alpha.may_meet(beta, rounds)) {
                    check.check_pair(alpha, beta);
                }
            }
            context.advanced(1);
        }
    }
    Ok(check)
}
