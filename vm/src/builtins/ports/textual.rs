//! Reading and writing characters and strings.

use std::ops::Range;

use sleight_datum::{Chars, Error, Result, Str, Symbol, Value};
use sleight_engine::{Attempt, Control, Optional, Reply, Vm, builtins};
use sleight_stream::{Field, Stall, State};

use super::port::{InputPort, OutputPort, Port};

/// The `count` items from `start` of something that has `length`; by default all that there are.
pub fn span<'gc>(
    vm: Vm<'gc>,
    length: usize,
    start: Optional<usize>,
    count: Optional<usize>,
) -> Result<'gc, Range<usize>> {
    let out_of_range = |n: usize| Error::out_of_range(vm.gc, n.into());
    let start = start.or(0);
    let rest = length.checked_sub(start).ok_or_else(|| out_of_range(start))?;
    let count = count.or(rest);
    if count <= rest { Ok(start..start + count) } else { Err(out_of_range(count)) }
}

fn part<'gc>(
    vm: Vm<'gc>,
    text: Str<'gc>,
    start: Optional<usize>,
    count: Optional<usize>,
) -> Result<'gc, Chars<'gc>> {
    let chars = text.chars();
    Ok(chars.slice(span(vm, chars.len(), start, count)?).unwrap_or(chars))
}

#[inline(always)]
fn next_char<'gc>(vm: Vm<'gc>, port: Port<'gc>, consumes: bool) -> Attempt<'gc> {
    let found = port.stream.next_char(consumes).map_err(|stall| port.stalled(vm, stall))?;
    Ok(found.map_or(Value::EOF, Value::from))
}

/// Reads the field that `find` finds, and treats its delimiter as `read-line` is told to.
#[inline]
fn delimited<'gc>(
    vm: Vm<'gc>,
    port: Port<'gc>,
    handling: Optional<Symbol<'gc>>,
    find: impl FnOnce(&mut State) -> std::result::Result<Field, Stall>,
) -> Attempt<'gc> {
    let how = handling.0.map_or("trim", Symbol::name);
    if !matches!(how, "trim" | "peek" | "concat" | "split") {
        return Err(
            Error::misc(vm.gc, "unexpected handle-delim value: ~S", &[handling.0.into()]).into()
        );
    }
    port.attempt(vm, |state| {
        let field = find(state)?;
        let text = state.read_field(field, how != "peek", |text| match field.delimiter {
            _ if field.is_end_of_file() => Value::EOF,
            Some(delimiter) if how == "concat" => {
                Str::new(vm.gc, &format!("{text}{delimiter}")).into()
            }
            _ => Str::new(vm.gc, text).into(),
        })?;
        let end = field.delimiter.map_or(Value::EOF, Value::from);
        Ok(if how == "split" { Value::cons(vm.gc, text, end) } else { text })
    })
}

builtins!(
    /// The next character from `port`, or the end-of-file object.
    #[builtin(name("read-char"), needs(Nothing))]
    fn read_char(vm: Vm<'gc>, port: Optional<InputPort<'gc>>) -> Attempt<'gc> {
        next_char(vm, InputPort::or_current(vm, port)?, true)
    }

    /// What `read-char` would return, without moving past it.
    #[builtin(name("peek-char"), needs(Nothing))]
    fn peek_char(vm: Vm<'gc>, port: Optional<InputPort<'gc>>) -> Attempt<'gc> {
        next_char(vm, InputPort::or_current(vm, port)?, false)
    }

    /// Whether reading from `port` would not have to wait.
    #[builtin(name("char-ready?"), needs(Nothing))]
    fn is_char_ready(vm: Vm<'gc>, port: Optional<InputPort<'gc>>) -> Control<'gc, bool> {
        let port = InputPort::or_current(vm, port)?;
        if port.is_custom() && !port.when_open(vm, |state| state.has_input())? {
            return vm.tail_call_core("$custom-port-ready?", &[port.into()]).into();
        }
        port.when_open(vm, |state| state.is_ready()).map(Reply::Value)
    }

    /// Puts `c` back, to be the next character read from `port`.
    #[builtin(name("unread-char"), needs(Nothing))]
    fn unread_char(vm: Vm<'gc>, c: char, port: Optional<InputPort<'gc>>) -> Attempt<'gc, char> {
        let port = InputPort::or_current(vm, port)?;
        port.attempt(vm, |state| state.unread_text(c.encode_utf8(&mut [0; 4]))).map(|()| c)
    }

    /// Puts `text` back, to be the next characters read from `port`.
    #[builtin(name("unread-string"), needs(Nothing))]
    fn unread_string(
        vm: Vm<'gc>,
        text: Str<'gc>,
        port: Optional<InputPort<'gc>>,
    ) -> Attempt<'gc, Str<'gc>> {
        let port = InputPort::or_current(vm, port)?;
        port.attempt(vm, |state| state.unread_text(&text.to_text())).map(|()| text)
    }

    /// Takes the characters that `port` has read ahead out of its buffer, and returns them.
    #[builtin(name("drain-input"), needs(Nothing))]
    fn drain_input(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc, Str<'gc>> {
        port.when_open(vm, |_| ())?;
        port.attempt(vm, |state| {
            let buffered = state.find_buffered()?;
            state.read_field(buffered, false, |text| Str::new(vm.gc, text))
        })
    }

    /// The next line from `port`, or the end-of-file object. The newline is dropped (`trim`), kept
    /// (`concat`), left in the port (`peek`) or returned in a pair with the line (`split`).
    #[builtin(name("read-line"), needs(Nothing), module("ice-9 rdelim"))]
    fn read_line(
        vm: Vm<'gc>,
        port: Optional<InputPort<'gc>>,
        handling: Optional<Symbol<'gc>>,
    ) -> Attempt<'gc> {
        delimited(vm, InputPort::or_current(vm, port)?, handling, State::find_line)
    }

    /// As `read-line`, but any character of `delimiters` ends the text.
    #[builtin(name("read-delimited"), needs(Nothing), module("ice-9 rdelim"))]
    fn read_delimited(
        vm: Vm<'gc>,
        delimiters: Str<'gc>,
        port: Optional<InputPort<'gc>>,
        handling: Optional<Symbol<'gc>>,
    ) -> Attempt<'gc> {
        let delimiters = delimiters.chars();
        let find =
            |state: &mut State| state.find_field(usize::MAX, |c| delimiters.iter().any(|d| d == c));
        delimited(vm, InputPort::or_current(vm, port)?, handling, find)
    }

    /// The next `count` characters from `port`, fewer at its end, or the end-of-file object.
    #[builtin(name("get-string-n"), needs(Nothing), module("ice-9 textual-ports"))]
    fn get_string_n(vm: Vm<'gc>, port: InputPort<'gc>, count: usize) -> Attempt<'gc> {
        delimited(vm, *port, Optional(None), |state| state.find_chars(count))
    }

    /// All the characters that are left in `port`.
    #[builtin(name("get-string-all"), needs(Nothing), module("ice-9 textual-ports"))]
    fn get_string_all(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc, Str<'gc>> {
        port.attempt(vm, |state| {
            let rest = state.find_rest()?;
            state.read_field(rest, true, |text| Str::new(vm.gc, text))
        })
    }

    /// Writes the character `c` to `port`.
    #[builtin(name("write-char"), needs(Nothing))]
    fn write_char(vm: Vm<'gc>, c: char, port: Optional<OutputPort<'gc>>) -> Control<'gc, ()> {
        OutputPort::or_current(vm, port)?.write(vm, |state| state.write_char(c))
    }

    /// Writes the character `c` to `port`.
    #[builtin(name("put-char"), needs(Nothing), module("ice-9 textual-ports"))]
    fn put_char(vm: Vm<'gc>, port: OutputPort<'gc>, c: char) -> Control<'gc, ()> {
        port.write(vm, |state| state.write_char(c))
    }

    /// Ends the line on `port`.
    #[builtin(name("newline"), needs(Nothing))]
    fn newline(vm: Vm<'gc>, port: Optional<OutputPort<'gc>>) -> Control<'gc, ()> {
        write_char(vm, '\n', port)
    }

    /// Writes `count` characters of `text`, from `start`, to `port`.
    #[builtin(name("put-string"), needs(Nothing), module("ice-9 textual-ports"))]
    fn put_string(
        vm: Vm<'gc>,
        port: OutputPort<'gc>,
        text: Str<'gc>,
        start: Optional<usize>,
        count: Optional<usize>,
    ) -> Control<'gc, ()> {
        let chars = part(vm, text, start, count)?;
        port.write(vm, |state| state.write_chars(chars))
    }

    /// Sends on whatever has been written to `port` and is still in its buffer.
    #[builtin(name("force-output"), needs(Nothing))]
    fn force_output(vm: Vm<'gc>, port: Optional<OutputPort<'gc>>) -> Control<'gc, ()> {
        let port = OutputPort::or_current(vm, port)?;
        port.when_open(vm, |_| ())?;
        port.flush(vm)
    }
);
