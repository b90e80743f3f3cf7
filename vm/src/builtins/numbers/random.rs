//! Pseudo-random numbers. A seed gives the same numbers as it does in Guile, so the generator is
//! the same: Marsaglia's multiply-with-carry.

use std::f64::consts::TAU;
use std::hash::{BuildHasher, RandomState as Entropy};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use sleight_datum::gc::Object;
use sleight_datum::number::{self, Integer};
use sleight_datum::{Error, Gc, IntoValue, List, Result, Str, Symbol, Value, value_view};
use sleight_engine::{Vm, builtins};

use crate::kind;

const MULTIPLIER: u64 = 2_131_995_753;
const GENERATOR_NAME: &str = "multiply-with-carry";

/// Four units: the last output, the carry, and the bits of a spare normal deviate or of zero.
/// Threads that share a state without a lock may draw the same number twice.
#[derive(Clone, Copy)]
struct RandomState<'gc>(Object<'gc>);

value_view!(RandomState, "random state", |value| value.as_object(kind::RANDOM_STATE));

impl<'gc> RandomState<'gc> {
    fn new(gc: Gc<'gc>, units: [u32; 4]) -> Self {
        let object = gc.units(kind::RANDOM_STATE, units.len(), |body| body.copy_from_slice(&units));
        RandomState(object.unwrap_or_else(|error| error.abort()))
    }

    fn seeded(gc: Gc<'gc>, seed: &[u8]) -> Self {
        let mut halves = [0u32; 2];
        for (index, &byte) in seed.iter().enumerate() {
            let half = &mut halves[index / 4 % 2];
            *half = half.wrapping_add(u32::from(byte) << (index % 4 * 8));
        }
        // The generator never leaves either of these two states.
        let is_stuck = halves == [0, 0] || halves == [u32::MAX, MULTIPLIER as u32 - 1];
        RandomState::new(gc, [halves[0], halves[1] + u32::from(is_stuck), 0, 0])
    }

    fn units(self) -> &'gc [AtomicU32; 4] {
        self.0.units().and_then(<[_]>::as_array).expect("a random state has four units")
    }

    fn next(self) -> u32 {
        let [output, carry, ..] = self.units();
        let wide = MULTIPLIER * u64::from(output.load(Relaxed)) + u64::from(carry.load(Relaxed));
        output.store(wide as u32, Relaxed);
        carry.store((wide >> 32) as u32, Relaxed);
        wide as u32
    }

    /// `count` bits, from 1 to 64. The high half is drawn first.
    fn bits(self, count: u64) -> u64 {
        let high = if count > 32 { u64::from(self.next()) << 32 } else { 0 };
        (high | u64::from(self.next())) & u64::MAX >> (64 - count)
    }

    /// Draws as many bits as the positive `limit` has until they make a number below it.
    fn below(self, gc: Gc<'gc>, limit: Integer<'gc>) -> Integer<'gc> {
        let length = limit.bit_length();
        loop {
            let candidate = if length <= 64 {
                Integer::new(gc, self.bits(length))
            } else {
                let draw = |index: u64| self.bits((length - index * 64).min(64));
                let mut limbs: Vec<u64> = (0..length.div_ceil(64)).rev().map(draw).collect();
                limbs.reverse();
                Integer::from_limbs(gc, false, &limbs)
            };
            if candidate < limit {
                return candidate;
            }
        }
    }

    fn uniform(self) -> f64 {
        let scale = f64::from(u32::MAX);
        (f64::from(self.next()) / scale + f64::from(self.next())) / scale
    }

    /// The Box-Muller transform makes two deviates at a time.
    fn normal(self) -> f64 {
        let [.., low, high] = self.units();
        let spare = u64::from(high.swap(0, Relaxed)) << 32 | u64::from(low.swap(0, Relaxed));
        if spare != 0 {
            return f64::from_bits(spare);
        }
        let radius = (-2.0 * self.uniform().ln()).sqrt();
        let angle = TAU * self.uniform();
        let spare = (radius * angle.cos()).to_bits();
        low.store(spare as u32, Relaxed);
        high.store((spare >> 32) as u32, Relaxed);
        radius * angle.sin()
    }
}

builtins!(
    /// A number from zero up to `limit`, an exact integer or an inexact real, and of that type.
    #[builtin(name("$random"), needs(Nothing))]
    fn random(vm: Vm<'gc>, limit: Value<'gc>, state: Value<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        let draw = || {
            let state: RandomState = state.expect(gc)?;
            if let Some(limit) = limit.as_flonum() {
                return Ok((limit * state.uniform()).into_value(gc));
            }
            match limit.expect::<Integer>(gc)? {
                limit if limit.sign().is_gt() => Ok(state.below(gc, limit).into()),
                _ => Err(Error::out_of_range(gc, limit)),
            }
        };
        draw().map_err(|error| error.in_procedure(gc, "random"))
    }

    /// An inexact real from 0 up to 1.
    #[builtin(name("$random:uniform"), needs(Nothing))]
    fn uniform(state: RandomState<'gc>) -> f64 {
        state.uniform()
    }

    /// A draw from the normal distribution with mean 0 and deviation 1.
    #[builtin(name("$random:normal"), needs(Nothing))]
    fn normal(state: RandomState<'gc>) -> f64 {
        state.normal()
    }

    /// A new state that will give the same numbers as `state`.
    #[builtin(name("$copy-random-state"), needs(Nothing))]
    fn copy(vm: Vm<'gc>, state: RandomState<'gc>) -> RandomState<'gc> {
        RandomState::new(vm.gc, state.units().each_ref().map(|unit| unit.load(Relaxed)))
    }

    /// A new random state that depends only on `seed`, a number or a string.
    #[builtin(name("seed->random-state"), needs(Nothing))]
    fn from_seed(vm: Vm<'gc>, seed: Value<'gc>) -> Result<'gc, RandomState<'gc>> {
        let mut text = String::new();
        if number::is_number(seed) {
            number::write_in_time(vm.gc, &mut text, seed, 10)?;
        } else {
            seed.expect::<Str>(vm.gc)?.chars().append_to(&mut text);
        }
        Ok(RandomState::seeded(vm.gc, text.as_bytes()))
    }

    /// A new random state, seeded by the operating system.
    #[builtin(name("random-state-from-platform"), needs(Nothing))]
    fn from_platform(vm: Vm<'gc>) -> RandomState<'gc> {
        RandomState::seeded(vm.gc, &Entropy::new().hash_one(()).to_le_bytes())
    }

    /// `state` in a form that can be written, read back and given to `datum->random-state`.
    #[builtin(name("random-state->datum"), needs(Nothing))]
    fn to_datum(vm: Vm<'gc>, state: RandomState<'gc>) -> Value<'gc> {
        let [output, carry, ..] = state.units().each_ref().map(|unit| unit.load(Relaxed).into());
        Value::list(vm.gc, &[Symbol::intern(vm.gc, GENERATOR_NAME).into(), output, carry])
    }

    /// The random state that `random-state->datum` made `datum` from.
    #[builtin(name("datum->random-state"), needs(Nothing))]
    fn from_datum(vm: Vm<'gc>, datum: List<'gc>) -> Result<'gc, RandomState<'gc>> {
        let gc = vm.gc;
        match datum.iter().collect::<Vec<_>>()[..] {
            [name, output, carry] if name == Symbol::intern(gc, GENERATOR_NAME).into() => {
                let halves = [output.expect::<u32>(gc)?, carry.expect(gc)?];
                Ok(RandomState::seeded(gc, halves.map(u32::to_le_bytes).as_flattened()))
            }
            _ => Err(Error::wrong_type(gc, "the datum of a random state", datum.into())),
        }
    }
);
