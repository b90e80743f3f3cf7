//! Copying this process, replacing it, and waiting for its children.

#![allow(unsafe_code)]

use std::os::unix::process::CommandExt;

use nix::unistd::{self, ForkResult};
use rustix::io::retry_on_intr;
use rustix::process::{self, Pid, WaitOptions};
use sleight_datum::{Error, List, Result, Str, Value};
use sleight_engine::{Control, Optional, Signal, Vm, builtins};

use super::{command, os_error};

/// The child that ended and its status, or zeros if none had and there was to be no waiting.
fn wait_for(whom: i32, options: WaitOptions) -> rustix::io::Result<(i32, i32)> {
    let ended = retry_on_intr(|| match (whom, Pid::from_raw(whom.saturating_abs())) {
        (-1, _) => process::wait(options),
        (..-1, Some(group)) => process::waitpgid(group, options),
        (_, child) => process::waitpid(child, options),
    })?;
    Ok(ended.map_or((0, 0), |(child, status)| (child.as_raw_pid(), status.as_raw())))
}

fn finish_waiting<'gc>(
    vm: Vm<'gc>,
    _: Value<'gc>,
    ended: rustix::io::Result<(i32, i32)>,
) -> Control<'gc> {
    let (child, status) =
        ended.map_err(|error| os_error(vm.gc, error).in_procedure(vm.gc, "waitpid"))?;
    Ok(Value::cons(vm.gc, child, status))
}

builtins!(
    /// As `primitive-fork`, for the only thread that runs the program's code. Returns `#f`, having
    /// done nothing, if one of the runtime's own threads is busy.
    #[name("$fork")]
    fn fork(vm: Vm<'gc>) -> Result<'gc, Option<i32>> {
        if !vm.prepare_to_fork() {
            return Ok(None);
        }
        // SAFETY: the child has only this thread, so no other may be half way through anything that
        // it needs. The caller has seen that the program has no others, the timer and the native
        // compiler have been stopped, the courier of signals is waiting outside the heap, and the
        // heap never waits for the thread that touches fresh pages. A host with threads of its own
        // must not let scripts fork.
        match unsafe { unistd::fork() }.map_err(|error| os_error(vm.gc, error))? {
            ForkResult::Parent { child } => Ok(Some(child.as_raw())),
            ForkResult::Child => {
                super::signals::resume_after_fork(vm).map_err(|error| os_error(vm.gc, error))?;
                Ok(Some(0))
            }
        }
    }

    /// Ends the process at once, from whichever thread.
    #[name("$exit-process")]
    fn exit_process(status: u8) {
        std::process::exit(status.into())
    }

    /// Replaces this process by `program`. The first of `arguments` is the name that it is given.
    #[name("$exec")]
    fn exec(
        vm: Vm<'gc>,
        program: Str<'gc>,
        arguments: List<'gc>,
        environment: Option<List<'gc>>,
    ) -> Result<'gc> {
        let mut command = command(vm.gc, program, arguments.iter().skip(1), environment)?;
        if let Some(name) = arguments.iter().next() {
            command.arg0(name.expect::<Str>(vm.gc)?.to_text());
        }
        Err(Error::system(vm.gc, &command.exec(), Some(program.into())))
    }

    /// Waits for the child `whom`, for any if that is `WAIT_ANY`, or for one in the process group
    /// that is its negation. Returns a pair of the child's number and its status.
    #[name("waitpid")]
    fn waitpid(vm: Vm<'gc>, whom: i32, options: Optional<u32>) -> Signal<'gc> {
        let options = WaitOptions::from_bits_retain(options.or(0));
        vm.blocking_in_time(Value::FALSE, move || wait_for(whom, options), finish_waiting)
    }

    /// Makes this process the leader of a new session.
    #[name("setsid")]
    fn setsid(vm: Vm<'gc>) -> Result<'gc, ()> {
        process::setsid().map(drop).map_err(|error| os_error(vm.gc, error))
    }
);
