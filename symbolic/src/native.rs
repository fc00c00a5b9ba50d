//! Literals and pure library functions on known values, left to the real Lua so that none is
//! written twice.

use crate::domain::Cause;
use crate::numbers::EXACT;
use crate::syntax::{Plain, Text};
use mlua::{Lua, MultiValue, StdLib, Value};

const MEMORY: usize = 4 << 20;
/// The most ways in which the repetitions of a pattern may share a text.
const MAX_MATCHES: f64 = 1e6;

fn with_lua<T>(work: impl FnOnce(&Lua) -> mlua::Result<T>) -> mlua::Result<T> {
    fn start() -> mlua::Result<Lua> {
        let lua = Lua::new_with(StdLib::MATH | StdLib::STRING, Default::default())?;
        lua.set_memory_limit(MEMORY)?;
        let all_matches = "local found = {}
            local function keep(...) found[#found + 1] = select('#', ...)
              for i = 1, select('#', ...) do found[#found + 1] = (select(i, ...)) end return ... end
            local function from(i) if i <= #found then return found[i], from(i + 1) end end
            local step = string.gmatch(...)
            while keep(step()) do end
            return from(1)";
        lua.globals().set("matches", lua.load(all_matches).into_function()?)?;
        Ok(lua)
    }
    thread_local! {
        static LUA: mlua::Result<Lua> = start();
    }
    LUA.with(|lua| work(lua.as_ref().map_err(Clone::clone)?))
}

fn plain(value: Value) -> Option<Plain> {
    Some(match value {
        Value::Nil => Plain::Nil,
        Value::Boolean(truth) => Plain::Boolean(truth),
        Value::Integer(number) => Plain::Integer(number),
        Value::Number(number) => Plain::Float(number),
        Value::String(text) => Plain::Text(Text::from(&*text.as_bytes())),
        _ => return None,
    })
}

/// Whether a script's exact numbers may part from Lua's own here.
fn is_large(value: &Plain) -> bool {
    match *value {
        Plain::Integer(number) => (number as f64).abs() >= EXACT,
        Plain::Float(number) => number.is_finite() && number.abs() >= EXACT,
        _ => false,
    }
}

/// The value of a literal. `None` if it is a large number that is not written as a plain integer.
pub(crate) fn literal(text: &str) -> Option<Plain> {
    let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let (digits, radix) = hexadecimal.map_or((text, 10), |digits| (digits, 16));
    if digits.chars().all(|digit| digit.is_digit(radix)) {
        return i64::from_str_radix(digits, radix).ok().map(Plain::Integer);
    }
    let value = with_lua(|lua| lua.load(format!("return {text}")).eval()).ok();
    value.and_then(plain).filter(|value| !is_large(value))
}

/// Calls a function such as `string.sub`.
pub(crate) fn call(name: &str, arguments: &[Plain]) -> Result<Vec<Plain>, Cause> {
    let refusal = || Cause::NotModelled(format!("{name} with these arguments"));
    if !is_safe(name, arguments) {
        return Err(refusal());
    }
    let results = with_lua(|lua| {
        let function: mlua::Function = match name.split_once('.') {
            Some((library, name)) => lua.globals().get::<mlua::Table>(library)?.get(name)?,
            None => lua.globals().get(name)?,
        };
        let arguments = arguments.iter().map(|argument| match argument {
            Plain::Nil => Ok(Value::Nil),
            Plain::Boolean(truth) => Ok(Value::Boolean(*truth)),
            Plain::Integer(number) => Ok(Value::Integer(*number)),
            Plain::Float(number) => Ok(Value::Number(*number)),
            Plain::Text(text) => lua.create_string(&**text).map(Value::String),
        });
        function.call::<MultiValue>(arguments.collect::<mlua::Result<MultiValue>>()?)
    });
    let results = results.map_err(|_| refusal())?.into_iter();
    results.map(|one| plain(one).filter(|one| !is_large(one)).ok_or_else(refusal)).collect()
}

/// Whether the call is quick, and gives what it gives in a script.
fn is_safe(name: &str, arguments: &[Plain]) -> bool {
    use Plain::{Float, Integer, Text};
    match (name, arguments) {
        // The sign of NaN shows in its text, and depends on how it was computed.
        _ if arguments.iter().any(|one| matches!(one, Float(number) if number.is_nan())) => false,
        ("tostring", _) => true,
        ("math.fmod", [Integer(_), Float(_), ..] | [Float(_), Integer(_), ..]) => false,
        _ if arguments.iter().any(is_large) => false,
        ("tonumber", [Text(text), Integer(base)]) => (*base as f64).powi(text.len() as i32) < EXACT,
        ("tonumber", [Text(text), ..]) => text.len() <= 15,
        ("string.rep", [Text(text), ..]) => !text.is_empty(),
        ("string.rep", _) => false,
        ("string.format", [Text(form), ..]) => {
            let conversion = |rest: &[u8]| rest.iter().copied().find(u8::is_ascii_alphabetic);
            form.split(|&byte| byte == b'%').skip(1).all(|rest| conversion(rest) != Some(b'p'))
        }
        ("string.find" | "string.match" | "string.gsub" | "matches", _) => {
            let [Text(text), Text(pattern), ..] = arguments else { return false };
            let count = |signs: &[u8]| pattern.iter().filter(|s| signs.contains(s)).count() as i32;
            let references =
                pattern.windows(2).filter(|two| matches!(two, [b'%', b'b' | b'0'..=b'9']));
            let cuts = 1 + count(b"-+*") + references.count() as i32;
            (text.len() as f64 + 1.0).powi(cuts) * 2_f64.powi(count(b"?")) <= MAX_MATCHES
        }
        _ if name.starts_with("math.") => !arguments.iter().any(|one| matches!(one, Text(_))),
        _ => true,
    }
}
