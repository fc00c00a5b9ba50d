//! EarlyStopCV is proper, local and on time.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Instance| linemeet_fuzz::colouring(&input));
