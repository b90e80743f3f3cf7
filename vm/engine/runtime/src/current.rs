//! From a [`Vm`] to what this layer knows of its thread.

use std::any::Any;
use std::ops::Deref;

use sleight_datum::heap_struct;
use sleight_objects::{Vm, kind};

use crate::{Interrupter, Runtime, ThreadHandle};

heap_struct! {
    /// What this layer keeps on the heap for a thread.
    pub(crate) struct ThreadState(kind::THREAD_STATE, "thread") {
        handle: ThreadHandle<'gc>,
        /// How much the thread had allocated when it last charged its budgets.
        charged_bytes / set_charged_bytes: usize,
        /// How many polls in a row have put interrupts off for the sake of a winder.
        postponements / set_postponements: usize,
    }
}

/// The thread that a [`Vm`] stands for, with its interrupts and its limits.
#[derive(Clone, Copy)]
pub struct CurrentThread<'gc>(Vm<'gc>);

impl<'gc> Deref for CurrentThread<'gc> {
    type Target = Vm<'gc>;

    #[inline(always)]
    fn deref(&self) -> &Vm<'gc> {
        &self.0
    }
}

impl<'gc> CurrentThread<'gc> {
    #[inline(always)]
    pub(crate) fn state(self) -> ThreadState<'gc> {
        self.context.thread.get().expect("a runtime gives each thread its state")
    }

    #[inline]
    pub fn handle(self) -> ThreadHandle<'gc> {
        self.state().handle()
    }

    #[inline]
    pub fn interrupter(self) -> &'gc Interrupter {
        self.handle().interrupter()
    }
}

/// The methods of [`Vm`] that know of this layer.
pub trait InRuntime<'gc> {
    fn runtime(self) -> &'gc Runtime;

    fn thread(self) -> CurrentThread<'gc>;
}

impl<'gc> InRuntime<'gc> for Vm<'gc> {
    #[inline]
    fn runtime(self) -> &'gc Runtime {
        let services: &dyn Any = &*self.context.services;
        services.downcast_ref().expect("a runtime serves its own threads")
    }

    #[inline(always)]
    fn thread(self) -> CurrentThread<'gc> {
        CurrentThread(self)
    }
}
