//! Legs agree with the referee, on any algorithm.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Race| linemeet_fuzz::legs(&input));
