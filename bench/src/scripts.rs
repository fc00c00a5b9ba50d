//! Scripts that are read symbolically: exact search with long labels, and theorems.

use crate::product::Product;
use anyhow::{Result, ensure};

pub fn labels(product: &Product) -> Result<()> {
    println!("| `search` of | worst | time | memory |\n|---|--:|--:|--:|");
    let bits = [8, 16, 32, 64]
        .map(|k| format!("bits.lua --distance 1 --max-label {}", u64::MAX >> (64 - k)));
    let reduced = [8, 16]
        .map(|k| format!("cole-vishkin.lua --distance 1 --max-label 2^{k} --all-labels 2^{k}"));
    let others = ["bits.lua --distance 1", "bits.lua --distance 4", "careful.lua --distance 1"]
        .map(String::from);
    let scripts =
        bits.into_iter().chain(reduced).chain(others).map(|it| format!("examples/labels/{it}"));
    for question in
        scripts.chain(["own-label --distance 1", "own-label --distance 4"].map(String::from))
    {
        let (measured, worst) = product.search(&question)?;
        println!(
            "| `{}` | {worst} | {measured} |",
            question.trim_start_matches("examples/labels/")
        );
    }
    Ok(())
}

pub fn theorems(product: &Product) -> Result<()> {
    println!("| `prove` of | steps | time | memory |\n|---|--:|--:|--:|");
    for question in [
        "canonical",
        "canonical --claim 148*U+2*D-89",
        "known-distance --claim 6*D*kappa*level+7*D",
        "canonical-fast",
        "known-distance-fast",
        "ruling-set",
    ] {
        let (measured, answer) = product.answer(&format!("prove {question}"))?;
        ensure!(answer["verdict"] == "proved", "`prove {question}` gives no proof");
        println!("| `{question}` | {} | {measured} |", answer["steps"]);
    }
    Ok(())
}
