//! Rust values as Scheme objects.

use std::sync::{Arc, OnceLock};

use sleight_datum::Symbol;

use super::field::Holdings;
use super::threads::Owned;
use super::{Field, FromScheme, IntoScheme, Local, Raw, Result, Runtime, Scope, Value};
use crate::kind;

/// The slots of a host object.
const NAME: usize = 0;
const HELD: usize = 1;

/// A Rust type whose values scripts can hold, as opaque objects. Derive it.
///
/// A value becomes an object when it is passed or returned to Scheme, and a host function takes one
/// as an [`Object<T>`]. It is dropped once a major collection has found the object unreachable, or
/// with the runtime. That happens on any thread that runs Scheme, and other threads' collections
/// wait for it, so `drop` should be brief. It cannot call a runtime.
///
/// ```
/// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
/// use sleight::{HostObject, Object, Runtime};
///
/// #[derive(Default, HostObject)]
/// struct TallyCounter(AtomicU32);
///
/// let runtime = Runtime::new();
/// runtime.define_function("make-counter", "A new counter.", TallyCounter::default)?;
/// runtime.define_function("click!", "Counts one more.", |counter: Object<TallyCounter>| {
///     counter.0.fetch_add(1, Relaxed) + 1
/// })?;
/// assert_eq!(runtime.eval::<u32>("(let ((c (make-counter))) (click! c) (click! c))")?, 2);
/// let printed: String = runtime.eval("(object->string (make-counter))")?;
/// assert!(printed.starts_with("#<tally-counter "));
/// # Ok::<(), sleight::Error>(())
/// ```
pub trait HostObject: Send + Sync + 'static {
    /// What the type is called in print and in errors.
    const NAME: &'static str;

    /// Shows `visit` each [`Field`] that the value has.
    fn each_field(&mut self, visit: &mut dyn FnMut(&mut Field)) {
        let _ = visit;
    }

    /// How much memory the value owns beyond its own size. It counts towards the next collection
    /// and towards the limit of the heap.
    fn owned_bytes(&self) -> usize {
        0
    }
}

struct Payload<T> {
    value: Arc<T>,
    holdings: OnceLock<Arc<Holdings>>,
}

/// A handle to a [`HostObject`], which keeps it alive and gives shared access to it.
///
/// Any number of threads may use an object at once, so what changes in it needs an atomic or a
/// lock.
pub struct Object<T> {
    handle: Value,
    value: Arc<T>,
}

impl<'s> Scope<'s> {
    /// A new object that owns `value`.
    pub fn object<T: HostObject>(self, mut value: T) -> Result<Local<'s>> {
        let (gc, holdings) = (self.vm.gc, OnceLock::new());
        let mut slots = [Symbol::intern(gc, T::NAME).into(), Raw::FALSE];
        let mut adopted = Ok(());
        value.each_field(&mut |field| {
            let holdings = holdings.get_or_init(|| Holdings::new(gc, |table| slots[HELD] = table));
            if let Err(error) = field.join(self, holdings) {
                adopted = Err(error);
            }
        });
        let bytes = value.owned_bytes().saturating_add(size_of::<T>());
        let payload = Owned::new(Payload { value: Arc::new(value), holdings });
        let object = gc.foreign(kind::HOST_OBJECT, payload, bytes, &slots.map(|slot| slot.0));
        adopted.map(|()| self.wrap(sleight_datum::Value(object.word())))
    }
}

impl<'s> Local<'s> {
    /// The Rust value, if it is an object that owns a `T`.
    pub fn as_object<T: HostObject>(self) -> Option<&'s T> {
        self.payload().map(|payload: &Payload<T>| &*payload.value)
    }

    fn payload<T: HostObject>(self) -> Option<&'s Payload<T>> {
        self.raw.as_object(kind::HOST_OBJECT)?.payload::<Owned<Payload<T>>>().map(Owned::get)
    }
}

/// The name of the type of a host object.
pub(crate) fn type_name(value: Raw<'_>) -> Option<&str> {
    let name = value.as_object(kind::HOST_OBJECT)?.slots()[NAME].get();
    sleight_datum::Value(name).get().map(Symbol::name)
}

impl<T: HostObject> Object<T> {
    /// A new object that owns `value`.
    pub fn new(runtime: &Runtime, value: T) -> Result<Object<T>> {
        runtime.scope(|scope| scope.object(value)?.get())
    }

    /// A new [`Field`] of this object, to be put into one of its collections.
    pub fn hold(&self, runtime: &Runtime, value: impl IntoScheme) -> Result<Field> {
        runtime.scope(|scope| {
            let (gc, local) = (scope.vm.gc, self.handle.local(scope)?);
            let (object, payload) =
                local.raw.0.as_object().zip(local.payload::<T>()).expect("it was checked");
            let first = || Holdings::new(gc, |table| object.slots()[HELD].set(gc, table.0));
            payload.holdings.get_or_init(first).hold(scope.value(value)?)
        })
    }
}

impl<T> std::ops::Deref for Object<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> Clone for Object<T> {
    fn clone(&self) -> Self {
        Object { handle: self.handle.clone(), value: self.value.clone() }
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for Object<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.value.fmt(f)
    }
}

impl<T> From<Object<T>> for Value {
    fn from(object: Object<T>) -> Value {
        object.handle
    }
}

impl<T: HostObject> FromScheme for Object<T> {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        let payload = value.payload::<T>().ok_or_else(|| value.wrong_type(T::NAME))?;
        Ok(Object { handle: value.root(), value: payload.value.clone() })
    }
}

impl<T> IntoScheme for Object<T> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        self.handle.local(scope)
    }
}

impl<T> IntoScheme for &Object<T> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        self.handle.local(scope)
    }
}
