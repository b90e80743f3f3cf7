//! Compiles the C half of the library, and lists what the header declares.
//!
//! A shared library that Cargo links exports only what Rust defines. So the C functions are
//! compiled under other names, and `lib.rs` exports a jump to each.

use std::path::PathBuf;
use std::{env, fs, io};

/// The name in a line such as `SCM_API SCM scm_car(SCM pair);`.
fn declared(line: &str) -> Option<&str> {
    line.strip_prefix("SCM_API ")?.split('(').next()?.rsplit([' ', '*']).next()
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=include");
    println!("cargo::rerun-if-changed=src/c");
    let header = fs::read_to_string("include/sleight.h")?;
    let (mut compiler, mut exports) = (cc::Build::new(), String::new());
    for name in header.lines().filter_map(declared) {
        compiler.define(name, &*format!("sleight_{name}"));
        exports += &format!("export!({name}, sleight_{name});\n");
    }
    let sources = ["control", "data", "errors", "foreign", "modules", "wrappers"];
    compiler
        .files(sources.map(|name| format!("src/c/{name}.c")))
        .include("include")
        .define("SCM_API", "extern")
        .flag("-fvisibility=hidden")
        .compile("sleight_c");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(folder.join("exports.rs"), exports)
}
