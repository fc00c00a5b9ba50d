//! The algorithms beside the baselines, as the distance, the labels and the graph grow.

use super::chart::{self, Across};
use super::curve::{self, Curve, Point};
use super::grid::Grid;
use super::page;
use super::plan::Plan;
use super::section::{Section, verdict_of};
use crate::Result;
use linemeet_core::algorithms::{Explore, KnownDistanceFinite, OwnLabel, UnknownDistanceFinite};
use linemeet_core::{
    Algorithm, Bound, Case, Distance, Graph, Knows, Label, Natural, Topology, Verdict, replay,
};
use linemeet_search::parallel::map_all;
use linemeet_search::{Attack, Context, Space, attack, worst_delay_of};
use maud::html;

/// `own-label` reads all of its label, so its exact search enumerates them.
const SMALL_LABELS: u64 = 16;
const BITS: [i64; 8] = [4, 16, 64, 256, 1024, 4096, 16384, 65536];
const NODES: [i64; 6] = [8, 32, 128, 512, 2048, 8192];
const TRIES: u64 = 100;

pub fn run(grids: &[Grid<'_>], plan: &Plan, context: Context<'_>) -> Result<Section> {
    let fixed = plan.fixed_space();
    let up_to = |space: &Space, max_label: Label| {
        let mut space = space.clone();
        space.max_label = max_label;
        space
    };
    let with_small_labels = |algorithm, spaces: &[Space]| -> Result<Curve> {
        let small = Label::new(SMALL_LABELS)?;
        let spaces = spaces.iter().map(|it| (it.distance.get(), up_to(it, small.clone())));
        Ok(Curve::search(algorithm, spaces.collect(), context)?.0)
    };
    let pairs = map_all(&BITS, |&bits| two_long_labels(bits, fixed))?;
    let mut by_bits = vec![Curve::new(&OwnLabel, pairs)];
    let mut by_distance = vec![with_small_labels(&OwnLabel, &plan.spaces)?];
    for grid @ Grid { algorithm, .. } in grids {
        if algorithm.knows() == Knows::Position
            || algorithm.name() == OwnLabel.name()
            || grid.tells_nothing(context)?
        {
            continue;
        }
        by_distance.push(with_small_labels(*algorithm, &grid.spaces(context)?)?);
        let mut spaces = Vec::new();
        for bits in BITS {
            let max_label = power_of_two(bits)?;
            if max_label.level().get() <= grid.levels(context)? {
                spaces.push((bits, up_to(fixed, max_label)));
            }
        }
        by_bits.push(Curve::search(*algorithm, spaces, context)?.0);
    }
    let finite: [&dyn Algorithm; 3] = [&Explore, &KnownDistanceFinite, &UnknownDistanceFinite];
    let by_nodes = finite.map(|algorithm| on_cycles(algorithm, fixed, context));
    let by_nodes = by_nodes.into_iter().collect::<Result<Vec<_>>>()?;

    let summary = crossovers(&by_bits, fixed.distance);
    let mut panes = vec![
        Pane {
            subject: "baselines",
            caption: format!("Small labels: the line, with start labels up to {SMALL_LABELS}."),
            across: chart::DISTANCE,
            curves: by_distance,
        },
        Pane {
            subject: "baselines",
            caption: format!(
                "Long labels: the line at D = {}. For own-label, this is the worst delay for one pair of b-bit labels.",
                fixed.distance
            ),
            across: chart::BITS,
            curves: by_bits,
        },
        Pane {
            subject: "baselines",
            caption: format!(
                "Cycles, with adjacent starts: the slowest of {TRIES} labelings, each with its worst delay."
            ),
            across: chart::NODES,
            curves: by_nodes,
        },
    ];
    panes.extend(on_the_canonical_line(plan, context)?);
    let charts: Vec<_> = panes
        .iter()
        .map(|it| chart::of(it.subject, &it.curves, it.across, fixed.rules()))
        .collect();
    let body = html! {
        p {
            code { "own-label" } " reads only its start's label, and takes O(D log ℓ) rounds. "
            code { "explore" } " sees a whole path or cycle and goes to the smallest label, in O(n) rounds."
        }
        div.pair { @for (pane, chart) in panes.iter().zip(&charts) {
            (page::figure(&chart.picture, &pane.caption))
        } }
        details {
            summary { "The numbers" }
            @for pane in &panes { (curve::table(&pane.curves, pane.across.symbol)) }
        }
    };
    let curves = || panes.iter().flat_map(|pane| &pane.curves);
    let verdict = verdict_of(curves().flat_map(Curve::verdicts));
    Ok(Section::new(summary, verdict, curve::assumptions(curves()), charts, body))
}

/// Curves that share a chart.
struct Pane {
    subject: &'static str,
    caption: String,
    across: Across,
    curves: Vec<Curve>,
}

/// The algorithms that know their position, if there are several to compare.
fn on_the_canonical_line(plan: &Plan, context: Context<'_>) -> Result<Option<Pane>> {
    let rivals = Vec::from_iter(plan.algorithms.iter().filter(|it| it.knows() == Knows::Position));
    if rivals.len() < 2 {
        return Ok(None);
    }
    let spaces = || plan.spaces.iter().map(|space| (space.distance.get(), space.clone())).collect();
    let curves = rivals.into_iter().map(|&rival| Ok(Curve::search(rival, spaces(), context)?.0));
    Ok(Some(Pane {
        subject: "canonical-line",
        caption: "The canonical line, with all starts and delays.".into(),
        across: chart::DISTANCE,
        curves: curves.collect::<Result<_>>()?,
    }))
}

fn power_of_two(exponent: i64) -> Result<Label> {
    Ok(Label::new(Natural::power_of_two(exponent.unsigned_abs().into()))?)
}

/// Two starts whose labels both have `bits` bits. Local search seldom draws such a pair.
fn two_long_labels(bits: i64, space: &Space) -> Result<Point> {
    let (low, starts) = (power_of_two(bits - 1)?, [0, space.distance.get()]);
    let labels = [Label::above(low.value(), 0), low];
    let graph = Graph::sparse(Topology::Line, starts.into_iter().zip(labels))?;
    let mut case = Case::new(OwnLabel.name(), graph, starts);
    case.set_rules(space.rules());
    let [mut early, mut late] = case.walkers(&OwnLabel, space.limits)?;
    let delays = space.delays.clone();
    let worst =
        worst_delay_of(&mut early, &mut late, case.frame(), &Bound::NONE, delays, space.limits)?;
    drop((early, late));
    case.delay = worst.peak.delay;
    let replayed = replay(&OwnLabel, &case, space.limits)?;
    let worst = replayed.measured;
    Ok(Point {
        x: bits,
        worst,
        upper: None,
        bound: replayed.bound,
        standing: if worst.is_some() { "sampled" } else { "no meeting" },
        verdict: replayed.verdict.max(Verdict::Unknown),
        assumes: replayed.assumes,
    })
}

fn on_cycles(algorithm: &dyn Algorithm, space: &Space, context: Context<'_>) -> Result<Curve> {
    let point = |&nodes: &i64| -> Result<Point> {
        let mut plan = Attack::new(Space::new(Distance::ONE));
        plan.space.kappa = space.kappa;
        plan.space.limits = space.limits;
        plan.space.set_rules(space.rules());
        plan.finite = Some((Topology::Cycle, nodes));
        plan.tries = TRIES;
        Ok(Point::of(nodes, &attack(algorithm, &plan, &context)?))
    };
    Ok(Curve::new(algorithm, map_all(&NODES, point)?))
}

/// From which length of labels on each algorithm's upper bound is below a replayed case of the baseline.
fn crossovers(by_bits: &[Curve], distance: Distance) -> String {
    let Some((baseline, rivals)) = by_bits.split_first().filter(|(_, rivals)| !rivals.is_empty())
    else {
        return "The baselines, as the distance, the labels and the graph grow.".into();
    };
    let crossover = |rival: &Curve| {
        let pairs = rival.points.iter().zip(&baseline.points).rev();
        let wins = pairs
            .take_while(|(ours, theirs)| ours.upper.zip(theirs.worst).is_some_and(|(a, b)| a < b));
        match wins.last() {
            Some((point, _)) => format!("{} from {} bits on", rival.name, point.x),
            None => format!("{} at none", rival.name),
        }
    };
    let crossovers = rivals.iter().map(crossover).collect::<Vec<_>>().join(", ");
    format!(
        "Label lengths tried at which the worst case is shown to beat own-label's, at D = {distance}: {crossovers}."
    )
}
