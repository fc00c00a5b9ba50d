//! Section 4.2, the lower bound. The constructions are those of [`crate::lower_bound`].

use super::auditor::{Auditor, KAPPA, Result, Subject};
use super::chain::{log_star, p};
use super::claim::Status::{Exact, NotCheckable, Sampled, Slip};
use super::entry::{Entry, entry};
use super::evidence::{BY_CONSTRUCTION, Evidence};
use crate::lower_bound::{
    Behaviour, BlowUp, Colourings, DanceCheck, HardLine, Reduction, check_blow_up, consecutive,
    hard_line,
};
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::KnownDistance;
use linemeet_core::{
    Agent, Algorithm, Case, Distance, Graph, Kappa, Knows, Label, Position, Stop, Topology, Verdict,
};
use linemeet_search::{Space, ceiling};

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("proposition-4.5", Exact, "Until the first meeting, an agent moves alike whoever its partner is.", prefixes),
    entry("proposition-4.6", Exact, "Two agents that start together and meet have different behaviour sequences.", unequal),
    entry("lemma-4.7", Slip, "If adjacent agents meet within u rounds, u + 1 rounds give a proper colouring with 4^(2u+1) colours; the paper takes u = log* Y / (16 kappa).", first_colouring),
    entry("lemma-4.8", Sampled, "EarlyStopCV turns that into a 3-colouring in kappa log* 4^(2u+1) more rounds; with the paper's u, that is at most (1/4 + 1/(16 kappa)) log* Y + 1 + 3 kappa in all.", three_colouring),
    entry("lemma-4.9", NotCheckable, "Every algorithm needs Omega(log* l) rounds for some adjacent starts.", adjacent),
    entry("theorem-4.10", NotCheckable, "Every algorithm needs Omega(D log* l) rounds for some starts at a known distance D > 1.", theorem),
    entry("claim-3", Exact, "In D simulated rounds an agent is never in two segments that are two apart.", |auditor| claim(auditor, 3)),
    entry("claim-4", Exact, "If an agent comes to a simulated meeting from the segment on the left, neither is in the one on the right afterwards in that simulation.", |auditor| claim(auditor, 4)),
    entry("claim-5", Exact, "If an agent comes to a simulated meeting from the segment on the right, neither is in the one on the left afterwards in that simulation.", |auditor| claim(auditor, 5)),
    entry("claim-6", Exact, "A real agent begins each phase on the node whose segment holds its simulated agent.", |auditor| claim(auditor, 6)),
];

const ALL_ALGORITHMS: &str =
    "it is about all algorithms and unbounded labels; only steps of the proof are checked";

/// Calls `check` with the sequences of the middle agent and its partner, on the left and on the right.
fn meetings(
    auditor: &Auditor<'_>,
    check: fn(&[Behaviour; 2], &[Behaviour; 2]) -> bool,
) -> Result<Evidence> {
    let n = auditor.by_depth(5, 6);
    let mut evidence = Evidence::on_all(format!(
        "known-distance at D = 1, 2, unknown-distance at D = 1; all orders of {n} labels"
    ));
    let Subject { known, unknown, .. } = auditor.subject;
    // Each with a time within which it meets on labels up to 16.
    let runs = [(known, 1, 2000), (known, 2, 4000), (unknown, 1, 20_000)];
    for ((algorithm, d, rounds), order) in
        iproduct!(runs, consecutive(&Label::new(2)?, n)?.into_iter().permutations(n))
    {
        auditor.context.check()?;
        let line = Graph::new(Topology::Line, order.iter().cloned())?;
        let with = |partner: Position| {
            (auditor.subject.behaviours)(
                algorithm,
                &Case::new(algorithm.name(), line.clone(), [2, partner]),
                rounds,
            )
        };
        match with(2 - d)?.zip(with(2 + d)?) {
            Some((left, right)) => evidence.case(
                check(&left, &right),
                values!("algorithm": algorithm.name(), "labels": order, "D": d),
            ),
            None => evidence.undecided = true,
        }
    }
    Ok(evidence)
}

fn prefixes(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = meetings(auditor, |[one, _], [other, _]| {
        one.digits().iter().zip(other.digits()).all(|(a, b)| a == b)
    })?;
    Ok(evidence.noting(BY_CONSTRUCTION))
}

fn unequal(auditor: &Auditor<'_>) -> Result<Evidence> {
    let evidence = meetings(auditor, |left, right| left[0] != left[1] && right[0] != right[1])?;
    Ok(evidence.noting(BY_CONSTRUCTION))
}

/// Runs both colourings on orders of small, of middling and of huge labels.
fn reductions(
    auditor: &Auditor<'_>,
    check: fn(&mut Evidence, &Colourings, &Case),
) -> Result<Evidence> {
    let trial = auditor.trial(auditor.by_depth(40, 720));
    let mut evidence = Evidence::on_samples(format!(
        "known-distance; {} orders of 6 labels from 2, 60 and 2^64 on; line and cycle",
        trial.tries
    ));
    for (first, topology) in iproduct!(["2", "60", "2^64"], [Topology::Line, Topology::Cycle]) {
        let labels = consecutive(&first.parse()?, 6)?;
        let found = (auditor.subject.check_reduction)(
            auditor.subject.known,
            topology,
            &labels,
            &trial,
            &auditor.context,
        )?;
        match &found.colourings {
            Some(colourings) => {
                check(&mut evidence, colourings, &found.witness);
                evidence.cases += found.orders - 1; // The summary stands for them all.
            }
            None => evidence.undecided = true,
        }
    }
    evidence.note("With the paper's u the hypothesis is vacuous: that u is 0 for small labels, and no algorithm meets in 0 rounds. Here u is the algorithm's real worst time.");
    Ok(evidence)
}

/// `known-distance` after a step to the left and back, so that its behaviour sequences begin with a 0.
struct LeftFirst;

impl Algorithm for LeftFirst {
    fn name(&self) -> &str {
        "known-distance, after a step left and back"
    }

    fn knows(&self) -> Knows {
        Knows::Distance
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        match index.checked_sub(1) {
            Some(index) => KnownDistance.phase(index, agent),
            None => [-1, 1].into_iter().try_for_each(|steps| agent.walk(steps)),
        }
    }
}

fn first_colouring(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = reductions(auditor, |evidence, all, slowest| {
        evidence.case(all.proper && all.in_range, || slowest.clone().into())
    })?;
    let line = |labels: [&str; 4]| -> Result<Graph> {
        Ok(Graph::new(
            Topology::Line,
            labels.map(str::parse).into_iter().try_collect::<_, Vec<_>, _>()?,
        )?)
    };
    let mut up_to_4 = Space::new(Distance::ONE);
    up_to_4.max_label = Label::new(4)?;
    let u = ceiling(&KnownDistance, &up_to_4, &auditor.context)?
        .upper
        .map_err(|open| open.to_string())?;

    let labels = ["1", "2", "3", "4"];
    let colour = Reduction::new(&LeftFirst, u + 2, Kappa::default())?
        .a_col(&line(labels)?, 1)?
        .ok_or("no meeting")?;
    let written = colour.left.digits().len() + 1 + colour.right.digits().len();
    let kept = colour.colour.value().bit_length().to_u64().unwrap_or_default().div_ceil(2);
    let at = values!("algorithm": LeftFirst.name(), "labels": labels, "node": 1, "digits written": written, "digits of the colour": kept);
    evidence.step(
        "the colour, an integer, determines both behaviour sequences",
        kept == written as u64,
        at,
    );

    let labels = ["tower(9)", "3", "4", "2"];
    let ends =
        Reduction::new(&KnownDistance, u, Kappa::default())?.a_col(&line(labels)?, 1)?.is_some();
    let at =
        values!("algorithm": KnownDistance.name(), "labels": labels, "P": [1, 2], "Y": 4, "u": u);
    evidence.step("each meeting that a node of P simulates ends within u rounds", ends, at);
    evidence.note("A left move is the digit 0, and leading zeros are lost. The sequence after the 3 survives, and is enough to tell neighbours apart.");
    evidence.note("An end of P also simulates its neighbour outside P, so Y must bound those two labels as well.");
    Ok(evidence)
}

fn three_colouring(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = reductions(auditor, |evidence, all, slowest| {
        let found = if all.proper { all.rounds } else { i64::MAX };
        evidence.at_most(
            found,
            all.round_bound,
            values!("labels": slowest.graph.placed().values().collect_vec(), "u": all.u),
        );
    })?;
    let kappa = KAPPA as f64;
    for level in 1..=100_000 {
        let (y, u) = (f64::from(level), (f64::from(level) / (16. * kappa)).floor());
        chain!(&mut evidence, "the displayed bound on kappa log* 4^(2u+1)", values!("log* Y": level);
            kappa * log_star(p(4. * u + 2.));
            <= kappa * log_star(p(y / (4. * kappa) + 2.));
            == kappa * (1. + log_star(y / (4. * kappa) + 2.));
            <= kappa * (1. + y / (4. * kappa) + 2.);
            == 3. * kappa + y / 4.);
    }
    Ok(evidence)
}

fn adjacent(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = Evidence::on_proof_only(ALL_ALGORITHMS);
    let line = hard_line(
        auditor.subject.known,
        auditor.by_depth(6, 12),
        &auditor.trial(auditor.by_depth(24, 720)),
        &auditor.context,
    )?;
    for segment in line.segments {
        let holds = segment.colouring_holds == Some(true);
        evidence.step(
            "the reduction 3-colours each segment of the hard line of known-distance in time",
            holds,
            || segment.witness.into(),
        );
    }
    for l in 9..=auditor.by_depth(10_000, 100_000) {
        auditor.context.check()?;
        let (real, at) = (f64::from(l), values!("l": l));
        let labels = HardLine::labels((real.sqrt() - 1.) as u32);
        let mut values = labels.iter().filter_map(|label| label.value().to_u64());
        let in_range = values.all(|label| {
            (real - 5. * real.sqrt() + 6. ..=real - real.sqrt()).contains(&(label as f64))
        });
        evidence.step(
            "the labels of segment floor(sqrt l - 1) lie from l - 5 sqrt l + 6 to l - sqrt l",
            in_range,
            at,
        );
        let [segment, logarithm] = [real.sqrt() - 1., real.log2()].map(log_star);
        chain!(&mut evidence, "log*(sqrt l - 1) is at least log*(log l), for l >= 9", at; segment; >= logarithm);
        if l >= 26 {
            chain!(&mut evidence, "the same for l >= 26", at; segment; >= logarithm; == log_star(real) - 1.);
        }
    }
    evidence.note("Read, not computed: the proof refutes a time bound that holds for all labels, which small labels refute by themselves. For Omega it must be assumed of large labels only, and the argument allows that.");
    evidence.note("Read, not computed: Proposition 2.2 is about a path on its own, but the colouring reads labels beyond its segment. Linial's argument applies to the nodes whose view lies inside.");
    Ok(evidence)
}

/// The dances on every pair of walks, at each D.
fn dances(auditor: &Auditor<'_>) -> Result<Vec<DanceCheck>> {
    let check = |d| Ok((auditor.subject.check_dances)(Distance::new(d)?, auditor.context)?);
    (2..=auditor.by_depth(4, 5)).map(check).collect()
}

fn claim(auditor: &Auditor<'_>, number: usize) -> Result<Evidence> {
    let checks = dances(auditor)?;
    let mut evidence =
        Evidence::on_all(format!("all simulated walks; D = 2..{}", checks.len() + 1));
    for check in checks {
        let tally = &check.claims[number - 3];
        evidence.cases += tally.occurred;
        if let Some(walks) = &tally.counterexample {
            evidence
                .counterexample
                .get_or_insert_with(values!("D": check.distance, "walks": walks));
        }
    }
    Ok(evidence)
}

fn theorem(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = Evidence::on_proof_only(ALL_ALGORITHMS);
    for check in dances(auditor)? {
        for tally in check.cases.iter().filter(|tally| tally.occurred > 0) {
            let at =
                values!("D": check.distance, "case": tally.name, "walks": tally.counterexample);
            evidence.step(
                "in each of the seven cases, on all walks, the real agents meet in the round named",
                tally.failed == 0,
                at,
            );
        }
    }
    let (labels, trial) =
        (consecutive(&Label::new(2)?, 6)?, auditor.trial(auditor.by_depth(20, 720)));
    for d in 2..=4 {
        let blow_up = BlowUp::new(auditor.subject.known, Distance::new(d)?)?;
        let found = check_blow_up(&blow_up, &labels, &trial, &auditor.context)?;
        let says = "if known-distance meets in T rounds at distance D, its blow-up meets in 7 ceil(T / D) at distance 1";
        evidence.step(says, found.verdict == Verdict::Holds, || found.witness.into());
    }
    for l in 4..=100_000 {
        let real = f64::from(l);
        chain!(&mut evidence, "log* l^2 is at most log* l + 1", values!("l": l);
            log_star(real * real); == 1. + log_star(2. * real.log2()); <= 1. + log_star(real));
    }
    for level in 224 * KAPPA + 1..=100_000 {
        let (real, kappa) = (level as f64, KAPPA as f64);
        chain!(&mut evidence, "the blow-up's time bound is at most log* l / (16 kappa) for sufficiently large l, here log* l > 224 kappa", values!("log* l": level);
            (real + 1.) / (32. * kappa) + 7.; <= real / (16. * kappa));
    }
    evidence.note("Read, not computed: the proof obtains that bound for sufficiently large l, as it says, and the proof of Lemma 4.9 that it appeals to assumes it for all l. Stating Lemmas 4.7 to 4.9 for large l joins the two.");
    Ok(evidence)
}
