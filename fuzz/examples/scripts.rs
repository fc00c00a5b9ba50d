//! Holds every engine against round-by-round enumeration, on the random scripts of consecutive seeds.

use clap::Parser;
use linemeet_fuzz::scripts::{Coverage, Sample, hold_engines, hold_prover, hold_prover_on_sample};
use std::time::Instant;

#[derive(Parser)]
struct Args {
    /// The first seed
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// Begin no further seed after so many seconds
    #[arg(long, default_value_t = 600.0)]
    seconds: f64,
    /// Only print the first seed's question and script
    #[arg(long)]
    show: bool,
}

fn main() {
    let args = Args::parse();
    if args.show {
        return print!("{}", Sample::new(args.from));
    }
    let mut first_seeds = Coverage::new();
    let begun = Instant::now();
    let mut coverage = Coverage::new();
    let mut last = args.from;
    loop {
        hold_engines(last, &mut coverage);
        hold_prover(last, &mut coverage);
        hold_prover_on_sample(last, &mut coverage);
        coverage.keys().for_each(|what| _ = first_seeds.entry(what.clone()).or_insert(last));
        if begun.elapsed().as_secs_f64() >= args.seconds {
            break;
        }
        last += 1;
    }
    println!("No difference on the seeds {}..{last}. Answers checked:", args.from);
    coverage.iter().for_each(|(what, count)| {
        println!("{count:>8}  {what}, first with seed {}", first_seeds[what])
    });
}
