//! Reading and writing bytes and bytevectors.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use sleight_datum::{Bytevector, Result, Value};
use sleight_engine::{Attempt, Control, Optional, Vm, builtins};

use super::port::{InputPort, OutputPort};
use super::textual::span;

pub fn loaded(cells: &[AtomicU8]) -> impl Iterator<Item = u8> {
    cells.iter().map(|cell| cell.load(Relaxed))
}

fn part<'gc>(
    vm: Vm<'gc>,
    bytes: Bytevector<'gc>,
    start: Optional<usize>,
    count: Optional<usize>,
) -> Result<'gc, &'gc [AtomicU8]> {
    Ok(&bytes.bytes()[span(vm, bytes.bytes().len(), start, count)?])
}

#[inline(always)]
fn next_byte<'gc>(vm: Vm<'gc>, port: InputPort<'gc>, consumes: bool) -> Attempt<'gc> {
    let found = port.stream.next_byte(consumes).map_err(|stall| port.stalled(vm, stall))?;
    Ok(found.map_or(Value::EOF, Value::from))
}

fn read_new<'gc>(vm: Vm<'gc>, port: InputPort<'gc>, least: usize, most: usize) -> Attempt<'gc> {
    let bytes = port.attempt(vm, |state| {
        state.read_bytes(least, most, |bytes| Bytevector::new(vm.gc, bytes))
    })?;
    Ok(bytes.map_or(Value::EOF, Value::from))
}

fn read_into<'gc>(
    vm: Vm<'gc>,
    port: InputPort<'gc>,
    least: usize,
    cells: &[AtomicU8],
) -> Attempt<'gc> {
    let store = |bytes: &[u8]| {
        cells.iter().zip(bytes).for_each(|(cell, &byte)| cell.store(byte, Relaxed));
        bytes.len()
    };
    let count =
        port.attempt(vm, |state| state.read_bytes(least.min(cells.len()), cells.len(), store))?;
    Ok(count.map_or(Value::EOF, Value::from))
}

builtins!(
    /// The next byte from `port`, or the end-of-file object.
    #[builtin(name("get-u8"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_u8(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc> {
        next_byte(vm, port, true)
    }

    /// What `get-u8` would return, without moving past it.
    #[builtin(name("lookahead-u8"), needs(Nothing), module("ice-9 binary-ports"))]
    fn lookahead_u8(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc> {
        next_byte(vm, port, false)
    }

    /// The next `count` bytes from `port`, fewer at its end, or the end-of-file object.
    #[builtin(name("get-bytevector-n"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_bytevector_n(vm: Vm<'gc>, port: InputPort<'gc>, count: usize) -> Attempt<'gc> {
        read_new(vm, port, count, count)
    }

    /// At least one byte from `port`, and as many as need no waiting; or the end-of-file object.
    #[builtin(name("get-bytevector-some"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_bytevector_some(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc> {
        read_new(vm, port, 1, usize::MAX)
    }

    /// All the bytes that are left in `port`, or the end-of-file object.
    #[builtin(name("get-bytevector-all"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_bytevector_all(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc> {
        read_new(vm, port, usize::MAX, usize::MAX)
    }

    /// As `get-bytevector-n`, but stores the bytes in `bytes` from `start` and returns their
    /// number.
    #[builtin(name("get-bytevector-n!"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_bytevector_n_into(
        vm: Vm<'gc>,
        port: InputPort<'gc>,
        bytes: Bytevector<'gc>,
        start: usize,
        count: usize,
    ) -> Attempt<'gc> {
        read_into(vm, port, count, part(vm, bytes, Optional(Some(start)), Optional(Some(count)))?)
    }

    /// As `get-bytevector-some`, but stores up to `count` bytes in `bytes` from `start` and returns
    /// their number.
    #[builtin(name("get-bytevector-some!"), needs(Nothing), module("ice-9 binary-ports"))]
    fn get_bytevector_some_into(
        vm: Vm<'gc>,
        port: InputPort<'gc>,
        bytes: Bytevector<'gc>,
        start: usize,
        count: usize,
    ) -> Attempt<'gc> {
        read_into(vm, port, 1, part(vm, bytes, Optional(Some(start)), Optional(Some(count)))?)
    }

    /// Puts back `count` of `bytes` from `start`, to be the next bytes read from `port`.
    #[builtin(name("unget-bytevector"), needs(Nothing), module("ice-9 binary-ports"))]
    fn unget_bytevector(
        vm: Vm<'gc>,
        port: InputPort<'gc>,
        bytes: Bytevector<'gc>,
        start: Optional<usize>,
        count: Optional<usize>,
    ) -> Attempt<'gc, ()> {
        let bytes: Vec<u8> = loaded(part(vm, bytes, start, count)?).collect();
        port.when_open(vm, |state| state.unread_bytes(&bytes))
    }

    /// Writes `byte` to `port`.
    #[builtin(name("put-u8"), needs(Nothing), module("ice-9 binary-ports"))]
    fn put_u8(vm: Vm<'gc>, port: OutputPort<'gc>, byte: u8) -> Control<'gc, ()> {
        port.write(vm, |state| state.write_bytes([byte]))
    }

    /// Writes `count` of `bytes`, from `start`, to `port`.
    #[builtin(name("put-bytevector"), needs(Nothing), module("ice-9 binary-ports"))]
    fn put_bytevector(
        vm: Vm<'gc>,
        port: OutputPort<'gc>,
        bytes: Bytevector<'gc>,
        start: Optional<usize>,
        count: Optional<usize>,
    ) -> Control<'gc, ()> {
        let cells = part(vm, bytes, start, count)?;
        port.write(vm, |state| state.write_bytes(loaded(cells)))
    }
);
