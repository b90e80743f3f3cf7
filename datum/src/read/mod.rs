//! The reader: text to data.
//!
//! The [scanner](scanner) walks over a [`Source`], [`token`] and [`literal`] cut it into tokens,
//! and the [`Reader`] assembles them on a stack of its own. Between any two tokens a reader can be
//! [suspended](Reader::suspend), which lets a port wait for input, or run a reader extension,
//! outside the heap.

mod comments;
mod decode;
mod infix;
mod label;
mod literal;
mod options;
mod parser;
mod scanner;
mod token;

pub use decode::{DecodeError, declared_encoding, decode_source};
pub(crate) use literal::CHARACTER_NAMES;
pub use options::{KeywordStyle, Options};
pub use parser::{Outcome, Reader};
pub use scanner::Source;

use crate::{Gc, Position, Result, Span, Value};

/// Wraps a datum, whose parts it has wrapped already, given where it was read.
///
/// Whatever has a datum label may be circular, so it is wrapped as a whole and its parts are not.
pub type Annotate<'a, 'gc> = &'a dyn Fn(Gc<'gc>, Value<'gc>, Span<'gc>) -> Value<'gc>;

/// How far a text has been read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// In bytes.
    pub offset: usize,
    pub position: Position,
    /// Directives such as `#!fold-case` change these for the rest of the text.
    pub options: Options,
    /// After an error, whether more text could have mended it.
    pub ran_out: bool,
}

impl Cursor {
    pub fn at(offset: usize, position: Position) -> Self {
        Cursor { offset, position, ..Cursor::default() }
    }
}

/// The next datum of `text`, or `None` at its end. `file` is a string or `#f`.
pub fn read_text<'gc>(
    gc: Gc<'gc>,
    text: &str,
    cursor: &mut Cursor,
    file: Value<'gc>,
    annotate: Option<fn(Gc<'gc>, Value<'gc>, Span<'gc>) -> Value<'gc>>,
) -> Result<'gc, Option<Value<'gc>>> {
    let annotate = annotate.as_ref().map(|annotate| annotate as Annotate);
    Ok(match Reader::new(gc, file, annotate).read(text, cursor)? {
        Outcome::Datum(datum) => Some(datum),
        Outcome::End => None,
        Outcome::Starved | Outcome::Extension(_) => {
            unreachable!("a `str` is complete and has no extensions")
        }
    })
}
