//! The part of an error report that shows the source and the macros. See `excerpt.scm`.

use sleight_datum::read::decode_source;
use sleight_datum::{IntoValue, ListBuilder, Position, Span, Str, Value};
use sleight_engine::{Reply, Signal, StandardFluid, Vm, builtins};
use sleight_expander::runtime::current_expansion;
use sleight_expander::{Expansion, locate, macro_uses};

/// Of a longer line, only this many characters are shown, beginning a little before the fault.
const MAX_WIDTH: usize = 120;
const LEAD_IN: usize = 40;

/// The line of `text` on which `start` is, and the start of one below it; then a mark from there
/// to `end`.
fn mark(text: &str, start: Position, end: Position) -> Option<[String; 2]> {
    let line: Vec<char> = text.lines().nth(start.line as usize)?.trim_end().chars().collect();
    let first = Some(start.column as usize).filter(|&column| column < line.len())?;
    let last = if end.line == start.line { end.column as usize } else { line.len() };
    let from = if line.len() > MAX_WIDTH { first.saturating_sub(LEAD_IN) } else { 0 };
    let to = line.len().min(from + MAX_WIDTH);
    let harmless = |&c: &char| if c.is_control() && c != '\t' { ' ' } else { c };
    let shown: String = line[from..to].iter().map(harmless).collect();
    // Tabs are kept, so that the mark lines up whatever their width.
    let indent: String =
        line[from..first].iter().map(|&c| if c == '\t' { c } else { ' ' }).collect();
    let (number, carets) =
        ((start.line + 1).to_string(), "^".repeat(last.clamp(first + 1, to) - first));
    Some([format!("  {number} | {shown}\n  {:1$} | {indent}", "", number.len()), carets])
}

builtins!(
    /// A pair of the source line of `origin` and its mark, or `#f`. `text` is the source, or `#f`
    /// to read its file.
    #[builtin(name("$excerpt"), needs(Files))]
    fn excerpt(vm: Vm<'gc>, origin: Value<'gc>, text: Option<Str<'gc>>) -> Signal<'gc> {
        let name = |span: Span<'gc>| Some((span, span.file().get::<Str>()?.to_text()));
        let Some((span, path)) = locate(origin).and_then(name) else {
            return vm.values(&[Value::FALSE]);
        };
        let (start, end, text) = (span.start(), span.end(), text.map(Str::to_text));
        let read = move || {
            // A pipe or a terminal cannot be read again.
            std::fs::metadata(&path).ok().filter(|metadata| metadata.is_file())?;
            Some(decode_source(&std::fs::read(&path).ok()?).ok()?.to_string())
        };
        let render = move || mark(&text.or_else(read)?, start, end);
        vm.blocking(Value::FALSE, render, |vm, _, excerpt| {
            let parts = excerpt.map(|parts| parts.map(|part| part.into_value(vm.gc)));
            Ok(Reply::Value(parts.map(|[line, mark]| Value::cons(vm.gc, line, mark)).into()))
        })
    }

    /// The macro uses that led to `origin`, the latest first. Each is a pair of the macro's name
    /// and the span of the use, which is `#f` if another macro wrote it.
    #[builtin(name("$macro-uses"), needs(Nothing))]
    fn list_macro_uses(vm: Vm<'gc>, origin: Value<'gc>) -> Value<'gc> {
        let entry = |it: Expansion<'gc>| {
            Value::cons(vm.gc, it.name(), it.span().filter(|_| it.is_written()))
        };
        ListBuilder::collect(vm.gc, macro_uses(origin).map(entry))
    }

    /// `form` as it is written, or the beginning of that.
    #[builtin(name("$abridged"), needs(Nothing))]
    fn abridged(vm: Vm<'gc>, form: Value<'gc>) -> String {
        sleight_expander::abridged(vm.gc, form)
    }

    /// The macro use whose transformer is running, or `#f`.
    #[builtin(name("$running-macro-use"), needs(Nothing))]
    fn running_macro_use(vm: Vm<'gc>) -> Option<Expansion<'gc>> {
        current_expansion(vm.standard_fluid(StandardFluid::Expansion).get(vm))
    }
);
