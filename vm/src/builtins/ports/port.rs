//! The port object, and how a built-in waits for one.

use std::io;
use std::ops::Deref;
use std::sync::Arc;

use sleight_datum::gc::Object;
use sleight_datum::{Error, FromValue, Gc, IntoValue, Str, Symbol, Value};
use sleight_engine::{Attempt, Control, InRuntime, Optional, Reply, Setback, StandardFluid, Vm};
use sleight_stream::{
    Device, Direction, Fault, Interruption, Registry, Stall, State, Strategy, Stream, is_cut_short,
};

use super::open::port_fluid;
use super::settings::Settings;
use super::waiting::{interruptibly, retry_after_wait};
use crate::kind;

/// What a port keeps on the heap.
#[derive(Clone, Copy)]
pub enum Field {
    Filename,
    /// The Scheme procedures behind a custom port, or `#f`.
    Driver,
    /// An association list for the library's own use.
    Properties,
}

/// What the collector is told that a file takes, so that it closes forgotten ones in good time.
const FILE_BYTES: usize = 64 << 10;

#[derive(Clone, Copy)]
pub struct Port<'gc> {
    object: Object<'gc>,
    pub stream: &'gc Arc<Stream>,
}

impl<'gc> FromValue<'gc> for Port<'gc> {
    const EXPECTED: &'static str = "port";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        let object = value.0.as_object()?;
        Some(Port { object, stream: object.payload()? })
    }
}

impl<'gc> From<Port<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(port: Port<'gc>) -> Self {
        Value(port.object.word())
    }
}

impl<'gc> IntoValue<'gc> for Port<'gc> {
    fn into_value(self, _: Gc<'gc>) -> Value<'gc> {
        self.into()
    }
}

pub fn registry(vm: Vm<'_>) -> Arc<Registry> {
    vm.runtime().attachment(Registry::default)
}

impl<'gc> Port<'gc> {
    /// A port with the default encoding and conversion strategy that are in force.
    #[inline]
    pub fn new(vm: Vm<'gc>, mut state: State, direction: Direction) -> Self {
        super::encoding::apply_defaults(vm, &mut state);
        Port::without_defaults(vm, state, direction)
    }

    pub fn without_defaults(vm: Vm<'gc>, state: State, direction: Direction) -> Self {
        let is_file = matches!(state.device(), Device::File(_));
        let bytes = size_of::<Stream>() + if is_file { FILE_BYTES } else { state.stored() };
        let stream =
            Stream::new(state, direction, (is_file && direction.writes()).then(|| registry(vm)));
        let slots = [Value::FALSE.0, Value::FALSE.0, Value::NIL.0];
        let object = vm.gc.foreign(kind::PORT, stream, bytes, &slots);
        let port = Value(object.word()).get().expect("a port was just made");
        if is_file {
            super::descriptors::register(vm, port);
        }
        port
    }

    pub fn get(self, field: Field) -> Value<'gc> {
        Value(self.object.slots()[field as usize].get())
    }

    pub fn set(self, gc: Gc<'gc>, field: Field, value: Value<'gc>) {
        self.object.slots()[field as usize].set(gc, value.0);
    }

    pub fn is_custom(self) -> bool {
        self.get(Field::Driver).is_true()
    }

    /// Runs `operation` under the lock. If it stalls, the built-in is called again after the wait.
    #[inline(always)]
    pub fn attempt<T>(
        self,
        vm: Vm<'gc>,
        operation: impl FnOnce(&mut State) -> Result<T, Stall>,
    ) -> Attempt<'gc, T> {
        let result = operation(&mut self.stream.lock());
        result.map_err(|stall| self.stalled(vm, stall))
    }

    /// As [`attempt`](Self::attempt), for what cannot stall but needs an open port.
    pub fn when_open<T>(
        self,
        vm: Vm<'gc>,
        operation: impl FnOnce(&mut State) -> T,
    ) -> Attempt<'gc, T> {
        self.attempt(vm, |state| {
            if state.is_closed() { Err(Fault::Closed.into()) } else { Ok(operation(state)) }
        })
    }

    #[cold]
    pub fn stalled(self, vm: Vm<'gc>, stall: Stall) -> Setback<'gc> {
        let stream = self.stream.clone();
        match stall {
            Stall::Failed(fault) => self.error(vm.gc, fault).into(),
            Stall::Fill(want) if self.is_custom() => {
                let size = stream.lock().request_size(want);
                vm.retry_after_core_call("$fill-custom-port", &[self.into(), size.into()])
            }
            Stall::Flush if self.is_custom() => {
                vm.retry_after_core_call("$flush-custom-port", &[self.into()])
            }
            Stall::Fill(want) => {
                let held = stream.lock().unread().len();
                match Error::unless_room_for(vm.gc, held, 1) {
                    Ok(()) => retry_after_wait(vm, move |until| stream.fill(want, until)),
                    Err(refusal) => refusal.into(),
                }
            }
            Stall::Flush => retry_after_wait(vm, move |until| stream.flush_for_retry(until)),
        }
    }

    /// Runs `operation`, which adds to the buffer, and ends the built-in with a flush if one is
    /// due.
    #[inline(always)]
    pub fn write(
        self,
        vm: Vm<'gc>,
        operation: impl FnOnce(&mut State) -> Result<(), Fault>,
    ) -> Control<'gc, ()> {
        let is_due = self.attempt(vm, |state| {
            if let Strategy::Escape { is_delimited } = &mut state.strategy {
                *is_delimited = Settings::of(vm).print.syntax.r6rs_hex_escapes;
            }
            Ok(operation(state).map(|()| state.is_flush_due())?)
        })?;
        if is_due { self.flush(vm) } else { Ok(Reply::Value(())) }
    }

    /// Ends the built-in by giving the pending output to the device.
    #[cold]
    pub fn flush(self, vm: Vm<'gc>) -> Control<'gc, ()> {
        let mut state = self.stream.lock();
        let (before, result) = (state.stored(), state.require_flushed());
        let growth = state.stored().saturating_sub(before);
        drop(state);
        if let Some(object) = Value::from(self).0.as_object().filter(|_| growth > 0) {
            vm.gc.note_external_growth(object, growth);
        }
        match result {
            Ok(()) => Ok(Reply::Value(())),
            Err(Stall::Flush) if self.is_custom() => {
                vm.tail_call_core("$flush-custom-port", &[self.into()]).into()
            }
            Err(Stall::Flush) => {
                let stream = self.stream.clone();
                let flush = move |interruption: &dyn Interruption| stream.flush(interruption);
                interruptibly(vm, self.into(), flush, |vm, port, result| {
                    finish_writing(vm, "force-output", port.get(), result)
                })
                .into()
            }
            Err(stall) => Err(self.stalled(vm, stall)),
        }
    }

    #[cold]
    pub fn error(self, gc: Gc<'gc>, fault: Fault) -> Error<'gc> {
        let conversion = |key, message, character: Option<char>| {
            let errno = rustix::io::Errno::ILSEQ.raw_os_error().into();
            let mut arguments =
                vec![Value::FALSE, Str::new(gc, message).into(), errno, self.into()];
            arguments.extend(character.map(Value::from));
            let error = Error::throw(gc, key, &arguments);
            error.set_anonymous(gc, true);
            error
        };
        match fault {
            Fault::Closed => Error::wrong_type(gc, "open port", self.into()),
            Fault::System(error) => system_error(gc, &error, self.get(Field::Filename)),
            Fault::Decoding => conversion("decoding-error", "input decoding error", None),
            Fault::Encoding(c) => {
                conversion("encoding-error", "conversion to port encoding failed", Some(c))
            }
            Fault::OutOfRange => {
                Error::new(gc, "out-of-range", "Position out of range in ~S", &[self.into()])
            }
        }
    }

    /// Writes `#<input: name>`.
    pub fn describe(self, out: &mut String) {
        let state = self.stream.lock();
        out.push_str(match self.stream.direction() {
            _ if state.is_closed() => "#<closed: ",
            Direction::Input => "#<input: ",
            Direction::Output => "#<output: ",
            Direction::Both => "#<input-output: ",
        });
        let name = self.get(Field::Filename);
        let name = name.get::<Symbol>().map(|it| it.name().into()).or(name.get().map(Str::to_text));
        let name = name.unwrap_or("file".into());
        let number = state.descriptor().map(|descriptor| descriptor.number().to_string());
        let number = number.unwrap_or_else(|| format!("{:x}", Value::from(self).bits() & !7));
        out.extend([&name, " ", &number, ">"]);
    }
}

pub fn system_error<'gc>(gc: Gc<'gc>, error: &io::Error, filename: Value<'gc>) -> Error<'gc> {
    Error::system(gc, error, filename.is::<Str>().then_some(filename))
}

/// Ends a built-in that flushed `port`. If that was cut short, the procedure `resumer` goes on.
pub fn finish_writing<'gc>(
    vm: Vm<'gc>,
    resumer: &str,
    port: Option<Port<'gc>>,
    result: io::Result<()>,
) -> Control<'gc> {
    if is_cut_short(&result) {
        return vm.tail_call_core(resumer, port.map(Value::from).as_slice()).into();
    }
    let filename = port.map_or(Value::FALSE, |port| port.get(Field::Filename));
    result.map_err(|error| {
        system_error(vm.gc, &error, filename).in_procedure(vm.gc, "fport_write")
    })?;
    Ok(Reply::Value(Value::UNSPECIFIED))
}

/// Declares a view of the ports that go one way, with the current port as its default.
macro_rules! directed_port {
    ($name:ident, $expected:literal, $goes:ident, $current:ident) => {
        #[derive(Clone, Copy)]
        pub struct $name<'gc>(Port<'gc>);

        impl<'gc> FromValue<'gc> for $name<'gc> {
            const EXPECTED: &'static str = $expected;

            #[inline(always)]
            fn from_value(value: Value<'gc>) -> Option<Self> {
                value.get::<Port>().filter(|port| port.stream.direction().$goes()).map($name)
            }
        }

        impl<'gc> Deref for $name<'gc> {
            type Target = Port<'gc>;

            #[inline(always)]
            fn deref(&self) -> &Port<'gc> {
                &self.0
            }
        }

        impl<'gc> $name<'gc> {
            #[inline(always)]
            pub fn or_current(vm: Vm<'gc>, given: Optional<Self>) -> Attempt<'gc, Port<'gc>> {
                let current = || port_fluid(vm, StandardFluid::$current).get(vm).expect(vm.gc);
                Ok(given.0.map_or_else(current, Ok)?.0)
            }
        }
    };
}

directed_port!(InputPort, "open input port", reads, InputPort);
directed_port!(OutputPort, "open output port", writes, OutputPort);
