//! Holds every engine against round-by-round enumeration, on the random scripts of consecutive seeds.

use clap::Parser;
use linemeet_fuzz::scripts::{Coverage, hold_engines, hold_prover, hold_prover_on_sample};
use std::time::Instant;

#[derive(Parser)]
struct Args {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// Begin no further seed after so many seconds
    #[arg(long, default_value_t = 600.0)]
    seconds: f64,
}

fn main() {
    let args = Args::parse();
    let begun = Instant::now();
    let mut coverage = Coverage::new();
    let mut last = args.from;
    loop {
        let started = Instant::now();
        hold_engines(last, &mut coverage);
        hold_prover(last, &mut coverage);
        hold_prover_on_sample(last, &mut coverage);
        if started.elapsed().as_secs() >= 10 {
            println!("seed {last} took {:.0?}", started.elapsed());
        }
        if begun.elapsed().as_secs_f64() >= args.seconds {
            break;
        }
        last += 1;
    }
    println!("No difference on the seeds {}..{last}. Answers checked:", args.from);
    coverage.iter().for_each(|(what, count)| println!("{count:>8}  {what}"));
}
