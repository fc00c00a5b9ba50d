//! The whole argument, step by step, at sizes that take seconds. The `tour` has a method for each `step`.

mod step;
mod tour;

pub use step::Step;

use super::oriented::needs_no_position;
use linemeet_core::Error::TooLarge;
use linemeet_core::{Algorithm, Kappa, Limits, Verdict};
use linemeet_search::{Context, Error, Monitor, Result};
use tour::Tour;

/// What no finite run can show. It belongs next to the steps wherever they are shown.
pub const CAVEAT: &str = "Finite checks cannot prove an asymptotic statement. The paper assumes a meeting \
    within log* l / (16 kappa) rounds, which is less than one round for every label up to tower(16 kappa - 1). \
    So each construction runs with the algorithm's real worst time in its place.";

/// Runs every step of the lower bound, with `algorithm` wherever a step needs a rendezvous algorithm.
/// If the monitor stops it, the steps that did not finish are left out, and the last says so.
pub fn walkthrough(
    algorithm: &dyn Algorithm,
    kappa: Kappa,
    monitor: &dyn Monitor,
) -> Result<Vec<Step>> {
    walkthrough_within(algorithm, kappa, Limits::default(), monitor)
}

/// The same within other limits.
pub fn walkthrough_within(
    algorithm: &dyn Algorithm,
    kappa: Kappa,
    limits: Limits,
    monitor: &dyn Monitor,
) -> Result<Vec<Step>> {
    needs_no_position(algorithm)?;
    let context = Context::of(limits, monitor);
    // A whole step is one unit of progress.
    let mut tour = Tour::new(algorithm, kappa, limits, context.quiet());
    type Part<'a> = fn(&mut Tour<'a>) -> Result<Step>;
    let parts: [(&str, Part<'_>); 8] = [
        ("Linial's bound (Proposition 2.2)", Tour::linial),
        ("The speed-up argument behind it", Tour::speed_up),
        ("Rendezvous gives a colouring (Lemmas 4.7 and 4.8)", Tour::reduction),
        ("So a deadline that is too short is missed", Tour::deadline),
        ("The hard line (Lemma 4.9)", Tour::hard_line),
        ("The segments and the dances (Claims 3 to 6)", Tour::dances),
        ("The D-blow-up (Theorem 4.10)", Tour::blow_up),
        ("The best of all algorithms (not in the paper)", Tour::optimum),
    ];
    context.planned(parts.len() as u64);
    let mut steps = Vec::new();
    for (title, part) in parts {
        let step = match context.check().and_then(|()| context.timed(title, || part(&mut tour))) {
            Ok(step) => step,
            // A step that is too large for this algorithm does not keep the others from running.
            Err(error @ (Error::Space(_) | Error::Interrupted | Error::Model(TooLarge { .. }))) => {
                Step::not_run(error.to_string())
            }
            Err(error) => return Err(error),
        };
        let is_cut_short = step.verdict == Verdict::Unknown && context.should_stop();
        steps.push(Step { title: title.into(), ..step });
        context.advanced(1);
        if is_cut_short {
            break;
        }
    }
    Ok(steps)
}
