//! `tune`: the parameters of a script with the least constant that can be proved.

use crate::args::{self, Distances, Global, KappaArg, LimitArgs, ParamArgs, RuleArgs};
use crate::output::{self, Answer, Table, or_dash};
use crate::progress::Progress;
use crate::status::{self, Status};
use crate::{files, load, stop};
use anyhow::{Context, Result, ensure};
use linemeet_core::lua::Script;
use linemeet_core::{Label, Params, Rules};
use linemeet_figures::words;
use linemeet_prove::tune::{Settings, Summary, Tuner};
use linemeet_search::Monitor;
use serde_json::json;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub const ABOUT: &str = "Search a script's parameters for the least worst case, and prove it";

/// The size of the largest file to resume from.
const MAX_BYTES: usize = 256 << 20;
const SAVE_EVERY: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
The script declares a `space` for its `params`, and --param takes one out of it. Only a proof for all
distances names a winner.

Exit status: 0 a winner is proved, 3 none is, or the goal is missed, or the run was stopped.

Examples:
  linemeet tune examples/tune/slots.lua
  linemeet tune examples/tune/six-blocks.lua --goal 82 --certificate proof.json
  linemeet tune examples/tune/six-blocks.lua --tries 3^12 --out progress.json")]
#[command(mut_arg("max-moves", |flag| flag.help("Give up on a candidate after this many walks and waits [default: 50000]")))]
pub struct Args {
    /// A script that ends in .lua
    script: String,
    /// How many candidates to try; a space that has no more is covered whole
    #[arg(long, value_name = "N", default_value = "100000", value_parser = positive, allow_negative_numbers = true)]
    tries: u64,
    /// Stop as soon as N * D is proved
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    goal: Option<u64>,
    /// The seed of all random choices
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    /// The distances at which candidates are searched before a proof [default: ten, from 1 to 1025]
    #[arg(long, value_name = "D", value_parser = args::distances, allow_hyphen_values = true)]
    distance: Option<Distances>,
    /// The largest label of a start; claims that grow with the level are compared at its level
    #[arg(long, value_name = "LABEL", default_value = "2^64", allow_hyphen_values = true)]
    max_label: Label,
    #[command(flatten)]
    kappa: KappaArg,
    #[command(flatten)]
    params: ParamArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Keep the run's progress in this file, and resume from it if it is there
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    out: Option<PathBuf>,
    /// Write the winner's proof to this file, for `prove --verify`
    #[arg(long, value_name = "FILE", help_heading = "Files")]
    certificate: Option<PathBuf>,
}

fn positive(text: &str) -> Result<u64> {
    let number = u64::try_from(args::integer(text)?).ok().filter(|&number| number > 0);
    number.context("give a number of at least 1")
}

/// Parameters as flags.
fn flags(params: &Params) -> String {
    words::flags(Rules::default(), params)
}

impl Args {
    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        let mut limits = stop::limits();
        limits.moves = settings.limits.moves;
        settings.seed = self.seed;
        settings.tries = self.tries;
        settings.goal = self.goal;
        settings.distances = self.distance.clone().map_or(settings.distances, |given| given.0);
        settings.max_label = self.max_label.clone();
        settings.kappa = self.kappa.kappa;
        settings.rules = self.rules.rules()?;
        settings.limits = self.limits.over(limits)?;
        Ok(settings)
    }

    pub fn run(self, global: &Global) -> Result<Status> {
        let source = load::with_params(&self.script, &self.params)?.source();
        let source =
            source.filter(|source| load::is_script(&self.script) && source.name == self.script);
        let script = Script::of(
            &source
                .context("only a script has parameters to tune; give a file that ends in .lua")?,
        )?;
        let settings = self.settings()?;
        let mut tuner = Tuner::new(&script, settings.clone())?;
        self.out.iter().chain(&self.certificate).try_for_each(|path| files::reserve(path))?;
        if let Some(path) = &self.out {
            ensure!(!path.exists() || files::is_regular(path), "--out needs a regular file");
            let resume = |tuner: &mut Tuner<'_>| -> Result<()> {
                Ok(tuner.resume(&std::fs::read_to_string(path)?)?)
            };
            if path.metadata().is_ok_and(|file| file.len() > 0) {
                ensure!(
                    path.metadata()?.len() <= MAX_BYTES as u64,
                    "{} is too large",
                    path.display()
                );
                resume(&mut tuner).with_context(|| path.display().to_string())?;
            }
        }

        let finished = self.drive(&mut tuner);
        self.save(&tuner)?;
        let is_finished = status::unless_stopped(finished)?.is_some();
        let summary = tuner.summary();
        if let Some(failure) =
            summary.first_failure.as_ref().filter(|_| summary.failed == summary.tried)
        {
            ensure!(!is_finished, "every candidate fails, the first {failure}");
        }
        let mut answer = self.answer(&tuner, &summary, &settings);
        let written = tuner.winner().zip(self.certificate.as_ref()).map(|(winner, path)| {
            let name = load::portable_name(&self.script, files::folder_of(path));
            let written = files::write(path, winner.theorem.certificate(&name).to_string());
            written.inspect(|()| answer.notes.push(format!("Wrote {}.", path.display())))
        });
        answer.print(global)?;
        written.transpose()?;
        let is_won =
            tuner.winner().is_some_and(|it| self.goal.is_none_or(|goal| it.constant <= goal));
        Ok(match (is_finished, is_won) {
            (false, _) => status::stopped(),
            (true, false) => Status::Stopped,
            (true, true) => Status::Fine,
        })
    }

    fn drive(&self, tuner: &mut Tuner<'_>) -> Result<()> {
        let progress = Progress::new("tune")?;
        progress.planned(tuner.tries_left());
        let mut saved = Instant::now();
        let mut shown = None;
        while tuner.step(&progress)? {
            if let Some(winner) = tuner.winner().filter(|winner| shown != Some(winner.constant)) {
                progress.say(&format!(
                    "proved {}: {}",
                    winner.theorem.claim(),
                    flags(&winner.params)
                ));
                shown = Some(winner.constant);
            }
            if saved.elapsed() >= SAVE_EVERY {
                self.save(tuner)?;
                saved = Instant::now();
            }
        }
        Ok(())
    }

    fn save(&self, tuner: &Tuner<'_>) -> Result<()> {
        self.out.iter().try_for_each(|path| files::write(path, tuner.file()))
    }

    fn answer(&self, tuner: &Tuner<'_>, summary: &Summary, settings: &Settings) -> Answer {
        let winner = tuner.winner();
        let claim = winner.as_ref().map(|winner| winner.theorem.claim());
        let assumes = winner.as_ref().map_or(&[][..], |winner| winner.theorem.assumes());
        let size = summary.candidates.to_string();
        let json = json!({
            "algorithm": self.script, "kappa": settings.kappa, "rules": settings.rules, "seed": self.seed,
            "verdict": if winner.is_some() { "proved" } else { "unknown" },
            "claim": claim,
            "constant": winner.as_ref().map(|winner| winner.constant),
            "params": winner.as_ref().map(|winner| &winner.params),
            "assumes": assumes,
            "candidates": size.parse::<u64>().ok().filter(|&size| size < 1 << 53).map_or(json!(size), |size| json!(size)),
            "tried": summary.tried, "failed": summary.failed, "unfinished": summary.unfinished,
            "covered": summary.is_covered, "best_in_space": summary.is_best,
            "unproved": summary.unproved.as_ref().map(|(params, seen)| json!({ "params": params, "seen": seen, "open": summary.open })),
            "stopped_by": stop::cause(),
        });
        let mut table =
            Table::new(&["candidates", "tried", "failed", "unfinished", "to prove", "proved"]);
        let size = if size.len() > 15 { format!("over 10^{}", size.len() - 1) } else { size };
        let counts = [summary.tried, summary.failed, summary.unfinished, summary.judged as u64];
        table.push(
            [size].into_iter().chain(counts.map(|it| it.to_string())).chain([or_dash(claim)]),
        );

        let mut notes = Vec::new();
        if let Some(winner) = &winner {
            notes.push(format!("Winner: {}", flags(&winner.params)));
            notes.push(match (summary.is_best, summary.is_covered) {
                (true, _) if summary.failed > 0 => "It is the best in this space, of the candidates that do not fail.",
                (true, _) => "It is the best in this space: every other candidate has an execution that rules out a smaller whole constant.",
                (false, true) => "The space was covered, but some candidates are undecided, so a better one may exist.",
                (false, false) => "The space was not covered whole, so a better candidate may exist.",
            }.into());
        }
        if let Some((params, seen)) = &summary.unproved {
            notes.push(format!("Not proved, with no case seen above {seen}*D: {}", flags(params)));
            notes.extend(summary.open.iter().map(|open| format!("A proof left open {open}.")));
        } else if winner.is_none() && summary.tried > 0 {
            notes.push(format!(
                "No candidate that was tried meets within {}*D in every case.",
                summary.cap
            ));
        }
        notes.extend(
            summary
                .first_failure
                .iter()
                .map(|it| output::sentence(&format!("the first failure, {it}"))),
        );
        notes.extend(winner.as_ref().map(|_| words::assumes(assumes.iter())));
        let heading = format!("{}{}", self.script, args::under(settings.rules, &Params::new()));
        let title = match claim {
            Some(claim) => format!("{heading}: {claim} is proved for all distances"),
            None => format!("{heading}: no candidate is proved"),
        };
        Answer { json, title, table, notes }
    }
}
