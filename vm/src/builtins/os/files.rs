//! Files and directories by name.

use std::fs::{self, DirBuilder};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::fs::DirBuilderExt;

use rustix::fs::{CWD, Mode};
use rustix::io::Errno;
use rustix::process;
use sleight_datum::{Error, Result, Str, Symbol, Value};
use sleight_engine::{InRuntime, Optional, Reply, Signal, Vm, builtins};

use super::status::FILE_TYPES;
use super::{on_path, os_error, system_text};

fn make_private_directory(template: &str) -> io::Result<String> {
    let stem = template.strip_suffix("XXXXXX").ok_or(Errno::INVAL)?;
    // Seeded afresh, so that the names are hard to guess and a forked copy has its own.
    let mut random = fastrand::Rng::with_seed(RandomState::new().hash_one(std::process::id()));
    loop {
        let name = format!("{stem}{}", String::from_iter([(); 6].map(|()| random.alphanumeric())));
        match DirBuilder::new().mode(0o700).create(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| name),
        }
    }
}

builtins!(
    /// Removes the file `name`.
    #[builtin(name("delete-file"), needs(Files))]
    fn delete(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, fs::remove_file)
    }

    /// Moves the file `old` to `new`.
    #[builtin(name("rename-file"), needs(Files))]
    fn rename(vm: Vm<'gc>, old: Str<'gc>, new: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, old, |old| fs::rename(old, new.to_text()))
    }

    /// Makes `new` another name for the file `old`.
    #[builtin(name("link"), needs(Files))]
    fn link(vm: Vm<'gc>, old: Str<'gc>, new: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, new, |new| fs::hard_link(old.to_text(), new))
    }

    /// Makes `name` a symbolic link to `target`.
    #[builtin(name("symlink"), needs(Files))]
    fn symlink(vm: Vm<'gc>, target: Str<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, |name| std::os::unix::fs::symlink(target.to_text(), name))
    }

    /// The target of the symbolic link `name`.
    #[builtin(name("readlink"), needs(Files))]
    fn readlink(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, name, fs::read_link).map(system_text)
    }

    /// The absolute name of the file `name`, with no `.`, `..` or symbolic link in it.
    #[builtin(name("canonicalize-path"), needs(Files))]
    fn canonicalize(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, name, fs::canonicalize).map(system_text)
    }

    /// The permission bits that new files lack. With `mask`, also replaces them.
    #[builtin(name("umask"), needs(Files))]
    fn umask(mask: Optional<u32>) -> u32 {
        // The mask can be read only by setting it. Meanwhile, err on the side of privacy.
        let old = process::umask(Mode::from_raw_mode((mask.or(0o077) & 0o777) as _));
        if mask.0.is_none() {
            process::umask(old);
        }
        old.bits() as _
    }

    /// Makes the special file `name`. `kind` is as `stat:type` gives it, such as `fifo`, and
    /// `device` is the number of the device that it stands for.
    #[builtin(name("mknod"), needs(Files))]
    fn mknod(
        vm: Vm<'gc>,
        name: Str<'gc>,
        kind: Symbol<'gc>,
        permissions: u32,
        device: u64,
    ) -> Result<'gc, ()> {
        let known = FILE_TYPES.iter().find(|known| known.0 == kind.name());
        let &(_, kind) = known.ok_or_else(|| Error::out_of_range(vm.gc, kind.into()))?;
        let mode = Mode::from_raw_mode(permissions as _);
        on_path(vm.gc, name, |name| rustix::fs::mknodat(CWD, name, kind, mode, device))
    }

    /// Has the system write all that it holds for any disk.
    #[builtin(name("sync"), needs(Files))]
    fn sync(vm: Vm<'gc>) -> Signal<'gc> {
        vm.thread().blocking_in_time(Value::UNSPECIFIED, rustix::fs::sync, |_, nothing, ()| {
            Ok(Reply::Value(nothing))
        })
    }

    /// Makes the directory `name`.
    #[builtin(name("mkdir"), needs(Files))]
    fn mkdir(vm: Vm<'gc>, name: Str<'gc>, mode: Optional<u32>) -> Result<'gc, ()> {
        on_path(vm.gc, name, |name| DirBuilder::new().mode(mode.or(0o777)).create(name))
    }

    /// Makes a directory named `template` with its final `XXXXXX` replaced, and returns the name.
    #[builtin(name("mkdtemp"), needs(Files))]
    fn mkdtemp(vm: Vm<'gc>, template: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, template, |_| make_private_directory(&template.to_text()))
    }

    /// Removes the empty directory `name`.
    #[builtin(name("rmdir"), needs(Files))]
    fn rmdir(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, fs::remove_dir)
    }

    /// Makes `name` the working directory of the whole process.
    #[builtin(name("chdir"), needs(Files))]
    fn chdir(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, std::env::set_current_dir)
    }

    /// Makes `name` the root directory of the whole process.
    #[builtin(name("chroot"), needs(Files))]
    fn chroot(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, process::chroot)
    }

    /// The name of the working directory.
    #[builtin(name("getcwd"), needs(Files))]
    fn getcwd(vm: Vm<'gc>) -> Result<'gc, String> {
        std::env::current_dir().map(system_text).map_err(|error| os_error(vm.gc, error))
    }

    /// The last part of `name`, less `suffix` if it ends with that.
    #[builtin(name("basename"), needs(Nothing))]
    fn basename(name: Str<'gc>, suffix: Optional<Str<'gc>>) -> String {
        let (name, suffix) = (name.to_text(), suffix.0.map(Str::to_text).unwrap_or_default());
        match name.trim_end_matches('/').rsplit('/').next().unwrap_or_default() {
            "" if !name.is_empty() => "/",
            last => last.strip_suffix(&suffix).unwrap_or(last),
        }
        .into()
    }

    /// All but the last part of `name`.
    #[builtin(name("dirname"), needs(Nothing))]
    fn dirname(name: Str<'gc>) -> String {
        let name = name.to_text();
        match name.trim_end_matches('/').trim_end_matches(|c| c != '/').trim_end_matches('/') {
            "" if name.starts_with('/') => "/",
            "" => ".",
            directory => directory,
        }
        .into()
    }
);
