//! `format`.
//!
//! Padding needs the text of each argument, and only Scheme code can make the text of some. A first
//! pass lists those. If there are any, the library renders them and a second pass fills them in.

use sleight_datum::print::{Sharing, Style};
use sleight_datum::{Gc, List, ListBuilder, Str, Value};
use sleight_engine::{Control, Reply, Rest, StandardFluid, Vm, builtins};
use sleight_format::Rendering;

use super::open::port_fluid;
use super::print::{Printer, destination};

/// The arguments of `$render` for `value`.
fn request<'gc>(gc: Gc<'gc>, value: Value<'gc>, rendering: Rendering) -> Value<'gc> {
    match rendering {
        Rendering::Display | Rendering::Write => Value::list(gc, &[value]),
        Rendering::Pretty(width) => Value::list(gc, &[value, width.into(), false.into()]),
        Rendering::Truncated(width) => Value::list(gc, &[value, width.into(), true.into()]),
    }
}

/// `rendered` is `None` in the first pass.
fn run<'gc>(
    vm: Vm<'gc>,
    rendered: Option<List<'gc>>,
    to: Value<'gc>,
    template: Str<'gc>,
    arguments: &[Value<'gc>],
) -> Control<'gc> {
    let gc = vm.gc;
    let to = if to.0.is_int() { port_fluid(vm, StandardFluid::ErrorPort).get(vm) } else { to };
    let port = destination(vm, to)?;
    let mut printer = Printer::new(vm, port, Sharing::BackReferences);
    let mut requests = ListBuilder::new(gc);
    let mut texts = rendered.map(List::iter);
    let mut render = |out: &mut String, value, rendering| {
        match rendering {
            Rendering::Display => printer.print(out, value, Style::Display)?,
            Rendering::Write => printer.print(out, value, Style::Write)?,
            _ => printer.deferred.push((out.len(), value)),
        }
        let Some(&(first, _)) = printer.deferred.first() else { return Ok(()) };
        let (rest, mut start) = (out.split_off(first), 0);
        for (offset, object) in printer.deferred.drain(..) {
            out.push_str(&rest[start..offset - first]);
            start = offset - first;
            match &mut texts {
                Some(texts) => texts
                    .next()
                    .and_then(Value::get::<Str>)
                    .iter()
                    .for_each(|text| text.chars().append_to(out)),
                None => requests.push(request(gc, object, rendering)),
            }
        }
        out.push_str(&rest[start..]);
        Ok(())
    };
    let column = || port.map_or(0, |port| port.stream.lock().position.column as usize);
    let formatted = sleight_format::format(gc, template, arguments, &column, &mut render)?;
    match (requests.finish(), port) {
        (Value::NIL, Some(port)) => {
            let written = port.write(vm, |state| state.write_str(&formatted.text))?;
            let flush =
                |()| if formatted.wants_flush { port.flush(vm) } else { Ok(Reply::Value(())) };
            Ok(written.and_then(flush)?.map(Value::from))
        }
        (Value::NIL, None) => Ok(Reply::Value(Str::new(gc, &formatted.text).into())),
        (requests, _) => {
            let call = [requests, to, template.into(), Value::list(gc, arguments)];
            vm.tail_call_core("$render-and-format", &call).into()
        }
    }
}

builtins!(
    /// Writes `template`, carrying out its `~` directives on `arguments`. `to` is a port, `#t` for
    /// the current output port, or `#f` for a new string.
    #[builtin(name("format"), needs(Nothing))]
    fn format(
        vm: Vm<'gc>,
        to: Value<'gc>,
        template: Str<'gc>,
        arguments: Rest<'gc>,
    ) -> Control<'gc> {
        run(vm, None, to, template, &arguments)
    }

    #[builtin(name("$format-rendered"), needs(Nothing))]
    fn format_rendered(
        vm: Vm<'gc>,
        texts: List<'gc>,
        to: Value<'gc>,
        template: Str<'gc>,
        arguments: Rest<'gc>,
    ) -> Control<'gc> {
        run(vm, Some(texts), to, template, &arguments)
    }
);
