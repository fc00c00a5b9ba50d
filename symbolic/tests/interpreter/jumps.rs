//! Random control flow made with `goto`, among locals and the closures that capture them.

use super::worlds::check;
use super::{MANNERS, script};
use linemeet_core::lua::Script;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// A block with two to four labels, whose names are added to those that are `visible` from the blocks around it.
fn block(random: &mut Pcg64, visible: &[String], depth: usize) -> String {
    let own = Vec::from_iter((0..random.random_range(2..5)).map(|k| format!("l{depth}_{k}")));
    let visible = [visible, &own].concat();
    let mut statements = Vec::from_iter(own.iter().map(|name| format!("::{name}::")));
    for _ in 0..random.random_range(3..8) {
        let bit = random.random_range(0..6);
        let target = &visible[random.random_range(0..visible.len())];
        let statement = match random.random_range(0..10) {
            0 => format!("local a = a + {bit}"),
            1 => "a = a + 1 out(a, kept())".into(),
            2 => "kept = function() a = a + 2 return a end".into(),
            3 => format!("do local b = a * {bit} out(b) end"),
            4 if depth == 0 => format!("if x > {bit} * 9 then {} end", block(random, &visible, 1)),
            5 if depth == 0 => format!("repeat {} until a", block(random, &visible, 1)),
            // The fuel ends every loop.
            _ => format!(
                "out({bit}) if fuel > 0 and x:bit(({bit} + fuel) % 6) == 1 then fuel = fuel - 1 goto {target} end"
            ),
        };
        statements.insert(random.random_range(0..=statements.len()), statement);
    }
    statements.join("\n")
}

#[test]
fn every_goto_that_lua_accepts_is_modelled() {
    let mut valid = 0;
    for seed in 0..120 {
        let block = block(&mut Pcg64::seed_from_u64(seed), &[], 0);
        let text = script(&format!("local a, fuel, kept = 0, 3, function() end\n{block}"));
        match Script::new("test.lua", &text) {
            Err(error) => assert!(error.to_string().contains("jumps into the scope"), "{error}"),
            Ok(_) => {
                assert_eq!(check(&text, MANNERS[seed as usize % 2]), 64, "{text}");
                valid += 1;
            }
        }
    }
    assert!(valid > 60, "{valid}");
}
