//! The warning about a script that relies on integers that wrap round.

use super::{Random, lengths, script};
use linemeet_core::Algorithm;

/// The warnings after a run, in which `x` is a number of 62 bits and `statement` is on line 3.
fn warnings(statement: &str) -> Vec<String> {
    let script =
        script(&format!("local x = 0x3456789abcdef123\n{statement}\nagent:wait(1)")).unwrap();
    lengths(&script, 3).unwrap();
    Algorithm::warnings(&script)
}

#[test]
fn a_pasted_hash_gets_one_warning_with_its_line() {
    for statement in [
        "x = (x * 0x9E3779B97F4A7C15) >> 60",
        "for byte = 1, 8 do x = (x ~ byte) * 0x100000001b3 end",
        "x = x * 6364136223846793005 + 1442695040888963407; x = x >> 33",
        "x = x ~ (x << 13)",
        "x = ~-(x * x)",
    ] {
        let found = warnings(statement);
        let is_right = |only: &String| only.starts_with("mine.lua:3: a product beyond 64 bits");
        assert!(matches!(&found[..], [only] if is_right(only)), "{statement}: {found:?}");
    }
}

#[test]
fn exact_arithmetic_gets_none() {
    for statement in [
        "x = (x * 0x9E3779B97F4A7C15) & 0xFFFFFFFF",
        "x = (x * 4) >> 7",
        "x = (x * 0x9E3779B97F4A7C15 % (1 << 64)) >> 60",
        "x = (x * 4 % (1 << 64)) ~ 1",
        "x = x * x // 1000",
        "x = x & ((1 << 70) - 1) | -(1 << 80) | (4 << 90) >> 1",
    ] {
        assert_eq!(warnings(statement), [""; 0], "{statement}");
    }
}

#[test]
fn there_is_a_warning_just_where_wrapping_gives_another_number() {
    let mut random = Random(5);
    let mut counts = [0, 0];
    for _ in 0..150 {
        let mut number = || (random.below(1 << 30) as i64) << random.pick(&[0, 2, 3, 20]);
        let (a, b, mask) = (number(), number(), number());
        let shift = random.below(64);
        let (exact, wrapped) = (i128::from(a) * i128::from(b), a.wrapping_mul(b));
        let (operation, ours, theirs) = random.pick(&[
            (format!("& {mask}"), exact & i128::from(mask), wrapped & mask),
            (format!("~ {mask}"), exact ^ i128::from(mask), wrapped ^ mask),
            (format!(">> {shift}"), exact >> shift, (wrapped as u64 >> shift) as i64),
        ]);
        let statement = format!("x = {a} * {b} {operation}");
        let differs = ours != i128::from(theirs);
        assert_eq!(warnings(&statement).len(), usize::from(differs), "{statement}");
        counts[usize::from(differs)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
