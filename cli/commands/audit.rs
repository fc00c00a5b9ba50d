//! `audit`: every numbered statement of the paper, with what its check found.

use crate::args::Global;
use crate::output::Output;
use crate::progress::with_progress;
use crate::save::{self, SaveArg};
use anyhow::Result;
use linemeet::Status;
use linemeet::audit::{AuditQuestion, Depth, Statement, Witness};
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
        let mut question = AuditQuestion::new(self.ids);
        question.depth = if self.deep { Depth::Deep } else { Depth::Normal };
        self.save.prepare()?;
        let mut answer = with_progress("audit", |context| question.ask(context))?;

        // A witness that cannot be saved does not cost the answer.
        let folder = self.save.save.as_deref();
        let saved = folder.map(|folder| save_witnesses(folder, &answer.claims)).transpose();
        answer.note_on_files = saved.as_ref().ok().cloned().flatten();
        let status = Output::of(&answer).print(global)?;
        saved.map(|_| status)
    }
}

/// Saves the witnesses that are executions, and returns a line that says so.
fn save_witnesses(folder: &Path, claims: &[Statement]) -> Result<String> {
    let mut saved = 0;
    for claim in claims {
        // Each with its kind, and the assertion that it is about.
        let mut witnesses = vec![
            ("false".into(), &claim.statement, claim.refutation()),
            ("closest".into(), &claim.statement, claim.slack.as_ref().map(|slack| &slack.witness)),
        ];
        for (number, step) in (1..).zip(&claim.steps) {
            witnesses.push((format!("step-{number}"), &step.says, step.witness.as_ref()));
        }
        for (kind, says, witness) in witnesses {
            if let Some(Witness::Case(case)) = witness {
                let comment = format!("{} ({kind}): {says}", claim.number);
                save::case(folder, &format!("{}-{kind}", claim.id), &comment, case)?;
                saved += 1;
            }
        }
    }
    Ok(format!("Case files saved in {}: {saved}.", folder.display()))
}
