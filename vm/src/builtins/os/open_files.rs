//! What can be done to an open file, given as a port or as a descriptor.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;

use libc::{F_DUPFD, F_GETFD, F_GETFL, F_SETFD, F_SETFL};
use rustix::buffer::spare_capacity;
use rustix::fs::{FlockOperation, OFlags, fcntl_getfl, fcntl_setfl, flock};
use rustix::io::{Errno, FdFlags, fcntl_dupfd_cloexec};
use rustix::process::Pid;
use rustix::termios;
use sleight_datum::{Bytevector, Result, Value};
use sleight_engine::{Attempt, Control, InRuntime, Optional, Reply, Vm, builtins};

use super::owners::{self, descriptor_of};
use super::{ask_until, bytes_text, os_error};
use crate::builtins::ports::{Port, descriptor, retry_after_wait};

/// The most that is moved between one look for interrupts and the next.
const LARGEST_PIECE: usize = 16 << 20;

builtins!(
    /// Gets or sets the flags of a port or descriptor, if `command` is `F_GETFL`, `F_SETFL`,
    /// `F_GETFD` or `F_SETFD`. `F_DUPFD` makes a descriptor for it that is no lower than `value`.
    #[builtin(name("fcntl"), needs(Files))]
    fn control(
        vm: Vm<'gc>,
        file: Value<'gc>,
        command: i32,
        value: Optional<i32>,
    ) -> Result<'gc, i32> {
        let (file, value) = (descriptor_of(vm, file)?, value.or(0));
        let bits = value.cast_unsigned();
        let outcome = match command {
            F_DUPFD if value >= 0 => {
                fcntl_dupfd_cloexec(file, value.max(3)).map(|fd| owners::add_bare(vm, fd))
            }
            F_GETFL => fcntl_getfl(file).map(|flags| flags.bits().cast_signed()),
            F_SETFL => fcntl_setfl(file, OFlags::from_bits_retain(bits)).map(|()| 0),
            F_GETFD => Ok(if owners::is_closed_on_exec(vm, &file) { libc::FD_CLOEXEC } else { 0 }),
            F_SETFD => {
                owners::set_closed_on_exec(vm, &file, bits & FdFlags::CLOEXEC.bits() != 0);
                Ok(0)
            }
            _ => Err(Errno::INVAL),
        };
        outcome.map_err(|errno| os_error(vm.gc, errno))
    }

    /// Takes an advisory lock on `file` if `operation` is `LOCK_SH` or `LOCK_EX`, and gives it up
    /// if that is `LOCK_UN`. With `LOCK_NB` added, raises `EWOULDBLOCK` rather than wait.
    #[builtin(name("flock"), needs(Files))]
    fn lock(vm: Vm<'gc>, file: Value<'gc>, operation: i32) -> Attempt<'gc, ()> {
        let file = descriptor_of(vm, file)?;
        let attempt = match operation & !libc::LOCK_NB {
            libc::LOCK_SH => FlockOperation::NonBlockingLockShared,
            libc::LOCK_EX => FlockOperation::NonBlockingLockExclusive,
            libc::LOCK_UN => FlockOperation::Unlock,
            _ => return Err(os_error(vm.gc, Errno::INVAL).into()),
        };
        flock(&file, attempt).map_err(|errno| match errno {
            // Asking again for a lock that the wait has won does no harm.
            Errno::WOULDBLOCK if operation & libc::LOCK_NB == 0 => {
                retry_after_wait(vm, move |until| {
                    _ = ask_until(until, || flock(&file, attempt) != Err(Errno::WOULDBLOCK));
                })
            }
            _ => os_error(vm.gc, errno).into(),
        })
    }

    /// Has the system copy some of one regular file to another. Returns how many bytes that was.
    #[builtin(name("$copy-piece"), needs(Files))]
    fn copy_piece(vm: Vm<'gc>, from: Port<'gc>, to: Port<'gc>) -> Control<'gc> {
        let files = [descriptor(vm, from)?, descriptor(vm, to)?];
        let copy = move || {
            let [from, to] = files.map(|file| file.as_fd().try_clone_to_owned().map(File::from));
            io::copy(&mut from?.take(LARGEST_PIECE as u64), &mut to?)
        };
        vm.thread()
            .blocking_in_time(Value::FALSE, copy, |vm, _, count| {
                Ok(Reply::Value((count.map_err(|error| os_error(vm.gc, error))? as usize).into()))
            })
            .into()
    }

    /// Up to `count` bytes of `file` from `offset`, or the end-of-file object. Its position stays.
    #[builtin(name("$read-at"), needs(Files))]
    fn read_at(vm: Vm<'gc>, file: Value<'gc>, offset: usize, count: usize) -> Control<'gc> {
        let file = descriptor_of(vm, file)?;
        let read = move || {
            let mut bytes = Vec::with_capacity(count.min(LARGEST_PIECE));
            rustix::io::pread(file, spare_capacity(&mut bytes), offset as u64).map(|_| bytes)
        };
        vm.thread()
            .blocking_in_time(Value::FALSE, read, |vm, _, bytes| {
                let bytes = bytes.map_err(|errno| os_error(vm.gc, errno))?;
                let read = if bytes.is_empty() {
                    Value::EOF
                } else {
                    Bytevector::new(vm.gc, &bytes).into()
                };
                Ok(Reply::Value(read))
            })
            .into()
    }

    /// The file name of the terminal behind `port`, or `#f` if that is not a file port.
    #[builtin(name("ttyname"), needs(Files))]
    fn terminal_name(vm: Vm<'gc>, port: Port<'gc>) -> Result<'gc, Option<String>> {
        let Some(file) = port.stream.lock().descriptor() else { return Ok(None) };
        let name = termios::ttyname(file, Vec::new()).map_err(|errno| os_error(vm.gc, errno))?;
        Ok(Some(bytes_text(name.as_bytes())))
    }

    /// The process group that is in the foreground of the terminal `file`.
    #[builtin(name("tcgetpgrp"), needs(Files))]
    fn foreground_group(vm: Vm<'gc>, file: Value<'gc>) -> Result<'gc, i32> {
        let group = termios::tcgetpgrp(descriptor_of(vm, file)?);
        group.map(Pid::as_raw_pid).map_err(|errno| os_error(vm.gc, errno))
    }

    /// Brings the process group `group` to the foreground of the terminal `file`.
    #[builtin(name("tcsetpgrp"), needs(Processes))]
    fn set_foreground_group(vm: Vm<'gc>, file: Value<'gc>, group: i32) -> Result<'gc, ()> {
        let (file, group) = (descriptor_of(vm, file)?, Pid::from_raw(group.max(0)));
        let outcome = group.ok_or(Errno::INVAL).and_then(|group| termios::tcsetpgrp(file, group));
        outcome.map_err(|errno| os_error(vm.gc, errno))
    }
);
