//! Pairs of neighbouring questions, whose costs should stay as close as the questions are.

use crate::product::Product;
use anyhow::{Result, ensure};

/// What the two commands share, what differs, and the ratio of their times that is aimed at.
type Pair = (&'static str, [&'static str; 2], u32);

/// Searches whose rows must all be exact.
const EXACT: [Pair; 5] = [
    ("search known-distance --distance", ["10^9", "400000"], 3),
    ("search unknown-distance --distance", ["1000", "10000"], 15),
    ("search unknown-distance --distance 5 --max-label", ["tower(20)", "tower(200)"], 100),
    ("search known-distance --distance", ["1..100", "1..1000"], 12),
    ("search unknown-distance --distance 64", ["--crossing miss", "--crossing meet"], 2),
];
/// Here the status has to show that there is an answer.
const OTHERS: [Pair; 3] = [
    ("search careful:known-distance --distance", ["1000", "10^9"], 3),
    ("search unknown-distance --distance 5 --kappa", ["60", "59"], 100),
    ("lower-bound optimum --distance 1 --rounds 3 --labels", ["6", "60"], 3),
];

pub fn cliffs(product: &Product) -> Result<()> {
    println!("| command | from | time | memory | to | time | memory | ratio | aim |");
    println!("|---|---|--:|--:|---|--:|--:|--:|--:|");
    for pair @ (command, [from, to], aim) in EXACT.into_iter().chain(OTHERS) {
        let measure = |end: &str| {
            let (measured, answer) = product.answer(&format!("{command} {end}"))?;
            let rows = answer["results"].as_array();
            let is_exact = rows.is_some_and(|rows| rows.iter().all(|row| row["exact"] == true));
            ensure!(is_exact || OTHERS.contains(&pair), "`{command} {end}` is not exact");
            Ok(measured)
        };
        let first = measure(from)?;
        let second = measure(to)?;
        let ratio = second.seconds / first.seconds;
        println!("| `{command}` | `{from}` | {first} | `{to}` | {second} | {ratio:.1} | {aim} |");
    }
    Ok(())
}
