//! Builds the C programs in `programs/` against the library. Each must print its `.out` file.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo puts the libraries beside the test.
fn library(extension: &str) -> PathBuf {
    env::current_exe().unwrap().with_file_name("libsleight_capi").with_extension(extension)
}

/// Returns what the program wrote to standard error.
fn check(name: &str, library: &Path, optimisation: &str, status: i32) -> String {
    let (programs, folder) =
        (Path::new(PACKAGE).join("tests/programs"), tempfile::tempdir().unwrap());
    let (source, binary) = (programs.join(name).with_extension("c"), folder.path().join(name));
    let compiled = Command::new(env::var_os("CC").unwrap_or("cc".into()))
        .args([optimisation, "-Wall", "-Wextra", "-Werror", &format!("-I{PACKAGE}/include")])
        .args([&source, library, Path::new("-o"), &binary])
        .args(["-lpthread", "-ldl", "-lm"])
        .status();
    assert!(compiled.unwrap().success());
    let output = Command::new(binary).current_dir(programs).output().unwrap();
    let [printed, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(printed, fs::read_to_string(source.with_extension("out")).unwrap(), "{errors}");
    assert_eq!(output.status.code(), Some(status), "{errors}");
    errors
}

#[test]
fn a_program_for_guile_runs_with_the_static_library() {
    let errors = check("guile", &library("a"), "-O2", 0);
    assert!(errors.starts_with("sleight: In procedure fail: Bad \"text\""), "{errors}");
}

#[test]
fn a_program_for_guile_runs_with_the_shared_library() {
    check("guile", &library("so"), "-O0", 0);
}

#[test]
fn the_functions_that_guile_dropped_are_there() {
    check("legacy", &library("so"), "-O2", 0);
}

#[test]
fn values_last_as_long_as_is_promised() {
    check("lifetimes", &library("so"), "-O2", 7);
}

/// `wrappers.c` names its procedures in strings, which no compiler checks.
#[test]
fn every_wrapper_names_a_procedure() {
    let (runtime, source) = (sleight::Runtime::new(), include_str!("../src/c/wrappers.c"));
    let wrappers =
        source.lines().filter(|line| line.starts_with("CALLS") || line.starts_with("APPLIES"));
    for line in wrappers {
        let name = line.split('"').nth(1).unwrap();
        let count: usize = line.split(['_', '(']).nth(1).unwrap().parse().unwrap();
        let arity = format!("(apply values (procedure-minimum-arity {name}))");
        let (required, optional, rest): (usize, usize, bool) = runtime.eval(&arity).expect(line);
        assert!(required <= count && (rest || count <= required + optional), "{line}");
    }
}
