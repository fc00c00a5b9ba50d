//! What section 6 says about whole executions, checked at every node of the corpus.

use super::corpus::runs;
use crate::audit::auditor::{Auditor, KAPPA, Result};
use crate::audit::evidence::{BY_CONSTRUCTION, Evidence};
use crate::audit::history::Node;
use linemeet_core::colouring::Phase1Colour::{self, Cdone, LocalMax, LocalMin, Number, Pdone};
use linemeet_core::colouring::{Colour, choose_new_colour};
use linemeet_core::{Natural, Round};

/// The length of Phase 2's round robin.
pub(super) const TOKENS: Round = 56;

fn each_node(auditor: &Auditor<'_>, check: impl Fn(&mut Evidence, Node<'_>)) -> Result<Evidence> {
    let runs = runs(auditor)?;
    let mut evidence =
        Evidence::on_samples(format!("{} paths and cycles, with tower labels", runs.len()));
    for run in runs {
        auditor.context.check()?;
        run.nodes().for_each(|v| check(&mut evidence, v));
    }
    Ok(evidence)
}

/// `holds` is `None` for a node and neighbour that do not meet the hypothesis.
fn each_edge(
    auditor: &Auditor<'_>,
    holds: fn(Node<'_>, Node<'_>) -> Option<bool>,
) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        v.neighbours()
            .filter_map(|w| holds(v, w))
            .for_each(|holds| evidence.case(holds, || v.at()));
    })
}

/// The rounds from 3 until one after both have settled. Later rounds are like that one.
fn rounds(v: Node<'_>, w: Node<'_>) -> impl Iterator<Item = Round> + use<> {
    3..=v.settles().max(w.settles()) + 1
}

/// Neighbours that differ before a round differ after it, under `hypothesis`.
fn stay_different(
    auditor: &Auditor<'_>,
    hypothesis: fn(Node<'_>, Node<'_>, Round) -> bool,
) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        for w in v.neighbours() {
            for t in
                rounds(v, w).filter(|&t| v.after(t - 1) != w.after(t - 1) && hypothesis(v, w, t))
            {
                evidence.case(v.after(t) != w.after(t), || v.at());
            }
        }
    })
}

fn number(colour: &Phase1Colour) -> Option<&Natural> {
    if let Number(number) = colour { Some(number) } else { None }
}

fn log_star(v: Node<'_>) -> i64 {
    v.label().value().log_star().into()
}

fn times(factor: u64, n: &Natural) -> Natural {
    let terms = (0..64).filter(|bit| factor >> bit & 1 == 1).map(|bit| n.shifted(&bit.into()));
    terms.fold(Natural::ZERO, |sum, term| sum.add(&term))
}

pub(in crate::audit) fn within_kappa(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        evidence.at_most(v.history().round, KAPPA * log_star(v), || v.at());
        evidence.case(v.neighbours().all(|w| w.history().colour != v.history().colour), || v.at());
    })
}

pub(super) fn never_phase_1(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        let at_once = v.after(2).is_small() || matches!(v.after(2), LocalMin | LocalMax);
        evidence.case(at_once == (v.settles() == 2), || v.at());
    })
}

/// A history has no round numbers, so they are seen in the colours from which each new one is made.
pub(super) fn phase_1_rounds(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        if v.settles() > 2 {
            let unbroken =
                (3..=v.settles()).all(|t| v.after(t - 1).token().is_none() && is_fresh(v, t));
            evidence.case(unbroken && v.settled().token().is_some(), || v.at());
        }
    })
}

pub(super) fn colour_shrinks(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        for j in 3..v.settles() {
            let both = number(v.after(j - 1)).zip(number(v.after(j)));
            evidence.case(
                both.is_some_and(|(old, new)| *new <= times(8, &old.bit_length()).plus(3)),
                || v.at(),
            );
        }
    })
}

pub(super) fn phase_1_is_short(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        if *v.label().value() > 51.into() {
            evidence.at_most(v.settles() - 2, log_star(v) + 1, || v.at());
            evidence.step(
                "the proof's own count is log* v, one less than the claim",
                v.settles() - 2 <= log_star(v),
                || v.at(),
            );
        }
    })
}

pub(super) fn iterated_logarithm(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        // The iterated binary length is at least the iterated logarithm, and exceeds it by at most 2.
        let mut length = v.label().value().clone();
        for j in 2..log_star(v).min(v.settles() + 1) {
            if let Some(colour) = number(v.after(j)) {
                let most = times(20, &length);
                evidence.case(*colour <= most, || v.at());
                evidence.undecided |= colour.plus(40) > most;
            }
            length = length.bit_length();
        }
    })
}

pub(super) fn phase_2_is_short(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        evidence.at_most(v.history().round - v.settles(), TOKENS, || v.at())
    })
}

pub(super) fn stops_in_time(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        evidence.at_most(v.history().round, log_star(v) + 59, || v.at())
    })
}

pub(super) fn orientation(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| {
        let classified =
            (v.is_minimum(), v.is_maximum()) == (*v.after(2) == LocalMin, *v.after(2) == LocalMax);
        let directed =
            v.is_extreme() || w.is(if w.label() < v.label() { v.parent() } else { v.child() });
        Some(classified && directed)
    })
}

/// Whether v's colour of round t is the one that its neighbours' true colours of round t - 1 lead to.
fn is_fresh(v: Node<'_>, t: Round) -> bool {
    let inputs = number(v.after(t - 1)).zip(v.parent().zip(v.child()));
    inputs.is_some_and(|(mine, (parent, child))| {
        *v.after(t) == choose_new_colour(mine, parent.after(t - 1), child.after(t - 1))
    })
}

pub(super) fn knows_neighbours(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = each_node(auditor, |evidence, v| {
        (3..=v.settles()).for_each(|t| evidence.case(is_fresh(v, t), || v.at()));
    })?;
    Ok(evidence.noting("Seen through its effect: each new colour is the one that the neighbours' true colours give."))
}

pub(super) fn stays_settled(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = each_node(auditor, |evidence, v| {
        evidence.case(v.settled().token() == Some(v.history().round % TOKENS), || v.at());
    })?;
    Ok(evidence.noting(
        "Seen through its effect: the node stops in a round that belongs to its settled colour.",
    ))
}

pub(super) fn neither_in_phase_1(auditor: &Auditor<'_>) -> Result<Evidence> {
    let token = |v: Node<'_>| v.history().round % TOKENS;
    let evidence = each_node(auditor, |evidence, v| {
        for w in v.neighbours().filter(|w| w.settled() != v.settled()) {
            evidence.case(token(v) != token(w), || v.at());
        }
    })?;
    Ok(evidence.noting("Seen through its effect: the two stop at different values of the token."))
}

pub(super) fn beside_an_extreme(auditor: &Auditor<'_>) -> Result<Evidence> {
    stay_different(auditor, |v, _, _| v.is_extreme())
}

pub(super) fn pdone_has_cause(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |w, v| {
        (v.is(w.parent()) && *w.settled() == Pdone).then(|| v.after(w.settles() - 1).is_small())
    })
}

pub(super) fn child_is_not_pdone(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        for w in v.child().into_iter().filter(|w| !w.is_extreme()) {
            for t in rounds(v, w).filter(|&t| !w.performs_phase_1(t) && v.performs_phase_1(t - 1)) {
                evidence.case(*w.after(t - 1) != Pdone, || v.at());
            }
        }
    })
}

pub(super) fn one_in_phase_1(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        for w in v.neighbours().filter(|w| !v.is_extreme() && !w.is_extreme()) {
            for t in (3..=v.settles())
                .filter(|&t| !w.performs_phase_1(t) && v.after(t - 1) != w.after(t - 1))
            {
                evidence.case(v.after(t) != w.after(t), || v.at());
                if w.is(v.parent()) && !w.settled().is_small() {
                    let by_cv = number(v.after(t)).is_some_and(|new| *new <= 11.into());
                    evidence.step("if the parent has settled on a special colour, the new colour is one of 0..11", by_cv, || v.at());
                    let or_cdone = by_cv || *v.after(t) == Cdone && *w.settled() == Pdone;
                    evidence.step(
                        "or else it is Cdone, and the parent's is Pdone",
                        or_cdone,
                        || v.at(),
                    );
                }
            }
        }
    })
}

pub(super) fn both_in_phase_1(auditor: &Auditor<'_>) -> Result<Evidence> {
    stay_different(auditor, |v, w, t| {
        let ready = |u: Node<'_>| {
            u.performs_phase_1(t) && u.neighbours().all(|x| x.after(t - 1) != u.after(t - 1))
        };
        ready(v) && ready(w)
    })
}

pub(super) fn always_different(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| Some(rounds(v, w).all(|t| v.after(t - 1) != w.after(t - 1))))
}

pub(super) fn settle_differently(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| Some(v.settled() != w.settled()))
}

pub(super) fn each_node_chooses(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = each_node(auditor, |_, _| {})?;
    for run in runs(auditor)? {
        evidence.case(run.nodes().count() == run.labels.len(), values!("labels": run.labels));
    }
    Ok(evidence.noting(BY_CONSTRUCTION))
}

pub(super) fn a_colour_is_free(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_node(auditor, |evidence, v| {
        let earlier = || v.neighbours().filter(|w| w.history().round < v.history().round);
        let free =
            Colour::ALL.into_iter().find(|&colour| earlier().all(|w| w.history().colour != colour));
        evidence.case(free == Some(v.history().colour), || v.at());
    })
}

pub(super) fn choose_apart(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| {
        (v.settled() != w.settled()).then(|| v.history().round != w.history().round)
    })
}

pub(super) fn later_avoids_earlier(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| {
        (v.history().round > w.history().round).then(|| v.history().colour != w.history().colour)
    })
}

pub(super) fn proper(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_edge(auditor, |v, w| Some(v.history().colour != w.history().colour))
}
