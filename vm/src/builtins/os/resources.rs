//! Where a process stands among the others: its group, session, priority, processors and limits.

use rustix::io::Errno;
use rustix::process::{self, Pid, Resource, Rlimit, Uid};
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
use sleight_datum::{Error, IntoValue, List, ListBuilder, Result, Symbol, Value};
use sleight_engine::{Control, Vm, builtins};

use super::os_error;

const RESOURCES: [(&str, Resource); 14] = [
    ("as", Resource::As),
    ("core", Resource::Core),
    ("cpu", Resource::Cpu),
    ("data", Resource::Data),
    ("fsize", Resource::Fsize),
    ("memlock", Resource::Memlock),
    ("msgqueue", Resource::Msgqueue),
    ("nice", Resource::Nice),
    ("nofile", Resource::Nofile),
    ("nproc", Resource::Nproc),
    ("rss", Resource::Rss),
    ("rtprio", Resource::Rtprio),
    ("sigpending", Resource::Sigpending),
    ("stack", Resource::Stack),
];

/// `key` is a name, or the system's number.
fn resource<'gc>(vm: Vm<'gc>, key: Value<'gc>) -> Result<'gc, Resource> {
    let (name, number) = (key.get().map(Symbol::name), key.get::<u32>());
    let found = RESOURCES.iter().find(|it| name == Some(it.0) || number == Some(it.1 as u32));
    found.map(|it| it.1).ok_or_else(|| Error::misc(vm.gc, "invalid rlimit resource ~A", &[key]))
}

/// Runs `operation` on the process or group `id`, which is `None` for 0, meaning this one.
fn on_process<T>(
    vm: Vm<'_>,
    id: i32,
    operation: impl FnOnce(Option<Pid>) -> rustix::io::Result<T>,
) -> Result<'_, T> {
    let outcome = if id < 0 { Err(Errno::SRCH) } else { operation(Pid::from_raw(id)) };
    outcome.map_err(|errno| os_error(vm.gc, errno))
}

builtins!(
    /// Makes this process the leader of a new session.
    #[builtin(name("setsid"), needs(Processes))]
    fn new_session(vm: Vm<'gc>) -> Result<'gc, ()> {
        process::setsid().map(drop).map_err(|errno| os_error(vm.gc, errno))
    }

    /// Moves the process `id` to `group`. For either, 0 means the number of this process.
    #[builtin(name("setpgid"), needs(Processes))]
    fn set_group(vm: Vm<'gc>, id: i32, group: i32) -> Result<'gc, ()> {
        on_process(vm, id, |id| match group {
            0.. => process::setpgid(id, Pid::from_raw(group)),
            _ => Err(Errno::INVAL),
        })
    }

    /// Adds `increment` to the niceness of the caller, so that it runs less often.
    #[builtin(name("nice"), needs(Processes))]
    fn nice(vm: Vm<'gc>, increment: i16) -> Result<'gc, ()> {
        process::nice(increment.into()).map(drop).map_err(|errno| os_error(vm.gc, errno))
    }

    /// The niceness of `whom`: a process, a group or a user, as `which` is `PRIO_PROCESS`,
    /// `PRIO_PGRP` or `PRIO_USER`.
    #[builtin(name("getpriority"), needs(Processes))]
    fn priority(vm: Vm<'gc>, which: u32, whom: i32) -> Result<'gc, i32> {
        on_process(vm, whom, |id| match which as _ {
            libc::PRIO_PROCESS => process::getpriority_process(id),
            libc::PRIO_PGRP => process::getpriority_pgrp(id),
            libc::PRIO_USER => process::getpriority_user(Uid::from_raw(whom.cast_unsigned())),
            _ => Err(Errno::INVAL),
        })
    }

    /// Sets what `getpriority` returns.
    #[builtin(name("setpriority"), needs(Processes))]
    fn set_priority(vm: Vm<'gc>, which: u32, whom: i32, niceness: i32) -> Result<'gc, ()> {
        let user = || Uid::from_raw(whom.cast_unsigned());
        on_process(vm, whom, |id| match which as _ {
            libc::PRIO_PROCESS => process::setpriority_process(id, niceness),
            libc::PRIO_PGRP => process::setpriority_pgrp(id, niceness),
            libc::PRIO_USER => process::setpriority_user(user(), niceness),
            _ => Err(Errno::INVAL),
        })
    }

    /// A list that says of each processor whether the process `id` may run on it.
    #[builtin(name("$getaffinity"), needs(Processes))]
    fn affinity(vm: Vm<'gc>, id: i32) -> Result<'gc> {
        let set = on_process(vm, id, sched_getaffinity)?;
        Ok(ListBuilder::collect(vm.gc, (0..CpuSet::MAX_CPU).map(|index| set.is_set(index))))
    }

    #[builtin(name("$setaffinity"), needs(Processes))]
    fn set_affinity(vm: Vm<'gc>, id: i32, processors: List<'gc>) -> Result<'gc, ()> {
        let mut set = CpuSet::new();
        let processors = processors.iter().take(CpuSet::MAX_CPU).enumerate();
        processors.filter(|(_, is_in)| is_in.is_true()).for_each(|(index, _)| set.set(index));
        on_process(vm, id, |id| sched_setaffinity(id, &set))
    }

    /// Two values: the soft and the hard limit on a resource such as `nofile`, or `#f` for none.
    #[builtin(name("getrlimit"), needs(Processes))]
    fn limits(vm: Vm<'gc>, name: Value<'gc>) -> Control<'gc> {
        let Rlimit { current, maximum } = process::getrlimit(resource(vm, name)?);
        vm.values(&[current, maximum].map(|limit| limit.into_value(vm.gc))).into()
    }

    /// Sets what `getrlimit` returns.
    #[builtin(name("setrlimit"), needs(Processes))]
    fn set_limits(
        vm: Vm<'gc>,
        name: Value<'gc>,
        soft: Option<u64>,
        hard: Option<u64>,
    ) -> Result<'gc, ()> {
        process::setrlimit(resource(vm, name)?, Rlimit { current: soft, maximum: hard })
            .map_err(|errno| os_error(vm.gc, errno))
    }
);
