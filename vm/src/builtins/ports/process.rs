//! Pipes to child processes, for `(ice-9 popen)`.

use std::io;
use std::os::fd::OwnedFd;

use rustix::fs::OFlags;
use sleight_datum::Result;
use sleight_engine::{Control, Vm, builtins};

use super::open::OpenMode;
use super::port::Port;
use super::state::descriptor;
use crate::builtins::os::{os_error, owners};

/// If another child inherited it, the program at the other end would not see it closed.
fn private_port(vm: Vm<'_>, fd: OwnedFd, flags: OFlags) -> Result<'_, Port<'_>> {
    let port = OpenMode::of_flags(flags).file_port(vm, fd);
    owners::set_closed_on_exec(vm, &descriptor(vm, port)?, true);
    Ok(port)
}

builtins!(
    /// Two values: the port that reads a new pipe, and the port that writes it.
    #[name("$private-pipe")]
    fn private_pipe(vm: Vm<'gc>) -> Control<'gc> {
        let (reader, writer) = io::pipe().map_err(|error| os_error(vm.gc, error))?;
        let reader = private_port(vm, reader.into(), OFlags::RDONLY)?;
        Err(vm.values(&[reader.into(), private_port(vm, writer.into(), OFlags::WRONLY)?.into()]))
    }
);
