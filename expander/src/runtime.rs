//! What transformers do at run time. The engine makes built-in procedures of these.
//!
//! Those that can fail take `suspended`: that of the [`Step`](crate::Step) that is being carried
//! out, or `#f`. It tells which macro use is to blame.

use sleight_datum::kind::{FIRST_OF_ENGINE, FIRST_OF_EXPANDER};
use sleight_datum::{Error, Gc, ListBuilder, Result, Span, Symbol, Value, Vector, print};

use crate::classify::{Keyword, keyword_in};
use crate::context::{adopt, adopt_into_form};
use crate::error::Violation;
use crate::identifier::{Alias, Id};
use crate::machine::{Enclosed, Suspended};
use crate::macros::Macro;
use crate::origin::{Expansion, Site};
use crate::pattern::{Filler, Matcher, Pattern, Slots, Template, explain};
use crate::scope::{Meaning, Scope, Unit};
use crate::syntax::{Syntax, proper_list, span_of};
use crate::task::{Destination, Item, Task};
use crate::{Host, kind, strip, unparse};

pub fn is_syntax(value: Value<'_>) -> bool {
    value.is::<Syntax>() || value.is::<Alias>()
}

/// An identifier as a program holds it.
#[derive(Clone, Copy)]
pub struct Identifier<'gc> {
    id: Id<'gc>,
    /// For one from a transformer's input, the scope of the use.
    scope: Option<Scope<'gc>>,
}

/// What `syntax-local-binding` tells.
pub enum LocalBinding<'gc> {
    Lexical(Value<'gc>),
    PatternVariable(Value<'gc>, usize),
    Macro(Macro<'gc>),
    /// A module and a name.
    Global(Value<'gc>, Symbol<'gc>),
    /// A macro that is not ready, or a variable that does not exist when the code runs.
    Displaced,
}

impl<'gc> Identifier<'gc> {
    #[inline]
    pub fn of(value: Value<'gc>) -> Option<Self> {
        let id = Id::of(value).filter(|_| is_syntax(value))?;
        Some(Identifier { id, scope: value.get().and_then(Syntax::scope) })
    }

    /// One that is like no other, provided that `name` is new.
    pub fn temporary(host: &dyn Host<'gc>, name: Symbol<'gc>) -> Value<'gc> {
        let gc = host.gc();
        Id::from(name).renamed(gc, None, Scope::top(gc, host.current_module())).into()
    }

    pub fn symbol(self) -> Symbol<'gc> {
        self.id.symbol()
    }

    /// `bound-identifier=?`
    pub fn binds(self, other: Self) -> bool {
        self.id.is_same(other.id)
    }

    /// `free-identifier=?`
    pub fn means(self, other: Self, host: &dyn Host<'gc>) -> bool {
        self.meaning(host).agrees_with(other.meaning(host), host)
    }

    fn home(self, host: &dyn Host<'gc>) -> Scope<'gc> {
        self.scope.unwrap_or_else(|| Scope::top(host.gc(), host.current_module()))
    }

    fn meaning(self, host: &dyn Host<'gc>) -> Meaning<'gc> {
        self.home(host).resolve(self.id)
    }

    /// Whether it was written anywhere, unlike what `(datum->syntax #f name)` makes.
    pub fn has_context(self) -> bool {
        self.scope.is_some() || self.id.alias().is_some()
    }

    /// The module in which it was written.
    pub fn module(self, host: &dyn Host<'gc>) -> Value<'gc> {
        self.id.home(self.home(host)).module()
    }

    pub fn binding(
        self,
        host: &dyn Host<'gc>,
        suspended: Value<'gc>,
        follows_parameters: bool,
    ) -> LocalBinding<'gc> {
        let meaning = self.meaning(host);
        let at_use = current_use(suspended).map(Item::scope);
        match (keyword_in(host, meaning, at_use.filter(|_| follows_parameters)), meaning) {
            (Keyword::Of(definition), _) => LocalBinding::Macro(definition),
            (_, Meaning::Variable(it)) if at_use.is_some_and(|scope| !scope.reaches(it)) => {
                LocalBinding::Displaced
            }
            (_, Meaning::Variable(variable)) => LocalBinding::Lexical(variable.into()),
            (_, Meaning::PatternVariable(it)) => {
                LocalBinding::PatternVariable(it.into(), it.depth())
            }
            (_, Meaning::Global(module, name)) => LocalBinding::Global(module, name),
            (_, Meaning::LocalMacro(_)) => LocalBinding::Displaced,
        }
    }

    /// A list of the identifiers that are bound around this one, from the outermost inwards.
    pub fn neighbours(self, host: &dyn Host<'gc>) -> Value<'gc> {
        let gc = host.gc();
        let template = self.id.alias().filter(|_| self.scope.is_none()).map(Alias::scope);
        let syntax = |(id, home): (Id<'gc>, _)| match template {
            Some(_) => Value::from(id.renamed(gc, None, home)),
            None => Syntax::around(gc, id.into(), Some(home)).into(),
        };
        let history = template.unwrap_or_else(|| self.home(host)).lexical_history(gc);
        history.map(syntax).fold(Value::NIL, |inner, id| Value::cons(gc, id, inner))
    }
}

/// `syntax-source`. What another macro wrote is placed where that macro was used.
pub fn source_of<'gc>(syntax: Value<'gc>, suspended: Value<'gc>) -> Option<Span<'gc>> {
    let of_use = || {
        let expansion = current_expansion(suspended).filter(|it| !it.is_written())?;
        syntax.get().and_then(Syntax::scope).and(expansion.span())
    };
    span_of(syntax).or_else(|| syntax.get().and_then(Alias::span)).or_else(of_use)
}

fn too_large(gc: Gc<'_>) -> Error<'_> {
    Error::misc(gc, "The datum is circular or too large", &[])
}

/// What to give [`datum_to_syntax`] for `datum`, if `context` may be the whole of a macro use.
#[inline]
pub fn within_form<'gc>(
    host: &dyn Host<'gc>,
    context: Value<'gc>,
    datum: Value<'gc>,
) -> Result<'gc> {
    let Some(scope) = context.get().and_then(Syntax::scope) else { return Ok(datum) };
    adopt_into_form(host, datum, context, scope).map_err(|_| too_large(host.gc()))
}

/// `datum->syntax`. `context` is a syntax object or `#f`, and `span` a span or `#f`.
pub fn datum_to_syntax<'gc>(
    gc: Gc<'gc>,
    context: Value<'gc>,
    mut datum: Value<'gc>,
    span: Value<'gc>,
) -> Result<'gc> {
    if context.is_true() && !is_syntax(context) {
        return Err(Error::wrong_type(gc, "syntax object", context));
    }
    let of_constant = || context.get::<Syntax>()?.note().get();
    if let Some(neighbour) = Id::of(context).or_else(of_constant).filter(|id| id.alias().is_some())
    {
        datum = adopt(gc, datum, neighbour).map_err(|_| too_large(gc))?;
    }
    if context.is::<Alias>() && datum.is::<Alias>() && !span.is_true() {
        return Ok(datum);
    }
    let syntax = Syntax::around(gc, datum, context.get().and_then(Syntax::scope));
    Ok(if span.is_true() { Syntax::new(gc, syntax.datum(), span, syntax.scope()) } else { syntax }
        .into())
}

/// A vector of what the variables of `pattern` match in `input`, or `#f`.
#[inline]
pub fn match_pattern<'gc>(
    host: &dyn Host<'gc>,
    input: Value<'gc>,
    pattern: Pattern<'gc>,
) -> Value<'gc> {
    let gc = host.gc();
    let mut matcher = Matcher::new(host, gc, None);
    if !matcher.matches(pattern, input) {
        return Value::FALSE;
    }
    if let Some(note) = input.get().and_then(Syntax::observer_note) {
        note.set_cdr(gc, pattern.into());
    }
    Vector::new(gc, &matcher.slots).into()
}

/// The error for an `input` that no clause took. `patterns` is a list.
pub fn mismatch<'gc>(
    host: &dyn Host<'gc>,
    suspended: Value<'gc>,
    input: Value<'gc>,
    patterns: impl Iterator<Item = Value<'gc>>,
) -> Error<'gc> {
    let patterns: Vec<Pattern> = patterns.filter_map(Value::get).collect();
    explain(host, patterns.into_iter(), input, None).at(host.gc(), site_of(suspended))
}

#[inline]
pub fn fill_template<'gc>(
    gc: Gc<'gc>,
    template: Template<'gc>,
    inputs: impl IntoIterator<Item = Value<'gc>>,
) -> Result<'gc> {
    let mut slots = Slots::from_elem(Value::NIL, template.width());
    for (slot, input) in template.inputs().each::<usize>().zip(inputs) {
        slots[slot] = input;
    }
    Filler { gc, slots: &mut slots, mark: None, scope: None, work: 0 }.fill(template)
}

/// The elements of `syntax` as a plain list of syntax objects, if it is a list.
pub fn syntax_to_list<'gc>(gc: Gc<'gc>, syntax: Value<'gc>) -> Option<Value<'gc>> {
    let (length, tail) = syntax.measure()?;
    if tail.is_nil() {
        return Some(syntax);
    }
    let (mut list, scope) = (ListBuilder::new(gc), tail.get::<Syntax>()?.scope());
    list.extend(syntax.items().take(length));
    let wrapped = proper_list(tail)?;
    list.extend(wrapped.into_iter().map(|element| Syntax::around(gc, element, scope)));
    Some(list.finish())
}

/// `syntax-violation`.
pub fn violation<'gc>(
    gc: Gc<'gc>,
    suspended: Value<'gc>,
    who: Value<'gc>,
    message: Value<'gc>,
    form: Value<'gc>,
    subform: Value<'gc>,
) -> Error<'gc> {
    Violation { who: strip(gc, who), message, form, subform, span: None }.at(gc, site_of(suspended))
}

/// An environment that reaches the variables of `scope` through an association list of accessors.
/// `context` is an alias or `#f`.
pub fn make_environment<'gc>(
    gc: Gc<'gc>,
    scope: Scope<'gc>,
    accessors: Value<'gc>,
    context: Value<'gc>,
) -> Scope<'gc> {
    scope.in_unit(gc, Unit::new(gc, accessors, context.get()))
}

/// The module in which the use of `the-environment` was written.
pub fn environment_module(environment: Scope<'_>) -> Value<'_> {
    environment.unit().context().map_or(environment, |id| id.home(environment)).module()
}

pub fn is_lexical<'gc>(gc: Gc<'gc>, environment: Scope<'gc>, name: Symbol<'gc>) -> bool {
    let id = environment.unit().context().map_or(name.into(), |it| it.sibling(gc, name.into()));
    !matches!(environment.resolve(id), Meaning::Global(..))
}

/// What to evaluate in the module of `environment`, to evaluate `form` in the environment.
pub fn enclose<'gc>(gc: Gc<'gc>, form: Value<'gc>, environment: Scope<'gc>) -> Result<'gc> {
    let form = match environment.unit().context() {
        Some(context) => adopt(gc, form, context).map_err(|_| too_large(gc))?,
        // Where there is nothing but a module, a definition is a top-level one.
        None if environment.setting().ellipses().is_nil()
            && environment.bindings().next().is_none() =>
        {
            return Ok(form);
        }
        None => form,
    };
    Ok(Enclosed::new(gc, form, environment).into())
}

fn current_use(suspended: Value<'_>) -> Option<Item<'_>> {
    match suspended.get::<Suspended>()?.waiting()? {
        Task::Transform(task) => Some(task.item()),
        _ => None,
    }
}

/// Whether what `suspended` asked to have evaluated is from the body of an `eval-when`.
pub fn awaits_early_code(suspended: Value<'_>) -> bool {
    let task = suspended.get().and_then(Suspended::waiting);
    matches!(task, Some(Task::Evaluate(task)) if matches!(task.destination(), Destination::Hole(_)))
}

/// The macro use whose transformer is running.
pub fn current_expansion(suspended: Value<'_>) -> Option<Expansion<'_>> {
    site_of(suspended).expansion
}

fn site_of(suspended: Value<'_>) -> Site<'_> {
    current_use(suspended).map_or(Site::NOWHERE, Item::site)
}

/// How to print an object of the expander's. `None` for any other value.
pub fn describe<'gc>(gc: Gc<'gc>, value: Value<'gc>) -> Option<String> {
    let name = |name: Option<Symbol<'gc>>| name.map_or("#f", Symbol::name);
    Some(match value.kind()? {
        kind::SYNTAX | kind::ALIAS => {
            format!("#<syntax {}>", print::write_to_string(gc, strip(gc, value)))
        }
        kind::MACRO => format!("#<syntax-transformer {}>", name(value.get().and_then(Macro::name))),
        kind::EXPANSION => format!("#<macro-use {}>", name(value.get().map(Expansion::name))),
        kind::SCOPE => "#<environment>".into(),
        _ if let Some(expr) = value.get() => {
            format!("#<expanded {}>", print::write_to_string(gc, unparse(gc, expr)))
        }
        other if (FIRST_OF_EXPANDER.0..FIRST_OF_ENGINE.0).contains(&other.0) => {
            "#<expander-data>".into()
        }
        _ => return None,
    })
}
