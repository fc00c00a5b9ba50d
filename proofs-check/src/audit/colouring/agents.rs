//! Proposition 2.3 and Lemma 4.1: the colours that agents work out for themselves.

use super::corpus::{distinct, run};
use crate::audit::auditor::{Auditor, KAPPA, Result};
use crate::audit::evidence::Evidence;
use itertools::Itertools;
use linemeet_core::walk::{Briefing, Cursor, Step};
use linemeet_core::{Distance, Graph, Kappa, Limits, Position, Topology, View, World};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub(in crate::audit) fn simulation(auditor: &Auditor<'_>) -> Result<Evidence> {
    // No node of these lines runs for as many rounds, so a longer path would colour them alike.
    const MARGIN: Position = 80;
    let (lines, mut random) = (auditor.by_depth(300, 5000), Pcg64::seed_from_u64(23));
    let mut evidence = Evidence::on_samples(format!("{lines} lines, with tower labels"));
    for _ in 0..lines {
        let labels = distinct(&mut random)?;
        let (line, n) =
            (Graph::new(Topology::Line, labels.iter().cloned())?, labels.len() as Position);
        let run =
            run(auditor, Topology::Path, (-MARGIN..n + MARGIN).map(|p| line.label(p)).collect())?;
        for (start, node) in (0..n).zip(run.nodes().skip(MARGIN as usize)) {
            let radius = KAPPA * node.label().level().get();
            let own = View::new(&line, start).colour(1, -radius..=radius)?;
            evidence.case(own == node.history().colour, values!("labels": labels, "node": start));
        }
    }
    Ok(evidence)
}

pub(in crate::audit) fn stage_1(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (lines, mut random) = (auditor.by_depth(1000, 20_000), Pcg64::seed_from_u64(41));
    let mut evidence = Evidence::on_samples(format!(
        "{lines} lines, with tower labels and random ports; D = 1, 2, 7, 10^6"
    ));
    for d in [1, 2, 7, 1_000_000].into_iter().cycle().take(lines) {
        auditor.context.check()?;
        let labels = distinct(&mut random)?;
        let starts = (0..labels.len() as Position).map(|k| k * d).collect_vec();
        let mut line =
            Graph::sparse(Topology::Line, starts.iter().copied().zip(labels.iter().cloned()))?;
        starts
            .iter()
            .filter(|_| random.random_bool(0.5))
            .try_for_each(|&start| line.flip(start))?;

        // The colour shows in the moves of Stage 2.
        let briefing = Briefing::new(Distance::new(d)?, Kappa::default(), Limits::default());
        let stage_2 = |&start: &Position| -> Result<Vec<Step>> {
            let mut view = View::new(&line, start);
            let after = Cursor::default().play(auditor.subject.known, &mut view, &briefing)?.1;
            let after = after.map_err(|_| "Stage 1 does not end")?;
            Ok(after.play(auditor.subject.known, &mut view, &briefing)?.0.steps().collect())
        };
        let moves = starts.iter().map(stage_2).collect::<Result<Vec<_>>>()?;
        for (start, (left, right)) in starts.iter().zip(moves.iter().tuple_windows()) {
            let at = values!("labels at multiples of D": labels, "D": d, "flipped": line.flipped(), "left start": start);
            evidence.case(left != right, at);
        }
    }
    Ok(evidence)
}
