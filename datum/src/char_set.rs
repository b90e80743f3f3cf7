//! Sets of characters.
//!
//! A set points to immutable limbs: a bitmap of Latin-1, and then the code points at which
//! membership changes, in order. Changing a set replaces its limbs.

use std::ops::{Range, RangeInclusive};

use sleight_gc::{Fixed, Gc, Object};

use crate::{kind, value_view};

const BITMAP_LIMBS: usize = 4;
/// The edges of the set of all characters, which leaves out the surrogates.
const UNICODE: [u64; 4] = [0, 0xd800, 0xe000, 0x11_0000];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CharSet<'gc>(Fixed<'gc, 1>);

value_view!(CharSet, "character set", |value| value.0.as_fixed(kind::CHAR_SET));

/// The edges of the set of code points for which `rule` holds of membership in `a` and in `b`.
fn merge_edges<'a>(
    mut a: &'a [u64],
    mut b: &'a [u64],
    rule: impl Fn(bool, bool) -> bool,
) -> Vec<u64> {
    let (mut edges, mut in_a, mut in_b) = (Vec::new(), false, false);
    while let Some(&edge) = a.first().into_iter().chain(b.first()).min() {
        for (side, inside) in [(&mut a, &mut in_a), (&mut b, &mut in_b)] {
            if side.first() == Some(&edge) {
                *side = &side[1..];
                *inside = !*inside;
            }
        }
        if rule(in_a, in_b) != (edges.len() % 2 == 1) {
            edges.push(edge);
        }
    }
    edges
}

impl<'gc> CharSet<'gc> {
    fn from_edges(gc: Gc<'gc>, edges: &[u64]) -> Self {
        let mut limbs = [&[0; BITMAP_LIMBS], edges].concat();
        for code in edges.chunks_exact(2).flat_map(|run| run[0]..run[1].min(256)) {
            limbs[code as usize / 64] |= 1 << (code % 64);
        }
        CharSet(gc.fixed(kind::CHAR_SET, [gc.limbs(kind::CHAR_SET_STORAGE, &limbs).word()]))
    }

    /// The ranges may overlap and come in any order. What is not a character is left out.
    pub fn from_ranges(gc: Gc<'gc>, ranges: impl IntoIterator<Item = Range<u32>>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        let mut edges: Vec<u64> = Vec::new();
        for Range { start, end } in ranges {
            match edges.last_mut() {
                Some(last) if *last >= start.into() => *last = (*last).max(end.into()),
                _ => edges.extend([u64::from(start), u64::from(end)]),
            }
        }
        CharSet::from_edges(gc, &merge_edges(&edges, &UNICODE, |a, b| a && b))
    }

    pub fn from_chars(gc: Gc<'gc>, chars: impl IntoIterator<Item = char>) -> Self {
        CharSet::from_ranges(gc, chars.into_iter().map(|c| u32::from(c)..u32::from(c) + 1))
    }

    #[inline(always)]
    fn limbs(self) -> &'gc [u64] {
        let storage = self.0.slots()[0].get().as_object();
        storage.and_then(Object::limbs).unwrap_or(&[0; BITMAP_LIMBS])
    }

    fn edges(self) -> &'gc [u64] {
        &self.limbs()[BITMAP_LIMBS..]
    }

    #[inline]
    pub fn contains(self, c: char) -> bool {
        match u8::try_from(c) {
            Ok(code) => self.limbs()[usize::from(code / 64)] >> (code % 64) & 1 == 1,
            Err(_) => self.edges().partition_point(|&edge| edge <= c.into()) % 2 == 1,
        }
    }

    /// The least member whose code point is `code` or more.
    pub fn first_from(self, code: u32) -> Option<char> {
        let edges = self.edges();
        let passed = edges.partition_point(|&edge| edge <= code.into());
        char::from_u32(if passed % 2 == 1 { code } else { *edges.get(passed)? as u32 })
    }

    /// The runs of consecutive members, in order.
    pub fn runs(self) -> impl DoubleEndedIterator<Item = RangeInclusive<char>> + Clone {
        let character = |code: u64| char::from_u32(code as u32).unwrap_or_default();
        self.edges().chunks_exact(2).map(move |run| character(run[0])..=character(run[1] - 1))
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = char> + Clone {
        self.runs().flatten()
    }

    pub fn size(self) -> usize {
        self.edges().chunks_exact(2).map(|run| (run[1] - run[0]) as usize).sum()
    }

    /// The characters for which `rule` holds of membership in the two sets. It must not hold of
    /// those that are in neither.
    pub fn combine(self, gc: Gc<'gc>, other: Self, rule: impl Fn(bool, bool) -> bool) -> Self {
        CharSet::from_edges(gc, &merge_edges(self.edges(), other.edges(), rule))
    }

    pub fn complement(self, gc: Gc<'gc>) -> Self {
        CharSet::from_edges(gc, &merge_edges(self.edges(), &UNICODE, |a, b| !a && b))
    }

    pub fn is_subset(self, other: Self) -> bool {
        merge_edges(self.edges(), other.edges(), |a, b| a && !b).is_empty()
    }

    pub fn copy(self, gc: Gc<'gc>) -> Self {
        CharSet(gc.fixed(kind::CHAR_SET, [self.0.slots()[0].get()]))
    }

    /// Gives this set the members of `other`.
    pub fn assign(self, gc: Gc<'gc>, other: Self) {
        self.0.slots()[0].set(gc, other.0.slots()[0].get());
    }
}
