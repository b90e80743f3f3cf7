//! The engine's layers depend one way, and it knows the library only through what that declares.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use sleight_engine::{CoreProcedure, Intrinsic};

/// Each layer's folder, and the layers that it may use. Cargo refuses an import from any other.
const LAYERS: [(&str, &[&str]); 6] = [
    ("objects", &[]),
    ("bytecode", &["objects"]),
    ("compiler", &["objects", "bytecode"]),
    ("native", &["objects", "bytecode"]),
    ("machine", &["objects", "bytecode", "compiler", "native"]),
    ("runtime", &["objects", "bytecode", "compiler", "machine"]),
];

/// The one table of the library's names.
const TABLE: &str = "core_procedure.rs";

/// The library has these too, but the engine only prints or parses them, or has them as error keys.
const HOMONYMS: [&str; 4] = ["*", "_", "lambda", "syntax-error"];

fn engine() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("engine")
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The strings in `line`, unless it is a comment or says what to call a type in an error.
fn strings_in(line: &str) -> impl Iterator<Item = &str> {
    let is_prose = line.trim_start().starts_with("//")
        || ["(kind::", "value_view!", "EXPECTED"].iter().any(|mark| line.contains(mark));
    line.split('"').skip(1).step_by(2).filter(move |_| !is_prose)
}

#[test]
fn no_layer_depends_on_a_higher_one() {
    assert_eq!(fs::read_dir(engine()).unwrap().count(), LAYERS.len());
    for (layer, allowed) in LAYERS {
        let manifest = fs::read_to_string(engine().join(layer).join("Cargo.toml")).unwrap();
        let (_, dependencies) = manifest.split_once("[dependencies]").unwrap();
        let is_used = |other: &&str| dependencies.contains(&format!("\nsleight-{other}"));
        let layers = LAYERS.map(|(name, _)| name).into_iter().chain(["engine", "vm"]);
        assert_eq!(layers.filter(is_used).collect::<Vec<_>>(), allowed, "in {layer}");
    }
}

#[test]
fn the_engine_spells_no_name_of_the_library_outside_its_table() {
    let names: HashSet<_> =
        sleight::library().names().filter(|name| !HOMONYMS.contains(name)).collect();
    let mut spelt = Vec::new();
    for path in LAYERS.iter().flat_map(|(layer, _)| sources(&engine().join(layer).join("src"))) {
        let text = fs::read_to_string(&path).unwrap();
        let found = text.lines().flat_map(strings_in).filter(|string| names.contains(string));
        spelt.extend(found.map(|name| (path.clone(), name.to_owned())));
    }
    let (in_table, outside): (Vec<_>, Vec<_>) =
        spelt.into_iter().partition(|(path, _)| path.ends_with(TABLE));
    assert_eq!(outside, []);
    assert_eq!(
        in_table.len(),
        CoreProcedure::ALL.len(),
        "the library has all that the table names"
    );
}

#[test]
fn each_unique_intrinsic_is_declared_once() {
    for &intrinsic in Intrinsic::UNIQUE {
        let builtins = sleight::library().builtins().iter();
        let declarers: Vec<_> = builtins.filter(|it| it.intrinsic == Some(intrinsic)).collect();
        assert_eq!(declarers.len(), 1, "{intrinsic:?} is declared by {declarers:?}");
    }
}
