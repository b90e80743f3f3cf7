//! Going over IR without caring what each node means.

use crate::ir::{Clause, Expr, Local, Parameter};

impl<'gc> Clause<'gc> {
    fn omissible(self) -> impl Iterator<Item = Parameter<'gc>> {
        self.optional().each().chain(self.keyed().into_iter().flat_map(|keyed| keyed.each()))
    }
}

impl<'gc> Expr<'gc> {
    pub fn children(self) -> Vec<Expr<'gc>> {
        match self {
            Expr::Constant(_) | Expr::LocalRef(_) | Expr::GlobalRef(_) => Vec::new(),
            Expr::LocalSet(node) => vec![node.value()],
            Expr::GlobalSet(node) => vec![node.value()],
            Expr::GlobalDefine(node) => vec![node.value()],
            Expr::If(node) => vec![node.test(), node.consequent(), node.alternative()],
            Expr::Sequence(node) => node.body().each().collect(),
            Expr::Call(node) => {
                [node.operator()].into_iter().chain(node.operands().each()).collect()
            }
            Expr::Lambda(node) => {
                let parts =
                    |it: Clause<'gc>| it.omissible().map(Parameter::default).chain([it.body()]);
                node.clauses().each().flat_map(parts).collect()
            }
            Expr::Let(node) => node.values().each().chain([node.body()]).collect(),
            Expr::Letrec(node) => node.values().each().chain([node.body()]).collect(),
        }
    }

    /// This and all that is inside it, in the order of the source.
    pub fn descendants(self) -> impl Iterator<Item = Expr<'gc>> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The variables that this node binds.
    pub fn binders(self) -> Vec<Local<'gc>> {
        let parameters = |it: Clause<'gc>| {
            it.required().each().chain(it.omissible().map(Parameter::local)).chain(it.rest())
        };
        match self {
            Expr::Lambda(node) => node.clauses().each().flat_map(parameters).collect(),
            Expr::Let(node) => node.locals().each().collect(),
            Expr::Letrec(node) => node.locals().each().collect(),
            _ => Vec::new(),
        }
    }
}
