//! The Scheme sources inside the binary.

use std::sync::LazyLock;

use sleight_engine::{Builtin, Library};

/// Pairs of a path and a text, in order of path.
type Sources = &'static [(&'static str, &'static str)];

static CORE: Sources = include!(concat!(env!("OUT_DIR"), "/core.rs"));
pub(crate) static MODULES: Sources = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The index of the core library.
pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| library_of(&crate::builtins::all()));
    &LIBRARY
}

pub(crate) fn library_of(builtins: &[&'static [Builtin]]) -> Library {
    Library::new(builtins, &Vec::from_iter(CORE.iter().map(|&(_, text)| text)))
}

/// The text of the bundled module at `path`, such as `ice-9/match.scm`.
pub(crate) fn module_source(path: &str) -> Option<&'static str> {
    MODULES.binary_search_by_key(&path, |&(path, _)| path).ok().map(|index| MODULES[index].1)
}
