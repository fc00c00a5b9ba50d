//! The label parser survives any text, and reads what it prints.
#![cfg_attr(not(test), no_main)]

#[cfg(not(test))]
libfuzzer_sys::fuzz_target!(|text: &str| linemeet_fuzz::label(text));
