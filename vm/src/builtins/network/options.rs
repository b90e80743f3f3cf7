//! Socket options, by their numbers.

#![allow(unsafe_code)]

use libc::c_int;
use sleight_datum::{Pair, Result, Value};
use sleight_engine::{Vm, builtins};

use crate::builtins::os::{check_status, os_error};
use crate::builtins::ports::{Port, descriptor};

/// How an option's value is laid out. Each is one C `int` or two.
enum Layout {
    Number,
    Linger,
    /// Two IPv4 addresses: a multicast group and an interface.
    Membership,
    Address,
}

impl Layout {
    fn of(level: c_int, option: c_int) -> Layout {
        match (level, option) {
            (libc::SOL_SOCKET, libc::SO_LINGER) => Layout::Linger,
            (libc::IPPROTO_IP, libc::IP_ADD_MEMBERSHIP | libc::IP_DROP_MEMBERSHIP) => {
                Layout::Membership
            }
            (libc::IPPROTO_IP, libc::IP_MULTICAST_IF) => Layout::Address,
            _ => Layout::Number,
        }
    }
}

/// For one option Linux counts the room in instructions rather than bytes, and would overrun it.
fn is_sized_in_bytes(level: c_int, option: c_int) -> bool {
    const SO_GET_FILTER: c_int = 26;
    !(cfg!(target_os = "linux") && (level, option) == (libc::SOL_SOCKET, SO_GET_FILTER))
}

builtins!(
    /// The value of `option`, such as `SO_TYPE`, at `level`, such as `SOL_SOCKET`. It is an
    /// integer, or for `SO_LINGER` a pair of two.
    #[builtin(name("getsockopt"), needs(Network))]
    fn get_option(vm: Vm<'gc>, socket: Port<'gc>, level: i32, option: i32) -> Result<'gc> {
        let (socket, layout) = (descriptor(vm, socket)?, Layout::of(level, option));
        if !is_sized_in_bytes(level, option) {
            return Err(os_error(vm.gc, rustix::io::Errno::NOPROTOOPT));
        }
        let mut words: [c_int; 2] = [0; 2];
        let count = if matches!(layout, Layout::Linger) { 2 } else { 1 };
        let mut size = size_of_val(&words[..count]) as libc::socklen_t;
        let place = words.as_mut_ptr().cast();
        // SAFETY: `place` has room for `size` bytes, and the system writes no more than that.
        let status = unsafe { libc::getsockopt(socket.number(), level, option, place, &mut size) };
        check_status(status).map_err(|error| os_error(vm.gc, error))?;
        Ok(match layout {
            Layout::Linger => Value::cons(vm.gc, words[0], words[1]),
            Layout::Address => u32::from_be(words[0].cast_unsigned()).into(),
            _ => words[0].into(),
        })
    }

    /// Sets `option` at `level` to `value`. That is an integer, or a pair of two for `SO_LINGER`,
    /// `IP_ADD_MEMBERSHIP` and `IP_DROP_MEMBERSHIP`.
    #[builtin(name("setsockopt"), needs(Network))]
    fn set_option(
        vm: Vm<'gc>,
        socket: Port<'gc>,
        level: i32,
        option: i32,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        let (gc, socket) = (vm.gc, descriptor(vm, socket)?);
        let address = |it: Value<'gc>| it.expect::<u32>(gc).map(|it| it.to_be().cast_signed());
        let halves = || value.expect::<Pair>(gc).map(|pair| [pair.car(), pair.cdr()]);
        let words: Vec<c_int> = match Layout::of(level, option) {
            Layout::Number => vec![value.expect(gc)?],
            Layout::Address => vec![address(value)?],
            Layout::Linger => {
                halves()?.into_iter().map(|it| it.expect(gc)).collect::<Result<_>>()?
            }
            Layout::Membership => halves()?.into_iter().map(address).collect::<Result<_>>()?,
        };
        let (place, size) = (words.as_ptr().cast(), size_of_val(&words[..]) as libc::socklen_t);
        // SAFETY: `place` has `size` bytes, which the system only reads.
        let status = unsafe { libc::setsockopt(socket.number(), level, option, place, size) };
        check_status(status).map_err(|error| os_error(gc, error))
    }
);
