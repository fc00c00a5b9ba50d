//! The construction as the formalisation states it: each step on all nodes of a finite line at once.

use num_bigint::BigUint;
use std::collections::BTreeMap;

type Node = usize;

pub fn level(label: &BigUint) -> usize {
    (1..).find(|&i| *label < tower(i)).unwrap()
}

fn tower(height: usize) -> BigUint {
    (0..height).fold(1u32.into(), |below: BigUint, _| {
        BigUint::from(1u32) << usize::try_from(below).unwrap()
    })
}

/// The prime of each step, by exact powers.
fn primes(degree: u32, level: usize) -> Vec<u32> {
    let mut m = tower(level);
    let mut next = |_| {
        // No smaller q has enough bits.
        let may_do = |&q: &u32| u64::from(((q - 1) / degree + 1) * (q.ilog2() + 1)) >= m.bits();
        let is_prime = |&q: &u32| (2..=q.isqrt()).all(|factor| q % factor != 0);
        let mut candidates = (2..).filter(may_do).filter(is_prime);
        let q = candidates.find(|&q| BigUint::from(q).pow((q - 1) / degree + 1) >= m).unwrap();
        m = BigUint::from(q).pow(2);
        q
    };
    (0..level + 3).map(&mut next).collect()
}

pub struct Literal<'a> {
    pub labels: &'a [BigUint],
    pub spacing: usize,
    /// By degree and level. They take long to find.
    pub primes: &'a mut BTreeMap<(u32, usize), Vec<u32>>,
}

fn within(nodes: &[Node], v: Node, k: usize) -> impl Iterator<Item = Node> {
    nodes.iter().copied().filter(move |&w| w != v && w.abs_diff(v) <= k)
}

impl Literal<'_> {
    /// The nodes by rising value.
    fn linial(&mut self, nodes: &[Node], k: usize, degree: u32, level: usize) -> Vec<Node> {
        let mut values: BTreeMap<_, _> =
            nodes.iter().map(|&v| (v, self.labels[v].clone())).collect();
        for &q in self.primes.entry((degree, level)).or_insert_with(|| primes(degree, level)).iter()
        {
            let at = |v: Node, a: u32| {
                let mut rest = values[&v].clone();
                let mut digits = Vec::new();
                while rest != BigUint::ZERO {
                    digits.push(u64::try_from(&rest % q).unwrap());
                    rest /= q;
                }
                digits
                    .iter()
                    .rev()
                    .fold(0, |sum, digit| (sum * u64::from(a) + digit) % u64::from(q))
            };
            let next = |&v: &Node| {
                assert!(within(nodes, v, k).count() <= degree as usize);
                let a = (0..).find(|&a| within(nodes, v, k).all(|w| at(w, a) != at(v, a))).unwrap();
                (v, BigUint::from(u64::from(a) * u64::from(q) + at(v, a)))
            };
            values = nodes.iter().map(next).collect();
        }
        let mut order = nodes.to_vec();
        order.sort_by_key(|v| &values[v]);
        order
    }

    fn grow(&self, set: &mut Vec<Node>, all: &[Node], cap: usize) {
        let b = |v: Node| set.iter().map(|w| w.abs_diff(v)).fold(cap, usize::min);
        let candidates: Vec<_> = all.iter().copied().filter(|&v| b(v) >= self.spacing).collect();
        let key = |v: Node| (b(v), &self.labels[v]);
        let wins = |&v: &Node| within(&candidates, v, self.spacing - 1).all(|w| key(v) > key(w));
        let added: Vec<_> = candidates.iter().copied().filter(wins).collect();
        set.extend(added);
    }

    /// The members, with their colours.
    pub fn members(&mut self) -> BTreeMap<Node, u8> {
        let r = self.spacing;
        let mut set = Vec::new();
        let mut colours = BTreeMap::<Node, u8>::new();
        for i in 1..=5 {
            let all: Vec<_> =
                (0..self.labels.len()).filter(|&v| level(&self.labels[v]) == i).collect();
            let mut x = all.clone();
            for j in 1..=r.next_power_of_two().ilog2() {
                let k = r.min(1 << j) - 1;
                let mut kept = Vec::new();
                for v in self.linial(&x, k, 2, i) {
                    if within(&kept, v, k).next().is_none() {
                        kept.push(v);
                    }
                }
                x = kept;
            }
            (0..6).for_each(|_| self.grow(&mut x, &all, 3 * r));
            let old = set.len();
            x.retain(|&v| within(&set, v, r - 1).next().is_none());
            set.extend(x);
            (0..4).for_each(|_| self.grow(&mut set, &all, 2 * r));
            for v in self.linial(&set[old..], 9 * r - 1, 16, i) {
                let is_free = |colour: &u8| {
                    within(&set, v, 9 * r - 1).all(|w| colours.get(&w) != Some(colour))
                };
                colours.insert(v, (0..).find(is_free).unwrap());
            }
        }
        colours
    }
}
