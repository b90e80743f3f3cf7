//! A stack in chunks. A `Vec` copies itself to grow, which would make a pause as long as the data.

use std::mem;

const CHUNK: usize = 4096;

pub(crate) struct ChunkedStack<T> {
    top: Vec<T>,
    /// None of these is empty.
    below: Vec<Vec<T>>,
}

impl<T> Default for ChunkedStack<T> {
    fn default() -> Self {
        ChunkedStack { top: Vec::new(), below: Vec::new() }
    }
}

impl<T> ChunkedStack<T> {
    pub fn len(&self) -> usize {
        self.top.len() + self.below.iter().map(Vec::len).sum::<usize>()
    }

    pub fn is_empty(&self) -> bool {
        self.top.is_empty() && self.below.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.top.len() == self.top.capacity() {
            self.make_room();
        }
        self.top.push(item);
    }

    #[cold]
    fn make_room(&mut self) {
        if self.top.len() >= CHUNK {
            self.below.push(mem::replace(&mut self.top, Vec::with_capacity(CHUNK)));
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.top.pop().or_else(|| self.uncover())
    }

    #[cold]
    fn uncover(&mut self) -> Option<T> {
        self.top = self.below.pop()?;
        self.top.pop()
    }

    /// Takes over the items of `other`, in no particular order, without copying them.
    pub fn append(&mut self, other: &mut ChunkedStack<T>) {
        self.below.append(&mut other.below);
        if !other.top.is_empty() {
            self.below.push(mem::take(&mut other.top));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.below.iter().flatten().chain(&self.top)
    }
}

impl<T> Extend<T> for ChunkedStack<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.push(item));
    }
}
