//! The distances and levels over which the lemmas of section 5 are searched.

use super::timetable::epoch_of;
use crate::audit::auditor::{Auditor, KAPPA};
use crate::audit::claim::Witness;
use itertools::{Itertools, iproduct};

/// D, and the levels of the early agent alpha and of the late agent beta.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub(super) d: i64,
    pub(super) a: i64,
    pub(super) b: i64,
}

impl Setting {
    /// All small levels, and those on both sides of the ratios at which the paper's cases change.
    pub(super) fn all(auditor: &Auditor<'_>) -> (Vec<Self>, String) {
        let (distances, levels) = auditor.by_depth((8, 12), (16, 16));
        let at = move |d: i64| {
            let ratios = iproduct!([3, 4, 4 * d, 12 * d * d], [1, 2], [0, 1]);
            let edges = ratios.map(|(mu, low, more)| (low, mu * low + more)).chain([
                (18, 22),
                (19, 23),
                (63, 64),
            ]);
            let edges = edges.flat_map(|(low, high)| [(low, high), (high, low)]);
            iproduct!(1..=levels, 1..=levels).chain(edges).unique().map(move |(a, b)| Self {
                d,
                a,
                b,
            })
        };
        // Up to D = kappa * level, the very first sweep reaches the other start, which makes meeting easy.
        let far: &[i64] = auditor.by_depth(&[61, 128], &[61, 128, 255]);
        let beyond = |&d: &i64| {
            let edges = [(10, 11), (11, 10), (1, 12 * d * d + 1), (4 * d + 1, 1)];
            iproduct!(1..=5, 1..=5).chain(edges).map(move |(a, b)| Self { d, a, b })
        };
        let domain = format!(
            "D <= {distances}, levels <= {levels}; D = {}, levels <= 5; each case's edges",
            far.iter().join(", ")
        );
        ((1..=distances).flat_map(at).chain(far.iter().flat_map(beyond)).collect(), domain)
    }

    pub(super) fn critical(self) -> i64 {
        epoch_of(self.d)
    }

    fn low_and_high(self) -> (i64, i64) {
        (self.a.min(self.b), self.a.max(self.b))
    }

    /// Whether the ratio of the levels exceeds over / under.
    pub(super) fn mu_exceeds(self, over: i64, under: i64) -> bool {
        let (low, high) = self.low_and_high();
        high * under > over * low
    }

    /// Whether the proofs for small ratios take their case (a).
    pub(super) fn mu_reaches_11_9(self) -> bool {
        let (low, high) = self.low_and_high();
        9 * high >= 11 * low
    }

    /// Whether above < mu <= most.
    pub(super) fn mu_in(self, above: i64, most: i64) -> bool {
        self.mu_exceeds(above, 1) && !self.mu_exceeds(most, 1)
    }

    /// log mu, rounded down.
    pub(super) fn log_mu(self) -> i64 {
        let (low, high) = self.low_and_high();
        (high / low).ilog2().into()
    }

    /// The paper's M = dcrit + log log* v_alpha, rounded down.
    pub(super) fn crossover(self) -> i64 {
        self.critical() + i64::from(self.a.ilog2())
    }

    pub(super) fn at(self) -> Witness {
        values!("D": self.d, "levels": [self.a, self.b])()
    }

    /// The same as real numbers, for the displayed chains.
    pub(super) fn reals(self) -> Reals {
        let (low, high) = self.low_and_high();
        let (kappa, mu) = (KAPPA as f64, high as f64 / low as f64);
        let (ka, kb) = (kappa * self.a as f64, kappa * self.b as f64);
        Reals {
            c: self.critical() as f64,
            kappa,
            ka,
            kb,
            mu,
            log_mu: mu.log2(),
            log_a: (self.a as f64).log2(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reals {
    /// The critical epoch.
    pub(super) c: f64,
    pub(super) kappa: f64,
    /// kappa * level for alpha.
    pub(super) ka: f64,
    /// kappa * level for beta.
    pub(super) kb: f64,
    pub(super) mu: f64,
    pub(super) log_mu: f64,
    /// The logarithm of alpha's level.
    pub(super) log_a: f64,
}
