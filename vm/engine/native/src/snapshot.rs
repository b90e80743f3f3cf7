//! What the compiler is told of the heap. It runs outside, and cannot look for itself.

use hashbrown::{HashMap, HashSet};
use sleight_bytecode::{Cell, Code, TemplateCode};
use sleight_datum::{Gc, RecordType, Value};
use sleight_objects::{Applicable, Closure, HostProcedure, KeySignature, Variable};

/// The numbers of parameters in a list that has keywords and no rest.
#[derive(Clone, Copy)]
pub struct Keys {
    pub required: u32,
    pub optional: u32,
    pub keywords: u32,
}

/// Facts about a procedure's constants, each under the cell that holds the constant.
#[derive(Default)]
pub struct HeapSnapshot {
    /// The bits of those that will never move.
    pub settled: HashMap<Cell, u64>,
    /// Words that are equal where the constants are the same, and good for nothing else.
    pub identities: HashMap<Cell, u64>,
    pub field_counts: HashMap<Cell, usize>,
    pub signatures: HashMap<Cell, Keys>,
    /// Where each variable has its value.
    pub variables: HashMap<Cell, Cell>,
    /// The cells, of constants or variables, that now hold a closure of the procedure itself.
    pub itself: HashSet<Cell>,
    /// The cells of the variables that now hold a procedure of the host's.
    pub hosts: HashSet<Cell>,
}

/// Whether each keyword goes to one parameter, and to no list of the rest.
fn is_plain(signature: &KeySignature<'_>) -> bool {
    let mut seen = HashSet::new();
    !signature.has_rest() && signature.keywords().iter().all(|keyword| seen.insert(keyword.bits()))
}

fn is_hosts(value: Value<'_>) -> bool {
    value.get::<Applicable>().is_some_and(|it| it.procedure().is::<HostProcedure>())
}

impl HeapSnapshot {
    pub fn of<'gc>(gc: Gc<'gc>, code: Code<'gc>) -> HeapSnapshot {
        let mut snapshot = HeapSnapshot::default();
        let is_itself = |value: Value<'gc>| {
            value.get::<Closure>().is_some_and(|closure| closure.template().code() == Some(code))
        };
        for (cell, value) in code.constants() {
            snapshot.identities.insert(cell, value.bits());
            if !gc.is_young(value.0) {
                snapshot.settled.insert(cell, value.bits());
            }
            if let Some(of) = value.get::<RecordType>() {
                snapshot.field_counts.insert(cell, of.fields().len());
            } else if let Some(signature) = value.get().filter(is_plain) {
                let counts =
                    [signature.required(), signature.optional(), signature.keywords().len()];
                let [required, optional, keywords] = counts.map(|count| count as u32);
                snapshot.signatures.insert(cell, Keys { required, optional, keywords });
            } else if let Some(variable) = value.get::<Variable>() {
                snapshot.variables.insert(cell, Cell::of_variable(variable));
                snapshot
                    .itself
                    .extend(is_itself(variable.raw_value()).then(|| Cell::of_variable(variable)));
                snapshot
                    .hosts
                    .extend(is_hosts(variable.raw_value()).then(|| Cell::of_variable(variable)));
            } else if is_itself(value) {
                snapshot.itself.insert(cell);
            }
        }
        snapshot
    }
}
