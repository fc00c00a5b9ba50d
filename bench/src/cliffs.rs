//! Pairs of neighbouring questions, whose costs should stay as close as the questions are.

use crate::product::Product;
use anyhow::{Result, ensure};

/// What the two commands share, what differs, and the ratio of their times that is aimed at.
const PAIRS: [(&str, [&str; 2], u32); 5] = [
    ("search known-distance --distance", ["10^9", "400000"], 3),
    ("search unknown-distance --distance", ["1000", "10000"], 15),
    ("search unknown-distance --distance 5 --max-label", ["tower(20)", "tower(200)"], 100),
    ("search known-distance --distance", ["1..100", "1..1000"], 12),
    ("search unknown-distance --distance 64", ["--crossing miss", "--crossing meet"], 2),
];

pub fn cliffs(product: &Product) -> Result<()> {
    println!("| command | from | time | memory | to | time | memory | ratio | aim |");
    println!("|---|---|--:|--:|---|--:|--:|--:|--:|");
    for (command, [from, to], aim) in PAIRS {
        let measure = |end: &str| {
            let (measured, rows) = product.run(&format!("{command} {end}"))?;
            ensure!(rows.iter().all(|row| row["exact"] == true), "`{command} {end}` is not exact");
            Ok(measured)
        };
        let first = measure(from)?;
        let second = measure(to)?;
        let ratio = second.seconds / first.seconds;
        println!("| `{command}` | `{from}` | {first} | `{to}` | {second} | {ratio:.1} | {aim} |");
    }
    Ok(())
}
