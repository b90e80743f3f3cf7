//! Pipes to child processes, for `(ice-9 popen)`.

use std::io;

use rustix::fs::OFlags;
use sleight_engine::{Control, Vm, builtins};

use super::open::OpenMode;
use crate::builtins::os::os_error;

builtins!(
    /// Two values: the port that reads a new pipe, and the port that writes it.
    #[builtin(name("$private-pipe"), needs(Processes))]
    fn private_pipe(vm: Vm<'gc>) -> Control<'gc> {
        let (reader, writer) = io::pipe().map_err(|error| os_error(vm.gc, error))?;
        // If another child inherited an end, the program at the other would not see it closed.
        let port = |fd, flags| OpenMode::of_flags(flags | OFlags::CLOEXEC).file_port(vm, fd).into();
        vm.values(&[port(reader.into(), OFlags::RDONLY), port(writer.into(), OFlags::WRONLY)])
            .into()
    }
);
