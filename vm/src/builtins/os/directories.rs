//! Reading the names in a directory.

use rustix::fs::{Dir, Mode, OFlags};
use sleight_datum::{Error, Gc, ListBuilder, Result, Str, Value, heap_struct};
use sleight_engine::{Vm, builtins};

use super::{bytes_text, on_path};
use crate::kind;

heap_struct! {
    /// The names are read all at once, so a stream that is never closed holds no descriptor.
    struct Directory(kind::DIRECTORY, "directory stream") {
        name: Str<'gc>,
        /// The list of names not yet returned, or `#f` once closed.
        unread / set_unread: Value<'gc>,
    }
}

builtins!(
    /// A stream of the names in the directory `name`, including `.` and `..`.
    #[builtin(name("opendir"), needs(Files))]
    fn open(vm: Vm<'gc>, name: Str<'gc>) -> Result<'gc, Directory<'gc>> {
        Ok(Directory::new(vm.gc, name, names_in(vm.gc, name)?))
    }

    /// Whether `value` came from `opendir`.
    #[builtin(name("directory-stream?"), needs(Files))]
    fn is_directory_stream(value: Value<'gc>) -> bool {
        value.is::<Directory>()
    }

    /// The next name in `directory`, or the end-of-file object.
    #[builtin(name("readdir"), needs(Files))]
    fn read(vm: Vm<'gc>, directory: Directory<'gc>) -> Result<'gc> {
        let Some(next) = unread(vm.gc, directory)?.as_pair() else { return Ok(Value::EOF) };
        directory.set_unread(vm.gc, next.cdr());
        Ok(next.car())
    }

    /// Makes `directory` start again from its first name.
    #[builtin(name("rewinddir"), needs(Files))]
    fn rewind(vm: Vm<'gc>, directory: Directory<'gc>) -> Result<'gc, ()> {
        unread(vm.gc, directory)?;
        directory.set_unread(vm.gc, names_in(vm.gc, directory.name())?);
        Ok(())
    }

    /// Closes `directory`.
    #[builtin(name("closedir"), needs(Files))]
    fn close(vm: Vm<'gc>, directory: Directory<'gc>) {
        directory.set_unread(vm.gc, Value::FALSE);
    }
);

fn unread<'gc>(gc: Gc<'gc>, directory: Directory<'gc>) -> Result<'gc> {
    let closed = || Error::misc(gc, "Directory ~S is not open.", &[directory.name().into()]);
    Some(directory.unread()).filter(|names| names.is_true()).ok_or_else(closed)
}

fn names_in<'gc>(gc: Gc<'gc>, directory: Str<'gc>) -> Result<'gc> {
    on_path(gc, directory, |path| -> rustix::io::Result<_> {
        let mut names = ListBuilder::new(gc);
        let flags = OFlags::DIRECTORY | OFlags::CLOEXEC;
        for entry in Dir::new(rustix::fs::open(path, flags, Mode::empty())?)? {
            names.push(Str::new(gc, &bytes_text(entry?.file_name().to_bytes())));
        }
        Ok(names.finish())
    })
}
