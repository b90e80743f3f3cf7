//! Source text that is being loaded: a file, a bundled module, or a string.

use std::borrow::Cow;
use std::io::Read;

use parking_lot::Mutex;
use sleight_datum::gc::Object;
use sleight_datum::read::{Cursor, decode_source, read_text};
use sleight_datum::{Error, ListBuilder, Result, Span, Str, Value, value_view};
use sleight_engine::{Control, Signal, Vm, builtins};

use crate::{bundled, kind};

struct Text {
    contents: Cow<'static, str>,
    cursor: Mutex<Cursor>,
}

/// Its one slot is the name that spans give as their file.
#[derive(Clone, Copy)]
struct Source<'gc>(Object<'gc>);

value_view!(Source, "source text", |value| value.as_object(kind::SOURCE_FILE));

impl<'gc> Source<'gc> {
    fn new(vm: Vm<'gc>, name: Value<'gc>, contents: Cow<'static, str>) -> Self {
        let bytes = contents.len();
        let text = Text { contents, cursor: Mutex::default() };
        Source(vm.gc.foreign(kind::SOURCE_FILE, text, bytes, &[name.0]))
    }

    fn name(self) -> Value<'gc> {
        Value(self.0.slots()[0].get())
    }

    fn text(self) -> &'gc Text {
        self.0.payload().expect("a source owns its text")
    }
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
    Ok(Source::new(vm, name, contents.into()).into())
}

builtins!(
    #[name("$file-source")]
    fn file_source(vm: Vm<'gc>, name: Str<'gc>) -> Signal<'gc> {
        let path = name.to_text();
        vm.blocking(name.into(), move || std::fs::read(path), decode)
    }

    #[name("$standard-input-source")]
    fn standard_input_source(vm: Vm<'gc>, name: Str<'gc>) -> Signal<'gc> {
        let read_all = || {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
        };
        vm.blocking(name.into(), read_all, decode)
    }

    #[name("$string-source")]
    fn string_source(vm: Vm<'gc>, text: Str<'gc>, name: Value<'gc>) -> Source<'gc> {
        Source::new(vm, name, text.to_text().into())
    }

    /// The bundled module at `path`, or `#f`. It has no name, so errors point past it to its user.
    #[name("$bundled-source")]
    fn bundled_source(vm: Vm<'gc>, path: Str<'gc>) -> Option<Source<'gc>> {
        bundled::module_source(&path.to_text())
            .map(|text| Source::new(vm, Value::FALSE, text.into()))
    }

    #[name("$bundled-paths")]
    fn bundled_paths(vm: Vm<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, bundled::MODULES.iter().map(|(path, _)| Str::new(vm.gc, path)))
    }

    #[name("$fold-source-case!")]
    fn fold_source_case(source: Source<'gc>) {
        source.text().cursor.lock().options.fold_case = true;
    }

    /// The next form, as syntax if the source has a name, or the end-of-file object.
    #[name("$read-form")]
    fn read_form(vm: Vm<'gc>, source: Source<'gc>) -> Result<'gc> {
        let (Text { contents, cursor }, name) = (source.text(), source.name());
        let annotate = name.is_true().then_some(sleight_expander::annotate as _);
        Ok(read_text(vm.gc, contents, &mut cursor.lock(), name, annotate)?.unwrap_or(Value::EOF))
    }
);
