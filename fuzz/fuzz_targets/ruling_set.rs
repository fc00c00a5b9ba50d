//! The ruling set has the properties G1 to G5.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Instance| linemeet_fuzz::ruling_set(&input));
