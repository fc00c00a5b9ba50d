//! Numbers and labels as they are set in a picture.
//!
//! Exponents are held as Unicode superscripts, which the writers turn into raised text.

use linemeet_core::Label;

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
/// Between groups of digits.
pub const THIN_SPACE: char = '\u{202f}';

fn lowered(c: char) -> Option<char> {
    char::from_digit(RAISED.iter().position(|&raised| raised == c)? as u32, 10)
}

fn raised(digits: &str) -> String {
    digits.chars().filter_map(|c| c.to_digit(10)).map(|digit| RAISED[digit as usize]).collect()
}

/// The text in runs, each with whether it is an exponent. Characters that no format can hold become spaces.
pub fn runs(text: &str) -> Vec<(bool, String)> {
    let mut runs: Vec<(bool, String)> = Vec::new();
    for c in printable(text).chars() {
        let (is_raised, c) = lowered(c).map_or((false, c), |digit| (true, digit));
        match runs.last_mut() {
            Some((kind, run)) if *kind == is_raised => run.push(c),
            _ => runs.push((is_raised, c.into())),
        }
    }
    runs
}

/// The text without the characters that XML forbids.
pub fn printable(text: &str) -> String {
    crate::words::printable(text).replace(['\u{fffe}', '\u{ffff}'], " ")
}

/// The width at the usual size. The reader's font is not known, so this is that of a wide one.
pub fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        ' ' | ',' | '.' | ':' | ';' | 'i' | 'l' | 'j' | '·' | THIN_SPACE => 3.4,
        'f' | 't' | 'r' | '(' | ')' | '-' | '/' => 4.4,
        _ if lowered(c).is_some() => 5.0,
        'm' | 'w' | 'M' | 'W' | '…' | '@' | '%' => 10.5,
        '+' | '−' | '×' | '=' | 'A'..='Z' => 8.6,
        '\u{2e80}'.. => 11.5,
        _ => 6.9,
    };
    text.chars().map(of).sum()
}

/// The text with its middle left out if it has more than `most` characters.
pub fn elided(text: &str, most: usize) -> String {
    let (count, kept) = (text.chars().count(), most / 2 - 1);
    if count <= most {
        return text.into();
    }
    text.chars().take(kept).chain(['…']).chain(text.chars().skip(count - kept)).collect()
}

/// An exact number, from a million on in groups of three digits.
pub fn number(value: i64) -> String {
    let digits = value.unsigned_abs().to_string();
    let mut text = String::from(if value < 0 { "−" } else { "" });
    for (index, digit) in digits.chars().enumerate() {
        if digits.len() > 6 && index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(THIN_SPACE);
        }
        text.push(digit);
    }
    text
}

/// `count` and the noun, in the plural unless it is one.
pub fn counted(count: i64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub fn power_of_ten(exponent: u32) -> String {
    format!("10{}", raised(&exponent.to_string()))
}

/// `value / 10^exponent`, with no needless zeros.
pub fn scaled(value: i64, exponent: u32) -> String {
    (value as f64 / 10f64.powi(exponent as i32)).to_string().replace('-', "−")
}

/// A number that is exact below a million, and has three digits from there on.
pub fn rounded(value: i64) -> String {
    if value.abs() < 1_000_000 {
        return number(value);
    }
    let text = format!("{:.2e}", value as f64).replace('-', "−");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    let factor = digits.strip_suffix('1').filter(|sign| matches!(*sign, "" | "−"));
    format!("{}10{}", factor.map_or(format!("{digits}·"), String::from), raised(exponent))
}

/// A label with its plain exponents raised, and cut short if it is long.
pub fn label(label: &Label) -> String {
    let text = label.to_string();
    let mut parts = text.split('^');
    let mut set = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (digits, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
        set += &if digits.is_empty() { "^".into() } else { raised(digits) };
        set += rest;
    }
    elided(&set, 20)
}
