//! File descriptors by number.
//!
//! Each one above 2 has a single owner, a port or the table of bare ones, and is only ever closed
//! or replaced through that owner. So no number can be closed twice, or behind other code's back.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use parking_lot::Mutex;
use rustix::io::{Errno, FdFlags, fcntl_dupfd_cloexec, fcntl_setfd};
use rustix::stdio;
use sleight_datum::gc::Root;
use sleight_datum::{Error, ListBuilder, Result, Value, Weak};
use sleight_engine::{Optional, Vm, builtins};
use sleight_stream::Descriptor;

use super::port::Port;

#[derive(Default)]
struct Owners {
    /// Weak references to the ports that were opened on files.
    ports: Mutex<Vec<Root>>,
    bare: Mutex<BTreeMap<i32, Arc<Descriptor>>>,
}

fn owners(vm: Vm<'_>) -> Arc<Owners> {
    vm.runtime().attachment(Owners::default)
}

fn weak_in<'gc>(vm: Vm<'gc>, root: &Root) -> Option<Weak<'gc>> {
    Value(root.get(vm.gc)?).get()
}

pub fn register<'gc>(vm: Vm<'gc>, port: Port<'gc>) {
    let owners = owners(vm);
    let mut ports = owners.ports.lock();
    if ports.len() == ports.capacity() {
        ports.retain(|root| weak_in(vm, root).is_some_and(|weak| !weak.is_cleared()));
        let live = ports.len();
        ports.reserve(live);
    }
    ports.push(vm.gc.root(Value::from(Weak::new(vm.gc, port.into())).0));
}

/// The ports that have a file open, each with the number of its descriptor.
fn file_ports(vm: Vm<'_>) -> Vec<(Port<'_>, i32)> {
    let numbered = |root: &Root| {
        let port: Port = weak_in(vm, root)?.get(vm.gc)?.get()?;
        Some((port, port.stream.lock().descriptor()?.number()))
    };
    owners(vm).ports.lock().iter().filter_map(numbered).collect()
}

fn ports_on(vm: Vm<'_>, number: i32) -> impl Iterator<Item = Port<'_>> {
    file_ports(vm).into_iter().filter(move |entry| entry.1 == number).map(|entry| entry.0)
}

fn standard(number: i32) -> Option<BorrowedFd<'static>> {
    [stdio::stdin(), stdio::stdout(), stdio::stderr()].get(usize::try_from(number).ok()?).copied()
}

fn checked<T>(vm: Vm<'_>, result: io::Result<T>) -> Result<'_, T> {
    result.map_err(|error| Error::system(vm.gc, &error, None))
}

pub fn take_bare(vm: Vm<'_>, number: i32) -> Result<'_, Arc<Descriptor>> {
    checked(vm, owners(vm).bare.lock().remove(&number).ok_or(Errno::BADF.into()))
}

fn numbered(vm: Vm<'_>, number: i32) -> io::Result<Arc<Descriptor>> {
    let of_standard = standard(number).map(|fd| Arc::new(Descriptor::Standard(fd)));
    let of_bare = || owners(vm).bare.lock().get(&number).cloned();
    let of_port = || ports_on(vm, number).next()?.stream.lock().descriptor();
    of_standard.or_else(of_bare).or_else(of_port).ok_or(Errno::BADF.into())
}

/// The descriptor of a port, or the one that a number stands for.
pub fn descriptor_of<'gc>(vm: Vm<'gc>, file: Value<'gc>) -> Result<'gc, Arc<Descriptor>> {
    match file.get() {
        Some(number) => checked(vm, numbered(vm, number)),
        None => super::state::descriptor(vm, file.expect(vm.gc)?),
    }
}

/// A new descriptor for the file that `number` has open, which is no lower than `lowest`.
fn duplicate(vm: Vm<'_>, number: i32, lowest: i32) -> io::Result<OwnedFd> {
    Ok(fcntl_dupfd_cloexec(numbered(vm, number)?, lowest)?)
}

/// Moves the ports that use `number` to other descriptors.
fn evict_ports(vm: Vm<'_>, number: i32) -> io::Result<()> {
    ports_on(vm, number).try_for_each(|port| {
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

/// Makes `to` a descriptor of the file that `from`, another number, has open.
fn place(vm: Vm<'_>, from: i32, to: i32) -> io::Result<Descriptor> {
    let file = duplicate(vm, from, to.saturating_add(1).max(3))?;
    if let Some(fd) = standard(to) {
        return replace_standard(to, file).map(|()| Descriptor::Standard(fd));
    }
    evict_ports(vm, to)?;
    owners(vm).bare.lock().remove(&to);
    let placed = Some(fcntl_dupfd_cloexec(file, to)?).filter(|fd| fd.as_raw_fd() == to);
    placed.map(Descriptor::from).ok_or(Errno::BUSY.into())
}

fn keep_bare(vm: Vm<'_>, fd: OwnedFd) -> i32 {
    let number = fd.as_raw_fd();
    owners(vm).bare.lock().insert(number, Arc::new(fd.into()));
    number
}

builtins!(
    #[name("$file-ports")]
    fn all_file_ports(vm: Vm<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, file_ports(vm).into_iter().map(|entry| entry.0))
    }

    /// A bare descriptor for the file that `from` has open: `to`, or else a new one.
    #[name("$duplicate-descriptor")]
    fn duplicate_descriptor(vm: Vm<'gc>, from: i32, to: Optional<i32>) -> Result<'gc, i32> {
        let Some(to) = to.0 else { return Ok(keep_bare(vm, checked(vm, duplicate(vm, from, 3))?)) };
        if from != to
            && let Descriptor::Owned(fd, _) = checked(vm, place(vm, from, to))?
        {
            keep_bare(vm, fd);
        }
        Ok(to)
    }

    /// Makes `port` use the descriptor `number`, moving any port that did to another. Returns
    /// whether `port` had to move.
    #[name("primitive-move->fdes")]
    fn move_to_descriptor(vm: Vm<'gc>, port: Port<'gc>, number: i32) -> Result<'gc, bool> {
        let from = super::state::descriptor(vm, port)?.number();
        if from != number {
            let placed = evict_ports(vm, number).and_then(|()| place(vm, from, number));
            let placed = checked(vm, placed)?;
            port.stream.lock().set_descriptor(placed);
        }
        Ok(from != number)
    }

    /// Closes the descriptor `number`, and the port that has it. Pending output is dropped.
    #[name("close-fdes")]
    fn close_descriptor(vm: Vm<'gc>, number: i32) -> Result<'gc, ()> {
        if standard(number).is_some() {
            let null = File::options().read(true).write(true).open("/dev/null");
            return checked(vm, null.and_then(|null| replace_standard(number, null)));
        }
        match ports_on(vm, number).next() {
            Some(port) => _ = port.stream.lock().close(),
            None => drop(take_bare(vm, number)?),
        }
        Ok(())
    }

    /// Says whether the program that replaces this one gets the descriptors of ports and bare ones.
    #[name("$bequeath-descriptors")]
    fn bequeath_descriptors(vm: Vm<'gc>, are_inherited: bool) -> Result<'gc, ()> {
        let flags = if are_inherited { FdFlags::empty() } else { FdFlags::CLOEXEC };
        let mark = |fd: BorrowedFd| checked(vm, fcntl_setfd(fd, flags).map_err(Into::into));
        for (port, _) in file_ports(vm).into_iter().filter(|entry| standard(entry.1).is_none()) {
            mark(super::state::descriptor(vm, port)?.as_fd())?;
        }
        owners(vm).bare.lock().values().try_for_each(|fd| mark(fd.as_fd()))
    }
);
