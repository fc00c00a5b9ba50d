//! Which claim a question is about: the given one, the algorithm's own bound, or none.

use crate::answer::ClaimOrigin;
use crate::guard;
use crate::question::ProofQuestion;
use crate::read::read_bound;
use crate::subject::{plain, source};
use linemeet_core::Algorithm;
use linemeet_core::lua::Script;
use linemeet_search::{Context, Result};

/// Whose claim is to be proved, or why there is none.
///
/// `run` and `search` call the script's `bound` whatever is asked, so an error in it is one here too.
pub(crate) fn of_claim(
    algorithm: &dyn Algorithm,
    question: &ProofQuestion,
    context: Context<'_>,
) -> Result<ClaimOrigin> {
    let has_no_function = source(algorithm)
        .is_some_and(|source| Script::of(&source).is_ok_and(|script| !script.has_bound()));
    let bound = if has_no_function { None } else { read_bound(algorithm, question).ok() };
    context.check()?;
    let is_as_read = match &bound {
        Some(bound) => guard::compare_bound(plain(algorithm), question, bound, context)?.is_ok(),
        None => false,
    };
    // If the real bound differs from what was read, the guard says so once the proof is there.
    let bound = bound.filter(|_| is_as_read);
    let nil_where = bound.as_ref().map(|bound| bound.nil_where()).unwrap_or_default();
    let is_always_nil = bound.is_some_and(|bound| bound.pieces.len() == nil_where.len());
    let claimed_under = algorithm.claimed_under();

    Ok(if question.claim.is_some() {
        ClaimOrigin::Given
    } else if has_no_function {
        ClaimOrigin::NoBound
    } else if is_always_nil {
        ClaimOrigin::NilBound
    } else if !claimed_under.covers(question.rules) {
        ClaimOrigin::OtherRules { claimed_under }
    } else if nil_where.is_empty() {
        ClaimOrigin::Bound
    } else {
        ClaimOrigin::PartialBound { nil_where }
    })
}
