//! The string operations, and one node's choice of a new colour.

use crate::audit::auditor::{Auditor, Result};
use crate::audit::evidence::Evidence;
use itertools::{Itertools, iproduct};
use linemeet_core::Natural;
use linemeet_core::colouring::Phase1Colour::{self, Cdone, LocalMax, LocalMin, Number, Pdone};
use rustc_hash::FxHashMap;

fn text(string: &[bool]) -> String {
    string.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}

/// The length of BinaryRep(n).
fn length(n: u64) -> u32 {
    n.max(1).ilog2() + 1
}

fn first_difference(a: &[bool], b: &[bool]) -> Option<usize> {
    a.iter().zip(b).position(|(a, b)| a != b)
}

/// Checks `holds` on the encodings of every two different strings.
fn string_pairs(auditor: &Auditor<'_>, holds: fn(&[bool], &[bool]) -> bool) -> Result<Evidence> {
    let longest = auditor.by_depth(9, 12);
    let mut evidence = Evidence::on_all(format!("all pairs of strings of up to {longest} bits"));
    let strings =
        (1..=longest).flat_map(|n| std::iter::repeat_n([false, true], n).multi_cartesian_product());
    let encoded = strings.map(|string| ((auditor.subject.encode)(&string), string)).collect_vec();
    for ((code, s), (other, t)) in encoded.iter().tuple_combinations() {
        evidence.case(holds(code, other), values!("S": text(s), "T": text(t)));
    }
    Ok(evidence)
}

pub(super) fn decodable(auditor: &Auditor<'_>) -> Result<Evidence> {
    string_pairs(auditor, |a, b| a != b)
}

pub(super) fn suffix_free(auditor: &Auditor<'_>) -> Result<Evidence> {
    string_pairs(auditor, |a, b| first_difference(a, b).is_some())
}

fn small(number: &Natural) -> i64 {
    number.to_u64().and_then(|n| n.try_into().ok()).unwrap_or(i64::MAX)
}

fn choice(auditor: &Auditor<'_>, mine: u64, other: u64) -> i64 {
    small(&(auditor.subject.cv_choice)(&mine.into(), &other.into()))
}

pub(super) fn choice_is_small(auditor: &Auditor<'_>) -> Result<Evidence> {
    let bits = auditor.by_depth(9, 12);
    let mut evidence = Evidence::on_all(format!("all pairs below 2^{bits}"));
    let code =
        |n: u64| (auditor.subject.encode)(&(0..length(n)).map(|i| n >> i & 1 == 1).collect_vec());
    let (codes, mut largest) = ((0..1 << bits).map(code).collect_vec(), vec![0; bits]);
    for (mine, my_code) in (0..).zip(&codes) {
        auditor.context.check()?;
        for (other, code) in (0..).zip(&codes).filter(|&(other, _)| other != mine) {
            let (chosen, l) = (choice(auditor, mine, other), length(mine.min(other)));
            let at = values!("I1": mine, "I2": other, "l": l);
            evidence.at_most(chosen, 8 * i64::from(l) + 3, at);
            let literal =
                first_difference(my_code, code).map(|i| 2 * i as i64 + i64::from(my_code[i]));
            evidence.step(
                "the result is the first index at which the encodings differ, followed by a bit",
                literal == Some(chosen),
                at,
            );
            evidence.step(
                "that index is at most 2 l + 1, so the result is even at most 4 l + 3",
                chosen <= 4 * i64::from(l) + 3,
                at,
            );
            largest[l as usize - 1] = chosen.max(largest[l as usize - 1]);
        }
    }
    evidence.note(format!(
        "The largest results for l = 1..{}: {}.",
        bits - 1,
        largest[..bits - 1].iter().join(", ")
    ));
    Ok(evidence)
}

pub(super) fn new_colour_is_small(auditor: &Auditor<'_>) -> Result<Evidence> {
    let below = auditor.by_depth(256, 1024);
    let mut evidence = Evidence::on_all(format!(
        "own and parent's colour below {below} or special; 8 kinds of child"
    ));
    let with_special = |numbers: Vec<u64>| {
        numbers
            .into_iter()
            .map(|n| Number(n.into()))
            .chain([LocalMin, LocalMax, Pdone, Cdone])
            .collect_vec()
    };
    let (parents, children) =
        (with_special((0..below).collect()), with_special(vec![0, 51, 52, 1 << 40]));
    for (mine, parent, child) in iproduct!(0..below, &parents, &children) {
        let at = values!("mine": mine, "parent": name(parent), "child": name(child));
        let other = if let Number(number) = parent { number } else { &Natural::ZERO };
        let is_defined = parent.is_small() || child.is_small() || *other != mine.into();
        evidence.step(
            "CVChoice is called with two different numbers, as Lemma 6.3 requires",
            is_defined,
            at,
        );
        match (auditor.subject.choose_new_colour)(&mine.into(), parent, child) {
            _ if !is_defined => {}
            Number(new) => {
                evidence.at_most(small(&new), (8 * i64::from(length(mine)) + 3).max(11), at)
            }
            special => evidence.case(matches!(special, Pdone | Cdone), at),
        }
    }
    evidence.note("The lemma lacks the hypothesis that the two arguments of CVChoice differ, and is checked with it. In an execution they do, by Lemma 6.22.");
    Ok(evidence)
}

fn name(colour: &Phase1Colour) -> String {
    if let Number(number) = colour { number.to_string() } else { format!("{colour:?}") }
}

pub(super) fn choices_differ(auditor: &Auditor<'_>) -> Result<Evidence> {
    let below = auditor.by_depth(512, 4096);
    let mut evidence = Evidence::on_all(format!("all triples below {below}"));
    for b in 0..below {
        auditor.context.check()?;
        let others = || (0..below).filter(|&other| other != b);
        let by_b: FxHashMap<i64, u64> = others().map(|c| (choice(auditor, b, c), c)).collect();
        for a in others() {
            let clash = by_b.get(&choice(auditor, a, b));
            evidence.case(clash.is_none(), values!("a": a, "b": b, "c": clash));
            // That look-up stood for every c.
            evidence.cases += below - 2;
        }
    }
    Ok(evidence)
}
