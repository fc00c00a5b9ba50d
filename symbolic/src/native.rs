//! Calls of the library on known values. The real sandbox makes them, so they cannot differ from a real run.

use crate::domain::Cause;
use crate::ir::Plain;
use linemeet_core::lua::plain::{NotPlain, Sandbox};

/// Calls a function of `native.lua`.
pub(crate) fn call(function: &str, arguments: &[Plain]) -> Result<Vec<Plain>, Cause> {
    thread_local! {
        /// It keeps nothing from one call to the next, and takes a millisecond to set up.
        static SANDBOX: Result<Sandbox, NotPlain> = Sandbox::new(include_str!("native.lua"));
    }
    let refusal =
        || Cause::NotModelled(format!("{} with these arguments", name(function, arguments)));
    // The sign of NaN shows in its text, and depends on the instructions that computed it.
    let is_nan = |argument: &Plain| matches!(argument, Plain::Float(float) if float.is_nan());
    if arguments.iter().any(is_nan) {
        return Err(refusal());
    }
    let results =
        SANDBOX.with(|sandbox| sandbox.as_ref().map_err(Clone::clone)?.call(function, arguments));
    results.map_err(|why| match why {
        // A script may stop asking for matches before it gets to the one that fails.
        NotPlain::Error(message) if function != "all_matches" => Cause::Error(message),
        _ => refusal(),
    })
}

/// What a script calls the function for which this call stands.
pub(crate) fn name(function: &str, arguments: &[Plain]) -> String {
    match (function, arguments) {
        ("call" | "has_member", [Plain::Text(library), Plain::Text(name), ..]) => {
            let path = format!("{}.{}", library.escape_ascii(), name.escape_ascii());
            path.trim_start_matches("_G.").into()
        }
        _ => "string.gmatch".into(),
    }
}
