//! Every engine agrees with round-by-round enumeration, on the random scripts of any seed.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|seed: u64| {
    use linemeet_fuzz::scripts::{hold_engines, hold_prover, hold_prover_on_sample};
    for hold in [hold_engines, hold_prover, hold_prover_on_sample] {
        hold(seed, &mut Default::default());
    }
});
