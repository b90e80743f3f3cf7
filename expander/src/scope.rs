//! Scopes, and what an identifier means in one.
//!
//! A scope's table holds everything bound around it, so one look-up answers for all. The exception
//! is a body that is still *open* to definitions: a scope made inside it must see those that come
//! later, so it starts an empty table and points to the body as its `outer`.

use hashbrown::HashSet;
use sleight_datum::{Gc, Symbol, Value, heap_enum, heap_struct};

use crate::identifier::Id;
use crate::macros::Macro;
use crate::table::{self, Table};
use crate::{Host, ir, kind};

heap_struct! {
    pub struct Scope(kind::SCOPE, "environment") {
        table / set_table: Table<'gc>,
        outer / set_outer: Option<Scope<'gc>>,
        /// While this is an open body, the scope around it. The top level is around itself.
        outside / set_outside: Option<Scope<'gc>>,
        history / set_history: Option<History<'gc>>,
        /// How many scopes are around this one.
        depth: usize,
        setting: Setting<'gc>,
    }

    /// Each binding that was made on the way to a scope, the latest first. Unlike the table it has
    /// their order, and those that are shadowed, which `syntax-locally-bound-identifiers` tells.
    pub struct History(kind::HISTORY, "bindings") {
        id: Id<'gc>,
        binding: Binding<'gc>,
        earlier: Option<History<'gc>>,
    }

    /// What a scope inherits and seldom changes.
    pub struct Setting(kind::SETTING, "setting") {
        /// Where unbound symbols are looked up.
        module / set_module: Value<'gc>,
        unit: Unit<'gc>,
        /// From `syntax-parameterize`: an association list of [`Macro`] and [`LocalMacro`].
        parameters: Value<'gc>,
        /// From `with-ellipsis`: a list of [`Id`].
        ellipses: Value<'gc>,
    }

    /// Code that runs together: a top-level form, or one transformer expression inside it.
    pub struct Unit(kind::UNIT, "unit") {
        /// For `local-eval`: an association list of each [`ir::Local`] of another unit that can
        /// be reached, and a procedure that reads it, or given a value assigns it. In a revision,
        /// a local that holds the procedure stands in its place.
        accessors: Value<'gc>,
        /// For `local-eval`: the alias that the symbols of its form are to be siblings of.
        context: Option<Id<'gc>>,
    }

    pub struct Variable(kind::VARIABLE, "variable") {
        local: ir::Local<'gc>,
        unit: Unit<'gc>,
        /// For a parameter with no default, what `bound?` needs. Otherwise `#f`.
        omission / set_omission: Value<'gc>,
    }

    pub struct PatternVariable(kind::PATTERN_VARIABLE, "pattern variable") {
        /// Holds the vector of all that a `syntax-case` clause matched. `None` in `syntax-rules`.
        matches: Option<Variable<'gc>>,
        index: usize,
        /// How many ellipses follow it in the pattern.
        depth: usize,
    }

    pub struct LocalMacro(kind::LOCAL_MACRO, "local macro") {
        /// `None` until the transformer expression has been evaluated.
        definition / set_definition: Option<Macro<'gc>>,
    }

    /// A top-level name. Tables hold one only for a definition that a macro introduced.
    pub struct Global(kind::GLOBAL, "top-level name") {
        module: Value<'gc>,
        name: Symbol<'gc>,
    }
}

heap_enum! {
    pub enum Binding("binding") {
        Variable = kind::VARIABLE,
        PatternVariable = kind::PATTERN_VARIABLE,
        LocalMacro = kind::LOCAL_MACRO,
        Global = kind::GLOBAL,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning<'gc> {
    Variable(Variable<'gc>),
    PatternVariable(PatternVariable<'gc>),
    LocalMacro(LocalMacro<'gc>),
    /// A module and a name, which may be bound there to anything or to nothing.
    Global(Value<'gc>, Symbol<'gc>),
}

impl<'gc> Scope<'gc> {
    /// The scope of a form at the top level of `module`.
    pub(crate) fn top(gc: Gc<'gc>, module: Value<'gc>) -> Self {
        let unit = Unit::new(gc, Value::NIL, None);
        let setting = Setting::new(gc, module, unit, Value::NIL, Value::NIL);
        Scope::new(gc, None, None, None, None, 0, setting)
    }

    #[inline]
    pub(crate) fn is_open(self) -> bool {
        self.outside().is_some()
    }

    #[inline]
    pub fn module(self) -> Value<'gc> {
        self.setting().module()
    }

    #[inline]
    pub(crate) fn unit(self) -> Unit<'gc> {
        self.setting().unit()
    }

    /// Whether code here can use `variable`, directly or through an accessor.
    pub(crate) fn reaches(self, variable: Variable<'gc>) -> bool {
        let unit = self.unit();
        variable.unit() == unit || associated(unit.accessors(), variable.local()).is_some()
    }

    /// A scope inside this one, for the caller to [`bind`](Self::bind) names in before any use.
    #[inline]
    pub(crate) fn child(self, gc: Gc<'gc>) -> Self {
        self.child_with(gc, self.setting())
    }

    #[inline]
    fn child_with(self, gc: Gc<'gc>, setting: Setting<'gc>) -> Self {
        if self.is_open() {
            return Scope::new(
                gc,
                None,
                Some(self),
                None,
                self.history(),
                self.depth() + 1,
                setting,
            );
        }
        if self.outer().is_some() {
            self.absorb_closed_bodies(gc);
        }
        Scope::new(gc, self.table(), self.outer(), None, self.history(), self.depth() + 1, setting)
    }

    /// Keeps the chain of outer scopes from growing with the depth of the program.
    #[cold]
    fn absorb_closed_bodies(self, gc: Gc<'gc>) {
        while let Some(body) = self.outer().filter(|body| !body.is_open()) {
            let add = |table, (id, binding)| table::with(gc, table, self.depth(), id, binding);
            self.set_table(gc, table::entries(self.table()).fold(body.table(), add));
            self.set_outer(gc, body.outer());
        }
    }

    pub(crate) fn in_module(self, gc: Gc<'gc>, module: Value<'gc>) -> Self {
        let old = self.setting();
        if old.module() == module {
            return self;
        }
        self.child_with(gc, Setting::new(gc, module, old.unit(), old.parameters(), old.ellipses()))
    }

    /// A scope for code that runs apart from the code around it.
    pub(crate) fn in_new_unit(self, gc: Gc<'gc>, accessors: Value<'gc>) -> Self {
        self.in_unit(gc, Unit::new(gc, accessors, None))
    }

    pub(crate) fn in_unit(self, gc: Gc<'gc>, unit: Unit<'gc>) -> Self {
        let old = self.setting();
        self.child_with(gc, Setting::new(gc, old.module(), unit, old.parameters(), old.ellipses()))
    }

    pub(crate) fn with_parameter(self, gc: Gc<'gc>, key: Macro<'gc>, to: LocalMacro<'gc>) -> Self {
        let old = self.setting();
        let parameters = Value::cons(gc, Value::cons(gc, key, to), old.parameters());
        self.child_with(gc, Setting::new(gc, old.module(), old.unit(), parameters, old.ellipses()))
    }

    pub(crate) fn with_ellipsis(self, gc: Gc<'gc>, ellipsis: Id<'gc>) -> Self {
        let old = self.setting();
        let ellipses = Value::cons(gc, ellipsis, old.ellipses());
        self.child_with(gc, Setting::new(gc, old.module(), old.unit(), old.parameters(), ellipses))
    }

    #[inline]
    pub(crate) fn bind(self, gc: Gc<'gc>, id: Id<'gc>, binding: impl Into<Binding<'gc>>) {
        let binding = binding.into();
        self.set_table(gc, table::with(gc, self.table(), self.depth(), id, binding));
        self.set_history(gc, Some(History::new(gc, id, binding, self.history())));
    }

    #[inline]
    pub(crate) fn bind_variable(self, gc: Gc<'gc>, id: Id<'gc>) -> Variable<'gc> {
        let variable =
            Variable::new(gc, ir::Local::new(gc, id.symbol()), self.unit(), Value::FALSE);
        self.bind(gc, id, variable);
        variable
    }

    #[inline]
    fn find(mut self, id: Id<'gc>) -> Option<Binding<'gc>> {
        loop {
            match table::find(self.table(), id) {
                None => self = self.outer()?,
                found => return found,
            }
        }
    }

    /// The top-level name that `id` was given by a definition in this very scope.
    pub(crate) fn own_global(self, id: Id<'gc>) -> Option<Global<'gc>> {
        Value::from(table::find(self.table(), id)?).get()
    }

    /// The whole of hygiene: an alias that is not bound here means what its parent means in the
    /// scope of its template.
    #[inline]
    pub(crate) fn resolve(mut self, mut id: Id<'gc>) -> Meaning<'gc> {
        loop {
            return match (self.find(id), id.alias()) {
                (Some(binding), Some(alias))
                    if alias.boundary().is_some_and(|boundary| boundary.hides(id, binding)) =>
                {
                    (self, id) = (alias.scope(), alias.parent());
                    continue;
                }
                (Some(Binding::Variable(it)), _) => Meaning::Variable(it),
                (Some(Binding::PatternVariable(it)), _) => Meaning::PatternVariable(it),
                (Some(Binding::LocalMacro(it)), _) => Meaning::LocalMacro(it),
                (Some(Binding::Global(it)), _) => Meaning::Global(it.module(), it.name()),
                (None, None) => Meaning::Global(self.module(), id.symbol()),
                (None, Some(alias)) => {
                    (self, id) = (alias.scope(), alias.parent());
                    continue;
                }
            };
        }
    }

    /// Whether `binding` is out of sight for `id`, which was relocated to this scope.
    #[cold]
    fn hides(self, id: Id<'gc>, binding: Binding<'gc>) -> bool {
        !matches!(binding, Binding::Global(_)) && self.find(id) == Some(binding)
    }

    /// Every identifier that is bound here, and its binding.
    pub(crate) fn bindings(self) -> impl Iterator<Item = (Id<'gc>, Binding<'gc>)> {
        std::iter::successors(Some(self), |scope| scope.outer())
            .flat_map(|scope| table::entries(scope.table()))
            .filter(move |&(id, binding)| self.find(id) == Some(binding))
    }

    /// The variables around this scope. One that is shadowed counts, as a macro may refer to it.
    pub(crate) fn variables(self) -> impl Iterator<Item = Variable<'gc>> {
        let history = std::iter::successors(self.history(), |entry| entry.earlier());
        let all = self.bindings().map(|(_, binding)| binding).chain(history.map(History::binding));
        let mut seen = HashSet::new();
        all.filter_map(|binding| match binding {
            Binding::Variable(variable) => Some(variable),
            Binding::PatternVariable(variable) => variable.matches(),
            _ => None,
        })
        .filter(move |&variable| seen.insert(Value::from(variable)))
    }

    /// Every identifier that was bound lexically on the way here, the latest first, each with a
    /// scope in which it still has that binding.
    pub(crate) fn lexical_history(self, gc: Gc<'gc>) -> impl Iterator<Item = (Id<'gc>, Self)> {
        let entries = std::iter::successors(self.history(), |entry| entry.earlier());
        entries.filter(|entry| !matches!(entry.binding(), Binding::Global(_))).map(move |entry| {
            if self.find(entry.id()) == Some(entry.binding()) {
                return (entry.id(), self);
            }
            let unshadowed = self.child(gc);
            unshadowed.bind(gc, entry.id(), entry.binding());
            (entry.id(), unshadowed)
        })
    }
}

impl<'gc> Meaning<'gc> {
    /// `free-identifier=?`. Top-level names agree if they share a variable, or are both unbound
    /// and spelled alike.
    #[inline]
    pub(crate) fn agrees_with(self, other: Self, host: &dyn Host<'gc>) -> bool {
        match (self, other) {
            _ if self == other => true,
            (Meaning::Global(module, name), Meaning::Global(other_module, other_name)) => {
                let variable = host.find_variable(module, name);
                (variable.is_some() || name == other_name)
                    && variable == host.find_variable(other_module, other_name)
            }
            _ => false,
        }
    }
}

/// What follows `key` in an association list that the expander made.
pub(crate) fn associated<'gc>(list: Value<'gc>, key: impl Into<Value<'gc>>) -> Option<Value<'gc>> {
    let key = key.into();
    list.items()
        .filter_map(Value::as_pair)
        .find(|entry| entry.car() == key)
        .map(|entry| entry.cdr())
}
