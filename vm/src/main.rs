//! The `sleight` command.

mod command_line;

use std::io::{self, Write};
use std::process::ExitCode;

use sleight::{Action, Session};

use crate::command_line::{Command, HELP, watch_clock};

#[cfg(not(address_sanitizer))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The compiler recurs as deeply as a program nests. It can move to a new stack at any time, but
/// one that is large enough has its pages faulted in once, rather than in every pass.
const STACK_BYTES: usize = 128 << 20;

fn print(text: &str) -> ExitCode {
    if io::stdout().write_all(text.as_bytes()).is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn main() -> ExitCode {
    match Command::parse(std::env::args_os().map(Session::decode_argument)) {
        Ok(Command::Help) => print(HELP),
        Ok(Command::Version) => print(concat!("sleight ", env!("CARGO_PKG_VERSION"), "\n")),
        Ok(Command::Run { options, actions, arguments, shows_gc_stats }) => {
            if let Some(&Action::LimitTime(time)) = actions.first() {
                // The library has a timer of its own, and fails safe without one.
                let _ = watch_clock(time);
            }
            let mut session = Session::new(options);
            session.take_over_process();
            let status = stacker::grow(STACK_BYTES, || session.run(&actions, &arguments));
            if shows_gc_stats {
                let _ = io::stderr().write_all(session.collector_report().as_bytes());
            }
            // The ports are flushed, and the system frees a heap faster than walking it would.
            std::mem::forget(session);
            ExitCode::from(status)
        }
        Err(complaint) => {
            let _ = writeln!(io::stderr(), "sleight: {complaint}\nTry 'sleight --help'.");
            ExitCode::FAILURE
        }
    }
}
