//! The D-blow-up meets within 7 ceil(T / D) rounds where the inner algorithm meets in T.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Blown| linemeet_fuzz::blow_up(&input));
