//! An overflow gives the right number or an error with its line.

use super::{Random, failure, lengths, script};
use linemeet_core::lua::Script;
use linemeet_core::{Algorithm, Distance, Kappa, Level, MAX_ROUNDS, Setting};
use num_bigint::BigInt;
use num_integer::Integer;

/// Text with as few brackets as Lua needs, the priority of its outermost operator, and its value.
type Expression = (String, u8, BigInt);

fn bracketed((text, priority, _): &Expression, least: u8) -> String {
    if *priority < least { format!("({text})") } else { text.clone() }
}

fn expression(random: &mut Random, depth: u32) -> Expression {
    if depth == 0 {
        let power = BigInt::from(1) << random.pick(&[0, 1, 3, 31, 32, 52, 53, 62, 63, 64, 100]);
        let value: BigInt = power + random.pick(&[-1, 0, 0, 1, 5]);
        let text = if random.below(4) == 0 { format!("0x{value:x}") } else { value.to_string() };
        return (text, 99, value);
    }
    let a = expression(random, depth - 1);
    let other_depth = random.below(depth as usize) as u32;
    let b = expression(random, other_depth);
    let shift = random.pick(&[0_usize, 1, 31, 62, 63, 64, 65]);
    let binary = |sign: &str, priority: u8, value: BigInt| {
        (
            format!("{} {sign} {}", bracketed(&a, priority), bracketed(&b, priority + 1)),
            priority,
            value,
        )
    };
    let (x, y) = (&a.2, &b.2);
    match random.below(14) {
        0 | 1 => binary("+", 10, x + y),
        2 | 3 => binary("-", 10, x - y),
        4 if *y != BigInt::ZERO => binary("//", 11, x.div_floor(y)),
        5 if *y != BigInt::ZERO => binary("%", 11, x.mod_floor(y)),
        6 => binary("&", 6, x & y),
        7 => random.pick(&[binary("|", 4, x | y), binary("~", 5, x ^ y)]),
        8 => (format!("{} << {shift}", bracketed(&a, 7)), 7, x << shift),
        9 if *x >= BigInt::ZERO => (format!("{} >> {shift}", bracketed(&a, 7)), 7, x >> shift),
        10 => (format!("- {}", bracketed(&a, 12)), 12, -x),
        11 => (format!("math.abs({})", a.0), 99, x.magnitude().clone().into()),
        12 => (format!("math.floor({} * 2^{shift})", bracketed(&a, 11)), 99, x << shift),
        _ => binary("*", 11, x * y),
    }
}

#[test]
fn integers_are_those_of_mathematics() {
    let mut random = Random(1);
    for _ in 0..40 {
        let check = |_| {
            let (text, _, value) = expression(&mut random, 4);
            format!(
                "do local x = {text} assert(tostring(x) == '{value}', tostring(x) .. ' is not {value}') end"
            )
        };
        let lines = Vec::from_iter((0..100).map(check));
        let result = lengths(&script(&lines.join("\n")).unwrap(), 1);
        result.unwrap_or_else(|error| {
            let line: usize = error.to_string().split(':').nth(1).unwrap().parse().unwrap();
            panic!("{error}\n{}", lines[line - 2])
        });
    }
}

#[test]
fn every_way_to_a_large_number_is_exact() {
    for claim in [
        "(1 << 63) - 1 == math.maxinteger and math.type((1 << 63) - 1) == 'integer'",
        "12345 & ((1 << 64) - 1) == 12345 and -2 & 0xFFFFFFFFFFFFFFFF == 18446744073709551614",
        "-math.mininteger == 1 << 63 and math.abs(math.mininteger) > 0 and math.mininteger // -1 > 0",
        "'9223372036854775807' + 1 == 1 << 63 and '0x10000000000000001' * '1' == (1 << 64) + 1",
        "'9007199254740993.0' + 0 == 9007199254740993 and -'0x8000000000000000' == math.mininteger",
        "tonumber('0x10000000000000001') > 1 and tonumber('1' .. ('0'):rep(64), 2) == 1 << 64",
        "tonumber(' 12 ') == 12 and tonumber('1e1') == 10 and not tonumber('1e') and tonumber('-z', 36) == -35",
        "math.tointeger(2^70) == 1 << 70 and math.floor('18446744073709551617') == (1 << 64) + 1",
        "2^60 + 1 - 2^60 == 1 and 10^23 == 100000000000000000000000 and 1e23 == 10^23 and 3^40 % 10 == 1",
        "(10^18 + 2) / 2 == 500000000000000001 and 1.5 * (10^18 + 2) == 1500000000000000003",
        "math.floor(2^40) * math.floor(2^40) == 1 << 80 and math.fmod(-(1 << 70) - 1, 2) == -1",
        "1 / 2^60 == 2^-60 and 0x1p70 == 2^70 and 0x.8p1 == 1 and 1e999 == math.huge and 2^2000 < math.huge",
        "1 << 1000000007 > 1 << 1000000006 and 4 * (2 << 5000) == 2^5003 and -(1 << 5000) < math.mininteger",
        "type(1 << 64) == 'number' and ({ [1 << 64] = 7 })[2^64] == 7 and 'x' .. (1 << 64) == 'x18446744073709551616'",
        "math.max(1, 1 << 64) == 2^64 and math.log(2^70, 2) == 70 and (1 << 70):bit_length() == 71",
        "agent:label(1) == 2^70 + 5 and agent:label(1) > 1 << 70 and agent:label(1) > 0.5 and agent:label(1) > -(1 << 80)",
        "-1 >> 1 == math.maxinteger and 1 >> -64 == 1 << 64 and 1 << -1 == 0 and ~(1 << 64) == -(1 << 64) - 1",
        "(function(n) for x = 1 << 62, 1 << 64, 1 << 62 do n = n + 1 end return n end)(0) == 4",
        "(function() for x = 1, 1e30 do if x == 3 then return true end end end)()",
    ] {
        let script = script(&format!("agent:walk(1) assert({claim})")).unwrap();
        assert_eq!(lengths(&script, 1), Ok(vec![1]), "{claim}");
    }
}

#[test]
fn the_rest_of_lua_reads_as_before() {
    for claim in [
        "2^3^2 == 512 and -2^2 == -4 and 2^-1 == 0.5 and 1 .. 2 + 3 == '15' and - -3 == 3 and 7 // 2.0 == 3",
        "tostring(2^3) == '8.0' and tostring(6 / 2) == '3.0' and 1 / 0 == math.huge and -5.5 % 2 == 0.5",
        "1 / -(0.0) < 0 and 5 % -3 == -1 and -7 // 2 == -4 and math.huge - 1 == math.huge and 0 / 0 ~= 0 / 0",
        "'a+b' == [[a+b]] and \"\\\"-1\" == [=[\"-1]=] and #'--' --[==[ ]] + 1 ]==] + 1 == 3 and 1e+1-1 == 9 and 0xe+1 == 15",
        "(function(...) local a <const>, b = 1, ... + 1 goto x ::x:: return-a+b, ... end)(5, 6) == 5",
        "(function(t) t.x = 1 + 1 (function() t.x = t.x * 3 end)() return t.x end){} == 6",
        "(function(m) local t = setmetatable({}, m) return 1 + t .. -t .. t << 1 end){ \
            __add = function() return 1 end, __unm = function() return 2 end, \
            __concat = function(_, t) return t end, __shl = function() return 'shl' end } == 'shl'",
        "(function(s, n) for k = n, 1, -1 do s = s .. k end for k = n - 2, 2, 0.5 do s = s .. ' ' .. k end \
            for k = n, 2 do s = s .. '?' end for k = n, select(1, 4, 9) do s = s .. ' ' .. k end return s end)('', 3) \
            == '321 1.0 1.5 2.0 3 4'",
        "(function() local _0_add = 1 return _0_add + 1 end)() == 2",
    ] {
        let script = script(&format!("agent:walk(1) assert({claim})")).unwrap();
        assert_eq!(lengths(&script, 1), Ok(vec![1]), "{claim}");
    }
}

#[test]
fn what_has_no_exact_value_is_an_error_with_its_line() {
    for (body, words) in [
        ("return 3^10000", "overflows 4096 bits"),
        ("local x = 3 while true do x = x * x end", "overflows 4096 bits"),
        ("return (1 << 100000) + 1", "overflows 4096 bits"),
        ("agent:wait(math.floor(10^18 / 3))", "53 bits"),
        ("agent:wait(10^18 * 0.1 + 0.5)", "53 bits"),
        ("agent:wait(math.exp(1000))", "53 bits"),
        ("agent:wait(math.sqrt(2^121))", "53 bits"),
        ("return -(1 << 64) >> 1", "overflows 64 bits"),
        ("return ('%d'):format(1 << 64)", "overflows the 64 bits"),
        ("return '0x10000000000000001' & 1", "bitwise operation on a string"),
        ("return 1 // 0", "'n//0'"),
        ("local radius return 2 * radius", "arithmetic on a nil value (local 'radius')"),
        ("local t = {} return -t", "arithmetic on a table value (local 't')"),
        ("for k = i, nil do end", "bad 'for' limit"),
        ("for k = i, 3, 0 do end", "'for' step is zero"),
    ] {
        let message = failure(body);
        assert!(
            message.starts_with("mine.lua:2: ") && message.contains(words),
            "{body}: {message}"
        );
    }
    assert!(
        failure("local x = [[\n\n]] --[[\n]]\nreturn x\n:len() // 0").starts_with("mine.lua:6: ")
    );
}

#[test]
fn deep_expressions_are_refused_and_overflow_no_stack() {
    let sum = |terms: usize| format!("agent:wait(1{})", "+1".repeat(terms - 1));
    assert_eq!(lengths(&script(&sum(100)).unwrap(), 1), Ok(vec![100]));
    let nested = format!("return {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    assert!(failure(&sum(400_000)).starts_with("mine.lua:2: an expression"));
    for body in [nested, format!("return {}1", "- ".repeat(100_000))] {
        assert!(failure(&body).contains("overflow"));
    }
}

#[test]
fn a_large_move_outlasts_the_horizon() {
    for body in ["agent:wait(2 << 63)", "agent:wait(3 * (1 << 64))", "agent:walk(-(4 << 62))"] {
        assert_eq!(lengths(&script(body).unwrap(), 2), Ok(vec![MAX_ROUNDS]), "{body}");
    }
    assert_eq!(lengths(&script("agent:wait(2^55 + 1)").unwrap(), 1), Ok(vec![(1 << 55) + 1]));
}

#[test]
fn a_bound_is_exact_or_refused() {
    let bound = |value: &str, d: i64, kappa: i64| {
        let text = format!(
            "function phase() end\nfunction bound(d, level, kappa, nodes) return {value} end"
        );
        let mut setting = Setting::on_line(Distance::new(d)?, [Level::ONE; 2], Kappa::new(kappa)?);
        setting.nodes = Some(1 << 32);
        Script::new("mine.lua", &text)?.bound(&setting).map(|bound| bound.at(0))
    };
    let d = 554_477_894;
    let exact = i64::try_from(i128::from(d).pow(2) * 60 / 1000).unwrap();
    assert_eq!(bound("d * d * kappa // 1000", d, 60), Ok(Some(exact)));
    assert_eq!(bound("2^10 * d + 1", 10_i64.pow(15) + 1, 60), Ok(Some(1_024_000_000_000_001_025)));
    for value in ["d * (1 << kappa)", "nodes * nodes + 5", "math.floor(2^32) * math.floor(2^32)"] {
        let message = bound(value, 3, 64).unwrap_err().to_string();
        assert!(message.starts_with("mine.lua:2: ") && message.contains("overflows"), "{message}");
    }
}
