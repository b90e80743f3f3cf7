//! What compiled code calls to reach the top level.

use sleight_datum::{Result, Symbol, Value};

use crate::procedure::Template;
use crate::{Module, Vm, builtins};

builtins!(
    /// Gives `name` a variable of `module`'s own, if it has none, and sets that to `value`.
    #[name("module-define!")]
    fn module_define(
        vm: Vm<'gc>,
        module: Module<'gc>,
        name: Symbol<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        module.define(vm, name, value)
    }

    /// Has `template` compiled again at its next call, unless that has happened since `generation`.
    #[name("$outdate")]
    fn outdate(vm: Vm<'gc>, template: Template<'gc>, generation: usize) {
        if template.generation() == generation && template.code().is_some() {
            let _linker = vm.link();
            template.outdate(vm.gc);
        }
    }

    /// Reads a variable that did not exist when the code was compiled.
    #[name("$late-ref")]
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

    #[name("$late-set!")]
    fn late_set(
        vm: Vm<'gc>,
        template: Template<'gc>,
        generation: usize,
        module: Module<'gc>,
        name: Symbol<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        let variable = module.bound_variable(vm, name)?;
        outdate(vm, template, generation);
        variable.set(vm, Some(value))
    }
);
