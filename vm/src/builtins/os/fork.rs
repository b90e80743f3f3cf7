//! Copying this process, replacing it, and ending it.

#![allow(unsafe_code)]

use std::os::fd::AsFd;

use sleight_datum::{Error, List, Result, Str, Value};
use sleight_engine::{InRuntime, Reply, Rest, Vm, builtins};

use super::program::Program;
use super::{await_end_if_signalled, check_status, os_error, owners};

/// Returns only an error. `searches` is whether to look for `file` as a shell would.
fn replace_process<'gc>(
    vm: Vm<'gc>,
    file: Str<'gc>,
    searches: bool,
    arguments: Rest<'gc>,
    environment: Option<List<'gc>>,
) -> Result<'gc> {
    let arguments = Value::list(vm.gc, &arguments).expect(vm.gc)?;
    let (program, bequest) =
        (Program::new(vm, file, arguments, environment)?, owners::inheritable(vm));
    bequest.iter().for_each(|open| owners::set_system_flag(open.as_fd(), false));
    let Err(error) = program.exec(searches);
    bequest.iter().for_each(|open| owners::set_system_flag(open.as_fd(), true));
    Err(Error::system(vm.gc, &error, Some(file.into())))
}

builtins!(
    /// As `primitive-fork`, for the only thread that runs the program's code. Returns `#f`, having
    /// done nothing, if one of the runtime's own threads is busy.
    #[builtin(name("$fork"), needs(Processes))]
    fn fork(vm: Vm<'gc>) -> Result<'gc, Option<i32>> {
        if !vm.thread().prepare_to_fork() {
            return Ok(None);
        }
        // SAFETY: the child has only this thread, so no other may be half way through anything that
        // it needs. The caller has seen that the program has no others, the timer and the native
        // compiler have been stopped, the courier of signals and the flusher are waiting outside
        // the heap, and the heap never waits for the thread that touches fresh pages. A host with
        // threads of its own must not let scripts fork.
        let child = unsafe { libc::fork() };
        let outcome =
            if child == 0 { super::signals::resume_after_fork(vm) } else { check_status(child) };
        outcome.map(|()| Some(child)).map_err(|error| os_error(vm.gc, error))
    }

    /// Ends the process at once, from whichever thread.
    #[builtin(
        name("$exit-process"),
        needs(Exit),
        otherwise(|vm, _| Reply::Signal(vm.halt(Value::FALSE)))
    )]
    fn exit_process(status: u8) {
        await_end_if_signalled();
        std::process::exit(status.into())
    }

    /// Replaces this process by the program in `file`. `arguments` begin with its name.
    #[builtin(name("execl"), needs(Processes))]
    fn exec(vm: Vm<'gc>, file: Str<'gc>, arguments: Rest<'gc>) -> Result<'gc> {
        replace_process(vm, file, false, arguments, None)
    }

    /// As `execl`, but looks for `program` in `PATH`.
    #[builtin(name("execlp"), needs(Processes))]
    fn exec_from_path(vm: Vm<'gc>, program: Str<'gc>, arguments: Rest<'gc>) -> Result<'gc> {
        replace_process(vm, program, true, arguments, None)
    }

    /// As `execl`, with `environment`, a list of `NAME=VALUE` strings.
    #[builtin(name("execle"), needs(Processes))]
    fn exec_with_environment(
        vm: Vm<'gc>,
        file: Str<'gc>,
        environment: Option<List<'gc>>,
        arguments: Rest<'gc>,
    ) -> Result<'gc> {
        replace_process(vm, file, false, arguments, environment)
    }
);
