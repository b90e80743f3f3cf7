//! The printer: data to text, on a stack of its own.

mod atom;
mod sharing;

use std::fmt::Write;

use sharing::{Tracker, Visit};

use crate::{
    Bitvector, Bytevector, CharSet, Gc, HashTable, Keyword, Record, RecordType, Str, Symbol, Value,
    Vector, effort, number, read,
};

pub use sharing::Sharing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// For the reader.
    Write,
    /// For people: strings and characters stand for themselves.
    Display,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub sharing: Sharing,
    /// What the reader of the text is set to.
    pub syntax: read::Options,
    /// `|a b|` rather than `#{a b}#`.
    pub r7rs_symbols: bool,
    pub escape_newlines: bool,
    /// Whether `:a` and `a:` are quoted. `None` is when the reader would take them for keywords.
    pub quotes_keywordish: Option<bool>,
    /// Printing stops soon after this many bytes. Shared structure can unfold to any size.
    pub limit: usize,
    /// Whether records that have a printer are left to the caller, rather than shown by field.
    pub defers_records: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            sharing: Sharing::default(),
            syntax: read::Options::default(),
            r7rs_symbols: false,
            escape_newlines: true,
            quotes_keywordish: None,
            limit: 1 << 30,
            defers_records: false,
        }
    }
}

/// What a [`Describe`] function made of an object.
pub enum Described<'gc> {
    /// It wrote all there is to say.
    Fully,
    /// It wrote a beginning such as `#<box `. This value and a `>` complete it.
    Around(Value<'gc>),
    /// It wrote nothing, and the printer's caller will print the object.
    Deferred,
    /// It wrote nothing, and does not know the object either.
    Unknown,
}

/// Prints the kinds of object that other crates define.
pub type Describe<'a, 'gc> = &'a dyn Fn(Value<'gc>, &mut String) -> Described<'gc>;

/// Whether the text's destination has a character beyond ASCII. One that it lacks is written as an
/// escape in a string or a character. `None` if it has them all.
pub type Repertoire<'a> = Option<&'a dyn Fn(char) -> bool>;

/// What is not in the text.
#[derive(Default)]
pub struct Omissions<'gc> {
    /// Objects that Scheme code must print, each with the offset in the text where it belongs.
    pub deferred: Vec<(usize, Value<'gc>)>,
    /// Whether the limit was reached, or one that the thread is under.
    pub is_truncated: bool,
}

/// Appends `value` to `out`.
pub fn print<'gc>(
    gc: Gc<'gc>,
    out: &mut String,
    value: Value<'gc>,
    style: Style,
    options: &Options,
    describe: Describe<'_, 'gc>,
) -> Omissions<'gc> {
    print_within(gc, out, value, style, options, describe, None)
}

/// As [`print`](fn@print), for a destination that may not have every character.
pub fn print_within<'gc>(
    gc: Gc<'gc>,
    out: &mut String,
    value: Value<'gc>,
    style: Style,
    options: &Options,
    describe: Describe<'_, 'gc>,
    repertoire: Repertoire<'_>,
) -> Omissions<'gc> {
    let start = out.len();
    let omissions = Omissions::default();
    let mut printer =
        Printer { gc, out, style, options, describe, repertoire, omissions, tasks: Vec::new() };
    if !printer.atom(value, style) {
        let hopeful = (options.sharing != Sharing::LabelAll).then(Tracker::hopeful);
        let labels = std::iter::once(options.sharing)
            .filter(|&sharing| sharing != Sharing::BackReferences)
            .map(|sharing| Tracker::labels(value, sharing));
        // Each is slower than the one before and copes with more.
        let mut trackers = hopeful.into_iter().chain(labels).chain([Tracker::path()]);
        trackers.find_map(|tracker| printer.walk(value, start, tracker));
    }
    printer.omissions
}

pub fn write_to_string<'gc>(gc: Gc<'gc>, value: Value<'gc>) -> String {
    to_string(gc, value, Style::Write)
}

pub fn display_to_string<'gc>(gc: Gc<'gc>, value: Value<'gc>) -> String {
    to_string(gc, value, Style::Display)
}

fn to_string<'gc>(gc: Gc<'gc>, value: Value<'gc>, style: Style) -> String {
    let mut text = String::new();
    print(gc, &mut text, value, style, &Options::default(), &|_, _| Described::Unknown);
    text
}

/// What remains to be printed of a container.
enum Rest<'gc> {
    /// The cdr of the pair whose car was printed last.
    Tail(Value<'gc>),
    Elements(Vector<'gc>, usize),
    Fields(Record<'gc>, usize),
    Closer(char),
}

/// Where in the value the printer is.
#[derive(Clone, Copy)]
struct Place {
    /// How many containers are around it, each pair of a list being one.
    depth: usize,
    style: Style,
}

struct Printer<'a, 'gc> {
    gc: Gc<'gc>,
    out: &'a mut String,
    style: Style,
    options: &'a Options,
    describe: Describe<'a, 'gc>,
    repertoire: Repertoire<'a>,
    omissions: Omissions<'gc>,
    tasks: Vec<(Rest<'gc>, Place)>,
}

impl<'gc> Printer<'_, 'gc> {
    /// Prints `root` from the offset `start`. `None` if `tracker` got lost in a cycle.
    fn walk(&mut self, root: Value<'gc>, start: usize, mut tracker: Tracker<'gc>) -> Option<()> {
        self.out.truncate(start);
        self.omissions.deferred.clear();
        self.tasks.clear();
        self.value(root, Place { depth: 0, style: self.style }, &mut tracker)?;
        let mut admitted = 0;
        while let Some((rest, place)) = self.tasks.pop() {
            let size = self.out.len() - start + self.omissions.deferred.len();
            if size > admitted && self.gc.admit(size).is_ok() {
                admitted = (size + size / 2).max(1 << 16).min(self.options.limit);
            }
            if size > admitted || effort::is_overdrawn(self.gc) {
                self.omissions.is_truncated = true;
                break;
            }
            self.resume(rest, place, &mut tracker)?;
        }
        Some(())
    }

    /// Prints an atom, or the beginning of a container as far as its first atom.
    #[inline]
    fn value(
        &mut self,
        mut value: Value<'gc>,
        mut place: Place,
        tracker: &mut Tracker<'gc>,
    ) -> Option<()> {
        loop {
            if value.0.is_reference() {
                match tracker.visit(value, place.depth) {
                    Visit::First => {}
                    Visit::Labelled(label) => self.out.push_str(&label),
                    Visit::Again(reference) => {
                        self.out.push_str(&reference);
                        return Some(());
                    }
                    Visit::Lost => return None,
                }
            }
            place.depth += 1;
            if let Some(pair) = value.as_pair() {
                self.out.push('(');
                self.tasks.push((Rest::Tail(pair.cdr()), place));
                value = pair.car();
            } else if !self.atom(value, place.style)
                && let Some(inner) = self.open(value, place)
            {
                (value, place.style) = (inner, Style::Write);
            } else {
                return Some(());
            }
        }
    }

    #[inline]
    fn resume(&mut self, rest: Rest<'gc>, place: Place, tracker: &mut Tracker<'gc>) -> Option<()> {
        match rest {
            Rest::Closer(closer) => self.out.push(closer),
            Rest::Tail(Value::NIL) => self.out.push(')'),
            Rest::Tail(tail) => return self.tail(tail, place, tracker),
            Rest::Elements(vector, index) => match vector.get(index) {
                None => self.out.push(')'),
                Some(element) => {
                    self.out.extend((index > 0).then_some(' '));
                    self.tasks.push((Rest::Elements(vector, index + 1), place));
                    return self.value(element, place, tracker);
                }
            },
            Rest::Fields(record, index) => match record.get(index) {
                None => self.out.push('>'),
                Some(field) => {
                    let name = record.record_type().fields().get(index).and_then(Value::get);
                    _ = write!(self.out, " {}: ", name.map_or("?", Symbol::name));
                    self.tasks.push((Rest::Fields(record, index + 1), place));
                    return self.value(field, Place { style: Style::Write, ..place }, tracker);
                }
            },
        }
        Some(())
    }

    #[inline]
    fn tail(
        &mut self,
        tail: Value<'gc>,
        mut place: Place,
        tracker: &mut Tracker<'gc>,
    ) -> Option<()> {
        let Some(pair) = tail.as_pair() else {
            self.out.push_str(" . ");
            self.tasks.push((Rest::Closer(')'), place));
            return self.value(tail, place, tracker);
        };
        match tracker.visit(tail, place.depth) {
            Visit::First => self.out.push(' '),
            Visit::Labelled(label) => {
                _ = write!(self.out, " . {label}(");
                self.tasks.push((Rest::Closer(')'), place));
            }
            Visit::Again(reference) => return write!(self.out, " . {reference})").ok(),
            Visit::Lost => return None,
        }
        place.depth += 1;
        self.tasks.push((Rest::Tail(pair.cdr()), place));
        self.value(pair.car(), place, tracker)
    }

    /// Begins an object that is neither an atom nor a pair. Returns what must be printed next.
    fn open(&mut self, value: Value<'gc>, place: Place) -> Option<Value<'gc>> {
        if let Some(vector) = value.get() {
            self.out.push_str("#(");
            self.tasks.push((Rest::Elements(vector, 0), place));
            return None;
        }
        let record = value.get::<Record>();
        let described = match record {
            Some(record)
                if self.options.defers_records && record.record_type().printer().is_true() =>
            {
                Described::Deferred
            }
            _ => (self.describe)(value, self.out),
        };
        match (described, record) {
            (Described::Fully, _) => {}
            (Described::Deferred, _) => self.omissions.deferred.push((self.out.len(), value)),
            (Described::Around(inner), _) => {
                self.tasks.push((Rest::Closer('>'), place));
                return Some(inner);
            }
            (Described::Unknown, Some(record)) => {
                _ = write!(self.out, "#<{}", record.record_type().name().name());
                self.tasks.push((Rest::Fields(record, 0), place));
            }
            (Described::Unknown, None) => self.opaque(value),
        }
        None
    }

    /// Prints `value` if it is data without parts.
    #[inline]
    fn atom(&mut self, value: Value<'gc>, style: Style) -> bool {
        let (out, options) = (&mut *self.out, self.options);
        if let Some(symbol) = value.get::<Symbol>() {
            atom::write_symbol(self.gc, out, symbol.name(), options);
        } else if let Some(string) = value.get::<Str>() {
            match style {
                Style::Write => atom::write_string(out, string.chars(), options, self.repertoire),
                Style::Display => string.chars().append_to(out),
            }
        } else if number::is_number(value) {
            self.omissions.is_truncated |= number::write_in_time(self.gc, out, value, 10).is_err();
        } else if let Some(c) = value.as_char() {
            match style {
                Style::Write => atom::write_character(out, c, options, self.repertoire),
                Style::Display => out.push(c),
            }
        } else if let Some(keyword) = value.get::<Keyword>() {
            out.push_str("#:");
            atom::write_symbol(self.gc, out, keyword.symbol().name(), options);
        } else if let Some(bytevector) = value.get::<Bytevector>() {
            _ = write!(out, "#{}(", bytevector.element().tag());
            for (index, item) in bytevector.items(self.gc).enumerate() {
                out.extend((index > 0).then_some(' '));
                number::write(out, item, 10);
            }
            out.push(')');
        } else if let Some(bits) = value.get::<Bitvector>() {
            out.push_str("#*");
            out.extend(bits.iter().map(|bit| if bit { '1' } else { '0' }));
        } else if let Some(set) = value.get::<CharSet>() {
            atom::write_char_set(out, set, options, self.repertoire);
        } else {
            out.push_str(match value {
                Value::FALSE => "#f",
                Value::TRUE => "#t",
                Value::NIL => "()",
                Value::UNSPECIFIED => "#<unspecified>",
                Value::EOF => "#<eof>",
                Value::ABSENT => "#<undefined>",
                _ => return false,
            });
        }
        true
    }

    fn opaque(&mut self, value: Value<'gc>) {
        let address = value.bits() & !7;
        _ = if let Some(record_type) = value.get::<RecordType>() {
            write!(self.out, "#<record-type {}>", record_type.name().name())
        } else if let Some(table) = value.get::<HashTable>() {
            let (count, capacity) = (table.len(), table.capacity());
            match table.weakness() {
                Some(_) => write!(self.out, "#<weak-table {count}/{capacity}>"),
                None => write!(self.out, "#<hash-table {address:x} {count}/{capacity}>"),
            }
        } else if value.0.as_callable().is_some() {
            write!(self.out, "#<procedure {address:x}>")
        } else {
            write!(self.out, "#<object {address:x}>")
        };
    }
}
