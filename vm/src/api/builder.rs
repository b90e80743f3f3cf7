//! The settings of a runtime.

use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use parking_lot::Mutex;
use sleight_datum::Vector;
use sleight_engine::{Capabilities, Options, Runtime as Engine, StandardFluid, Tiering};
use sleight_stream::{Buffering, Codec, Device, Direction, State};

use super::runtime::read_source;
use super::{Bytes, Capability, Pair, Procedure, Raw, Result, Runtime};
use crate::builtins::{Field, Port, port_fluid};

type Loader = Box<dyn Fn(&str) -> Result<Option<String>> + Send + Sync>;

/// The most that one read of the host's input asks for.
const INPUT_CHUNK: usize = 64 << 10;

/// The settings of a runtime that is yet to be made.
///
/// ```
/// use sleight::{Capability, Runtime};
///
/// let runtime = Runtime::builder()
///     .max_heap(64 << 20)
///     .deny_all()
///     .allow(Capability::Threads)
///     .output(std::io::sink())
///     .module_loader(|path| match path {
///         "app/rates" => Ok(Some("(define-module (app rates)) (define-public vat 20)".into())),
///         _ => Ok(None),
///     })
///     .build()?;
/// assert_eq!(runtime.eval::<u8>("(use-modules (app rates)) vat")?, 20);
/// assert_eq!(runtime.eval::<()>("(getcwd)").unwrap_err().key(), "permission-denied");
/// # Ok::<(), sleight::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    options: Options,
    capabilities: Capabilities,
    load_path: Vec<PathBuf>,
    loader: Option<Loader>,
    input: Option<Box<dyn Read + Send>>,
    output: Option<Box<dyn Write + Send>>,
    error_output: Option<Box<dyn Write + Send>>,
    keeps_output_buffered: bool,
}

impl Builder {
    /// Limits the heap to about `bytes`. Needing more is an `out-of-memory` error. By default there
    /// is no limit.
    pub fn max_heap(mut self, bytes: usize) -> Builder {
        self.options.heap.max_bytes = Some(bytes);
        self
    }

    /// Limits the Scheme stack of each thread to about `bytes`. Needing more is a `stack-overflow`
    /// error. By default recursion stops at 12 million frames.
    pub fn max_stack(mut self, bytes: usize) -> Builder {
        self.options.max_stack_bytes = bytes;
        self
    }

    /// Whether to compile hot procedures to machine code, as is the default. Without the feature
    /// `native` the interpreter runs everything anyway.
    pub fn native(mut self, is_on: bool) -> Builder {
        self.options.tiering = if is_on { Tiering::WhenHot } else { Tiering::Never };
        self
    }

    /// Whether to collect at every chance and verify the heap, which is very slow. It is for tests.
    #[doc(hidden)]
    pub fn gc_stress(mut self, is_on: bool) -> Builder {
        self.options.heap.stress = is_on;
        self
    }

    /// Gives scripts `capability`. By default they have all.
    pub fn allow(mut self, capability: Capability) -> Builder {
        self.capabilities = self.capabilities.with(capability, true);
        self
    }

    /// Takes `capability` from scripts.
    pub fn deny(mut self, capability: Capability) -> Builder {
        self.capabilities = self.capabilities.with(capability, false);
        self
    }

    /// Takes every capability from scripts, including any that a later version adds.
    pub fn deny_all(mut self) -> Builder {
        self.capabilities = Capabilities::NONE;
        self
    }

    /// Adds a folder to look for modules in, after those added before. Scripts can import from it
    /// even without [`Capability::Files`].
    pub fn load_path(mut self, folder: impl Into<PathBuf>) -> Builder {
        self.load_path.push(folder.into());
        self
    }

    /// Has `loader` supply the source of modules, or `None` for one that it does not know.
    ///
    /// For `(app rates)` it is given `app/rates`, and never a path that is absolute or has `..` in
    /// it. It is asked after the bundled modules and before the load path.
    pub fn module_loader(
        mut self,
        loader: impl Fn(&str) -> Result<Option<String>> + Send + Sync + 'static,
    ) -> Builder {
        self.loader = Some(Box::new(loader));
        self
    }

    /// Has the current input port read from `reader`. By default it reads the process's standard
    /// input, or without [`Capability::Files`] nothing.
    pub fn input(mut self, reader: impl Read + Send + 'static) -> Builder {
        self.input = Some(Box::new(reader));
        self
    }

    /// Has the current output port write UTF-8 to `writer`, and not to the process's standard
    /// output. Either way the port is unbuffered until a script calls `setvbuf`.
    pub fn output(mut self, writer: impl Write + Send + 'static) -> Builder {
        self.output = Some(Box::new(writer));
        self
    }

    /// As [`output`](Self::output), for the current error port.
    pub fn error_output(mut self, writer: impl Write + Send + 'static) -> Builder {
        self.error_output = Some(Box::new(writer));
        self
    }

    /// Buffers standard output as the command does. This is for the C interface.
    #[doc(hidden)]
    pub fn keep_output_buffered(mut self) -> Builder {
        self.keeps_output_buffered = true;
        self
    }

    /// Makes the runtime.
    pub fn build(mut self) -> Result<Runtime> {
        let engine = Engine::new(super::capability::library_with(self.capabilities), self.options);
        engine.attachment(|| self.capabilities);
        let runtime = Runtime::start(engine)?;
        let has_files = self.capabilities.has(Capability::Files);
        if !has_files {
            // A port on a descriptor would let a script seek in the file behind it.
            self.input.get_or_insert_with(|| Box::new(io::empty()));
            self.output.get_or_insert_with(|| Box::new(io::stdout()));
            self.error_output.get_or_insert_with(|| Box::new(io::stderr()));
        }
        if !self.keeps_output_buffered {
            set_ports(&runtime, self.input, [self.output, self.error_output])?;
        }
        if has_files && !self.load_path.is_empty() {
            let folders = self.load_path.drain(..).map(|it| it.to_string_lossy().into_owned());
            runtime.call_core::<()>("$prepend-load-path!", Vec::from_iter(folders))?;
        }
        if self.loader.is_some() || !self.load_path.is_empty() {
            let load =
                move |path: String| find_module(&path, self.loader.as_ref(), &self.load_path);
            let load = runtime.procedure("load-module", "", load)?;
            runtime.call_core::<()>("$set-host-loader!", load)?;
        }
        Ok(runtime)
    }
}

/// The name and the text of the source of a module. A script chooses `path`.
fn find_module(
    path: &str,
    loader: Option<&Loader>,
    folders: &[PathBuf],
) -> Result<Option<Pair<String, String>>> {
    if !Path::new(path).components().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(None);
    }
    let name = format!("{path}.scm");
    if let Some(text) = loader.map(|load| load(path)).transpose()?.flatten() {
        return Ok(Some(Pair(name, text)));
    }
    let file = folders.iter().map(|folder| folder.join(&name)).find(|file| file.is_file());
    file.map(|file| Ok(Pair(file.to_string_lossy().into_owned(), read_source(&file)?))).transpose()
}

fn set_ports(
    runtime: &Runtime,
    input: Option<Box<dyn Read + Send>>,
    outputs: [Option<Box<dyn Write + Send>>; 2],
) -> Result<()> {
    runtime.scope(|scope| {
        let standard = port_fluid(scope.vm, StandardFluid::OutputPort).default();
        standard.get::<Port>().inspect(|port| port.stream.lock().buffering = Buffering::None);
        Ok(())
    })?;
    if let Some(reader) = input.map(Mutex::new) {
        let read = move |size: usize| -> Result<(Bytes, usize)> {
            let mut bytes = vec![0; size.min(INPUT_CHUNK)];
            let count = reader.lock().read(&mut bytes)?;
            Ok((Bytes(bytes), count))
        };
        set_port(runtime, StandardFluid::InputPort, runtime.procedure("read", "", read)?)?;
    }
    let fluids = [StandardFluid::OutputPort, StandardFluid::ErrorPort];
    for (which, writer) in fluids.into_iter().zip(outputs) {
        let Some(writer) = writer.map(Mutex::new) else { continue };
        let write = move |Bytes(bytes): Bytes| -> Result<()> {
            let mut writer = writer.lock();
            writer.write_all(&bytes)?;
            Ok(writer.flush()?)
        };
        set_port(runtime, which, runtime.procedure("write", "", write)?)?;
    }
    Ok(())
}

/// Makes a current port a custom one, as in `custom-ports.scm`, whose bytes `transfer` moves.
fn set_port(runtime: &Runtime, which: StandardFluid, transfer: Procedure) -> Result<()> {
    runtime.scope(|scope| {
        let (vm, mut driver) = (scope.vm, [Raw::FALSE; 5]);
        let mut state = State::new(Device::Custom, Codec::Utf8);
        let (direction, role) = match which {
            StandardFluid::InputPort => (Direction::Input, 0),
            _ => (Direction::Output, 1),
        };
        if direction.writes() {
            state.buffering = Buffering::None;
        }
        driver[role] = scope.value(transfer)?.raw;
        let port = Port::new(vm, state, direction);
        port.set(vm.gc, Field::Driver, Vector::new(vm.gc, &driver).into());
        port_fluid(vm, which).set_default(vm, port.into());
        Ok(())
    })
}
