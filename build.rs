//! Links the C++ library into the binary, and for a release the C library too, where the compiler has them as archives.
//!
//! Loading them at run time takes as long as a small search, and ties the binary to their versions,
//! which the nodes of a cluster may not have.

use std::env::{var, var_os};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// With it the binary needs no loader, and its addresses are still random.
const STATIC: &str = "-static-pie";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if var("HOST") != var("TARGET") || !var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        return;
    }
    let Some(cxx) = folder_with("c++", &["libstdc++.a"]) else { return };
    println!("cargo::rustc-link-search=native={}", cxx.display());
    if var("PROFILE").is_ok_and(|profile| profile == "release")
        && let Some(c) = folder_with("c", &["libc.a", "libm.a"])
        && fs::write(c.join("libgcc_s.a"), "GROUP(-lgcc_eh -lgcc)").is_ok()
        && static_program_runs(&c)
    {
        println!("cargo::rustc-link-search=native={}", c.display());
        println!("cargo::rustc-link-arg={STATIC}");
    }
}

/// The linker prefers a shared library if the two are side by side, so a script in a folder of its own names each archive.
fn folder_with(name: &str, archives: &[&str]) -> Option<PathBuf> {
    let folder = Path::new(&var_os("OUT_DIR")?).join(name);
    fs::create_dir_all(&folder).ok()?;
    for archive in archives {
        let mut compiler = Command::new(var_os("CXX").unwrap_or("c++".into()));
        let answer = compiler.arg(format!("-print-file-name={archive}")).output().ok()?;
        let path = fs::canonicalize(str::from_utf8(&answer.stdout).ok()?.trim()).ok()?;
        fs::write(folder.join(archive), format!("GROUP(\"{}\")", path.display())).ok()?;
    }
    Some(folder)
}

/// Not every linker, C library and sanitiser allows it, so it is tried with the user's own flags.
fn static_program_runs(folder: &Path) -> bool {
    let source = "fn main() { std::thread::spawn(|| ()).join().unwrap() }";
    let flags = var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let mut rustc = Command::new(var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.current_dir(folder).args(["trial.rs", "-Lnative=.", &format!("-Clink-arg={STATIC}")]);
    rustc.args(flags.split_terminator('\x1f'));
    rustc.args(var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|run| run.status.success());
    fs::write(folder.join("trial.rs"), source).is_ok()
        && succeeds(&mut rustc)
        && succeeds(&mut Command::new(folder.join("trial")))
}
