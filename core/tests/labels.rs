//! Tower labels against big integers, and their syntax.

mod support;

use linemeet_core::{Label, Natural};
use num_bigint::BigUint;
use proptest::prelude::*;
use support::{any_label, label, seeded};

/// Sparse and dense numbers, around the word size and around 2^65536, where log* steps from 5 to 6.
fn big() -> impl Strategy<Value = BigUint> {
    let bit = prop_oneof![0..6u64, 60..70u64, 0..300u64, 65534..65538u64];
    let sparse = proptest::collection::vec(bit, 1..5)
        .prop_map(|bits| bits.iter().map(|&bit| BigUint::from(1u8) << bit).sum());
    prop_oneof![3 => sparse, 1 => proptest::collection::vec(1..=u32::MAX, 1..6).prop_map(BigUint::new)]
}

fn natural(big: &BigUint) -> Natural {
    label(&format!("{big:#x}")).value().clone()
}

/// By the definition, on integers: log2 x <= t exactly if ceil(log2 x) <= t.
fn log_star(big: &BigUint) -> u32 {
    if *big <= 1u8.into() { 0 } else { 1 + log_star(&(big - 1u8).bits().into()) }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn towers_agree_with_big_integers(a in big(), b in big(), index in prop_oneof![0..80u64, 65530..65540u64]) {
        let (x, y) = (natural(&a), natural(&b));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        prop_assert_eq!(x.add(&y), natural(&(&a + &b)));
        prop_assert_eq!(x.shifted(&index.into()), natural(&(&a << index)));
        prop_assert_eq!(x.log_star(), log_star(&a));
        prop_assert_eq!(x.bit_length(), a.bits().into());
        prop_assert_eq!(x.bit(&index.into()), a.bit(index));
        prop_assert_eq!(x.lowest_differing_bit(&y), (&a ^ &b).trailing_zeros().map(Natural::from));
        prop_assert_eq!(label(&format!("({x}) * ({y})")).value().clone(), natural(&(&a * &b)));
    }

    #[test]
    fn a_label_reads_back_as_it_prints(value in any_label()) {
        prop_assert_eq!(label(&value.to_string()), value);
    }

    #[test]
    fn order_and_sums_fit_together_on_towers(a in any_label(), b in any_label(), c in any_label()) {
        let (a, b, c) = (a.value(), b.value(), c.value());
        prop_assert_eq!(a.add(c).cmp(&b.add(c)), a.cmp(b));
        prop_assert_eq!(a.add(b).add(c), a.add(&c.add(b)));
        prop_assert_eq!(Natural::power_of_two(a.clone()).log_star(), 1 + a.log_star());
        prop_assert!(a > b || a.log_star() <= b.log_star());
    }
}

#[test]
fn levels_step_at_the_towers() {
    let levels = [
        ("1", 1),
        ("2", 1),
        ("3", 2),
        ("4", 2),
        ("5", 3),
        ("16", 3),
        ("17", 4),
        ("65536", 4),
        ("65537", 5),
    ];
    let high = [
        ("2^65536", 5),
        ("2^65536+1", 6),
        ("2^65537", 6),
        ("tower(20)", 20),
        ("2*tower(999999)", 1_000_000),
    ];
    for (text, level) in levels.into_iter().chain(high) {
        assert_eq!(label(text).level().get(), level, "{text}");
    }
}

#[test]
fn expressions_follow_the_usual_rules() {
    let pairs = [
        ("2+3*4", "14"),
        ("2^3^2", "512"),
        (" (1 + 2) * 0xFF ", "765"),
        ("10^20", "100000000000000000000"),
        ("4^tower(7)", "tower(8)^2"),
    ];
    for (expression, value) in pairs
        .into_iter()
        .chain([("2^2^2^2^2^2", "tower(6)"), ("(tower(7)+1)^2", "tower(7)^2+2*tower(7)+1")])
    {
        assert_eq!(label(expression), label(value), "{expression}");
    }
}

#[test]
fn what_is_no_label_is_refused() {
    let (deep, long, costly) =
        ("(".repeat(50_000), "9".repeat(200_000), "3^160000+".repeat(5000) + "1");
    let texts = [
        "",
        "0",
        "0*5",
        "-3",
        "1.5",
        "1e3",
        "2^",
        "(3",
        "3)",
        "0x",
        "1 000",
        "tower 3",
        "3^2^64",
        "tower(2^64)",
        "(tower(9)+1)^99999",
    ];
    for text in texts.into_iter().chain([&*deep, &long, &costly]) {
        let message = text.parse::<Label>().expect_err(text).to_string();
        assert!(message.len() < 250 && !message.contains('\n'), "{message}");
    }
}
