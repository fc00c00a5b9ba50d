//! Claims 3 to 6 and the case analysis of Theorem 4.10, on all pairs of walks of D steps.

use super::dance::{Dance, Dances};
use itertools::Itertools;
use linemeet_core::{Distance, Offset};
use linemeet_search::{Error, Monitor, Result};
use serde::Serialize;

/// The nodes of a walk fit in one word, a byte each.
const MAX_FACTOR: Offset = 8;

/// The proof's cases, each with the round of the phase in which it puts the real agents on one node.
const CASES: [(&str, usize); 7] = [
    ("Case 1", 7),
    ("Case 2(a)", 7),
    ("Case 2(b)", 6),
    ("Case 2(c)", 5),
    ("Case 3(a)", 7),
    ("Case 3(b)", 6),
    ("Case 3(c)", 5),
];

/// How often a statement applied, and how often it was false.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// The paper's name for it.
    pub name: &'static str,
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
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
        let digits = d as f64 * 9f64.log10() + (2.0 * (d as f64).powi(2)).log10();
        Err(Error::Space(format!(
            "D = {d} has about 10^{digits:.0} pairs of walks; give at most {MAX_FACTOR}"
        )))
    }

    fn check_pair(&mut self, alpha: &Walk, beta: &Walk) {
        let pair = [alpha, beta];
        let meetings = || (1..alpha.nodes.len()).filter(|&t| alpha.nodes[t] == beta.nodes[t]);
        let Some(first) = meetings().next() else { return };

        // Claims 4 and 5: if one came to a meeting from one side, none leaves it to the other.
        for (claim, side) in [(1, -1), (2, 1)] {
            let mut holds = None;
            for tau in meetings() {
                let x = alpha.segments[tau];
                if pair.iter().any(|walk| walk.segments[..tau].contains(&(x + side))) {
                    let leaves = pair.iter().any(|walk| walk.segments[tau..].contains(&(x - side)));
                    holds = Some(holds.unwrap_or(true) && !leaves);
                }
            }
            holds.into_iter().for_each(|holds| self.claims[claim].count(holds, &pair));
        }

        let y = alpha.segments[first];
        let visits = |walk: &Walk, segment| walk.segments.contains(&segment);
        let case = match (alpha.segments[0] - y, beta.segments[0] - y) {
            // The real agents were on one node at the end of the phase before.
            (a, b) if a == b => return,
            (-1, 1) => 0,
            (-1, 0) if visits(beta, y + 1) => 1,
            (-1, 0) if visits(beta, y - 1) => 3,
            (-1, 0) => 2,
            (0, 1) if visits(alpha, y - 1) => 4,
            (0, 1) if visits(alpha, y + 1) => 6,
            (0, 1) => 5,
            _ => return self.meeting.count(false, &pair),
        };
        // In the four looking rounds both make the same moves, so only the dance can bring them together.
        let together = |round: usize| {
            alpha.real.zip(beta.real).is_some_and(|(a, b)| a[round - 5] == b[round - 5])
        };
        self.cases[case].count(together(CASES[case].1), &pair);
        self.meeting.count((5..=7).any(together), &pair);
    }
}

/// One simulation of D rounds.
struct Walk {
    /// The node at the start and after each round.
    nodes: Vec<Offset>,
    segments: Vec<Offset>,
    /// The real agent's node after the rounds 5, 6 and 7; `None` if no dance fits.
    real: Option<[Offset; 3]>,
    /// The low bytes of `nodes` but the first.
    packed: u64,
}

impl Walk {
    fn all_from(start: Offset, d: Offset, rounds: Offset, dances: &Dances) -> Vec<Self> {
        let walk = |moves: Vec<Offset>| {
            let mut nodes = vec![start];
            moves.iter().for_each(|step| nodes.push(nodes[nodes.len() - 1] + step));
            let segments = nodes.iter().map(|node| node.div_euclid(d)).collect_vec();
            let (first, last) = (segments[0], segments[segments.len() - 1]);
            let (low, high) = segments.iter().fold((0, 0), |(low, high): (Offset, Offset), x| {
                (low.min(x - first), high.max(x - first))
            });
            let real = Dance::of(low, high, last - first).map(|dance| {
                let [a, b, c] = dances.moves(dance).map(Offset::from);
                [first + a, first + a + b, first + a + b + c]
            });
            let packed = nodes[1..].iter().fold(0, |word, &node| word << 8 | u64::from(node as u8));
            Self { nodes, segments, real, packed }
        };
        (0..rounds).map(|_| -1..=1).multi_cartesian_product().map(walk).collect()
    }
}

/// Checks the claims and the cases on every pair of D-step walks that could meet, up to a shift by D.
pub fn check_dances(
    distance: Distance,
    dances: &Dances,
    monitor: &dyn Monitor,
) -> Result<DanceCheck> {
    check_walks(distance, distance.get(), dances, monitor)
}

/// The same for simulations of `rounds` rounds. The claims need them to be no longer than D.
pub(crate) fn check_walks(
    distance: Distance,
    rounds: Offset,
    dances: &Dances,
    monitor: &dyn Monitor,
) -> Result<DanceCheck> {
    let d = distance.get();
    DanceCheck::check_size(Distance::new(rounds)?)?;
    let walks = (0..3 * d).map(|start| Walk::all_from(start, d, rounds, dances)).collect_vec();
    let mut check = DanceCheck {
        distance,
        pairs: 0,
        claims: ["Claim 3", "Claim 4", "Claim 5", "Claim 6"].map(Tally::new),
        cases: CASES.map(|(name, _)| Tally::new(name)),
        meeting: Tally::new("Meeting"),
    };
    let ones = (u64::MAX / 255) >> (8 * (MAX_FACTOR - rounds));
    let d = d as usize;
    monitor.planned((d * walks[0].len()) as u64);
    for (start, alpha) in (0..d).flat_map(|start| walks[start].iter().map(move |w| (start, w))) {
        monitor.check()?;
        let apart = alpha.segments.iter().tuple_combinations().any(|(x, y)| (x - y).abs() == 2);
        check.claims[0].count(!apart, &[alpha]);
        check.claims[3]
            .count(alpha.real.is_some_and(|at| at[2] == alpha.segments[rounds as usize]), &[alpha]);
        for betas in &walks[start + 1..=start + 2 * d] {
            check.pairs += betas.len() as u64;
            for beta in betas {
                // Most pairs never meet: their difference has no zero byte.
                let difference = alpha.packed ^ beta.packed;
                if difference.wrapping_sub(ones) & !difference & ones << 7 != 0 {
                    check.check_pair(alpha, beta);
                }
            }
        }
        monitor.advanced(1);
    }
    Ok(check)
}
