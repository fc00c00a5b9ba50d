//! The same questions, put to the product and to its peers. All run on one thread.

use crate::enumerate::canonical_phases;
use crate::measure::{self, Measured};
use crate::product::Product;
use anyhow::{Context, Result, ensure};
use std::process::Command;

#[derive(Clone, Copy)]
enum Peer {
    Enumeration,
    Stateright,
    Spin,
}

/// The algorithm, D, the levels of the starts, and who else answers.
type Comparison = (&'static str, i32, i32, &'static [Peer]);

const ALL: &[Peer] = &[Peer::Enumeration, Peer::Stateright, Peer::Spin];
const FULL: [Comparison; 4] = [
    ("canonical", 16, 1, ALL),
    ("canonical", 65, 1, &[Peer::Enumeration]),
    ("known-distance", 8, 6, &[Peer::Enumeration]),
    ("unknown-distance", 2, 2, &[Peer::Enumeration]),
];
const SMALL: [Comparison; 3] = [
    ("canonical", 3, 1, ALL),
    ("known-distance", 2, 3, &[Peer::Enumeration]),
    ("unknown-distance", 3, 1, &[Peer::Enumeration]),
];

/// Which questions.
#[derive(Clone, Copy)]
pub enum Size {
    Full,
    Small,
}

pub fn compare(product: &Product, size: Size) -> Result<()> {
    println!(
        "| question | solver | answer | work | time | memory | time ratio | memory ratio |\n|---|---|--:|--:|--:|--:|--:|--:|"
    );
    for &(algorithm, distance, levels, peers) in
        if let Size::Full = size { &FULL[..] } else { &SMALL[..] }
    {
        let (ours, answer) = product.search(&format!(
            "{algorithm} --distance {distance} --max-label tower({levels}) --threads 1"
        ))?;
        let labels =
            if algorithm == "canonical" { String::new() } else { format!(", levels to {levels}") };
        println!("| `{algorithm}`, D = {distance}{labels} | linemeet | {answer} | | {ours} | | |");
        for peer in peers {
            let solve = |solver| {
                measure::median(
                    Command::new(std::env::current_exe()?)
                        .args([solver, algorithm])
                        .args([distance, levels].map(|n| n.to_string())),
                )
            };
            let (name, unit, theirs) = match peer {
                Peer::Enumeration => ("enumeration", "rounds", solve("enumerate")?),
                Peer::Stateright => ("Stateright", "states", solve("stateright")?),
                Peer::Spin if Command::new("spin").arg("-V").output().is_err() => {
                    println!("| | SPIN is not installed | | | | | | |");
                    continue;
                }
                Peer::Spin => ("SPIN", "states", spin(distance)?),
            };
            let (found, work) = theirs
                .stdout
                .trim()
                .split_once(' ')
                .context("a peer prints its answer and its work")?;
            ensure!(found.parse() == Ok(answer), "{name} answers {found}, and linemeet {answer}");
            let (work, slower, larger) = (
                work.parse::<f64>()?,
                theirs.seconds / ours.seconds,
                theirs.megabytes / ours.megabytes,
            );
            println!(
                "| | {name} | {found} | {work:.1e} {unit} | {theirs} | {slower:.0} | {larger:.1} |"
            );
        }
    }
    Ok(())
}

/// Only the verifier's run is measured, and not its generation or compilation.
fn spin(distance: i32) -> Result<Measured> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("canonical.pml"), include_str!("../canonical.pml"))?;
    let run = |program: &str, arguments: &str| {
        measure::once(Command::new(program).current_dir(&folder).args(arguments.split(' ')))
    };
    run(
        "spin",
        &format!("-DD={distance} -DSTARTS={} -a canonical.pml", 1 << canonical_phases(distance)),
    )?;
    run("cc", "-O2 -w -DSAFETY -DNOCLAIM -DNOBOUNDCHECK -DNOFAIR -DMEMLIM=16000 -o pan pan.c")?;
    // A hash table with about two slots for each state.
    let table = 3 * canonical_phases(distance) + 9;
    let mut measured =
        run(&folder.path().join("pan").to_string_lossy(), &format!("-n -m20000 -w{table}"))?;
    let report = &measured.stdout;
    ensure!(
        report.contains("errors: 0")
            && !report.contains("too small")
            && !report.contains("not completed"),
        "SPIN did not finish: {report}"
    );
    let worst = report.lines().rev().find_map(|line| line.strip_prefix("worst "));
    let states = report.lines().find_map(|line| line.trim().strip_suffix(" states, stored"));
    let (worst, states) =
        worst.zip(states).with_context(|| format!("cannot read SPIN's report: {report}"))?;
    measured.stdout = format!("{worst} {states}");
    Ok(measured)
}
