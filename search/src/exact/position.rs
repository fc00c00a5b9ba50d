//! Which bits the two starts on the canonical line can have together.
//!
//! The adversary chooses each agent's position bit by bit, as the agent asks. But the starts are `gap` apart, so
//! their bits must fit the binary addition `early + gap = late`. With a gap of 1:
//!
//! ```text
//!   early   ... 1 1        If the early start ends in 11, the late one must end in 00.
//! + gap     ... 0 1
//! = late    ... 0 0
//! ```
//!
//! All that the low columns of an addition pass on to the high ones is a carry. So an agent's low bits can be
//! forgotten, if the carry is kept. That leaves 2 states where k low bits would make 2^k, and is why the search
//! stays small at large distances. [`solve`] finds a position that fits what both agents were told, by dynamic
//! programming over the columns, with the carry as its state.

use linemeet_core::{Offset, Position};

/// Only the bits below this are tied together. No position within the limits has a higher one.
pub(super) const TIED_BITS: u64 = 59;

/// Which agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Early,
    Late,
}

/// One agent's place in the addition `early + gap = late`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Addition {
    pub(super) role: Role,
    pub(super) gap: Offset,
}

/// What one agent has been told of its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct KnownBits {
    /// The bits below this column are forgotten.
    first_kept: u64,
    /// The carry that the forgotten bits send into that column.
    carry: bool,
    /// A mask of the bits that are known.
    known: u64,
    /// Their values. All other bits are 0.
    values: u64,
}

/// In two's complement.
fn bit_of(number: i64, index: u64) -> bool {
    (number >> index) & 1 == 1
}

/// One column of the addition: the late start's bit, and the carry into the next column.
fn full_adder(early: bool, gap: bool, carry: bool) -> (bool, bool) {
    let sum = u8::from(early) + u8::from(gap) + u8::from(carry);
    (sum % 2 == 1, sum >= 2)
}

impl KnownBits {
    pub(super) fn get(&self, index: u64) -> Option<bool> {
        let is_known = index < TIED_BITS && (self.known >> index) & 1 == 1;
        is_known.then(|| (self.values >> index) & 1 == 1)
    }

    /// Remembers a bit, unless it is already known, forgotten, or too high to be tied.
    pub(super) fn set(&mut self, index: u64, value: bool) {
        if (self.first_kept..TIED_BITS).contains(&index) && self.get(index).is_none() {
            self.known |= 1 << index;
            self.values |= u64::from(value) << index;
        }
    }

    /// Replaces the known bits below `limit` by their carry. It stops at a bit that is not known, as the carry
    /// out of that column is not known either.
    pub(super) fn forget_below(&mut self, limit: u64, addition: Addition) {
        while self.first_kept < limit
            && let Some(own_bit) = self.get(self.first_kept)
        {
            let column = self.first_kept;
            let gap_bit = bit_of(addition.gap, column);
            let early_bit = match addition.role {
                Role::Early => own_bit,
                // The late bit is the exclusive or of the other three, which can be solved for the early one.
                Role::Late => own_bit ^ gap_bit ^ self.carry,
            };
            (_, self.carry) = full_adder(early_bit, gap_bit, self.carry);
            self.known &= !(1 << column);
            self.values &= !(1 << column);
            self.first_kept += 1;
        }
    }

    /// The column above all those that the agent was told of.
    fn width(&self) -> u64 {
        let above_known = u64::from(u64::BITS - self.known.leading_zeros());
        above_known.max(self.first_kept)
    }

    fn allows_bit(&self, column: u64, bit: bool) -> bool {
        self.get(column).is_none_or(|known| known == bit)
    }

    fn allows_carry(&self, column: u64, carry: bool) -> bool {
        column != self.first_kept || carry == self.carry
    }
}

/// For no carry and for a carry into some column: bits of the early start below that column which produce it,
/// and agree with all that is known. `None` if there are no such bits.
type LowBitsByCarry = [Option<Position>; 2];

/// A position of the early start that agrees with what both agents were told, if there is one.
pub(super) fn solve(early: &KnownBits, late: &KnownBits, gap: Offset) -> Option<Position> {
    // Both agents have forgotten the bits below this column, so those are free. Zeros make no carry. Bits that
    // fill up the gap's own to the next power of two make one, unless the gap has only zeros there.
    let first = early.first_kept.min(late.first_kept);
    let low_gap = gap & ((1 << first) - 1);
    let mut low_bits: LowBitsByCarry = [Some(0), (low_gap > 0).then(|| (1 << first) - low_gap)];

    // The low bits with this carry into this column, unless an agent remembers the other carry there.
    let allowed = |low_bits: LowBitsByCarry, column, carry: bool| {
        let is_allowed = early.allows_carry(column, carry) && late.allows_carry(column, carry);
        if is_allowed { low_bits[usize::from(carry)] } else { None }
    };

    let width = early.width().max(late.width());
    for column in first..width {
        let mut next: LowBitsByCarry = [None; 2];
        for carry in [false, true] {
            let Some(low) = allowed(low_bits, column, carry) else { continue };
            for early_bit in [false, true] {
                let (late_bit, carry_out) = full_adder(early_bit, bit_of(gap, column), carry);
                if early.allows_bit(column, early_bit) && late.allows_bit(column, late_bit) {
                    // Any one way to reach a carry will do, as the higher columns see nothing else.
                    let extended = low | (i64::from(early_bit) << column);
                    next[usize::from(carry_out)].get_or_insert(extended);
                }
            }
        }
        low_bits = next;
    }

    let low = allowed(low_bits, width, false).or(allowed(low_bits, width, true))?;
    // The higher bits may be all 0 or all 1. The simpler witness has the middle of the two starts nearer to 0.
    let (non_negative, negative) = (low, low - (1 << width));
    [non_negative, negative].into_iter().min_by_key(|start| (2 * start + gap).abs())
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::iproduct;

    /// What an agent at `start` keeps of its lowest `asked` bits.
    fn told(start: Position, [asked, forgotten]: [u64; 2], role: Role, gap: Offset) -> KnownBits {
        let mut bits = KnownBits::default();
        (0..asked).for_each(|index| bits.set(index, bit_of(start, index)));
        bits.forget_below(forgotten, Addition { role, gap });
        bits
    }

    #[test]
    fn after_a_start_that_ends_in_11_comes_one_that_ends_in_00() {
        let two_bits = |start| told(start, [2, 0], Role::Early, 1);
        assert_eq!(solve(&two_bits(0b11), &two_bits(0b00), 1), Some(-1));
        assert_eq!(solve(&two_bits(0b11), &two_bits(0b10), 1), None);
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
