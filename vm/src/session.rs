//! Running programs as the command line does.

use std::ffi::OsString;
use std::time::Duration;

use sleight_datum::print::write_to_string;
use sleight_datum::{Gc, ListBuilder, Str, Symbol, Value};
use sleight_engine::{Ending, Options, Runtime, Signal, Thread};

use crate::builtins::{await_end_if_signalled, system_text, take_over_process};

/// One thing that the command line asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Put a folder at the front of the load path.
    AddToLoadPath(String),
    /// Put a folder at the front of `%load-compiled-path`.
    AddToCompiledPath(String),
    /// Also look for modules in files that end in this.
    AddExtension(String),
    /// Use R6RS's reader syntax and library file names.
    UseR6rs,
    /// Use R7RS's reader syntax and library file names.
    UseR7rs,
    /// Have `eval-when` treat files as `eval` would.
    NoAutoCompile,
    /// Stop the program if the actions after this one take longer. It must come first.
    LimitTime(Duration),
    Load(String),
    Evaluate(String),
    EvaluateStandardInput,
    /// Evaluate this, and call the result with the list of the program's arguments.
    CallEntryPoint(String),
    /// Call the `main` of the module `(sleight tools NAME)` with the argument.
    UseTool(&'static str, String),
}

impl Action {
    /// A pair of the action's name and its argument.
    fn to_value<'gc>(&self, gc: Gc<'gc>) -> Value<'gc> {
        let (name, argument) = match self {
            Action::AddToLoadPath(folder) => ("add-to-load-path", folder.as_str()),
            Action::AddToCompiledPath(folder) => ("add-to-compiled-path", folder.as_str()),
            Action::AddExtension(extension) => ("add-extension", extension.as_str()),
            Action::UseR6rs => ("use-r6rs", ""),
            Action::UseR7rs => ("use-r7rs", ""),
            Action::NoAutoCompile => ("no-auto-compile", ""),
            Action::LimitTime(time) => ("limit-time", &*time.as_nanos().to_string()),
            Action::Load(file) => ("load", file.as_str()),
            Action::Evaluate(text) => ("evaluate", text.as_str()),
            Action::EvaluateStandardInput => ("evaluate-standard-input", ""),
            Action::CallEntryPoint(text) => ("call-entry-point", text.as_str()),
            Action::UseTool(name, argument) => (*name, argument.as_str()),
        };
        Value::cons(gc, Symbol::intern(gc, name), Str::new(gc, argument))
    }
}

/// A runtime and the one thread that uses it.
pub struct Session {
    thread: Thread,
}

impl Session {
    pub fn new(options: Options) -> Session {
        Session { thread: Runtime::new(crate::library(), options).attach() }
    }

    /// Gives the program the descriptors that the process inherited, and has fatal signals flush
    /// its ports. It is for the command, whose process has no other use for either.
    pub fn take_over_process(&mut self) {
        self.thread.run(|_| Signal::returning(Value::UNSPECIFIED), |vm, _| take_over_process(vm));
    }

    /// Turns what the system gives into text, as `getenv` and `readdir` do.
    pub fn decode_argument(argument: OsString) -> String {
        system_text(argument)
    }

    /// What `--gc-stats` prints.
    pub fn collector_report(&mut self) -> String {
        self.thread
            .run(|_| Signal::returning(Value::UNSPECIFIED), |vm, _| vm.gc.stats().to_string())
    }

    /// Carries out `actions`, reports an uncaught error on standard error, flushes all ports, and
    /// returns the exit status.
    pub fn run(&mut self, actions: &[Action], arguments: &[String]) -> u8 {
        let outcome = self.thread.run(
            |vm| {
                let actions = ListBuilder::collect(
                    vm.gc,
                    actions.iter().map(|action| action.to_value(vm.gc)),
                );
                let arguments = ListBuilder::collect(
                    vm.gc,
                    arguments.iter().map(|argument| Str::new(vm.gc, argument)),
                );
                vm.tail_call_core("$main", &[actions, arguments])
            },
            |vm, ending| match ending {
                Ending::Returned(status)
                | Ending::Halted(status)
                | Ending::LeftHost(Signal(status)) => status
                    .as_fixnum()
                    .map(|status| status as u8)
                    .ok_or_else(|| write_to_string(vm.gc, status)),
                Ending::Failed(error) => {
                    Err(write_to_string(vm.gc, Value::cons(vm.gc, error.key(), error.arguments())))
                }
            },
        );
        await_end_if_signalled();
        outcome.unwrap_or_else(|error| {
            eprintln!("sleight: an error could not be reported in the usual way: {error}");
            1
        })
    }
}
