//! Seeded tests of the numeric tower.

mod laws;
mod text;

use fastrand::Rng;
use sleight_datum::number::{self, Integer};
use sleight_datum::{Gc, Value, with_heap};

/// Runs `check` on the same stream of random choices every time.
fn for_cases(count: usize, check: impl for<'gc> Fn(Gc<'gc>, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    with_heap(|gc| (0..count).for_each(|_| check(gc, &mut rng)));
}

/// An integer of up to `max_limbs`, rich in the limbs where carries and borrows go wrong.
fn any_integer<'gc>(gc: Gc<'gc>, rng: &mut Rng, max_limbs: usize) -> Integer<'gc> {
    let limbs: Vec<u64> = (0..rng.usize(..=max_limbs))
        .map(|_| match rng.u8(..4) {
            0 => (1u64 << rng.u32(60..64)).wrapping_add_signed(rng.i64(-1..=1)),
            1 => rng.i64(-2..=2) as u64,
            _ => rng.u64(..) >> rng.u32(..64),
        })
        .collect();
    Integer::from_limbs(gc, rng.bool(), &limbs)
}

fn any_flonum(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => f64::from_bits(rng.u64(..) >> rng.u32(..64)),
        1 => f64::from_bits(rng.u64(..) << 52),
        2 => f64::from(rng.i32(-99_999..99_999)) * 10f64.powi(rng.i32(-12..24)),
        _ => f64::from_bits(rng.u64(..)),
    }
}

fn text(value: Value<'_>, radix: u32) -> String {
    let mut text = String::new();
    number::write(&mut text, value, radix);
    text
}
