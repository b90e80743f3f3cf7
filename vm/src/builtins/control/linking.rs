//! What compiled code calls to reach the top level.

use sleight_datum::Equivalence::Equal;
use sleight_datum::{HashTable, List, ListBuilder, Result, Str, Symbol, Value};
use sleight_engine::{Module, Template, TemplateCode, Variable, Vm, builtins, unbound_error};

builtins!(
    /// Gives `name` a variable of `module`'s own, if it has none, and sets that to `value`.
    #[builtin(name("module-define!"), needs(Nothing), intrinsic(Define))]
    fn module_define(
        vm: Vm<'gc>,
        module: Module<'gc>,
        name: Symbol<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        module.define(vm, name, value)
    }

    /// Makes `module` import each of `interfaces` that it does not import already.
    #[builtin(name("module-use-interfaces!"), needs(Nothing))]
    fn use_interfaces(vm: Vm<'gc>, module: Module<'gc>, interfaces: List<'gc>) -> Result<'gc, ()> {
        let _linker = vm.link();
        let mut imports: Vec<Module> = module.imports().collect();
        imports.reverse();
        for interface in interfaces.iter() {
            let interface = interface.expect(vm.gc)?;
            if interface != module && !imports.contains(&interface) {
                imports.push(interface);
            }
        }
        module.set_imports(vm, imports.into_iter());
        Ok(())
    }

    /// Files `module` under `name`, or removes the entry if it is `#f`. Unless `replaces`, an entry
    /// that is there stays. Returns what is there afterwards.
    #[builtin(name("$change-registry!"), needs(Nothing))]
    fn change_registry(
        vm: Vm<'gc>,
        registry: HashTable<'gc>,
        name: Value<'gc>,
        module: Value<'gc>,
        replaces: bool,
    ) -> Value<'gc> {
        let _linker = vm.link();
        match registry.get(vm.gc, Equal, name) {
            Some(known) if !replaces => return known,
            _ if module.is_true() => registry.set(vm.gc, Equal, name, module),
            _ => _ = registry.remove(vm.gc, Equal, name),
        }
        module
    }

    /// What a sandbox gets for `variable`, which `module` exports. It is a copy if the variable is
    /// the library's, so that nothing assigned on either side is seen on the other. A macro cannot
    /// be assigned, and is recognised by its variable.
    #[builtin(name("$variable-to-lend"), needs(Nothing))]
    fn variable_to_lend(
        vm: Vm<'gc>,
        module: Module<'gc>,
        variable: Variable<'gc>,
    ) -> Result<'gc, Variable<'gc>> {
        let value = variable.get(vm)?;
        let original = variable.original();
        let is_ours = original.is_some() || module.is_bundled() || module == vm.root_module();
        if !is_ours || value.is_some_and(sleight_expander::is_macro) {
            return Ok(variable);
        }
        let text = value.and_then(Value::get::<Str>).map(|text| Str::new(vm.gc, &text.to_text()));
        let copy =
            Variable::new(vm.gc, variable.name(), original.or(text.map(Value::from)).or(value));
        copy.set_original(vm.gc, original);
        Ok(copy)
    }

    /// The names that the core library declares for the bundled module `name`, which is a list.
    #[builtin(name("$declared-exports"), needs(Nothing))]
    fn declared_exports(vm: Vm<'gc>, name: List<'gc>) -> Value<'gc> {
        let parts: Vec<_> = name.iter().filter_map(Value::get).map(Symbol::name).collect();
        let module = parts.join(" ");
        let names = vm.library().exports_of(&module);
        ListBuilder::collect(vm.gc, names.map(|name| Symbol::intern(vm.gc, name)))
    }

    /// Has `template` compiled again at its next call, unless that has happened since `generation`.
    #[builtin(name("$outdate"), needs(Nothing), intrinsic(Outdate))]
    fn outdate(vm: Vm<'gc>, template: Template<'gc>, generation: usize) {
        if template.generation() == generation && template.code().is_some() {
            let _linker = vm.link();
            template.outdate(vm.gc);
        }
    }

    /// Reads a variable that did not exist when the code was compiled.
    #[builtin(name("$late-ref"), needs(Nothing), intrinsic(LateRef))]
    fn late_ref(
        vm: Vm<'gc>,
        template: Template<'gc>,
        generation: usize,
        module: Module<'gc>,
        name: Symbol<'gc>,
    ) -> Result<'gc> {
        let variable = module.bound_variable(vm, name)?;
        outdate(vm, template, generation);
        variable.get(vm)?.ok_or_else(|| variable.unbound_error(vm.gc))
    }

    /// Assigns a variable that was not ready when the code was compiled. One that is exported
    /// exists from then on, and may get its first value in this way.
    #[builtin(name("$late-set!"), needs(Nothing), intrinsic(LateSet))]
    fn late_set(
        vm: Vm<'gc>,
        template: Template<'gc>,
        generation: usize,
        module: Module<'gc>,
        name: Symbol<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        let variable = module.variable(vm, name);
        let variable = variable.ok_or_else(|| unbound_error(vm.gc, name.into()))?;
        outdate(vm, template, generation);
        variable.set(vm, Some(value))
    }
);
