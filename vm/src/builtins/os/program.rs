//! Finding a program and starting it, beside this process or in its place.
//!
//! The standard library's `Command` would search the `PATH` of the process rather than the
//! runtime's, cannot hand on a descriptor without a slow `fork`, and refuses a script with no `#!`.

#![allow(unsafe_code)]

use std::convert::Infallible;
use std::ffi::{CStr, CString, c_char, c_int};
use std::io;
use std::mem::MaybeUninit;

use rustix::fs::{Access, FileType, access, stat};
use rustix::io::Errno;
use sleight_datum::{List, Result, Str};
use sleight_engine::Vm;

use super::environment::{inherited_entries, system_bytes, value_in};

pub const SHELL: &str = "/bin/sh";
const DEFAULT_PATH: &[u8] = b"/bin:/usr/bin";

/// None of the strings has a null character.
pub struct Program {
    pub file: Vec<u8>,
    /// The first is the name that the program is given.
    pub arguments: Vec<Vec<u8>>,
    pub environment: Vec<Vec<u8>>,
}

/// Strings as `execve` takes them: an array of pointers that ends in a null one.
struct StringArray {
    _strings: Vec<CString>,
    pointers: Vec<*mut c_char>,
}

impl StringArray {
    fn new(strings: &[Vec<u8>]) -> io::Result<StringArray> {
        let strings = strings.iter().cloned().map(CString::new);
        let strings = strings.collect::<std::result::Result<Vec<_>, _>>()?;
        let pointers = strings.iter().map(|string| string.as_ptr().cast_mut());
        let pointers = pointers.chain([std::ptr::null_mut()]).collect();
        Ok(StringArray { _strings: strings, pointers })
    }
}

impl Program {
    /// With no `environment`, it gets the runtime's.
    pub fn new<'gc>(
        vm: Vm<'gc>,
        file: Str<'gc>,
        arguments: List<'gc>,
        environment: Option<List<'gc>>,
    ) -> Result<'gc, Program> {
        let strings = |list: List<'gc>| -> Result<'gc, Vec<_>> {
            list.iter().map(|text| system_bytes(vm.gc, text)).collect()
        };
        Ok(Program {
            file: system_bytes(vm.gc, file.into())?,
            arguments: strings(arguments)?,
            environment: environment.map_or_else(|| Ok(inherited_entries(vm)), strings)?,
        })
    }

    /// The first file of that name in `PATH` that may be run, unless the name has a slash.
    fn locate(&self) -> io::Result<Vec<u8>> {
        if self.file.is_empty() || self.file.contains(&b'/') {
            return Ok(self.file.clone());
        }
        let path = self.environment.iter().find_map(|entry| value_in(entry, "PATH"));
        let mut failure = Errno::NOENT;
        for folder in path.unwrap_or(DEFAULT_PATH).split(|&byte| byte == b':') {
            let file = [if folder.is_empty() { b"." } else { folder }, &self.file].join(&b'/');
            let Ok(status) = stat(&file[..]) else { continue };
            let is_regular = FileType::from_raw_mode(status.st_mode) == FileType::RegularFile;
            if is_regular && access(&file[..], Access::EXEC_OK).is_ok() {
                return Ok(file);
            }
            failure = Errno::ACCESS;
        }
        Err(failure.into())
    }

    /// Does what `execvp` does, by way of `start`: looks for the program, and has the shell read it
    /// if the system does not know its format.
    fn search_and<T>(&self, start: impl Fn(&[u8], &[Vec<u8>]) -> io::Result<T>) -> io::Result<T> {
        let file = self.locate()?;
        match start(&file, &self.arguments) {
            Err(error) if Errno::from_io_error(&error) == Some(Errno::NOEXEC) => {
                let rest = self.arguments.get(1..).unwrap_or_default();
                start(SHELL.as_bytes(), &[&[SHELL.into(), file], rest].concat())
            }
            outcome => outcome,
        }
    }

    /// Replaces this process, and so returns only to say why it could not.
    pub fn exec(&self, searches: bool) -> io::Result<Infallible> {
        let environment = StringArray::new(&self.environment)?;
        let exec = |file: &[u8], arguments: &[Vec<u8>]| {
            let (file, arguments) = (CString::new(file)?, StringArray::new(arguments)?);
            let [arguments, environment] =
                [&arguments, &environment].map(|it| it.pointers.as_ptr());
            // SAFETY: the strings and the arrays end in nulls, and outlive the call.
            unsafe { libc::execve(file.as_ptr(), arguments.cast(), environment.cast()) };
            Err(io::Error::last_os_error())
        };
        if searches { self.search_and(exec) } else { exec(&self.file, &self.arguments) }
    }

    /// Starts a child, and returns its number.
    pub fn spawn(&self, setup: &Setup) -> io::Result<i32> {
        let environment = StringArray::new(&self.environment)?;
        self.search_and(|file, arguments| {
            setup.spawn(&CString::new(file)?, &StringArray::new(arguments)?, &environment)
        })
    }
}

/// What a child does before it becomes the program.
pub struct Setup {
    /// For each pair in turn, it makes the second descriptor a copy of the first. The same number
    /// twice keeps that descriptor open.
    pub copies: Vec<(c_int, c_int)>,
    /// Rust ignores `SIGPIPE` in every process, which other programs do not expect to inherit.
    pub resets_sigpipe: bool,
}

fn check_number(errno: c_int) -> io::Result<()> {
    if errno == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(errno)) }
}

impl Setup {
    fn spawn(
        &self,
        file: &CStr,
        arguments: &StringArray,
        environment: &StringArray,
    ) -> io::Result<i32> {
        let mut places = (MaybeUninit::uninit(), MaybeUninit::uninit(), MaybeUninit::uninit());
        let (actions, attributes, signals) =
            (places.0.as_mut_ptr(), places.1.as_mut_ptr(), places.2.as_mut_ptr());
        let (arguments, environment) = (arguments.pointers.as_ptr(), environment.pointers.as_ptr());
        let flags = libc::POSIX_SPAWN_SETSIGMASK | libc::POSIX_SPAWN_SETSIGDEF;
        let mut child = 0;
        // SAFETY: each of the three structures is initialised before it is used, stays where it
        // is, and is not used once destroyed. The strings and the arrays end in nulls.
        unsafe {
            check_number(libc::posix_spawn_file_actions_init(actions))?;
            let outcome = check_number(libc::posix_spawnattr_init(attributes)).and_then(|()| {
                libc::posix_spawnattr_setflags(attributes, flags as _);
                libc::sigemptyset(signals);
                libc::posix_spawnattr_setsigmask(attributes, signals);
                if self.resets_sigpipe {
                    libc::sigaddset(signals, libc::SIGPIPE);
                }
                libc::posix_spawnattr_setsigdefault(attributes, signals);
                let copy = |&(from, to): &(c_int, c_int)| {
                    check_number(libc::posix_spawn_file_actions_adddup2(actions, from, to))
                };
                let outcome = self.copies.iter().try_for_each(copy).and_then(|()| {
                    let file = file.as_ptr();
                    let errno = libc::posix_spawn(
                        &mut child,
                        file,
                        actions,
                        attributes,
                        arguments,
                        environment,
                    );
                    check_number(errno)
                });
                libc::posix_spawnattr_destroy(attributes);
                outcome
            });
            libc::posix_spawn_file_actions_destroy(actions);
            outcome.map(|()| child)
        }
    }
}
