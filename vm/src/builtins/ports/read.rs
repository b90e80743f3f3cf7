//! `read` and `read-syntax`.
//!
//! The reader works on what the port has buffered. When that runs out, or an extension must run, it
//! is suspended and the library carries on from there.

use std::cell::LazyCell;

use sleight_datum::read::{Annotate, Cursor, Outcome, Reader};
use sleight_datum::{Error, List, Result, Str, Symbol, Value};
use sleight_engine::{Attempt, Control, Optional, Reply, Vm, builtins};
use sleight_stream::{Device, Stall, State, Want};

use super::port::{Field, InputPort};
use super::settings::Settings;
use crate::builtins::syntax::sources::Sources;

fn read_buffered<'gc>(
    reader: &mut Reader<'_, 'gc>,
    state: &mut State,
    settings: Settings,
    extensions: &[char],
) -> std::result::Result<Result<'gc, Outcome<'gc>>, Stall> {
    loop {
        let options = state.read_options.unwrap_or(settings.print.syntax);
        let mut cursor = Cursor { options, ..Cursor::at(0, state.position) };
        let source = state.buffered(extensions)?;
        let outcome = reader.read(&source, &mut cursor);
        source.check()?;
        state.consume(cursor.offset);
        state.position = cursor.position;
        if cursor.options != options {
            state.read_options = Some(cursor.options);
        }
        let is_in_memory = matches!(state.device(), Device::Memory(_));
        match outcome {
            // Doubling keeps a long token linear.
            Ok(Outcome::Starved) if is_in_memory => {
                state.require(Want::Bytes(2 * state.unread().len() + 1))?;
                continue;
            }
            Ok(Outcome::End) => state.consume_end(),
            _ => {}
        }
        return Ok(outcome);
    }
}

builtins!(
    /// `product` is `syntax`, `data`, or `positions` for data with source properties. `extensions`
    /// is an association list by character. `suspended` is from an earlier call, and `supplied` is
    /// what an extension made.
    #[builtin(name("$read"), needs(Nothing))]
    fn read(
        vm: Vm<'gc>,
        port: InputPort<'gc>,
        product: Symbol<'gc>,
        extensions: List<'gc>,
        suspended: Optional<Value<'gc>>,
        supplied: Optional<Value<'gc>>,
    ) -> Control<'gc> {
        let (gc, settings) = (vm.gc, Settings::of(vm));
        let extended: Vec<char> =
            extensions.iter().filter_map(|entry| entry.as_pair()?.car().as_char()).collect();
        let sources = LazyCell::new(|| Sources::of(vm));
        let note_position = |_, datum: Value<'gc>, span| {
            sources.note_read(datum, span);
            datum
        };
        let annotate: Option<Annotate> = match product.name() {
            "syntax" => Some(&sleight_expander::annotate),
            "positions" if settings.records_positions => Some(&note_position),
            _ => None,
        };
        let file = port.get(Field::Filename).get::<Str>().into();
        let mut reader = Reader::new(gc, file, annotate);
        if let Some(state) = suspended.0 {
            reader.resume(state).ok_or_else(|| Error::wrong_type(gc, "suspended reader", state))?;
        }
        supplied.0.into_iter().for_each(|datum| reader.supply(datum));
        let (next, detail) = match port
            .attempt(vm, |state| read_buffered(&mut reader, state, settings, &extended))??
        {
            Outcome::Datum(datum) => return Ok(Reply::Value(datum)),
            Outcome::End => return Ok(Reply::Value(Value::EOF)),
            Outcome::Starved => {
                ("$read-after-waiting", (port.stream.lock().unread().len() + 1).into())
            }
            Outcome::Extension(c) => ("$read-after-extension", c.into()),
        };
        vm.tail_call_core(
            next,
            &[(*port).into(), product.into(), extensions.into(), reader.suspend(), detail],
        )
        .into()
    }

    /// Waits until `port` has buffered `count` bytes, or has ended.
    #[builtin(name("$fill-port"), needs(Nothing))]
    fn fill_port(vm: Vm<'gc>, port: InputPort<'gc>, count: usize) -> Attempt<'gc, ()> {
        port.attempt(vm, |state| state.require(Want::Bytes(count)))
    }

    /// The encoding that a `coding:` comment near the start of `port` names, or `#f`.
    #[builtin(name("file-encoding"), needs(Nothing))]
    fn file_encoding(vm: Vm<'gc>, port: InputPort<'gc>) -> Attempt<'gc, Option<String>> {
        port.attempt(vm, |state| {
            state.require(Want::Bytes(600))?;
            Ok(sleight_datum::read::declared_encoding(state.unread())
                .map(|(name, _)| name.to_uppercase()))
        })
    }
);
