//! The outer loop, which lets expansion stop and go on.
//!
//! The rest of the expander is plain recursive descent. When that cannot go on, because a
//! transformer has to run, a collection is due or the recursion is deep, it *postpones* the form:
//! it leaves a [`Hole`] in the IR and a [`Task`] to fill it. Every compound form after that is
//! postponed too, so the recursion soon returns here, and macros are used from left to right.

use sleight_datum::effort::pace;
use sleight_datum::{Error, Gc, Result, Value, heap_struct};
use smallvec::SmallVec;

use crate::ir::{self, Expr};
use crate::limits::{MAX_NESTING, MAX_WORK, WORK_PER_FORM};
use crate::memo::Memo;
use crate::origin::Site;
use crate::scope::Scope;
use crate::support::{deeper, fixnum_enum};
use crate::task::{Destination, Evaluate, Expand, Hole, Item, Task};
use crate::{Host, kind};

/// What the caller must do next. After any but `Done` it calls [`resume`].
pub enum Step<'gc> {
    Done(Expr<'gc>),
    /// Apply a procedure to a list.
    Call {
        procedure: Value<'gc>,
        arguments: Value<'gc>,
        suspended: Value<'gc>,
    },
    Evaluate {
        expr: Expr<'gc>,
        suspended: Value<'gc>,
    },
    /// Reach a safepoint.
    Poll {
        suspended: Value<'gc>,
    },
}

fixnum_enum! {
    /// Why a form is expanded, which decides what `eval-when` does at its top level.
    pub enum Mode {
        /// For `eval`, `primitive-load` and `--no-auto-compile`.
        Eval,
        /// As a form of a file, to be run at once.
        File,
        /// For `compile`, to be run later.
        Compile,
        /// For `macroexpand`, to be evaluated later.
        Expand,
    }
}

heap_struct! {
    /// A form for `local-eval`, with the scope that it is to be expanded in.
    pub(crate) struct Enclosed(kind::ENCLOSED, "enclosed form") {
        form: Value<'gc>,
        scope: Scope<'gc>,
    }

    pub(crate) struct Suspended(kind::SUSPENDED, "suspended expansion") {
        /// The task that asked for something, if any did.
        waiting: Option<Task<'gc>>,
        agenda: Value<'gc>,
        result: Expr<'gc>,
        mode: Mode,
        steps: usize,
        work: usize,
        is_resumed / set_resumed: bool,
    }
}

/// Begins on `form`, a datum or a syntax object, at the top level of the current module. A form
/// that is IR already is returned as it is.
pub fn expand<'gc>(host: &dyn Host<'gc>, form: Value<'gc>, mode: Mode) -> Result<'gc, Step<'gc>> {
    if let Some(expr) = form.get() {
        return Ok(Step::Done(expr));
    }
    let host = Memo::new(host);
    let mut expander = Expander::new(&host, mode);
    let result = if let Some(enclosed) = form.get::<Enclosed>() {
        expander.body(&[enclosed.form()], enclosed.form(), enclosed.scope())?
    } else if let Some(revision) = form.get() {
        expander.revise_procedure(revision)?
    } else if let Some(item) = form.get() {
        expander.revise_top_level(item)?
    } else {
        expander.top_level(form)?
    };
    expander.run(result, Value::NIL)
}

/// Goes on from a [`Step`], with the `answer` to what it asked.
pub fn resume<'gc>(
    host: &dyn Host<'gc>,
    suspended: Value<'gc>,
    answer: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    let gc = host.gc();
    let suspended: Suspended = suspended.expect(gc)?;
    if suspended.is_resumed() {
        return Err(Error::misc(gc, "A macro transformer cannot return more than once", &[]));
    }
    suspended.set_resumed(gc, true);
    let host = Memo::new(host);
    let mut expander = Expander::new(&host, suspended.mode());
    (expander.steps, expander.work) = (suspended.steps(), suspended.work());
    match suspended.waiting() {
        Some(Task::Transform(task)) => expander.accept_output(task, answer)?,
        Some(Task::Evaluate(task)) => expander.deliver(task.destination(), answer)?,
        _ => {}
    }
    expander.run(suspended.result(), suspended.agenda())
}

/// How deep the native recursion goes before a form is postponed.
const MAX_RECURSION: usize = 64;

/// How much is done between polls at the least, so that there is progress when one is always due.
const MIN_FORMS_PER_POLL: usize = 100;

pub(crate) struct Expander<'host, 'gc> {
    pub host: &'host Memo<'host, 'gc>,
    pub gc: Gc<'gc>,
    pub mode: Mode,
    pub site: Site<'gc>,
    pub steps: usize,
    pub work: usize,
    recursion: usize,
    pub forms_since_poll: usize,
    /// What the current task has put off, in the order it is to be done.
    postponed: SmallVec<[Task<'gc>; 8]>,
}

impl<'host, 'gc> Expander<'host, 'gc> {
    fn new(host: &'host Memo<'host, 'gc>, mode: Mode) -> Self {
        Expander {
            host,
            gc: host.gc(),
            mode,
            site: Site::NOWHERE,
            steps: 0,
            work: 0,
            recursion: 0,
            forms_since_poll: 0,
            postponed: SmallVec::new(),
        }
    }

    /// Does the list of tasks `agenda`, which will complete `result`.
    fn run(&mut self, result: Expr<'gc>, mut agenda: Value<'gc>) -> Result<'gc, Step<'gc>> {
        let gc = self.gc;
        loop {
            while let Some(task) = self.postponed.pop() {
                agenda = Value::cons(gc, task, agenda);
            }
            let Some(next) = agenda.as_pair() else { return Ok(Step::Done(result)) };
            let suspend = |this: &Self, waiting, agenda| -> Value<'gc> {
                let Expander { mode, steps, work, .. } = *this;
                Suspended::new(gc, waiting, agenda, result, mode, steps, work, false).into()
            };
            if self.is_poll_due() {
                return Ok(Step::Poll { suspended: suspend(self, None, agenda) });
            }
            let task: Task = next.car().expect(gc)?;
            agenda = next.cdr();
            match task {
                Task::Expand(task) => {
                    let expr = self.item(task.item())?;
                    self.fill(task.hole(), expr);
                }
                Task::Scan(task) => {
                    let expr = self.scan(task.body())?;
                    self.fill(task.hole(), expr);
                }
                Task::Transform(transform) => {
                    let (procedure, arguments) = self.transformer_call(transform)?;
                    let suspended = suspend(self, Some(task), agenda);
                    return Ok(Step::Call { procedure, arguments, suspended });
                }
                Task::Evaluate(evaluate) => {
                    let suspended = suspend(self, Some(task), agenda);
                    return Ok(Step::Evaluate { expr: evaluate.expr(), suspended });
                }
            }
        }
    }

    /// If `expr` is only another hole, its task takes over this one, so that holes do not pile up.
    fn fill(&mut self, hole: Hole<'gc>, expr: Expr<'gc>) {
        match self.postponed.last() {
            Some(Task::Expand(next)) if expr == next.hole().into() => next.set_hole(self.gc, hole),
            Some(Task::Scan(next)) if expr == next.hole().into() => next.set_hole(self.gc, hole),
            _ => hole.fill(self.gc, expr),
        }
    }

    pub fn deliver(&mut self, destination: Destination<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        let gc = self.gc;
        match destination {
            Destination::LocalMacro(keyword) => keyword.set_definition(gc, Some(value.expect(gc)?)),
            Destination::Global(keyword) => {
                self.host.define(keyword.module(), keyword.name(), value)
            }
            Destination::Setting(setting) => setting.set_module(gc, value),
            Destination::Hole(hole) => hole.fill(gc, ir::Constant::new(gc, value).into()),
        }
        Ok(())
    }

    #[inline]
    fn is_poll_due(&self) -> bool {
        self.gc.should_poll() && self.forms_since_poll >= MIN_FORMS_PER_POLL
    }

    #[inline]
    pub fn has_postponed(&self) -> bool {
        !self.postponed.is_empty()
    }

    #[inline]
    pub fn must_postpone(&self) -> bool {
        self.has_postponed() || self.recursion >= MAX_RECURSION || self.is_poll_due()
    }

    #[inline]
    pub fn schedule(&mut self, task: impl Into<Task<'gc>>) {
        self.postponed.push(task.into());
    }

    pub fn postpone(&mut self, item: Item<'gc>) -> Expr<'gc> {
        let hole = Hole::empty(self.gc);
        self.schedule(Expand::new(self.gc, item, hole));
        hole.into()
    }

    pub fn evaluate(&mut self, expr: Expr<'gc>, destination: impl Into<Destination<'gc>>) {
        self.schedule(Evaluate::new(self.gc, expr, destination.into()));
    }

    /// Runs `inside` one level further into the program, and then returns to the present site.
    #[inline(always)]
    pub fn nested<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<'gc, T>,
    ) -> Result<'gc, T> {
        let outside = self.site;
        if outside.depth >= MAX_NESTING {
            return Err(self.too_deep());
        }
        self.charge(WORK_PER_FORM)?;
        self.site.depth += 1;
        self.recursion += 1;
        self.forms_since_poll += 1;
        let result = deeper(self.recursion, || inside(self));
        self.recursion -= 1;
        self.site = outside;
        result
    }

    #[cold]
    pub fn too_deep(&self) -> Error<'gc> {
        self.runaway(&format!("code is circular, or nested more than {MAX_NESTING} levels deep"))
    }

    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<'gc, ()> {
        self.work += work;
        if self.work > MAX_WORK {
            return Err(self.runaway("expansion keeps growing, and was stopped"));
        }
        pace(self.gc)
    }
}
