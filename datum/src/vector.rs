//! Vectors.

use sleight_gc::{Gc, Object};

use crate::{Error, FromValue, Result, Value, kind, value_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vector<'gc>(Object<'gc>);

value_view!(Vector, "vector", |value| value.as_object(kind::VECTOR));

impl<'gc> Vector<'gc> {
    #[inline]
    pub fn new<T: Copy + Into<Value<'gc>>>(gc: Gc<'gc>, items: &[T]) -> Self {
        let object = gc.object(kind::VECTOR, items.len(), |index| items[index].into().0);
        Vector(object.unwrap_or_else(|error| error.abort()))
    }

    /// Calls `item` for each index in order.
    #[inline]
    pub fn from_fn(
        gc: Gc<'gc>,
        length: usize,
        mut item: impl FnMut(usize) -> Value<'gc>,
    ) -> Result<'gc, Self> {
        Error::unless_room_for(gc, length, size_of::<Value>())?;
        let object = gc.object(kind::VECTOR, length, |index| item(index).0);
        object.map(Vector).map_err(|_| Error::out_of_memory(gc))
    }

    pub fn filled(gc: Gc<'gc>, length: usize, fill: Value<'gc>) -> Result<'gc, Self> {
        Vector::from_fn(gc, length, |_| fill)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.slots().len()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Value<'gc>> {
        self.0.slots().get(index).map(|slot| Value(slot.get()))
    }

    /// `None` if `index` is out of range.
    #[inline(always)]
    pub fn set(self, gc: Gc<'gc>, index: usize, value: Value<'gc>) -> Option<()> {
        self.0.slots().get(index).map(|slot| slot.set(gc, value.0))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value<'gc>> + ExactSizeIterator + Clone {
        self.0.slots().iter().map(|slot| Value(slot.get()))
    }

    /// The items of a vector that Rust code filled with `T`s and no program can change.
    #[inline]
    pub fn each<T: FromValue<'gc>>(
        self,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Clone {
        self.iter().map(|item| item.get().expect("a private vector holds what was put in it"))
    }
}
