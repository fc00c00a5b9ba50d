//! The bits of the two starts on the canonical line, tied together by the carry of `early + gap = late`.

use linemeet_core::{Offset, Position};

/// Higher bits are not tied: no position within the limits has them.
pub(super) const TIED_BITS: u64 = 59;

/// Which agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Early,
    Late,
}

/// What one agent has been told of its position. The bits below `base` are forgotten, except for the
/// carry that they produce: that keeps the number of states logarithmic in the distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct KnownBits {
    base: u64,
    carry: bool,
    asked: u64,
    values: u64,
}

fn bit_of(gap: Offset, index: u64) -> bool {
    gap >> index & 1 == 1
}

/// One column of the addition: the late start's bit, and the carry out.
fn column(early: bool, gap: bool, carry: bool) -> (bool, bool) {
    (early ^ gap ^ carry, u8::from(early) + u8::from(gap) + u8::from(carry) >= 2)
}

impl KnownBits {
    pub(super) fn get(&self, index: u64) -> Option<bool> {
        (index < TIED_BITS && self.asked >> index & 1 == 1).then(|| self.values >> index & 1 == 1)
    }

    /// Remembers a bit, unless it is forgotten or untied.
    pub(super) fn set(&mut self, index: u64, value: bool) {
        if (self.base..TIED_BITS).contains(&index) && self.get(index).is_none() {
            self.asked |= 1 << index;
            self.values |= u64::from(value) << index;
        }
    }

    /// Turns the lowest known bits, up to bit `limit`, into a carry.
    pub(super) fn forget_below(&mut self, limit: u64, role: Role, gap: Offset) {
        while let Some(own) = self.get(self.base).filter(|_| self.base < limit) {
            let gap = bit_of(gap, self.base);
            let early = if role == Role::Early { own } else { own ^ gap ^ self.carry };
            self.carry = column(early, gap, self.carry).1;
            self.asked &= !(1 << self.base);
            self.values &= !(1 << self.base);
            self.base += 1;
        }
    }

    fn top(&self) -> u64 {
        self.base.max((u64::BITS - self.asked.leading_zeros()).into())
    }

    fn admits(&self, index: u64, carry: bool) -> bool {
        index != self.base || carry == self.carry
    }
}

/// A position of the early start that agrees with what both agents were told, if there is one.
pub(super) fn solve(early: &KnownBits, late: &KnownBits, gap: Offset) -> Option<Position> {
    // Both have forgotten the bits below this column, so those are free.
    let first = early.base.min(late.base);
    let low_gap = gap & ((1 << first) - 1);
    // For each carry into the current column, the low bits of some position that produces it.
    let mut lows = [Some(0), (low_gap > 0).then(|| (1 << first) - low_gap)];
    let top = early.top().max(late.top());
    for index in first..top + 1 {
        let mut next = [None; 2];
        for carry in [false, true]
            .into_iter()
            .filter(|&carry| early.admits(index, carry) && late.admits(index, carry))
        {
            let Some(low) = lows[usize::from(carry)] else { continue };
            if index == top {
                return [low, low - (1 << top)]
                    .into_iter()
                    .min_by_key(|start| (2 * start + gap).abs());
            }
            for bit in [false, true].into_iter().filter(|&bit| early.get(index) != Some(!bit)) {
                let (sum, carry) = column(bit, bit_of(gap, index), carry);
                if late.get(index) != Some(!sum) {
                    next[usize::from(carry)].get_or_insert(low | i64::from(bit) << index);
                }
            }
        }
        lows = next;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::iproduct;

    /// What an agent at `start` keeps of its lowest `asked` bits.
    fn told(start: Position, [asked, forgotten]: [u64; 2], role: Role, gap: Offset) -> KnownBits {
        let mut bits = KnownBits::default();
        (0..asked).for_each(|index| bits.set(index, bit_of(start, index)));
        bits.forget_below(forgotten, role, gap);
        bits
    }

    #[test]
    fn bits_agree_just_if_some_start_gives_both() {
        let shapes = Vec::from_iter(iproduct!(2..=4, 0..=3).map(<[u64; 2]>::from));
        for (gap, &ours, &theirs) in iproduct!(-9..=9, &shapes, &shapes) {
            let early = |start| told(start, ours, Role::Early, gap);
            let late = |start| told(start + gap, theirs, Role::Late, gap);
            let real = Vec::from_iter((0..16).map(|start| (early(start), late(start))));
            for (one, other) in iproduct!(0..16, 0..16) {
                let pair = (early(one), late(other));
                let found = solve(&pair.0, &pair.1, gap).map(|start| (early(start), late(start)));
                assert_eq!(found, real.contains(&pair).then_some(pair), "gap {gap}");
            }
        }
    }
}
