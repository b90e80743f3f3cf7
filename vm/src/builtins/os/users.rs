//! Users and groups, as the C library knows them.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;

use rustix::io::Errno;
use sleight_datum::{Error, IntoValue, ListBuilder, Result, Str, Value, Vector};
use sleight_engine::{Control, Optional, Reply, Vm, builtins};

use super::{bytes_text, check_status, os_error};

const MAX_ENTRY_BYTES: usize = 1 << 24;

unsafe extern "C" {
    fn getlogin_r(name: *mut c_char, size: usize) -> c_int;
}

/// The shape of `getpwnam_r` and its kin: a key, the entry to fill, room for its strings, the size
/// of that, and where to say whether there is one.
type Query<Key, Entry> =
    unsafe extern "C" fn(Key, *mut Entry, *mut c_char, usize, *mut *mut Entry) -> c_int;

/// Calls `read` on the entry for `key`, a name or a number, while the entry's strings are valid.
fn look_up<'gc, Entry>(
    vm: Vm<'gc>,
    key: Value<'gc>,
    (by_name, by_number): (Query<*const c_char, Entry>, Query<u32, Entry>),
    read: impl FnOnce(&Entry) -> Vector<'gc>,
) -> Result<'gc, Option<Vector<'gc>>> {
    let name = key.get::<Str>().map(|name| CString::new(name.to_text()).unwrap_or_default());
    let number = if name.is_some() { 0 } else { key.expect(vm.gc)? };
    for size in (10..=MAX_ENTRY_BYTES.ilog2()).map(|power| 1 << power) {
        let (mut place, mut strings) = (MaybeUninit::uninit(), vec![0; size]);
        let (entry, room, mut found) =
            (place.as_mut_ptr(), strings.as_mut_ptr(), std::ptr::null_mut());
        // SAFETY: the name ends in a null and the room is as large as stated. Afterwards `found` is
        // null, or points to the entry, which has been filled in.
        let (errno, found) = unsafe {
            let errno = match &name {
                Some(name) => by_name(name.as_ptr(), entry, room, size, &mut found),
                None => by_number(number, entry, room, size, &mut found),
            };
            (errno, found.as_ref())
        };
        if errno != libc::ERANGE {
            return Ok(found.map(read));
        }
    }
    Ok(None)
}

/// # Safety
/// `text` is null, or points to a string that ends in a null.
unsafe fn field<'gc>(vm: Vm<'gc>, text: *const c_char) -> Value<'gc> {
    // SAFETY: by the caller.
    let text = if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } };
    bytes_text(text.to_bytes()).into_value(vm.gc)
}

/// Only the C library changes an identity in all the threads of a process.
fn assume(vm: Vm<'_>, set: unsafe extern "C" fn(u32) -> c_int, id: u32) -> Result<'_, ()> {
    // SAFETY: it takes only a number.
    check_status(unsafe { set(id) }).map_err(|error| os_error(vm.gc, error))
}

builtins!(
    /// The account of `user`, a name or a number, for `passwd:name` and its like.
    #[builtin(name("getpw", "getpwnam", "getpwuid"), needs(Environment))]
    fn account(vm: Vm<'gc>, user: Optional<Value<'gc>>) -> Control<'gc, Vector<'gc>> {
        let Some(user) = user.0 else { return vm.tail_call_core("getpwent", &[]).into() };
        let read = |it: &libc::passwd| {
            let texts = [it.pw_name, it.pw_passwd, it.pw_gecos, it.pw_dir, it.pw_shell];
            // SAFETY: they are the strings of an entry.
            let [name, password, about, home, shell] = texts.map(|it| unsafe { field(vm, it) });
            let (user, group) = (it.pw_uid.into(), it.pw_gid.into());
            Vector::new(vm.gc, &[name, password, user, group, about, home, shell])
        };
        let found = look_up(vm, user, (libc::getpwnam_r, libc::getpwuid_r), read)?;
        Ok(Reply::Value(found.ok_or_else(|| Error::misc(vm.gc, "entry not found: ~S", &[user]))?))
    }

    /// The entry for `group`, a name or a number, for `group:name` and its like.
    #[builtin(name("getgr", "getgrnam", "getgrgid"), needs(Environment))]
    fn group(vm: Vm<'gc>, group: Optional<Value<'gc>>) -> Control<'gc, Vector<'gc>> {
        let Some(group) = group.0 else { return vm.tail_call_core("getgrent", &[]).into() };
        // SAFETY: they are the strings of an entry, whose array of members ends in a null pointer.
        let read = |it: &libc::group| unsafe {
            let members = (0..).map(|index| it.gr_mem.add(index).read_unaligned());
            let members = members.take_while(|name| !name.is_null()).map(|name| field(vm, name));
            let members = ListBuilder::collect(vm.gc, members);
            let [name, password] = [it.gr_name, it.gr_passwd].map(|it| field(vm, it));
            Vector::new(vm.gc, &[name, password, it.gr_gid.into(), members])
        };
        let found = look_up(vm, group, (libc::getgrnam_r, libc::getgrgid_r), read)?;
        Ok(Reply::Value(
            found.ok_or_else(|| Error::system(vm.gc, &Errno::NOENT.into(), Some(group)))?,
        ))
    }

    /// The name of the user who logged in on this process's terminal, or `#f`.
    #[builtin(name("getlogin"), needs(Environment))]
    fn login_name() -> Option<String> {
        let mut name = [0u8; 257];
        // SAFETY: the buffer is as long as stated.
        let errno = unsafe { getlogin_r(name.as_mut_ptr().cast(), name.len()) };
        let name = CStr::from_bytes_until_nul(&name).ok().filter(|_| errno == 0)?;
        Some(bytes_text(name.to_bytes()))
    }

    /// Sets the real and the effective user of the process.
    #[builtin(name("setuid"), needs(Processes))]
    fn set_user(vm: Vm<'gc>, id: u32) -> Result<'gc, ()> {
        assume(vm, libc::setuid, id)
    }

    /// Sets the effective user of the process.
    #[builtin(name("seteuid"), needs(Processes))]
    fn set_effective_user(vm: Vm<'gc>, id: u32) -> Result<'gc, ()> {
        assume(vm, libc::seteuid, id)
    }

    /// Sets the real and the effective group of the process.
    #[builtin(name("setgid"), needs(Processes))]
    fn set_group(vm: Vm<'gc>, id: u32) -> Result<'gc, ()> {
        assume(vm, libc::setgid, id)
    }

    /// Sets the effective group of the process.
    #[builtin(name("setegid"), needs(Processes))]
    fn set_effective_group(vm: Vm<'gc>, id: u32) -> Result<'gc, ()> {
        assume(vm, libc::setegid, id)
    }

    /// Sets the supplementary groups of the process to the numbers in the vector `groups`.
    #[builtin(name("setgroups"), needs(Processes))]
    fn set_groups(vm: Vm<'gc>, groups: Vector<'gc>) -> Result<'gc, ()> {
        let groups: Vec<u32> = groups.iter().map(|id| id.expect(vm.gc)).collect::<Result<_>>()?;
        // SAFETY: the array is as long as stated.
        let status = unsafe { libc::setgroups(groups.len() as _, groups.as_ptr()) };
        check_status(status).map_err(|error| os_error(vm.gc, error))
    }
);
