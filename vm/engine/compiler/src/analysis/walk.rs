//! The one walk over a form, which records where each variable is used and how.

use sleight_datum::{Error, Result, Value, Vector};
use sleight_expander::ir::{Clause, Expr, Lambda, Letrec, Local, Parameter};

use super::{
    Analysis, Function, FunctionId, Group, Position, Usage, Variable, VariableId, bare,
    directly_applied,
};

impl<'gc> Analysis<'gc> {
    fn bind(&mut self, local: Local<'gc>, function: FunctionId) -> VariableId {
        let id = self.variables.len();
        self.ids.insert(Value::from(local).bits(), id);
        self.variables.push(Variable {
            local,
            usage: Usage::default(),
            is_in_scope: true,
            function,
            value: None,
            calls: Vec::new(),
            escapes: false,
            member_of: None,
        });
        id
    }

    fn unbind(&mut self, ids: impl IntoIterator<Item = VariableId>) {
        ids.into_iter().for_each(|id| self.variables[id].is_in_scope = false);
    }

    fn mention(
        &mut self,
        local: Local<'gc>,
        function: FunctionId,
    ) -> Result<'gc, &mut Variable<'gc>> {
        let id = self.ids.get(&Value::from(local).bits()).copied();
        let Some(id) = id.filter(|&id| self.variables[id].is_in_scope) else {
            // A macro has carried an identifier out of the code that binds it.
            let message =
                sleight_datum::Str::new(self.gc, "identifier used outside its scope").into();
            let arguments =
                [Value::FALSE, message, Value::FALSE, local.name().into(), Value::FALSE];
            return Err(Error::throw(self.gc, "syntax-error", &arguments));
        };
        let variable = &mut self.variables[id];
        variable.usage.is_used = true;
        if variable.function != function {
            self.functions[function].outer_uses.push(id);
        }
        if let Some((group, member)) = variable.member_of
            && let Group { current: Some(current), mentions } = &mut self.groups[group]
        {
            mentions[*current].push(member);
        }
        Ok(variable)
    }

    /// Walks an expression that is not in tail position.
    fn walk_operand(&mut self, expr: Expr<'gc>, function: FunctionId) -> Result<'gc, ()> {
        let context = self.new_context();
        self.walk(expr, Position { function, context })
    }

    fn walk(&mut self, expr: Expr<'gc>, position: Position) -> Result<'gc, ()> {
        self.nodes += 1;
        let (expr, function) = (bare(expr), position.function);
        match expr {
            Expr::Constant(_) | Expr::GlobalRef(_) => Ok(()),
            Expr::LocalRef(reference) => {
                self.mention(reference.local(), function)?.escapes = true;
                Ok(())
            }
            _ => sleight_objects::descend(|| self.walk_compound(expr, position)),
        }
    }

    fn walk_compound(&mut self, expr: Expr<'gc>, position: Position) -> Result<'gc, ()> {
        let function = position.function;
        match expr {
            Expr::Constant(_) | Expr::GlobalRef(_) | Expr::LocalRef(_) => self.walk(expr, position),
            Expr::LocalSet(set) => {
                self.mention(set.local(), function)?.usage.is_assigned = true;
                self.walk_operand(set.value(), function)
            }
            Expr::GlobalSet(set) => self.walk_operand(set.value(), function),
            Expr::GlobalDefine(definition) => self.walk_operand(definition.value(), function),
            Expr::If(branch) => {
                self.walk_operand(branch.test(), function)?;
                self.walk(branch.consequent(), position)?;
                self.walk(branch.alternative(), position)
            }
            Expr::Sequence(sequence) => {
                let mut body = sequence.body().each();
                let last = body.next_back();
                body.try_for_each(|expr| self.walk_operand(expr, function))?;
                last.map_or(Ok(()), |last| self.walk(last, position))
            }
            Expr::Call(call) => {
                if let Some(clause) = directly_applied(call) {
                    return self.walk_let(
                        clause.required(),
                        call.operands(),
                        clause.body(),
                        position,
                    );
                }
                match bare(call.operator()) {
                    Expr::LocalRef(operator) => {
                        self.mention(operator.local(), function)?
                            .calls
                            .push((position, call.operands().len()));
                    }
                    operator => self.walk_operand(operator, function)?,
                }
                call.operands().each().try_for_each(|operand| self.walk_operand(operand, function))
            }
            Expr::Lambda(lambda) => self.walk_lambda(lambda, function).map(drop),
            Expr::Let(form) => self.walk_let(form.locals(), form.values(), form.body(), position),
            Expr::Letrec(form) => self.walk_letrec(form, position),
        }
    }

    pub(super) fn walk_lambda(
        &mut self,
        lambda: Lambda<'gc>,
        parent: FunctionId,
    ) -> Result<'gc, FunctionId> {
        let (function, context, nodes_before) =
            (self.functions.len(), self.new_context(), self.nodes);
        self.functions.push(Function {
            lambda,
            parent,
            context,
            merged_into: function,
            own_name: None,
            outer_uses: Vec::new(),
            size: 0,
            contains_closure: false,
        });
        for clause in lambda.clauses().each::<Clause>() {
            let mut bound: Vec<_> =
                clause.required().each().map(|local| self.bind(local, function)).collect();
            self.walk_parameters(clause.optional(), function, &mut bound)?;
            bound.extend(clause.rest().map(|local| self.bind(local, function)));
            if let Some(keyed) = clause.keyed() {
                self.walk_parameters(keyed, function, &mut bound)?;
            }
            self.walk(clause.body(), Position { function, context })?;
            self.unbind(bound);
        }
        self.functions[function].size = self.nodes - nodes_before;
        Ok(function)
    }

    fn walk_parameters(
        &mut self,
        parameters: Vector<'gc>,
        function: FunctionId,
        bound: &mut Vec<VariableId>,
    ) -> Result<'gc, ()> {
        for parameter in parameters.each::<Parameter>() {
            self.walk_operand(parameter.default(), function)?;
            bound.push(self.bind(parameter.local(), function));
        }
        Ok(())
    }

    /// Walks the initial value of a variable. Returns its function if it is a lambda.
    fn walk_value(
        &mut self,
        value: Expr<'gc>,
        function: FunctionId,
    ) -> Result<'gc, Option<FunctionId>> {
        match bare(value) {
            Expr::Lambda(lambda) => {
                sleight_objects::descend(|| self.walk_lambda(lambda, function)).map(Some)
            }
            _ => self.walk_operand(value, function).and(Ok(None)),
        }
    }

    /// A `let` whose body is a `let` is walked in a loop, as macros make very long chains of them.
    fn walk_let(
        &mut self,
        mut locals: Vector<'gc>,
        mut values: Vector<'gc>,
        mut body: Expr<'gc>,
        position: Position,
    ) -> Result<'gc, ()> {
        let (mut chain, mut functions) = (Vec::new(), Vec::new());
        loop {
            for value in values.each() {
                functions.push(self.walk_value(value, position.function)?);
            }
            chain.push(self.variables.len()..self.variables.len() + locals.len());
            for (local, function) in locals.each().zip(functions.drain(..)) {
                let id = self.bind(local, position.function);
                self.variables[id].value = function;
            }
            let Expr::Let(inner) = bare(body) else { break };
            (locals, values, body) = (inner.locals(), inner.values(), inner.body());
            self.nodes += 1;
        }
        self.walk(body, position)?;
        for members in chain.into_iter().rev() {
            self.choose_representations(members.clone(), position);
            self.unbind(members);
        }
        Ok(())
    }

    fn walk_letrec(&mut self, form: Letrec<'gc>, position: Position) -> Result<'gc, ()> {
        let members = self.variables.len()..self.variables.len() + form.locals().len();
        let group = self.groups.len();
        self.groups.push(Group { current: None, mentions: vec![Vec::new(); members.len()] });
        for (member, local) in form.locals().each().enumerate() {
            let id = self.bind(local, position.function);
            self.variables[id].member_of = Some((group, member));
        }
        for (member, value) in form.values().each().enumerate() {
            self.groups[group].current = Some(member);
            self.variables[members.start + member].value =
                self.walk_value(value, position.function)?;
        }
        self.groups[group].current = None;
        self.walk(form.body(), position)?;

        self.choose_representations(members.clone(), position);
        let mentions = self.groups.pop().map(|group| group.mentions).unwrap_or_default();
        self.order_group(members.clone(), &mentions);
        self.unbind(members);
        Ok(())
    }
}
