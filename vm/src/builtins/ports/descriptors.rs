//! Copying, moving and closing file descriptors by number. `os::owners` knows who has each.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::sync::Arc;

use rustix::io::{Errno, fcntl_dupfd_cloexec};
use rustix::stdio;
use sleight_datum::{ListBuilder, Result, Value};
use sleight_engine::{Optional, StandardFluid, Vm, builtins};
use sleight_stream::Descriptor;

use super::open::port_fluid;
use super::port::{Port, registry};
pub use crate::builtins::os::owners::descriptor_of;
use crate::builtins::os::owners::{self, numbered, ports_on, standard};
use crate::builtins::os::{flush_on_fatal_signal, os_error};

/// For each new port on a file.
pub fn register<'gc>(vm: Vm<'gc>, port: Port<'gc>) {
    owners::add_port(vm, port);
    if port.stream.direction().writes() {
        flush_on_fatal_signal(vm, registry);
    }
}

fn checked<T>(vm: Vm<'_>, result: io::Result<T>) -> Result<'_, T> {
    result.map_err(|error| os_error(vm.gc, error))
}

/// The descriptor `number` for a new port, which shares it with any port that has it already.
pub fn take_bare(vm: Vm<'_>, number: i32) -> Result<'_, Arc<Descriptor>> {
    checked(vm, numbered(vm, number)).inspect(|_| owners::remove_bare(vm, number))
}

/// The standard ports are made at their first use, and this is one.
fn make_standard_ports(vm: Vm<'_>) {
    port_fluid(vm, StandardFluid::OutputPort);
}

/// A new descriptor for the file that `number` has open, which is no lower than `lowest`.
fn duplicate(vm: Vm<'_>, number: i32, lowest: i32) -> io::Result<OwnedFd> {
    Ok(fcntl_dupfd_cloexec(numbered(vm, number)?, lowest)?)
}

/// Moves the ports that use `number` to other descriptors.
fn evict_ports(vm: Vm<'_>, number: i32) -> io::Result<()> {
    make_standard_ports(vm);
    ports_on(vm, number).into_iter().try_for_each(|port| {
        let other = duplicate(vm, number, 3)?;
        port.stream.lock().set_descriptor(other.into());
        Ok(())
    })
}

fn replace_standard(number: i32, file: impl AsFd) -> io::Result<()> {
    Ok(match number {
        0 => stdio::dup2_stdin(file),
        1 => stdio::dup2_stdout(file),
        _ => stdio::dup2_stderr(file),
    }?)
}

/// Makes `to` a descriptor of the file that `from`, another number, has open. The ports that were
/// on `to` keep their own file. It fails if the number is in use by what is not Scheme's to close.
fn place(vm: Vm<'_>, from: i32, to: i32) -> io::Result<Descriptor> {
    if to < 0 {
        return Err(Errno::BADF.into());
    }
    let source = numbered(vm, from)?;
    evict_ports(vm, to)?;
    if let Some(fd) = standard(to) {
        return replace_standard(to, source).map(|()| Descriptor::Standard(fd));
    }
    if numbered(vm, to).is_ok() {
        owners::remove_bare(vm, to);
    }
    let placed = Some(fcntl_dupfd_cloexec(source, to)?).filter(|fd| fd.as_raw_fd() == to);
    placed.map(Descriptor::from).ok_or(Errno::BUSY.into())
}

fn keep_bare(vm: Vm<'_>, placed: Descriptor) {
    if let Descriptor::Owned(fd, _) = placed {
        owners::add_bare(vm, fd);
    }
}

builtins!(
    #[builtin(name("$file-ports"), needs(Files))]
    fn all_file_ports(vm: Vm<'gc>) -> Value<'gc> {
        make_standard_ports(vm);
        ListBuilder::collect(vm.gc, owners::file_ports(vm).into_iter().map(|(port, _)| port))
    }

    /// A bare descriptor for the file of the port or descriptor `file`: `to`, or else a new one.
    /// Any port that was on `to` is moved to another.
    #[builtin(name("dup->fdes"), needs(Files))]
    fn duplicate_descriptor(vm: Vm<'gc>, file: Value<'gc>, to: Optional<i32>) -> Result<'gc, i32> {
        let from = descriptor_of(vm, file)?.number();
        let Some(to) = to.0 else {
            return Ok(owners::add_bare(vm, checked(vm, duplicate(vm, from, 3))?));
        };
        if from != to {
            keep_bare(vm, checked(vm, place(vm, from, to))?);
        }
        Ok(to)
    }

    /// Makes the descriptor `to`, and the port that is on it, use the file that `from` has open.
    #[builtin(name("dup2"), needs(Files))]
    fn redirect_descriptor(vm: Vm<'gc>, from: i32, to: i32) -> Result<'gc, ()> {
        let source = checked(vm, numbered(vm, from))?;
        if standard(to).is_some() && from != to {
            checked(vm, replace_standard(to, source))?;
        } else if from != to {
            let ports = ports_on(vm, to);
            let placed = checked(vm, place(vm, from, to))?;
            match ports.first() {
                Some(port) => port.stream.lock().set_descriptor(placed),
                None => keep_bare(vm, placed),
            }
        }
        Ok(())
    }

    /// Makes `port` use the descriptor `number`, moving any port that did to another. Returns
    /// whether `port` had to move.
    #[builtin(name("primitive-move->fdes"), needs(Files))]
    fn move_to_descriptor(vm: Vm<'gc>, port: Port<'gc>, number: i32) -> Result<'gc, bool> {
        let from = super::state::descriptor(vm, port)?.number();
        if from != number {
            let placed = checked(vm, place(vm, from, number))?;
            port.stream.lock().set_descriptor(placed);
        }
        Ok(from != number)
    }

    /// Closes the descriptor `number`, and the ports that have it. Pending output is dropped.
    #[builtin(name("close-fdes"), needs(Files))]
    fn close_descriptor(vm: Vm<'gc>, number: i32) -> Result<'gc, ()> {
        if standard(number).is_some() {
            let null = File::options().read(true).write(true).open("/dev/null");
            return checked(vm, null.and_then(|null| replace_standard(number, null)));
        }
        take_bare(vm, number)?;
        ports_on(vm, number).iter().for_each(|port| _ = port.stream.lock().close());
        Ok(())
    }

    /// As `close-fdes`, but moves the ports to other descriptors. Returns whether it was open.
    #[builtin(name("$close-descriptor"), needs(Files))]
    fn close_bare_descriptor(vm: Vm<'gc>, number: i32) -> Result<'gc, bool> {
        let was_open = numbered(vm, number).is_ok();
        checked(vm, evict_ports(vm, number))?;
        if numbered(vm, number).is_ok() {
            close_descriptor(vm, number)?;
        }
        Ok(was_open)
    }
);
