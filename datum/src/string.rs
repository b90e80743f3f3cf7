//! Strings: mutable, of fixed length, and indexed in constant time.
//!
//! A string points to its storage, which has one byte a character while all of them are Latin-1 and
//! four otherwise. Storing a wide character in a narrow string replaces the storage.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use sleight_gc::bulk::{BLOCK, load_ascii, load_block, load_bytes};
use sleight_gc::{Fixed, Gc, Object, OutOfMemory, Plan};

use crate::{Error, Result, kind, value_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Str<'gc>(Fixed<'gc, 1>);

value_view!(Str, "string", |value| value.0.as_fixed(kind::STRING));

/// Some or all of a string's characters, in place.
#[derive(Clone, Copy)]
pub enum Chars<'gc> {
    Narrow(&'gc [AtomicU8]),
    Wide(&'gc [AtomicU32]),
}

#[inline(always)]
fn wide_char(unit: &AtomicU32) -> char {
    char::from_u32(unit.load(Relaxed)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl<'gc> Chars<'gc> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Chars::Narrow(bytes) => bytes.len(),
            Chars::Wide(units) => units.len(),
        }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<char> {
        match self {
            Chars::Narrow(bytes) => bytes.get(index).map(|byte| char::from(byte.load(Relaxed))),
            Chars::Wide(units) => units.get(index).map(wide_char),
        }
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Option<Self> {
        match self {
            Chars::Narrow(bytes) => bytes.get(range).map(Chars::Narrow),
            Chars::Wide(units) => units.get(range).map(Chars::Wide),
        }
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = char> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |index| self.get(index).unwrap_or_default())
    }

    /// How many characters at the front of both are the same.
    #[inline]
    pub fn common_prefix(self, other: Self) -> usize {
        let first_difference = match (self, other) {
            (Chars::Narrow(a), Chars::Narrow(b)) => {
                let blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
                let same =
                    BLOCK * blocks.take_while(|(a, b)| load_block(a) == load_block(b)).count();
                let mut rest = a[same..].iter().zip(&b[same..]);
                rest.position(|(a, b)| a.load(Relaxed) != b.load(Relaxed)).map(|at| same + at)
            }
            _ => self.iter().zip(other.iter()).position(|(a, b)| a != b),
        };
        first_difference.unwrap_or(self.len().min(other.len()))
    }

    /// Dictionary order, by code point.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        let common = self.common_prefix(other);
        self.get(common).cmp(&other.get(common))
    }

    #[inline]
    pub fn position(self, test: impl Fn(char) -> bool) -> Option<usize> {
        match self {
            Chars::Narrow(bytes) => bytes.iter().position(|byte| test(byte.load(Relaxed).into())),
            Chars::Wide(units) => units.iter().map(wide_char).position(test),
        }
    }

    /// Where `wanted` first is.
    #[inline]
    pub fn find(self, wanted: char) -> Option<usize> {
        let Chars::Narrow(bytes) = self else { return self.position(|c| c == wanted) };
        let byte = u8::try_from(wanted).ok()?;
        let lacks = |block: &&_| load_block(block).iter().fold(true, |all, &b| all & (b != byte));
        let passed = BLOCK * bytes.as_chunks().0.iter().take_while(lacks).count();
        bytes[passed..].iter().position(|b| b.load(Relaxed) == byte).map(|at| passed + at)
    }

    #[inline]
    fn needs_wide_storage(self) -> bool {
        matches!(self, Chars::Wide(_)) && self.position(is_wide).is_some()
    }

    /// Fills the front of `to`, and returns what is left of it.
    #[inline]
    fn copy_into_bytes(self, to: &mut [u8]) -> &mut [u8] {
        let (front, rest) = to.split_at_mut(self.len().min(to.len()));
        match self {
            Chars::Narrow(bytes) => load_bytes(&bytes[..front.len()], front),
            Chars::Wide(_) => front.iter_mut().zip(self.iter()).for_each(|(to, c)| *to = c as u8),
        }
        rest
    }

    fn copy_into_units(self, to: &mut [u32]) -> &mut [u32] {
        let (front, rest) = to.split_at_mut(self.len().min(to.len()));
        front.iter_mut().zip(self.iter()).for_each(|(to, c)| *to = c.into());
        rest
    }

    pub fn append_to(self, text: &mut String) {
        text.reserve(self.len());
        let Chars::Narrow(bytes) = self else { return text.extend(self.iter()) };
        let (blocks, rest) = bytes.as_chunks();
        for block in blocks.iter().map(load_block) {
            match str::from_utf8(&block) {
                Ok(ascii) if block.is_ascii() => text.push_str(ascii),
                _ => text.extend(block.map(char::from)),
            }
        }
        text.extend(Chars::Narrow(rest).iter());
    }
}

fn storage_for(
    gc: Gc<'_>,
    length: usize,
    is_wide: bool,
    chars: impl Iterator<Item = char>,
) -> std::result::Result<Object<'_>, OutOfMemory> {
    if is_wide {
        let fill =
            |units: &mut [u32]| units.iter_mut().zip(chars).for_each(|(to, c)| *to = c.into());
        gc.units(kind::STRING_STORAGE, length, fill)
    } else {
        let fill = |bytes: &mut [u8]| bytes.iter_mut().zip(chars).for_each(|(to, c)| *to = c as u8);
        gc.bytes(kind::STRING_STORAGE, length, fill)
    }
}

#[inline(always)]
fn is_wide(c: char) -> bool {
    c > '\u{ff}'
}

impl<'gc> Str<'gc> {
    /// `storage` must have been made by [`plan`](Self::plan).
    #[inline]
    pub fn around(gc: Gc<'gc>, storage: Object<'gc>) -> Self {
        Str(gc.fixed(kind::STRING, [storage.word()]))
    }

    #[inline]
    pub fn new(gc: Gc<'gc>, text: &str) -> Self {
        if text.is_ascii() {
            Str::from_latin1(gc, text.as_bytes())
        } else {
            Str::from_chars(gc, text.chars())
        }
    }

    #[inline]
    pub fn from_latin1(gc: Gc<'gc>, bytes: &[u8]) -> Self {
        let storage =
            gc.bytes(kind::STRING_STORAGE, bytes.len(), |body| body.copy_from_slice(bytes));
        Str::around(gc, storage.unwrap_or_else(|error| error.abort()))
    }

    /// Goes through `chars` twice: to measure, then to copy.
    pub fn from_chars(gc: Gc<'gc>, chars: impl Iterator<Item = char> + Clone) -> Self {
        let (length, wide) =
            chars.clone().fold((0, false), |(n, wide), c| (n + 1, wide | is_wide(c)));
        Str::around(gc, storage_for(gc, length, wide, chars).unwrap_or_else(|error| error.abort()))
    }

    /// Goes through `parts` twice: to measure, then to copy.
    #[inline]
    pub fn concatenate(
        gc: Gc<'gc>,
        parts: impl Iterator<Item = Chars<'gc>> + Clone,
    ) -> Result<'gc, Self> {
        let (length, wide) = parts.clone().fold((0usize, false), |(length, wide), part| {
            (length.saturating_add(part.len()), wide || part.needs_wide_storage())
        });
        Error::unless_room_for(gc, length, if wide { 4 } else { 1 })?;
        let storage = if wide {
            gc.units(kind::STRING_STORAGE, length, |units| {
                parts.fold(units, |rest, part| part.copy_into_units(rest));
            })
        } else {
            gc.bytes(kind::STRING_STORAGE, length, |bytes| {
                parts.fold(bytes, |rest, part| part.copy_into_bytes(rest));
            })
        };
        Ok(Str::around(gc, storage.map_err(|_| Error::out_of_memory(gc))?))
    }

    #[inline]
    pub fn copy_of(gc: Gc<'gc>, chars: Chars<'gc>) -> Result<'gc, Self> {
        Str::concatenate(gc, std::iter::once(chars))
    }

    pub fn filled(gc: Gc<'gc>, length: usize, fill: char) -> Result<'gc, Self> {
        Error::unless_room_for(gc, length, if is_wide(fill) { 4 } else { 1 })?;
        let storage = storage_for(gc, length, is_wide(fill), std::iter::repeat(fill));
        Ok(Str::around(gc, storage.map_err(|_| Error::out_of_memory(gc))?))
    }

    /// For the storage of [`filled`](Self::filled), if that is big.
    pub fn plan(gc: Gc<'gc>, length: usize, fill: char) -> Result<'gc, Option<Plan>> {
        Error::unless_room_for(gc, length, if is_wide(fill) { 4 } else { 1 })?;
        Ok(match u8::try_from(fill) {
            Ok(byte) => gc.plan_bytes(kind::STRING_STORAGE, length, [byte; 8]),
            Err(_) => gc.plan_units(kind::STRING_STORAGE, length, fill.into()),
        })
    }

    #[inline(always)]
    pub fn chars(self) -> Chars<'gc> {
        let storage = self.0.slots()[0].get().as_object();
        match storage.and_then(Object::bytes) {
            Some(bytes) => Chars::Narrow(bytes),
            None => Chars::Wide(storage.and_then(Object::units).unwrap_or_default()),
        }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.chars().len()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<char> {
        self.chars().get(index)
    }

    /// `None` if `index` is out of range.
    #[inline]
    pub fn set(self, gc: Gc<'gc>, index: usize, c: char) -> Option<()> {
        match self.chars() {
            Chars::Wide(units) => units.get(index).map(|unit| unit.store(c.into(), Relaxed)),
            Chars::Narrow(bytes) if !is_wide(c) => {
                bytes.get(index).map(|byte| byte.store(c as u8, Relaxed))
            }
            narrow => {
                let storage = storage_for(gc, narrow.len(), true, narrow.iter());
                self.0.slots()[0].set(gc, storage.unwrap_or_else(|error| error.abort()).word());
                self.set(gc, index, c)
            }
        }
    }

    #[inline]
    pub fn to_text(self) -> String {
        let chars = self.chars();
        // Most of what goes to Rust is too short for blocks.
        if let Chars::Narrow(bytes) = chars
            && bytes.len() < BLOCK
            && let Some(text) = load_ascii(bytes)
        {
            return text;
        }
        let mut text = String::with_capacity(chars.len());
        chars.append_to(&mut text);
        text
    }
}

impl fmt::Display for Str<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().iter().try_for_each(|c| f.write_char(c))
    }
}
