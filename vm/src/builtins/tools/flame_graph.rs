//! Drawing a profile.

use inferno::flamegraph::{self, Options, TextTruncateDirection};
use sleight_datum::{Error, IntoValue, Result, Str};
use sleight_engine::{Vm, builtins};

builtins!(
    /// The SVG text for `stacks`, which are folded and counted in microseconds.
    #[builtin(name("$flame-graph"), needs(Nothing))]
    fn flame_graph(vm: Vm<'gc>, title: Str<'gc>, stacks: Str<'gc>) -> Result<'gc, String> {
        let (mut options, mut svg) = (Options::default(), Vec::new());
        options.title = title.to_text();
        options.count_name = "µs".into();
        options.name_type = "Procedure:".into();
        options.text_truncate_direction = TextTruncateDirection::Right;
        options.deterministic = true;
        flamegraph::from_lines(&mut options, stacks.to_text().lines(), &mut svg).map_err(
            |error| {
                Error::misc(vm.gc, "No flame graph: ~A", &[error.to_string().into_value(vm.gc)])
            },
        )?;
        Ok(String::from_utf8_lossy(&svg).into_owned())
    }
);
