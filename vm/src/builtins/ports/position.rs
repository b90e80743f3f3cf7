//! Moving in a file, cutting it and writing it to the disk, by port or by descriptor.

use std::io::SeekFrom;
use std::sync::Arc;

use sleight_datum::number::Integer;
use sleight_datum::{Error, Result, Value};
use sleight_engine::{Attempt, Control, Reply, Vm, builtins};
use sleight_stream::{Descriptor, Interruption};

use super::descriptors::descriptor_of;
use super::port::{OutputPort, Port, finish_writing};
use super::waiting::interruptibly;
use crate::api::Capability;
use crate::builtins::os::os_error;

/// The descriptor of a port or a number. A script that may not use files may still use the ports
/// that it was given, but must not name the host's descriptors.
fn permitted_descriptor<'gc>(vm: Vm<'gc>, file: Value<'gc>) -> Result<'gc, Arc<Descriptor>> {
    if file.is::<i32>() && !crate::api::capabilities_of(vm).has(Capability::Files) {
        return Err(Error::new(vm.gc, "permission-denied", "The host does not allow this", &[]));
    }
    descriptor_of(vm, file)
}

builtins!(
    /// Moves `file`, a port or a descriptor, to `offset` bytes from `whence`, which is `SEEK_SET`,
    /// `SEEK_CUR` or `SEEK_END`. Returns the new position.
    #[builtin(name("seek"), needs(Nothing))]
    fn seek(vm: Vm<'gc>, file: Value<'gc>, offset: i64, whence: u8) -> Control<'gc, Integer<'gc>> {
        let to = match whence {
            // A negative offset becomes one that every device refuses.
            0 => SeekFrom::Start(offset as u64),
            1 => SeekFrom::Current(offset),
            2 => SeekFrom::End(offset),
            _ => return Err(Error::out_of_range(vm.gc, whence.into()).into()),
        };
        let position = match file.get::<Port>() {
            Some(port) if port.is_custom() => {
                let lead =
                    port.attempt(vm, |state| state.require_flushed().map(|()| state.lead()))?;
                let offset = Integer::new(vm.gc, offset).into();
                let arguments = [file, offset, whence.into(), Value::fixnum(lead)];
                return vm.tail_call_core("$seek-custom-port", &arguments).into();
            }
            Some(port) => port.attempt(vm, |state| state.seek(to))?,
            None => {
                let moved = permitted_descriptor(vm, file)?.seek(to);
                moved.map_err(|error| os_error(vm.gc, error))? as i64
            }
        };
        Ok(Reply::Value(Integer::new(vm.gc, position)))
    }

    /// Tells a custom port that its driver has moved to `position`.
    #[builtin(name("$note-port-moved!"), needs(Nothing))]
    fn note_port_moved(port: Port<'gc>, position: usize) {
        port.stream.lock().note_moved(position as u64);
    }

    /// Cuts `file`, a port or a descriptor, to `length` bytes.
    #[builtin(name("$truncate-port"), needs(Files))]
    fn truncate_port(vm: Vm<'gc>, file: Value<'gc>, length: i64) -> Attempt<'gc, ()> {
        if file.is::<i32>() {
            let result = rustix::fs::ftruncate(permitted_descriptor(vm, file)?, length as u64);
            return Ok(result.map_err(|errno| os_error(vm.gc, errno))?);
        }
        file.expect::<OutputPort>(vm.gc)?.attempt(vm, |state| state.truncate(length as u64))
    }

    /// Waits until what was written to `file`, a port or a descriptor, is on the disk.
    #[builtin(name("fsync"), needs(Nothing))]
    fn fsync(vm: Vm<'gc>, file: Value<'gc>) -> Control<'gc> {
        let descriptor = permitted_descriptor(vm, file)?;
        let stream = file.get::<Port>().map(|port| port.stream.clone());
        let sync = move |interruption: &dyn Interruption| {
            stream.map_or(Ok(()), |stream| stream.flush(interruption))?;
            Ok(rustix::fs::fsync(descriptor)?)
        };
        interruptibly(vm, file, sync, |vm, file, result| match file.get() {
            Some(port) => finish_writing(vm, "fsync", Some(port), result),
            None => {
                Ok(Reply::Value(result.map(Value::from).map_err(|error| os_error(vm.gc, error))?))
            }
        })
        .into()
    }
);
