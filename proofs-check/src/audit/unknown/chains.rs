//! The displayed chains in the proofs of Lemmas 5.19 to 5.29.
//!
//! They use Facts 5.2 and 5.3 as formulas, at epochs that need not be whole numbers. Links that only
//! regroup a product are left out.

use super::setting::{Reals, Setting};
use crate::audit::chain::p;
use crate::audit::evidence::Evidence;

/// The bracket of Fact 5.3.
fn q(m: f64) -> f64 {
    25. * p(2. * m) - p(m) - 24.
}

/// F(m), for kappa * level = k.
fn f(m: f64, k: f64) -> f64 {
    2. * k * q(m)
}

/// The length of epoch j.
fn e(j: f64, k: f64) -> f64 {
    p(j - 1.) * (75. * p(j) - 2.) * k
}

pub(super) fn lemma_19(evidence: &mut Evidence, s: Setting) {
    let (Reals { c, ka, kb, mu, .. }, d) = (s.reals(), s.d as f64);
    chain!(evidence, "beta's first wait outlasts dcrit + 1 epochs of alpha", || s.at(); 72. * kb;
        == 72. * mu * ka;
        > 864. * d * d * ka;
        > 800. * d * d * ka;
        == 2. * ka * 25. * p(4. + 2. * d.log2());
        >= 2. * ka * 25. * p(2. * (c + 1.));
        >= f(c + 1., ka));
}

/// The chain that Lemmas 5.20, 5.26 and 5.27 share, from the slow agent's epoch m + 1.
pub(super) fn fast_agent_lags(evidence: &mut Evidence, s: Setting, m: f64) {
    let Reals { ka, kb, mu, log_mu, .. } = s.reals();
    let (fast, slow, x) = (ka.min(kb), ka.max(kb), m + 1. + log_mu / 2.);
    chain!(evidence, "the fast agent is fewer than log mu epochs ahead", || s.at(); f(m + 1., slow);
        == 2. * mu * fast * q(m + 1.);
        == 2. * fast * (25. * p(2. * x) - p(x) * mu.sqrt() - 24. * mu);
        <= 2. * fast * q(x);
        < f(m + log_mu, fast));
    chain!(evidence, "the slow agent's wait, in the fast agent's terms", || s.at(); 36. * slow * p(m + 2.);
        == 72. * mu * fast * p(m + 1.);
        == 72. * fast * p(m + log_mu + 1.));
}

/// The least whole mu > 4 at which that argument fails with log mu rounded down, and rounded up, for m = 1.
pub(super) fn least_ratios_that_rounding_breaks() -> [u32; 2] {
    let least = |fails: fn(f64) -> bool| (5..).find(|&mu| fails(f64::from(mu))).unwrap_or_default();
    [
        least(|mu| f(2., mu) >= f(1. + mu.log2().floor(), 1.)),
        least(|mu| 36. * mu * p(3.) < 44. * p(2. + mu.log2().ceil())),
    ]
}

pub(super) fn lemma_20(evidence: &mut Evidence, s: Setting) {
    let Reals { c, ka, kb, log_mu, .. } = s.reals();
    fast_agent_lags(evidence, s, c);
    chain!(evidence, "beta's first dcrit + 1 epochs take F(dcrit + 1, alpha) rounds", || s.at();
        f(c + 1., ka); == 2. * kb * q(c + 1.));
    chain!(evidence, "the displayed bound with the delay added", || s.at(); f(c + 1., kb) + f(c, ka);
        < f(c + log_mu, ka) + f(c, ka);
        < f(c + log_mu, ka) + e(c + 2., ka) / 2.;
        < f(c + log_mu, ka) + e(c + log_mu + 1., ka) / 2.);
}

pub(super) fn lemma_21(evidence: &mut Evidence, s: Setting) {
    let Reals { c, ka, kb, mu, .. } = s.reals();
    chain!(evidence, "the displayed bound on F(dcrit, beta) + delay", || s.at(); f(c, kb) + f(c, ka);
        == f(c, ka) + 2. * (mu - 1.) * ka * q(c) + 2. * ka * q(c);
        == f(c, ka) + 2. * mu * ka * q(c);
        <= f(c, ka) + 8. * ka * q(c);
        == f(c, ka) + 2. * ka * (50. * p(2. * c + 1.) - p(c + 2.) - 96.);
        < f(c, ka) + 2. * ka * (50. * p(2. * c + 1.) - p(c + 1.) - 96.);
        < f(c, ka) + 2. * e(c + 1., ka);
        < f(c, ka) + e(c + 1., ka) + e(c + 2., ka) / 2.);
    chain!(evidence, "beta's wait, in alpha's terms", || s.at(); 36. * kb * p(c + 1.);
        > 108. * ka * p(c + 1.);
        > 44. * ka * p(c + 2.));
}

pub(super) fn lemma_22(evidence: &mut Evidence, s: Setting) {
    let Reals { c, kappa, ka, kb, mu, .. } = s.reals();
    let rest = ka * (75. * p(2. * c + 1.) - p(c + 1.) - 144.);
    chain!(evidence, "the displayed bound on F(dcrit, beta) + delay", || s.at(); f(c, kb) + f(c, ka);
        == f(c, ka) + 2. * mu * ka * q(c);
        <= f(c, ka) + 6. * ka * q(c);
        == f(c, ka) + ka * (75. * p(2. * c + 1.) - 3. * p(c + 1.) - 144.);
        == f(c, ka) + rest - 2. * p(c + 1.) * ka;
        <= f(c, ka) + rest - 4. * p(c + 1.);
        < f(c, ka) + e(c + 1., ka) - 4. * p(c + 1.));
    if !s.mu_reaches_11_9() {
        let whole = f(c + 1., kb);
        chain!(evidence, "case (b): the displayed bound on F(dcrit + 1, alpha)", || s.at(); f(c + 1., ka);
            <= 2. * (kb - kappa) * q(c + 1.);
            == whole - 2. * kappa * (50. * p(2. * c + 1.) - p(c + 1.) - 24.);
            <= whole - 2. * kappa * (50. - 1. - 24.) * p(2. * c + 1.);
            < whole - 4. * p(c + 1.));
        chain!(evidence, "case (b): beta's search, in alpha's terms", || s.at();
            44. * kb; < 44. * 11. / 9. * ka; < 55. * ka);
    }
}

pub(super) fn lemma_24(evidence: &mut Evidence, s: Setting) {
    let Reals { c, kappa, ka, kb, log_a, .. } = s.reals();
    let m = c + log_a;
    chain!(evidence, "the displayed bound on F(M, alpha)", || s.at(); f(m, ka);
        >= 2. * (kb + kappa) * q(m);
        == f(m, kb) + 2. * kappa * q(m);
        >= f(m, kb) + 2. * kappa * (25. * p(2. * c + log_a) - p(m) - 24. * p(log_a));
        == f(m, kb) + f(c, ka));
}

pub(super) fn lemma_25(evidence: &mut Evidence, s: Setting) {
    let Reals { c, ka, kb, mu, .. } = s.reals();
    chain!(evidence, "mu exceeds 2^(dcrit + 1)", || s.at(); mu; > 4. * s.d as f64; >= p(c + 1.));
    chain!(evidence, "F(dcrit + 1, beta) is at most 25 kappa log* v_beta 2^(2 dcrit + 2)", || s.at();
        f(c + 1., kb); <= 25. * kb * p(2. * c + 2.));
    chain!(evidence, "alpha's wait, in beta's terms", || s.at();
        36. * ka * p(c + 1.); > 36. * kb * p(2. * c + 2.));
}

pub(super) fn lemma_28(evidence: &mut Evidence, s: Setting) {
    let Reals { c, ka, kb, mu, log_a, .. } = s.reals();
    let (m, before) = (c + log_a, f(c + log_a, kb));
    let loose = before + 2. * kb * (50. * p(2. * m + 1.) - p(m));
    let by_fact = before + 2. * (e(m + 1., kb) - 25. * kb * p(2. * m + 1.));
    chain!(evidence, "the displayed bound on F(M, alpha), up to its use of Fact 5.2", || s.at(); f(m, ka);
        == before + 2. * (mu - 1.) * kb * q(m);
        < before + 8. * kb * q(m);
        == before + 2. * kb * (50. * p(2. * m + 1.) - p(m + 2.) - 96.);
        < loose);
    chain!(evidence, BY_FACT_2, || s.at(); loose; == by_fact);
    chain!(evidence, BY_FACT_2_MENDED, || s.at(); before + 8. * kb * q(m);
        < by_fact;
        == before + 2. * e(m + 1., kb) - 25. * kb * p(2. * m + 2.);
        < before + e(m + 1., kb) + e(m + 2., kb) - 4. * p(m + 2.));
}

const BY_FACT_2: &str =
    "by Fact 5.2, 50 * 2^(2M+1) - 2^M is |E_(M+1)| / (kappa log* v_beta) - 25 * 2^(2M+1)";
const BY_FACT_2_MENDED: &str = "the rest of that bound, with 2^(M+1) for 2^M";

pub(super) fn lemma_29(evidence: &mut Evidence, s: Setting) {
    let Reals { c, kappa, ka, kb, mu, log_a, .. } = s.reals();
    let (m, before) = (c + log_a, f(c + log_a, kb));
    let loose = before + kb * (50. * p(2. * m + 1.) - p(m));
    let by_fact = before + e(m + 1., kb) - 25. * kb * p(2. * m + 1.);
    chain!(evidence, "the displayed bound on F(M, alpha), up to its use of Fact 5.2", || s.at(); f(m, ka);
        == before + 2. * (mu - 1.) * kb * q(m);
        <= before + 4. * kb * q(m);
        == before + kb * (50. * p(2. * m + 1.) - p(m + 2.) - 96.);
        < loose);
    chain!(evidence, BY_FACT_2, || s.at(); loose; == by_fact);
    chain!(evidence, BY_FACT_2_MENDED, || s.at(); before + 4. * kb * q(m);
        < by_fact;
        < before + e(m + 1., kb) - 4. * p(m + 1.));
    if !s.mu_reaches_11_9() {
        let (whole, delay) = (f(m + 1., ka), f(c, ka));
        chain!(evidence, "case (b): the displayed bound on F(M + 1, beta)", || s.at(); f(m + 1., kb);
            <= 2. * (ka - kappa) * q(m + 1.);
            == whole - 2. * kappa * q(m + 1.);
            <= whole - 2. * kappa * (25. * p(2. * m + 2.) - p(m + 1.) - 24. * p(log_a));
            == whole - 2. * ka * (25. * p(2. * c + log_a + 2.) - p(c + 1.) - 24.);
            <= whole - 2. * ka * q(c + 1.);
            == whole - delay - 2. * ka * (75. * p(2. * c) - p(c));
            <= whole - delay - 2. * ka * 74. * p(2. * c);
            == whole - delay - 2. * kappa * 74. * p(2. * c + log_a);
            <= whole - delay - 2. * kappa * 74. * p(m + 1.);
            < whole - delay - 4. * p(m + 1.));
        chain!(evidence, "case (b): alpha's search, in beta's terms", || s.at();
            44. * ka; < 44. * 11. / 9. * kb; < 55. * kb);
    }
}
