//! `--shard` and `--out`, and the answer of `search`, `exhaust` and `merge` from a checkpoint.

use crate::args::Global;
use crate::load::{self, Loaded};
use crate::pins::{Pin, Pinned};
use crate::progress::Progress;
use crate::results::{Heading, Results, census};
use crate::save::SaveArg;
use crate::status::{self, Status};
use crate::{files, output};
use anyhow::{Context, Result, anyhow, bail, ensure};
use linemeet_search::Error::Interrupted;
use linemeet_search::Monitor;
use linemeet_search::shard::{Checkpoint, Job, Shard};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Shards and checkpoints")]
pub struct ShardArgs {
    /// Do part I of N, counted from 0; `merge` joins the parts' --out files
    #[arg(
        long,
        value_name = "I/N",
        default_value = "0/1",
        conflicts_with = "pin",
        allow_hyphen_values = true
    )]
    shard: Shard,
    /// Keep the state of the run in this file, and go on from it if it is there
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl ShardArgs {
    /// The run as far as `--out` has it.
    pub fn open(&self, name: &str, algorithm: Loaded, job: Job) -> Result<Checkpoint> {
        let mut checkpoint = Checkpoint::new(
            algorithm,
            &load::fingerprint(name, &algorithm.params())?,
            job,
            self.shard,
        )?;
        checkpoint.name_in_cases(load::anchored_name(algorithm.name()));
        if let Some(path) = &self.out {
            files::reserve_any_name(path)?;
            ensure!(
                files::is_regular(path),
                "{} is no regular file, so no run could go on from it; give another --out",
                path.display()
            );
        }
        // An empty file, as from mktemp, has nothing to lose.
        let is_there = |path: &&Path| path.metadata().is_ok_and(|found| found.len() > 0);
        if let Some(path) = self.out.as_deref().filter(is_there) {
            let resume = |saved: Checkpoint| {
                let spoilt = saved.spoilt();
                checkpoint.resume(saved)?;
                spoilt.inspect(|why| {
                    output::note(format_args!("{}: {why}; doing it again", path.display()))
                });
                Ok(())
            };
            read(path).and_then(resume).map_err(|why| {
                anyhow!("{}: {why:#}; it is left as it is, so give another --out", path.display())
            })?;
        }
        Ok(checkpoint)
    }

    /// Works to the end or to a stop.
    pub fn run(
        &self,
        algorithm: Loaded,
        checkpoint: &mut Checkpoint,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        let save = |checkpoint: &Checkpoint| {
            let Some(path) = &self.out else { return Ok(()) };
            files::write(path, checkpoint.to_string()).map_err(|why| {
                anyhow!("{why:#}; mend that and run again: the last checkpoint, if any, is intact")
            })
        };
        status::unless_stopped(checkpoint.run(algorithm, monitor, save))?;
        Ok(())
    }

    /// Says how to go on after a stop.
    pub fn advise(&self, checkpoint: &Checkpoint) {
        if let Some(path) = self.out.as_ref().filter(|_| !checkpoint.is_finished()) {
            output::note(format_args!("the same command goes on from {}", path.display()));
        }
    }
}

/// A shard file.
pub fn read(path: &Path) -> Result<Checkpoint> {
    ensure!(path.metadata().context("cannot read it")?.is_file(), "it is no regular file");
    let bytes = std::fs::read(path).context("cannot read it")?;
    Ok(String::from_utf8_lossy(&bytes).parse()?)
}

/// Runs a whole job with no file, and gives what a pin keeps of it.
pub fn ask(algorithm: Loaded, job: Job) -> Result<Pinned> {
    let mut checkpoint = Checkpoint::new(algorithm, "", job, Shard::WHOLE)?;
    checkpoint.run(algorithm, &Progress::new(algorithm.name())?, |_| anyhow::Ok(()))?;
    ensure!(checkpoint.is_finished(), Interrupted);
    Ok(Pinned::of_rows(&checkpoint.rows()))
}

/// Prints what a checkpoint establishes, and pins it. So a merge prints just what an unbroken run does.
pub fn report(
    checkpoint: &Checkpoint,
    save: &SaveArg,
    pin: Option<Pin>,
    global: &Global,
) -> Result<Status> {
    let rows = checkpoint.rows();
    let params = checkpoint.params();
    let (mut heading, mut notes) = match checkpoint.job() {
        Job::Exhaust(exhaust) => {
            let mut heading = Heading::of_exhaust(checkpoint, exhaust).under(exhaust.rules, params);
            let notes = census::describe(&checkpoint.census(), &mut heading.json);
            (heading, notes)
        }
        Job::Search { space, .. } => {
            (Heading::of_search(checkpoint, space).under(space.rules(), params), Vec::new())
        }
        _ => bail!("the shards are of an unknown command; use a newer linemeet"),
    };
    let shard = checkpoint.shard();
    if shard != Shard::WHOLE {
        heading.title = format!("shard {shard} of {}", heading.title);
        heading.json["shard"] = json!(shard);
        notes.push("`linemeet merge` joins the --out files of all shards.".into());
    }
    let stopped = !checkpoint.is_finished();
    let pinned = pin.map(|pin| pin.store((!stopped).then(|| Pinned::of_rows(&rows)))).transpose();
    let status = Results { heading, rows, notes, stopped }.report(save, global);
    pinned.and(status)
}
