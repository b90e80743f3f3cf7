//! Variables, and the parts of a module that the engine looks at. The rest is in `modules.scm`.

use sleight_datum::{
    Equivalence, Error, HashTable, List, ListBuilder, Pair, Result, Symbol, Value,
};
use sleight_engine::{Control, Module, Reply, Variable, Vm, builtins};
use sleight_expander::runtime::{Identifier, LocalBinding};

builtins!(
    /// A new variable that holds `value`.
    #[builtin(name("make-variable"), needs(Nothing))]
    fn make_variable(vm: Vm<'gc>, value: Value<'gc>) -> Variable<'gc> {
        Variable::new(vm.gc, None, Some(value))
    }

    /// A new variable that holds nothing.
    #[builtin(name("make-undefined-variable"), needs(Nothing))]
    fn make_undefined_variable(vm: Vm<'gc>) -> Variable<'gc> {
        Variable::new(vm.gc, None, None)
    }

    /// Whether `value` is a variable.
    #[builtin(name("variable?"), needs(Nothing))]
    fn is_variable(value: Value<'gc>) -> bool {
        value.is::<Variable>()
    }

    /// What `variable` holds.
    #[builtin(name("variable-ref"), needs(Nothing))]
    fn variable_ref(vm: Vm<'gc>, variable: Variable<'gc>) -> Result<'gc> {
        variable
            .get(vm)?
            .ok_or_else(|| Error::misc(vm.gc, "Unbound variable: ~S", &[variable.into()]))
    }

    /// Makes `variable` hold `value`.
    #[builtin(name("variable-set!"), needs(Nothing))]
    fn variable_set(vm: Vm<'gc>, variable: Variable<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        variable.set(vm, Some(value))
    }

    /// Makes `variable` hold nothing.
    #[builtin(name("variable-unset!"), needs(Nothing))]
    fn variable_unset(vm: Vm<'gc>, variable: Variable<'gc>) -> Result<'gc, ()> {
        variable.set(vm, None)
    }

    /// Whether `variable` holds anything.
    #[builtin(name("variable-bound?"), needs(Nothing))]
    fn is_variable_bound(vm: Vm<'gc>, variable: Variable<'gc>) -> Result<'gc, bool> {
        Ok(variable.get(vm)?.is_some())
    }

    /// See `autoload.scm`. `target` is a pair of the name of a module and a name in it.
    #[builtin(name("$make-stand-in"), needs(Nothing))]
    fn make_stand_in(vm: Vm<'gc>, target: Pair<'gc>, value: Value<'gc>) -> Variable<'gc> {
        Variable::stand_in(vm.gc, target, value)
    }

    #[builtin(name("$stand-in?"), needs(Nothing))]
    fn is_stand_in(variable: Variable<'gc>) -> bool {
        variable.stands_for().is_some()
    }

    #[builtin(name("$make-module"), needs(Nothing))]
    fn make_module(vm: Vm<'gc>) -> Module<'gc> {
        Module::new(vm.gc)
    }

    /// Whether `value` is a module.
    #[builtin(name("module?"), needs(Nothing))]
    fn is_module(value: Value<'gc>) -> bool {
        value.is::<Module>()
    }

    /// The module in which top-level forms are evaluated.
    #[builtin(name("current-module"), needs(Nothing))]
    fn current_module(vm: Vm<'gc>) -> Module<'gc> {
        vm.current_module()
    }

    #[builtin(name("$core-module"), needs(Nothing))]
    fn core_module(vm: Vm<'gc>) -> Module<'gc> {
        vm.core_module()
    }

    #[builtin(name("$root-module"), needs(Nothing))]
    fn root_module(vm: Vm<'gc>) -> Module<'gc> {
        vm.root_module()
    }

    #[builtin(name("$module-name"), needs(Nothing))]
    fn module_name(module: Module<'gc>) -> Value<'gc> {
        module.name()
    }

    /// Sets the name of `module`, which is a list of symbols.
    #[builtin(name("set-module-name!"), needs(Nothing))]
    fn set_module_name(vm: Vm<'gc>, module: Module<'gc>, name: Value<'gc>) {
        module.set_name(vm.gc, name);
    }

    #[builtin(name("$module-properties"), needs(Nothing))]
    fn module_properties(module: Module<'gc>) -> Value<'gc> {
        module.properties()
    }

    #[builtin(name("$set-module-properties!"), needs(Nothing))]
    fn set_module_properties(vm: Vm<'gc>, module: Module<'gc>, properties: Value<'gc>) {
        module.set_properties(vm.gc, properties);
    }

    #[builtin(name("$mark-module-bundled!"), needs(Nothing))]
    fn mark_module_bundled(vm: Vm<'gc>, module: Module<'gc>) {
        module.set_bundled(vm.gc, true);
    }

    /// Makes `name` from `interface` win over other imports of that name.
    #[builtin(name("$add-replacement!"), needs(Nothing))]
    fn add_replacement(vm: Vm<'gc>, interface: Module<'gc>, name: Symbol<'gc>) {
        interface.add_replacement(vm, name);
    }

    /// Makes the variables of `interface` be those of `module`, whatever it defines later.
    #[builtin(name("$share-variables!"), needs(Nothing))]
    fn share_variables(vm: Vm<'gc>, interface: Module<'gc>, module: Module<'gc>) {
        interface.share_variables_of(vm, module);
    }

    #[builtin(name("$replacement?"), needs(Nothing))]
    fn is_replacement(vm: Vm<'gc>, interface: Module<'gc>, name: Value<'gc>) -> Option<Value<'gc>> {
        interface.replacements()?.get(vm.gc, Equivalence::Eq, name)
    }

    /// The hash table from symbols to the variables of `module`'s own.
    #[builtin(name("module-obarray"), needs(Nothing))]
    fn module_obarray(vm: Vm<'gc>, module: Module<'gc>) -> HashTable<'gc> {
        module.complete_obarray(vm);
        module.obarray()
    }

    /// The interfaces that `module` imports, the earliest first.
    #[builtin(name("module-uses"), needs(Nothing))]
    fn module_uses(vm: Vm<'gc>, module: Module<'gc>) -> Value<'gc> {
        let latest_first: Vec<_> = module.imports().collect();
        ListBuilder::collect(vm.gc, latest_first.into_iter().rev())
    }

    /// Makes `module` import `interfaces`, and nothing else.
    #[builtin(name("set-module-uses!"), needs(Nothing))]
    fn set_module_uses(vm: Vm<'gc>, module: Module<'gc>, interfaces: List<'gc>) -> Result<'gc, ()> {
        let interfaces: Vec<Module> =
            interfaces.iter().map(|item| item.expect(vm.gc)).collect::<Result<_>>()?;
        module.set_imports(vm, interfaces.into_iter());
        Ok(())
    }

    /// The variable that `name` refers to in `module`, or `#f`. An autoloaded name is loaded.
    #[builtin(name("module-variable"), needs(Nothing))]
    fn module_variable(
        vm: Vm<'gc>,
        module: Option<Module<'gc>>,
        name: Symbol<'gc>,
    ) -> Control<'gc, Option<Variable<'gc>>> {
        let variable = module.unwrap_or(vm.root_module()).variable(vm, name);
        match variable.and_then(Variable::stands_for) {
            Some(target) => {
                vm.tail_call_core("$try-autoload", &[target.car(), target.cdr()]).into()
            }
            None => Ok(Reply::Value(variable)),
        }
    }

    /// The name by which a macro should know `form` as one of its keywords: the name that it was
    /// defined with, however it was imported, or its own if it is unbound. `#f` for a local
    /// variable and for what is no identifier.
    #[builtin(name("$keyword-name"), needs(Nothing))]
    fn keyword_name(vm: Vm<'gc>, form: Value<'gc>) -> Option<Symbol<'gc>> {
        let id = Identifier::of(form)?;
        let defined_name = match id.binding(&vm, Value::FALSE, false) {
            LocalBinding::Macro(definition) => definition.name(),
            LocalBinding::Global(module, name) => {
                module.get::<Module>()?.variable(vm, name).and_then(Variable::name)
            }
            _ => return None,
        };
        defined_name.or(Some(id.symbol()))
    }

    /// The variable of `module`'s own for `name`, or `#f`.
    #[builtin(name("module-local-variable"), needs(Nothing))]
    fn module_local_variable(
        vm: Vm<'gc>,
        module: Module<'gc>,
        name: Symbol<'gc>,
    ) -> Option<Variable<'gc>> {
        module.local_variable(vm, name)
    }

    /// The variable of `module`'s own for `name`, which is made if there is none.
    #[builtin(name("module-ensure-local-variable!", "module-make-local-var!"), needs(Nothing))]
    fn module_ensure_variable(
        vm: Vm<'gc>,
        module: Module<'gc>,
        name: Symbol<'gc>,
    ) -> Variable<'gc> {
        module.ensure_variable(vm, name)
    }

    /// Makes `variable` the one of `module`'s own for `name`.
    #[builtin(name("module-add!"), needs(Nothing))]
    fn module_add(vm: Vm<'gc>, module: Module<'gc>, name: Symbol<'gc>, variable: Variable<'gc>) {
        module.set_variable(vm, name, Some(variable));
    }

    /// Takes away the variable of `module`'s own for `name`.
    #[builtin(name("module-remove!"), needs(Nothing))]
    fn module_remove(vm: Vm<'gc>, module: Module<'gc>, name: Symbol<'gc>) {
        module.set_variable(vm, name, None);
    }
);
