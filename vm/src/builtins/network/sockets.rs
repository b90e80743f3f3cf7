//! Making, connecting and using sockets.
//!
//! No call here sleeps in the system. One that would waits in `poll` instead, where it can be
//! interrupted, and is then made again.

use std::io;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use rustix::event::PollFlags;
use rustix::fs::{OFlags, fcntl_getfl};
use rustix::io::{Errno, ioctl_fionbio, retry_on_intr};
use rustix::net::{
    self, AddressFamily, Protocol, RecvFlags, SendFlags, Shutdown, SocketAddrAny, SocketFlags,
    SocketType,
};
use sleight_datum::{Bytevector, Error, Result, Symbol, Value, Vector};
use sleight_engine::{Attempt, Control, Optional, Reply, Rest, Vm, builtins};
use sleight_stream::{
    Buffering, Codec, Descriptor, Device, Direction, Interruption, State, Stream, await_any,
    is_cut_short,
};

use super::address;
use crate::builtins::os::os_error;
use crate::builtins::os::owners::set_closed_on_exec;
use crate::builtins::ports::{Field, Port, descriptor, interruptibly, loaded, retry_after_wait};

/// The most that one call of the system moves. No datagram is as large.
const LARGEST_TRANSFER: usize = 1 << 20;

/// How long to leave a Unix socket whose queue is full, since `poll` cannot tell when it has room.
const FULL_QUEUE_PAUSE: Duration = Duration::from_millis(5);

/// `flags` are those that the program gave, with a style or by themselves.
fn socket_port(vm: Vm<'_>, fd: OwnedFd, flags: u32) -> Port<'_> {
    let socket = Arc::new(fd.into());
    set_closed_on_exec(vm, &socket, flags & SocketFlags::CLOEXEC.bits() != 0);
    let mut state = State::new(Device::File(socket), Codec::Utf8);
    state.buffering = Buffering::None;
    let port = Port::new(vm, state, Direction::Both);
    port.set(vm.gc, Field::Filename, Symbol::intern(vm.gc, "socket").into());
    port
}

/// Whether the program has asked for errors instead of waits.
fn is_non_blocking(socket: &Descriptor) -> bool {
    fcntl_getfl(socket).is_ok_and(|flags| flags.contains(OFlags::NONBLOCK))
}

/// As with files, the system is always told to close a socket on exec.
fn new_flags(extra: u32) -> SocketFlags {
    SocketFlags::from_bits_retain(extra) | SocketFlags::CLOEXEC
}

fn protocol_of(number: u32) -> Option<Protocol> {
    number.try_into().ok().map(Protocol::from_raw)
}

type Accepted = io::Result<(OwnedFd, Option<SocketAddrAny>)>;

fn await_client(
    stream: &Stream,
    listener: &Descriptor,
    flags: SocketFlags,
    interruption: &dyn Interruption,
) -> Accepted {
    let accept = || Ok(retry_on_intr(|| net::acceptfrom_with(listener, flags))?);
    // A socket that is not listening may never be ready, and the system refuses it at once.
    if is_non_blocking(listener) || !net::sockopt::socket_acceptconn(listener)? {
        return accept();
    }
    let _turn = stream.turn_to_read(interruption)?;
    listener.await_event(PollFlags::IN, interruption)?;
    accept()
}

fn finish_accepting<'gc>(vm: Vm<'gc>, call: Value<'gc>, accepted: Accepted) -> Control<'gc> {
    if is_cut_short(&accepted) {
        return vm.tail_apply(vm.core_value("accept")?, call).into();
    }
    match accepted {
        Ok((fd, peer)) => {
            let peer = peer.map(|peer| address::to_vector(vm.gc, peer));
            let flags = call.items().last().and_then(Value::get).unwrap_or(0);
            Ok(Reply::Value(Value::cons(vm.gc, socket_port(vm, fd, flags), peer)))
        }
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(Reply::Value(Value::FALSE)),
        Err(error) => Err(os_error(vm.gc, error).in_procedure(vm.gc, "accept").into()),
    }
}

/// Connecting goes on in the system, and asking again tells how it went.
fn connect_at_once(socket: &Descriptor, to: &SocketAddrAny) -> rustix::io::Result<()> {
    ioctl_fionbio(socket, true)?;
    let outcome = net::connect(socket, to);
    ioctl_fionbio(socket, false).and(outcome)
}

/// The outcome of a transfer that was told not to wait. If it should have, the built-in is called
/// again after `event`.
fn or_await<'gc, T>(
    vm: Vm<'gc>,
    socket: Arc<Descriptor>,
    event: PollFlags,
    may_wait: bool,
    outcome: rustix::io::Result<T>,
) -> Attempt<'gc, T> {
    outcome.map_err(|errno| match errno {
        Errno::AGAIN if may_wait && !is_non_blocking(&socket) => {
            retry_after_wait(vm, move |interruption| _ = socket.await_event(event, interruption))
        }
        _ => os_error(vm.gc, errno).into(),
    })
}

fn receive<'gc>(
    vm: Vm<'gc>,
    port: Port<'gc>,
    cells: &[AtomicU8],
    flags: u32,
) -> Attempt<'gc, (usize, Option<SocketAddrAny>)> {
    let (socket, flags) = (descriptor(vm, port)?, RecvFlags::from_bits_retain(flags));
    let size = cells.len().min(LARGEST_TRANSFER);
    let mut room = Vec::<u8>::with_capacity(size);
    let room = &mut room.spare_capacity_mut()[..size];
    let outcome = net::recvfrom(&socket, room, flags | RecvFlags::DONTWAIT);
    let may_wait = !flags.intersects(RecvFlags::DONTWAIT | RecvFlags::OOB);
    let ((bytes, _), _, sender) = or_await(vm, socket, PollFlags::IN, may_wait, outcome)?;
    cells.iter().zip(&*bytes).for_each(|(cell, &byte)| cell.store(byte, Relaxed));
    Ok((bytes.len(), sender))
}

builtins!(
    /// A new socket, which is an unbuffered port. `style` is such as `SOCK_STREAM`, and `protocol`
    /// is usually 0.
    #[builtin(name("socket"), needs(Network))]
    fn socket(vm: Vm<'gc>, family: u16, style: u32, protocol: u32) -> Result<'gc, Port<'gc>> {
        let (family, style) = (AddressFamily::from_raw(family as _), SocketType::from_raw(style));
        let fd = net::socket_with(family, style, new_flags(0), protocol_of(protocol));
        Ok(socket_port(vm, fd.map_err(|errno| os_error(vm.gc, errno))?, style.as_raw()))
    }

    /// A pair of two new sockets that are connected to each other.
    #[builtin(name("socketpair"), needs(Network))]
    fn socket_pair(vm: Vm<'gc>, family: u16, style: u32, protocol: u32) -> Result<'gc> {
        let (family, style) = (AddressFamily::from_raw(family as _), SocketType::from_raw(style));
        let (one, other) = net::socketpair(family, style, new_flags(0), protocol_of(protocol))
            .map_err(|errno| os_error(vm.gc, errno))?;
        let [one, other] = [one, other].map(|fd| socket_port(vm, fd, style.as_raw()));
        Ok(Value::cons(vm.gc, one, other))
    }

    /// Gives `socket` an address: a socket address, or the arguments of `make-socket-address`.
    #[builtin(name("bind"), needs(Network))]
    fn bind(vm: Vm<'gc>, socket: Port<'gc>, address: Rest<'gc>) -> Result<'gc, ()> {
        net::bind(descriptor(vm, socket)?, &address::from_parts(vm.gc, &address)?)
            .map_err(|errno| os_error(vm.gc, errno))
    }

    /// Lets clients connect to `socket`, and up to `backlog` of them wait to be accepted.
    #[builtin(name("listen"), needs(Network))]
    fn listen(vm: Vm<'gc>, socket: Port<'gc>, backlog: i32) -> Result<'gc, ()> {
        net::listen(descriptor(vm, socket)?, backlog).map_err(|errno| os_error(vm.gc, errno))
    }

    /// Waits for a client, and returns a pair of a new socket and the client's address. If `socket`
    /// is non-blocking and there is none, returns `#f`. `flags` may have `SOCK_NONBLOCK`.
    #[builtin(name("accept"), needs(Network))]
    fn accept(vm: Vm<'gc>, socket: Port<'gc>, flags: Optional<u32>) -> Control<'gc> {
        let (listener, stream) = (descriptor(vm, socket)?, socket.stream.clone());
        let call = Value::list(vm.gc, &[socket.into(), flags.or(0).into()]);
        let flags = new_flags(flags.or(0));
        let wait = move |until: &dyn Interruption| await_client(&stream, &listener, flags, until);
        interruptibly(vm, call, wait, finish_accepting).into()
    }

    /// Connects `socket` to a socket address, or to the arguments of `make-socket-address`. Returns
    /// `#t`, or `#f` if the socket is non-blocking and the connection is still being made.
    #[builtin(name("connect"), needs(Network))]
    fn connect(vm: Vm<'gc>, socket: Port<'gc>, address: Rest<'gc>) -> Attempt<'gc, bool> {
        let (socket, to) = (descriptor(vm, socket)?, address::from_parts(vm.gc, &address)?);
        let may_wait = !is_non_blocking(&socket);
        match if may_wait { connect_at_once(&socket, &to) } else { net::connect(&socket, &to) } {
            Ok(()) => Ok(true),
            Err(Errno::INPROGRESS) if !may_wait => Ok(false),
            Err(Errno::INPROGRESS | Errno::ALREADY) if may_wait => {
                Err(retry_after_wait(vm, move |until| {
                    _ = socket.await_event(PollFlags::OUT, until)
                }))
            }
            Err(Errno::AGAIN) if may_wait => Err(retry_after_wait(vm, |until| {
                _ = await_any(&mut [], Some(Instant::now() + FULL_QUEUE_PAUSE), until);
            })),
            Err(errno) => Err(os_error(vm.gc, errno).into()),
        }
    }

    /// Stops `socket` from receiving if `how` is 0, from sending if it is 1, or both if it is 2.
    #[builtin(name("shutdown"), needs(Network))]
    fn shut_down(vm: Vm<'gc>, socket: Port<'gc>, how: usize) -> Result<'gc, ()> {
        let ways = [Shutdown::Read, Shutdown::Write, Shutdown::Both];
        let way = *ways.get(how).ok_or_else(|| Error::out_of_range(vm.gc, how.into()))?;
        net::shutdown(descriptor(vm, socket)?, way).map_err(|errno| os_error(vm.gc, errno))
    }

    /// The address of `socket`.
    #[builtin(name("getsockname"), needs(Network))]
    fn own_address(vm: Vm<'gc>, socket: Port<'gc>) -> Result<'gc, Vector<'gc>> {
        let found = net::getsockname(descriptor(vm, socket)?);
        Ok(address::to_vector(vm.gc, found.map_err(|errno| os_error(vm.gc, errno))?))
    }

    /// The address that `socket` is connected to.
    #[builtin(name("getpeername"), needs(Network))]
    fn peer_address(vm: Vm<'gc>, socket: Port<'gc>) -> Result<'gc, Option<Vector<'gc>>> {
        let found = net::getpeername(descriptor(vm, socket)?);
        Ok(found.map_err(|errno| os_error(vm.gc, errno))?.map(|it| address::to_vector(vm.gc, it)))
    }

    /// Fills some of `bytes` from `socket`, bypassing the port's buffer, and returns how many.
    /// `flags` may have `MSG_PEEK`, `MSG_OOB` and `MSG_DONTWAIT`.
    #[builtin(name("recv!"), needs(Network))]
    fn receive_into(
        vm: Vm<'gc>,
        socket: Port<'gc>,
        bytes: Bytevector<'gc>,
        flags: Optional<u32>,
    ) -> Attempt<'gc, usize> {
        Ok(receive(vm, socket, bytes.bytes(), flags.or(0))?.0)
    }

    /// As `recv!`, but fills `bytes` from `start` to `end`, and returns a pair of the number of
    /// bytes and the sender's address.
    #[builtin(name("recvfrom!"), needs(Network))]
    fn receive_from(
        vm: Vm<'gc>,
        socket: Port<'gc>,
        bytes: Bytevector<'gc>,
        flags: Optional<u32>,
        start: Optional<usize>,
        end: Optional<usize>,
    ) -> Attempt<'gc> {
        let (all, start) = (bytes.bytes(), start.or(0));
        let end = end.or(all.len());
        let stray = if end > all.len() { end } else { start };
        let cells = all.get(start..end).ok_or_else(|| Error::out_of_range(vm.gc, stray.into()))?;
        let (count, sender) = receive(vm, socket, cells, flags.or(0))?;
        Ok(Value::cons(vm.gc, count, sender.map(|sender| address::to_vector(vm.gc, sender))))
    }

    /// Sends some of `bytes` from `start`, to `address` if there is one. Returns two values: how
    /// many were sent, and whether the caller should go on with the rest.
    #[builtin(name("$send-some"), needs(Network))]
    fn send(
        vm: Vm<'gc>,
        socket: Port<'gc>,
        bytes: Bytevector<'gc>,
        start: usize,
        flags: u32,
        address: Rest<'gc>,
    ) -> Control<'gc> {
        let (socket, flags) = (descriptor(vm, socket)?, SendFlags::from_bits_retain(flags));
        let to = (!address.is_empty()).then(|| address::from_parts(vm.gc, &address)).transpose()?;
        let rest = bytes.bytes().get(start..).unwrap_or_default();
        let piece: Vec<u8> = loaded(&rest[..rest.len().min(LARGEST_TRANSFER)]).collect();
        let outcome = socket.send_at_once(&piece, flags, to.as_ref());
        let may_wait = !flags.contains(SendFlags::DONTWAIT);
        let sent = or_await(vm, socket.clone(), PollFlags::OUT, may_wait, outcome)?;
        let goes_on = sent < rest.len() && may_wait && !is_non_blocking(&socket);
        vm.values(&[sent.into(), goes_on.into()]).into()
    }
);
