//! A runtime's read and print options.

use parking_lot::Mutex;
use sleight_datum::read::KeywordStyle;
use sleight_datum::{Error, Result, Symbol, Value, print};
use sleight_engine::{InRuntime, Vm, builtins};

#[derive(Clone, Copy)]
pub struct Settings {
    /// The read options are its `syntax`.
    pub print: print::Options,
    /// Whether `read` gives pairs source properties.
    pub records_positions: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let print = print::Options { defers_records: true, ..Default::default() };
        Settings { print, records_positions: true }
    }
}

impl Settings {
    pub fn of(vm: Vm<'_>) -> Settings {
        Settings::update(vm, |settings| *settings)
    }

    pub fn update<T>(vm: Vm<'_>, change: impl FnOnce(&mut Settings) -> T) -> T {
        change(&mut vm.runtime().attachment(Mutex::<Settings>::default).lock())
    }

    /// The switches of the reader, or else of the printer, by name.
    fn switches(&mut self, of_reader: bool) -> Vec<(&'static str, &mut bool)> {
        let print = &mut self.print;
        if of_reader {
            let positions = ("positions", &mut self.records_positions);
            print.syntax.switches().into_iter().chain([positions]).collect()
        } else {
            vec![
                ("r7rs-symbols", &mut print.r7rs_symbols),
                ("escape-newlines", &mut print.escape_newlines),
            ]
        }
    }
}

const KEYWORD_STYLES: [(&str, KeywordStyle); 2] =
    [("prefix", KeywordStyle::Prefix), ("postfix", KeywordStyle::Postfix)];

const QUOTE_KEYWORDISH: &str = "quote-keywordish-symbols";

builtins!(
    /// The names of the switches that are on, among which each other option is followed by its
    /// value.
    #[builtin(name("$options"), needs(Nothing))]
    fn options(vm: Vm<'gc>, of_reader: bool) -> Value<'gc> {
        let symbol = |name| Value::from(Symbol::intern(vm.gc, name));
        let mut settings = Settings::of(vm);
        let style = KEYWORD_STYLES.iter().find(|style| style.1 == settings.print.syntax.keywords);
        let mut items = Vec::new();
        for (name, &mut is_on) in settings.switches(of_reader) {
            if name == "positions" {
                items.extend([symbol("keywords"), style.map(|style| symbol(style.0)).into()]);
            }
            items.extend(is_on.then(|| symbol(name)));
        }
        if !of_reader {
            let quoting = settings.print.quotes_keywordish.map_or(symbol("reader"), Value::from);
            items.extend([symbol(QUOTE_KEYWORDISH), quoting]);
        }
        Value::list(vm.gc, &items)
    }

    #[builtin(name("$set-option!"), needs(Nothing))]
    fn set_option(
        vm: Vm<'gc>,
        of_reader: bool,
        name: Symbol<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        Settings::update(vm, |settings| {
            if of_reader && name.name() == "keywords" {
                let wanted = value.get().map(Symbol::name);
                let style = KEYWORD_STYLES.iter().find(|style| Some(style.0) == wanted);
                settings.print.syntax.keywords =
                    style.map_or(KeywordStyle::HashOnly, |style| style.1);
                return Ok(());
            }
            if !of_reader && name.name() == QUOTE_KEYWORDISH {
                settings.print.quotes_keywordish = (!value.is::<Symbol>()).then(|| value.is_true());
                return Ok(());
            }
            let switch =
                settings.switches(of_reader).into_iter().find(|switch| switch.0 == name.name());
            let unknown = || Error::misc(vm.gc, "Unknown option name: ~S", &[name.into()]);
            switch.map(|(_, is_on)| *is_on = value.is_true()).ok_or_else(unknown)
        })
    }
);
