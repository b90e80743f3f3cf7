//! Making and closing ports.

use std::io::{self, Cursor, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use sleight_datum::{Bytevector, Error, Pair, Result, Str, Value, Vector};
use sleight_engine::{
    Control, Fluid, InRuntime, Optional, Reply, Signal, StandardFluid, Vm, builtins,
};
use sleight_stream::{
    Buffering, Codec, Descriptor, Device, Direction, Interruption, State, Strategy, is_cut_short,
};

use super::descriptors::{descriptor_of, take_bare};
use super::port::{Field, OutputPort, Port, finish_writing, registry, system_error};
use super::waiting::interruptibly;
use crate::builtins::os::{named_pipes, owners};
use crate::builtins::tables::in_turn;

/// What a string such as `"r+b"` asks for.
#[derive(Clone, Copy)]
pub struct OpenMode {
    flags: OFlags,
    is_binary: bool,
    buffering: Buffering,
}

impl OpenMode {
    pub fn of_flags(flags: OFlags) -> Self {
        OpenMode { flags, is_binary: false, buffering: Buffering::DEFAULT }
    }

    fn parse(text: &str) -> Option<Self> {
        let mut letters = text.chars();
        let mut mode = OpenMode::of_flags(match letters.next()? {
            'r' => OFlags::RDONLY,
            'w' => OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
            'a' => OFlags::WRONLY | OFlags::CREATE | OFlags::APPEND,
            _ => return None,
        });
        for letter in letters {
            match letter {
                '+' | 'w' => mode.flags = mode.flags.difference(OFlags::WRONLY) | OFlags::RDWR,
                'b' => mode.is_binary = true,
                '0' => mode.buffering = Buffering::None,
                'l' => mode.buffering = Buffering::Line,
                'e' => mode.flags |= OFlags::CLOEXEC,
                _ => return None,
            }
        }
        Some(mode)
    }

    fn of<'gc>(vm: Vm<'gc>, text: Str<'gc>) -> Result<'gc, Self> {
        OpenMode::parse(&text.to_text()).ok_or_else(|| Error::out_of_range(vm.gc, text.into()))
    }

    /// Where no file is opened, the directions may be given in either order.
    fn without_file<'gc>(vm: Vm<'gc>, text: Str<'gc>) -> Result<'gc, Self> {
        let mode = OpenMode::parse(&text.to_text().replacen("wr", "rw", 1));
        mode.ok_or_else(|| Error::out_of_range(vm.gc, text.into()))
    }

    fn direction(self) -> Direction {
        match self.flags & OFlags::RWMODE {
            OFlags::RDONLY => Direction::Input,
            OFlags::WRONLY => Direction::Output,
            _ => Direction::Both,
        }
    }

    fn state(self, device: Device) -> State {
        let mut state =
            State::new(device, if self.is_binary { Codec::Latin1 } else { Codec::Utf8 });
        state.buffering = self.buffering;
        state
    }

    fn port(self, vm: Vm<'_>, device: Device) -> Port<'_> {
        Port::new(vm, self.state(device), self.direction())
    }

    pub fn file_port(self, vm: Vm<'_>, fd: OwnedFd) -> Port<'_> {
        let file = Arc::new(fd.into());
        if self.flags.contains(OFlags::CLOEXEC) {
            owners::set_closed_on_exec(vm, &file, true);
        }
        self.port(vm, Device::File(file))
    }
}

fn is_unbuffered_by_default(fd: BorrowedFd<'_>) -> bool {
    fd.as_raw_fd() == 2 || fd.as_raw_fd() == 1 && fd.is_terminal()
}

/// The port for descriptor 0, 1 or 2.
fn standard_port(vm: Vm<'_>, number: u8) -> Port<'_> {
    let (fd, flags) = match number {
        0 => (rustix::stdio::stdin(), OFlags::RDONLY),
        1 => (rustix::stdio::stdout(), OFlags::WRONLY),
        _ => (rustix::stdio::stderr(), OFlags::WRONLY),
    };
    let mut mode = OpenMode::of_flags(flags);
    if is_unbuffered_by_default(fd) {
        mode.buffering = Buffering::None;
    }
    // It is made at first use, but stands for one that was there before any default was changed.
    let mut state = mode.state(Device::File(Arc::new(Descriptor::Standard(fd))));
    if number == 1 {
        state.begin_with_small_buffer();
    }
    Port::without_defaults(vm, state, mode.direction())
}

const STANDARD_FLUIDS: [StandardFluid; 3] =
    [StandardFluid::InputPort, StandardFluid::OutputPort, StandardFluid::ErrorPort];

/// The fluid of a current port. Its default, a standard port, is made at first use.
#[inline]
pub fn port_fluid(vm: Vm<'_>, which: StandardFluid) -> Fluid<'_> {
    let fluid = vm.standard_fluid(which);
    if !fluid.default().is_true() {
        make_standard_ports(vm);
    }
    fluid
}

#[cold]
fn make_standard_ports(vm: Vm<'_>) {
    in_turn(vm, || {
        for (number, fluid) in (0..).zip(STANDARD_FLUIDS.map(|which| vm.standard_fluid(which))) {
            if !fluid.default().is_true() {
                fluid.set_default(vm, standard_port(vm, number).into());
            }
        }
    })
}

/// Files are opened outside the heap. If no descriptor is free, the result is `#f` unless this
/// `is_last_try`. `call` is the built-in and its arguments, for a wait that is cut short.
fn open_path<'gc>(
    vm: Vm<'gc>,
    call: Value<'gc>,
    path: Str<'gc>,
    mode: OpenMode,
    permissions: u32,
    is_last_try: bool,
) -> Signal<'gc> {
    type Opened = (io::Result<OwnedFd>, OpenMode, bool);

    fn finish<'gc>(vm: Vm<'gc>, call: Value<'gc>, (fd, mode, is_last_try): Opened) -> Control<'gc> {
        let call: Pair = call.expect(vm.gc)?;
        if is_cut_short(&fd) {
            return vm.tail_apply(call.car(), call.cdr()).into();
        }
        let path = call.cdr().expect::<Pair>(vm.gc)?.car();
        match fd {
            Ok(fd) => {
                let port = mode.file_port(vm, fd);
                port.set(vm.gc, Field::Filename, path);
                Ok(Reply::Value(port.into()))
            }
            Err(error) if Errno::from_io_error(&error) == Some(Errno::MFILE) && !is_last_try => {
                Ok(Reply::Value(Value::FALSE))
            }
            Err(error) => {
                Err(system_error(vm.gc, &error, path).in_procedure(vm.gc, "open-file").into())
            }
        }
    }

    let (name, flags) = (path.to_text(), mode.flags | OFlags::CLOEXEC);
    if named_pipes::would_wait(&name, flags) {
        let open = move |until: &dyn Interruption| named_pipes::open(&name, flags, until);
        return interruptibly(vm, call, move |until| (open(until), mode, is_last_try), finish);
    }
    let permissions = Mode::from_bits_truncate(permissions as _);
    let open = move || Ok(rustix::fs::open(name, flags, permissions)?);
    vm.thread().blocking_in_time(call, move || (open(), mode, is_last_try), finish)
}

fn finish_closing<'gc>(vm: Vm<'gc>, port: Value<'gc>, result: io::Result<bool>) -> Control<'gc> {
    let was_open = result.as_ref().is_ok_and(|&was_open| was_open);
    Ok(finish_writing(vm, "close-port", port.get(), result.map(drop))?.map(|_| was_open.into()))
}

/// A port that is made for bytes takes no default, and does not quietly change text.
fn binary_port(vm: Vm<'_>, mut state: State, direction: Direction) -> Port<'_> {
    state.strategy = Strategy::Error;
    Port::without_defaults(vm, state, direction)
}

fn memory(bytes: Vec<u8>) -> State {
    State::new(Device::Memory(Cursor::new(bytes)), Codec::Latin1)
}

builtins!(
    #[builtin(name("$port-fluid"), needs(Nothing))]
    fn standard_port_fluid(vm: Vm<'gc>, number: usize) -> Option<Fluid<'gc>> {
        STANDARD_FLUIDS.get(number).map(|&which| port_fluid(vm, which))
    }

    /// Standard error, or what the host has put in its place.
    #[builtin(name("$first-error-port"), needs(Nothing))]
    fn first_error_port(vm: Vm<'gc>) -> Value<'gc> {
        port_fluid(vm, StandardFluid::ErrorPort).default()
    }

    #[builtin(name("$open-file"), needs(Files))]
    fn open_file(vm: Vm<'gc>, path: Str<'gc>, mode: Str<'gc>, is_last_try: bool) -> Control<'gc> {
        let call = [vm.core_value("$open-file")?, path.into(), mode.into(), is_last_try.into()];
        let (call, mode) = (Value::list(vm.gc, &call), OpenMode::of(vm, mode)?);
        open_path(vm, call, path, mode, 0o666, is_last_try).into()
    }

    #[builtin(name("$open"), needs(Files))]
    fn open(
        vm: Vm<'gc>,
        path: Str<'gc>,
        flags: u32,
        permissions: u32,
        is_last_try: bool,
    ) -> Control<'gc> {
        let arguments = [path.into(), flags.into(), permissions.into(), is_last_try.into()];
        let call = Value::cons(vm.gc, vm.core_value("$open")?, Value::list(vm.gc, &arguments));
        let mode = OpenMode::of_flags(OFlags::from_bits_retain(flags));
        open_path(vm, call, path, mode, permissions, is_last_try).into()
    }

    #[builtin(name("$open-flag"), needs(Nothing))]
    fn open_flag(name: Str<'gc>) -> Option<u32> {
        OFlags::from_name(&name.to_text()).map(|flag| flag.bits())
    }

    /// A new port, for `mode`, on the descriptor `number`. It takes over a bare one.
    #[builtin(name("fdopen"), needs(Files))]
    fn fdopen(vm: Vm<'gc>, number: i32, mode: Str<'gc>) -> Result<'gc, Port<'gc>> {
        let mut mode = OpenMode::of(vm, mode)?;
        let file = descriptor_of(vm, number.into())?;
        let flags = rustix::fs::fcntl_getfl(&file).unwrap_or(OFlags::RDWR);
        if ![Direction::Both, mode.direction()].contains(&OpenMode::of_flags(flags).direction()) {
            let message = "requested file mode not available on fdes ~A";
            return Err(Error::misc(vm.gc, message, &[number.into()]));
        }
        if is_unbuffered_by_default(file.as_fd()) {
            mode.buffering = Buffering::None;
        }
        Ok(mode.port(vm, Device::File(take_bare(vm, number)?)))
    }

    /// A new port, for `mode`, on the file that `port` has open. They share a position.
    #[builtin(name("duplicate-port"), needs(Files))]
    fn duplicate_port(vm: Vm<'gc>, port: Port<'gc>, mode: Str<'gc>) -> Result<'gc, Port<'gc>> {
        let fd = super::state::descriptor(vm, port)?.as_fd().try_clone_to_owned();
        Ok(OpenMode::of(vm, mode)?
            .file_port(vm, fd.map_err(|error| Error::system(vm.gc, &error, None))?))
    }

    /// A pair of the two ends of a new pipe: the port to read from and the port to write to.
    #[builtin(name("pipe"), needs(Files))]
    fn pipe(vm: Vm<'gc>) -> Result<'gc> {
        let (reader, writer) = io::pipe().map_err(|error| Error::system(vm.gc, &error, None))?;
        let reader = OpenMode::of_flags(OFlags::RDONLY).file_port(vm, reader.into());
        Ok(Value::cons(
            vm.gc,
            reader,
            OpenMode::of_flags(OFlags::WRONLY).file_port(vm, writer.into()),
        ))
    }

    /// A port for a new file, whose name is `template` with the final `XXXXXX` replaced.
    #[builtin(name("mkstemp"), needs(Files))]
    fn mkstemp(
        vm: Vm<'gc>,
        template: Str<'gc>,
        mode: Optional<Str<'gc>>,
    ) -> Result<'gc, Port<'gc>> {
        let failed = |errno: Errno| Error::system(vm.gc, &errno.into(), Some(template.into()));
        let text = template.to_text();
        let stem = text.strip_suffix("XXXXXX").ok_or_else(|| failed(Errno::INVAL))?;
        let mode =
            mode.0.map_or(Ok(OpenMode::of_flags(OFlags::RDWR)), |mode| OpenMode::of(vm, mode))?;
        let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let flags = flags | mode.flags.intersection(OFlags::APPEND);
        let mut random = fastrand::Rng::new();
        loop {
            let name: String = stem.chars().chain((0..6).map(|_| random.alphanumeric())).collect();
            match rustix::fs::open(&name, flags, Mode::RUSR | Mode::WUSR) {
                Err(Errno::EXIST) => {}
                opened => {
                    let port = mode.file_port(vm, opened.map_err(failed)?);
                    port.set(vm.gc, Field::Filename, Str::new(vm.gc, &name).into());
                    return Ok(port);
                }
            }
        }
    }

    /// A port that reads the characters of `text`.
    #[builtin(name("open-input-string"), needs(Nothing))]
    fn open_input_string(vm: Vm<'gc>, text: Str<'gc>) -> Port<'gc> {
        Port::new(vm, State::of_text(text.to_text()), Direction::Input)
    }

    /// A port that gathers what is written to it, for `get-output-string`.
    #[builtin(name("open-output-string"), needs(Nothing))]
    fn open_output_string(vm: Vm<'gc>) -> Port<'gc> {
        Port::new(vm, State::of_text(String::new()), Direction::Output)
    }

    /// All that has been written to the string port `port`.
    #[builtin(name("get-output-string"), needs(Nothing))]
    fn get_output_string(vm: Vm<'gc>, port: OutputPort<'gc>) -> Result<'gc, Str<'gc>> {
        let text = port.stream.lock().contents_as_text().map(|text| Str::new(vm.gc, &text));
        text.ok_or_else(|| Error::wrong_type(vm.gc, "open output string port", (*port).into()))
    }

    /// A port that reads the bytes of `bytes`.
    #[builtin(name("open-input-bytevector"), needs(Nothing), module("sleight internal r7rs-io"))]
    fn open_input_bytevector(vm: Vm<'gc>, bytes: Bytevector<'gc>) -> Port<'gc> {
        binary_port(vm, memory(bytes.to_vec()), Direction::Input)
    }

    /// A port that gathers what is written to it, for `get-output-bytevector`.
    #[builtin(name("open-output-bytevector"), needs(Nothing), module("sleight internal r7rs-io"))]
    fn open_output_bytevector(vm: Vm<'gc>) -> Port<'gc> {
        binary_port(vm, memory(Vec::new()), Direction::Output)
    }

    /// All that has been written to the bytevector port `port`.
    #[builtin(name("get-output-bytevector"), needs(Nothing), module("sleight internal r7rs-io"))]
    fn get_output_bytevector(vm: Vm<'gc>, port: OutputPort<'gc>) -> Result<'gc, Bytevector<'gc>> {
        let bytes = port.stream.lock().contents().map(|bytes| Bytevector::new(vm.gc, bytes));
        bytes.ok_or_else(|| Error::wrong_type(vm.gc, "output bytevector port", (*port).into()))
    }

    /// As `get-output-bytevector`, and `port` goes on from empty.
    #[builtin(name("$take-output-bytevector"), needs(Nothing))]
    fn take_output_bytevector(vm: Vm<'gc>, port: OutputPort<'gc>) -> Result<'gc, Bytevector<'gc>> {
        let bytes = port.stream.lock().take_contents().map(|bytes| Bytevector::new(vm.gc, &bytes));
        bytes.ok_or_else(|| Error::wrong_type(vm.gc, "output bytevector port", (*port).into()))
    }

    /// A port, for `mode`, that is always at its end and forgets what is written to it.
    #[builtin(name("%make-void-port"), needs(Nothing))]
    fn make_void_port(vm: Vm<'gc>, mode: Str<'gc>) -> Result<'gc, Port<'gc>> {
        Ok(OpenMode::without_file(vm, mode)?.port(vm, Device::Void))
    }

    #[builtin(name("$make-custom-port"), needs(Nothing))]
    fn make_custom_port(
        vm: Vm<'gc>,
        mode: Str<'gc>,
        driver: Vector<'gc>,
        is_random_access: bool,
    ) -> Result<'gc, Port<'gc>> {
        let mode = OpenMode::without_file(vm, mode)?;
        let mut state = mode.state(Device::Custom);
        state.is_random_access = is_random_access;
        let port = match mode.is_binary {
            true => binary_port(vm, state, mode.direction()),
            false => Port::new(vm, state, mode.direction()),
        };
        port.set(vm.gc, Field::Driver, driver.into());
        Ok(port)
    }

    /// Flushes and closes `port`. Returns whether it was open.
    #[builtin(name("close-port"), needs(Nothing))]
    fn close_port(vm: Vm<'gc>, port: Port<'gc>) -> Control<'gc, bool> {
        if port.is_custom() {
            return vm.tail_call_core("$close-custom-port", &[port.into()]).into();
        }
        if !port.stream.direction().writes() || port.stream.lock().descriptor().is_none() {
            return Ok(Reply::Value(discard_port(port)));
        }
        let stream = port.stream.clone();
        let close = move |interruption: &dyn Interruption| {
            let flushed = stream.flush(interruption);
            let was_open = !is_cut_short(&flushed) && stream.lock().close();
            flushed.map(|()| was_open)
        };
        interruptibly(vm, port.into(), close, finish_closing).into()
    }

    #[builtin(name("$discard-port"), needs(Nothing))]
    fn discard_port(port: Port<'gc>) -> bool {
        let mut state = port.stream.lock();
        if port.stream.direction().writes() {
            state.close_keeping_contents()
        } else {
            state.close()
        }
    }

    /// Flushes every open output file.
    #[builtin(name("flush-all-ports"), needs(Nothing))]
    fn flush_all_ports(vm: Vm<'gc>) -> Signal<'gc> {
        let registry = registry(vm);
        let flush = move |interruption: &dyn Interruption| registry.flush_all(interruption);
        interruptibly(vm, Value::FALSE, flush, |vm, _, result| {
            finish_writing(vm, "flush-all-ports", None, result)
        })
    }
);
