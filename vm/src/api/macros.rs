//! Macros written in Rust.

use sleight_datum::{ListBuilder, Vector};
use sleight_expander::runtime::{Identifier, datum_to_syntax};

use super::function::Transformer;
use super::{Error, Local, Raw, Result, Runtime, Scope, Symbol, Value};

impl Runtime {
    /// Defines a macro, which is like one made by `define-syntax` in every way.
    ///
    /// `transformer` gets the whole use as a syntax object, and returns what replaces it. It is
    /// hygienic: pieces of the use keep their meaning, and a bare symbol in the result means what
    /// it does in the module that defines the macro. An error that it returns is a syntax error.
    ///
    /// ```
    /// let runtime = sleight::Runtime::new();
    /// runtime.define_macro("swap!", "Exchanges the values of two variables.", |form| {
    ///     let [_, a, b] = form.items()?[..] else { return Err(form.wrong_type("two variables")) };
    ///     let template = "(let ((t ,a)) (set! ,a ,b) (set! ,b t))";
    ///     form.scope().quasiquote(template, &[("a", a), ("b", b)])
    /// })?;
    /// let swapped: [u8; 2] = runtime.eval("(let ((t 1) (let 2)) (swap! t let) (list t let))")?;
    /// assert_eq!(swapped, [2, 1]);
    /// # Ok::<(), sleight::Error>(())
    /// ```
    pub fn define_macro(
        &self,
        name: &str,
        documentation: &str,
        transformer: impl Fn(Local<'_>) -> Result<Local<'_>> + Send + Sync + 'static,
    ) -> Result<()> {
        let transformer = self.procedure(name, documentation, Transformer(transformer))?;
        let arguments = (Symbol(name.into()), transformer, self.module());
        self.define(name, self.call_core::<Value>("$make-host-macro", arguments)?)
    }

    /// Expands all the macros in the one form of `text`, and returns the result as plain data
    /// without running it. Transformers run, and a `define-syntax` in the form takes effect.
    ///
    /// ```
    /// let runtime = sleight::Runtime::new();
    /// let expanded = runtime.expand("(when (ready?) (launch!))")?;
    /// assert_eq!(expanded.write(&runtime)?, "(if (ready?) (launch!))");
    /// # Ok::<(), sleight::Error>(())
    /// ```
    pub fn expand(&self, text: &str) -> Result<Value> {
        self.call_core("$expand-for-host", (text, self.module()))
    }
}

impl<'s> Local<'s> {
    /// A syntax object as plain data, like `syntax->datum`.
    pub fn datum(self) -> Local<'s> {
        self.scope().wrap(sleight_expander::strip(self.scope().vm.gc, self.raw))
    }

    /// Its name, if it is a syntax object that stands for a name.
    pub fn as_identifier(self) -> Option<&'s str> {
        Identifier::of(self.raw).map(|identifier| identifier.symbol().name())
    }

    /// `datum` as if it had been written next to this syntax object, like `datum->syntax`. This is
    /// how a macro binds a name that its user can see.
    pub fn alongside(self, datum: Local<'s>) -> Result<Local<'s>> {
        let scope = self.scope();
        let syntax = datum_to_syntax(scope.vm.gc, self.raw, datum.raw, Raw::FALSE);
        syntax.map(|syntax| scope.wrap(syntax)).map_err(|error| scope.error_from(error))
    }
}

impl<'s> Scope<'s> {
    /// Reads `template`, and replaces each `,name` by the value of that name in `values`, and each
    /// `,@name` by the items of that.
    pub fn quasiquote(self, template: &str, values: &[(&str, Local<'s>)]) -> Result<Local<'s>> {
        fill(self.read(template)?, values)
    }
}

type Values<'a, 's> = &'a [(&'a str, Local<'s>)];

/// The value of `name`, if `form` is `(marker name)`.
fn hole<'s>(form: Local<'s>, marker: &str, values: Values<'_, 's>) -> Option<Result<Local<'s>>> {
    let (_, rest) = form.as_pair().filter(|(head, _)| head.as_symbol() == Some(marker))?;
    let (name, _) = rest.as_pair().filter(|(_, end)| end.is_null())?;
    let value = values.iter().find(|(known, _)| name.as_symbol() == Some(known));
    let missing = || Error::new("misc-error", format!("The template has no value for {name:?}"));
    Some(value.map(|&(_, value)| value).ok_or_else(missing))
}

fn fill<'s>(mut template: Local<'s>, values: Values<'_, 's>) -> Result<Local<'s>> {
    let scope = template.scope();
    if template.raw.is::<Vector>() {
        return Ok(scope.vector(fill(scope.list(template.items()?), values)?.items()?));
    }
    let mut list = ListBuilder::new(scope.vm.gc);
    let tail = loop {
        if let Some(value) = hole(template, "unquote", values) {
            break value?;
        }
        let Some((item, rest)) = template.as_pair() else { break template };
        match hole(item, "unquote-splicing", values) {
            Some(spliced) => list.extend(spliced?.items()?.into_iter().map(|item| item.raw)),
            None => list.push(fill(item, values)?.raw),
        }
        template = rest;
    };
    Ok(scope.wrap(list.finish_onto(tail.raw)))
}
