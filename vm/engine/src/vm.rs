//! A running thread, as built-ins and the compiler see it.

use std::cell::Cell;

use parking_lot::ReentrantMutexGuard;
use sleight_datum::{Gc, HashTable, Result, Symbol, Weakness, heap_struct};

use crate::continuation::{Extent, Segment};
use crate::machine::Callee;
use crate::procedure::Boxed;
use crate::runtime::Globals;
use crate::signal::Wait;
use crate::{
    Closure, Continuation, Fluid, Interrupter, Library, Module, Runtime, ThreadHandle, Variable,
    kind,
};

heap_struct! {
    /// What a thread owns on the heap, apart from its stack.
    pub(crate) struct ThreadState(kind::THREAD_STATE, "thread", from_parts) {
        /// Boxes of the values that this thread has given to fluids outside any binding of them.
        fluids: HashTable<'gc>,
        handle: ThreadHandle<'gc>,
        /// How much the thread had allocated when it last charged its budgets.
        charged_bytes / set_charged_bytes: usize,
    }
}

impl<'gc> ThreadState<'gc> {
    pub fn new(gc: Gc<'gc>, interrupter: Interrupter) -> Self {
        let handle = ThreadHandle::new(gc, interrupter);
        ThreadState::from_parts(gc, HashTable::weak(gc, Weakness::Keys), handle, 0)
    }
}

/// The part of a thread's state that changes too often for a write barrier. Whatever of it is on
/// the heap is traced in `machine/member.rs`.
pub(crate) struct Context<'gc> {
    pub runtime: Runtime,
    pub library: &'static Library,
    pub globals: Globals<'gc>,
    /// The frames of the innermost extent that are not in the stack buffer.
    pub frames: Cell<Option<Segment<'gc>>>,
    pub extent: Cell<Option<Extent<'gc>>>,
    /// The extent that the host's outermost calls begin in, once there has been one.
    pub base: Cell<Option<Extent<'gc>>>,
    pub state: ThreadState<'gc>,
    /// The entry of `state.fluids` that was looked up last.
    pub last_fluid: Cell<Option<(Fluid<'gc>, Boxed<'gc>)>>,
    /// What the machine has just paused for, if it is more than a safepoint.
    pub wait: Cell<Option<Wait>>,
    pub callee: Cell<Option<Callee>>,
}

impl<'gc> Context<'gc> {
    pub fn new(gc: Gc<'gc>, runtime: Runtime, interrupter: Interrupter) -> Self {
        Context {
            library: runtime.0.library,
            globals: runtime.0.globals(gc),
            runtime,
            frames: Cell::new(None),
            extent: Cell::new(None),
            base: Cell::new(None),
            state: ThreadState::new(gc, interrupter),
            last_fluid: Cell::new(None),
            wait: Cell::new(None),
            callee: Cell::new(None),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Vm<'gc> {
    pub gc: Gc<'gc>,
    pub(crate) context: &'gc Context<'gc>,
}

impl<'gc> Vm<'gc> {
    #[inline(always)]
    pub fn runtime(self) -> &'gc Runtime {
        &self.context.runtime
    }

    #[inline(always)]
    pub(crate) fn library(self) -> &'static Library {
        self.context.library
    }

    pub(crate) fn link(self) -> ReentrantMutexGuard<'gc, ()> {
        self.runtime().0.linker.lock()
    }

    /// `(sleight core)`: the whole core library, private names included.
    pub fn core_module(self) -> Module<'gc> {
        self.context.globals.core_module()
    }

    /// `(guile)`: the public part of the core library.
    pub fn root_module(self) -> Module<'gc> {
        self.context.globals.root_module()
    }

    /// What the core library calls `name`, whatever programs have done to a procedure of that name.
    pub fn core_value(self, name: &str) -> Result<'gc> {
        let name = Symbol::intern(self.gc, name);
        let variable = self.core_module().bound_variable(self, name)?;
        Ok(variable.original().unwrap_or(variable.raw_value()))
    }

    pub(crate) fn is_core_procedure(self, closure: Closure<'gc>) -> bool {
        let variable =
            closure.lambda().name().and_then(|name| self.core_module().local_variable(self, name));
        variable.and_then(Variable::original) == Some(closure.into())
    }

    /// The continuation of the stack buffer.
    pub(crate) fn continuation_below(self) -> Continuation<'gc> {
        Continuation::new(self.gc, self.context.frames.get(), self.context.extent.get())
    }
}
