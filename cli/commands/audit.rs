//! `audit`: every numbered statement of the paper, with what its check found.

use crate::args::Global;
use crate::output::{self, Answer, Table, or_dash};
use crate::progress::Progress;
use crate::save::{self, SaveArg};
use crate::status::Status;
use crate::stop;
use anyhow::Result;
use linemeet_figures::words;
use linemeet_proofs_check::audit::{self, Claim, Depth, Error, Options, Paper, Witness};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub const ABOUT: &str =
    "Check each theorem, lemma and fact of the paper, and the steps of its proof";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
`found` and `claimed` are from the case that comes closest to a statement's bound.
The exit status is 1 only if a status differs from the one that the ledger records.

Examples:
  linemeet audit
  linemeet audit 5.25
  linemeet audit claim-1 theorem-3.4 --save witnesses
  linemeet audit 6 --deep --json")]
pub struct Args {
    /// Run only these, and show them in full: an id (lemma-5.25 or 5.25), a section (2 to 6), `open`, or `bnn` for the later paper
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// Widen the domains; this takes about ten times as long
    #[arg(long)]
    deep: bool,
    #[command(flatten)]
    save: SaveArg,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let mut options = Options::default();
        options.ids = self.ids;
        options.depth = if self.deep { Depth::Deep } else { Depth::Normal };
        options.limits = stop::limits();
        self.save.prepare()?;
        let found = audit::run(&options, &Progress::new("audit")?);
        let audit = match found {
            Err(error @ Error::Check { .. }) => {
                output::note(format_args!("error: {error}"));
                return Ok(Status::Violated);
            }
            found => found?,
        };
        let claims = &audit.claims;

        let mut notes = if options.ids.is_empty() { summary(claims) } else { in_full(claims) };
        let saved = self.save.save.as_deref().map(|folder| save_all(folder, claims)).transpose();
        notes.extend(saved.iter().flatten().cloned());
        let assumes = BTreeSet::from_iter(claims.iter().flat_map(|claim| &claim.assumes));
        if options.ids.is_empty() {
            notes.extend([
                String::new(),
                format!("Taken together, the rows rest on {} assumptions:", assumes.len()),
            ]);
            notes.extend(assumes.iter().map(|assumption| format!("  {assumption}")));
        }
        let json = json!({
            "depth": options.depth, "stopped": audit.stopped, "stopped_by": stop::cause().filter(|_| audit.stopped),
            "assumes": assumes, "claims": claims,
        });
        let mut papers = Vec::from_iter(claims.iter().map(|claim| claim.paper.to_string()));
        papers.dedup();
        let title = match papers.is_empty() {
            true => "No statement was finished".into(),
            false => format!("{}, statement by statement", papers.join(", and ")),
        };
        Answer { json, title, table: table(claims), notes }.print(global)?;
        saved?;

        let mut status = Status::Fine;
        if audit.stopped {
            status = crate::output::stopped();
        }
        for Claim { id, status: now, recorded, .. } in
            claims.iter().filter(|claim| claim.status != claim.recorded)
        {
            output::note(format_args!("{id} is now {now}, but the ledger records {recorded}"));
            status = Status::Violated;
        }
        Ok(status)
    }
}

fn table(claims: &[Claim]) -> Table {
    let mut table = Table::new(&["id", "status", "cases", "found", "claimed", "domain"]);
    for claim in claims {
        let slack = claim.slack.as_ref();
        table.push([
            claim.id.into(),
            claim.status.to_string(),
            claim.cases.to_string(),
            or_dash(slack.map(|slack| slack.found)),
            or_dash(slack.map(|slack| slack.claimed)),
            claim.domain.clone(),
        ]);
    }
    table
}

/// The count and meaning of each status, the false steps, and the fitted forms.
fn summary(claims: &[Claim]) -> Vec<String> {
    let mut counts = BTreeMap::<audit::Status, usize>::new();
    let (own, later): (Vec<_>, Vec<_>) =
        claims.iter().partition(|claim| claim.paper == Paper::MillerPelc);
    own.iter().for_each(|claim| *counts.entry(claim.status).or_default() += 1);
    let count = |(status, count): (audit::Status, usize)| {
        format!("{count:>3} {status}: {}", status.meaning())
    };
    let mut lines: Vec<_> = counts.into_iter().map(count).collect();

    let mut list = |heading: &str, items: Vec<String>| {
        if !items.is_empty() {
            lines.extend([String::new(), heading.into()].into_iter().chain(items));
        }
    };
    let steps =
        claims.iter().flat_map(|claim| claim.steps.iter().map(move |step| (claim.id, step)));
    let false_steps = steps.filter(|(_, step)| step.witness.is_some());
    list(
        "Steps that are false as written:",
        false_steps.map(|(id, step)| format!("  {id}: {}", step.says)).collect(),
    );
    let fitted = claims.iter().filter(|claim| claim.is_open_question());
    list(
        "What the paper leaves open:",
        fitted.map(|claim| format!("  {}: {}", claim.id, claim.statement)).collect(),
    );
    list(
        &format!(
            "Not counted above: {}, read through its formalisation:",
            Paper::BourreauNarayananNolin
        ),
        later.iter().map(|claim| format!("  {}: {}", claim.id, claim.status)).collect(),
    );
    lines.extend([
        String::new(),
        "`linemeet audit ID` shows a statement with its steps and witnesses.".into(),
    ]);
    lines
}

fn in_full(claims: &[Claim]) -> Vec<String> {
    let mut lines = Vec::new();
    for claim in claims {
        lines.push(format!("{}. {}", claim.number, claim.statement));
        lines.push(format!("  {}: {}", claim.status, claim.status.meaning()));
        if let (audit::Status::False, Some(witness)) = (claim.status, &claim.witness) {
            lines.push(format!("  refuted by: {witness}"));
        }
        if let Some(slack) = &claim.slack {
            lines.push(format!(
                "  closest, {} of {}: {}",
                slack.found, slack.claimed, slack.witness
            ));
        }
        for step in &claim.steps {
            match &step.witness {
                None => lines.push(format!("  true step: {} ({} cases)", step.says, step.cases)),
                Some(witness) => lines.extend([
                    format!("  FALSE step: {}", step.says),
                    format!("    witness: {witness}"),
                ]),
            }
        }
        lines.extend(claim.notes.iter().map(|note| format!("  {note}")));
        lines.push(format!("  {}", words::assumes(&claim.assumes)));
        lines.push(String::new());
    }
    lines.pop();
    lines
}

/// Saves the witnesses that are executions, and returns a line that says so.
fn save_all(folder: &Path, claims: &[Claim]) -> Result<String> {
    let mut saved = 0;
    for claim in claims {
        let refutation = claim.witness.as_ref().filter(|_| claim.status == audit::Status::False);
        let closest = claim.slack.as_ref().map(|slack| &slack.witness);
        let own = [
            ("false".into(), claim.statement, refutation),
            ("closest".into(), claim.statement, closest),
        ];
        let steps = (1..)
            .zip(&claim.steps)
            .map(|(n, step)| (format!("step-{n}"), step.says, step.witness.as_ref()));
        for (kind, says, witness) in own.into_iter().chain(steps) {
            if let Some(Witness::Case(case)) = witness {
                let comment = format!("{} ({kind}): {says}", claim.number);
                save::case(folder, &format!("{}-{kind}", claim.id), &comment, case)?;
                saved += 1;
            }
        }
    }
    Ok(format!("Case files saved in {}: {saved}.", folder.display()))
}
