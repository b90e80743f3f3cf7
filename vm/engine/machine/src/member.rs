//! A thread's machine and context, as the collector sees them.
//!
//! Both are shown at each safepoint, so opening a scope loads nothing and closing one stores
//! nothing. That matters to a host, each of whose calls takes several.

use std::ptr::NonNull;
use std::sync::Arc;

use sleight_datum::Gc;
use sleight_datum::gc::{Mutator, Trace};
use sleight_objects::{Context, Vm};

use crate::{Machine, Settings};

struct Traced {
    machine: Machine,
    /// Its real lifetime is that of whichever scope is open.
    context: Context<'static>,
}

impl Trace for Traced {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut u64)) {
        /// # Safety
        /// `T` must be a view of a heap object.
        unsafe fn word<T>(view: &mut T) -> &mut u64 {
            const { assert!(size_of::<T>() == size_of::<u64>()) };
            // SAFETY: a view is its word, and is still a view of that object after a move.
            unsafe { &mut *std::ptr::from_mut(view).cast() }
        }

        self.machine.stack.trace(visit);
        // With no `..`, a new field cannot be forgotten.
        let Context {
            world: _,
            services: _,
            library: _,
            wait: _,
            globals,
            thread,
            frames,
            extent,
            base,
            fluids,
            marks,
        } = &mut self.context;
        let (cached, states) = fluids.parts_mut();
        // SAFETY: these are all views.
        unsafe {
            visit(word(globals));
            visit(word(thread));
            states.into_iter().for_each(|state| visit(word(state)));
            let references = cached.chain(marks.values_mut()).filter(|it| it.0.is_reference());
            references.for_each(|value| visit(word(value)));
            frames.get_mut().iter_mut().for_each(|frames| visit(word(frames)));
            for extent in [extent, base].into_iter().flat_map(|cell| cell.get_mut()) {
                visit(word(extent));
            }
        }
    }
}

/// One thread's membership of a runtime.
pub struct Member {
    mutator: Mutator,
    /// Owned; a raw pointer because the collector has one too while the mutator rests.
    traced: NonNull<Traced>,
    is_resting: bool,
}

// SAFETY: no part has anything to do with the thread that made it, as no wait is pending between
// two runs. The collector touches them only while the mutator is parked, whichever thread parked
// it.
unsafe impl Send for Member {}

impl Member {
    pub fn new(
        mut mutator: Mutator,
        settings: Arc<Settings>,
        context: impl for<'gc> FnOnce(Gc<'gc>) -> Context<'gc>,
    ) -> Member {
        mutator.reserve_poll_bound();
        let context = mutator.enter(|gc| {
            let context = context(gc);
            // SAFETY: every safepoint of the mutator shows the collector these words.
            unsafe { std::mem::transmute::<Context<'_>, Context<'static>>(context) }
        });
        let traced = Box::new(Traced { machine: Machine::new(settings), context });
        Member { mutator, traced: NonNull::from(Box::leak(traced)), is_resting: false }
    }

    /// Lets collections go ahead without this member until it is next used.
    #[inline(always)]
    pub fn rest(&mut self) {
        if !std::mem::replace(&mut self.is_resting, true) {
            // SAFETY: it shows every word that the thread will use again, and `parts` is the only
            // way to it or to the mutator.
            unsafe { self.mutator.rest_with(self.traced) };
        }
    }

    #[inline(always)]
    fn parts(&mut self) -> (&mut Mutator, &mut Traced) {
        // SAFETY: the flag is true exactly while the mutator rests, and after that the collector
        // has let go.
        unsafe {
            if self.is_resting {
                self.is_resting = false;
                self.mutator.end_rest();
            }
            (&mut self.mutator, self.traced.as_mut())
        }
    }

    #[inline(always)]
    pub fn safepoint(&mut self) {
        let (mutator, traced) = self.parts();
        // SAFETY: it shows every word that the thread will use again.
        unsafe { mutator.safepoint_with(traced) }
    }

    pub fn blocking<R>(&mut self, wait: impl FnOnce() -> R) -> R {
        let (mutator, traced) = self.parts();
        // SAFETY: as above.
        unsafe { mutator.blocking_with(traced, wait) }
    }

    #[inline(always)]
    pub fn scope<R>(&mut self, body: impl for<'gc> FnOnce(Vm<'gc>, &mut Machine) -> R) -> R {
        let (mutator, Traced { machine, context }) = self.parts();
        let context = std::ptr::from_ref(context);
        // SAFETY: the context's words are of this heap and up to date. `body` has to work for any
        // lifetime, so nothing that borrows the context can outlive the call.
        mutator.enter(|gc| body(Vm { gc, context: unsafe { &*context.cast() } }, machine))
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        // SAFETY: it came from a box.
        drop(unsafe { Box::from_raw(self.parts().1) });
    }
}
