//! What a port is, where it is, and how it is set.

use std::io::IsTerminal;
use std::os::fd::AsFd;
use std::sync::Arc;

use sleight_datum::{Bytevector, Error, Result, Symbol, Value};
use sleight_engine::{Attempt, Control, Optional, Vm, builtins};
use sleight_stream::{Buffering, Descriptor, Direction};

use super::port::{Field, InputPort, OutputPort, Port};

pub fn descriptor<'gc>(vm: Vm<'gc>, port: Port<'gc>) -> Result<'gc, Arc<Descriptor>> {
    let descriptor = port.stream.lock().descriptor();
    descriptor.ok_or_else(|| Error::wrong_type(vm.gc, "open file port", port.into()))
}

builtins!(
    /// Whether `value` is the end-of-file object.
    #[builtin(name("eof-object?"), needs(Nothing), intrinsic(IsEof))]
    fn is_eof_object(value: Value<'gc>) -> bool {
        value == Value::EOF
    }

    /// Whether `value` is a port.
    #[builtin(name("port?"), needs(Nothing))]
    fn is_port(value: Value<'gc>) -> bool {
        value.is::<Port>()
    }

    /// Whether `value` is a port that can be read.
    #[builtin(name("input-port?"), needs(Nothing))]
    fn is_input_port(value: Value<'gc>) -> bool {
        value.is::<InputPort>()
    }

    /// Whether `value` is a port that can be written.
    #[builtin(name("output-port?"), needs(Nothing))]
    fn is_output_port(value: Value<'gc>) -> bool {
        value.is::<OutputPort>()
    }

    /// Whether `value` is a port for an open file, pipe or terminal.
    #[builtin(name("file-port?"), needs(Nothing))]
    fn is_file_port(value: Value<'gc>) -> bool {
        value.get::<Port>().is_some_and(|port| port.stream.lock().descriptor().is_some())
    }

    /// Whether `port` has been closed.
    #[builtin(name("port-closed?"), needs(Nothing))]
    fn is_port_closed(port: Port<'gc>) -> bool {
        port.stream.lock().is_closed()
    }

    /// Whether `port` is on a terminal.
    #[builtin(name("isatty?"), needs(Nothing))]
    fn is_a_tty(port: Value<'gc>) -> bool {
        let descriptor = port.get::<Port>().and_then(|port| port.stream.lock().descriptor());
        descriptor.is_some_and(|descriptor| descriptor.as_fd().is_terminal())
    }

    /// The number of the file descriptor behind `port`.
    #[builtin(name("fileno"), needs(Nothing))]
    fn fileno(vm: Vm<'gc>, port: Port<'gc>) -> Result<'gc, i32> {
        Ok(descriptor(vm, port)?.number())
    }

    /// The mode of `port`, as `open-file` would take it.
    #[builtin(name("port-mode"), needs(Nothing))]
    fn port_mode(vm: Vm<'gc>, port: Port<'gc>) -> Attempt<'gc, String> {
        let is_buffered = port.when_open(vm, |state| state.buffering != Buffering::None)?;
        let direction = match port.stream.direction() {
            Direction::Input => "r",
            Direction::Output => "w",
            Direction::Both => "r+",
        };
        Ok([direction, if is_buffered { "" } else { "0" }].concat())
    }

    /// The name of the file behind `port`, or `#f`.
    #[builtin(name("port-filename"), needs(Nothing))]
    fn port_filename(port: Port<'gc>) -> Value<'gc> {
        port.get(Field::Filename)
    }

    /// Sets the name that messages and source properties give for `port`.
    #[builtin(name("set-port-filename!"), needs(Nothing))]
    fn set_port_filename(vm: Vm<'gc>, port: Port<'gc>, name: Value<'gc>) {
        port.set(vm.gc, Field::Filename, name);
    }

    /// The line that `port` is on, counting from zero.
    #[builtin(name("port-line"), needs(Nothing))]
    fn port_line(vm: Vm<'gc>, port: Port<'gc>) -> Attempt<'gc, u32> {
        port.when_open(vm, |state| state.position.line)
    }

    /// The column that `port` is in, counting from zero.
    #[builtin(name("port-column"), needs(Nothing))]
    fn port_column(vm: Vm<'gc>, port: Port<'gc>) -> Attempt<'gc, u32> {
        port.when_open(vm, |state| state.position.column)
    }

    /// Sets what `port-line` returns.
    #[builtin(name("set-port-line!"), needs(Nothing))]
    fn set_port_line(vm: Vm<'gc>, port: Port<'gc>, line: u32) -> Attempt<'gc, ()> {
        port.when_open(vm, |state| state.position.line = line)
    }

    /// Sets what `port-column` returns.
    #[builtin(name("set-port-column!"), needs(Nothing))]
    fn set_port_column(vm: Vm<'gc>, port: Port<'gc>, column: u32) -> Attempt<'gc, ()> {
        port.when_open(vm, |state| state.position.column = column)
    }

    /// Sets the buffering of `port` to `none`, `line`, or `block` with a buffer of `size` bytes.
    #[builtin(name("setvbuf"), needs(Nothing))]
    fn setvbuf(
        vm: Vm<'gc>,
        port: Port<'gc>,
        mode: Symbol<'gc>,
        size: Optional<usize>,
    ) -> Control<'gc, ()> {
        let buffering = match (mode.name(), size.0) {
            ("none", _) => Buffering::None,
            ("line", _) => Buffering::Line,
            ("block", None | Some(0)) => Buffering::DEFAULT,
            ("block", Some(size)) => Buffering::Block(size),
            _ => return Err(Error::out_of_range(vm.gc, mode.into()).into()),
        };
        port.when_open(vm, |state| {
            (state.buffering, state.is_buffer_growing) = (buffering, false)
        })?;
        port.flush(vm)
    }

    #[builtin(name("$port-buffering"), needs(Nothing))]
    fn port_buffering(vm: Vm<'gc>, port: Port<'gc>) -> Symbol<'gc> {
        let name = match port.stream.lock().buffering {
            Buffering::None => "none",
            Buffering::Line => "line",
            Buffering::Block(_) => "block",
        };
        Symbol::intern(vm.gc, name)
    }

    #[builtin(name("$port-driver"), needs(Nothing))]
    fn port_driver(port: Port<'gc>) -> Value<'gc> {
        port.get(Field::Driver)
    }

    #[builtin(name("$port-properties"), needs(Nothing))]
    fn port_properties(port: Port<'gc>) -> Value<'gc> {
        port.get(Field::Properties)
    }

    #[builtin(name("$set-port-properties!"), needs(Nothing))]
    fn set_port_properties(vm: Vm<'gc>, port: Port<'gc>, properties: Value<'gc>) {
        port.set(vm.gc, Field::Properties, properties);
    }

    /// Adds the first `count` of `bytes` to the input buffer. None at all is the end of the input.
    #[builtin(name("$feed-port!"), needs(Nothing))]
    fn feed_port(
        vm: Vm<'gc>,
        port: Port<'gc>,
        bytes: Bytevector<'gc>,
        count: usize,
    ) -> Attempt<'gc, ()> {
        let cells =
            bytes.bytes().get(..count).ok_or_else(|| Error::out_of_range(vm.gc, count.into()))?;
        port.when_open(vm, |state| state.feed(&super::binary::loaded(cells).collect::<Vec<_>>()))
    }

    /// Empties the output buffer into a bytevector.
    #[builtin(name("$drain-port!"), needs(Nothing))]
    fn drain_port(vm: Vm<'gc>, port: Port<'gc>) -> Bytevector<'gc> {
        Bytevector::new(vm.gc, &port.stream.lock().take_pending())
    }

    /// How far the driver must move back, over what was read ahead, before it writes.
    #[builtin(name("$take-overshoot!"), needs(Nothing))]
    fn take_overshoot(port: Port<'gc>) -> usize {
        port.stream.lock().take_overshoot() as usize
    }
);
