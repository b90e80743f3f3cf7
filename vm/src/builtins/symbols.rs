//! Symbols and keywords.

use sleight_datum::{Error, Keyword, Result, Str, Symbol, Value};
use sleight_engine::{Rest, Vm, builtins};

use super::equivalence::chain;

builtins!(
    /// Whether `value` is a symbol.
    #[name("symbol?")]
    fn is_symbol(value: Value<'gc>) -> bool {
        value.is::<Symbol>()
    }

    /// Whether the symbols are all the same.
    #[name("$symbol=?")]
    fn symbols_equal(vm: Vm<'gc>, symbols: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, symbols, |a: Symbol, b| a == b)
    }

    /// The name of `symbol`.
    #[name("symbol->string")]
    fn symbol_to_string(symbol: Symbol<'gc>) -> &'gc str {
        symbol.name()
    }

    /// The symbol called `name`.
    #[name("string->symbol")]
    fn string_to_symbol(vm: Vm<'gc>, name: Str<'gc>) -> Symbol<'gc> {
        Symbol::intern(vm.gc, &name.to_text())
    }

    /// A symbol called `name` that is `eq?` to no other.
    #[name("make-symbol")]
    fn make_symbol(vm: Vm<'gc>, name: Str<'gc>) -> Symbol<'gc> {
        Symbol::uninterned(vm.gc, &name.to_text())
    }

    /// Whether `symbol` is the one that its name reads as.
    #[name("symbol-interned?")]
    fn is_interned(vm: Vm<'gc>, symbol: Symbol<'gc>) -> bool {
        symbol.is_interned(vm.gc)
    }

    /// The symbol whose name is those of all the symbols in turn.
    #[name("symbol-append")]
    fn symbol_append(vm: Vm<'gc>, symbols: Rest<'gc>) -> Result<'gc, Symbol<'gc>> {
        let names = symbols.iter().map(|symbol| symbol.expect(vm.gc).map(Symbol::name));
        let names = names.collect::<Result<Vec<_>>>()?;
        Error::unless_room_for(vm.gc, names.iter().map(|name| name.len()).sum(), 1)?;
        Ok(Symbol::intern(vm.gc, &names.concat()))
    }

    /// Whether `value` is a keyword.
    #[name("keyword?")]
    fn is_keyword(value: Value<'gc>) -> bool {
        value.is::<Keyword>()
    }

    /// The keyword with the name of `symbol`.
    #[name("symbol->keyword")]
    fn symbol_to_keyword(vm: Vm<'gc>, symbol: Symbol<'gc>) -> Keyword<'gc> {
        symbol.keyword(vm.gc)
    }

    /// The symbol with the name of `keyword`.
    #[name("keyword->symbol")]
    fn keyword_to_symbol(keyword: Keyword<'gc>) -> Symbol<'gc> {
        keyword.symbol()
    }
);
