//! Symbols and keywords.

use sleight_datum::{Error, Keyword, Result, Str, Symbol, Value, kind};
use sleight_engine::{Rest, Vm, builtins};

use super::equivalence::chain;

builtins!(
    /// Whether `value` is a symbol.
    #[builtin(name("symbol?"), needs(Nothing), intrinsic(IsKind(kind::SYMBOL)))]
    fn is_symbol(value: Value<'gc>) -> bool {
        value.is::<Symbol>()
    }

    /// Whether the symbols are all the same.
    #[builtin(name("$symbol=?"), needs(Nothing))]
    fn symbols_equal(vm: Vm<'gc>, symbols: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, symbols, |a: Symbol, b| a == b)
    }

    /// The name of `symbol`.
    #[builtin(name("symbol->string"), needs(Nothing))]
    fn symbol_to_string(symbol: Symbol<'gc>) -> &'gc str {
        symbol.name()
    }

    /// The symbol called `name`.
    #[builtin(name("string->symbol"), needs(Nothing))]
    fn string_to_symbol(vm: Vm<'gc>, name: Str<'gc>) -> Symbol<'gc> {
        Symbol::intern(vm.gc, &name.to_text())
    }

    /// A symbol called `name` that is `eq?` to no other.
    #[builtin(name("make-symbol"), needs(Nothing))]
    fn make_symbol(vm: Vm<'gc>, name: Str<'gc>) -> Symbol<'gc> {
        Symbol::uninterned(vm.gc, &name.to_text())
    }

    /// Whether `symbol` is the one that its name reads as.
    #[builtin(name("symbol-interned?"), needs(Nothing))]
    fn is_interned(vm: Vm<'gc>, symbol: Symbol<'gc>) -> bool {
        symbol.is_interned(vm.gc)
    }

    /// The symbol whose name is those of all the symbols in turn.
    #[builtin(name("symbol-append"), needs(Nothing))]
    fn symbol_append(vm: Vm<'gc>, symbols: Rest<'gc>) -> Result<'gc, Symbol<'gc>> {
        let names = symbols.iter().map(|symbol| symbol.expect(vm.gc).map(Symbol::name));
        let names = names.collect::<Result<Vec<_>>>()?;
        Error::unless_room_for(vm.gc, names.iter().map(|name| name.len()).sum(), 1)?;
        Ok(Symbol::intern(vm.gc, &names.concat()))
    }

    /// Whether `value` is a keyword.
    #[builtin(name("keyword?"), needs(Nothing), intrinsic(IsKind(kind::KEYWORD)))]
    fn is_keyword(value: Value<'gc>) -> bool {
        value.is::<Keyword>()
    }

    /// The keyword with the name of `symbol`.
    #[builtin(name("symbol->keyword"), needs(Nothing))]
    fn symbol_to_keyword(vm: Vm<'gc>, symbol: Symbol<'gc>) -> Keyword<'gc> {
        symbol.keyword(vm.gc)
    }

    /// The symbol with the name of `keyword`.
    #[builtin(name("keyword->symbol"), needs(Nothing))]
    fn keyword_to_symbol(keyword: Keyword<'gc>) -> Symbol<'gc> {
        keyword.symbol()
    }
);
