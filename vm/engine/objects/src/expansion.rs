//! The expander's view of modules.

use sleight_datum::{Gc, Symbol, Value};
use sleight_expander::Host;

use crate::{Module, Vm};

impl<'gc> Host<'gc> for Vm<'gc> {
    fn gc(&self) -> Gc<'gc> {
        self.gc
    }

    fn current_module(&self) -> Value<'gc> {
        Vm::current_module(*self).into()
    }

    fn core_module(&self) -> Value<'gc> {
        Vm::core_module(*self).into()
    }

    fn find_macro(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        let _linker = self.link();
        let variable = module.get::<Module>()?.variable(*self, name)?;
        // Mentioning a procedure of the core library is no reason to evaluate it yet.
        if variable
            .pending_definition()
            .is_some_and(|definition| !self.library().defines_macro(definition))
        {
            return None;
        }
        variable.get(*self).ok()?.filter(|&value| sleight_expander::is_macro(value))
    }

    fn find_variable(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        module.get::<Module>()?.variable(*self, name).map(Value::from)
    }

    fn define(&self, module: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        if let Some(module) = module.get::<Module>() {
            // This fails only if the core library's own definition does, which its tests rule out.
            let _ = module.define(*self, name, value);
        }
    }
}
