//! Files and directories by name.

use std::fs::{self, DirBuilder, Metadata, Permissions};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::Path;

use nix::fcntl::AT_FDCWD;
use nix::sys::stat::{self, Mode, UtimensatFlags};
use nix::sys::time::TimeSpec;
use nix::unistd::{self, AccessFlags};
use sleight_datum::{Error, Gc, IntoValue, Result, Str, Symbol, Value, Vector};
use sleight_engine::{Optional, Signal, Vm, builtins};

use super::{on_path, os_error, path_text};

builtins!(
    /// Whether there is a file or directory called `name`.
    #[name("file-exists?")]
    fn exists(name: Str<'gc>) -> bool {
        Path::new(&name.to_text()).exists()
    }

    /// Whether the process may use `name` in the ways that `mode` combines: `R_OK`, `W_OK`, `X_OK`.
    #[name("access?")]
    fn is_accessible(name: Str<'gc>, mode: i32) -> bool {
        unistd::access(name.to_text().as_str(), AccessFlags::from_bits_truncate(mode)).is_ok()
    }

    /// What the system knows of the file `name`, or `#f` if that fails and `must_succeed` is false.
    #[name("$stat")]
    fn stat(vm: Vm<'gc>, name: Value<'gc>, must_succeed: bool) -> Result<'gc> {
        let gc = vm.gc;
        let name = name.expect(gc).map_err(|error| error.in_procedure(gc, "stat"))?;
        match on_path(gc, name, fs::metadata) {
            Ok(metadata) => Ok(describe(gc, &metadata).into()),
            Err(error) if must_succeed => Err(error.in_procedure(gc, "stat")),
            Err(_) => Ok(Value::FALSE),
        }
    }

    /// As `stat`, but of a symbolic link itself rather than its target.
    #[name("lstat")]
    fn lstat(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, Vector<'gc>> {
        Ok(describe(vm.gc, &on_path(vm.gc, name, fs::symlink_metadata)?))
    }

    /// Removes the file `name`.
    #[name("delete-file")]
    fn delete(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, fs::remove_file)
    }

    /// Moves the file `old` to `new`.
    #[name("rename-file")]
    fn rename(vm: Vm<'gc>, old: Str<'gc>, new: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, old, |old| fs::rename(old, new.to_text()))
    }

    /// Copies the file `old` to `new`.
    #[name("copy-file")]
    fn copy(vm: Vm<'gc>, old: Str<'gc>, new: Str<'gc>) -> Signal<'gc> {
        let (from, to) = (old.to_text(), new.to_text());
        vm.blocking_in_time(
            Value::list(vm.gc, &[old.into(), new.into()]),
            || fs::copy(from, to),
            |vm, names, outcome| {
                let failure = |error| Error::system(vm.gc, &error, Some(names));
                outcome.map_err(|error| failure(error).in_procedure(vm.gc, "copy-file"))?;
                Ok(Value::UNSPECIFIED)
            },
        )
    }

    /// Makes `new` another name for the file `old`.
    #[name("link")]
    fn link(vm: Vm<'gc>, old: Str<'gc>, new: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, new, |new| fs::hard_link(old.to_text(), new))
    }

    /// Makes `name` a symbolic link to `target`.
    #[name("symlink")]
    fn symlink(vm: Vm<'gc>, target: Str<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, |name| std::os::unix::fs::symlink(target.to_text(), name))
    }

    /// The target of the symbolic link `name`.
    #[name("readlink")]
    fn readlink(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, name, fs::read_link).map(path_text)
    }

    /// The absolute name of the file `name`, with no `.`, `..` or symbolic link in it.
    #[name("canonicalize-path")]
    fn canonicalize(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, name, fs::canonicalize).map(path_text)
    }

    /// Sets the permission bits of the file `name`.
    #[name("chmod")]
    fn chmod(vm: Vm<'gc>, name: Str<'gc>, mode: u32) -> Result<'gc, ()> {
        on_path(vm.gc, name, |name| fs::set_permissions(name, Permissions::from_mode(mode)))
    }

    /// Sets the owner and group of the file `name`. Either may be -1, which leaves it as it is.
    #[name("chown")]
    fn chown(vm: Vm<'gc>, name: Str<'gc>, owner: i64, group: i64) -> Result<'gc, ()> {
        let (owner, group) = (owner.try_into().ok(), group.try_into().ok());
        on_path(vm.gc, name, |name| std::os::unix::fs::chown(name, owner, group))
    }

    /// Sets when the file `name` was last read and last written, by default to now.
    #[name("utime")]
    fn utime(
        vm: Vm<'gc>,
        name: Str<'gc>,
        read: Optional<i64>,
        written: Optional<i64>,
        read_nanoseconds: Optional<u32>,
        written_nanoseconds: Optional<u32>,
    ) -> Result<'gc, ()> {
        let [read, written] = [(read, read_nanoseconds), (written, written_nanoseconds)].map(
            |(seconds, nanoseconds)| match seconds.0 {
                Some(seconds) => TimeSpec::new(seconds, nanoseconds.or(0).into()),
                None => TimeSpec::UTIME_NOW,
            },
        );
        on_path(vm.gc, name, |name| {
            Ok(stat::utimensat(AT_FDCWD, &name, &read, &written, UtimensatFlags::FollowSymlink)?)
        })
    }

    /// The permission bits that new files lack. With `mask`, also replaces them.
    #[name("umask")]
    fn umask(mask: Optional<u16>) -> u32 {
        // The mask can be read only by setting it. Meanwhile, err on the side of privacy.
        let old = stat::umask(Mode::from_bits_truncate(mask.or(0o077).into()));
        if mask.0.is_none() {
            stat::umask(old);
        }
        old.bits() as _
    }

    /// Makes the directory `name`.
    #[name("mkdir")]
    fn mkdir(vm: Vm<'gc>, name: Str<'gc>, mode: Optional<u32>) -> Result<'gc, ()> {
        on_path(vm.gc, name, |name| DirBuilder::new().mode(mode.or(0o777)).create(name))
    }

    /// Makes a directory named `template` with its final `XXXXXX` replaced, and returns the name.
    #[name("mkdtemp")]
    fn mkdtemp(vm: Vm<'gc>, template: Str<'gc>) -> Result<'gc, String> {
        on_path(vm.gc, template, |template| Ok(unistd::mkdtemp(&template)?)).map(path_text)
    }

    /// Removes the empty directory `name`.
    #[name("rmdir")]
    fn rmdir(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, fs::remove_dir)
    }

    /// Makes `name` the working directory of the whole process.
    #[name("chdir")]
    fn chdir(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, ()> {
        on_path(vm.gc, name, std::env::set_current_dir)
    }

    /// The name of the working directory.
    #[name("getcwd")]
    fn getcwd(vm: Vm<'gc>) -> Result<'gc, String> {
        std::env::current_dir().map(path_text).map_err(|error| os_error(vm.gc, error))
    }

    /// The last part of `name`, less `suffix` if it ends with that.
    #[name("basename")]
    fn basename(name: Str<'gc>, suffix: Optional<Str<'gc>>) -> String {
        let (name, suffix) = (name.to_text(), suffix.0.map(Str::to_text).unwrap_or_default());
        match name.trim_end_matches('/').rsplit('/').next().unwrap_or_default() {
            "" if !name.is_empty() => "/",
            last => last.strip_suffix(&suffix).unwrap_or(last),
        }
        .into()
    }

    /// All but the last part of `name`.
    #[name("dirname")]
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

/// The vector that `stat:dev` and its like take apart.
fn describe<'gc>(gc: Gc<'gc>, file: &Metadata) -> Vector<'gc> {
    let fields = [
        file.dev().into_value(gc),
        file.ino().into_value(gc),
        file.mode().into(),
        file.nlink().into_value(gc),
        file.uid().into(),
        file.gid().into(),
        file.rdev().into_value(gc),
        file.size().into_value(gc),
        file.atime().into_value(gc),
        file.mtime().into_value(gc),
        file.ctime().into_value(gc),
        file.blksize().into_value(gc),
        file.blocks().into_value(gc),
        Symbol::intern(gc, type_name(file.file_type())).into(),
        (file.mode() & 0o7777).into(),
        file.atime_nsec().into_value(gc),
        file.mtime_nsec().into_value(gc),
        file.ctime_nsec().into_value(gc),
    ];
    Vector::new(gc, &fields)
}

fn type_name(file: fs::FileType) -> &'static str {
    let types = [
        (file.is_file(), "regular"),
        (file.is_dir(), "directory"),
        (file.is_symlink(), "symlink"),
        (file.is_block_device(), "block-special"),
        (file.is_char_device(), "char-special"),
        (file.is_fifo(), "fifo"),
        (file.is_socket(), "socket"),
    ];
    types.into_iter().find_map(|(is_it, name)| is_it.then_some(name)).unwrap_or("unknown")
}
