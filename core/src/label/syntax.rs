//! Numbers as text: decimal, `0x` hexadecimal, `+`, `*`, `^`, parentheses and `tower(k)`.
//!
//! A short expression can name a number that no machine holds, so every step is metered.

use super::natural::{MAX_DENSE_BITS, Natural};
use num_bigint::BigUint;
use std::fmt;

const MAX_LENGTH: usize = 100_000;
const MAX_HEIGHT: u32 = 1_000_000;
/// Of powers within powers, in the value.
const MAX_DEPTH: u32 = 100;
/// Of the text. Printing a value takes a power and a parenthesis for each step of its depth.
const MAX_NESTING: u32 = 2 * MAX_DEPTH + 10;
/// The 1-bits that all operations of one expression may handle together.
const MAX_WORK: u64 = 4 * MAX_DENSE_BITS;

type Parsed = Result<Natural, String>;

pub(super) fn parse(text: &str) -> Parsed {
    if text.len() > MAX_LENGTH {
        return Err(format!("it has over {MAX_LENGTH} characters; write it with powers of 2"));
    }
    let lower = text.to_ascii_lowercase();
    let mut parser = Parser { rest: &lower, nesting: 0, work: 0 };
    let value = parser.sum()?;
    if !parser.rest.trim().is_empty() {
        return Err(parser.unexpected());
    }
    if value.depth() > MAX_DEPTH {
        return Err(too_deep());
    }
    Ok(value)
}

fn too_deep() -> String {
    format!("it nests more than {MAX_DEPTH} deep; use tower(k)")
}

fn too_large() -> String {
    format!(
        "its value takes more than {MAX_DENSE_BITS} binary digits to hold; write it as a short sum of powers of 2"
    )
}

struct Parser<'a> {
    rest: &'a str,
    nesting: u32,
    work: u64,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> String {
        let cause = match self.rest.trim_start().chars().next() {
            Some(found) => format!("unexpected {found:?}"),
            None => "it ends too soon".into(),
        };
        format!("{cause}; write a positive integer such as 41, 0xff, 2^64+1 or tower(6)")
    }

    fn spend(&mut self, work: u64) -> Result<(), String> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK { Err(too_large()) } else { Ok(()) }
    }

    fn nested(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        self.nesting += 1;
        let value = if self.nesting > MAX_NESTING { Err(too_deep()) } else { part(self) };
        self.nesting -= 1;
        value
    }

    fn sum(&mut self) -> Parsed {
        let first = self.product()?;
        if !self.rest.trim_start().starts_with('+') {
            return Ok(first);
        }
        let mut ones = first.ones().into_owned();
        while self.eat("+") {
            ones.extend_from_slice(&self.product()?.ones());
        }
        self.spend(ones.len() as u64)?;
        Ok(Natural::sum_of_powers(ones))
    }

    fn product(&mut self) -> Parsed {
        let mut value = self.power()?;
        while self.eat("*") {
            let factor = self.power()?;
            value = self.multiply(&value, &factor)?;
        }
        Ok(value)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.eat("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        self.raise(&base, &exponent)
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("tower") {
            let height = self.bracket()?.to_u64().filter(|&k| k <= MAX_HEIGHT.into());
            let too_high = || format!("a tower's height is at most {MAX_HEIGHT}");
            return height.map(|k| Natural::tower(k as u32)).ok_or_else(too_high);
        }
        if self.rest.trim_start().starts_with('(') {
            return self.bracket();
        }
        let radix = if self.eat("0x") { 16 } else { 10 };
        let text = self.rest.trim_start();
        let (digits, rest) =
            text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
        let dense =
            BigUint::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| self.unexpected())?;
        self.rest = rest;
        self.dense(&dense)
    }

    fn bracket(&mut self) -> Parsed {
        if !self.eat("(") {
            return Err(self.unexpected());
        }
        let value = self.nested(Self::sum)?;
        if self.eat(")") { Ok(value) } else { Err(self.unexpected()) }
    }

    fn dense(&mut self, dense: &BigUint) -> Parsed {
        if dense.bits() > MAX_DENSE_BITS {
            return Err(too_large());
        }
        self.spend(dense.bits())?;
        Ok(Natural::from_dense(dense))
    }

    fn multiply(&mut self, a: &Natural, b: &Natural) -> Parsed {
        let (x, y) = (a.ones(), b.ones());
        if x.len().min(y.len()) > 4
            && let Some((a, b)) = a.to_dense().zip(b.to_dense())
        {
            return self.dense(&(a * b));
        }
        // Each pair of 1-bits adds two exponents, at a cost that follows their sizes.
        let sizes = |ones: &[Natural]| ones.iter().map(Natural::size).sum::<u64>();
        self.spend(sizes(&x) * y.len() as u64 + sizes(&y) * x.len() as u64)?;
        Ok(Natural::sum_of_powers(x.iter().flat_map(|i| y.iter().map(|j| i.add(j)))))
    }

    fn raise(&mut self, base: &Natural, exponent: &Natural) -> Parsed {
        if let [only] = &*base.ones() {
            return Ok(Natural::power_of_two(self.multiply(only, exponent)?));
        }
        if *base == Natural::ZERO && *exponent != Natural::ZERO {
            return Ok(Natural::ZERO);
        }
        let exponent = exponent.to_u64().filter(|&e| e <= MAX_DENSE_BITS).ok_or_else(too_large)?;
        match base.to_dense() {
            Some(dense) if dense.bits().saturating_sub(1) * exponent <= MAX_DENSE_BITS => {
                self.dense(&dense.pow(exponent as u32))
            }
            _ => (0..exponent).try_fold(1.into(), |value, _| self.multiply(&value, base)),
        }
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// More powers than this read worse than hexadecimal.
        const MAX_TERMS: usize = 6;
        if let Some(word) = self.to_u64() {
            return word.fmt(f);
        }
        let ones = self.ones();
        let (high, low) = ones.split_at(ones.partition_point(|one| *one >= 64.into()));
        if high.len() > MAX_TERMS
            && let Some(dense) =
                self.to_dense().filter(|dense| dense.bits() < 32 * high.len() as u64)
        {
            return write!(f, "{dense:#x}");
        }
        for (index, one) in high.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { "+" })?;
            match (one.to_u64(), one.tower_height()) {
                (Some(word), _) => write!(f, "2^{word}")?,
                (None, Some(height)) if height < MAX_HEIGHT => write!(f, "tower({})", height + 1)?,
                (None, Some(_)) => write!(f, "2^{one}")?,
                (None, None) => write!(f, "2^({one})")?,
            }
        }
        match low {
            [] => Ok(()),
            low => write!(f, "+{}", Natural::sum_of_powers(low.iter().cloned())),
        }
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
