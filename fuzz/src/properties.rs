//! What the targets assert.

use crate::{Instance, score};
use linemeet_core::colouring::{
    EXTRA_ROUNDS, QUICK_REACH, centre_colour, early_stop_cv, quick_colour,
};
use linemeet_core::{Case, Label, Limits, Topology, algorithms};
use linemeet_search::worst_delay;
use std::convert::Infallible;

/// At every delay, the built-in algorithm meets within its bound.
pub fn rendezvous(name: &str, instance: &Instance) {
    let algorithm = algorithms::named(name).expect("the target names a built-in algorithm");
    let mut case = instance.case(algorithm);
    let worst =
        worst_delay(algorithm, &case, Limits::default()).expect("the algorithm keeps the rules");
    case.delay = worst.beats_bound.unwrap_or(worst.peak.delay);
    assert!(worst.peak.open.is_none(), "no meeting:\n{case}");
    assert!(worst.beats_bound.is_none(), "a meeting later than the bound:\n{case}");
    score::reward(&case.setting().expect("the case has just run"), worst.peak.time);
}

/// EarlyStopCV is proper with three colours, ends within log* + 59 rounds, and is local.
/// The quick colouring is proper and local too.
pub fn colouring(instance: &Instance) {
    let graph = instance.finite();
    let labels: Vec<Label> = graph.placed().values().cloned().collect();
    let nodes = early_stop_cv(graph.topology(), &labels).expect("the labels are distinct");
    let last = labels.len() as i64 - 1;
    let view = |v: i64, radius: i64| match graph.topology() {
        Topology::Path => (-radius).max(-v)..=radius.min(last - v),
        _ => -radius..=radius,
    };
    for (v, node) in (0..).zip(&nodes) {
        let next = graph.node_at(v + 1);
        assert!(
            next == v || node.colour != nodes[next as usize].colour,
            "{v} and {next} share a colour: {labels:?}"
        );
        assert!(u8::from(node.colour) < 3);
        assert!(
            node.round <= i64::from(graph.label(v).value().log_star()) + EXTRA_ROUNDS,
            "{v} is late: {labels:?}"
        );

        // A node that stops in round t has heard of no node more than t - 1 away.
        let local =
            centre_colour(view(v, node.round - 1), |k| Ok::<_, Infallible>(graph.label(v + k)));
        assert_eq!(local, Ok(node.colour), "{v} looks too far: {labels:?}");

        let quick = |v: i64, reach: i64| {
            let reach = graph.label(v).level().get() + reach;
            quick_colour(view(v, reach), |k| Ok::<_, Infallible>(graph.label(v + k)))
        };
        assert_eq!(quick(v, QUICK_REACH), quick(v, 99), "{v} looks too far, quickly: {labels:?}");
        assert!(
            next == v || quick(v, QUICK_REACH) != quick(next, QUICK_REACH),
            "{v} and {next} share a quick colour: {labels:?}"
        );
    }
}

/// Any text is refused in one line, or is a label that prints as text for the same label.
pub fn label(text: &str) {
    match text.parse::<Label>() {
        Ok(label) => assert_eq!(label.to_string().parse().as_ref(), Ok(&label), "{text}"),
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
    }
}

/// Any text is refused in one line, or is a case that prints as text for the same case.
pub fn case(text: &str) {
    match text.parse::<Case>() {
        Ok(case) => assert_eq!(case.to_string().parse().as_ref(), Ok(&case), "{text}"),
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
    }
}
