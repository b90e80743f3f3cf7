//! Starting other programs, and waiting for them.
//!
//! No call here sleeps in `waitpid`, where nothing could interrupt it. A built-in looks without
//! waiting, waits for a change where an interrupt can reach it, and is then called again.

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustix::fs::{Mode, OFlags};
use rustix::io::fcntl_dupfd_cloexec;
use rustix::process::{self, Pid, WaitId, WaitIdOptions, WaitOptions};
use sleight_datum::{Error, FromValue, List, Result, Str, Value};
use sleight_engine::{Attempt, InRuntime, Optional, Vm, builtins};
use sleight_stream::Interruption;

use super::program::{Program, SHELL, Setup};
use super::{ask_until, fatal_signals, os_error, owners, signals};
use crate::builtins::ports::{Port, retry_after_wait};
use crate::kind;

/// A child whose status the library will want. It is kept here whoever collects it, since a handler
/// of `SIGCHLD` may call `waitpid` while `system` is waiting for the same child.
struct Child {
    id: i32,
    status: OnceLock<i32>,
}

#[derive(Clone, Copy)]
struct Process<'gc>(&'gc Arc<Child>);

impl<'gc> FromValue<'gc> for Process<'gc> {
    const EXPECTED: &'static str = "process";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.0.as_object()?.payload().map(Process)
    }
}

/// Those of a runtime that have not been collected.
#[derive(Default)]
struct Children(Mutex<Vec<Arc<Child>>>);

fn children(vm: Vm<'_>) -> Arc<Children> {
    vm.runtime().attachment(Children::default)
}

/// The number and the status of a child that has ended or stopped. `whom` is as for `waitpid`.
fn collect(whom: i32, options: WaitOptions) -> io::Result<Option<(i32, i32)>> {
    let options = options | WaitOptions::NOHANG;
    let changed = match (whom, Pid::from_raw(whom.saturating_abs())) {
        (-1, _) => process::wait(options),
        (..-1, Some(group)) => process::waitpgid(group, options),
        (_, child) => process::waitpid(child, options),
    }?;
    Ok(changed.map(|(child, status)| (child.as_raw_pid(), status.as_raw())))
}

/// As [`collect`], and passes the status on if the child is among `children` and has ended.
fn collect_among(
    children: &mut Vec<Arc<Child>>,
    whom: i32,
    options: WaitOptions,
) -> io::Result<Option<(i32, i32)>> {
    let changed = collect(whom, options)?;
    if let Some((id, status)) = changed
        && exit_code(status).or(fatal_signal(status)).is_some()
    {
        children.extract_if(.., |child| child.id == id).for_each(|it| _ = it.status.set(status));
    }
    Ok(changed)
}

/// Returns when [`collect`] may have something to say, or there is an interruption.
fn await_change(whom: i32, options: WaitOptions, interruption: &dyn Interruption) {
    let id = Pid::from_raw(whom.saturating_abs());
    if let Some(child) = id.filter(|_| whom > 0 && options.is_empty())
        && let Ok(end) = process::pidfd_open(child, process::PidfdFlags::empty())
    {
        let end = rustix::event::PollFd::new(&end, rustix::event::PollFlags::IN);
        _ = sleight_stream::await_any(&mut [end], None, interruption);
        return;
    }
    let mut peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    peek.set(WaitIdOptions::STOPPED, options.contains(WaitOptions::UNTRACED));
    peek.set(WaitIdOptions::CONTINUED, options.contains(WaitOptions::CONTINUED));
    let target = || match (whom, id) {
        (-1, _) => WaitId::All,
        (1.., Some(child)) => WaitId::Pid(child),
        (_, group) => WaitId::Pgid(group),
    };
    _ = ask_until(interruption, || !matches!(process::waitid(target(), peek), Ok(None)));
}

/// A descriptor for the file behind `port`, or for the null device if there is none. It is above
/// the standard three, so that the child cannot overwrite one of these while it copies another.
fn standard_file(port: Value<'_>) -> io::Result<OwnedFd> {
    let null = || rustix::fs::open("/dev/null", OFlags::RDWR | OFlags::CLOEXEC, Mode::empty());
    Ok(match port.get::<Port>().and_then(|port| port.stream.lock().descriptor()) {
        Some(file) => fcntl_dupfd_cloexec(file, 3),
        None => fcntl_dupfd_cloexec(null()?, 3),
    }?)
}

/// Guile forks before it looks for the program, so one that cannot be run is still a child, which
/// exits with 127. A shell plays that part.
fn stand_in() -> Program {
    let arguments = ["sh", "-c", "exit 127"].map(Vec::from).into();
    Program { file: SHELL.into(), arguments, environment: Vec::new() }
}

fn start(vm: Vm<'_>, program: &Program, ports: Option<List<'_>>) -> io::Result<i32> {
    let files = ports.iter().flat_map(|ports| ports.iter().take(3)).map(standard_file);
    let files = files.collect::<io::Result<Vec<_>>>()?;
    let bequest = if ports.is_none() { owners::inheritable(vm) } else { Vec::new() };
    let standard = files.iter().map(AsRawFd::as_raw_fd).zip(0..);
    let setup = Setup {
        copies: standard.chain(bequest.iter().map(|file| (file.number(), file.number()))).collect(),
        resets_sigpipe: !signals::is_claimed(vm, libc::SIGPIPE),
    };
    program.spawn(&setup).or_else(|error| stand_in().spawn(&setup).or(Err(error)))
}

builtins!(
    /// Starts `program`, whose `arguments` begin with its name, and returns its number. It gets the
    /// three `ports` as its standard files, or for `#f` the descriptors that `execl` would leave.
    #[builtin(name("$start-program"), needs(Processes))]
    fn start_program(
        vm: Vm<'gc>,
        program: Str<'gc>,
        arguments: List<'gc>,
        ports: Option<List<'gc>>,
    ) -> Result<'gc, i32> {
        start(vm, &Program::new(vm, program, arguments, None)?, ports)
            .map_err(|error| Error::system(vm.gc, &error, Some(program.into())))
    }

    /// As `$start-program`, but returns a process for `$wait-for-process`.
    #[builtin(name("$start-process"), needs(Processes))]
    fn start_process(
        vm: Vm<'gc>,
        program: Str<'gc>,
        arguments: List<'gc>,
        ports: Option<List<'gc>>,
    ) -> Result<'gc> {
        let children = children(vm);
        let mut children = children.0.lock();
        // Nobody will wait for one whose process object has died, and it would stay a zombie.
        children.retain(|child| {
            Arc::strong_count(child) > 1
                || matches!(collect(child.id, WaitOptions::empty()), Ok(None))
        });
        let id = start_program(vm, program, arguments, ports)?;
        let child = Arc::new(Child { id, status: OnceLock::new() });
        children.push(child.clone());
        Ok(Value(vm.gc.foreign(kind::PROCESS, child, size_of::<Child>(), &[]).word()))
    }

    #[builtin(name("$process-id"), needs(Processes))]
    fn process_id(process: Process<'gc>) -> i32 {
        process.0.id
    }

    /// Waits for `process` to end, and returns its status as `waitpid` does.
    #[builtin(name("$wait-for-process"), needs(Processes))]
    fn wait_for_process(vm: Vm<'gc>, process: Process<'gc>) -> Attempt<'gc, i32> {
        let (&Child { id, ref status }, children) = (&**process.0, children(vm));
        let mut children = children.0.lock();
        if status.get().is_none() {
            collect_among(&mut children, id, WaitOptions::empty())
                .map_err(|error| os_error(vm.gc, error).in_procedure(vm.gc, "waitpid"))?;
        }
        status.get().copied().ok_or_else(|| {
            retry_after_wait(vm, move |until| await_change(id, WaitOptions::empty(), until))
        })
    }

    /// Waits for the child `whom`, for any if that is `WAIT_ANY`, or for one in the process group
    /// that is its negation. Returns a pair of the child's number and its status.
    #[builtin(name("waitpid"), needs(Processes))]
    fn waitpid(vm: Vm<'gc>, whom: i32, options: Optional<u32>) -> Attempt<'gc> {
        let options = WaitOptions::from_bits_retain(options.or(0));
        let changed = collect_among(&mut children(vm).0.lock(), whom, options);
        match changed.map_err(|error| os_error(vm.gc, error))? {
            Some((child, status)) => Ok(Value::cons(vm.gc, child, status)),
            None if options.contains(WaitOptions::NOHANG) => Ok(Value::cons(vm.gc, 0, 0)),
            None => Err(retry_after_wait(vm, move |until| await_change(whom, options, until))),
        }
    }

    /// Begins or ends a time in which the terminal's interrupts are for a child to act on.
    #[builtin(name("$leave-interrupts-to-child!"), needs(Processes))]
    fn leave_interrupts_to_child(vm: Vm<'gc>, begins: bool) {
        fatal_signals::leave_interrupts_to_child(vm, begins);
    }

    /// The code that a program with this `status` exited with, or `#f` if it did not exit.
    #[builtin(name("status:exit-val"), needs(Nothing))]
    fn exit_code(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).code()
    }

    /// The signal that ended a program with this `status`, or `#f`.
    #[builtin(name("status:term-sig"), needs(Nothing))]
    fn fatal_signal(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).signal()
    }

    /// The signal that stopped a program with this `status`, or `#f`.
    #[builtin(name("status:stop-sig"), needs(Nothing))]
    fn stopping_signal(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).stopped_signal()
    }
);
