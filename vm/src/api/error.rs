//! Errors as a host sees them.

use std::fmt;
use std::sync::Arc;

use super::Value;

/// What every call into Scheme returns.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A Scheme exception that no script handled, or one for a host function to raise.
///
/// An error that a host function passes on with `?` is raised again as the object that it was.
///
/// ```
/// let runtime = sleight::Runtime::new();
/// let source = "(define v #(a b))\n(vector-ref v 2)";
/// let error = runtime.eval_named::<()>("pick.scm", source).unwrap_err();
/// assert_eq!(error.key(), "out-of-range");
/// assert_eq!(error.location().unwrap().to_string(), "pick.scm:2:1");
/// ```
#[derive(Clone)]
pub struct Error(pub(super) Box<Details>);

#[derive(Clone)]
pub(super) struct Details {
    pub key: String,
    pub message: String,
    pub location: Option<Location>,
    pub backtrace: Vec<Frame>,
    pub source: Option<Arc<dyn std::error::Error + Send + Sync>>,
    pub exit_status: Option<i32>,
    pub cause: Cause,
}

/// What Scheme is to do with an error that a host function returns.
#[derive(Clone)]
pub(super) enum Cause {
    /// Throw to its key.
    Host,
    /// Raise this object, which has not been described yet.
    ToRaise(Value),
    /// Raise this object again.
    Raised(Value),
    /// Go on with a jump that was crossing the host function.
    Jump(Value),
    /// Go on abandoning the computation, for this reason.
    Halt(Value),
}

/// A place in source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file, or the name that the text was given.
    pub file: String,
    /// The line, counting from one.
    pub line: u32,
    /// The column, counting characters from one.
    pub column: u32,
}

/// A call that was in progress when an error was raised.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The name of the procedure that made the call, if it has one.
    pub procedure: Option<String>,
    /// Where the call is.
    pub location: Location,
}

impl Error {
    /// An error that `(catch 'key ...)` catches. Guile's key for anything at all is `misc-error`.
    #[cold]
    pub fn new(key: impl Into<String>, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            key: key.into(),
            message: message.into(),
            location: None,
            backtrace: Vec::new(),
            source: None,
            exit_status: None,
            cause: Cause::Host,
        }))
    }

    /// A `misc-error` that stands for a Rust error. If no script handles it, the host gets that
    /// back from [`downcast_ref`](Self::downcast_ref).
    #[cold]
    pub fn external(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::with_source("misc-error", error.into())
    }

    /// An error that raises `exception`, which may be any object, when a host function returns it.
    #[cold]
    pub fn raise(exception: Value) -> Error {
        Error::new("%exception", "A host function raised an object")
            .caused_by(Cause::ToRaise(exception))
    }

    fn with_source(key: &str, source: Box<dyn std::error::Error + Send + Sync>) -> Error {
        let mut error = Error::new(key, source.to_string());
        error.0.source = Some(source.into());
        error
    }

    pub(super) fn caused_by(mut self, cause: Cause) -> Error {
        self.0.cause = cause;
        self
    }

    /// What `catch` would match, such as `wrong-type-arg`. It is `%exception` for an object that
    /// was raised rather than thrown.
    pub fn key(&self) -> &str {
        &self.0.key
    }

    /// The cause, in words and without the location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it was raised, if that was in code that was read from text.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The latest calls that were in progress, the latest first. Tail calls leave no frame.
    pub fn backtrace(&self) -> &[Frame] {
        &self.0.backtrace
    }

    /// The object that was raised, as `with-exception-handler` would get it.
    pub fn exception(&self) -> Option<&Value> {
        match &self.0.cause {
            Cause::ToRaise(exception) | Cause::Raised(exception) => Some(exception),
            _ => None,
        }
    }

    /// The status that the script gave to `exit`, if that is what it did. The key is then `quit`.
    pub fn exit_status(&self) -> Option<i32> {
        self.0.exit_status
    }

    /// The Rust error that this one stands for, if it is an `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.0.source.as_deref()?.downcast_ref()
    }
}

/// A `system-error`.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::with_source("system-error", error.into())
    }
}

impl std::error::Error for Error {
    /// The message already says what the Rust error does, so the chain goes on from its source.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref()?.source()
    }
}

/// `FILE:LINE:COLUMN: MESSAGE`. The alternate form, `{:#}`, adds the backtrace.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The reader's messages say where they are already.
        if let Some(location) = self.location().filter(|_| self.key() != "read-error") {
            write!(f, "{location}: ")?;
        }
        f.write_str(self.message())?;
        if f.alternate() {
            self.backtrace().iter().try_for_each(|frame| write!(f, "\n  called from {frame}"))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {self:#}", self.key())
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.location)?;
        self.procedure.iter().try_for_each(|name| write!(f, ", in {name}"))
    }
}
