//! The core library, which costs nothing until it is used.
//!
//! Nothing is read at start-up. An index says where each name is defined, and the definition is
//! read, expanded and evaluated when something first needs its value.

use hashbrown::HashMap;
use sleight_datum::{Gc, Result};

use crate::{Builtin, BuiltinProcedure, Intrinsic, Variable, Vm};

#[derive(Clone, Copy)]
enum Definition {
    Builtin(usize),
    BuiltinMacro(&'static str),
    /// The text begins with the defining form.
    Source(Defines, &'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Defines {
    Procedure,
    Macro,
    Value,
}

/// An index of built-ins and Scheme definitions. It is immutable, so all runtimes can share one.
#[derive(Default)]
pub struct Library {
    builtins: Vec<&'static Builtin>,
    definitions: Vec<Definition>,
    /// For each of those, the bundled module that it is declared for, if any.
    modules: Vec<Option<&'static str>>,
    by_name: HashMap<&'static str, usize>,
    by_intrinsic: HashMap<Intrinsic, &'static Builtin>,
    duplicates: Vec<&'static str>,
}

impl Library {
    /// In `sources`, each line that begins with `(` must begin a `define`, `define*`,
    /// `define-syntax` or `define-syntax-rule` form, and name what it defines. A procedure that is
    /// defined as `(define (name ...) ...)` must never be assigned.
    ///
    /// The one other form is `(in-module (ice-9 name))`. The rest of its source, up to the next
    /// such line, is exported by that bundled module and not by `(guile)`.
    pub fn new(builtins: &[&'static [Builtin]], sources: &[&'static str]) -> Library {
        let mut library = Library::default();
        let count = builtins.iter().map(|group| group.len()).sum::<usize>();
        library.by_name.reserve(2 * count);
        for builtin in builtins.iter().copied().flatten() {
            let definition = Definition::Builtin(library.builtins.len());
            library.builtins.push(builtin);
            library.by_intrinsic.extend(builtin.intrinsic.map(|it| (it, builtin)));
            builtin.names.iter().for_each(|name| library.add(name, definition, builtin.module));
        }
        for name in sleight_expander::builtin_macro_names() {
            library.add(name, Definition::BuiltinMacro(name), None);
        }
        for source in sources {
            let mut module = None;
            for (newline, _) in source.match_indices('\n') {
                let text = &source[newline + 1..];
                if let Some((defines, name)) = parse_heading(text) {
                    library.add(name, Definition::Source(defines, text), module);
                } else if let Some(rest) = text.strip_prefix("(in-module (") {
                    module = rest.split(')').next();
                }
            }
        }
        library
    }

    fn add(&mut self, name: &'static str, definition: Definition, module: Option<&'static str>) {
        if self.by_name.insert(name, self.definitions.len()).is_some() {
            self.duplicates.push(name);
        }
        self.definitions.push(definition);
        self.modules.push(module);
    }

    /// The names that are defined more than once. The last definition is the one that counts.
    pub fn duplicates(&self) -> &[&'static str] {
        &self.duplicates
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.by_name.keys().copied()
    }

    /// Whether `(guile)` has `name`.
    pub(crate) fn is_in_root(&self, name: &str) -> bool {
        !is_private(name) && self.find(name).is_some_and(|index| self.modules[index].is_none())
    }

    /// The names that are declared for a bundled module, such as `ice-9 rdelim`.
    pub fn exports_of(&self, module: &str) -> impl Iterator<Item = &'static str> {
        let declared =
            self.by_name.iter().filter(move |&(_, &it)| self.modules[it] == Some(module));
        declared.map(|(&name, _)| name).filter(|name| !is_private(name))
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    #[inline(always)]
    pub fn builtin(&self, index: usize) -> &'static Builtin {
        self.builtins[index]
    }

    /// `builtin`, which must be one of this library's, as a value.
    pub fn procedure<'gc>(&self, gc: Gc<'gc>, builtin: &Builtin) -> BuiltinProcedure<'gc> {
        match self.find(builtin.name()).map(|definition| self.definitions[definition]) {
            Some(Definition::Builtin(index)) => BuiltinProcedure::new(gc, index),
            _ => panic!("the library has the built-in {builtin:?}"),
        }
    }

    /// The built-in that has declared itself to be `intrinsic`.
    pub fn intrinsic(&self, intrinsic: Intrinsic) -> &'static Builtin {
        self.by_intrinsic.get(&intrinsic).expect("the library has every unique intrinsic")
    }

    pub fn builtins(&self) -> &[&'static Builtin] {
        &self.builtins
    }

    pub fn defines_macro(&self, definition: usize) -> bool {
        matches!(
            self.definitions[definition],
            Definition::BuiltinMacro(_) | Definition::Source(Defines::Macro, _)
        )
    }
}

fn is_private(name: &str) -> bool {
    name.starts_with('$')
}

/// What the form at the start of `text` defines.
fn parse_heading(text: &str) -> Option<(Defines, &str)> {
    let (keyword, rest) = text.strip_prefix("(define")?.split_once(' ')?;
    let header = rest.strip_prefix('(');
    let defines = match (keyword, header) {
        ("-syntax" | "-syntax-rule", _) => Defines::Macro,
        ("" | "*", Some(_)) => Defines::Procedure,
        ("", None) => Defines::Value,
        _ => return None,
    };
    Some((defines, header.unwrap_or(rest).split([' ', ')', '\n']).next()?))
}

impl<'gc> Vm<'gc> {
    pub fn evaluate_if_pending(self, variable: Variable<'gc>) -> Result<'gc, ()> {
        let _linker = self.link();
        let Some(definition) = variable.pending_definition() else { return Ok(()) };
        // From here on it is an ordinary unbound variable, which code for its own value may
        // mention.
        variable.set_original(self.gc, None);
        let is_procedure = match self.library().definitions[definition] {
            Definition::Builtin(index) => {
                variable.set(self, Some(BuiltinProcedure::new(self.gc, index).into()))?;
                true
            }
            Definition::BuiltinMacro(name) => {
                variable.set(self, sleight_expander::builtin_macro(self.gc, name))?;
                false
            }
            Definition::Source(defines, text) => {
                self.context.services.evaluate_definition(self, text)?;
                defines == Defines::Procedure
            }
        };
        variable.set_original(self.gc, is_procedure.then(|| variable.raw_value()));
        Ok(())
    }
}
