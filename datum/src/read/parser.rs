//! Assembles tokens into data, on a stack of its own.

use super::label::{self, Labels};
use super::scanner::Scanner;
use super::token::{Opening, Token};
use super::{Annotate, Cursor, Source, infix};
use crate::{Bytevector, Element, Error, Gc, List, Pair, Position, Result, Symbol, Value, Vector};

/// Why [`Reader::read`] returned.
#[derive(Debug)]
pub enum Outcome<'gc> {
    Datum(Value<'gc>),
    /// Only blanks and comments were left.
    End,
    /// The source is incomplete and ran out. Read again, from the cursor, when there is more.
    Starved,
    /// `#` and this character were consumed. [`Reader::supply`] what they begin, and read again.
    Extension(char),
}

/// What a list can take next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    Item,
    Tail,
    Closer,
}

/// A datum that has begun and not ended.
#[derive(Clone, Copy)]
struct Frame<'gc> {
    opening: Opening,
    expecting: Expecting,
    start: Position,
    /// The symbol of an abbreviation, the placeholder of a label, the element type of a
    /// bytevector, or the `f` of `{f(x)}`.
    prefix: Option<Value<'gc>>,
    items: Value<'gc>,
    last: Option<Pair<'gc>>,
}

impl<'gc> Frame<'gc> {
    /// Whether the parts must be bare data, because the reader itself looks at them.
    fn is_plain(&self) -> bool {
        use Opening::*;
        matches!(self.opening, Braces | Bytevector | Keyword | Comment | Label)
    }

    #[inline(always)]
    fn link(&mut self, gc: Gc<'gc>, next: Value<'gc>) {
        match self.last {
            Some(last) => last.set_cdr(gc, next),
            None => self.items = next,
        }
    }

    fn to_vector(self, gc: Gc<'gc>) -> Vector<'gc> {
        let Frame { opening, expecting, start, prefix, items, last } = self;
        let [opening, expecting] = [opening as u8, expecting as u8].map(Value::from);
        let prefix = prefix.unwrap_or(Value::ABSENT);
        Vector::new(gc, &[opening, expecting, start.into(), prefix, items, last.into()])
    }

    fn from_vector(vector: Vector<'gc>) -> Option<Self> {
        let expectations = [Expecting::Item, Expecting::Tail, Expecting::Closer];
        Some(Frame {
            opening: *Opening::ALL.get(vector.get(0)?.get::<usize>()?)?,
            expecting: *expectations.get(vector.get(1)?.get::<usize>()?)?,
            start: vector.get(2)?.get()?,
            prefix: vector.get(3).filter(|&prefix| prefix != Value::ABSENT),
            items: vector.get(4)?,
            last: vector.get(5)?.get()?,
        })
    }
}

/// Reads one datum.
pub struct Reader<'a, 'gc> {
    gc: Gc<'gc>,
    file: Value<'gc>,
    annotate: Option<Annotate<'a, 'gc>>,
    stack: Vec<Frame<'gc>>,
    labels: Labels<'gc>,
    supplied: Option<Value<'gc>>,
    /// How many frames of the stack are plain, are labels, and are braces.
    plain_depth: usize,
    label_depth: usize,
    brace_depth: usize,
}

impl<'a, 'gc> Reader<'a, 'gc> {
    pub fn new(gc: Gc<'gc>, file: Value<'gc>, annotate: Option<Annotate<'a, 'gc>>) -> Self {
        Reader {
            gc,
            file,
            annotate,
            stack: Vec::new(),
            labels: Labels::default(),
            supplied: None,
            plain_depth: 0,
            label_depth: 0,
            brace_depth: 0,
        }
    }

    /// What has been read so far, as a value that can wait on the heap.
    pub fn suspend(self) -> Value<'gc> {
        let frames: Vec<_> = self.stack.iter().map(|frame| frame.to_vector(self.gc)).collect();
        Value::cons(self.gc, self.labels.0, Vector::new(self.gc, &frames))
    }

    /// Makes a new reader carry on from `state`. `None` if that is not from `suspend`.
    pub fn resume(&mut self, state: Value<'gc>) -> Option<()> {
        let state = state.as_pair()?;
        self.labels = Labels(state.car().get()?);
        for frame in state.cdr().get::<Vector>()?.iter() {
            self.push(Frame::from_vector(frame.get()?)?);
        }
        Some(())
    }

    /// Answers [`Outcome::Extension`].
    pub fn supply(&mut self, datum: Value<'gc>) {
        self.supplied = Some(datum);
    }

    pub fn read<S: Source + ?Sized>(
        &mut self,
        source: &S,
        cursor: &mut Cursor,
    ) -> Result<'gc, Outcome<'gc>> {
        let (gc, file, start) = (self.gc, self.file, cursor.position);
        let mut scanner = Scanner { gc, source, file, cursor: *cursor, start };
        let outcome = self.run(&mut scanner);
        *cursor = scanner.cursor;
        outcome
    }

    fn run<S: Source + ?Sized>(
        &mut self,
        scanner: &mut Scanner<'gc, '_, S>,
    ) -> Result<'gc, Outcome<'gc>> {
        loop {
            let before = scanner.cursor;
            scanner.cursor.ran_out = false;
            let token =
                self.supplied.take().map_or_else(|| scanner.token(), |d| Ok(Token::Atom(d)));
            if self.brace_depth > usize::from(matches!(token, Ok(Token::Close('}')))) {
                // Between braces, the next character decides what a token means.
                scanner.peek();
            }
            if scanner.cursor.ran_out && !scanner.source.is_complete() {
                scanner.cursor = before;
                return Ok(Outcome::Starved);
            }
            let start = scanner.start;
            let finished = match token? {
                Token::Atom(datum) => Some((datum, start)),
                Token::Close(closer) => Some(self.close(scanner, closer)?),
                Token::Dot => self.dot().map(|symbol| (symbol, start)),
                Token::Open(opening) => self.open(opening, start, None),
                Token::OpenBytevector(element) => {
                    self.open(Opening::Bytevector, start, Some((element as u8).into()))
                }
                Token::Abbreviation(name) => {
                    let symbol =
                        self.annotated(scanner, Symbol::intern(self.gc, name).into(), start);
                    self.open(Opening::Abbreviation, start, Some(symbol))
                }
                Token::Label(label) => {
                    let placeholder = self.labels.declare(self.gc, label);
                    self.open(Opening::Label, start, Some(placeholder))
                }
                Token::Reference(label) => {
                    let unknown = || scanner.error("undefined datum label: ~A", &[label.into()]);
                    Some((self.labels.get(self.gc, label).ok_or_else(unknown)?, start))
                }
                Token::Nothing => None,
                Token::Extension(c) => return Ok(Outcome::Extension(c)),
                Token::End => return self.end(scanner),
            };
            if let Some((datum, start)) = finished
                && let Some(whole) = self.deliver(scanner, datum, start)?
            {
                return Ok(Outcome::Datum(whole));
            }
        }
    }

    #[inline]
    fn count(&mut self, frame: &Frame<'gc>, step: isize) {
        if frame.is_plain() {
            let add = |depth: &mut usize| *depth = depth.wrapping_add_signed(step);
            add(&mut self.plain_depth);
            match frame.opening {
                Opening::Label => add(&mut self.label_depth),
                Opening::Braces => add(&mut self.brace_depth),
                _ => {}
            }
        }
    }

    #[inline]
    fn push(&mut self, frame: Frame<'gc>) {
        self.count(&frame, 1);
        self.stack.push(frame);
    }

    #[inline]
    fn pop(&mut self) -> Option<Frame<'gc>> {
        self.stack.pop().inspect(|frame| self.count(frame, -1))
    }

    /// Always `None`: nothing is finished yet.
    #[inline]
    fn open<T>(
        &mut self,
        opening: Opening,
        start: Position,
        prefix: Option<Value<'gc>>,
    ) -> Option<T> {
        let expecting = Expecting::Item;
        self.push(Frame { opening, expecting, start, prefix, items: Value::NIL, last: None });
        None
    }

    /// A dot that cannot begin the tail of a list is a symbol.
    fn dot(&mut self) -> Option<Value<'gc>> {
        match self.stack.last_mut() {
            Some(frame)
                if frame.opening.closer().is_some() && frame.expecting == Expecting::Item =>
            {
                frame.expecting = Expecting::Tail;
                None
            }
            _ => Some(Symbol::intern(self.gc, ".").into()),
        }
    }

    #[inline(always)]
    fn annotated<S: Source + ?Sized>(
        &self,
        scanner: &Scanner<'gc, '_, S>,
        datum: Value<'gc>,
        start: Position,
    ) -> Value<'gc> {
        match self.annotate.filter(|_| self.plain_depth == 0) {
            Some(annotate) => annotate(self.gc, datum, scanner.span_from(start)),
            None => datum,
        }
    }

    /// Hands a finished datum to what waits for it. Returns the whole datum once nothing waits.
    #[inline(always)]
    fn deliver<S: Source + ?Sized>(
        &mut self,
        scanner: &mut Scanner<'gc, '_, S>,
        mut datum: Value<'gc>,
        mut start: Position,
    ) -> Result<'gc, Option<Value<'gc>>> {
        let gc = self.gc;
        if self.brace_depth > 0 {
            let brackets =
                [('(', Opening::List), ('[', Opening::SquareList), ('{', Opening::Braces)];
            if let Some((_, opening)) = brackets.into_iter().find(|&(c, _)| scanner.eat(c)) {
                return Ok(self.open(opening, start, Some(datum)));
            }
        }
        loop {
            datum = self.annotated(scanner, datum, start);
            if let Some(list) = self.stack.last_mut().filter(|top| top.opening.closer().is_some()) {
                match list.expecting {
                    Expecting::Item => {
                        let pair = Pair::new(gc, datum, Value::NIL);
                        list.link(gc, pair.into());
                        list.last = Some(pair);
                    }
                    Expecting::Tail => {
                        list.link(gc, datum);
                        list.expecting = Expecting::Closer;
                    }
                    Expecting::Closer => {
                        let message = "missing close paren: more than one datum follows the dot";
                        return Err(scanner.error_at(start, message, &[]));
                    }
                }
                return Ok(None);
            }
            let Some(frame) = self.pop() else { return Ok(Some(datum)) };
            if frame.opening == Opening::Comment {
                return Ok(None);
            }
            start = frame.start;
            datum = self.prefixed(frame, datum).map_err(|why| scanner.error_at(start, why, &[]))?;
        }
    }

    /// The datum that the prefix `frame` makes of `datum`, or what is wrong with it.
    fn prefixed(
        &self,
        frame: Frame<'gc>,
        datum: Value<'gc>,
    ) -> std::result::Result<Value<'gc>, &'static str> {
        let (gc, prefix) = (self.gc, frame.prefix.unwrap_or(Value::FALSE));
        match frame.opening {
            Opening::Keyword => (datum.get::<Symbol>().map(|name| name.keyword(gc).into()))
                .ok_or("keyword prefix #: not followed by a symbol"),
            Opening::Label => {
                label::define(gc, prefix, datum).ok_or("datum label stands only for itself")?;
                if self.label_depth == 0 {
                    label::replace_placeholders(gc, datum);
                }
                Ok(datum)
            }
            _ => Ok(Value::list(gc, &[prefix, datum])),
        }
    }

    #[inline(always)]
    fn close<S: Source + ?Sized>(
        &mut self,
        scanner: &Scanner<'gc, '_, S>,
        closer: char,
    ) -> Result<'gc, (Value<'gc>, Position)> {
        let gc = self.gc;
        let frame = match self.pop() {
            Some(f) if f.opening.closer() == Some(closer) && f.expecting != Expecting::Tail => f,
            other => return Err(misplaced(scanner, closer, other)),
        };
        let Frame { opening, start, items, .. } = frame;
        let elements = || {
            let dotted = || scanner.error_at(start, "a vector cannot have a dotted tail", &[]);
            items.get::<List>().map(|list| list.iter().collect::<Vec<_>>()).ok_or_else(dotted)
        };
        let datum = match (opening, frame.prefix) {
            (Opening::Bytevector, Some(element)) => {
                let element = Element::ALL[element.get().unwrap_or(0usize)];
                let unfit = |_| {
                    scanner.error_at(
                        start,
                        &format!("an element does not fit in #{}(...)", element.tag()),
                        &[],
                    )
                };
                Bytevector::from_items(gc, element, &elements()?).map_err(unfit)?.into()
            }
            (_, Some(head)) => infix::applied(gc, head, closer, items),
            (Opening::Braces, _) => infix::from_braces(gc, items),
            (Opening::SquareList, _) if !scanner.cursor.options.square_brackets => {
                Value::cons(gc, Symbol::intern(gc, "$bracket-list$"), items)
            }
            (Opening::Vector, _) => Vector::new(gc, &elements()?).into(),
            _ => items,
        };
        Ok((datum, start))
    }

    fn end<S: Source + ?Sized>(&self, scanner: &Scanner<'gc, '_, S>) -> Result<'gc, Outcome<'gc>> {
        let Some(frame) = self.stack.last() else { return Ok(Outcome::End) };
        let (message, closer) = match (frame.opening, frame.opening.closer()) {
            (_, Some(closer)) => ("while searching for: ~A", Some(closer.into())),
            (Opening::Comment, _) => ("while reading #; comment", None),
            (Opening::Keyword, _) => ("while reading keyword", None),
            (Opening::Label, _) => ("after a datum label", None),
            _ => ("while reading quoted expression", None),
        };
        let message = format!("unexpected end of input {message}");
        Err(scanner.error_at(frame.start, &message, closer.as_slice()))
    }
}

#[cold]
fn misplaced<'gc, S: Source + ?Sized>(
    scanner: &Scanner<'gc, '_, S>,
    closer: char,
    frame: Option<Frame<'gc>>,
) -> Error<'gc> {
    match frame.filter(|frame| frame.opening.closer().is_some_and(|due| due != closer)) {
        Some(Frame { start, .. }) => scanner.error(
            "mismatched close paren: ~A (the list opened at line ~A, column ~A)",
            &[
                closer.into(),
                start.line.saturating_add(1).into(),
                start.column.saturating_add(1).into(),
            ],
        ),
        None => scanner.error(&format!("unexpected \"{closer}\""), &[]),
    }
}
