//! Reading a polynomial from text: integers and names, with `+`, `-`, `*` and parentheses.

use crate::polynomial::Polynomial;
use num_bigint::BigInt;

/// Deeper parentheses, a higher degree, more terms or longer numbers are of no use, and could take long.
const MAX_DEPTH: usize = 64;
const MAX_DEGREE: usize = 8;
const MAX_TERMS: usize = 256;
const MAX_DIGITS: usize = 100;

/// What is wrong, and at which character, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at position {position}, {cause}")]
pub(crate) struct Mistake {
    position: usize,
    cause: String,
}

/// `symbol` gives the meaning of a name, or says why there is none.
pub(crate) fn parse(
    text: &str,
    symbol: &dyn Fn(&str) -> Result<Polynomial, String>,
) -> Result<Polynomial, Mistake> {
    let mut parser = Parser { text, rest: text, symbol };
    let sum = parser.sum(0)?;
    match parser.peek() {
        None => Ok(sum),
        Some(')') => Err(parser.mistake("this `)` has no `(`")),
        Some(_) => Err(parser.stray()),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    symbol: &'a dyn Fn(&str) -> Result<Polynomial, String>,
}

impl Parser<'_> {
    fn mistake(&self, cause: impl Into<String>) -> Mistake {
        let before = &self.text[..self.text.len() - self.rest.len()];
        Mistake { position: before.chars().count() + 1, cause: cause.into() }
    }

    /// What stands where an operator should.
    fn stray(&mut self) -> Mistake {
        let cause = match self.peek() {
            None => "a `)` is missing".into(),
            Some(next) if next.is_alphanumeric() || next == '(' => "a `*` is missing".into(),
            Some('^') => "`^` cannot be decided; write a power as a product, as in D*D".into(),
            Some('/' | '.') => "only whole numbers can be decided; round up".into(),
            Some(other) => format!("`{}` is none of + - * ( )", other.escape_debug()),
        };
        self.mistake(cause)
    }

    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(sign);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    fn sum(&mut self, depth: usize) -> Result<Polynomial, Mistake> {
        let mut sum = self.product(depth)?;
        loop {
            if self.eat('+') {
                sum = sum + &self.product(depth)?;
            } else if self.eat('-') {
                sum = sum - &self.product(depth)?;
            } else {
                return Ok(sum);
            }
            if sum.terms().count() > MAX_TERMS {
                return Err(self.mistake(format!("the sum has over {MAX_TERMS} terms")));
            }
        }
    }

    fn product(&mut self, depth: usize) -> Result<Polynomial, Mistake> {
        let mut product = self.factor(depth)?;
        while self.eat('*') {
            let too_high = self.mistake(format!("the degree passes {MAX_DEGREE}"));
            let factor = self.factor(depth)?;
            if product.degree() + factor.degree() > MAX_DEGREE {
                return Err(too_high);
            }
            product = product * &factor;
            if product.terms().count() > MAX_TERMS {
                return Err(self.mistake(format!("the product has over {MAX_TERMS} terms")));
            }
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Result<Polynomial, Mistake> {
        if depth > MAX_DEPTH {
            return Err(self.mistake("the nesting is too deep"));
        }
        if self.eat('-') {
            return Ok(-&self.factor(depth + 1)?);
        }
        if self.eat('(') {
            let inner = self.sum(depth + 1)?;
            return if self.eat(')') { Ok(inner) } else { Err(self.stray()) };
        }
        let is_number = self.peek().is_some_and(|next| next.is_ascii_digit());
        let ends = |c: char| if is_number { !c.is_ascii_digit() } else { !is_in_name(c) };
        let (word, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        let value = match word.len() {
            0 => Err("a number, a name or `(` is missing".into()),
            1..=MAX_DIGITS if is_number => {
                Ok(Polynomial::number(word.parse::<BigInt>().unwrap_or_default()))
            }
            1..=MAX_DIGITS => (self.symbol)(word),
            _ => Err("this word is too long".into()),
        };
        let value = value.map_err(|cause| self.mistake(cause))?;
        self.rest = rest;
        Ok(value)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
