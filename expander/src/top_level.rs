//! What is special to the top level: names that macros introduce there, and `eval-when`.

use sleight_datum::{Result, Symbol, Value};

use crate::Host;
use crate::body::Body;
use crate::context::relocate;
use crate::identifier::Id;
use crate::ir::Expr;
use crate::machine::{Expander, Mode};
use crate::macros::Macro;
use crate::rewrite::bare;
use crate::scope::{Global, Scope};
use crate::syntax::{Forms, Syntax, proper_list};
use crate::task::Item;

/// The conditions that an `eval-when` names.
#[derive(Clone, Copy, Default)]
struct Conditions {
    expand: bool,
    compile: bool,
    load: bool,
    eval: bool,
}

impl Conditions {
    /// Whether the body runs during expansion, and whether it runs with the code around it.
    fn timing(self, mode: Mode) -> (bool, bool) {
        let Conditions { expand, compile, load, eval } = self;
        match mode {
            Mode::Eval => (expand, eval && !expand),
            Mode::File => (expand || compile, load && !expand && !compile),
            Mode::Compile => (expand || compile, load),
            Mode::Expand => (expand, eval),
        }
    }
}

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn top_level(&mut self, mut form: Value<'gc>) -> Result<'gc, Expr<'gc>> {
        let scope = Scope::top(self.gc, self.host.current_module());
        // A transformer may evaluate a piece of its input. The forms of a library are such pieces
        // too, but like those of any file they belong to the module that is current.
        if let Some(home) = form.get().and_then(Syntax::scope).filter(|_| self.mode != Mode::File) {
            form = relocate(self.gc, form, home, scope).map_err(|_| self.too_deep())?;
        }
        self.top_level_in(form, scope)
    }

    pub(crate) fn top_level_in(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let body = self.open_body(Item::new(self.gc, form, scope, self.site), None);
        self.splice(body, &[form], scope);
        self.scan(body)
    }

    /// The name that a definition of `id` has in its module. One that a macro introduced gets a
    /// suffix, which is the same whenever the same top-level form is expanded.
    pub(crate) fn declare_global(&self, body: Body<'gc>, id: Id<'gc>) -> Global<'gc> {
        let (gc, whole, module) = (self.gc, body.whole(), self.host.current_module());
        if !id.is_introduced() {
            let global = Global::new(gc, module, id.symbol());
            if id.alias().is_some() {
                whole.scope().bind(gc, id, global);
            }
            return global;
        }
        if let Some(redefined) = whole.scope().own_global(id) {
            return redefined;
        }
        let suffix = body.fingerprint().unwrap_or_else(|| fingerprint(whole.form()));
        body.set_fingerprint(gc, Some(suffix.wrapping_add(1)));
        let name = Symbol::intern(gc, &format!("{}-{suffix:x}", id.symbol().name()));
        let global = Global::new(gc, module, name);
        whole.scope().bind(gc, id, global);
        global
    }

    /// A name that was a macro stops being one at once, so that its new value can refer to it. A
    /// macro that works at run time stays until then, as its uses follow the variable.
    pub(crate) fn declare_global_variable(&self, body: Body<'gc>, id: Id<'gc>) -> Global<'gc> {
        let global = self.declare_global(body, id);
        let old = self.host.find_macro(global.module(), global.name());
        if old.and_then(Value::get::<Macro>).is_some_and(|old| !old.works_at_run_time()) {
            self.host.define(global.module(), global.name(), Value::UNSPECIFIED);
        }
        global
    }

    pub(crate) fn top_level_eval_when(
        &mut self,
        body: Body<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, ()> {
        let (conditions, forms) = self.parse_eval_when(form)?;
        let (runs_now, runs_later) = conditions.timing(self.mode);
        let is_eager = body.eager_until().is_some();
        if runs_later && !(runs_now && is_eager) {
            self.splice(body, &forms, scope);
        }
        if runs_now {
            if !is_eager {
                body.set_eager_until(self.gc, Some(body.pending()));
            }
            self.splice(body, &forms, scope);
        }
        Ok(())
    }

    /// Anywhere but at the top level, only `eval` counts.
    pub(crate) fn eval_when(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let (conditions, forms) = self.parse_eval_when(form)?;
        self.sequence(if conditions.eval { &forms } else { &[] }, scope)
    }

    fn parse_eval_when(&self, form: Value<'gc>) -> Result<'gc, (Conditions, Forms<'gc>)> {
        let malformed = || self.malformed(form, "(CONDITION ...) FORM ...");
        let [_, names, ref forms @ ..] = *proper_list(form).ok_or_else(malformed)? else {
            return Err(malformed());
        };
        if forms.is_empty() {
            return Err(malformed());
        }
        let mut conditions = Conditions::default();
        for name in proper_list(names).ok_or_else(malformed)? {
            match Id::of(name).map(|id| id.symbol().name()) {
                Some("expand") => conditions.expand = true,
                Some("compile") => conditions.compile = true,
                Some("load") => conditions.load = true,
                Some("eval") => conditions.eval = true,
                _ => {
                    let message = "invalid situation: expected expand, compile, load or eval";
                    return Err(self.bad_part(message, form, name));
                }
            }
        }
        Ok((conditions, Forms::from_slice(forms)))
    }
}

/// A hash of what `form` looks like, which does not depend on where anything is in memory.
fn fingerprint(form: Value<'_>) -> u32 {
    const MAX_PARTS: usize = 1 << 16;
    const FNV_PRIME: u32 = 0x0100_0193;
    let (mut hash, mut unvisited) = (0u32, vec![form]);
    for _ in 0..MAX_PARTS {
        let Some(part) = unvisited.pop().map(bare) else { break };
        let code = if let Some(pair) = part.as_pair() {
            unvisited.extend([pair.cdr(), pair.car()]);
            1
        } else if let Some(symbol) = part.get::<Symbol>() {
            symbol.hash()
        } else if let Some(text) = part.get::<sleight_datum::Str>() {
            Symbol::hash_of(&text.to_text())
        } else if part.0.is_reference() {
            2
        } else {
            (part.bits() ^ part.bits() >> 32) as u32
        };
        hash = (hash.rotate_left(5) ^ code).wrapping_mul(FNV_PRIME);
    }
    hash
}
