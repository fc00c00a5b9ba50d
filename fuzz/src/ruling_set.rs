//! The ruling set has the properties G1 to G5, and the algorithms on it keep their bound.

use crate::instance::Instance;
use linemeet_core::algorithms::{RULING_SET, RulingSetPlain};
use linemeet_core::{Algorithm, Crossing, Label, Limits, Verdict, replay};
use linemeet_proofs_check::ruling_set::{check, construct};
use linemeet_search::worst_delay;

/// The labels of an instance's path, on a line that goes on with words. R is from 1 to 8.
pub fn ruling_set(instance: &Instance) {
    let path = instance.finite();
    let nodes = path.placed().len() as i64;
    let spacing = 1 + nodes % 8;
    let line = |position: i64| match path.placed().get(&position) {
        Some(label) => label.clone(),
        None => {
            let mut fillers = (1..)
                .map(|n: u64| Label::above(&(n << 40).into(), position.rem_euclid(1 << 39) as u64));
            fillers.find(|label| path.position_of(label).is_none()).expect("few are placed")
        }
    };
    let found = check(construct, &line, spacing, nodes.min(64), Limits::default())
        .expect("the labels are distinct");
    assert!(found.broken.is_empty(), "{:?} for R = {spacing} on {:?}", found.broken, path.placed());
}

/// At every delay the plain agents touch within their bound, and at the worst one the careful agents meet.
pub fn ruling_set_meets(instance: &Instance) {
    let mut case = instance.case(&RULING_SET);
    let mut careful = case.clone();
    case.algorithm = RulingSetPlain.name().into();
    let mut rules = case.rules();
    rules.crossing = Crossing::Meet;
    case.set_rules(rules);
    let worst = worst_delay(&RulingSetPlain, &case, Limits::default()).expect("it keeps the rules");
    assert!(worst.peak.open.is_none() && worst.beats_bound.is_none(), "{worst:?}:\n{case}");
    // Agents side by side have every step opened, which takes a second.
    if case.distance().is_ok_and(|d| d.get() > worst.peak.delay + 2) {
        careful.delay = 4 * worst.peak.delay;
        let run = replay(&RULING_SET, &careful, Limits::default()).expect("it keeps the rules");
        assert_eq!(run.verdict, Verdict::Holds, "{careful}");
    }
}
