//! What every check is given: the code under audit, the width of the domains, and the context.

use super::history::Run;
use crate::lower_bound::{
    Behaviour, DanceCheck, Dances, ReductionCheck, Trial, Words, behaviours, check_dances,
    check_reduction, largest_colourable,
};
use crate::ruling_set::{Construction, construct};
use linemeet_core::algorithms::ruling_set::Plan;
use linemeet_core::algorithms::{
    Canonical, Careful, KnownDistance, RULING_SET, RulingSetPlain, UnknownDistance,
};
use linemeet_core::colouring::{
    Colour, EXTRA_ROUNDS, NodeHistory, Phase1Colour, choose_new_colour, cv_choice, early_stop_cv,
};
use linemeet_core::{Agent, Crossing, referee};
use linemeet_core::{
    Algorithm, Case, Distance, Error, Label, Level, Limits, Natural, Offset, Port, Round, Stop,
    Topology, World,
};
use linemeet_search::{Context, Monitor};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

/// Checks call on several crates, and nobody handles their errors but by showing them.
pub(super) type Result<T, E = Box<dyn std::error::Error + Send + Sync>> = std::result::Result<T, E>;

/// The default kappa, as a number for formulas.
pub(super) const KAPPA: i64 = EXTRA_ROUNDS + 1;

/// How wide the domains of the checks are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Depth {
    /// Seconds.
    #[default]
    Normal,
    /// Minutes.
    Deep,
}

/// The code under audit. Tests put wrong code here, to see each check fail.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub(super) canonical: &'static dyn Algorithm,
    pub(super) known: &'static dyn Algorithm,
    pub(super) unknown: &'static dyn Algorithm,
    pub(super) encode: fn(&[bool]) -> Vec<bool>,
    pub(super) cv_choice: fn(&Natural, &Natural) -> Natural,
    pub(super) choose_new_colour: fn(&Natural, &Phase1Colour, &Phase1Colour) -> Phase1Colour,
    pub(super) early_stop_cv: fn(Topology, &[Label]) -> linemeet_core::Result<Vec<NodeHistory>>,
    /// The most labels whose rising windows of this length can be 3-coloured.
    pub(super) most_labels: fn(u32, Context<'_>) -> linemeet_search::Result<Option<u32>>,
    pub(super) behaviours: Behaviours,
    pub(super) check_reduction: CheckReduction,
    pub(super) check_dances: fn(Distance, Context<'_>) -> linemeet_search::Result<DanceCheck>,
    pub(super) plain: &'static dyn Algorithm,
    pub(super) careful: &'static dyn Algorithm,
    pub(super) ruling_set: Construction,
    pub(super) choose_plan: ChoosePlan,
    /// Pass L under a plan.
    pub(super) pass: fn(Option<Plan>, Offset, &mut Agent<'_>) -> Result<(), Stop>,
    pub(super) first_touch: FirstTime,
    /// For the careful version of the algorithm that it is given.
    pub(super) careful_meeting: FirstTime,
}

type FirstTime = fn(&dyn Algorithm, &Case, Round) -> linemeet_core::Result<Option<Round>>;
type ChoosePlan =
    fn(Offset, Limits, &mut dyn FnMut(Offset) -> Result<Label, Stop>) -> Result<Option<Plan>, Stop>;
type CheckReduction = fn(
    &dyn Algorithm,
    Topology,
    &[Label],
    &Trial,
    &dyn Monitor,
) -> linemeet_search::Result<ReductionCheck>;
type Behaviours =
    fn(&dyn Algorithm, &Case, Round) -> linemeet_search::Result<Option<[Behaviour; 2]>>;

impl Subject {
    pub(super) const PAPER: Self = Self {
        canonical: &Canonical,
        known: &KnownDistance,
        unknown: &UnknownDistance,
        encode,
        cv_choice,
        choose_new_colour,
        early_stop_cv,
        most_labels: |window, context| largest_colourable(Words::Increasing, window, 3, &context),
        behaviours,
        check_reduction,
        check_dances: |d, context| check_dances(d, &Dances::PAPER, &context),
        plain: &RulingSetPlain,
        careful: &RULING_SET,
        ruling_set: construct,
        choose_plan: Plan::choose,
        pass: |plan, pass, agent| agent.sweep(pass).and_then(|()| Plan::follow(plan, pass, agent)),
        first_touch: |algorithm, case, rounds| {
            let mut case = case.clone();
            let mut rules = case.rules();
            rules.crossing = Crossing::Meet;
            case.set_rules(rules);
            first_meeting(algorithm, &case, rounds)
        },
        careful_meeting: |inner, case, rounds| first_meeting(&Careful::new(inner)?, case, rounds),
    };
}

pub(super) fn first_meeting(
    algorithm: &dyn Algorithm,
    case: &Case,
    rounds: Round,
) -> linemeet_core::Result<Option<Round>> {
    Ok(referee::first_meeting(algorithm, case, rounds)?.map(|(time, _)| time))
}

/// EncodeSF, with the lowest index first. The colouring never builds it; the check of Lemma 6.3 ties the two.
fn encode(string: &[bool]) -> Vec<bool> {
    string.iter().flat_map(|&bit| [!bit, bit]).chain([false, false]).collect()
}

/// What a check works with.
pub(super) struct Auditor<'a> {
    pub(super) subject: Subject,
    /// It is quiet: a whole entry is one unit of progress, so a check reports none.
    pub(super) context: Context<'a>,
    /// The executions of EarlyStopCV that many entries share.
    pub(super) runs: OnceLock<Result<Vec<Run>, String>>,
    depth: Depth,
}

impl<'a> Auditor<'a> {
    pub(super) fn new(subject: Subject, depth: Depth, context: Context<'a>) -> Self {
        Self { subject, context: context.quiet(), runs: OnceLock::new(), depth }
    }

    /// The default limits, with the caller's memory and budget.
    pub(super) fn limits(&self) -> Limits {
        self.context.limits()
    }

    pub(super) fn trial(&self, tries: u64) -> Trial {
        Trial { limits: self.limits(), ..Trial::new(tries) }
    }

    pub(super) fn by_depth<T>(&self, normal: T, deep: T) -> T {
        if self.depth == Depth::Deep { deep } else { normal }
    }
}

/// A start with a given level, which has one colour at every stride.
#[derive(Clone, Copy)]
pub(super) struct Painted {
    pub(super) level: Level,
    pub(super) colour: Colour,
}

fn unpainted<T>() -> Result<T, Stop> {
    Err(Error::Algorithm("the audit expects only levels and colours to be read".into()).into())
}

impl World for Painted {
    fn label(&mut self, _: Offset) -> Result<Label, Stop> {
        unpainted()
    }

    fn port(&mut self, _: Offset) -> Result<Option<Port>, Stop> {
        unpainted()
    }

    fn position_bit(&mut self, _: u64) -> Result<bool, Stop> {
        unpainted()
    }

    fn level(&mut self) -> Result<Level, Stop> {
        Ok(self.level)
    }

    fn colour(&mut self, _: Offset, _: RangeInclusive<i64>) -> Result<Colour, Stop> {
        Ok(self.colour)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_painted_start_keeps_the_contract() {
        for colour in Colour::ALL {
            let mut painted = Painted { level: Level::new(3).unwrap(), colour };
            linemeet_core::world::conformance::check(&mut painted).unwrap();
        }
    }
}
