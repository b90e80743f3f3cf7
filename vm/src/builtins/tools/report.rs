//! Where an error happened and what may have been meant, for the report that `report.scm` writes.

use hashbrown::HashSet;
use sleight_datum::{List, ListBuilder, Result, Span, Symbol, Value};
use sleight_engine::{Applicable, Closure, Continuation, Vm, builtins};
use sleight_expander::ir::Expr;
use sleight_expander::locate as span_at;

/// Calls in a row from places that have been listed already.
#[derive(Default)]
struct Recursion<'gc> {
    count: usize,
    names: Vec<Value<'gc>>,
}

const NAMES_PER_RECURSION: usize = 6;

/// How many slips of typing may turn a name of this length into another.
fn tolerance(length: usize) -> usize {
    match length {
        ..=2 => 0,
        3..=6 => 1,
        7..=13 => 2,
        _ => 3,
    }
}

builtins!(
    /// The calls that are waiting in `continuation`, the latest first, each as a pair of the
    /// caller's name and an origin. Those from a place that is listed already are folded into
    /// `(COUNT NAME ...)`.
    #[builtin(name("$waiting-calls"), needs(Nothing))]
    fn waiting_calls(vm: Vm<'gc>, continuation: Applicable<'gc>) -> Result<'gc> {
        let (gc, continuation) = (vm.gc, continuation.data().expect::<Continuation>(vm.gc)?);
        let (mut calls, mut listed) = (ListBuilder::new(gc), HashSet::new());
        let mut recursion = Recursion::default();
        let folded = |Recursion { count, names }| {
            (count > 0).then(|| Value::cons(gc, count, Value::list(gc, &names)))
        };
        for site in
            sleight_engine::call_sites(continuation).filter(|site| span_at(site.origin).is_some())
        {
            let name = site.lambda.and_then(|lambda| lambda.name()).into();
            if listed.insert((Value::from(site.lambda), site.origin)) {
                calls.extend(folded(std::mem::take(&mut recursion)));
                calls.push(Value::cons(gc, name, site.origin));
                continue;
            }
            recursion.count += 1;
            if recursion.names.len() < NAMES_PER_RECURSION && !recursion.names.contains(&name) {
                recursion.names.push(name);
            }
        }
        calls.extend(folded(recursion));
        Ok(calls.finish())
    }

    /// The local variables around the mention of the top-level `name` at `origin`, the innermost
    /// first, if that is inside `closure`. Otherwise `#f`.
    #[builtin(name("$locals-around"), needs(Nothing))]
    fn locals_around(
        vm: Vm<'gc>,
        closure: Closure<'gc>,
        name: Symbol<'gc>,
        origin: Value<'gc>,
    ) -> Option<Value<'gc>> {
        let line = |origin| span_at(origin).map(|span| (span.file(), span.start().line));
        let mut waiting = vec![(Expr::from(closure.lambda()), Value::NIL)];
        while let Some((expr, outside)) = waiting.pop() {
            let mention = match expr {
                Expr::GlobalRef(node) => Some((node.name(), line(node.origin()))),
                Expr::GlobalSet(node) => Some((node.name(), line(node.origin()))),
                _ => None,
            };
            if mention == Some((name, line(origin))) {
                return Some(outside);
            }
            let binders = expr.binders().into_iter();
            let inside = binders.fold(outside, |rest, it| Value::cons(vm.gc, it.name(), rest));
            let mut children = expr.children().into_iter();
            waiting.extend(children.next_back().map(|last| (last, inside)));
            let around = if matches!(expr, Expr::Let(_)) { outside } else { inside };
            waiting.extend(children.map(|child| (child, around)));
        }
        None
    }

    /// The first of the symbols `known` that is as near to `name` as any, if one is near enough.
    #[builtin(name("$nearest-name"), needs(Nothing))]
    fn nearest_name(name: Symbol<'gc>, known: List<'gc>) -> Option<Symbol<'gc>> {
        let plain = |name: Symbol| name.name().to_lowercase().replace('_', "-");
        let (wanted, most) = (plain(name), tolerance(name.name().chars().count()));
        let others = known.iter().filter_map(Value::get::<Symbol>).filter(|&other| other != name);
        let alike = others.filter(|other| other.name().len().abs_diff(wanted.len()) <= 4 * most);
        let measured = alike.map(|other| (strsim::osa_distance(&wanted, &plain(other)), other));
        measured.filter(|it| it.0 <= most).min_by_key(|it| it.0).map(|it| it.1)
    }

    /// The span of a syntax object, or `#f`.
    #[builtin(name("$span-of"), needs(Nothing))]
    fn span_of(form: Value<'gc>) -> Option<Span<'gc>> {
        sleight_expander::span_of(form)
    }

    /// `(file line column)` for the origin of some code or for a span, or `#f`. Lines and
    /// columns count from one.
    #[builtin(name("$locate"), needs(Nothing))]
    fn locate(vm: Vm<'gc>, origin: Value<'gc>) -> Option<Value<'gc>> {
        let span = span_at(origin)?;
        let start = span.start();
        Some(Value::list(
            vm.gc,
            &[span.file(), (start.line as usize + 1).into(), (start.column as usize + 1).into()],
        ))
    }
);
