//! A search and a proof through the library: `cargo run --release --example library`.

use linemeet::{AlgorithmSpec, Context, ProveQuestion, SearchQuestion};

fn main() -> linemeet::Result<()> {
    let zigzag = AlgorithmSpec::script("zigzag.lua", include_str!("zigzag.lua"));
    let context = Context::new();

    let worst_cases = SearchQuestion::new(zigzag.clone(), 1..=4).ask(context)?;
    for row in worst_cases.results {
        println!("D = {}: {:?} rounds, exact: {}", row.distance, row.worst, row.exact);
    }

    let mut question = ProveQuestion::new(zigzag);
    question.claim = Some("45*D".parse()?);
    let answer = question.ask(context)?;
    println!("45*D is {}.", answer.verdict);
    answer.theorem().inspect(|theorem| println!("{theorem}"));
    Ok(())
}
