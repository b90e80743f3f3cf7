//! Bytevectors.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use sleight_gc::{Gc, Object};

use crate::{Error, Result, kind, value_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bytevector<'gc>(Object<'gc>);

value_view!(Bytevector, "bytevector", |value| value.as_object(kind::BYTEVECTOR));

impl<'gc> Bytevector<'gc> {
    pub fn new(gc: Gc<'gc>, bytes: &[u8]) -> Self {
        let object = gc.bytes(kind::BYTEVECTOR, bytes.len(), |body| body.copy_from_slice(bytes));
        Bytevector(object.unwrap_or_else(|error| error.abort()))
    }

    /// Zero until `init` writes it.
    pub fn build(gc: Gc<'gc>, length: usize, init: impl FnOnce(&mut [u8])) -> Result<'gc, Self> {
        gc.bytes(kind::BYTEVECTOR, length, init)
            .map(Bytevector)
            .map_err(|_| Error::out_of_memory(gc))
    }

    #[inline(always)]
    pub fn bytes(self) -> &'gc [AtomicU8] {
        self.0.bytes().unwrap_or_default()
    }

    pub fn to_vec(self) -> Vec<u8> {
        self.bytes().iter().map(|byte| byte.load(Relaxed)).collect()
    }
}
