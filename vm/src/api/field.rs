//! Scheme values inside host objects.
//!
//! The collector never looks into a Rust value. So the values are in a table on the heap, which the
//! object keeps alive, and a field has only a weak reference to that table and a key.
//!
//! ```text
//! object ──▶ table ──▶ value ──▶ (perhaps the object again)
//!   │          ▲
//!   ▼ owns     ┊ weak
//! Rust value ─ field
//! ```

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::{Arc, PoisonError};

use parking_lot::Mutex;
use sleight_datum::Equivalence::Eq;
use sleight_datum::gc::Root;
use sleight_datum::{Gc, HashTable, Weak};

use super::{Error, FromScheme, IntoScheme, Local, Raw, Result, Runtime, Scope, Value};

/// A Scheme value that a [`HostObject`](super::HostObject) holds. It keeps the value alive only
/// while the object is, so a cycle through it is collected. (A [`Value`] inside an object would
/// keep the cycle for ever.)
///
/// A field belongs to the object that it was part of when that was made. For one that is added
/// later, use [`Object::hold`](super::Object::hold). Until it belongs to an object it is an
/// ordinary root, and once its object has died, using it is an error. The default holds `#f`.
///
/// ```
/// use sleight::{Field, HostObject, Object, Runtime, Value};
///
/// #[derive(Default, HostObject)]
/// struct Button {
///     on_click: Field,
/// }
///
/// let runtime = Runtime::new();
/// runtime.define_function("make-button", "A new button.", Button::default)?;
/// let set_action = |runtime: &Runtime, button: Object<Button>, action: Value| {
///     button.on_click.set(runtime, action)
/// };
/// runtime.define_function("on-click!", "Sets what BUTTON does.", set_action)?;
/// // The button and its action refer to each other, and are collected together.
/// runtime.eval::<()>("(let ((button (make-button))) (on-click! button (lambda () button)))")?;
/// # Ok::<(), sleight::Error>(())
/// ```
pub struct Field(Place);

enum Place {
    Loose(Mutex<Option<Value>>),
    Held { holdings: Arc<Holdings>, key: usize },
}

/// The fields of one object.
pub(super) struct Holdings {
    weak_table: Root,
    /// Also held to use the table.
    keys: Mutex<Keys>,
}

#[derive(Default)]
struct Keys {
    next: usize,
    /// A field is dropped outside the heap, so its entry stays until the table is next used.
    released: Vec<usize>,
}

impl Holdings {
    /// `keep` must make the object keep the table alive.
    pub fn new<'gc>(gc: Gc<'gc>, keep: impl FnOnce(Raw<'gc>)) -> Arc<Holdings> {
        let table = HashTable::new(gc).into();
        keep(table);
        let weak_table = gc.root(Raw::from(Weak::new(gc, table)).0);
        Arc::new(Holdings { weak_table, keys: Mutex::default() })
    }

    fn with_table<'s, R>(
        &self,
        scope: Scope<'s>,
        body: impl FnOnce(HashTable<'s>, &mut Keys) -> R,
    ) -> Result<R> {
        let (gc, weak) = (scope.vm.gc, Value(self.weak_table.clone()).local(scope)?);
        let table = weak.raw.get::<Weak>().and_then(|weak| weak.get(gc)?.get::<HashTable>());
        let table = table.ok_or_else(|| Error::new("misc-error", "The field's object has died"))?;
        let mut keys = self.keys.lock();
        for key in keys.released.drain(..) {
            table.remove(gc, Eq, key.into());
        }
        Ok(body(table, &mut keys))
    }

    pub fn hold(self: &Arc<Self>, value: Local<'_>) -> Result<Field> {
        self.with_table(value.scope(), |table, keys| {
            keys.next += 1;
            table.set(value.scope().vm.gc, Eq, keys.next.into(), value.raw);
            Field(Place::Held { holdings: self.clone(), key: keys.next })
        })
    }
}

impl Field {
    /// A field that holds `value`, for an object that is about to be made.
    pub fn new(value: impl Into<Value>) -> Field {
        Field(Place::Loose(Mutex::new(Some(value.into()))))
    }

    /// What it holds.
    pub fn get<T: FromScheme>(&self, runtime: &Runtime) -> Result<T> {
        runtime.scope(|scope| scope.value(self)?.get())
    }

    /// Makes it hold `value`.
    pub fn set(&self, runtime: &Runtime, value: impl IntoScheme) -> Result<()> {
        runtime.scope(|scope| {
            let value = scope.value(value)?;
            match &self.0 {
                Place::Loose(root) => *root.lock() = Some(value.root()),
                Place::Held { holdings, key } => holdings.with_table(scope, |table, _| {
                    table.set(scope.vm.gc, Eq, (*key).into(), value.raw);
                })?,
            }
            Ok(())
        })
    }

    pub(super) fn join(&mut self, scope: Scope<'_>, holdings: &Arc<Holdings>) -> Result<()> {
        *self = holdings.hold(scope.value(&*self)?)?;
        Ok(())
    }
}

impl Default for Field {
    fn default() -> Field {
        Field(Place::Loose(Mutex::new(None)))
    }
}

impl Drop for Field {
    fn drop(&mut self) {
        if let Place::Held { holdings, key } = &self.0 {
            holdings.keys.lock().released.push(*key);
        }
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Field").finish_non_exhaustive()
    }
}

impl FromScheme for Field {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        Ok(Field::new(value.root()))
    }
}

impl IntoScheme for &Field {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        match &self.0 {
            Place::Loose(root) => root.lock().as_ref().into_scheme(scope),
            Place::Held { holdings, key } => holdings.with_table(scope, |table, _| {
                scope.wrap(table.get(scope.vm.gc, Eq, (*key).into()))
            }),
        }
    }
}

/// A type in which the derive looks for fields.
pub trait HasFields {
    /// Shows `visit` each.
    fn visit_fields(&mut self, visit: &mut dyn FnMut(&mut Field));
}

impl HasFields for Field {
    fn visit_fields(&mut self, visit: &mut dyn FnMut(&mut Field)) {
        visit(self);
    }
}

macro_rules! containers {
    ($([$($generics:tt)*] $container:ty => |$it:ident| $parts:expr;)*) => {$(
        impl<T: HasFields, $($generics)*> HasFields for $container {
            fn visit_fields(&mut self, visit: &mut dyn FnMut(&mut Field)) {
                let $it = self;
                for part in $parts {
                    T::visit_fields(part, visit);
                }
            }
        }
    )*};
}

containers! {
    [] Option<T> => |option| option.as_mut_slice();
    [] Box<T> => |boxed| [&mut **boxed];
    [] Vec<T> => |items| items;
    [] VecDeque<T> => |items| items;
    [const N: usize] [T; N] => |items| items;
    [K, S] HashMap<K, T, S> => |map| map.values_mut();
    [K] BTreeMap<K, T> => |map| map.values_mut();
    [] std::sync::Mutex<T> => |lock| [lock.get_mut().unwrap_or_else(PoisonError::into_inner)];
    [] std::sync::RwLock<T> => |lock| [lock.get_mut().unwrap_or_else(PoisonError::into_inner)];
}

/// `Probe(&mut part).visit_fields(visit)` does nothing if the part is of no type that has fields,
/// because a method that takes the probe as it is wins over one that borrows it.
pub struct Probe<'a, T>(pub &'a mut T);

/// The method of a [`Probe`].
pub trait ProbeFields {
    /// Shows `visit` each field, if there are any.
    fn visit_fields(self, visit: &mut dyn FnMut(&mut Field));
}

impl<T: HasFields> ProbeFields for Probe<'_, T> {
    fn visit_fields(self, visit: &mut dyn FnMut(&mut Field)) {
        self.0.visit_fields(visit);
    }
}

impl<T> ProbeFields for &Probe<'_, T> {
    fn visit_fields(self, _: &mut dyn FnMut(&mut Field)) {}
}
