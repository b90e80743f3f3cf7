//! Who has each file descriptor.
//!
//! Each one above 2 belongs to ports or to the table of bare ones, and is only ever closed or
//! replaced through those. So no number can be closed twice, or behind other code's back.
//!
//! To the system they are all closed on exec, so that none leaks into a program that a host starts.
//! The `FD_CLOEXEC` that Scheme sees and sets is kept here.

use std::collections::BTreeMap;
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use parking_lot::Mutex;
use rustix::io::{Errno, FdFlags, fcntl_getfd, fcntl_setfd};
use rustix::stdio;
use sleight_datum::gc::Root;
use sleight_datum::{Result, Value, Weak};
use sleight_engine::{InRuntime, Vm};
use sleight_stream::Descriptor;

use super::os_error;
use super::standalone::claim_inherited;
use crate::builtins::ports::{Port, descriptor};

#[derive(Default)]
struct Owners {
    /// Weak references to the ports that were opened on files.
    ports: Mutex<Vec<Root>>,
    bare: Mutex<BTreeMap<i32, Arc<Descriptor>>>,
    /// An entry lapses with its descriptor, and so says nothing of the next to have that number.
    closed_on_exec: Mutex<BTreeMap<i32, std::sync::Weak<Descriptor>>>,
}

fn owners(vm: Vm<'_>) -> Arc<Owners> {
    vm.runtime().attachment(Owners::default)
}

fn weak_in<'gc>(vm: Vm<'gc>, root: &Root) -> Option<Weak<'gc>> {
    Value(root.get(vm.gc)?).get()
}

pub fn add_port<'gc>(vm: Vm<'gc>, port: Port<'gc>) {
    let owners = owners(vm);
    let mut ports = owners.ports.lock();
    if ports.len() == ports.capacity() {
        ports.retain(|root| weak_in(vm, root).is_some_and(|weak| !weak.is_cleared()));
        let live = ports.len();
        ports.reserve(live);
    }
    ports.push(vm.gc.root(Value::from(Weak::new(vm.gc, port.into())).0));
}

/// The ports that have a file open, each with its descriptor.
pub fn file_ports(vm: Vm<'_>) -> Vec<(Port<'_>, Arc<Descriptor>)> {
    let with_descriptor = |root: &Root| {
        let port: Port = weak_in(vm, root)?.get(vm.gc)?.get()?;
        Some((port, port.stream.lock().descriptor()?))
    };
    owners(vm).ports.lock().iter().filter_map(with_descriptor).collect()
}

pub fn ports_on(vm: Vm<'_>, number: i32) -> Vec<Port<'_>> {
    let ports = file_ports(vm).into_iter();
    ports.filter(|(_, file)| file.number() == number).map(|(port, _)| port).collect()
}

pub fn standard(number: i32) -> Option<BorrowedFd<'static>> {
    [stdio::stdin(), stdio::stdout(), stdio::stderr()].get(usize::try_from(number).ok()?).copied()
}

/// Returns its number.
pub fn add_bare(vm: Vm<'_>, fd: OwnedFd) -> i32 {
    let number = fd.as_raw_fd();
    owners(vm).bare.lock().insert(number, Arc::new(fd.into()));
    number
}

/// Gives up the descriptor `number` if it is bare, which closes it unless the caller holds it.
pub fn remove_bare(vm: Vm<'_>, number: i32) {
    owners(vm).bare.lock().remove(&number);
}

pub fn numbered(vm: Vm<'_>, number: i32) -> io::Result<Arc<Descriptor>> {
    if let Some(fd) = standard(number) {
        return Ok(Arc::new(Descriptor::Standard(fd)));
    }
    let owners = owners(vm);
    let mut bare = owners.bare.lock();
    let of_port = || file_ports(vm).into_iter().map(|it| it.1).find(|it| it.number() == number);
    if let Some(file) = bare.get(&number).cloned().or_else(of_port) {
        return Ok(file);
    }
    let inherited = claim_inherited(vm, number).ok_or(Errno::BADF)?;
    Ok(bare.entry(number).or_insert(Arc::new(inherited.into())).clone())
}

/// The descriptor of a port, or the one that a number stands for.
pub fn descriptor_of<'gc>(vm: Vm<'gc>, file: Value<'gc>) -> Result<'gc, Arc<Descriptor>> {
    match file.get() {
        Some(number) => numbered(vm, number).map_err(|error| os_error(vm.gc, error)),
        None => descriptor(vm, file.expect(vm.gc)?),
    }
}

pub fn is_closed_on_exec(vm: Vm<'_>, file: &Descriptor) -> bool {
    if let Descriptor::Standard(fd) = file {
        return fcntl_getfd(fd).is_ok_and(|flags| flags.contains(FdFlags::CLOEXEC));
    }
    let owners = owners(vm);
    let marked = owners.closed_on_exec.lock();
    marked.get(&file.number()).is_some_and(|it| std::ptr::eq(it.as_ptr(), file))
}

pub fn set_closed_on_exec(vm: Vm<'_>, file: &Arc<Descriptor>, is_closed: bool) {
    match **file {
        Descriptor::Standard(fd) => set_system_flag(fd, is_closed),
        _ if is_closed => {
            owners(vm).closed_on_exec.lock().insert(file.number(), Arc::downgrade(file));
        }
        _ => _ = owners(vm).closed_on_exec.lock().remove(&file.number()),
    }
}

/// It cannot fail on a descriptor that is open.
pub fn set_system_flag(fd: BorrowedFd<'_>, is_closed_on_exec: bool) {
    _ = fcntl_setfd(fd, if is_closed_on_exec { FdFlags::CLOEXEC } else { FdFlags::empty() });
}

/// The descriptors above 2 that another program should inherit.
pub fn inheritable(vm: Vm<'_>) -> Vec<Arc<Descriptor>> {
    let bare: Vec<_> = owners(vm).bare.lock().values().cloned().collect();
    let all = file_ports(vm).into_iter().map(|(_, file)| file).chain(bare);
    all.filter(|file| standard(file.number()).is_none() && !is_closed_on_exec(vm, file)).collect()
}
