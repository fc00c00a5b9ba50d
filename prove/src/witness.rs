//! Real executions, by exact search at one distance: those that beat a claim, and the slowest.

use crate::adapted::Adapted;
use crate::question::ProofQuestion;
use crate::subject::plain;
use linemeet_core::algorithms::Careful;
use linemeet_core::{
    Algorithm, Assumption, Assumptions, Case, Clock, Distance, Label, Level, Limits, Measure,
    Outcome, Replay, Round, Verdict, replay,
};
use linemeet_search::{Context, Error, Result, Row, Space, search};

/// The largest of the [`Labels::Small`].
pub(crate) const SMALL_LABELS: u64 = 65_535;
/// Agents that are only declared never to meet, and are promised no time, are followed for so many moves.
/// That refutes nothing, but it may show the declaration to be false.
const MOVES_TO_TEST_NEVER: u64 = 400_000;

/// An execution that beats a claim. The referee has replayed it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The case, shrunk.
    pub witness: Case,
    /// D.
    pub distance: Distance,
    /// How it ends.
    pub outcome: Outcome,
    /// The meeting in the measure of the rules; `None` if there is none.
    pub measured: Option<Round>,
    /// What the claim allows for it.
    pub bound: Option<Round>,
    /// Whether the claim is known to hold at every smaller distance.
    pub is_least: bool,
    /// The texts of its [`assumptions`](Self::assumptions).
    pub assumes: Vec<String>,
    assumptions: Assumptions,
}

impl Counterexample {
    fn new(witness: Case, distance: Distance, replayed: Replay) -> Self {
        let mut found = Self {
            witness,
            distance,
            outcome: replayed.outcome,
            measured: replayed.measured,
            bound: replayed.bound,
            is_least: distance == Distance::ONE,
            assumes: Vec::new(),
            assumptions: Assumptions::NONE,
        };
        found.assume(replayed.assumes);
        found
    }

    /// What the execution rests on, and [`is_least`](Self::is_least) too.
    pub fn assumptions(&self) -> Assumptions {
        self.assumptions
    }

    pub(crate) fn assume(&mut self, more: Assumptions) {
        self.assumptions |= more;
        self.assumes = self.assumptions.texts();
    }
}

/// The start labels over which one search ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Labels {
    /// Those that `search` takes by default.
    Usual,
    /// Those up to [`SMALL_LABELS`].
    Small,
    /// Those with these levels, for the early and for the late agent.
    OfLevels([Level; 2]),
}

/// What exact search makes of a claim at one distance.
pub(crate) enum Trial {
    Beaten(Box<Counterexample>),
    Stands(Box<Row>),
    /// The claim is beaten if the algorithm's `repeats_from` is true, which is not established.
    BeatenIfRepeating,
    /// The numbers of this distance are too large to run.
    OutOfRange,
}

/// Holds the question's claim, or else the algorithm's own, against exact search at one distance.
pub(crate) fn trial(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    distance: i64,
    labels: Labels,
    context: Context<'_>,
) -> Result<Trial> {
    let claimant = Adapted::claiming(algorithm, question.claim.as_ref(), question.rules);
    let mut space = Space::new(Distance::new(distance)?);
    space.kappa = question.kappa;
    space.limits = question.limits;
    space.set_rules(question.rules);
    match labels {
        Labels::Usual => {}
        Labels::Small => space.max_label = Label::new(SMALL_LABELS)?,
        Labels::OfLevels(levels) => space.levels = Some(levels),
    }
    let row = match search(&claimant, &space, &context.quiet()) {
        Err(Error::Model(
            linemeet_core::Error::Overflow | linemeet_core::Error::TooLarge { .. },
        )) => return Ok(Trial::OutOfRange),
        row => row?,
    };
    if row.verdict != Verdict::Violated {
        return Ok(Trial::Stands(Box::new(row)));
    }
    let mut witness = row.violation.unwrap_or(row.witness);
    let mut replayed = replay(&claimant, &witness, question.limits)?;
    if replayed.assumes.contains(Assumption::RepeatsFrom) {
        replayed = replay_each_phase(algorithm, question, &witness, replayed.bound)?;
        if replayed.verdict != Verdict::Violated {
            return Ok(Trial::BeatenIfRepeating);
        }
        witness.record(replayed.outcome);
    }
    Ok(Trial::Beaten(Box::new(Counterexample::new(witness, row.distance, replayed))))
}

/// Replays a case with no trust in `repeats_from`, for as long as its `bound` allows.
///
/// If a phase on the way shows the declaration to be false, that is an error, as it is in `run`.
fn replay_each_phase(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    case: &Case,
    bound: Option<Round>,
) -> Result<Replay> {
    let ProofQuestion { rules, mut limits, .. } = *question;
    match (bound, rules.measure) {
        (Some(bound), Measure::Time) => {
            let counted_from = if rules.clock == Clock::Late { case.delay } else { 0 };
            limits.horizon = bound.saturating_add(counted_from).clamp(1, limits.horizon);
        }
        (Some(_), Measure::Cost) => {}
        (None, _) => limits.moves = limits.moves.min(MOVES_TO_TEST_NEVER),
    }

    let distrusted = Adapted::without_declared_repeats(plain(algorithm));
    let careful = algorithm.careful_inner().map(|_| Careful::new(&distrusted)).transpose()?;
    let walked: &dyn Algorithm = careful.as_ref().map_or(&distrusted, |careful| careful);
    // The caller may have withheld the bound of the whole algorithm, so the first replay's is used.
    let claim = bound.map(|rounds| rounds.to_string().parse()).transpose()?;
    let unclaimed = Adapted::without_bound(walked);
    let replayed = replay(&Adapted::claiming(&unclaimed, claim.as_ref(), rules), case, limits)?;

    if let Some(time) = replayed.outcome.time() {
        check_repeats_from(plain(algorithm), case, time, question.limits)?;
    }
    Ok(replayed)
}

/// Fails if a phase that begins before `time` is not the repeat that it is declared to be.
fn check_repeats_from(
    algorithm: &dyn Algorithm,
    case: &Case,
    time: Round,
    limits: Limits,
) -> Result<()> {
    for mut walker in case.walkers(algorithm, limits)? {
        walker.offset_at(time)?;
        walker.check_recurrence(time, 0)?;
    }
    Ok(())
}
