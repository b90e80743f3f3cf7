//! Errors on their way from Scheme to the host, and back. The other half is `host.scm`.

use sleight_datum::print::{display_to_string, write_to_string};
use sleight_datum::{Str, Symbol, heap_struct};
use sleight_engine::{Exit, InRuntime, Signal, Vm, builtins};

use super::error::Cause;
use super::threads::Owned;
use super::{Error, Frame, FromValues, Location, Raw, Result, Scope};
use crate::kind;

heap_struct! {
    /// What a call returns to the host in place of raising an exception.
    struct Failure(kind::FAILURE, "failure") {
        exception: Raw<'gc>,
        key: Raw<'gc>,
        message: Raw<'gc>,
        exit_status: Raw<'gc>,
        /// The origin of the code at fault, or `#f`.
        origin: Raw<'gc>,
        /// Pairs of the name of a procedure and the origin of its call.
        sites: Raw<'gc>,
        /// The [`Error`] of the host's that the exception stands for, or `#f`.
        carrier: Raw<'gc>,
    }
}

builtins!(
    /// The handler around each call from the host. It is a built-in so that a runtime in which
    /// nothing fails never loads the rest.
    #[builtin(name("$host-handler"), needs(Nothing))]
    fn host_handler(vm: Vm<'gc>, exception: Raw<'gc>) -> Signal<'gc> {
        vm.tail_call_core("$fail-to-host", &[exception])
    }

    #[builtin(name("$make-failure"), needs(Nothing))]
    fn make_failure(
        vm: Vm<'gc>,
        exception: Raw<'gc>,
        key: Raw<'gc>,
        message: Raw<'gc>,
        exit_status: Raw<'gc>,
        origin: Raw<'gc>,
        sites: Raw<'gc>,
        carrier: Raw<'gc>,
    ) -> Failure<'gc> {
        Failure::new(vm.gc, exception, key, message, exit_status, origin, sites, carrier)
    }
);

fn locate(origin: Raw<'_>) -> Option<Location> {
    let span = sleight_expander::locate(origin)?;
    let (file, start) = (span.file().get::<Str>()?.to_text(), span.start());
    Some(Location { file, line: start.line + 1, column: start.column + 1 })
}

fn frame(site: Raw<'_>) -> Option<Frame> {
    let site = site.as_pair()?;
    let procedure = site.car().get().map(|name: Symbol| name.name().to_owned());
    Some(Frame { procedure, location: locate(site.cdr())? })
}

fn exited(status: i32) -> Error {
    let mut error = Error::new("quit", format!("The script exited with status {status}"));
    error.0.exit_status = Some(status);
    error
}

impl<'s> Scope<'s> {
    /// What the host gets from a call that has ended.
    #[inline(always)]
    pub(super) fn outcome<R: FromValues>(self, exit: Exit<'_, 's>) -> Result<R> {
        match exit {
            Exit::Returned(&[value]) if let Some(failure) = value.get() => {
                Err(self.failed(failure))
            }
            Exit::Returned(values) => R::from_values(self, values),
            Exit::Jumped(jump) => {
                let error = Error::new("non-local-exit", "The script jumped out of the call");
                Err(error.caused_by(Cause::Jump(self.wrap(jump).root())))
            }
            Exit::Halted(reason) => Err(self.halted(reason)),
            Exit::Failed(error) => Err(self.error_from(error)),
        }
    }

    #[cold]
    fn failed(self, failure: Failure<'s>) -> Error {
        let text = |value| display_to_string(self.vm.gc, value);
        let carried = failure.carrier().as_object(kind::HOST_ERROR);
        let carried = carried.and_then(|object| object.payload()).map(Owned::<Error>::get);
        if let Some(error) = carried.filter(|error| matches!(error.0.cause, Cause::Raised(_))) {
            return error.clone();
        }
        let described = || Error::new(text(failure.key()), text(failure.message()).trim_end());
        let mut error = failure.exit_status().get().map_or_else(described, exited);
        error.0.source = carried.and_then(|error| error.0.source.clone());
        error.0.location = locate(failure.origin());
        error.0.backtrace = failure.sites().items().filter_map(frame).collect();
        error.caused_by(Cause::Raised(self.wrap(failure.exception()).root()))
    }

    #[cold]
    fn halted(self, reason: Raw<'s>) -> Error {
        if let Some(error) = super::limits::exceeded(reason) {
            return error;
        }
        let unexplained = || format!("The script was halted: {:?}", self.wrap(reason));
        let error = reason.get().map_or_else(|| Error::new("misc-error", unexplained()), exited);
        error.caused_by(Cause::Halt(self.wrap(reason).root()))
    }

    /// An error of the engine's that was never raised, in words.
    #[cold]
    pub(super) fn error_from(self, error: sleight_datum::Error<'s>) -> Error {
        let gc = self.vm.gc;
        let mut parts = error.arguments().items().skip(1);
        let Some(template) = parts.next().and_then(Raw::get::<Str>) else {
            return Error::new(error.key().name(), write_to_string(gc, error.arguments()));
        };
        let mut irritants = parts.next().unwrap_or(Raw::NIL).items();
        let template = template.to_text();
        let mut pieces = template.split('~');
        let mut message = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let print =
                if piece.starts_with(['S', 's']) { write_to_string } else { display_to_string };
            message.extend(irritants.next().map(|irritant| print(gc, irritant)));
            message.extend(piece.chars().skip(1));
        }
        Error::new(error.key().name(), message)
    }

    /// Ends the host function `who`, which was called at `origin`, with `error`.
    #[cold]
    pub(super) fn raise(self, error: Error, who: &str, origin: Raw<'s>) -> Signal<'s> {
        let (vm, gc) = (self.vm, self.vm.gc);
        // What belongs to another runtime is passed on in words.
        let own = |value: &super::Value| value.local(self).ok().map(|local| local.raw);
        let (raiser, mut arguments) = match &error.0.cause {
            Cause::Jump(jump) if let Some(jump) = own(jump) => {
                return vm.thread().resume_jump(jump);
            }
            Cause::Halt(reason) if let Some(reason) = own(reason) => return vm.halt(reason),
            Cause::ToRaise(exception) | Cause::Raised(exception)
                if let Some(exception) = own(exception) =>
            {
                ("$raise-for-host", vec![exception])
            }
            _ => {
                let [who, message] = [who, error.message()].map(|text| Str::new(gc, text).into());
                ("$throw-for-host", vec![Symbol::intern(gc, error.key()).into(), who, message])
            }
        };
        let carrier = gc.foreign(kind::HOST_ERROR, Owned::new(error), 0, &[]);
        arguments.extend([sleight_datum::Value(carrier.word()), origin]);
        vm.tail_call_core(raiser, &arguments)
    }
}
