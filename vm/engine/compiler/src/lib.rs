//! From core IR to bytecode, and back to square one when the code's assumptions fail. Internal to
//! Sleight: no stability promise.
//!
//! ```text
//!            once for each        at a procedure's first call, and again
//!            top-level form       when something it relied on has changed
//! core IR ─────▶ analysis ─────────▶ optimiser ─────▶ codegen ─────▶ bytecode
//! ```
//!
//! Nothing here knows the machine, or any name of the library.

mod analysis;
mod captured;
mod codegen;
mod dependents;
mod optimiser;
mod revision;
mod top_level;

use bumpalo::Bump;
use sleight_bytecode::{TemplateCode, Tiering};
use sleight_datum::Result;
use sleight_objects::{Template, Vm};

pub use self::captured::Captured;
pub use self::dependents::invalidate;
pub use self::optimiser::ignores_first_argument;
pub use self::revision::{expect_legacy_macro, has_legacy_macros};
pub use self::top_level::{evaluate, procedure_for};

/// Gives `template` code, unless it has some.
pub fn compile<'gc>(vm: Vm<'gc>, template: Template<'gc>, tiering: Tiering) -> Result<'gc, ()> {
    let _linker = vm.link();
    if template.code().is_some() {
        return Ok(());
    }
    let generation = template.generation() + 1;
    let arena = Bump::with_capacity(4 << 10);
    let procedure = optimiser::optimise(vm, &arena, template, generation)?;
    let code = codegen::generate(vm, &procedure, template.lambda(), tiering);
    if generation == 1 && !procedure.dependencies.is_empty() {
        dependents::register(vm, template);
    }
    template.set_generation(vm.gc, generation);
    template.install(vm.gc, code);
    Ok(())
}
