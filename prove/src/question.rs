//! What is asked: a claim about all distances, and the game in which it is made.

use crate::expression::parse;
use crate::polynomial::{Polynomial, Unknown};
use linemeet_core::{Error, Kappa, Limits, Round, Rules, Setting};
use num_bigint::Sign;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

/// What to prove of an algorithm. The default is its own bound in the paper's model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProofQuestion {
    /// With `None`, the algorithm's own bound. If it has none under these rules, the least constant
    /// that can be proved.
    pub claim: Option<Claim>,
    /// kappa.
    pub kappa: Kappa,
    /// The rules of the game.
    pub rules: Rules,
    /// For the budget, and for the searches that look for a counterexample.
    pub limits: Limits,
}

/// The name that [`ProofQuestion`] had in release 0.2.0.
pub type Question = ProofQuestion;

/// A promise for all distances, labelings, ports and delays.
///
/// As text it is built with `+`, `-`, `*` and parentheses from integers, `D`, `U` (the least power of
/// two that is at least D), `level` (the larger of the two starts') and `kappa`. With serde it is that text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    text: String,
    polynomial: Polynomial,
}

impl Claim {
    /// The claim in D, U and the level.
    pub(crate) fn polynomial(&self, kappa: Kappa) -> Polynomial {
        self.polynomial.with(Unknown::KAPPA, &Polynomial::number(kappa.get()))
    }

    /// What it promises in one setting; `None` if that is beyond 63 bits.
    pub fn rounds(&self, setting: &Setting) -> Option<Round> {
        let d = setting.distance.get();
        let values = [
            (Unknown::DISTANCE, d.unsigned_abs()),
            (Unknown::POWER, d.unsigned_abs().next_power_of_two()),
            (Unknown::LEVEL, setting.level().get().unsigned_abs()),
        ];
        let known = |claim: Polynomial, (x, value)| claim.with(x, &Polynomial::number(value));
        let rounds = values.into_iter().fold(self.polynomial(setting.kappa), known).as_number()?;
        if rounds.sign() == Sign::Minus { Some(-1) } else { rounds.try_into().ok() }
    }
}

impl FromStr for Claim {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let symbol = |name: &str| match name.to_ascii_lowercase().as_str() {
            "d" => Ok(Unknown::DISTANCE.into()),
            "u" => Ok(Unknown::POWER.into()),
            "level" => Ok(Unknown::LEVEL.into()),
            "kappa" => Ok(Unknown::KAPPA.into()),
            _ => Err(format!("`{name}` is unknown; a claim has D, U, level and kappa")),
        };
        let polynomial =
            parse(text, &symbol).map_err(|mistake| Error::Format(mistake.to_string()))?;
        Ok(Self { text: Vec::from_iter(text.split_whitespace()).join(" "), polynomial })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

impl<'de> Deserialize<'de> for Claim {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
