//! `known-distance-fast` meets within its bound. The fuzzer is rewarded for slow meetings.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|input: linemeet_fuzz::Instance| linemeet_fuzz::rendezvous(
    "known-distance-fast",
    &input
));
