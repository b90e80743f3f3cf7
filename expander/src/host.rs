//! All that the expander knows of the world around it.

use sleight_datum::{Gc, Span, Symbol, Value};

use crate::Observer;

/// Modules and variables are opaque values here.
pub trait Host<'gc> {
    fn gc(&self) -> Gc<'gc>;

    fn current_module(&self) -> Value<'gc>;

    /// The module of the bundled library, private names included. Built-in macros refer to it.
    fn core_module(&self) -> Value<'gc>;

    /// The macro object that `name` is bound to in `module`, if it is bound to one.
    fn find_macro(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>>;

    /// The variable that `name` refers to in `module`, for comparing by identity.
    fn find_variable(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>>;

    /// As `module-define!`.
    fn define(&self, module: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>);

    /// The list `datum` was made from syntax that was read at `span`.
    fn note_source(&self, _datum: Value<'gc>, _span: Span<'gc>) {}

    fn observer(&self) -> Option<&dyn Observer<'gc>> {
        None
    }
}
