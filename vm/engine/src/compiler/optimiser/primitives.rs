//! Built-ins that become instructions, or constants.

use sleight_datum::{List, RecordType, Value, kind, number};
use sleight_expander::ir::Origin;

use super::Optimiser;
use super::tree::{Node, Operation, Test, Tree};
use crate::Builtin;

/// A longer list of constants is searched by the built-in.
const MAX_UNROLLED_MEMBERS: usize = 8;

fn plain_operation<'gc>(name: &str, count: usize) -> Option<Operation<'gc>> {
    Some(match (name, count) {
        ("quotient", 2) => Operation::Quotient,
        ("remainder", 2) => Operation::Remainder,
        ("modulo", 2) => Operation::Modulo,
        ("ash", 2) => Operation::Shift,
        ("cons", 2) => Operation::Cons,
        ("set-car!", 2) => Operation::SetCar,
        ("set-cdr!", 2) => Operation::SetCdr,
        ("list", _) => Operation::List,
        ("vector", _) => Operation::Vector,
        ("vector-length", 1) => Operation::VectorLength,
        ("vector-ref", 2) => Operation::VectorRef,
        ("vector-set!", 3) => Operation::VectorSet,
        ("$bytevector-u8-ref", 2) => Operation::ByteRef,
        ("$bytevector-u8-set!", 3) => Operation::ByteSet,
        ("string-length", 1) => Operation::StringLength,
        ("string-ref", 2) => Operation::StringRef,
        ("char->integer", 1) => Operation::CharToInteger,
        _ => return None,
    })
}

fn plain_test<'gc>(name: &str, count: usize) -> Option<Test<'gc>> {
    Some(match (name, count) {
        ("eq?", 2) => Test::Eq,
        ("eqv?", 2) => Test::Eqv,
        ("pair?", 1) => Test::Pair,
        ("symbol?", 1) => Test::Kind(kind::SYMBOL),
        ("keyword?", 1) => Test::Kind(kind::KEYWORD),
        ("string?", 1) => Test::Kind(kind::STRING),
        ("vector?", 1) => Test::Kind(kind::VECTOR),
        ("char?", 1) => Test::Char,
        ("char=?", 2) => Test::CharEqual,
        ("even?", 1) => Test::Even,
        ("=", 2) => Test::Equal,
        ("<", 2) => Test::Less,
        (">", 2) => Test::Greater,
        ("<=", 2) => Test::AtMost,
        (">=", 2) => Test::AtLeast,
        _ => return None,
    })
}

/// The test of code points that a comparison of characters amounts to.
fn character_order<'gc>(name: &str) -> Option<Test<'gc>> {
    plain_test(name.strip_prefix("char")?.strip_suffix('?')?, 2)
}

/// The tests that compare their one argument with a constant.
fn comparison<'gc>(name: &str) -> Option<(Test<'gc>, Value<'gc>)> {
    Some(match name {
        "null?" => (Test::Eq, Value::NIL),
        "eof-object?" => (Test::Eq, Value::EOF),
        "zero?" => (Test::Equal, Value::fixnum(0)),
        "positive?" => (Test::Greater, Value::fixnum(0)),
        "negative?" => (Test::Less, Value::fixnum(0)),
        _ => return None,
    })
}

fn arithmetic<'gc>(name: &str) -> Option<Operation<'gc>> {
    Some(match name {
        "+" => Operation::Add,
        "-" => Operation::Subtract,
        "*" => Operation::Multiply,
        "/" => Operation::Divide,
        "logand" => Operation::BitAnd,
        "logior" => Operation::BitOr,
        "logxor" => Operation::BitXor,
        _ => return None,
    })
}

/// Whether all that is `equal?` to `value` is `eq?` to it.
fn is_unique(value: Value<'_>) -> bool {
    !(value.0.is_reference() || value.as_flonum().is_some())
        || matches!(value.kind(), Some(kind::SYMBOL | kind::KEYWORD))
}

impl<'a, 'gc> Optimiser<'a, 'gc> {
    /// `builtin` takes this many arguments.
    pub(super) fn primitive(
        &mut self,
        builtin: &'static Builtin,
        arguments: &'a [Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Option<Tree<'a, 'gc>> {
        let name = builtin.name();
        if let Some(operation) = plain_operation(name, arguments.len()) {
            return Some(self.operation(operation, arguments, origin));
        }
        if let Some(test) = plain_test(name, arguments.len()) {
            return Some(self.test(test, arguments, origin));
        }
        if let (Some(test), &[a, b]) = (character_order(name), arguments) {
            let codes = [a, b].map(|c| self.operation(Operation::CharToInteger, &[c], origin));
            return Some(self.test(test, &codes, origin));
        }
        if let (Some((test, constant)), &[argument]) = (comparison(name), arguments) {
            return Some(self.test(test, &[argument, self.constant(constant)], origin));
        }
        if let (Some(operation), [first, others @ ..]) = (arithmetic(name), arguments)
            && (1..64).contains(&others.len())
        {
            return Some(
                others
                    .iter()
                    .fold(first, |sum, next| self.operation(operation, &[sum, next], origin)),
            );
        }
        match (name, arguments) {
            ("not", &[argument]) => Some(self.negation(argument)),
            ("odd?", [_]) => Some(self.negation(self.test(Test::Even, arguments, origin))),
            ("1+", &[n]) => Some(self.operation(Operation::Add, &[n, self.constant(1)], origin)),
            ("1-", &[n]) => {
                Some(self.operation(Operation::Subtract, &[n, self.constant(1)], origin))
            }
            ("equal?", [a, b])
                if [a, b].iter().any(|side| side.as_constant().is_some_and(is_unique)) =>
            {
                Some(self.test(Test::Eq, arguments, origin))
            }
            // A second value would have to be dropped from anything that can give several.
            (
                "values",
                &[
                    single @ (Node::Constant(_)
                    | Node::Get(_)
                    | Node::Operation(..)
                    | Node::Test(..)),
                ],
            ) => Some(single),
            ("values", [] | [_, _, ..]) => Some(self.node(Node::Values(arguments, origin))),
            ("$record?" | "$record-ref" | "$record-set!" | "$make-record", [of, others @ ..]) => of
                .as_constant()
                .and_then(Value::get)
                .and_then(|of| self.record_primitive(name, of, others, origin)),
            (_, &[pair]) => self.pair_path(name, pair, origin),
            _ => None,
        }
    }

    /// A search of a short constant list, when only its success matters.
    pub(super) fn unroll_membership(&mut self, test: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        let Node::Builtin(builtin, &[key @ Node::Get(_), list], origin) = *test else {
            return test;
        };
        let members = list
            .as_constant()
            .and_then(Value::get::<List>)
            .filter(|list| list.len() <= MAX_UNROLLED_MEMBERS);
        let Some(members) = members.filter(|list| list.iter().all(is_unique)) else { return test };
        if !matches!(builtin.name(), "memq" | "memv" | "member") {
            return test;
        }
        let members: Vec<_> = members.iter().collect();
        members.into_iter().rfold(self.constant(false), |otherwise, member| {
            let key = self.again(key);
            let is_member = self.test(Test::Eq, &[key, self.constant(member)], origin);
            self.node(Node::If(is_member, self.constant(true), otherwise))
        })
    }

    fn negation(&self, tree: Tree<'a, 'gc>) -> Tree<'a, 'gc> {
        match tree.as_constant() {
            Some(value) => self.constant(!value.is_true()),
            None => self.node(Node::If(tree, self.constant(false), self.constant(true))),
        }
    }

    /// `car`, `cadr` and the like.
    fn pair_path(
        &self,
        name: &str,
        pair: Tree<'a, 'gc>,
        origin: Origin<'gc>,
    ) -> Option<Tree<'a, 'gc>> {
        let path = name.strip_prefix('c')?.strip_suffix('r').filter(|path| !path.is_empty())?;
        path.bytes().rev().try_fold(pair, |pair, step| match step {
            b'a' => Some(self.operation(Operation::Car, &[pair], origin)),
            b'd' => Some(self.operation(Operation::Cdr, &[pair], origin)),
            _ => None,
        })
    }

    fn record_primitive(
        &self,
        name: &str,
        of: RecordType<'gc>,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Option<Tree<'a, 'gc>> {
        let field = || arguments.first()?.as_constant()?.get::<u8>();
        Some(match name {
            "$record?" => self.test(Test::Record(of), arguments, origin),
            "$record-ref" => {
                self.operation(Operation::RecordRef(of, field()?), &arguments[1..], origin)
            }
            "$record-set!" => {
                self.operation(Operation::RecordSet(of, field()?), &arguments[1..], origin)
            }
            _ if arguments.len() == of.fields().len() => self.operation(
                Operation::Record,
                &[&[self.constant(of)], arguments].concat(),
                origin,
            ),
            _ => return None,
        })
    }

    pub(super) fn operation(
        &self,
        operation: Operation<'gc>,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        match self.fold(operation, arguments) {
            Some(value) => self.constant(value),
            None => self.node(Node::Operation(operation, self.slice(arguments), origin)),
        }
    }

    fn fold(&self, operation: Operation<'gc>, arguments: &[Tree<'a, 'gc>]) -> Option<Value<'gc>> {
        // Immediate operands keep folding quick, whatever the program computes.
        let immediate =
            |tree: &Tree<'a, 'gc>| tree.as_constant().filter(|value| !value.0.is_reference());
        let compute = match (operation, arguments) {
            (Operation::List, []) => return Some(Value::NIL),
            (Operation::CharToInteger, [c]) => {
                return Some(u32::from(immediate(c)?.as_char()?).into());
            }
            (Operation::Add, _) => number::add,
            (Operation::Subtract, _) => number::subtract,
            (Operation::Multiply, _) => number::multiply,
            (Operation::Divide, _) => number::divide,
            (Operation::Quotient, _) => number::quotient,
            (Operation::Remainder, _) => number::remainder,
            (Operation::Modulo, _) => number::modulo,
            _ => return None,
        };
        compute(self.vm.gc, immediate(&arguments[0])?, immediate(&arguments[1])?).ok()
    }

    fn test(
        &self,
        mut test: Test<'gc>,
        arguments: &[Tree<'a, 'gc>],
        origin: Origin<'gc>,
    ) -> Tree<'a, 'gc> {
        if test == Test::Eqv
            && arguments.iter().any(|side| side.as_constant().is_some_and(is_unique))
        {
            test = Test::Eq;
        }
        let constants =
            (arguments[0].as_constant(), arguments.get(1).and_then(|second| second.as_constant()));
        let order = |a: Value, b: Value| Some(a.as_fixnum()?.cmp(&b.as_fixnum()?));
        let outcome = match (test, constants) {
            (Test::Eq, (Some(a), Some(b))) => Some(a == b),
            (Test::Pair, (Some(a), _)) => Some(a.as_pair().is_some()),
            (Test::Kind(kind), (Some(a), _)) => Some(a.kind() == Some(kind)),
            (Test::Equal, (Some(a), Some(b))) => order(a, b).map(|order| order.is_eq()),
            (Test::Less, (Some(a), Some(b))) => order(a, b).map(|order| order.is_lt()),
            (Test::Greater, (Some(a), Some(b))) => order(a, b).map(|order| order.is_gt()),
            (Test::AtMost, (Some(a), Some(b))) => order(a, b).map(|order| order.is_le()),
            (Test::AtLeast, (Some(a), Some(b))) => order(a, b).map(|order| order.is_ge()),
            _ => None,
        };
        outcome.map_or_else(
            || self.node(Node::Test(test, self.slice(arguments), origin)),
            |truth| self.constant(truth),
        )
    }
}
