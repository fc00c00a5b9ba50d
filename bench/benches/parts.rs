//! The sweep, the colouring and the label operations, each alone.

use criterion::{Criterion, criterion_group, criterion_main};
use linemeet_core::algorithms::{Canonical, KnownDistance, UnknownDistance};
use linemeet_core::colouring::{centre_colour, cv_choice, early_stop_cv};
use linemeet_core::meeting::{Delays, Frame, Wanted, sweep};
use linemeet_core::{Algorithm, Case, Graph, Label, Limits, MAX_ROUNDS, Natural, Topology};
use std::convert::Infallible;
use std::hint::black_box;

/// Distinct labels in no order: multiples of 7919 modulo a prime.
fn scattered(count: u64) -> Vec<Label> {
    (1..=count).map(|i| Label::above(&Natural::ZERO, i * i * 7919 % 1_000_003)).collect()
}

fn all_delays(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("all delays");
    let line = Graph::new(Topology::Line, scattered(401)).unwrap();
    for (algorithm, graph) in [
        (&Canonical as &dyn Algorithm, Graph::default()),
        (&KnownDistance, line.clone()),
        (&UnknownDistance, line),
    ] {
        // Beyond the first sweep of unknown-distance, and on the side that a sweep reaches last.
        let case = Case::new(algorithm.name(), graph, [400, 0]);
        let frame = Frame::of(&case.graph, case.starts);
        // The walkers keep their legs, so this is the sweep alone.
        let [mut early, mut late] = case.walkers(algorithm, Limits::default()).unwrap();
        group.bench_function(format!("{}, sweep", algorithm.name()), |bencher| {
            bencher.iter(|| {
                sweep(
                    &mut early,
                    &mut late,
                    frame,
                    Wanted::Latest,
                    Delays::range(0, MAX_ROUNDS),
                    MAX_ROUNDS,
                    |met| _ = black_box(met),
                )
            });
        });
        group.bench_function(format!("{}, walks and sweep", algorithm.name()), |bencher| {
            bencher.iter(|| {
                linemeet_search::worst_delay(algorithm, black_box(&case), Limits::default())
            });
        });
    }
}

fn colouring(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("colour in a view of 601");
    let labels = scattered(601);
    group.bench_function("by messages", |bencher| {
        bencher.iter(|| early_stop_cv(Topology::Path, black_box(&labels)))
    });
    group.bench_function("on demand", |bencher| {
        bencher.iter(|| {
            centre_colour(-300..=300, |k| {
                Ok::<_, Infallible>(black_box(&labels)[(k + 300) as usize].clone())
            })
        });
    });
}

fn labels(criterion: &mut Criterion) {
    for (name, texts) in [
        ("words", ["123456789", "987654321"]),
        ("towers", ["tower(20)+tower(9)+3", "tower(20)+2*tower(9)+3"]),
    ] {
        let mut group = criterion.benchmark_group(name);
        let [a, b] = texts.map(|text| text.parse::<Label>().unwrap().value().clone());
        group.bench_function("compare", |bencher| bencher.iter(|| black_box(&a) < black_box(&b)));
        group.bench_function("add", |bencher| bencher.iter(|| black_box(&a).add(black_box(&b))));
        group.bench_function("log*", |bencher| bencher.iter(|| black_box(&a).log_star()));
        group.bench_function("CVChoice", |bencher| {
            bencher.iter(|| cv_choice(black_box(&a), black_box(&b)))
        });
        group.bench_function("parse", |bencher| {
            bencher.iter(|| black_box(texts[1]).parse::<Label>())
        });
    }
}

criterion_group!(parts, all_delays, colouring, labels);
criterion_main!(parts);
