//! The core library, which costs nothing until it is used.
//!
//! Nothing is read at start-up. An index says where each name is defined, and the definition is
//! read, expanded and evaluated when something first needs its value. That happens in the middle of
//! compiling or expanding, where no collection can run, so it uses a machine of its own that never
//! polls. A definition must therefore be quick to evaluate and must not wait for anything.

use hashbrown::HashMap;
use sleight_datum::read::{Cursor, read_text};
use sleight_datum::{Error, Result, Value};
use sleight_expander::{Mode, Step};

use crate::{Builtin, BuiltinProcedure, StandardFluid, Variable, Vm, builtins, machine};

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
    by_name: HashMap<&'static str, usize>,
    duplicates: Vec<&'static str>,
}

impl Library {
    /// In `sources`, each line that begins with `(` must begin a `define`, `define*`,
    /// `define-syntax` or `define-syntax-rule` form, and name what it defines. A procedure that is
    /// defined as `(define (name ...) ...)` must never be assigned.
    pub fn new(builtins: &[&'static [Builtin]], sources: &[&'static str]) -> Library {
        let mut library = Library::default();
        let count = builtins.iter().map(|group| group.len()).sum::<usize>();
        library.by_name.reserve(2 * count);
        for builtin in builtins::ALL.iter().chain(builtins).copied().flatten() {
            let definition = Definition::Builtin(library.builtins.len());
            library.builtins.push(builtin);
            builtin.names.iter().for_each(|name| library.add(name, definition));
        }
        for name in sleight_expander::builtin_macro_names() {
            library.add(name, Definition::BuiltinMacro(name));
        }
        for source in sources {
            for (newline, _) in source.match_indices('\n') {
                let text = &source[newline + 1..];
                if let Some((defines, name)) = parse_heading(text) {
                    library.add(name, Definition::Source(defines, text));
                }
            }
        }
        library
    }

    fn add(&mut self, name: &'static str, definition: Definition) {
        if self.by_name.insert(name, self.definitions.len()).is_some() {
            self.duplicates.push(name);
        }
        self.definitions.push(definition);
    }

    /// The names that are defined more than once. The last definition is the one that counts.
    pub fn duplicates(&self) -> &[&'static str] {
        &self.duplicates
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.by_name.keys().copied()
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    #[inline(always)]
    pub(crate) fn builtin(&self, index: usize) -> &'static Builtin {
        self.builtins[index]
    }

    /// The number of a built-in that the engine or the optimiser counts on.
    pub(crate) fn builtin_index(&self, name: &str) -> usize {
        match self.find(name).map(|definition| self.definitions[definition]) {
            Some(Definition::Builtin(index)) => index,
            _ => panic!("the engine defines the built-in {name}"),
        }
    }

    pub(crate) fn builtin_named(&self, name: &str) -> &'static Builtin {
        self.builtin(self.builtin_index(name))
    }

    pub(crate) fn defines_macro(&self, definition: usize) -> bool {
        matches!(
            self.definitions[definition],
            Definition::BuiltinMacro(_) | Definition::Source(Defines::Macro, _)
        )
    }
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
    pub(crate) fn evaluate_if_pending(self, variable: Variable<'gc>) -> Result<'gc, ()> {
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
                let evaluate = || self.in_core_module(|vm| vm.evaluate_definition(text));
                self.free_of_charge(|| crate::descend(evaluate))?;
                defines == Defines::Procedure
            }
        };
        variable.set_original(self.gc, is_procedure.then(|| variable.raw_value()));
        Ok(())
    }

    /// Runs `body` as if on a new thread whose current module is the core module.
    pub(crate) fn in_core_module<R>(self, body: impl FnOnce(Vm<'gc>) -> R) -> R {
        let context = self.context;
        let outer = (context.frames.take(), context.extent.take());
        self.bind_until_restored(
            self.standard_fluid(StandardFluid::Module),
            self.core_module().into(),
        );
        let result = body(self);
        context.frames.set(outer.0);
        context.extent.set(outer.1);
        result
    }

    fn evaluate_definition(self, text: &str) -> Result<'gc> {
        let form = read_text(self.gc, text, &mut Cursor::default(), Value::FALSE, None)?;
        let form = form.ok_or_else(|| Error::misc(self.gc, "missing definition", &[]))?;
        let mut step = sleight_expander::expand(&self, form, Mode::Eval)?;
        loop {
            let (suspended, signal) = match step {
                Step::Done(expr) => return machine::run_nested(self, self.evaluate(expr)?),
                Step::Poll { suspended } => (suspended, self.values(&[Value::UNSPECIFIED])),
                Step::Evaluate { expr, suspended } => (suspended, self.evaluate(expr)?),
                Step::Call { procedure, arguments, suspended } => {
                    (suspended, self.tail_apply(procedure, arguments))
                }
            };
            let result = self.in_core_module(|vm| {
                vm.bind_until_restored(vm.standard_fluid(StandardFluid::Expansion), suspended);
                machine::run_nested(vm, signal)
            })?;
            step = sleight_expander::resume(&self, suspended, result)?;
        }
    }
}
