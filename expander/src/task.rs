//! Work that has been put off, kept on the heap so that it survives a collection.

use sleight_datum::{Gc, Symbol, Value, Vector, heap_enum, heap_struct};

use crate::body::Body;
use crate::ir::{self, Expr};
use crate::kind;
use crate::macros::Macro;
use crate::origin::{Expansion, Site};
use crate::scope::{Global, LocalMacro, Scope, Setting};

heap_enum! {
    pub(crate) enum Task("task") {
        Expand = kind::EXPAND,
        Scan = kind::SCAN,
        Transform = kind::TRANSFORM,
        Evaluate = kind::EVALUATE,
    }
}

heap_struct! {
    /// A form and all that is needed to go on with it.
    pub(crate) struct Item(kind::ITEM, "form", from_parts) {
        form / set_form: Value<'gc>,
        scope / set_scope: Scope<'gc>,
        origin: ir::Origin<'gc>,
        expansion: Option<Expansion<'gc>>,
        depth: usize,
    }

    /// Expand an expression.
    pub(crate) struct Expand(kind::EXPAND, "task") {
        item: Item<'gc>,
        hole / set_hole: Hole<'gc>,
    }

    /// Go on with a body.
    pub(crate) struct Scan(kind::SCAN, "task") {
        body: Body<'gc>,
        hole / set_hole: Hole<'gc>,
    }

    /// Call a transformer on the item's form, and put the result in its place.
    pub(crate) struct Transform(kind::TRANSFORM, "task") {
        item: Item<'gc>,
        definition: Macro<'gc>,
    }

    /// Run code. Earlier tasks have filled its holes.
    pub(crate) struct Evaluate(kind::EVALUATE, "task") {
        expr: Expr<'gc>,
        destination: Destination<'gc>,
    }
}

heap_enum! {
    /// What awaits the value of an [`Evaluate`]: a keyword its macro, a setting its module, or a
    /// hole a constant.
    pub(crate) enum Destination("destination") {
        LocalMacro = kind::LOCAL_MACRO,
        Global = kind::GLOBAL,
        Setting = kind::SETTING,
        Hole = kind::SEQUENCE,
    }
}

impl<'gc> Item<'gc> {
    #[inline]
    pub fn new(gc: Gc<'gc>, form: Value<'gc>, scope: Scope<'gc>, site: Site<'gc>) -> Self {
        Item::from_parts(gc, form, scope, site.origin, site.expansion, site.depth)
    }

    #[inline]
    pub fn site(self) -> Site<'gc> {
        Site { origin: self.origin(), expansion: self.expansion(), depth: self.depth() }
    }
}

/// Stands in the IR for an expression that is not ready: a sequence of one, which can be replaced.
pub(crate) type Hole<'gc> = ir::Sequence<'gc>;

impl<'gc> Hole<'gc> {
    pub(crate) fn around(gc: Gc<'gc>, expr: Expr<'gc>) -> Self {
        Hole::new(gc, Vector::new(gc, &[expr]))
    }

    pub(crate) fn empty(gc: Gc<'gc>) -> Self {
        Hole::new(gc, Vector::new(gc, &[Value::FALSE]))
    }

    pub(crate) fn fill(self, gc: Gc<'gc>, expr: Expr<'gc>) {
        if let Some(name) = self.body().get(0).and_then(Value::get) {
            give_name(gc, expr, name);
        }
        self.body().set(gc, 0, expr.into());
    }
}

/// Names `expr` if it is an anonymous procedure. An empty hole keeps the name for what fills it.
#[inline]
pub(crate) fn give_name<'gc>(gc: Gc<'gc>, expr: Expr<'gc>, name: Symbol<'gc>) -> Expr<'gc> {
    match expr {
        Expr::Lambda(lambda) if lambda.name().is_none() => lambda.set_name(gc, Some(name)),
        Expr::Sequence(hole) if hole.body().get(0) == Some(Value::FALSE) => {
            hole.body().set(gc, 0, name.into());
        }
        _ => {}
    }
    expr
}
