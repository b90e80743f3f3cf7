//! What the system records about a file: its type, size, owner, permissions and times.

use std::path::PathBuf;

use rustix::fs::{
    self, Access, AtFlags, CWD, FileType, Gid, Mode, Stat, Timespec, Timestamps, UTIME_NOW, Uid,
};
use sleight_datum::{Error, Gc, IntoValue, Result, Str, Symbol, Value, Vector};
use sleight_engine::{Optional, Reply, Vm, builtins};
use sleight_stream::Descriptor;

use super::on_path;
use super::owners::numbered;
use crate::builtins::ports::descriptor;

pub const FILE_TYPES: [(&str, FileType); 7] = [
    ("regular", FileType::RegularFile),
    ("directory", FileType::Directory),
    ("symlink", FileType::Symlink),
    ("block-special", FileType::BlockDevice),
    ("char-special", FileType::CharacterDevice),
    ("fifo", FileType::Fifo),
    ("socket", FileType::Socket),
];

/// Acts on `file`, which is a name, a port or a descriptor. The outer error is for what is none of
/// those, and the inner one is the system's.
fn on_file<'gc, T>(
    vm: Vm<'gc>,
    file: Value<'gc>,
    by_name: impl FnOnce(PathBuf) -> rustix::io::Result<T>,
    by_descriptor: impl FnOnce(&Descriptor) -> rustix::io::Result<T>,
) -> Result<'gc, Result<'gc, T>> {
    if let Some(name) = file.get() {
        return Ok(on_path(vm.gc, name, by_name));
    }
    let open = match (file.get(), file.get()) {
        (Some(number), _) => numbered(vm, number),
        (_, Some(port)) => Ok(descriptor(vm, port)?),
        _ => return Err(Error::wrong_type(vm.gc, "file name, port or descriptor", file)),
    };
    let outcome = open.and_then(|open| Ok(by_descriptor(&open)?));
    Ok(outcome.map_err(|error| Error::system(vm.gc, &error, Some(file))))
}

builtins!(
    /// Whether there is a file or directory called `name`.
    #[builtin(name("file-exists?"), needs(Files), otherwise(|_, _| Reply::Value(Value::FALSE)))]
    fn exists(name: Str<'gc>) -> bool {
        fs::stat(name.to_text()).is_ok()
    }

    /// Whether the process may use `name` in the ways that `mode` combines: `R_OK`, `W_OK`, `X_OK`.
    #[builtin(name("access?"), needs(Files))]
    fn is_accessible(name: Str<'gc>, mode: i32) -> bool {
        fs::access(name.to_text(), Access::from_bits_retain(mode as _)).is_ok()
    }

    /// What the system knows of `file`, a name, a port or a descriptor, for `stat:size` and its
    /// like. If that fails and `must_succeed` is false, the result is `#f`.
    #[builtin(name("stat"), needs(Files))]
    fn stat(
        vm: Vm<'gc>,
        file: Value<'gc>,
        must_succeed: Optional<bool>,
    ) -> Result<'gc, Option<Vector<'gc>>> {
        match on_file(vm, file, fs::stat, |open| fs::fstat(open))? {
            Ok(status) => Ok(Some(describe(vm.gc, &status))),
            Err(error) if must_succeed.or(true) => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// As `stat`, but of a symbolic link itself rather than its target.
    #[builtin(name("lstat"), needs(Files))]
    fn lstat(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, Vector<'gc>> {
        Ok(describe(vm.gc, &on_path(vm.gc, name, fs::lstat)?))
    }

    /// Sets the permission bits of `file`, a name, a port or a descriptor.
    #[builtin(name("chmod"), needs(Files))]
    fn chmod(vm: Vm<'gc>, file: Value<'gc>, mode: i32) -> Result<'gc, ()> {
        let mode = Mode::from_raw_mode((mode & 0o7777) as _);
        on_file(vm, file, |name| fs::chmod(name, mode), |open| fs::fchmod(open, mode))?
    }

    /// Sets the owner and group of `file`, a name, a port or a descriptor. Either may be -1, which
    /// leaves it as it is.
    #[builtin(name("chown"), needs(Files))]
    fn chown(vm: Vm<'gc>, file: Value<'gc>, owner: i64, group: i64) -> Result<'gc, ()> {
        let id = |given: i64| match u32::try_from(given) {
            Ok(u32::MAX) => Ok(None),
            Ok(id) => Ok(Some(id)),
            Err(_) if given == -1 => Ok(None),
            Err(_) => Err(Error::out_of_range(vm.gc, Value::fixnum(given))),
        };
        let (owner, group) = (id(owner)?.map(Uid::from_raw), id(group)?.map(Gid::from_raw));
        let by_name = |name| fs::chown(name, owner, group);
        on_file(vm, file, by_name, |open| fs::fchown(open, owner, group))?
    }

    /// Sets when the file `name` was last read and last written, by default to now. `flags` may be
    /// `AT_SYMLINK_NOFOLLOW`.
    #[builtin(name("utime"), needs(Files))]
    fn utime(
        vm: Vm<'gc>,
        name: Str<'gc>,
        read: Optional<i64>,
        written: Optional<i64>,
        read_nanoseconds: Optional<u32>,
        written_nanoseconds: Optional<u32>,
        flags: Optional<u32>,
    ) -> Result<'gc, ()> {
        let time = |seconds: Optional<i64>, nanoseconds: Optional<u32>| match seconds.0 {
            Some(tv_sec) => Timespec { tv_sec, tv_nsec: nanoseconds.or(0).into() },
            None => Timespec { tv_sec: 0, tv_nsec: UTIME_NOW },
        };
        let times = Timestamps {
            last_access: time(read, read_nanoseconds),
            last_modification: time(written, written_nanoseconds),
        };
        let flags = AtFlags::from_bits_retain(flags.or(0));
        on_path(vm.gc, name, |name| fs::utimensat(CWD, name, &times, flags))
    }
);

/// The fields of a status are of different types on different systems.
fn integer(gc: Gc<'_>, field: impl Into<i128>) -> Value<'_> {
    let field = field.into();
    if field < 0 { (field as i64).into_value(gc) } else { (field as u64).into_value(gc) }
}

/// The vector that `stat:dev` and its like take apart.
fn describe<'gc>(gc: Gc<'gc>, file: &Stat) -> Vector<'gc> {
    let known = FILE_TYPES.iter().find(|it| it.1 == FileType::from_raw_mode(file.st_mode));
    let fields = [
        integer(gc, file.st_dev),
        integer(gc, file.st_ino),
        integer(gc, file.st_mode),
        integer(gc, file.st_nlink),
        integer(gc, file.st_uid),
        integer(gc, file.st_gid),
        integer(gc, file.st_rdev),
        integer(gc, file.st_size),
        integer(gc, file.st_atime),
        integer(gc, file.st_mtime),
        integer(gc, file.st_ctime),
        integer(gc, file.st_blksize),
        integer(gc, file.st_blocks),
        Symbol::intern(gc, known.map_or("unknown", |it| it.0)).into(),
        integer(gc, file.st_mode & 0o7777),
        integer(gc, file.st_atime_nsec),
        integer(gc, file.st_mtime_nsec),
        integer(gc, file.st_ctime_nsec),
    ];
    Vector::new(gc, &fields)
}
