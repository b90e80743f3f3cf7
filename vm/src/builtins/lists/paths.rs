//! `cadr` and its kin.

use sleight_datum::{Gc, Pair, Result, Value};
use sleight_engine::{PairPath, Vm, builtins};

/// Takes the steps that the letters of `name` spell, last first.
#[inline(never)]
fn follow<'gc>(gc: Gc<'gc>, name: &str, start: Value<'gc>) -> Result<'gc> {
    name.trim_matches(['c', 'r']).bytes().try_rfold(start, |value, step| {
        let pair: Pair = value.expect(gc)?;
        Ok(if step == b'a' { pair.car() } else { pair.cdr() })
    })
}

macro_rules! paths {
    ($($function:ident $name:literal)*) => {
        builtins!($(
            /// The composition of `car` and `cdr` that the name spells.
            #[builtin(name($name), needs(Nothing), intrinsic(FollowPath(PairPath::spelt($name))))]
            fn $function(vm: Vm<'gc>, pair: Value<'gc>) -> Result<'gc> {
                follow(vm.gc, $name, pair)
            }
        )*);
    };
}

paths! {
    caar "caar" cadr "cadr" cdar "cdar" cddr "cddr"
    caaar "caaar" caadr "caadr" cadar "cadar" caddr "caddr"
    cdaar "cdaar" cdadr "cdadr" cddar "cddar" cdddr "cdddr"
    caaaar "caaaar" caaadr "caaadr" caadar "caadar" caaddr "caaddr"
    cadaar "cadaar" cadadr "cadadr" caddar "caddar" cadddr "cadddr"
    cdaaar "cdaaar" cdaadr "cdaadr" cdadar "cdadar" cdaddr "cdaddr"
    cddaar "cddaar" cddadr "cddadr" cdddar "cdddar" cddddr "cddddr"
}
