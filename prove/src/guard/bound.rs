//! The real `bound`, at points of each path through it.

use super::points::{Found, Point, Region};
use crate::case::Gap;
use crate::polynomial::Unknown;
use crate::question::ProofQuestion;
use crate::read::{Piece, ReadBound};
use linemeet_core::{Algorithm, Assumption, Assumptions, Distance, Error, Level, Setting};
use linemeet_search::{Context, Result};
use num_bigint::BigInt;

/// From here on Lua may round a fraction, or refuse the number.
const EXACT_BITS: u64 = 53;

/// What the comparison leaves to be assumed, or the first difference.
///
/// The outer error is a stop, or an error that the real `bound` raises.
pub(crate) fn compare_bound(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    bound: &ReadBound,
    context: Context<'_>,
) -> Result<Result<Assumptions, Gap>> {
    let mut assumes = Assumptions::NONE;
    for piece in &bound.pieces {
        let (facts, quotients) = (piece.facts.clone(), &bound.quotients);
        let region = Region { facts, quotients, level: Unknown::LEVEL };
        let first = match region.first(context)? {
            Found::Point(first) => first,
            Found::Nothing => continue,
            Found::GaveUp => {
                assumes.insert(Assumption::UntriedPath);
                continue;
            }
        };
        let mut points = vec![first];
        if piece.gap.is_none() {
            points.extend(region.further(first, context)?);
        }
        // The sandbox refuses a negative bound, which the reading takes as it is.
        if let Some(claim) = &piece.claim
            && let Found::Point(negative) = region.and(claim.denied()).first(context)?
        {
            points.push(negative);
        }
        for point in points {
            context.check()?;
            let read = piece.claim.as_ref().map(|claim| region.values(point).of(claim));
            let is_large = read.as_ref().is_some_and(|rounds| rounds.bits() > EXACT_BITS);
            // A bound that is too large at the first point is so wherever a user would try it.
            if is_large && point != first {
                continue;
            }
            if let Some(difference) = compare_at(algorithm, question, piece, point, read)? {
                return Ok(Err(difference));
            }
        }
    }
    Ok(Ok(assumes))
}

fn compare_at(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    piece: &Piece,
    point: Point,
    read: Option<BigInt>,
) -> Result<Option<Gap>> {
    let levels = [Level::new(point.level)?; 2];
    let setting = Setting::on_line(Distance::new(point.distance)?, levels, question.kappa);
    let real = match algorithm.bound(&setting) {
        Ok(bound) => bound.at(0).map(BigInt::from),
        Err(Error::Overflow) => return Ok(None),
        Err(Error::Algorithm(_)) if point.is_huge() => return Ok(None),
        Err(error) => return Err(error.into()),
    };
    if piece.gap.is_some() || real == read {
        return Ok(None);
    }
    let [real, read] = [real, read].map(|rounds| rounds.map_or("nil".into(), |it| it.to_string()));
    Ok(Some(Gap::new(format!(
        "the real bound is not as the prover has read it: at {point} it is {real}, and not {read}"
    ))))
}
