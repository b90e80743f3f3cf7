//! The code that a redefinition could outdate. The linker's lock must be held for all of this.

use sleight_bytecode::TemplateCode;
use sleight_datum::{ListBuilder, Value, Weak, heap_struct};
use sleight_objects::{Template, Vm, kind};

heap_struct! {
    struct Dependents(kind::DEPENDENTS, "dependent code") {
        /// A list of weak references.
        templates / set_templates: Value<'gc>,
        /// How many more may be added before the dead ones are pruned.
        until_pruning / set_until_pruning: usize,
    }
}

fn dependents(vm: Vm<'_>) -> Dependents<'_> {
    let globals = vm.context.globals;
    globals.dependents().get().unwrap_or_else(|| {
        let dependents = Dependents::new(vm.gc, Value::NIL, 0);
        globals.set_dependents(vm.gc, dependents.into());
        dependents
    })
}

pub(crate) fn register<'gc>(vm: Vm<'gc>, template: Template<'gc>) {
    let (gc, all) = (vm.gc, dependents(vm));
    if all.until_pruning() == 0 {
        let is_alive = |weak: &Value| weak.get::<Weak>().is_some_and(|weak| !weak.is_cleared());
        let alive = ListBuilder::collect(gc, all.templates().items().filter(is_alive));
        all.set_templates(gc, alive);
        all.set_until_pruning(gc, alive.items().count() / 2 + 256);
    }
    all.set_until_pruning(gc, all.until_pruning() - 1);
    all.set_templates(gc, Value::cons(gc, Weak::new(gc, template.into()), all.templates()));
}

/// See [`sleight_objects::Services::invalidate`]. It is rare, so looking through all code beats
/// keeping an index.
pub fn invalidate<'gc>(vm: Vm<'gc>, dependency: Value<'gc>) {
    let watched = dependents(vm).templates().items().filter_map(Value::get::<Weak>);
    for template in watched.filter_map(|weak| weak.get(vm.gc)?.get::<Template>()) {
        if template.code().is_some_and(|code| code.relies_on(dependency)) {
            template.outdate(vm.gc);
        }
    }
}
