//! Section 2: the results on colouring that the rest of the paper uses.

use super::auditor::{Auditor, Result};
use super::claim::Status::{Exact, Sampled};
use super::colouring;
use super::entry::{Entry, entry};
use super::evidence::Evidence;
use linemeet_core::Natural;

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("proposition-2.1", Sampled, "For some kappa, EarlyStopCV 3-colours a line with labels above 1, and a node v stops within kappa log* v rounds; Theorem 6.10 gives 60.", colouring::within_kappa),
    entry("proposition-2.2", Exact, "To 3-colour every path with n given labels takes at least (log* n) / 2 - 1 rounds at some node (Linial).", linial),
    entry("proposition-2.3", Sampled, "An agent that knows the nodes within kappa log* v of its start v can work out the colour that EarlyStopCV gives v.", colouring::simulation),
];

/// In r rounds a node sees 2 r + 1 labels. Rising paths alone then limit the labels that 3 colours can serve.
fn linial(auditor: &Auditor<'_>) -> Result<Evidence> {
    let rounds = auditor.by_depth(1, 2);
    let mut evidence =
        Evidence::on_all(format!("all algorithms; all n up to tower({})", 2 * rounds + 4));
    for r in 0..=rounds {
        let most = (auditor.subject.most_labels)(2 * r + 1, auditor.context)?;
        let most = u64::from(most.ok_or("the neighbourhood graph is too large")?);
        // The proposition allows r rounds just where log* n <= 2 r + 2, and an inner edge needs 2 r + 2 nodes.
        let level = Natural::from(most.max(u64::from(2 * r + 1))).log_star();
        evidence.at_most(
            level.into(),
            (2 * r + 2).into(),
            values!("rounds": r, "most labels": most),
        );
    }
    Ok(evidence.noting("The slack is in log* n, for the largest n that so many rounds can colour along rising paths."))
}
