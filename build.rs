//! Links the SAT solver's C++ library into the binary, where the compiler has it as an archive.
//!
//! Loading it at run time takes as long as a small search, and ties the binary to the library's version,
//! which the nodes of a cluster may not have.

use std::env::var_os;
use std::path::{Path, PathBuf};
use std::process::Command;

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_only_the_archive() {
        println!("cargo::rustc-link-search=native={}", folder.display());
    }
}

/// The linker prefers the shared library if the two are side by side, so the archive is copied.
fn folder_with_only_the_archive() -> Option<PathBuf> {
    if var_os("HOST") != var_os("TARGET") || var_os("CARGO_CFG_TARGET_OS")? != "linux" {
        return None;
    }
    let compiler = var_os("CXX").unwrap_or("c++".into());
    let answer = Command::new(compiler).arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let folder = PathBuf::from(var_os("OUT_DIR")?);
    let archive = Path::new(str::from_utf8(&answer.stdout).ok()?.trim());
    std::fs::copy(archive, folder.join(ARCHIVE)).ok().map(|_| folder)
}
