//! Child processes with pipes to them, for `(ice-9 popen)`.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::sync::Arc;

use parking_lot::Mutex;
use rustix::fs::OFlags;
use sleight_datum::{Error, List, Str, Value};
use sleight_engine::{Control, Rest, Vm, builtins};

use super::open::OpenMode;
use super::port::Port;
use crate::builtins::os::command;
use crate::kind;

type Process = Arc<Mutex<Child>>;

/// A new pipe for `#t`; else the file behind a port; else nothing.
fn connect(to: Value<'_>) -> io::Result<Stdio> {
    match to.get::<Port>().and_then(|port| port.stream.lock().descriptor()) {
        Some(file) => Ok(file.as_fd().try_clone_to_owned()?.into()),
        None if to == Value::TRUE => Ok(Stdio::piped()),
        None => Ok(Stdio::null()),
    }
}

fn finish_waiting<'gc>(vm: Vm<'gc>, _: Value<'gc>, status: io::Result<i32>) -> Control<'gc> {
    Ok(status.map_err(|error| Error::system(vm.gc, &error, None))?.into())
}

builtins!(
    /// Starts `program`. Returns the process, and ports for whichever of its input and output are
    /// `#t`.
    #[name("$spawn")]
    fn spawn(
        vm: Vm<'gc>,
        input: Value<'gc>,
        output: Value<'gc>,
        errors: Value<'gc>,
        environment: Option<List<'gc>>,
        program: Str<'gc>,
        arguments: Rest<'gc>,
    ) -> Control<'gc> {
        let mut command = command(vm.gc, program, arguments.iter().copied(), environment)?;
        let mut start = || {
            command.stdin(connect(input)?).stdout(connect(output)?).stderr(connect(errors)?).spawn()
        };
        let mut child =
            start().map_err(|error| Error::system(vm.gc, &error, Some(program.into())))?;
        let port = |fd: OwnedFd, flags| OpenMode::of_flags(flags).file_port(vm, fd);
        let to_child = child.stdin.take().map(|pipe| port(pipe.into(), OFlags::WRONLY));
        let from_child = child.stdout.take().map(|pipe| port(pipe.into(), OFlags::RDONLY));
        let process = vm.gc.foreign::<Process>(kind::PROCESS, Arc::new(child.into()), 0, &[]);
        Err(vm.values(&[Value(process.word()), to_child.into(), from_child.into()]))
    }

    /// Waits for `process` to end, and returns its status as `waitpid` does.
    #[name("$wait-for-process")]
    fn wait_for_process(vm: Vm<'gc>, process: Value<'gc>) -> Control<'gc> {
        let child = process.0.as_object().and_then(|object| object.payload::<Process>()).cloned();
        let child = child.ok_or_else(|| Error::wrong_type(vm.gc, "process", process))?;
        Err(vm.blocking_in_time(
            Value::FALSE,
            move || child.lock().wait().map(|status| status.into_raw()),
            finish_waiting,
        ))
    }
);
