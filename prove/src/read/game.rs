//! The rules of the game, as facts and deadlines of a case.

use super::facts::Facts;
use super::moves::stay;
use super::path::Quotients;
use crate::case::{Case, Deadline, Gap, Track, Walk};
use crate::polynomial::{Polynomial, Unknown};
use itertools::Itertools;
use linemeet_core::{Clock, Crossing, MAX_ROUNDS, Measure, Rules, Sleeper};
use num_bigint::Sign;
use std::sync::Arc;

/// Two agents' tracks, before the rules are applied.
pub(super) struct Encounter<'a> {
    pub(super) title: Arc<str>,
    pub(super) unknowns: u16,
    pub(super) facts: Vec<Polynomial>,
    pub(super) tracks: [Vec<Track>; 2],
    /// 1 or -1: the late agent starts at `side * D`.
    pub(super) side: i64,
    pub(super) claim: &'a Option<Polynomial>,
}

impl Track {
    /// A walk from the early (0) or the late (1) agent's wake-up on its start.
    pub(super) fn from_start(walk: Arc<Walk>, agent: usize, side: i64, facing: i64) -> Self {
        let is_late = agent as i64;
        let clock = Polynomial::from(Unknown::DELAY) * is_late;
        let origin = Polynomial::from(Unknown::DISTANCE) * (side * is_late);
        Self { walk, clock, origin, facing, cost: Polynomial::ZERO }
    }
}

impl Encounter<'_> {
    pub(super) fn under(self, rules: Rules) -> Case {
        let Self { title, unknowns, mut facts, mut tracks, side, claim } = self;
        let delay = Polynomial::from(Unknown::DELAY);
        facts.push(&delay - rules.delays.first());
        // The largest delay that can be written stands for no limit.
        facts.extend((rules.delays.last() < MAX_ROUNDS).then(|| -&delay + rules.delays.last()));

        let is_present = rules.sleeper == Sleeper::Present;
        if is_present {
            let sleep = Arc::new(stay("asleep", delay.clone(), Polynomial::ZERO));
            tracks[1]
                .push(Track { clock: Polynomial::ZERO, ..Track::from_start(sleep, 1, side, 1) });
        }
        let deadline = match (claim, rules.measure, rules.clock) {
            (None, ..) => Deadline::None,
            // With the late clock, fewer edges count than these.
            (Some(claim), Measure::Cost, _) => Deadline::Cost(claim.clone()),
            (Some(claim), Measure::Time, Clock::Early) => Deadline::Time(claim.clone()),
            (Some(claim), Measure::Time, Clock::Late) => Deadline::Time(delay + claim),
        };
        // An agent can pass the start of one that is not there yet.
        let side = (rules.crossing == Crossing::Meet && is_present).then_some(side);
        Case { title, unknowns, facts, tracks, deadline, side, gap: None }
    }
}

impl Case {
    /// The case that these facts are impossible, for the reason `gap`.
    pub(super) fn impossible(facts: &Facts, quotients: &Quotients, gap: Gap) -> Self {
        let conditions = in_words(&facts.list, quotients);
        Self {
            title: if conditions.is_empty() { "all".into() } else { conditions.join(", ").into() },
            unknowns: quotients.unknowns(),
            facts: facts.list.clone(),
            tracks: Default::default(),
            deadline: Deadline::None,
            side: None,
            gap: Some(gap),
        }
    }
}

/// The facts that say more than that an unknown is at least 1, as in `D >= 5`.
pub(super) fn in_words(facts: &[Polynomial], quotients: &Quotients) -> Vec<String> {
    let is_plain = |fact: &Polynomial| {
        fact.as_number().is_some() || fact.unknowns().all(|x| *fact == Polynomial::from(x) - 1)
    };
    let side = |fact: &Polynomial, sign| -> Polynomial {
        let terms = fact.terms().filter(|term| term.1.sign() == sign);
        terms.map(|(monomial, size)| (monomial.clone(), size.magnitude().clone().into())).collect()
    };
    let words = facts.iter().filter(|fact| !is_plain(fact)).filter_map(|fact| {
        let (larger, smaller) = (side(fact, Sign::Plus), side(fact, Sign::Minus));
        let is_equality = facts.contains(&-fact);
        match larger.as_number() {
            Some(_) if is_equality => None,
            _ if is_equality && smaller.as_number().is_none() && smaller > larger => None,
            _ if is_equality => Some(format!("{larger} = {smaller}")),
            Some(_) => Some(format!("{smaller} <= {larger}")),
            None => Some(format!("{larger} >= {smaller}")),
        }
    });
    words.chain(quotients.legend(facts)).unique().collect()
}
