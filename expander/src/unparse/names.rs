//! Naming local variables so that each reference still finds its own.
//!
//! The code is gone over twice. A variable keeps its name unless the first time shows it to come
//! between a reference and what that means, or to share its name with another of the same form.

use hashbrown::{HashMap, HashSet};
use sleight_datum::{Gc, Symbol, Value};

use crate::emit::TEMPORARY;
use crate::ir::{Expr, Local};

pub(super) struct Names<'gc> {
    gc: Gc<'gc>,
    /// Every name in the code, and those that have been made up.
    taken: HashSet<&'gc str>,
    /// For each name, the variables in scope that still have it, the innermost last.
    in_scope: HashMap<&'gc str, Vec<Local<'gc>>>,
    renamed: HashMap<Value<'gc>, Symbol<'gc>>,
    last_suffixes: HashMap<&'gc str, usize>,
    uses: HashMap<Value<'gc>, usize>,
    /// What the expander's own variables are called.
    temporary: &'gc str,
}

/// The variables that one form binds.
#[derive(Default)]
pub(super) struct Frame<'gc>(HashMap<&'gc str, Local<'gc>>);

impl<'gc> Names<'gc> {
    pub fn of(gc: Gc<'gc>, code: Expr<'gc>) -> Self {
        let (mut taken, mut uses) = (HashSet::new(), HashMap::new());
        for expr in code.descendants() {
            taken.extend(expr.binders().into_iter().map(|local| local.name().name()));
            match expr {
                Expr::LocalRef(node) => *uses.entry(node.local().into()).or_default() += 1,
                Expr::LocalSet(node) => *uses.entry(node.local().into()).or_default() += 1,
                Expr::GlobalRef(node) => _ = taken.insert(node.name().name()),
                Expr::GlobalSet(node) => _ = taken.insert(node.name().name()),
                _ => {}
            }
        }
        let (in_scope, renamed, last_suffixes) = Default::default();
        let mut names = Names { gc, taken, in_scope, renamed, last_suffixes, uses, temporary: "t" };
        if names.taken.contains(TEMPORARY) && !names.taken.insert(names.temporary) {
            names.temporary = names.fresh(names.temporary).name();
        }
        names
    }

    /// Whether the expander made up `local`, and mentions it just `count` times.
    pub fn is_temporary(&self, local: Local<'gc>, count: usize) -> bool {
        let uses = self.uses.get(&Value::from(local)).copied().unwrap_or(0);
        local.name().name() == TEMPORARY && uses == count
    }

    fn fresh(&mut self, stem: &'gc str) -> Symbol<'gc> {
        let suffix = self.last_suffixes.entry(stem).or_default();
        loop {
            *suffix += 1;
            let name = Symbol::intern(self.gc, &format!("{stem}.{suffix}"));
            if self.taken.insert(name.name()) {
                return name;
            }
        }
    }

    fn wished_name(&self, local: Local<'gc>) -> &'gc str {
        Some(local.name().name()).filter(|&name| name != TEMPORARY).unwrap_or(self.temporary)
    }

    fn rename(&mut self, local: Local<'gc>) {
        let name = self.fresh(self.wished_name(local));
        self.renamed.insert(local.into(), name);
    }

    fn name(&self, local: Local<'gc>) -> Symbol<'gc> {
        let renamed = self.renamed.get(&Value::from(local)).copied();
        renamed.unwrap_or_else(|| Symbol::intern(self.gc, self.wished_name(local)))
    }

    pub fn bind(&mut self, frame: &mut Frame<'gc>, local: Local<'gc>) -> Symbol<'gc> {
        let name = self.wished_name(local);
        if self.renamed.contains_key(&Value::from(local)) {
            return self.name(local);
        } else if frame.0.contains_key(name) {
            self.rename(local);
        } else {
            frame.0.insert(name, local);
            self.in_scope.entry(name).or_default().push(local);
        }
        self.name(local)
    }

    pub fn leave(&mut self, frame: Frame<'gc>) {
        for (name, local) in frame.0 {
            self.in_scope.entry(name).or_default().pop_if(|innermost| *innermost == local);
        }
    }

    /// Makes `name` mean `local` here, or for `None`, what it means at the top level.
    pub fn uncover(&mut self, name: &'gc str, local: Option<Local<'gc>>) {
        let is_in_the_way = |it: &mut Local<'gc>| Some(*it) != local;
        while let Some(other) =
            self.in_scope.get_mut(name).and_then(|all| all.pop_if(is_in_the_way))
        {
            self.rename(other);
        }
    }

    pub fn refer(&mut self, local: Local<'gc>) -> Value<'gc> {
        if !self.renamed.contains_key(&Value::from(local)) {
            self.uncover(self.wished_name(local), Some(local));
        }
        self.name(local).into()
    }
}
