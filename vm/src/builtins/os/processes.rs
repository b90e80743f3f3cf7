//! The numbers of this process, and the names of its machine.

#![allow(unsafe_code)]

use std::io;

use rustix::process;
use sleight_datum::{IntoValue, Result, Value, Vector, describe_os_error};
use sleight_engine::{Vm, builtins};

use super::{bytes_text, check_status, os_error};

/// How many processors the machine has, if it says.
pub fn total_processors() -> Option<usize> {
    // SAFETY: it takes only a number.
    unsafe { libc::sysconf(libc::_SC_NPROCESSORS_CONF) }.try_into().ok()
}

builtins!(
    /// The number of this process.
    #[builtin(name("getpid"), needs(Environment))]
    fn getpid() -> u32 {
        std::process::id()
    }

    /// The number of this process's parent.
    #[builtin(name("getppid"), needs(Environment))]
    fn getppid() -> u32 {
        std::os::unix::process::parent_id()
    }

    /// The number of this process's group.
    #[builtin(name("getpgrp"), needs(Environment))]
    fn getpgrp() -> i32 {
        // SAFETY: it takes nothing. Rustix has no way to give the 0 of a group outside a container.
        unsafe { libc::getpgrp() }
    }

    /// The number of the session of the process `id`, or of this one if that is 0.
    #[builtin(name("getsid"), needs(Environment))]
    fn getsid(vm: Vm<'gc>, id: i32) -> Result<'gc, i32> {
        // SAFETY: it takes only a number. As with a group, the answer may be 0.
        let session = unsafe { libc::getsid(id) };
        check_status(session).map(|()| session).map_err(|error| os_error(vm.gc, error))
    }

    /// The number of the real user.
    #[builtin(name("getuid"), needs(Environment))]
    fn getuid() -> u32 {
        process::getuid().as_raw()
    }

    /// The number of the effective user.
    #[builtin(name("geteuid"), needs(Environment))]
    fn geteuid() -> u32 {
        process::geteuid().as_raw()
    }

    /// The number of the real group.
    #[builtin(name("getgid"), needs(Environment))]
    fn getgid() -> u32 {
        process::getgid().as_raw()
    }

    /// The number of the effective group.
    #[builtin(name("getegid"), needs(Environment))]
    fn getegid() -> u32 {
        process::getegid().as_raw()
    }

    /// A vector of the numbers of the supplementary groups.
    #[builtin(name("getgroups"), needs(Environment))]
    fn getgroups(vm: Vm<'gc>) -> Result<'gc, Vector<'gc>> {
        let groups = process::getgroups().map_err(|errno| os_error(vm.gc, errno))?;
        Ok(Vector::new(vm.gc, &Vec::from_iter(groups.iter().map(|id| Value::from(id.as_raw())))))
    }

    /// The names of the system and the machine, for `utsname:sysname` and its like.
    #[builtin(name("uname"), needs(Environment))]
    fn uname(vm: Vm<'gc>) -> Vector<'gc> {
        let it = rustix::system::uname();
        let names = [it.sysname(), it.nodename(), it.release(), it.version(), it.machine()];
        Vector::new(vm.gc, &names.map(|name| bytes_text(name.to_bytes()).into_value(vm.gc)))
    }

    /// The system's words for the error number `errno`.
    #[builtin(name("strerror"), needs(Nothing))]
    fn strerror(errno: i32) -> String {
        describe_os_error(&io::Error::from_raw_os_error(errno))
    }
);
