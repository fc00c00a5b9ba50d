//! An algorithm of one's own in Rust, and its exact worst case: `cargo run --example three_blocks`.
//!
//! It is the paper's algorithm for the canonical line, with three blocks to a phase in place of eleven.

use linemeet::model::{self, Agent, Algorithm, Bound, Knows, Setting, Stop};
use linemeet::{AlgorithmSpec, Context, SearchQuestion};

/// In each phase a red agent searches twice and waits once, and a blue one searches once and waits twice.
pub struct ThreeBlocks;

impl Algorithm for ThreeBlocks {
    fn name(&self) -> &str {
        "three-blocks"
    }

    fn knows(&self) -> Knows {
        Knows::Position
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let radius = 2 << index; // The horizon ends the walk long before this overflows.
        let is_red = !agent.position_bit(index)?;
        for searches in [true, is_red, false] {
            if searches { agent.sweep(radius)? } else { agent.wait(4 * radius)? }
        }
        Ok(())
    }

    /// A guess for the search to test: three elevenths of the paper's 704 D.
    fn bound(&self, setting: &Setting) -> model::Result<Bound> {
        Ok(Bound::within(setting.distance.get().saturating_mul(192)))
    }
}

fn main() -> linemeet::Result<()> {
    let search = |algorithm: AlgorithmSpec| {
        SearchQuestion::new(algorithm, [1, 2, 3, 9, 65, 1000]).ask(Context::new())
    };
    let ours = search(AlgorithmSpec::custom(ThreeBlocks))?;
    let papers = search("canonical".into())?;

    println!("    D  three-blocks  canonical  verdict");
    for (our_row, papers_row) in ours.results.iter().zip(&papers.results) {
        let [worst, theirs] = [our_row, papers_row].map(|row| match row.worst {
            Some(worst) if row.exact => worst.to_string(),
            _ => "not exact".into(),
        });
        println!("{:5}  {worst:>12}  {theirs:>9}  {}", our_row.distance.get(), our_row.verdict);
    }
    Ok(())
}
