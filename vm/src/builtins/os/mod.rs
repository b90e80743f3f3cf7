//! The operating system, apart from ports.

mod addresses;
mod calendar;
mod children;
mod clocks;
mod constants;
mod directories;
mod environment;
mod fatal_signals;
mod files;
mod fork;
pub(super) mod named_pipes;
mod open_files;
pub(super) mod owners;
mod processes;
mod program;
mod resources;
mod signals;
mod standalone;
mod status;
mod time_text;
mod users;
mod zone;
mod zone_rule;

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use sleight_datum::{Error, Gc, Result, Str};
use sleight_engine::Builtin;
use sleight_stream::{Interruption, await_any};

pub(super) use self::clocks::read_clock;
pub(crate) use self::fatal_signals::await_end_if_signalled;
pub(super) use self::fatal_signals::flush_on_fatal_signal;
pub(super) use self::processes::total_processors;
pub(crate) use self::standalone::take_over_process;

pub(super) static GROUPS: &[&[Builtin]] = &[
    addresses::BUILTINS,
    calendar::BUILTINS,
    children::BUILTINS,
    clocks::BUILTINS,
    constants::BUILTINS,
    directories::BUILTINS,
    environment::BUILTINS,
    files::BUILTINS,
    fork::BUILTINS,
    open_files::BUILTINS,
    processes::BUILTINS,
    resources::BUILTINS,
    signals::BUILTINS,
    status::BUILTINS,
    users::BUILTINS,
];

/// Runs `operation` on the file `name`, and blames that for any failure.
fn on_path<'gc, T, E: Into<io::Error>>(
    gc: Gc<'gc>,
    name: Str<'gc>,
    operation: impl FnOnce(PathBuf) -> std::result::Result<T, E>,
) -> Result<'gc, T> {
    operation(name.to_text().into())
        .map_err(|error| Error::system(gc, &error.into(), Some(name.into())))
}

/// A name, an argument or a variable from the system. As in Guile, a byte that is not part of
/// UTF-8 becomes a question mark.
pub fn system_text(text: impl AsRef<OsStr>) -> String {
    let mut decoded = String::new();
    for chunk in text.as_ref().as_bytes().utf8_chunks() {
        decoded.push_str(chunk.valid());
        decoded.extend(chunk.invalid().iter().map(|_| '?'));
    }
    decoded
}

fn bytes_text(bytes: &[u8]) -> String {
    system_text(OsStr::from_bytes(bytes))
}

pub(super) fn os_error(gc: Gc<'_>, error: impl Into<io::Error>) -> Error<'_> {
    Error::system(gc, &error.into(), None)
}

/// The outcome of a function of the C library that fails by returning -1 and setting `errno`.
pub(super) fn check_status(status: libc::c_int) -> io::Result<()> {
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Waits for what no descriptor announces, such as a lock, by asking again and again. Each pause is
/// an eighth of the wait so far, so a short wait ends promptly and a long one costs little.
fn ask_until(interruption: &dyn Interruption, mut is_over: impl FnMut() -> bool) -> io::Result<()> {
    const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
    const LONGEST_PAUSE: Duration = Duration::from_millis(25);
    let start = Instant::now();
    while !is_over() {
        if interruption.is_due() {
            return Err(rustix::io::Errno::INTR.into());
        }
        let pause = (start.elapsed() / 8).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        await_any(&mut [], Some(Instant::now() + pause), interruption)?;
    }
    Ok(())
}
