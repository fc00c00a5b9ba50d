//! The kinds of number that a script has.

use crate::Natural;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use std::cmp::Ordering;
use std::fmt;

/// From here on a float does not hold every integer.
pub(in crate::lua) const FLOATS_END: f64 = (1_u64 << 53) as f64;
/// The most binary digits of an integer, apart from zeros at its end.
pub(super) const MAX_BITS: u64 = 4096;

/// Why there is no number: a message.
pub(super) type Outcome<T> = Result<T, String>;

#[derive(Clone, Debug)]
pub(in crate::lua) enum Number {
    Integer(i64),
    Float(f64),
    Large(Large),
}

/// An integer that is none of Lua's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::lua) enum Large {
    /// A label, which has no arithmetic.
    Label(Natural),
    /// `odd * 2^shift`, so that `1 << i` has a value in every phase.
    Computed { odd: BigInt, shift: u64 },
}

pub(super) fn too_large<T>() -> Outcome<T> {
    Err(format!("a number overflows {MAX_BITS} bits; keep the script's numbers smaller"))
}

pub(super) fn inexact<T>() -> Outcome<T> {
    Err("a float overflows the 53 bits in which it is exact; use integers, and divide with //"
        .into())
}

impl Number {
    /// `integer * 2^shift`.
    pub(super) fn shifted(integer: BigInt, shift: u64) -> Outcome<Self> {
        let Some(zeros) = integer.trailing_zeros() else { return Ok(Self::Integer(0)) };
        if shift < 64
            && let Ok(small) = i64::try_from(&integer << shift)
        {
            return Ok(Self::Integer(small));
        }
        let odd = integer >> zeros;
        match shift.checked_add(zeros) {
            Some(shift) if odd.bits() <= MAX_BITS && shift < 1 << 62 => {
                Ok(Self::Large(Large::Computed { odd, shift }))
            }
            _ => too_large(),
        }
    }

    pub(in crate::lua) fn label(value: Natural) -> Self {
        let small = value.to_u64().and_then(|word| i64::try_from(word).ok());
        small.map_or(Self::Large(Large::Label(value)), Self::Integer)
    }

    /// A finite number that is no label, as `digits * 2^exponent`.
    pub(super) fn parts(&self) -> Option<(BigInt, i64)> {
        match *self {
            Self::Integer(number) => Some((number.into(), 0)),
            Self::Float(number) if !number.is_finite() => None,
            Self::Float(number) if number.fract() == 0.0 && number.abs() < FLOATS_END => {
                Some(((number as i64).into(), 0))
            }
            Self::Float(number) => {
                let exponent = (number.to_bits() >> 52 & 0x7ff) as i64;
                let digits = (number.to_bits() & ((1 << 52) - 1)) as i64 | exponent.min(1) << 52;
                Some(((digits * number.signum() as i64).into(), exponent.max(1) - 1075))
            }
            Self::Large(Large::Computed { ref odd, shift }) => Some((odd.clone(), shift as i64)),
            Self::Large(Large::Label(_)) => None,
        }
    }

    /// The number, if it is whole and not negative.
    pub(super) fn natural(&self) -> Option<Natural> {
        match (self, self.parts()) {
            (Self::Large(Large::Label(label)), _) => Some(label.clone()),
            (_, Some((digits, shift @ 0..))) => {
                Some(Natural::from_dense(&digits.to_biguint()?).shifted(&(shift as u64).into()))
            }
            _ => None,
        }
    }

    /// The nearest float, or for a finite number the largest.
    pub(super) fn approximate(&self) -> f64 {
        match *self {
            Self::Integer(number) => number as f64,
            Self::Float(number) => number,
            Self::Large(Large::Label(_)) => f64::MAX,
            Self::Large(Large::Computed { ref odd, shift }) => {
                scaled(odd, shift as i64).clamp(f64::MIN, f64::MAX)
            }
        }
    }

    /// A numeral as Lua reads it, but exactly. `None` if the text is none.
    pub(in crate::lua) fn parse(text: &str) -> Option<Outcome<Self>> {
        let (sign, text) = split_sign(text);
        let text = text.to_ascii_lowercase();
        let (radix, mark, text) = match text.strip_prefix("0x") {
            Some(rest) => (16, 'p', rest),
            None => (10, 'e', text.as_str()),
        };
        let is_float = text.contains(['.', mark]);
        let (mantissa, exponent) = text.split_once(mark).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = exponent.parse::<i64>().ok()?.clamp(-9999, 9999);
        let digits = match digits_of(sign, &[whole, fraction].concat(), radix)? {
            Ok(digits) if is_float => digits,
            integer => return Some(integer.and_then(|integer| Self::shifted(integer, 0))),
        };
        let places = fraction.len() as i64;
        let (base, exponent) = match radix {
            16 => (2, exponent - 4 * places),
            _ => (10, exponent - places),
        };
        let float = match radix {
            16 => scaled(&digits, exponent),
            _ => text.parse::<f64>().ok()? * if sign == Sign::Minus { -1.0 } else { 1.0 },
        };
        if float.abs() < FLOATS_END || float.is_infinite() {
            return Some(Ok(Self::Float(float)));
        }
        let power = |exponent: i64| BigInt::from(base).pow(exponent.max(0) as u32);
        let (value, rest) = (digits * power(exponent)).div_rem(&power(-exponent));
        Some(if rest == BigInt::ZERO { Self::shifted(value, 0) } else { inexact() })
    }

    /// An integer in a base from 2 to 36.
    pub(super) fn parse_in(text: &str, radix: u32) -> Option<Outcome<Self>> {
        let (sign, text) = split_sign(text);
        Some(digits_of(sign, text, radix)?.and_then(|integer| Self::shifted(integer, 0)))
    }
}

/// The order of the values. NaN has none.
impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => return Some(a.cmp(b)),
            (Self::Large(Large::Label(a)), Self::Large(Large::Label(b))) => return Some(a.cmp(b)),
            _ => {}
        }
        if let (Some((a, a_shift)), Some((b, b_shift))) = (self.parts(), other.parts()) {
            // A shift of more than all digits decides the matter, and so does a larger one.
            let apart = (a_shift - b_shift).clamp(-2 * MAX_BITS as i64, 2 * MAX_BITS as i64);
            return Some((a << apart.max(0)).cmp(&(b << (-apart).max(0))));
        }
        match (self.natural(), other.natural()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => self.approximate().partial_cmp(&other.approximate()),
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

fn split_sign(text: &str) -> (Sign, &str) {
    let text = text.trim_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    (if text.starts_with('-') { Sign::Minus } else { Sign::Plus }, unsigned)
}

fn digits_of(sign: Sign, text: &str, radix: u32) -> Option<Outcome<BigInt>> {
    let digits: Vec<u8> =
        text.chars().map(|c| c.to_digit(radix).map(|digit| digit as u8)).collect::<Option<_>>()?;
    match digits.len() as u64 {
        0 => None,
        1..=MAX_BITS => BigInt::from_radix_be(sign, &digits, radix).map(Ok),
        _ => Some(too_large()),
    }
}

/// `digits * 2^exponent` as a float.
pub(super) fn scaled(digits: &BigInt, exponent: i64) -> f64 {
    let cut = digits.bits().saturating_sub(120);
    let top = i128::try_from(digits >> cut).unwrap_or_default() as f64;
    // In two halves, as the power alone could leave the range of floats.
    let exponent = (exponent + cut as i64).clamp(-2000, 2000) as i32;
    top * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2)
}

impl fmt::Display for Large {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Label(label) => label.fmt(f),
            Self::Computed { odd, shift } if *shift <= MAX_BITS => (odd << shift).fmt(f),
            Self::Computed { odd, shift } => write!(f, "{odd}*2^{shift}"),
        }
    }
}
