//! Reading shared bytes many at a time.
//!
//! The compiler never merges atomic loads, so a loop over them runs a byte at a time.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

pub const BLOCK: usize = 16;

/// The same as a relaxed load of each byte.
#[inline(always)]
pub fn load_block(block: &[AtomicU8; BLOCK]) -> [u8; BLOCK] {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the instruction reads just the block, and no byte of it can tear, so it does nothing
    // that relaxed loads could not. Any sixteen bytes are an array of them.
    unsafe {
        let bytes: std::arch::x86_64::__m128i;
        std::arch::asm!(
            "movdqu {bytes}, [{block}]",
            bytes = out(xmm_reg) bytes,
            block = in(reg) block,
            options(readonly, nostack, preserves_flags),
        );
        std::mem::transmute(bytes)
    }
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    block.each_ref().map(|byte| byte.load(Relaxed))
}

/// Copies `from` into `to`, which must be as long.
#[inline]
pub fn load_bytes(from: &[AtomicU8], to: &mut [u8]) {
    debug_assert_eq!(from.len(), to.len());
    let (Some(from_last), Some(to_last)) = (from.last_chunk(), to.last_chunk_mut()) else {
        return to.iter_mut().zip(from).for_each(|(to, byte)| *to = byte.load(Relaxed));
    };
    // The last block overlaps the one before, so there are no odd bytes left.
    *to_last = load_block(from_last);
    let blocks = to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0);
    blocks.for_each(|(to, block)| *to = load_block(block));
}

/// A copy of a few bytes, if they are all ASCII.
#[inline(always)]
pub fn load_ascii(from: &[AtomicU8]) -> Option<String> {
    let mut all_bits = 0;
    let load = |byte: &AtomicU8| {
        let byte = byte.load(Relaxed);
        all_bits |= byte;
        byte
    };
    let bytes: Vec<u8> = from.iter().map(load).collect();
    // SAFETY: ASCII is UTF-8, and it is the copy that was tested.
    all_bits.is_ascii().then(|| unsafe { String::from_utf8_unchecked(bytes) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_ascii_is_taken_for_text() {
        let load = |bytes: [u8; 3]| load_ascii(&bytes.map(AtomicU8::new));
        assert_eq!([*b"ab\x7f", *b"\xc3\xa9a"].map(load), [Some("ab\x7f".into()), None]);
    }

    #[test]
    fn copies_every_length_from_every_alignment() {
        let shared: Vec<_> = (0..100).map(AtomicU8::new).collect();
        for (start, length) in (0..BLOCK).flat_map(|start| (0..70).map(move |n| (start, n))) {
            let mut copy = vec![0; length];
            load_bytes(&shared[start..start + length], &mut copy);
            assert!(copy.into_iter().map(usize::from).eq(start..start + length));
        }
    }
}
