//! The least constant that can be proved, for an algorithm that claims nothing.
//!
//! The claim is `c*D`, or `(a*level + c)*D` if the worst case grows with the level. Exact search at a
//! few distances gives `a`, and a `c` to start from.

use crate::answer::{Answer, Finding};
use crate::decide::{Effort, decide};
use crate::question::Question;
use crate::witness::{Trial, trial};
use linemeet_core::{Algorithm, Knows, Level};
use linemeet_search::{Monitor, Result};

/// Small distances show constant terms, and those just above a power of two the worst of an octave.
const SAMPLES: [i64; 7] = [1, 2, 3, 5, 1000, (1 << 20) + 1, (3 << 19) + 1];
/// The slope is read off between these levels.
const LEVELS: [i64; 2] = [64, 128];
/// What is added to the sampled constant, until a proof is found.
const STEPS: [i64; 5] = [0, 1, 4, 32, 4096];

pub(crate) fn least(
    algorithm: &dyn Algorithm,
    question: &Question,
    monitor: &dyn Monitor,
) -> Result<Answer> {
    let slope = slope(algorithm, question, monitor)?;
    let with = |constant: i64| -> Result<Question> {
        let text = match slope {
            0 => format!("{constant}*D"),
            _ => format!("({slope}*level + {constant})*D").replace("+ -", "- "),
        };
        Ok(Question { claim: Some(text.parse()?), ..question.clone() })
    };
    let mut sampled = if slope == 0 { 0 } else { i64::MIN / 2 };
    let lowest = (algorithm.knows() != Knows::Position).then_some([Level::ONE; 2]);
    for (distance, levels) in itertools::iproduct!(SAMPLES, [None, lowest]) {
        match trial(algorithm, question, distance, levels, monitor)? {
            Trial::Beaten(never) => return Ok(Answer::new(None, Finding::Violated(never))),
            Trial::Stands(row) => {
                let Some(worst) = row.worst.filter(|_| row.exact) else { break };
                let level = row.witness.setting()?.level().get();
                sampled = sampled.max((worst + distance - 1) / distance - slope * level);
            }
            Trial::OutOfRange => break,
        }
    }

    let mut failed = sampled.max(-slope) - 1;
    let mut proved = None;
    let first = failed + 1;
    for constant in STEPS.map(|step| first + step) {
        let answer = decide(algorithm, &with(constant)?, Effort::ProofOnly, monitor)?;
        if matches!(answer.finding, Finding::Proved(_)) {
            proved = Some((constant, answer));
            break;
        }
        failed = constant;
    }
    let Some((mut constant, mut best)) = proved else {
        // Some distance may be far slower than the samples, or have no meeting at all.
        return Ok(match decide(algorithm, &with(failed)?, Effort::Both, monitor)? {
            Answer { finding: open @ Finding::Unknown(_), .. } => Answer::new(None, open),
            beaten => beaten,
        });
    };
    while failed + 1 < constant {
        let middle = failed + (constant - failed) / 2;
        match decide(algorithm, &with(middle)?, Effort::ProofOnly, monitor)? {
            answer @ Answer { finding: Finding::Proved(_), .. } => {
                (constant, best) = (middle, answer)
            }
            _ => failed = middle,
        }
    }
    if let Finding::Violated(found) =
        decide(algorithm, &with(failed)?, Effort::Both, monitor)?.finding
    {
        best.next_smaller = Some(*found);
    }
    Ok(best)
}

/// By how many D the worst case grows with each level, rounded up.
fn slope(algorithm: &dyn Algorithm, question: &Question, monitor: &dyn Monitor) -> Result<i64> {
    const DISTANCE: i64 = 2;
    if algorithm.knows() != Knows::Distance {
        return Ok(0);
    }
    let mut worst = [0; 2];
    for (worst, level) in worst.iter_mut().zip(LEVELS) {
        let (low, high) = (Level::ONE, Level::new(level)?);
        for levels in [[high, high], [high, low], [low, high]] {
            match trial(algorithm, question, DISTANCE, Some(levels), monitor)? {
                Trial::Stands(row) if row.exact => *worst = row.worst.unwrap_or(0).max(*worst),
                _ => return Ok(0),
            }
        }
    }
    let per_level = DISTANCE * (LEVELS[1] - LEVELS[0]);
    Ok(((worst[1] - worst[0]).max(0) + per_level - 1) / per_level)
}
