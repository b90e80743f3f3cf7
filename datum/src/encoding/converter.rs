//! The encodings that the system converts, one character at a time.
//!
//! A reader may look at the same bytes any number of times before it consumes them: it peeks,
//! searches for a delimiter, or starts again after a wait. In most encodings the bytes then mean
//! the same each time. In a *modal* one, such as ISO-2022-JP or UTF-7, shift sequences change the
//! meaning of what follows, and iconv's state cannot be wound back. So each byte is given to iconv
//! just once, in order, and the outcome is remembered until the byte is consumed.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::{CStr, CString};

use super::Decoded;
use super::iconv::{Iconv, Stop};

/// Code points in the machine's byte order. iconv reaches any encoding from these in one step.
const WIDE: &CStr = c"WCHAR_T";

/// What some bytes turned out to be.
#[derive(Clone, Copy)]
enum Step {
    /// So many bytes that only change the meaning of later ones.
    Shift(usize),
    /// A code point and its size.
    Code(u32, usize),
    Invalid(usize),
}

pub struct Converter {
    name: CString,
    is_modal: bool,
    keeps_ascii: bool,
    encoder: RefCell<Iconv>,
    decoder: RefCell<Decoder>,
}

struct Decoder {
    iconv: Iconv,
    /// What cannot be found out again, by offset in the bytes that are not consumed.
    memo: VecDeque<Option<Step>>,
    /// Scratch space for iconv's output.
    wide: Vec<u8>,
}

fn wide(c: char) -> [u8; 4] {
    u32::from(c).to_ne_bytes()
}

impl Converter {
    /// `None` if the system does not know `name`.
    pub(super) fn open(name: &str) -> Option<Converter> {
        let name = CString::new(name).ok()?;
        let (mut encoder, mut decoder) = (Iconv::open(WIDE, &name)?, Decoder::open(&name)?);

        // Every modal encoding has this character, and has to shift back after it.
        let (mut sample, mut shift_back) = (Vec::new(), Vec::new());
        let has_sample = encoder.convert(&mut &wide('日')[..], &mut sample).is_ok();
        encoder.finish(&mut shift_back);
        let is_modal = has_sample && !shift_back.is_empty();

        let ascii: Vec<u8> = (0..0x80).collect();
        _ = decoder.iconv.convert(&mut &ascii[..], &mut decoder.wide);
        decoder.iconv.finish(&mut decoder.wide);
        let keeps_ascii =
            !is_modal && ('\0'..='\x7f').flat_map(wide).eq(decoder.wide.iter().copied());

        let (encoder, decoder) = (encoder.into(), decoder.into());
        Some(Converter { name, is_modal, keeps_ascii, encoder, decoder })
    }

    pub(super) fn name(&self) -> &str {
        self.name.to_str().unwrap_or_default()
    }

    pub(super) fn extends_ascii(&self) -> bool {
        self.keeps_ascii && self.decoder.borrow().memo.is_empty()
    }

    /// The character at `offset` in the unconsumed `bytes`, with any shifts before it, unless it
    /// takes more bytes to tell.
    pub(super) fn decode(&self, bytes: &[u8], offset: usize) -> Option<Decoded> {
        self.decoder.borrow_mut().decode(bytes, offset, self.is_modal)
    }

    /// Whether nothing but shifts lies between `offset` and `end`.
    pub(super) fn has_only_shifts(&self, mut offset: usize, end: usize) -> bool {
        while let Some(Some(Step::Shift(size))) = self.decoder.borrow().memo.get(offset) {
            offset += size;
        }
        offset >= end
    }

    /// Appends `chars`, if the encoding has them, and ends in the initial shift state. So the
    /// output is always whole, and a port can be flushed, moved or dropped at any time.
    pub(super) fn encode(&self, out: &mut Vec<u8>, chars: &[char]) -> bool {
        let (mut encoder, start) = (self.encoder.borrow_mut(), out.len());
        let result = chars.iter().try_for_each(|&c| encoder.convert(&mut &wide(c)[..], out));
        encoder.finish(out);
        if result.is_err() {
            out.truncate(start);
        }
        // glibc accepts the tag characters of Unicode, and writes nothing for them.
        out.len() > start
    }

    pub(super) fn note_consumed(&self, count: usize) {
        let memo = &mut self.decoder.borrow_mut().memo;
        memo.drain(..count.min(memo.len()));
    }

    /// Bytes that are put back begin in the initial shift state, and leave the present one alone.
    pub(super) fn note_unread(&self, bytes: &[u8]) {
        let mut steps = VecDeque::new();
        if let Some(mut fresh) = self.is_modal.then(|| Decoder::open(&self.name)).flatten() {
            let mut offset = 0;
            while let Some(Decoded::Char(_, size) | Decoded::Invalid(size)) =
                fresh.decode(bytes, offset, true)
            {
                offset += size;
            }
            steps = fresh.memo;
        }
        let memo = &mut self.decoder.borrow_mut().memo;
        if !(memo.is_empty() && steps.is_empty()) {
            steps.resize(bytes.len(), None);
            steps.into_iter().rev().for_each(|step| memo.push_front(step));
        }
    }

    pub(super) fn reset(&self) {
        let decoder = &mut *self.decoder.borrow_mut();
        decoder.iconv.finish(&mut Vec::new());
        decoder.memo.clear();
    }
}

impl Decoder {
    fn open(name: &CStr) -> Option<Decoder> {
        Some(Decoder { iconv: Iconv::open(name, WIDE)?, memo: VecDeque::new(), wide: Vec::new() })
    }

    fn decode(&mut self, bytes: &[u8], offset: usize, is_modal: bool) -> Option<Decoded> {
        let mut at = offset;
        loop {
            let known = self.memo.get(at).copied().flatten();
            let step = known.or_else(|| self.step(bytes, at, is_modal))?;
            if is_modal {
                self.remember(at, step);
            }
            match step {
                Step::Shift(size) => at += size,
                Step::Code(code, size) => return Some(Decoded::scalar(code, at - offset + size)),
                Step::Invalid(size) => return Some(Decoded::Invalid(at - offset + size)),
            }
        }
    }

    /// Offers iconv one more byte at a time until it makes something of them. As in Guile, all the
    /// bytes that it took to tell count as one invalid character.
    fn step(&mut self, bytes: &[u8], at: usize, is_modal: bool) -> Option<Step> {
        for end in at + 1..=bytes.len() {
            let mut unused = &bytes[at..end];
            self.wide.clear();
            let result = self.iconv.convert(&mut unused, &mut self.wide);
            if !is_modal {
                // Some converters hold a letter back in case an accent follows it.
                self.iconv.finish(&mut self.wide);
            }
            return Some(match (end - at - unused.len(), result) {
                (0, Err(Stop::Incomplete)) => continue,
                (0, _) => Step::Invalid(end - at),
                // Some converters move past what they refuse.
                (_, Err(Stop::Invalid)) if self.wide.is_empty() => Step::Invalid(end - at),
                (size, _) if self.wide.is_empty() => Step::Shift(size),
                (size, _) => self.first_of_output(at, size),
            });
        }
        None
    }

    /// A few codes stand for several characters, such as a letter and its accent. Each character
    /// after the first is given one of the code's last bytes, so that it has an offset of its own.
    fn first_of_output(&mut self, at: usize, size: usize) -> Step {
        let count = self.wide.len() / 4;
        if count > size {
            return Step::Invalid(size);
        }
        let code = |wide: &[u8], index: usize| u32::from_ne_bytes(wide.as_chunks().0[index]);
        for index in 1..count {
            self.remember(at + size - count + index, Step::Code(code(&self.wide, index), 1));
        }
        Step::Code(code(&self.wide, 0), size + 1 - count)
    }

    fn remember(&mut self, at: usize, step: Step) {
        if self.memo.len() <= at {
            self.memo.resize(at + 1, None);
        }
        self.memo[at] = Some(step);
    }
}
