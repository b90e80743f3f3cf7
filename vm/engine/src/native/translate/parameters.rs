//! The start of a procedure whose arity varies. Native code is made for one number of arguments, so
//! choosing a clause and marking what was omitted cost nothing.

use super::conditions::ABSENT;
use super::{Then, Translator};
use crate::bytecode::{Out, Register, Target};
use crate::native::state::Held;

impl Translator<'_> {
    fn count(&self) -> u32 {
        self.unit.count.expect("no loop leads back to the parameters")
    }

    pub(super) fn jump_unless_arity(
        &mut self,
        required: u32,
        optional: u32,
        target: Target,
    ) -> Then {
        self.decide(self.count().wrapping_sub(required) <= optional, false, target)
    }

    pub(super) fn bind_optional(&mut self, parameters: Register) {
        (self.count() + 1..=parameters).for_each(|to| self.set(Out(to), Held::constant(ABSENT)));
    }

    pub(super) fn bind_rest(&mut self, rest: Register) {
        self.make_list(Out(rest), rest..self.count() + 1);
        self.bind_optional(rest - 1);
    }

    pub(super) fn bind_keys(&mut self, parameters: Register) {
        self.step();
        (1..=parameters).for_each(|register| self.forget(register));
    }
}
