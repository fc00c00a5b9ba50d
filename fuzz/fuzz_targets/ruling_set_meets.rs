//! `ruling-set` and `ruling-set-plain` meet within their bounds.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Instance| linemeet_fuzz::ruling_set_meets(
    &input
));
