//! Source text that is being loaded: a file, a bundled module, or a string.

use std::io::Read;

use sleight_datum::read::{self, decode_source};
use sleight_datum::{Error, ListBuilder, Span, Str, Symbol, Value};
use sleight_engine::{Control, InRuntime, Reply, Signal, Vm, builtins};
use sleight_stream::{Direction, State};

use super::ports::{Field, Port, Settings};
use crate::bundled;

/// A source is a port on decoded text. Spans give `name` as their file.
fn source<'gc>(vm: Vm<'gc>, name: Value<'gc>, text: String) -> Port<'gc> {
    let port = Port::new(vm, State::of_text(text), Direction::Input);
    port.set(vm.gc, Field::Filename, name);
    port
}

/// Ends a built-in that has waited for the bytes of the source called `name`.
fn decode<'gc>(vm: Vm<'gc>, name: Value<'gc>, bytes: std::io::Result<Vec<u8>>) -> Control<'gc> {
    let gc = vm.gc;
    let bytes = bytes
        .map_err(|error| Error::system(gc, &error, Some(name)).in_procedure(gc, "open-file"))?;
    let contents = decode_source(&bytes).map_err(|error| {
        let (line, column) = (error.position.line + 1, error.position.column + 1);
        let irritants = [name, line.into(), column.into(), Str::new(gc, &error.to_string()).into()];
        let span = Span::new(gc, name, error.position, error.position);
        Error::new(gc, "read-error", "~A:~A:~A: ~A", &irritants).at(gc, Some(span))
    })?;
    Ok(Reply::Value(source(vm, name, contents).into()))
}

builtins!(
    #[builtin(name("$file-source"), needs(Files))]
    fn file_source(vm: Vm<'gc>, name: Str<'gc>) -> Signal<'gc> {
        let path = name.to_text();
        vm.thread().blocking_in_time(name.into(), move || std::fs::read(path), decode)
    }

    #[builtin(name("$standard-input-source"), needs(Files))]
    fn standard_input_source(vm: Vm<'gc>, name: Str<'gc>) -> Signal<'gc> {
        let read_all = || {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
        };
        vm.thread().blocking_in_time(name.into(), read_all, decode)
    }

    #[builtin(name("$string-source"), needs(Nothing))]
    fn string_source(vm: Vm<'gc>, text: Str<'gc>, name: Value<'gc>) -> Port<'gc> {
        source(vm, name, text.to_text())
    }

    /// The bundled module at `path`, or `#f`. Its name is no string, so errors point past it to its
    /// user, and a program's changes to the reader do not apply to it.
    #[builtin(name("$bundled-source"), needs(Nothing))]
    fn bundled_source(vm: Vm<'gc>, path: Str<'gc>) -> Option<Port<'gc>> {
        let text = bundled::module_source(&path.to_text())?;
        let port = source(vm, Symbol::intern(vm.gc, "bundled").into(), text.into());
        port.stream.lock().read_options = Some(read::Options::default());
        Some(port)
    }

    #[builtin(name("$bundled-paths"), needs(Nothing))]
    fn bundled_paths(vm: Vm<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, bundled::MODULES.iter().map(|(path, _)| Str::new(vm.gc, path)))
    }

    #[builtin(name("$fold-source-case!"), needs(Nothing))]
    fn fold_source_case(vm: Vm<'gc>, source: Port<'gc>) {
        let options = read::Options { fold_case: true, ..Settings::of(vm).print.syntax };
        source.stream.lock().read_options = Some(options);
    }
);
