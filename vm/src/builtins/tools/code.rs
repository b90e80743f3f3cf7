//! Looking into expanded code and bytecode.

use sleight_datum::{Equivalence, HashTable, IntoValue, ListBuilder, Result, Symbol, Value};
use sleight_engine::{Closure, Disassembly, Line, Vm, builtins};
use sleight_expander::ir::Expr;

builtins!(
    /// The parts of the top-level code `expr` that do anything, in order.
    #[builtin(name("$code-parts"), needs(Nothing))]
    fn parts(vm: Vm<'gc>, expr: Expr<'gc>) -> Value<'gc> {
        let (mut waiting, mut parts) = (vec![expr], ListBuilder::new(vm.gc));
        while let Some(next) = waiting.pop() {
            match next {
                Expr::Sequence(_) => waiting.extend(next.children().into_iter().rev()),
                Expr::Constant(_) => {}
                _ => parts.push(next),
            }
        }
        parts.finish()
    }

    /// `(HOW MODULE NAME)` for each mention of a top-level name. HOW is `ref`, `set` or `define`.
    #[builtin(name("$code-mentions"), needs(Nothing))]
    fn mentions(vm: Vm<'gc>, expr: Expr<'gc>) -> Value<'gc> {
        let mention = |expr| {
            let (how, module, name) = match expr {
                Expr::GlobalRef(node) => ("ref", node.module(), node.name()),
                Expr::GlobalSet(node) => ("set", node.module(), node.name()),
                Expr::GlobalDefine(node) => ("define", node.module(), node.name()),
                _ => return None,
            };
            Some(Value::list(vm.gc, &[Symbol::intern(vm.gc, how).into(), module, name.into()]))
        };
        ListBuilder::collect(vm.gc, expr.descendants().filter_map(mention))
    }

    #[builtin(name("$code-constants"), needs(Nothing))]
    fn constants(vm: Vm<'gc>, expr: Expr<'gc>) -> Value<'gc> {
        let value = |expr| if let Expr::Constant(node) = expr { Some(node.value()) } else { None };
        ListBuilder::collect(vm.gc, expr.descendants().filter_map(value))
    }

    /// `expr` in core forms.
    #[builtin(name("$unparse"), needs(Nothing))]
    fn unparse(vm: Vm<'gc>, expr: Expr<'gc>) -> Value<'gc> {
        sleight_expander::unparse(vm.gc, expr)
    }

    /// `expr` as a person might have written it. `spellings` has, for a top-level name that cannot
    /// be written as it is, an association list from modules, or `#f` for a keyword, to forms.
    #[builtin(name("$unparse-sweetly"), needs(Nothing))]
    fn unparse_sweetly(vm: Vm<'gc>, expr: Expr<'gc>, spellings: HashTable<'gc>) -> Value<'gc> {
        sleight_expander::unparse_sweetly(vm.gc, expr, &|module, name| {
            let entries = spellings.get(vm.gc, Equivalence::Eq, name.into()).unwrap_or(Value::NIL);
            let length = entries.measure().map_or(0, |(length, _)| length);
            let mut entries = entries.items().take(length).filter_map(Value::as_pair);
            entries.find(|entry| entry.car() == module.into()).map_or(name.into(), |it| it.cdr())
        })
    }

    /// A thunk for `expr`, which must not be evaluated in any other way.
    #[builtin(name("$code->procedure"), needs(Nothing))]
    fn to_procedure(vm: Vm<'gc>, expr: Expr<'gc>) -> Result<'gc, Closure<'gc>> {
        sleight_engine::procedure_for(vm.gc, expr)
    }

    /// `(NAME ORIGIN (NUMBER OPERATION OPERANDS ORIGIN) ...)` for `closure`, and for each
    /// procedure in it.
    #[builtin(name("$disassemble"), needs(Nothing))]
    fn disassemble(vm: Vm<'gc>, closure: Closure<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        let line = |Line { number, operation, operands, origin }| {
            Value::list(
                gc,
                &[number.into(), operation.into_value(gc), operands.into_value(gc), origin],
            )
        };
        let listing = |Disassembly { lambda, lines }| {
            let lines = ListBuilder::collect(gc, lines.into_iter().map(line));
            Value::list_onto(gc, &[lambda.name().into(), lambda.origin()], lines)
        };
        Ok(ListBuilder::collect(
            gc,
            sleight_engine::disassemble(vm, closure)?.into_iter().map(listing),
        ))
    }
);
