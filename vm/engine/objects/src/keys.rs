//! Matching keyword arguments to parameters.

use sleight_datum::{Error, Gc, Keyword, Result, Str, Value, Vector, heap_struct};

use crate::kind;

heap_struct! {
    /// A parameter list with `#:key`. The parameters are in this order: required, optional, rest,
    /// keys.
    pub struct KeySignature(kind::KEY_SIGNATURE, "signature") {
        required: usize,
        optional: usize,
        has_rest: bool,
        /// Native code reads this by position.
        keywords: Vector<'gc>,
        allows_other_keys: bool,
    }
}

/// How many of `arguments` come before the keywords. A required argument may be a keyword itself.
#[inline]
pub fn count_positional(arguments: &[Value<'_>], required: usize, most: usize) -> usize {
    let candidates = arguments.iter().take(most).skip(required);
    required + candidates.take_while(|argument| !argument.is::<Keyword>()).count()
}

impl<'gc> KeySignature<'gc> {
    /// Rearranges the first `count` of `registers` from arguments into parameters. Omitted ones are
    /// `ABSENT`. `registers` is as long as the arguments or the parameters, and `keys` has an
    /// `ABSENT` for each key, as space to work in.
    #[inline]
    pub fn bind(
        self,
        gc: Gc<'gc>,
        registers: &mut [Value<'gc>],
        count: usize,
        keys: &mut [Value<'gc>],
    ) -> Result<'gc, ()> {
        let keywords = self.keywords();
        let most = self.required() + self.optional();
        let first_key = most + usize::from(self.has_rest());
        let positional = count_positional(&registers[..count], self.required(), most);
        let named = &registers[positional..count];

        let mut remaining = named.iter().copied();
        while let Some(argument) = remaining.next() {
            if let Some(index) = keywords.iter().position(|keyword| keyword == argument) {
                let value = remaining.next();
                keys[index] =
                    value.ok_or_else(|| refuse(gc, "Keyword argument has no value", argument))?;
            } else if !argument.is::<Keyword>() {
                if !self.has_rest() {
                    return Err(refuse(gc, "Invalid keyword", argument));
                }
            } else if self.allows_other_keys() {
                remaining.next();
            } else {
                return Err(refuse(gc, "Unrecognized keyword", argument));
            }
        }

        if self.has_rest() {
            registers[most] = Value::list(gc, named);
        }
        registers[positional..most].iter_mut().for_each(|omitted| *omitted = Value::ABSENT);
        registers[first_key..].iter_mut().zip(keys).for_each(|(to, key)| *to = *key);
        Ok(())
    }
}

#[cold]
fn refuse<'gc>(gc: Gc<'gc>, message: &str, argument: Value<'gc>) -> Error<'gc> {
    let arguments =
        [Value::FALSE, Str::new(gc, message).into(), Value::NIL, Value::list(gc, &[argument])];
    Error::throw(gc, "keyword-argument-error", &arguments)
}
