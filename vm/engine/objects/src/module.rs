//! Modules, and how a name is found in one. The rest of the module system is Scheme.

use sleight_datum::Equivalence::Eq;
use sleight_datum::{Gc, HashTable, Result, Symbol, Value, Weakness, heap_struct};

use crate::{Variable, Vm, kind, unbound_error};

heap_struct! {
    pub struct Module(kind::MODULE, "module", from_parts) {
        /// A list of symbols, or `#f`.
        name / set_name: Value<'gc>,
        /// From symbols to the module's own variables.
        obarray / set_obarray: HashTable<'gc>,
        /// A private list of the modules that are imported, the latest first.
        imported / set_imported: Value<'gc>,
        /// From a symbol that was found by import to a pair of its variable and whether compiled
        /// code holds that variable.
        import_cache / set_import_cache: Option<HashTable<'gc>>,
        /// A weak set of the modules whose import caches a change to this one could make wrong.
        importers / set_importers: Option<HashTable<'gc>>,
        /// The symbols that win over other imports of the same name.
        replacements / set_replacements: Option<HashTable<'gc>>,
        /// Whether the module is part of Sleight. Its code uses the core library's own procedures,
        /// whatever programs assign to their names.
        is_bundled / set_bundled: bool,
        /// An association list of all that only Scheme code looks at.
        properties / set_properties: Value<'gc>,
    }
}

impl<'gc> Module<'gc> {
    pub fn new(gc: Gc<'gc>) -> Self {
        Module::from_parts(
            gc,
            Value::FALSE,
            HashTable::new(gc),
            Value::NIL,
            None,
            None,
            None,
            false,
            Value::NIL,
        )
    }

    pub fn core_and_root(gc: Gc<'gc>) -> (Self, Self) {
        let named = |parts: &[&str]| {
            let module = Module::new(gc);
            let name: Vec<Value> =
                parts.iter().map(|part| Symbol::intern(gc, part).into()).collect();
            module.set_name(gc, Value::list(gc, &name));
            module
        };
        let core = named(&["sleight", "core"]);
        core.set_bundled(gc, true);
        (core, named(&["guile"]))
    }

    /// The modules that are imported, the latest first.
    pub fn imports(self) -> impl Iterator<Item = Module<'gc>> {
        self.imported().items().filter_map(Value::get)
    }

    /// The module's own variable for `name`.
    pub fn local_variable(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        let _linker = vm.link();
        self.own(vm, name)
    }

    fn own(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        if let Some(variable) = self.obarray().get(vm.gc, Eq, name.into()) {
            return variable.get();
        }
        // The two modules of the core library gain each name when it is first asked for.
        let variable = if self == vm.core_module() {
            Variable::pending(vm.gc, name, vm.library().find(name.name())?)
        } else if self == vm.root_module() && vm.library().is_in_root(name.name()) {
            vm.core_module().own(vm, name)?
        } else {
            return None;
        };
        self.obarray().set(vm.gc, Eq, name.into(), variable.into());
        Some(variable)
    }

    /// Makes sure that [`obarray`](Self::obarray) lists every variable of the module.
    pub fn complete_obarray(self, vm: Vm<'gc>) {
        if self == vm.core_module() || self == vm.root_module() {
            for name in vm.library().names() {
                self.local_variable(vm, Symbol::intern(vm.gc, name));
            }
        }
    }

    /// The variable that `name` refers to, the module's own or an imported one.
    pub fn variable(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        self.resolve(vm, name, false)
    }

    /// As [`variable`](Self::variable), for code that will hold on to the result.
    pub fn link_variable(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        self.resolve(vm, name, true)
    }

    /// As [`variable`](Self::variable), but it is an error if there is none or it has no value.
    pub fn bound_variable(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Result<'gc, Variable<'gc>> {
        match self.variable(vm, name) {
            Some(variable) if variable.get(vm)?.is_some() => Ok(variable),
            _ => Err(unbound_error(vm.gc, name.into())),
        }
    }

    fn resolve(self, vm: Vm<'gc>, name: Symbol<'gc>, is_linking: bool) -> Option<Variable<'gc>> {
        let gc = vm.gc;
        let _linker = vm.link();
        // Defining a name drops it from the cache, so the cache can be asked first.
        let cached = self.import_cache().and_then(|cache| cache.get(gc, Eq, name.into()));
        if let Some(import) = cached.and_then(Value::as_pair) {
            if is_linking {
                import.set_cdr(gc, Value::TRUE);
            }
            return import.car().get();
        }
        self.own(vm, name).or_else(|| {
            let variable = self.search_imports(vm, name)?;
            let cache = self.import_cache().unwrap_or_else(|| {
                self.subscribe_to_imports(gc);
                HashTable::new(gc)
            });
            self.set_import_cache(gc, Some(cache));
            cache.set(gc, Eq, name.into(), Value::cons(gc, variable, is_linking));
            Some(variable)
        })
    }

    /// The latest import that replaces `name` wins, or else the latest that has it at all.
    fn search_imports(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        let replaces = |module: &Module<'gc>| {
            module.replacements().is_some_and(|names| names.get(vm.gc, Eq, name.into()).is_some())
        };
        let mut candidates = self.imports().filter(replaces).chain(self.imports());
        candidates
            .find_map(|module| module.own(vm, name).or_else(|| module.search_deeply(vm, name)))
    }

    fn search_deeply(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Option<Variable<'gc>> {
        self.reachable().into_iter().find_map(|module| module.own(vm, name))
    }

    /// The modules that are imported, however indirectly, the nearest first. An interface may
    /// import others, even in a circle.
    fn reachable(self) -> Vec<Module<'gc>> {
        let mut reached: Vec<Module> = self.imports().collect();
        let mut next = 0;
        while let Some(&module) = reached.get(next) {
            for further in module.imports() {
                if !reached.contains(&further) {
                    reached.push(further);
                }
            }
            next += 1;
        }
        reached
    }

    fn importer_set(self, gc: Gc<'gc>) -> HashTable<'gc> {
        let importers = self.importers().unwrap_or_else(|| HashTable::weak(gc, Weakness::Keys));
        self.set_importers(gc, Some(importers));
        importers
    }

    fn each_importer(self, gc: Gc<'gc>) -> Vec<Module<'gc>> {
        let entries = self.importers().into_iter().flat_map(|importers| importers.entries(gc));
        entries.filter_map(|(importer, _)| importer.get()).collect()
    }

    /// An interface can change after it is imported: modules in a circle see each other half made,
    /// and a running program may export more. So a module that caches what it finds asks to hear.
    fn subscribe_to_imports(self, gc: Gc<'gc>) {
        for module in self.reachable() {
            module.importer_set(gc).set(gc, Eq, self.into(), Value::TRUE);
        }
    }

    /// Drops `name` from the import cache if it has come to mean something else, and outdates the
    /// code that it was resolved for.
    fn review_import(self, vm: Vm<'gc>, name: Symbol<'gc>) {
        let Some(cache) = self.import_cache() else { return };
        let Some(import) = cache.get(vm.gc, Eq, name.into()).and_then(Value::as_pair) else {
            return;
        };
        if self.own(vm, name).is_some() || import.car().get() != self.search_imports(vm, name) {
            cache.remove(vm.gc, Eq, name.into());
            if import.cdr().is_true() {
                vm.outdate_code_that_relies_on(name.into());
            }
        }
    }

    /// Has this module and its importers look again at every name that they have found.
    fn review_all_imports(self, vm: Vm<'gc>) {
        for module in std::iter::once(self).chain(self.each_importer(vm.gc)) {
            let Some(cache) = module.import_cache() else { continue };
            module.subscribe_to_imports(vm.gc);
            let names: Vec<_> = cache.entries(vm.gc).filter_map(|(name, _)| name.get()).collect();
            names.into_iter().for_each(|name| module.review_import(vm, name));
        }
    }

    /// As [`review_all_imports`](Self::review_all_imports), when only `name` has changed.
    fn review_name(self, vm: Vm<'gc>, name: Symbol<'gc>) {
        for module in std::iter::once(self).chain(self.each_importer(vm.gc)) {
            module.review_import(vm, name);
        }
    }

    /// Replaces the imports by `modules`, of which the latest is the last.
    pub fn set_imports(self, vm: Vm<'gc>, modules: impl Iterator<Item = Module<'gc>>) {
        let _linker = vm.link();
        self.set_imported(
            vm.gc,
            modules.fold(Value::NIL, |list, module| Value::cons(vm.gc, module, list)),
        );
        self.review_all_imports(vm);
    }

    /// Makes `name` from this interface win over other imports of that name.
    pub fn add_replacement(self, vm: Vm<'gc>, name: Symbol<'gc>) {
        let _linker = vm.link();
        let names = self.replacements().unwrap_or_else(|| HashTable::new(vm.gc));
        names.set(vm.gc, Eq, name.into(), Value::TRUE);
        self.set_replacements(vm.gc, Some(names));
        self.review_name(vm, name);
    }

    /// Gives up this module's own variables for those of `other`, present and future.
    pub fn share_variables_of(self, vm: Vm<'gc>, other: Module<'gc>) {
        let _linker = vm.link();
        other.complete_obarray(vm);
        // A change to either is a change to both, so they have their importers in common too.
        let importers = other.importer_set(vm.gc);
        for importer in self.each_importer(vm.gc) {
            importers.set(vm.gc, Eq, importer.into(), Value::TRUE);
        }
        self.set_importers(vm.gc, Some(importers));
        self.set_obarray(vm.gc, other.obarray());
        self.review_all_imports(vm);
    }

    /// Makes `variable` the module's own variable for `name`, or removes that if it is `None`.
    pub fn set_variable(self, vm: Vm<'gc>, name: Symbol<'gc>, variable: Option<Variable<'gc>>) {
        let _linker = vm.link();
        let previous = self.own(vm, name);
        if previous == variable {
            return;
        }
        if let Some(variable) = variable {
            self.obarray().set(vm.gc, Eq, name.into(), variable.into());
        } else {
            self.obarray().remove(vm.gc, Eq, name.into());
        }
        if previous.is_some() {
            vm.outdate_code_that_relies_on(name.into());
        }
        self.review_name(vm, name);
    }

    /// The module's own variable for `name`, which is made, unbound, if there is none.
    pub fn ensure_variable(self, vm: Vm<'gc>, name: Symbol<'gc>) -> Variable<'gc> {
        let _linker = vm.link();
        self.own(vm, name).unwrap_or_else(|| {
            let variable = Variable::new(vm.gc, Some(name), None);
            self.set_variable(vm, name, Some(variable));
            variable
        })
    }

    pub fn define(self, vm: Vm<'gc>, name: Symbol<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        let _linker = vm.link();
        sleight_expander::name_if_anonymous(vm.gc, value, name);
        self.ensure_variable(vm, name).set(vm, Some(value))
    }
}
