//! The built-in forms. Each goes straight to IR, so none can be disturbed by what the user binds.

mod basic;
mod binding;
mod conditional;
mod definition;
mod environment;
mod keyword;
mod lambda;
mod quasiquote;
mod syntax_case;

use sleight_datum::{Result, Value};

pub use environment::environment_of;
pub(crate) use lambda::{Formals, written_lambda};
pub use lambda::{lambda_module, lambda_source};

use crate::identifier::Id;
use crate::machine::Expander;
use crate::scope::LocalMacro;
use crate::syntax::{Forms, exactly, proper_list};
use crate::table;

impl<'gc> Expander<'_, 'gc> {
    /// The elements of `form`, keyword included, which must be a list of at least `count`.
    /// `usage` describes the operands.
    #[inline]
    fn at_least(&self, count: usize, form: Value<'gc>, usage: &str) -> Result<'gc, Forms<'gc>> {
        let parts = proper_list(form).filter(|parts| parts.len() >= count);
        parts.ok_or_else(|| self.malformed(form, usage))
    }

    #[inline]
    fn exactly<const N: usize>(
        &self,
        form: Value<'gc>,
        usage: &str,
    ) -> Result<'gc, [Value<'gc>; N]> {
        exactly(form).ok_or_else(|| self.malformed(form, usage))
    }

    /// `part` of `form` as an identifier.
    #[inline]
    fn identifier(&self, part: Value<'gc>, form: Value<'gc>) -> Result<'gc, Id<'gc>> {
        Id::of(part).ok_or_else(|| self.bad_part("expected an identifier", form, part))
    }

    /// `part` of `form` as a list.
    #[inline]
    fn list(&self, part: Value<'gc>, form: Value<'gc>) -> Result<'gc, Forms<'gc>> {
        proper_list(part).ok_or_else(|| self.bad_part("expected a list", form, part))
    }

    /// Refuses `form` if two of `names` are the same identifier.
    #[inline]
    pub(crate) fn check_distinct(
        &self,
        names: &[Value<'gc>],
        message: &str,
        form: Value<'gc>,
    ) -> Result<'gc, ()> {
        const FEW: usize = 12;
        let mut ids = names.iter().filter_map(|&name| Id::of(name));
        let duplicate = match names.len() {
            0 | 1 => None,
            2..=FEW => ids
                .clone()
                .enumerate()
                .position(|(index, id)| ids.clone().take(index).any(|earlier| earlier.is_same(id))),
            _ => {
                let (mut seen, anything) = (None, LocalMacro::new(self.gc, None).into());
                ids.position(|id| {
                    let is_seen = table::find(seen, id).is_some();
                    seen = table::with(self.gc, seen, 0, id, anything);
                    is_seen
                })
            }
        };
        duplicate.map_or(Ok(()), |index| Err(self.bad_part(message, form, names[index])))
    }
}
