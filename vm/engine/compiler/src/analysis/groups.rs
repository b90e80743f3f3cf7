//! Decisions about the variables of one `let` or `letrec`, made once all their uses have been seen.
//!
//! Inner forms are decided first. Making a procedure part of another merges its function and its
//! context into the other's, so a call in tail position in an inner loop counts as one in the
//! outer.

use std::ops::Range;

use hashbrown::HashMap;

use super::{Analysis, ContextId, FunctionId, Position, Representation, VariableId, plain_clause};

impl Analysis<'_> {
    /// `position` is that of the form, and so of its body.
    pub(super) fn choose_representations(
        &mut self,
        members: Range<VariableId>,
        position: Position,
    ) {
        let mut candidates = Vec::new();
        for id in members {
            let variable = &mut self.variables[id];
            let Some(function) = variable.value.filter(|_| !variable.usage.is_assigned) else {
                continue;
            };
            variable.usage.representation = Representation::Closure;
            let arity =
                plain_clause(self.functions[function].lambda).map(|clause| clause.required().len());
            if arity.is_some()
                && !variable.escapes
                && variable.calls.iter().all(|call| Some(call.1) == arity)
            {
                candidates.push((id, function));
            }
        }
        // Each decision can enable others. Helpers usually precede or follow their callers, so a
        // pass in each direction finds nearly all of them.
        self.move_to_callers(candidates.iter().rev(), position);
        self.find_labels(&candidates, position);
        self.move_to_callers(candidates.iter().chain(candidates.iter().rev()), position);
    }

    fn merge(
        &mut self,
        id: VariableId,
        function: FunctionId,
        representation: Representation,
        into: Position,
    ) {
        self.variables[id].usage.representation = representation;
        self.functions[function].merged_into = into.function;
        self.contexts[self.functions[function].context] = into.context;
    }

    fn move_to_callers<'a>(
        &mut self,
        candidates: impl Iterator<Item = &'a (VariableId, FunctionId)>,
        position: Position,
    ) {
        for &(id, function) in candidates {
            if self.variables[id].usage.representation != Representation::Closure {
                continue;
            }
            let (calls, own_context) =
                (std::mem::take(&mut self.variables[id].calls), self.functions[function].context);
            let mut entries = calls
                .iter()
                .map(|call| call.0)
                .filter(|call| self.context_of(call.context) != own_context);
            if let (Some(entry), None) = (entries.next(), entries.next())
                && self.owner_of(entry.function) == self.owner_of(position.function)
            {
                self.merge(
                    id,
                    function,
                    if calls.len() == 1 { Representation::Inline } else { Representation::Loop },
                    entry,
                );
            }
            self.variables[id].calls = calls;
        }
    }

    /// Finds the largest set of procedures that are called only in tail position, in the body of
    /// the form or of one another.
    fn find_labels(&mut self, candidates: &[(VariableId, FunctionId)], position: Position) {
        let undecided: Vec<_> = candidates
            .iter()
            .filter(|(id, _)| self.variables[*id].usage.representation == Representation::Closure)
            .collect();
        if undecided.is_empty() {
            return;
        }
        let by_context: HashMap<ContextId, usize> = undecided
            .iter()
            .enumerate()
            .map(|(index, (_, function))| (self.functions[*function].context, index))
            .collect();
        let body = self.context_of(position.context);
        let mut callees = vec![Vec::new(); undecided.len()];
        let mut failures = Vec::new();
        for (callee, (id, _)) in undecided.iter().enumerate() {
            for call in 0..self.variables[*id].calls.len() {
                let context = self.context_of(self.variables[*id].calls[call].0.context);
                match by_context.get(&context) {
                    Some(&caller) => callees[caller].push(callee),
                    None if context == body => {}
                    None => failures.push(callee),
                }
            }
        }
        let mut is_label = vec![true; undecided.len()];
        while let Some(failed) = failures.pop() {
            is_label[failed] = false;
            failures.append(&mut callees[failed]);
        }
        for (&&(id, function), _) in
            undecided.iter().zip(is_label).filter(|(_, is_label)| *is_label)
        {
            self.merge(id, function, Representation::Label, position);
        }
    }

    /// Makes each closure of a `letrec` as late as possible: just before the first initial value
    /// that could call it. A variable that could be needed by then, but has no value yet, is early.
    pub(super) fn order_group(&mut self, members: Range<VariableId>, mentions: &[Vec<usize>]) {
        let (first, count) = (members.start, members.len());
        let variables = &mut self.variables[members];
        let mut is_placed = vec![false; count];
        for (member, variable) in variables.iter_mut().enumerate() {
            variable.usage.made_before = count;
            if let (Representation::Closure, Some(function)) =
                (variable.usage.representation, variable.value)
            {
                self.functions[function].own_name = Some(first + member);
            }
        }
        let mut needed: Vec<usize> = Vec::new();
        for position in 0..count {
            if variables[position].usage.representation == Representation::Value {
                needed.extend(&mentions[position]);
            }
            while let Some(member) = needed.pop() {
                let usage = &mut variables[member].usage;
                if usage.representation == Representation::Value {
                    usage.is_early |= member >= position;
                } else if !std::mem::replace(&mut is_placed[member], true) {
                    usage.made_before = position;
                    needed.extend(&mentions[member]);
                }
            }
        }
    }
}
