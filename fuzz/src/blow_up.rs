//! The D-blow-up keeps up with the algorithm that it simulates.

use crate::Instance;
use arbitrary::Arbitrary;
use linemeet_core::algorithms::{KnownDistance, UnknownDistance};
use linemeet_core::{
    Algorithm, Case, Distance, Graph, Kappa, Label, Limits, Natural, Topology, execute,
};
use linemeet_proofs_check::lower_bound::BlowUp;

/// With these kappas, and by the horizon, neither agent walks past so many segments.
const REACH: i64 = 72;

/// A line, and what to blow up on it.
#[derive(Arbitrary, Debug)]
pub struct Blown {
    factor: u8,
    kappa: u8,
    inner_knows_distance: bool,
    line: Instance,
}

/// Where the inner algorithm meets in T rounds on the blown-up line, which is built here label by label,
/// the blow-up meets within 7 ceil(T / D) on the original.
pub fn blow_up(input: &Blown) {
    let inner: &dyn Algorithm =
        if input.inner_knows_distance { &KnownDistance } else { &UnknownDistance };
    let (d, kappa) = (
        2 + i64::from(input.factor % 4),
        Kappa::new(1 + i64::from(input.kappa % 3)).expect("it is positive"),
    );
    let time = |algorithm: &dyn Algorithm, graph: Graph, late, horizon| {
        let mut case = Case::new(algorithm.name(), graph, [0, late]);
        case.kappa = kappa;
        let limits = Limits::new(horizon, 1 << 30).expect("both are in range");
        execute(algorithm, &case, limits).expect("the algorithms keep the rules").time()
    };
    let given = input.line.case(&KnownDistance).graph;
    let oriented =
        Graph::sparse(Topology::Line, given.placed().clone()).expect("it is a line already");

    let segments = (-REACH..=REACH).flat_map(|node| {
        let label = oriented.label(node);
        let first = (0..d).fold(Natural::ZERO, |sum, _| sum.add(label.value()));
        (0..d)
            .map(move |i| (d * node + i, Label::new(first.plus(i as u64)).expect("it is positive")))
    });
    let blown =
        Graph::sparse(Topology::Line, segments).expect("different labels have disjoint segments");
    let Some(inner_time) = time(inner, blown, d, 6000) else { return };

    let adjacent = BlowUp::new(inner, Distance::new(d).expect("it is positive"))
        .expect("it needs no position");
    let allowed = 7 * ((inner_time + d - 1) / d);
    assert!(time(&adjacent, oriented, 1, allowed).is_some(), "no meeting within {allowed}");
}
