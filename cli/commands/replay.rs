//! `replay`: case files, checked against their recorded times.

use crate::args::{self, Global, LimitArgs};
use crate::output::{self, Answer, Table, or_dash};
use crate::pictures::PictureArgs;
use crate::progress::Progress;
use crate::status::{self, Status};
use crate::{load, results, stop};
use anyhow::{Result, ensure};
use linemeet_core::{Assumptions, Case, Limits, Outcome, Replay, Verdict, replay};
use linemeet_figures::{Diagram, words};
use linemeet_search::Monitor;
use linemeet_search::parallel::map_all;
use serde_json::json;
use std::path::{Path, PathBuf};

pub const ABOUT: &str = "Replay case files, and compare with the times recorded in them";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
Examples:
  linemeet search canonical --distance 1..4 --save witnesses
  linemeet replay witnesses
  linemeet replay witnesses/canonical-d4.toml --svg worst.svg")]
pub struct Args {
    /// Case files, or folders in which every .toml file is one
    #[arg(required = true, value_name = "FILE_OR_FOLDER")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        let limits = self.limits.limits()?;
        let files = load::case_files(&self.paths)?;
        ensure!(
            files.len() == 1 || self.pictures.files().next().is_none(),
            "a picture shows one case, and these are {}; give one case file",
            files.len()
        );
        let progress = Progress::new("replay")?;
        progress.planned(files.len() as u64);
        let replays =
            map_all(&files, |file| anyhow::Ok(one(file, limits, &self.pictures, &progress)))?;
        drop(progress);

        let mut table =
            Table::new(&["case", "algorithm", "expected", "time", "bound", "verdict", "replay"]);
        let mut rows = Vec::new();
        let mut notes = Vec::new();
        let mut worst = Status::Fine;
        let mut reproduced = 0;
        let mut violations = 0;
        let mut assumes = Assumptions::NONE;
        let mut stopped = false;
        for (file, result) in files.iter().zip(replays) {
            let name = file.display().to_string();
            // One bad file does not hide the results of the others.
            let (case, replayed) = match status::unless_stopped(result) {
                Ok(Some(replayed)) => replayed,
                Ok(None) => {
                    rows.push(json!({ "file": name, "ok": false, "error": stop::why() }));
                    stopped = true;
                    continue;
                }
                Err(error) => {
                    rows.push(json!({ "file": name, "ok": false, "error": format!("{error:#}") }));
                    worst = worst.max(status::of_error(&error.context(name)));
                    continue;
                }
            };
            let (status, word) = assess(&case, &replayed);
            worst = worst.max(status);
            reproduced +=
                usize::from(!contradicts(&case, replayed.outcome) && status != Status::Stopped);
            violations += usize::from(replayed.verdict == Verdict::Violated);
            let mut row = super::run::to_json(&replayed);
            (row["file"], row["algorithm"]) = (json!(name), json!(case.algorithm));
            row["expected_never"] = json!(case.never);
            (row["expected"], row["ok"]) = (json!(case.time), json!(status == Status::Fine));
            rows.push(row);
            if let Some(why) = results::cut_short(replayed.outcome) {
                output::note(format_args!("{name}: {why}"));
            } else if let Outcome::Never { .. } = replayed.outcome {
                notes.push(format!("{name}: {}.", replayed.outcome));
            }
            assumes |= replayed.assumes;
            notes.extend(super::run::remarks(&case, &replayed).map(|it| format!("{name}: {it}.")));
            notes.extend(self.pictures.notes());
            let mut times = [case.time, replayed.outcome.time(), replayed.bound].map(or_dash);
            if case.never {
                times[0] = "never".into();
            }
            table.push(
                [name, case.algorithm.clone() + &args::under(case.rules(), &case.params)]
                    .into_iter()
                    .chain(times)
                    .chain([replayed.verdict.to_string(), word.into()]),
            );
        }
        if worst != Status::BadInput || files.len() > 1 {
            let title = format!(
                "{reproduced} of {} cases replay as recorded; violations: {violations}",
                files.len()
            );
            notes.push(words::assumes(assumes.iter()));
            let json = json!({ "stopped": stopped, "stopped_by": stop::cause().filter(|_| stopped), "assumes": assumes, "cases": rows });
            Answer { json, title, table, notes }.print(global)?;
        }
        Ok(if stopped { worst.max(status::stopped()) } else { worst })
    }
}

fn one(
    file: &Path,
    limits: Limits,
    pictures: &PictureArgs,
    progress: &Progress,
) -> Result<(Case, Replay)> {
    progress.check()?;
    let (case, algorithm) = load::case(file)?;
    pictures.prepare()?;
    let replayed = replay(algorithm, &case, limits)?;
    pictures.write(Diagram::new(algorithm, &case, replayed, limits))?;
    progress.advanced(1);
    Ok((case, replayed))
}

/// Whether an outcome rules out the one that the case records.
fn contradicts(case: &Case, outcome: Outcome) -> bool {
    match outcome {
        Outcome::Met { .. } if case.never => true,
        Outcome::Unmet { within, .. } => case.time.is_some_and(|expected| expected <= within),
        _ => case.time.is_some_and(|expected| outcome.time() != Some(expected)),
    }
}

fn assess(case: &Case, replayed: &Replay) -> (Status, &'static str) {
    match replayed.outcome {
        outcome if contradicts(case, outcome) => (Status::Violated, "FAILED"),
        Outcome::Unmet { .. } => (replayed.verdict.into(), "reached a limit"),
        _ => (replayed.verdict.into(), "by referee"),
    }
}
