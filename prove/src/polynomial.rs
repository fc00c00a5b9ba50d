//! Polynomials with exact integer coefficients, in unknowns that are integers.

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// An unknown integer. The first few have a fixed meaning, and the others are numbered as they come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Unknown(pub(crate) u16);

impl Unknown {
    pub(crate) const DISTANCE: Self = Self(0);
    pub(crate) const DELAY: Self = Self(1);
    /// The least power of two that is at least D.
    pub(crate) const POWER: Self = Self(2);
    /// The larger of the two starts' levels.
    pub(crate) const LEVEL: Self = Self(3);
    /// The levels of the early and of the late start.
    pub(crate) const LEVELS: [Self; 2] = [Self(4), Self(5)];
    /// The low bits of the early start's position.
    pub(crate) const LOW: Self = Self(6);
    /// j, the number of like blocks of phases that have passed.
    pub(crate) const BLOCKS: Self = Self(7);
    /// 1 + b + b^2 + ... + b^(j - 1), where each block is b times as large as the one before.
    pub(crate) const GROWTH: Self = Self(8);
    /// What stands for kappa until its value is put in. No case has it.
    pub(crate) const KAPPA: Self = Self(u16::MAX);

    pub(crate) const NAMES: [&str; 9] =
        ["D", "delay", "U", "level", "early_level", "late_level", "low", "j", "g"];

    /// The unknown that has this name in a certificate.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let fixed = Self::NAMES.iter().position(|known| *known == name);
        fixed.map(|index| index as u16).or_else(|| name.strip_prefix('x')?.parse().ok()).map(Self)
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMES.get(usize::from(self.0)) {
            Some(name) => f.write_str(name),
            None => write!(f, "x{}", self.0),
        }
    }
}

/// A product of unknowns, in rising order. The empty one is 1.
pub(crate) type Monomial = SmallVec<[Unknown; 4]>;

/// No coefficient is zero, so equal polynomials are `==`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Polynomial {
    pub(crate) const ZERO: Self = Self(BTreeMap::new());

    pub(crate) fn number(value: impl Into<BigInt>) -> Self {
        Self::from_iter([(Monomial::new(), value.into())])
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter()
    }

    pub(crate) fn coefficient(&self, monomial: &[Unknown]) -> BigInt {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    /// Its value, if it has no unknowns.
    pub(crate) fn as_number(&self) -> Option<BigInt> {
        self.unknowns().next().is_none().then(|| self.coefficient(&[]))
    }

    /// Each as often as it occurs.
    pub(crate) fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.0.keys().flatten().copied()
    }

    pub(crate) fn mentions(&self, unknown: Unknown) -> bool {
        self.unknowns().any(|other| other == unknown)
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    /// The polynomial that is at least 0 exactly where this one is not: -self - 1.
    pub(crate) fn denied(&self) -> Self {
        -self - 1
    }

    /// With `value` in the place of `unknown`.
    pub(crate) fn with(&self, unknown: Unknown, value: &Self) -> Self {
        let mut sum = Self::ZERO;
        for (monomial, coefficient) in &self.0 {
            let others = monomial.iter().copied().filter(|&other| other != unknown).collect();
            let powers = monomial.iter().filter(|&&other| other == unknown);
            let rest = Self::from_iter([(others, coefficient.clone())]);
            sum = sum + &powers.fold(rest, |product, _| product * value);
        }
        sum
    }

    /// Its value, given that of each unknown.
    pub(crate) fn at(&self, value: impl Fn(Unknown) -> BigInt) -> BigInt {
        let term = |(monomial, coefficient): (&Monomial, &BigInt)| {
            monomial.iter().fold(coefficient.clone(), |product, &unknown| product * value(unknown))
        };
        self.terms().map(term).sum()
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: BigInt) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if sum.sign() != Sign::NoSign {
            self.0.insert(monomial, sum);
        }
    }
}

impl FromIterator<(Monomial, BigInt)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, BigInt)>>(terms: I) -> Self {
        let mut sum = Self::ZERO;
        for (mut monomial, coefficient) in terms {
            monomial.sort_unstable();
            sum.add_term(monomial, coefficient);
        }
        sum
    }
}

impl From<Unknown> for Polynomial {
    fn from(unknown: Unknown) -> Self {
        Self::from_iter([(Monomial::from_slice(&[unknown]), 1.into())])
    }
}

impl Add<&Polynomial> for Polynomial {
    type Output = Self;
    fn add(mut self, other: &Self) -> Self {
        other.terms().for_each(|(monomial, value)| self.add_term(monomial.clone(), value.clone()));
        self
    }
}

impl Sub<&Polynomial> for Polynomial {
    type Output = Self;
    fn sub(mut self, other: &Self) -> Self {
        other.terms().for_each(|(monomial, value)| self.add_term(monomial.clone(), -value));
        self
    }
}

impl Mul<&Polynomial> for Polynomial {
    type Output = Self;
    fn mul(self, other: &Self) -> Self {
        let pairs = self.terms().flat_map(|a| other.terms().map(move |b| (a, b)));
        pairs.map(|(a, b)| (a.0.iter().chain(b.0).copied().collect(), a.1 * b.1)).collect()
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        Polynomial::ZERO - self
    }
}

/// The same operator on a reference, and with a small number on the right.
macro_rules! forward {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<&Polynomial> for &Polynomial {
            type Output = Polynomial;
            fn $method(self, other: &Polynomial) -> Polynomial {
                self.clone().$method(other)
            }
        }

        impl $operator<i64> for Polynomial {
            type Output = Polynomial;
            fn $method(self, other: i64) -> Polynomial {
                self.$method(&Polynomial::number(other))
            }
        }

        impl $operator<i64> for &Polynomial {
            type Output = Polynomial;
            fn $method(self, other: i64) -> Polynomial {
                self.clone().$method(other)
            }
        }
    )*};
}
forward!(Add add, Sub sub, Mul mul);

/// As in `360*D*level + 7*D - 1`.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("0");
        }
        for (index, (monomial, coefficient)) in self.terms().rev().enumerate() {
            f.write_str(match (index, coefficient.sign()) {
                (0, Sign::Minus) => "-",
                (0, _) => "",
                (_, Sign::Minus) => " - ",
                _ => " + ",
            })?;
            let size = coefficient.magnitude();
            let number = (monomial.is_empty() || size.bits() > 1).then(|| size.to_string());
            let factors = number.into_iter().chain(monomial.iter().map(Unknown::to_string));
            f.write_str(&Vec::from_iter(factors).join("*"))?;
        }
        Ok(())
    }
}
