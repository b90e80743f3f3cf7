//! The bytecode of a procedure, for a person to read.

use hashbrown::HashSet;
use sleight_bytecode::{Line, TemplateCode};
use sleight_datum::{Result, Value};
use sleight_expander::ir::{Expr, Lambda};
use sleight_objects::{Closure, Template, Vm};

use crate::InRuntime;

/// The code of one `lambda`.
pub struct Disassembly<'gc> {
    pub lambda: Lambda<'gc>,
    pub lines: Vec<Line<'gc>>,
}

/// The code of `closure`, and then that of the procedures that are written inside it.
pub fn disassemble<'gc>(vm: Vm<'gc>, closure: Closure<'gc>) -> Result<'gc, Vec<Disassembly<'gc>>> {
    let inside = Expr::from(closure.lambda()).descendants().skip(1);
    let mut unlisted: HashSet<Value> = inside.map(Value::from).collect();
    let (mut waiting, mut listings) = (vec![closure.template()], Vec::new());
    while let Some(template) = waiting.pop() {
        let _linker = vm.link();
        sleight_compiler::compile(vm, template, vm.runtime().0.settings.tiering)?;
        let Some(code) = template.code() else { continue };
        listings.push(Disassembly { lambda: template.lambda(), lines: code.lines(vm) });
        let inner = code.constants().filter_map(|(_, value)| Template::within(value));
        let inner: Vec<_> = inner.filter(|it| unlisted.remove(&Value::from(it.lambda()))).collect();
        waiting.extend(inner.into_iter().rev());
    }
    Ok(listings)
}
