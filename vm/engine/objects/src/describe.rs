//! How the engine's objects print.

use std::fmt::Write;

use sleight_datum::print::{Described, display_to_string};
use sleight_datum::{Value, Vector};
use sleight_expander::ir::{Clause, Local, Parameter};

use crate::{Arity, DynamicState, Fluid, Module, Procedure, Variable, Vm};

/// The printer's hook for procedures, modules, variables, fluids and the expander's objects.
pub fn describe<'gc>(vm: Vm<'gc>, value: Value<'gc>, out: &mut String) -> Described<'gc> {
    let address = value.bits() & !7;
    if let Some(procedure) = value.get() {
        describe_procedure(vm, procedure, address, out);
    } else if let Some(module) = value.get::<Module>() {
        let name = display_to_string(vm.gc, module.name());
        let _ = write!(out, "#<module {name} {address:x}>");
    } else if let Some(variable) = value.get::<Variable>() {
        let _ = write!(out, "#<variable {address:x} value: ");
        match variable.get(vm) {
            Ok(Some(value)) => return Described::Around(value),
            _ => out.push_str("#<undefined>>"),
        }
    } else if value.is::<Fluid>() {
        let _ = write!(out, "#<fluid {address:x}>");
    } else if value.is::<DynamicState>() {
        let _ = write!(out, "#<dynamic-state {address:x}>");
    } else if let Some(text) = sleight_expander::describe(vm.gc, value) {
        out.push_str(&text);
    } else {
        return Described::Unknown;
    }
    Described::Fully
}

fn describe_procedure<'gc>(vm: Vm<'gc>, procedure: Procedure<'gc>, address: u64, out: &mut String) {
    let name =
        procedure.name(vm).map_or_else(|| format!("{address:x}"), |name| name.name().to_owned());
    let parameters = match procedure {
        Procedure::Closure(closure) => {
            closure.lambda().clauses().each().map(clause_parameters).collect()
        }
        Procedure::Builtin(builtin) => vec![anonymous_parameters(builtin.definition(vm).arity)],
        Procedure::Applicable(outer) if let Some(host) = outer.host_procedure() => {
            vec![anonymous_parameters(host.arity())]
        }
        Procedure::Applicable(applicable) => {
            let _ = write!(out, "#<{} {name}>", applicable.role().name());
            return;
        }
    };
    let _ = write!(out, "#<procedure {name} {}>", parameters.join(" | "));
}

fn clause_parameters(clause: Clause<'_>) -> String {
    fn names<'gc>(parameters: Vector<'gc>) -> impl Iterator<Item = &'gc str> {
        parameters.each::<Parameter>().map(|parameter| parameter.local().name().name())
    }
    let mut words: Vec<&str> =
        clause.required().each::<Local>().map(|local| local.name().name()).collect();
    if !clause.optional().is_empty() {
        words.push("#:optional");
        words.extend(names(clause.optional()));
    }
    if let Some(keyed) = clause.keyed() {
        words.push("#:key");
        words.extend(names(keyed));
    }
    parameter_list(&words, clause.rest().map(|local| local.name().name()))
}

fn anonymous_parameters(arity: Arity) -> String {
    let mut words = vec!["_"; arity.required];
    if arity.optional > 0 {
        words.push("#:optional");
        words.extend(std::iter::repeat_n("_", arity.optional));
    }
    parameter_list(&words, arity.rest.then_some("_"))
}

fn parameter_list(words: &[&str], rest: Option<&str>) -> String {
    match (words, rest) {
        ([], Some(rest)) => rest.to_owned(),
        (_, Some(rest)) => format!("({} . {rest})", words.join(" ")),
        (_, None) => format!("({})", words.join(" ")),
    }
}
