//! The operating system, apart from ports.

mod addresses;
mod calendar;
mod clocks;
mod constants;
mod directories;
mod files;
mod fork;
mod processes;
mod signals;
mod time_text;

use std::io;
use std::path::PathBuf;

use sleight_datum::{Error, Gc, Result, Str};
use sleight_engine::Builtin;

pub(super) use self::processes::command;

pub(super) static GROUPS: &[&[Builtin]] = &[
    addresses::BUILTINS,
    calendar::BUILTINS,
    clocks::BUILTINS,
    constants::BUILTINS,
    directories::BUILTINS,
    files::BUILTINS,
    fork::BUILTINS,
    processes::BUILTINS,
    signals::BUILTINS,
];

/// Runs `operation` on the file `name`, and blames that for any failure.
fn on_path<'gc, T>(
    gc: Gc<'gc>,
    name: Str<'gc>,
    operation: impl FnOnce(PathBuf) -> io::Result<T>,
) -> Result<'gc, T> {
    operation(name.to_text().into()).map_err(|error| Error::system(gc, &error, Some(name.into())))
}

fn path_text(path: impl Into<PathBuf>) -> String {
    path.into().to_string_lossy().into_owned()
}

pub(super) fn os_error(gc: Gc<'_>, error: impl Into<io::Error>) -> Error<'_> {
    Error::system(gc, &error.into(), None)
}
