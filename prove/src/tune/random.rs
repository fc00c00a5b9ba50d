//! Random numbers whose whole state is a seed and a count, which a file can hold.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(super) struct Random {
    generator: Pcg64Mcg,
    draws: u64,
}

impl Random {
    /// The generator of `seed`, after so many `draws`.
    pub(super) fn new(seed: u64, draws: u64) -> Self {
        let mut generator = Pcg64Mcg::seed_from_u64(seed);
        generator.advance(draws.into());
        Self { generator, draws }
    }

    pub(super) fn draws(&self) -> u64 {
        self.draws
    }
}

impl RngCore for Random {
    fn next_u64(&mut self) -> u64 {
        self.draws += 1;
        self.generator.next_u64()
    }

    fn next_u32(&mut self) -> u32 {
        self.next_u64() as u32
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        rand::rand_core::impls::fill_bytes_via_next(self, bytes);
    }
}
