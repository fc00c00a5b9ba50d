//! `--shard` and `--out`: a run of `search` or `exhaust` that keeps its state in a file.

use crate::{files, stop};
use anyhow::{Result, anyhow, ensure};
use linemeet::flags::integer;
use linemeet::{Context, Error, ResumableJob, Shard, WorstCases};
use std::fmt::Display;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Shards and checkpoints")]
pub struct ShardArgs {
    /// Do part I of N, counted from 0; `merge` joins the parts' --out files
    #[arg(
        long,
        value_name = "I/N",
        default_value = "0/1",
        value_parser = shard,
        conflicts_with = "pin",
        allow_hyphen_values = true
    )]
    pub shard: Shard,
    /// Keep the state of the run in this file, and go on from it if it is there
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// `I/N`, in which each number may be written like any count.
fn shard(text: &str) -> Result<Shard> {
    let in_digits = |part: &str| integer(part).map_or(part.into(), |number| number.to_string());
    Ok(Vec::from_iter(text.split('/').map(in_digits)).join("/").parse()?)
}

impl ShardArgs {
    /// The job, as far as `--out` has it.
    pub fn resume(&self, mut job: ResumableJob) -> Result<ResumableJob> {
        let Some(path) = &self.out else { return Ok(job) };
        let name = path.display();
        files::reserve_any_name(path)?;
        ensure!(
            files::is_regular(path),
            "{name} is no regular file, so no run could go on from it; give another --out"
        );
        if files::has_contents(path) {
            job.resume(path, stop::context()).map_err(|why| {
                anyhow!("{name}: {why}; it is left as it is, so give another --out")
            })?;
        }
        Ok(job)
    }

    /// Works to the end, or to a stop. Then it says how to go on.
    pub fn run(&self, job: ResumableJob, context: Context<'_>) -> linemeet::Result<WorstCases> {
        let save = |checkpoint: &dyn Display| {
            let Some(path) = &self.out else { return Ok(()) };
            files::write(path, checkpoint.to_string()).map_err(|why| {
                Error::input(format_args!(
                    "{why:#}; mend that and run again: the last checkpoint, if any, is intact"
                ))
            })
        };
        let answer = job.run(save, context)?;
        if let Some(path) = self.out.as_ref().filter(|_| answer.stopped) {
            context.note(format_args!("the same command goes on from {}", path.display()));
        }
        Ok(answer)
    }
}
