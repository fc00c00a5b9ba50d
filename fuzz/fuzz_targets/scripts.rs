//! Every engine agrees with round-by-round enumeration, on the random script of any seed.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|seed: u64| linemeet_fuzz::scripts::hold_engines(
    seed,
    &mut Default::default()
));
