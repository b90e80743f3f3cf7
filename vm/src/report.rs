//! Where an error happened, for the report that `report.scm` writes.

use sleight_datum::{Span, Value};
use sleight_engine::{Vm, builtins};

builtins!(
    /// The span of a syntax object, or `#f`.
    #[name("$span-of")]
    fn span_of(form: Value<'gc>) -> Option<Span<'gc>> {
        sleight_expander::span_of(form)
    }

    /// `(file line column)` for the origin of some code or for a span, or `#f`. Lines and
    /// columns count from one.
    #[name("$locate")]
    fn locate(vm: Vm<'gc>, origin: Value<'gc>) -> Option<Value<'gc>> {
        let span = sleight_expander::locate(origin)?;
        let start = span.start();
        Some(Value::list(
            vm.gc,
            &[span.file(), (start.line as usize + 1).into(), (start.column as usize + 1).into()],
        ))
    }
);
