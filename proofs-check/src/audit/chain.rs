//! The displayed chains of equations and inequalities in the proofs, link by link.
//!
//! They are evaluated in floating point, since they raise 2 to powers such as (log mu) / 2.

use super::claim::Witness;
use super::evidence::Evidence;

/// Two values count as equal if they agree to this relative precision.
const PRECISION: f64 = 1e-13;

/// `chain!(evidence, "name", at; a; == b; < c)` checks a == b and b < c as the step "name".
macro_rules! chain {
    ($evidence:expr, $says:expr, $at:expr; $first:expr $(; $relation:tt $next:expr)+ $(;)?) => {
        $crate::audit::chain::check(
            $evidence, $says, &$at, $first, &[$((stringify!($relation), $next)),+]
        )
    };
}

pub(super) fn check(
    evidence: &mut Evidence,
    says: &'static str,
    at: &dyn Fn() -> Witness,
    first: f64,
    links: &[(&str, f64)],
) {
    let lefts = std::iter::once(first).chain(links.iter().map(|link| link.1));
    let broken = lefts.zip(links).enumerate().find(|&(_, (left, &(relation, right)))| {
        let equal = (left - right).abs() <= PRECISION * left.abs().max(right.abs());
        let sign = if equal {
            '='
        } else if left < right {
            '<'
        } else {
            '>'
        };
        left.is_nan() || right.is_nan() || !relation.contains(sign)
    });
    evidence.step(says, broken.is_none(), || {
        let mut witness = at();
        if let (Witness::Values(values), Some((index, (left, (relation, right))))) =
            (&mut witness, broken)
        {
            let relation = relation.replace("==", "=");
            values.insert("link".into(), (index + 1).into());
            let [left, right] = [left, *right].map(|x| (x * 1e3).round() / 1e3);
            values.insert("reads".into(), format!("{left} {relation} {right}").into());
        }
        witness
    });
}

/// 2^x.
pub(super) fn p(x: f64) -> f64 {
    x.exp2()
}

/// log* of a real number.
pub(super) fn log_star(x: f64) -> f64 {
    if x <= 1. { 0. } else { 1. + log_star(x.log2()) }
}
