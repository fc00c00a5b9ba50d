//! Turns a corpus or a crash file of an algorithm's fuzz target into case files.

use anyhow::{Context, Result};
use arbitrary::{Arbitrary, Unstructured};
use clap::Parser;
use linemeet_core::{Case, Limits, Verdict, algorithms, replay};
use linemeet_fuzz::Instance;
use linemeet_search::{Labels, Scope, WorstExecution, shrink, worst_delay};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Write the slowest input for each distance and pair of levels, and every failing one, as shrunk case files
#[derive(Parser)]
struct Args {
    /// The fuzz target, which has its algorithm's name
    target: String,
    /// Corpus folders and crash files
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
    /// The folder for the case files
    #[arg(long)]
    out: PathBuf,
}

fn main() -> Result<()> {
    let Args { target, inputs, out } = Args::parse();
    let (algorithm, limits) = (algorithms::named(&target)?, Limits::default());
    let mut files = Vec::new();
    for input in inputs {
        match input.read_dir() {
            Ok(entries) => {
                files.extend(entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?)
            }
            Err(_) => files.push(input),
        }
    }
    files.sort();

    let mut kept = BTreeMap::<String, (WorstExecution, Case)>::new();
    for file in files {
        let bytes =
            std::fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
        let mut case = Instance::arbitrary_take_rest(Unstructured::new(&bytes))?.case(algorithm);
        let (worst, setting) = (worst_delay(algorithm, &case, limits)?, case.setting()?);
        case.delay = worst.beats_bound.unwrap_or(worst.peak.delay);
        let name = if worst.beats_bound.is_some() || worst.peak.open.is_some() {
            file.file_name().unwrap_or_default().to_string_lossy().into_owned()
        } else {
            format!("d{}-levels-{}-{}", setting.distance, setting.levels[0], setting.levels[1])
        };
        if kept.get(&name).is_none_or(|(champion, _)| worst.peak > *champion) {
            kept.insert(name, (worst.peak, case));
        }
    }

    std::fs::create_dir_all(&out).with_context(|| format!("cannot make {}", out.display()))?;
    for (name, (_, case)) in kept {
        let mut case = shrink(algorithm, &case, &Scope::new(Labels::KeepLevels), limits)?;
        let replayed = replay(algorithm, &case, limits)?;
        case.record(replayed.outcome);
        let path = out.join(format!("{target}-{name}.toml"));
        std::fs::write(&path, format!("# Found by fuzzing: {}.\n{case}", replayed.outcome))
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!(
            "{}: {}{}",
            path.display(),
            replayed.outcome,
            if replayed.verdict == Verdict::Violated { "; VIOLATED" } else { "" }
        );
    }
    Ok(())
}
