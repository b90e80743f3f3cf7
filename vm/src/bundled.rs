//! The Scheme sources inside the binary.

use std::sync::LazyLock;

use sleight_engine::Library;

/// Pairs of a path and a text, in order of path.
type Sources = &'static [(&'static str, &'static str)];

static CORE: Sources = include!(concat!(env!("OUT_DIR"), "/core.rs"));
pub(crate) static MODULES: Sources = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// The index of the core library.
pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        let sources: Vec<_> = CORE.iter().map(|&(_, text)| text).collect();
        Library::new(&crate::builtins::all(), &sources)
    });
    &LIBRARY
}

/// The text of the bundled module at `path`, such as `ice-9/match.scm`.
pub(crate) fn module_source(path: &str) -> Option<&'static str> {
    MODULES.binary_search_by_key(&path, |&(path, _)| path).ok().map(|index| MODULES[index].1)
}
