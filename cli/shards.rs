//! `--shard` and `--out`, and the answer of `search`, `exhaust` and `merge` from a checkpoint.

use crate::args::{Global, TimeLimit};
use crate::load::{self, Loaded};
use crate::progress::Progress;
use crate::results::{Results, SaveArg};
use crate::status::Status;
use crate::{commands, files, output};
use anyhow::{Context, Result, anyhow, bail, ensure};
use linemeet_core::{Case, Graph};
use linemeet_search::shard::{Checkpoint, Job, Shard};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Shards and checkpoints")]
pub struct ShardArgs {
    /// Do part I of N, counted from 0; `merge` joins the parts' --out files
    #[arg(long, value_name = "I/N", default_value = "0/1", allow_hyphen_values = true)]
    shard: Shard,
    /// Keep the state of the run in this file, and go on from it if it is there
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl ShardArgs {
    /// The run as far as `--out` has it.
    pub fn open(&self, name: &str, algorithm: Loaded, job: Job) -> Result<Checkpoint> {
        let mut checkpoint =
            Checkpoint::new(algorithm, &load::fingerprint(name)?, job, self.shard)?;
        let any_case = Case::new(algorithm.name(), Graph::default(), [0, 1]);
        checkpoint.name_in_cases(load::anchored(&any_case).algorithm);
        // An empty file, as from mktemp, has nothing to lose.
        let is_there =
            |path: &&Path| path.metadata().is_ok_and(|found| found.len() > 0 || !found.is_file());
        if let Some(path) = self.out.as_deref().filter(is_there) {
            read(path).and_then(|saved| Ok(checkpoint.resume(saved)?)).map_err(|why| {
                anyhow!("{}: {why:#}; it is left as it is, so give another --out", path.display())
            })?;
        }
        Ok(checkpoint)
    }

    /// Works to the end, the time limit or Ctrl-C.
    pub fn run(
        &self,
        command: &str,
        algorithm: Loaded,
        checkpoint: &mut Checkpoint,
        limit: &TimeLimit,
    ) -> Result<()> {
        let save = |checkpoint: &Checkpoint| {
            let Some(path) = &self.out else { return Ok(()) };
            files::write(path, checkpoint.to_string()).map_err(|why| {
                anyhow!("{why:#}; mend that and run again: the last checkpoint, if any, is intact")
            })
        };
        checkpoint.run(algorithm, &Progress::start(command, limit.time_limit)?, save)?;
        if let Some(path) = self.out.as_ref().filter(|_| !checkpoint.is_finished()) {
            output::note(format_args!("the same command goes on from {}", path.display()));
        }
        Ok(())
    }
}

/// A shard file.
pub fn read(path: &Path) -> Result<Checkpoint> {
    ensure!(path.metadata().context("cannot read it")?.is_file(), "it is no regular file");
    let bytes = std::fs::read(path).context("cannot read it")?;
    Ok(String::from_utf8_lossy(&bytes).parse()?)
}

/// Prints what a checkpoint establishes. So a merge prints just what an unbroken run does.
pub fn report(checkpoint: &Checkpoint, save: &SaveArg, global: &Global) -> Result<Status> {
    let (mut title, mut parameters, mut notes) = match checkpoint.job() {
        Job::Exhaust(exhaust) => commands::exhaust::describe(checkpoint, exhaust),
        Job::Search { space, .. } => commands::search::describe(checkpoint, space),
        _ => bail!("the shards are of an unknown command; use a newer linemeet"),
    };
    let shard = checkpoint.shard();
    if shard != Shard::WHOLE {
        title = format!("shard {shard} of {title}");
        parameters["shard"] = json!(shard);
        notes.push("`linemeet merge` joins the --out files of all shards.".into());
    }
    let (rows, stopped) = (checkpoint.rows(), !checkpoint.is_finished());
    Results { title, parameters, rows, notes, stopped }.report(save, global)
}
