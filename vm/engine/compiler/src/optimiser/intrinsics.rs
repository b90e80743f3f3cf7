//! Calls of intrinsics, which become instructions or constants.
//!
//! One that has no instruction of its own may be rewritten in terms of those that do.
//!
//! ```text
//! (cadr x)             →   (Car (Cdr x))
//! (zero? (+ n 2 3))    →   (NumberEqual (Add (Add n 2) 3) 0)
//! (* 60 60)            →   3600
//! ```

use sleight_bytecode::{Form, OutputKind};
use sleight_datum::{RecordType, Value, kind};
use sleight_expander::ir::Origin;
use sleight_objects::Intrinsic::{self, *};

use super::Optimiser;
use super::tree::{Node, Tree};

/// A longer list of constants is searched by the built-in.
const MAX_UNROLLED_MEMBERS: usize = 8;
/// A sum or the like of more terms is left to the built-in.
const MAX_TERMS: usize = 64;

/// What an instruction for `intrinsic` would give, if there is one for `count` arguments.
fn output_of(intrinsic: Intrinsic, count: usize) -> Option<OutputKind> {
    let mut candidates = [intrinsic].into_iter().chain(intrinsic.mirrored());
    candidates.find_map(|intrinsic| Form::of(intrinsic, count).next()).map(|form| form.output)
}

/// The test of code points that a comparison of characters amounts to.
fn character_order(intrinsic: Intrinsic) -> Option<Intrinsic> {
    Some(match intrinsic {
        CharLess => Less,
        CharGreater => Greater,
        CharAtMost => AtMost,
        CharAtLeast => AtLeast,
        _ => return None,
    })
}

/// For an intrinsic of one argument that is another with a constant as its second.
fn with_constant<'gc>(intrinsic: Intrinsic) -> Option<(Intrinsic, Value<'gc>)> {
    Some(match intrinsic {
        IsNull => (Eq, Value::NIL),
        IsEof => (Eq, Value::EOF),
        IsZero => (NumberEqual, Value::fixnum(0)),
        IsPositive => (Greater, Value::fixnum(0)),
        IsNegative => (Less, Value::fixnum(0)),
        Increment => (Add, Value::fixnum(1)),
        Decrement => (Subtract, Value::fixnum(1)),
        _ => return None,
    })
}

/// Whether all that is `equal?` to `value` is `eq?` to it.
fn is_unique(value: Value<'_>) -> bool {
    !(value.0.is_reference() || value.as_flonum().is_some())
        || matches!(value.kind(), Some(kind::SYMBOL | kind::KEYWORD))
}

/// The instructions for records take the type, and the number of the field, as constants.
fn is_known_record_call(intrinsic: Intrinsic, arguments: &[Tree<'_, '_>]) -> bool {
    let constant = |index: usize| arguments.get(index)?.as_constant();
    constant(0).and_then(Value::get::<RecordType>).is_some_and(|of| match intrinsic {
        MakeRecord => arguments.len() == 1 + of.fields().len(),
        IsRecord => true,
        _ => constant(1).is_some_and(Value::is::<u8>),
    })
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `None` if the built-in has to be called. It takes this many arguments.
    pub(super) fn intrinsic(
        &self,
        intrinsic: Intrinsic,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Option<Tree<'a, 'gc>> {
        let apply =
            |intrinsic, arguments: &[Tree<'a, 'gc>]| self.instruction(intrinsic, arguments, origin);
        let has_unique = || arguments.iter().any(|it| it.as_constant().is_some_and(is_unique));
        match (intrinsic, arguments) {
            (_, &[a, b]) if let Some(order) = character_order(intrinsic) => {
                apply(order, &[apply(CharToInteger, &[a])?, apply(CharToInteger, &[b])?])
            }
            (_, &[a]) if let Some((general, b)) = with_constant(intrinsic) => {
                apply(general, &[a, self.constant(b)])
            }
            (
                Add | Subtract | Multiply | Divide | BitAnd | BitOr | BitXor,
                [first, others @ ..],
            ) if (1..MAX_TERMS).contains(&others.len()) => {
                others.iter().try_fold(*first, |sum, next| apply(intrinsic, &[sum, next]))
            }
            (Not, &[a]) => Some(self.negation(a)),
            (IsOdd, [_]) => Some(self.negation(apply(IsEven, arguments)?)),
            (Eqv | Equal, [_, _]) if has_unique() => apply(Eq, arguments),
            (IsKind(_), [_]) => Some(self.test(intrinsic, arguments, origin)),
            (FollowPath(path), &[pair]) => {
                path.steps().try_fold(pair, |pair, step| apply(step, &[pair]))
            }
            // A second value would have to be dropped from anything that can give several.
            (Values, &[single]) => single.has_one_value().then_some(single),
            (Values, _) => Some(self.node(Node::Values(arguments, origin))),
            (MakeRecord | IsRecord | RecordRef | RecordSet, _)
                if !is_known_record_call(intrinsic, arguments) =>
            {
                None
            }
            _ => apply(intrinsic, arguments),
        }
    }

    /// `None` if no instruction carries out `intrinsic` on so many arguments.
    fn instruction(
        &self,
        intrinsic: Intrinsic,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Option<Tree<'a, 'gc>> {
        Some(match output_of(intrinsic, arguments.len())? {
            OutputKind::Jump => self.test(intrinsic, arguments, origin),
            OutputKind::Value | OutputKind::Nothing => self.operation(intrinsic, arguments, origin),
        })
    }

    /// A search of a short constant list, when only its success matters.
    pub(super) fn unroll_membership(&mut self, test: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        let Node::Builtin(builtin, &[key @ Node::Get(_), list], origin) = *test else {
            return test;
        };
        let members = list
            .as_constant()
            .and_then(Value::get::<sleight_datum::List>)
            .filter(|list| list.len() <= MAX_UNROLLED_MEMBERS);
        let Some(members) = members.filter(|list| list.iter().all(is_unique)) else { return test };
        if !matches!(builtin.intrinsic, Some(Memq | Memv | Member)) {
            return test;
        }
        let members: Vec<_> = members.iter().collect();
        members.into_iter().rfold(self.constant(false), |otherwise, member| {
            let key = self.again(key);
            let is_member = self.test(Eq, &[key, self.constant(member)], origin);
            self.node(Node::If(is_member, self.constant(true), otherwise))
        })
    }

    fn negation(&self, tree: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        match tree.as_constant() {
            Some(value) => self.constant(!value.is_true()),
            None => self.node(Node::If(tree, self.constant(false), self.constant(true))),
        }
    }

    pub(super) fn operation(
        &self,
        intrinsic: Intrinsic,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        match self.fold(intrinsic, arguments) {
            Some(value) => self.constant(value),
            None => self.node(Node::Operation(intrinsic, self.slice(arguments), origin)),
        }
    }

    fn fold(&self, intrinsic: Intrinsic, arguments: &[Tree<'a, 'gc>]) -> Option<Value<'gc>> {
        // Immediate operands keep folding quick, whatever the program computes.
        let immediate =
            |tree: &Tree<'a, 'gc>| tree.as_constant().filter(|value| !value.0.is_reference());
        match (intrinsic, arguments) {
            (List, []) => Some(Value::NIL),
            (CharToInteger, [c]) => Some(u32::from(immediate(c)?.as_char()?).into()),
            (_, [a, b]) => intrinsic.arithmetic()?(self.vm.gc, immediate(a)?, immediate(b)?).ok(),
            _ => None,
        }
    }

    fn test(
        &self,
        intrinsic: Intrinsic,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        let constant = |index: usize| arguments.get(index)?.as_constant();
        let outcome = match (intrinsic, constant(0), constant(1)) {
            (Eq, Some(a), Some(b)) => Some(a == b),
            (IsPair, Some(a), _) => Some(a.as_pair().is_some()),
            (IsKind(kind), Some(a), _) => Some(a.kind() == Some(kind)),
            (_, Some(a), Some(b)) => {
                let order = a.as_fixnum().zip(b.as_fixnum()).map(|(a, b)| a.cmp(&b));
                intrinsic.comparison().zip(order).map(|(holds, order)| holds(order))
            }
            _ => None,
        };
        outcome.map_or_else(
            || self.node(Node::Test(intrinsic, self.slice(arguments), origin)),
            |truth| self.constant(truth),
        )
    }
}
