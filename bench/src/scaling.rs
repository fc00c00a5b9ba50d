//! The product against itself: sizes, threads, and Lua.

use crate::measure;
use crate::product::Product;
use anyhow::{Result, ensure};

pub fn growth(product: &Product) -> Result<()> {
    println!(
        "| algorithm | D | start labels to | worst | time | memory |\n|---|--:|--:|--:|--:|--:|"
    );
    for (algorithm, distances, max_label) in [
        ("canonical", &["100", "1000", "10^4", "10^5", "10^6", "10^9", "10^15"][..], None),
        ("known-distance", &["1000", "10^4", "10^9", "10^10"], Some("2^64")),
        ("known-distance", &["8"], Some("tower(20)")),
        ("known-distance", &["8"], Some("tower(200)")),
        ("unknown-distance", &["16", "128", "1280"], Some("2^64")),
    ] {
        for distance in distances {
            let flag = max_label.map_or(String::new(), |label| format!(" --max-label {label}"));
            let (measured, worst) =
                product.search(&format!("{algorithm} --distance {distance}{flag}"))?;
            println!(
                "| `{algorithm}` | {distance} | {} | {worst} | {measured} |",
                max_label.unwrap_or_default()
            );
        }
    }
    Ok(())
}

pub fn threads(product: &Product) -> Result<()> {
    println!(
        "| command | one thread | memory | two threads | memory | ratio | ratio of two processes |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for arguments in [
        "search unknown-distance --distance 1..64",
        "search known-distance --distance 8 --max-label tower(500)",
        "exhaust known-distance-finite --graph cycle --nodes 9",
        "attack unknown-distance --distance 4 --tries 200000",
    ] {
        let on = |threads| product.run(&format!("{arguments} --threads {threads}"));
        let (mut ones, mut twos, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        // A machine's speed drifts, so the three kinds of run take turns.
        for _ in 0..5 {
            let ((one, first), (two, second)) = (on(1)?, on(2)?);
            ensure!(first == second, "the threads change the answer of `{arguments}`");
            // Two processes share nothing, so they show what the second core is worth.
            let (pair, other) = std::thread::scope(|scope| {
                let other = scope.spawn(|| on(1));
                (on(1), other.join().expect("a measurement does not panic"))
            });
            ones.push(one);
            twos.push(two);
            pairs.extend([pair?.0, other?.0]);
        }
        let [one, two, pair] = [ones, twos, pairs].map(measure::middle);
        let (ratio, ideal) = (one.seconds / two.seconds, 2.0 * one.seconds / pair.seconds);
        println!("| `{arguments}` | {one} | {two} | {ratio:.2} | {ideal:.2} |");
    }
    Ok(())
}

pub fn lua(product: &Product) -> Result<()> {
    println!(
        "| algorithm | D | built in | memory | Lua | memory | ratio |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (algorithm, distances) in [
        ("canonical", ["16", "10^9"]),
        ("known-distance", ["8", "10^9"]),
        ("unknown-distance", ["8", "128"]),
    ] {
        for distance in distances {
            let (built_in, expected) =
                product.search(&format!("{algorithm} --distance {distance}"))?;
            let (script, found) =
                product.search(&format!("examples/{algorithm}.lua --distance {distance}"))?;
            ensure!(
                found == expected,
                "the script of {algorithm} gives {found}, and not {expected}"
            );
            println!(
                "| `{algorithm}` | {distance} | {built_in} | {script} | {:.1} |",
                script.seconds / built_in.seconds
            );
        }
    }
    Ok(())
}
