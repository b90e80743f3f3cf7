//! `write`, `display` and `simple-format`.
//!
//! Only Scheme code can run a record's own printer. Text with such records in it is handed to the
//! library as a list of pieces: strings, and records.

use sleight_datum::print::{self, Described, Sharing, Style};
use sleight_datum::{Error, ListBuilder, Record, Result, Str, Value, number};
use sleight_engine::{Attempt, Control, Optional, Reply, Rest, Vm, builtins};

use super::port::{OutputPort, Port};
use super::settings::Settings;
use crate::builtins::weak::WeakVector;

/// Where `format` sends its text. `None` is a new string.
pub fn destination<'gc>(vm: Vm<'gc>, value: Value<'gc>) -> Attempt<'gc, Option<Port<'gc>>> {
    Ok(match value {
        Value::FALSE => None,
        Value::TRUE => Some(OutputPort::or_current(vm, Optional(None))?),
        _ => Some(*value.expect::<OutputPort>(vm.gc)?),
    })
}

pub fn describe<'gc>(vm: Vm<'gc>, value: Value<'gc>, out: &mut String) -> Described<'gc> {
    if let Some(port) = value.get::<Port>() {
        port.describe(out);
        Described::Fully
    } else if value.kind() == Some(crate::kind::REGEXP) {
        out.push_str(&format!("#<regexp {:x}>", value.bits() & !7));
        Described::Fully
    } else if value.is::<WeakVector>() {
        Described::Deferred
    } else if let Some(label) =
        value.kind().and_then(crate::kind::label).or(crate::api::type_name(value))
    {
        out.push_str(&format!("#<{label} {:x}>", value.bits() & !7));
        Described::Fully
    } else {
        sleight_engine::describe(vm, value, out)
    }
}

pub struct Printer<'gc> {
    vm: Vm<'gc>,
    /// Where the text will go. `None` is a new string.
    port: Option<Port<'gc>>,
    sharing: Sharing,
    /// Looked up at first need, which strings and numbers do not have.
    options: Option<print::Options>,
    /// Objects that Scheme code must print, each with the offset in the text where it belongs.
    pub deferred: Vec<(usize, Value<'gc>)>,
}

impl<'gc> Printer<'gc> {
    pub fn new(vm: Vm<'gc>, port: Option<Port<'gc>>, sharing: Sharing) -> Self {
        Printer { vm, port, sharing, options: None, deferred: Vec::new() }
    }

    #[inline]
    pub fn print(&mut self, out: &mut String, value: Value<'gc>, style: Style) -> Result<'gc, ()> {
        match value.get::<Str>() {
            Some(text) if style == Style::Display => text.chars().append_to(out),
            _ if number::is_number(value) => number::write_in_time(self.vm.gc, out, value, 10)?,
            _ => return self.print_in_general(out, value, style),
        }
        Ok(())
    }

    fn print_in_general(
        &mut self,
        out: &mut String,
        value: Value<'gc>,
        style: Style,
    ) -> Result<'gc, ()> {
        let (vm, sharing) = (self.vm, self.sharing);
        let options = self
            .options
            .get_or_insert_with(|| print::Options { sharing, ..Settings::of(vm).print });
        let describe = |value, out: &mut String| describe(vm, value, out);
        let narrow = self.port.filter(|port| !port.stream.is_unicode());
        let has = narrow.map(|port| move |c| port.stream.lock().codec().has(c));
        let repertoire = has.as_ref().map(|has| has as _);
        let omissions =
            print::print_within(vm.gc, out, value, style, options, &describe, repertoire);
        self.deferred.extend(omissions.deferred);
        if omissions.is_truncated { Err(Error::out_of_memory(vm.gc)) } else { Ok(()) }
    }

    /// Ends the built-in by writing `text` to the port, or by returning it if there is none.
    #[inline]
    pub fn finish(self, text: &str) -> Control<'gc> {
        let (vm, port) = (self.vm, self.port);
        match port {
            _ if !self.deferred.is_empty() => {
                vm.tail_call_core("$print-pieces", &[self.pieces(text), port.into()]).into()
            }
            Some(port) => Ok(port.write(vm, |state| state.write_str(text))?.map(Value::from)),
            None => Ok(Reply::Value(Str::new(vm.gc, text).into())),
        }
    }

    fn pieces(&self, text: &str) -> Value<'gc> {
        let gc = self.vm.gc;
        let (mut pieces, mut start) = (ListBuilder::new(gc), 0);
        for &(offset, object) in &self.deferred {
            pieces.extend([Str::new(gc, &text[start..offset]).into(), object]);
            start = offset;
        }
        pieces.push(Str::new(gc, &text[start..]));
        pieces.finish()
    }
}

#[inline]
fn print_to<'gc>(
    vm: Vm<'gc>,
    port: Port<'gc>,
    value: Value<'gc>,
    style: Style,
    sharing: Sharing,
) -> Control<'gc> {
    let (mut printer, mut text) =
        (Printer::new(vm, Some(port), sharing), String::with_capacity(64));
    printer.print(&mut text, value, style)?;
    printer.finish(&text)
}

builtins!(
    /// Writes `value` to `port` for people: strings and characters stand for themselves.
    #[builtin(name("display"), needs(Nothing))]
    fn display(vm: Vm<'gc>, value: Value<'gc>, port: Optional<OutputPort<'gc>>) -> Control<'gc> {
        let port = OutputPort::or_current(vm, port)?;
        if let Some(text) = value.get::<Str>() {
            Ok(port.write(vm, |state| state.write_chars(text.chars()))?.map(Value::from))
        } else if let Some(c) = value.as_char() {
            Ok(port.write(vm, |state| state.write_char(c))?.map(Value::from))
        } else {
            print_to(vm, port, value, Style::Display, Sharing::BackReferences)
        }
    }

    /// Writes `value` to `port` so that `read` can read it back.
    #[builtin(name("write"), needs(Nothing))]
    fn write(vm: Vm<'gc>, value: Value<'gc>, port: Optional<OutputPort<'gc>>) -> Control<'gc> {
        print_to(
            vm,
            OutputPort::or_current(vm, port)?,
            value,
            Style::Write,
            Sharing::BackReferences,
        )
    }

    /// As `write`, with datum labels for cycles.
    #[builtin(name("write-cyclic"), needs(Nothing), module("sleight internal r7rs-io"))]
    fn write_cyclic(
        vm: Vm<'gc>,
        value: Value<'gc>,
        port: Optional<OutputPort<'gc>>,
    ) -> Control<'gc> {
        print_to(vm, OutputPort::or_current(vm, port)?, value, Style::Write, Sharing::LabelCycles)
    }

    /// As `write`, with datum labels for all that occurs more than once.
    #[builtin(name("write-shared"), needs(Nothing), module("sleight internal r7rs-io"))]
    fn write_shared(
        vm: Vm<'gc>,
        value: Value<'gc>,
        port: Optional<OutputPort<'gc>>,
    ) -> Control<'gc> {
        print_to(vm, OutputPort::or_current(vm, port)?, value, Style::Write, Sharing::LabelAll)
    }

    #[builtin(name("$record-printer"), needs(Nothing))]
    fn record_printer(record: Value<'gc>) -> Option<Value<'gc>> {
        record.get::<Record>().map(|record| record.record_type().printer())
    }

    /// Writes `template` with each `~A` displaying an argument, each `~S` writing one, and each
    /// `~%` ending a line. `to` is a port, `#t` for the current output port, or `#f` for a new
    /// string.
    #[builtin(name("simple-format"), needs(Nothing))]
    fn simple_format(
        vm: Vm<'gc>,
        to: Value<'gc>,
        template: Str<'gc>,
        arguments: Rest<'gc>,
    ) -> Control<'gc> {
        let (gc, port) = (vm.gc, destination(vm, to)?);
        let mut printer = Printer::new(vm, port, Sharing::BackReferences);
        let mut text = String::with_capacity(template.len() + 32);
        let (mut chars, mut arguments) = (template.chars().iter(), arguments.iter());
        while let Some(c) = chars.next() {
            match if c == '~' { chars.next() } else { None } {
                None | Some('~') => text.push(c),
                Some('%') => text.push('\n'),
                Some(letter @ ('a' | 'A' | 's' | 'S')) => {
                    let missing =
                        || Error::misc(gc, "FORMAT: Missing argument for ~~~A", &[letter.into()]);
                    let style =
                        if matches!(letter, 'a' | 'A') { Style::Display } else { Style::Write };
                    printer.print(&mut text, *arguments.next().ok_or_else(missing)?, style)?;
                }
                Some(other) => {
                    let message =
                        "FORMAT: Unsupported format option ~~~A - use (ice-9 format) instead";
                    return Err(Error::misc(gc, message, &[other.into()]).into());
                }
            }
        }
        match arguments.len() {
            0 => printer.finish(&text),
            extra => {
                Err(Error::misc(gc, "FORMAT: ~A superfluous arguments", &[extra.into()]).into())
            }
        }
    }
);
