//! No check is one that cannot fail: each is run on code that is wrong on purpose.

use super::auditor::{Auditor, Depth, Subject, first_meeting};
use super::claim::Status;
use super::entry::Entry;
use super::evidence::Evidence;
use super::ledger;
use crate::lower_bound::blow_up::claims::check_walks;
use crate::lower_bound::{Dance, Dances, behaviours, check_dances};
use crate::ruling_set::{Node, construct};
use linemeet_core::algorithms::ruling_set::Plan;
use linemeet_core::algorithms::{Canonical, KnownDistance, UnknownDistance};
use linemeet_core::colouring::Phase1Colour::{LocalMin, Number, Pdone};
use linemeet_core::colouring::{Colour, NodeHistory, cv_choice, early_stop_cv};
use linemeet_core::{Agent, Algorithm, Kappa, Knows, Label, Natural, Stop, Topology};
use linemeet_search::Context;
use std::collections::BTreeSet;

struct Wrong(Knows, fn(u64, &mut Agent<'_>) -> Result<(), Stop>);

impl Algorithm for Wrong {
    fn name(&self) -> &str {
        "wrong"
    }

    fn knows(&self) -> Knows {
        self.0
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        (self.1)(index, agent)
    }
}

/// `unknown-distance` with other radii and lengths: those of `of(g)` in phase g.
fn reordered(index: u64, agent: &mut Agent<'_>, of: fn(u64) -> u64) -> Result<(), Stop> {
    UnknownDistance.phase(of(index + 1) - 1, agent)
}

/// The timetable of `unknown-distance`, spent waiting.
fn idle(index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
    let g = index as i64 + 1;
    let strides = agent.kappa().times(agent.level()?);
    agent.wait(((144 << g.ilog2()) + 4 * g) * strides)
}

fn tampered(
    topology: Topology,
    labels: &[Label],
    change: fn(&mut NodeHistory),
) -> linemeet_core::Result<Vec<NodeHistory>> {
    let mut nodes = early_stop_cv(topology, labels)?;
    nodes.iter_mut().for_each(change);
    Ok(nodes)
}

/// Replaces the colours of Phase 1 proper.
fn recolour(node: &mut NodeHistory, colour: linemeet_core::colouring::Phase1Colour) {
    node.phase1[1..].fill(colour);
}

fn altered(nodes: Result<Vec<Node>, Stop>, change: fn(&mut Node)) -> Result<Vec<Node>, Stop> {
    let mut nodes = nodes?;
    nodes.iter_mut().for_each(change);
    Ok(nodes)
}

const PAPER: Subject = Subject::PAPER;

/// Wrong code, with the entries that must refute it.
#[rustfmt::skip]
const MUTANTS: &[(&str, Subject)] = &[
    // One colouring in every phase; a long wait before each phase; and no search in phase 0.
    ("3.1 3.2 3.3", Subject { canonical: &Wrong(Knows::Position, |_, agent| Canonical.phase(0, agent)), ..PAPER }),
    ("3.4 open-canonical", Subject { canonical: &Wrong(Knows::Position, |i, agent| { agent.wait(880 << i)?; Canonical.phase(i, agent) }), ..PAPER }),
    ("claim-1", Subject { canonical: &Wrong(Knows::Position, |i, agent| if i == 0 { agent.wait(88) } else { Canonical.phase(i, agent) }), ..PAPER }),
    // The colour of the wrong stride; and a long sleep first.
    ("4.1", Subject { known: &Wrong(Knows::Distance, |i, agent| if i == 0 { KnownDistance.phase(0, agent) } else { let colour = agent.colour(1)?; agent.sweep(u8::from(colour).into()) }), ..PAPER }),
    ("4.2 claim-2 open-known-distance", Subject { known: &Wrong(Knows::Distance, |i, agent| { agent.wait(if i == 0 { 500 } else { 0 })?; KnownDistance.phase(i, agent) }), ..PAPER }),
    // Sequences that depend on the partner, and that do not depend on the agent.
    ("4.5", Subject { behaviours: |algorithm, case, rounds| Ok(behaviours(algorithm, case, rounds)?.map(|[own, other]| [other, own])), ..PAPER }),
    ("4.6", Subject { behaviours: |algorithm, case, rounds| Ok(behaviours(algorithm, case, rounds)?.map(|[own, _]| [own.clone(), own])), ..PAPER }),
    // No algorithm of the model makes A_col improper, so this only shows that the finding is passed on. The
    // tests of the reduction show that it is made.
    ("4.7", Subject { check_reduction: |algorithm, topology, labels, trial, monitor| { let mut found = (PAPER.check_reduction)(algorithm, topology, labels, trial, monitor)?; found.colourings.iter_mut().for_each(|all| all.proper = false); Ok(found) }, ..PAPER }),
    // A kappa that leaves EarlyStopCV too few rounds; and simulations that are one round too long.
    ("4.8", Subject { check_reduction: |algorithm, topology, labels, trial, monitor| { let mut trial = *trial; trial.kappa = Kappa::new(9)?; (PAPER.check_reduction)(algorithm, topology, labels, &trial, monitor) }, ..PAPER }),
    ("claim-3 claim-4 claim-5", Subject { check_dances: |d, context| check_walks(d, d.get() + 1, &Dances::PAPER, context), ..PAPER }),
    ("claim-6", Subject { check_dances: |d, context| check_dances(d, &Dances::PAPER.with(Dance::Left, [0, 0, 0]), &context), ..PAPER }),
    ("2.2", Subject { most_labels: |_, _| Ok(Some(100_000)), ..PAPER }),
    // Phases that are too long, that do not grow, and in which the first or the last of an epoch stands out.
    ("5.1 5.2 5.3 5.4 5.10", Subject { unknown: &Wrong(Knows::Nothing, |i, agent| reordered(i, agent, |g| 2 * g)), ..PAPER }),
    ("5.5 5.11", Subject { unknown: &Wrong(Knows::Nothing, |i, agent| reordered(i, agent, |_| 1)), ..PAPER }),
    ("5.6", Subject { unknown: &Wrong(Knows::Nothing, |i, agent| reordered(i, agent, |g| if g == 4 { 8 } else { g })), ..PAPER }),
    ("5.7", Subject { unknown: &Wrong(Knows::Nothing, |i, agent| reordered(i, agent, |g| if g == 7 { 32 } else { g })), ..PAPER }),
    // A second wait after each phase.
    ("5.8 5.12", Subject { unknown: &Wrong(Knows::Nothing, |i, agent| { UnknownDistance.phase(i, agent)?; idle(i, agent) }), ..PAPER }),
    ("5.13 5.14 5.16 5.17 5.18 5.19 5.20 5.21 5.22 5.23 5.25 5.26 5.27 5.28 5.29 5.30 5.31 open-unknown-distance open-cube", Subject { unknown: &Wrong(Knows::Nothing, idle), ..PAPER }),
    // Phases of one length, whatever the level.
    ("5.15 5.24", Subject { unknown: &Wrong(Knows::Nothing, |_, agent| agent.wait(10)), ..PAPER }),
    // An encoding that loses a bit, and one without its end mark.
    ("6.1", Subject { encode: |string| string[1..].to_vec(), ..PAPER }),
    ("6.2", Subject { encode: |string| string.iter().flat_map(|&bit| [!bit, bit]).collect(), ..PAPER }),
    // A choice that keeps the colour, and one that forgets its own bit.
    ("6.3", Subject { cv_choice: |mine, _| mine.clone(), ..PAPER }),
    ("6.20", Subject { cv_choice: |mine, other| cv_choice(mine.min(other), mine.max(other)), ..PAPER }),
    ("6.4", Subject { choose_new_colour: |mine, _, _| Number(mine.clone()), ..PAPER }),
    // Executions with one thing wrong at every node.
    ("2.1 2.3 6.25 6.27 6.28", Subject { early_stop_cv: |t, l| tampered(t, l, |node| node.colour = Colour::Zero), ..PAPER }),
    ("2.1 6.9 6.10 6.14 6.15 6.26 open-last-round open-kappa", Subject { early_stop_cv: |t, l| tampered(t, l, |node| node.round = 100), ..PAPER }),
    ("6.5 6.6 6.8", Subject { early_stop_cv: |t, l| tampered(t, l, |node| node.phase1.resize(12, LocalMin)), ..PAPER }),
    ("6.7 claim-7 6.12 6.13 6.21 6.22 6.23", Subject { early_stop_cv: |t, l| tampered(t, l, |node| recolour(node, Number(Natural::tower(4)))), ..PAPER }),
    ("6.11", Subject { early_stop_cv: |t, l| tampered(t, l, |node| node.parent = node.parent.map(|side| side.reversed())), ..PAPER }),
    ("6.16", Subject { early_stop_cv: |t, l| tampered(t, l, |node| recolour(node, LocalMin)), ..PAPER }),
    ("6.17 6.18", Subject { early_stop_cv: |t, l| tampered(t, l, |node| recolour(node, Pdone)), ..PAPER }),
    ("6.19", Subject { early_stop_cv: |t, l| tampered(t, l, |node| recolour(node, Number(51.into()))), ..PAPER }),
    ("6.24", Subject { early_stop_cv: |t, l| Ok(early_stop_cv(t, l)?.split_off(1)), ..PAPER }),
    // Agents that never move; a walk that is not careful; and agents that pass each other.
    ("bnn-1.1", Subject { plain: &Wrong(Knows::Nothing, |_, agent| agent.wait(i64::MAX)), ..PAPER }),
    ("bnn-3.1", Subject { careful_meeting: first_meeting, ..PAPER }),
    ("bnn-3.2", Subject { first_touch: first_meeting, ..PAPER }),
    // Ruling sets with one thing wrong at every node, and a plan from the pass before.
    ("bnn-2.1", Subject { ruling_set: |l, r, n, limits| altered(construct(l, r, n, limits), |node| node.rank = Some(0.into())), ..PAPER }),
    ("bnn-3.4", Subject { ruling_set: |l, r, n, limits| altered(construct(l, r, n, limits), |node| node.is_kept_alone = node.colour.is_some()), ..PAPER }),
    ("bnn-3.5", Subject { ruling_set: |l, r, n, limits| altered(construct(l, r, n, limits), |node| node.colour = node.colour.map(|colour| colour % 8)), ..PAPER }),
    ("bnn-4.4", Subject { choose_plan: |pass, limits, label| Plan::choose(pass / 16, limits, label), ..PAPER }),
    // A pass with a short first sweep, and one that ignores its plan.
    ("bnn-4.1 bnn-4.2 bnn-4.3", Subject { pass: |plan, pass, agent| { agent.sweep(pass / 4)?; Plan::follow(plan, pass, agent) }, ..PAPER }),
    ("bnn-4.5 bnn-4.6 bnn-4.7", Subject { pass: |_, pass, agent| (PAPER.pass)(None, pass, agent), ..PAPER }),
];

/// The same for the statements of which only the proof is checked, with the first step of each.
#[rustfmt::skip]
const PROOF_MUTANTS: &[(&str, Subject)] = &[
    ("4.9", Subject { known: &Wrong(Knows::Distance, |_, agent| agent.wait(i64::MAX)), ..PAPER }),
    ("4.10", Subject { check_dances: |d, context| check_dances(d, &Dances::PAPER.with(Dance::RightAndBack, [0, 0, 0]), &context), ..PAPER }),
];

fn entries(ids: &str) -> Vec<&'static Entry> {
    ledger::select(&ids.split(' ').map(String::from).collect::<Vec<_>>()).unwrap()
}

#[test]
fn every_entry_has_a_mutant() {
    let covered = MUTANTS.iter().chain(PROOF_MUTANTS).flat_map(|(ids, _)| entries(ids));
    let ids = |entries: Vec<&Entry>| entries.iter().map(|entry| entry.id).collect::<BTreeSet<_>>();
    assert_eq!(ids(covered.collect()), ids(ledger::select(&[]).unwrap()));
}

#[test]
fn wrong_code_is_refuted_with_a_witness() {
    let mut survivors = Vec::new();
    for &(ids, subject) in MUTANTS {
        let auditor = Auditor::new(subject, Depth::Normal, Context::new());
        for entry in entries(ids) {
            let claim = entry.run(&auditor).unwrap();
            if claim.status != Status::False || claim.witness.is_none() {
                survivors.push((claim.id, claim.status));
            }
        }
    }
    assert_eq!(survivors, []);
}

#[test]
fn wrong_code_breaks_a_step_where_only_the_proof_is_checked() {
    for &(id, subject) in PROOF_MUTANTS {
        let claim =
            entries(id)[0].run(&Auditor::new(subject, Depth::Normal, Context::new())).unwrap();
        assert!(claim.steps[0].witness.is_some(), "{id}");
    }
}

#[test]
fn a_check_without_cases_is_vacuous_and_an_open_one_unknown() {
    let mut evidence = Evidence::on_all("");
    evidence.step("a step", true, values!("x": 0));
    assert_eq!(evidence.status(), Status::Vacuous);
    evidence.at_most(3, 3, values!("x": 1));
    assert_eq!(evidence.status(), Status::Exact);
    evidence.step("a step", false, values!("x": 2));
    assert_eq!(evidence.status(), Status::Slip);
    evidence.undecided = true;
    assert_eq!(evidence.status(), Status::Unknown);
    evidence.at_most(4, 3, values!("x": 3));
    assert_eq!(
        (evidence.status(), evidence.witness().unwrap().to_string()),
        (Status::False, "x = 3".into())
    );
}

#[test]
fn a_chain_names_its_first_false_link() {
    let mut evidence = Evidence::on_all("");
    chain!(&mut evidence, "true", values!("x": 0); 0.1 + 0.2; == 0.3; <= 0.3; < 1.; >= 1.; > 0.);
    chain!(&mut evidence, "strict", values!("x": 0); 1.; <= 2.; < 2.; == 3.);
    chain!(&mut evidence, "no number", values!("x": 0); f64::NAN; > 0.);
    let witnesses: Vec<_> =
        evidence.steps.iter().map(|step| step.witness.as_ref().map(ToString::to_string)).collect();
    assert_eq!(
        witnesses,
        [
            None,
            Some("x = 0, link = 2, reads = 2 < 2".into()),
            Some("x = 0, link = 1, reads = NaN > 0".into())
        ]
    );
}
