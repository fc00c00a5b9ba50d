//! Real executions, by exact search at one distance: those that beat a claim, and the slowest.

use crate::question::{Claim, Question};
use linemeet_core::{
    Agent, Algorithm, Bound, Case, Distance, Knows, Level, Outcome, Params, Round, Rules, Setting,
    Source, Stop, Verdict, replay,
};
use linemeet_search::{Error, Monitor, Quiet, Result, Row, Space, search};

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
    /// What it rests on.
    pub assumes: Vec<String>,
}

/// An algorithm that promises what a question claims.
struct Claimant<'a> {
    algorithm: &'a dyn Algorithm,
    claim: &'a Claim,
    rules: Rules,
}

impl Algorithm for Claimant<'_> {
    fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
        Ok(self.claim.rounds(setting).map_or(Bound::NONE, Bound::within))
    }

    fn claimed_under(&self) -> Rules {
        self.rules
    }

    fn name(&self) -> &str {
        self.algorithm.name()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.algorithm.phase(index, agent)
    }

    fn knows(&self) -> Knows {
        self.algorithm.knows()
    }

    fn repeats_from(&self) -> Option<u64> {
        self.algorithm.repeats_from()
    }

    fn repeats_surely(&self) -> bool {
        self.algorithm.repeats_surely()
    }

    fn params(&self) -> Params {
        self.algorithm.params()
    }

    fn source(&self) -> Option<Source> {
        self.algorithm.source()
    }

    fn looks_around(&self) -> bool {
        self.algorithm.looks_around()
    }

    fn check_size(
        &self,
        setting: &Setting,
        limits: linemeet_core::Limits,
    ) -> linemeet_core::Result<()> {
        self.algorithm.check_size(setting, limits)
    }

    fn careful_inner(&self) -> Option<&dyn Algorithm> {
        self.algorithm.careful_inner()
    }

    fn follows_plans(&self) -> bool {
        self.algorithm.follows_plans()
    }
}

/// What exact search makes of a claim at one distance.
pub(crate) enum Trial {
    Beaten(Box<Counterexample>),
    Stands(Box<Row>),
    /// The numbers of this distance are too large to run.
    OutOfRange,
}

/// Searches at one distance, with these levels of the starts or else with the default labels.
pub(crate) fn trial(
    algorithm: &dyn Algorithm,
    question: &Question,
    distance: i64,
    levels: Option<[Level; 2]>,
    monitor: &dyn Monitor,
) -> Result<Trial> {
    let rules = question.rules;
    let claimant = question.claim.as_ref().map(|claim| Claimant { algorithm, claim, rules });
    let algorithm = claimant.as_ref().map_or(algorithm, |claimant| claimant);
    let mut space = Space::new(Distance::new(distance)?);
    space.kappa = question.kappa;
    space.limits = question.limits;
    space.levels = levels;
    space.set_rules(rules);
    let row = match search(algorithm, &space, &Quiet(monitor)) {
        Err(Error::Model(
            linemeet_core::Error::Overflow | linemeet_core::Error::TooLarge { .. },
        )) => return Ok(Trial::OutOfRange),
        row => row?,
    };
    if row.verdict != Verdict::Violated {
        return Ok(Trial::Stands(Box::new(row)));
    }
    let witness = row.violation.unwrap_or(row.witness);
    let replayed = replay(algorithm, &witness, question.limits)?;
    Ok(Trial::Beaten(Box::new(Counterexample {
        witness,
        distance: row.distance,
        outcome: replayed.outcome,
        measured: replayed.measured,
        bound: replayed.bound,
        is_least: distance == 1,
        assumes: replayed.assumes.iter().map(|assumption| assumption.to_string()).collect(),
    })))
}
