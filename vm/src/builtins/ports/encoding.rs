//! The encoding and the conversion strategy of a port, and those that a new port gets.

use std::io;
use std::sync::OnceLock;

use sleight_datum::gc::Root;
use sleight_datum::{Error, Result, Str, Symbol, Value};
use sleight_engine::{Control, Fluid, Vm, builtins};
use sleight_stream::{Codec, Device, State, Strategy};

use super::port::Port;

const STRATEGIES: [(&str, Strategy); 3] = [
    ("error", Strategy::Error),
    ("substitute", Strategy::Substitute),
    ("escape", Strategy::Escape { is_delimited: false }),
];

fn strategy_named(name: Symbol<'_>) -> Option<Strategy> {
    STRATEGIES.iter().find(|known| known.0 == name.name()).map(|known| known.1)
}

/// `#f` stands for ISO-8859-1.
fn encoding_name(name: Option<Str<'_>>) -> String {
    name.map_or(Codec::Latin1.name().into(), Str::to_text)
}

fn codec_named<'gc>(vm: Vm<'gc>, name: Option<Str<'gc>>) -> Result<'gc, Codec> {
    let unknown = || Error::misc(vm.gc, "invalid or unknown character encoding ~s", &[name.into()]);
    Codec::named(&encoding_name(name)).ok_or_else(unknown)
}

/// The fluids behind `%default-port-encoding` and `%default-port-conversion-strategy`. Until a
/// program mentions one, it does not exist and so cannot have been changed.
#[derive(Default)]
struct Defaults {
    encoding: OnceLock<Root>,
    strategy: OnceLock<Root>,
}

fn fluid_in<'gc>(vm: Vm<'gc>, root: &Root) -> Option<Fluid<'gc>> {
    Value(root.get(vm.gc)?).get()
}

fn ensure_fluid<'gc>(vm: Vm<'gc>, place: &OnceLock<Root>, first: Value<'gc>) -> Option<Fluid<'gc>> {
    let make = || vm.gc.root(Value::from(Fluid::with_default(vm.gc, first)).0);
    fluid_in(vm, place.get_or_init(make))
}

/// Gives a new port the default strategy, and the default encoding unless it is binary or a string.
pub fn apply_defaults(vm: Vm<'_>, state: &mut State) {
    let defaults = vm.runtime().attachment(Defaults::default);
    let value = |place: &OnceLock<Root>| Some(fluid_in(vm, place.get()?)?.get(vm));
    if let Some(name) = value(&defaults.strategy) {
        state.strategy = name.get().and_then(strategy_named).unwrap_or(Strategy::Error);
    }
    if matches!(state.codec(), Codec::Utf8)
        && !matches!(state.device(), Device::Memory(_))
        && let Some(name) = value(&defaults.encoding).map(|name| encoding_name(name.get()))
        && name != Codec::Utf8.name()
    {
        match Codec::named(&name) {
            Some(codec) => state.set_codec(codec, &name),
            None => state.fail_with(io::Error::other(format!("unknown encoding {name:?}"))),
        }
    }
}

builtins!(
    #[name("$default-encoding-fluid")]
    fn default_encoding_fluid(vm: Vm<'gc>) -> Option<Fluid<'gc>> {
        let first = Str::new(vm.gc, Codec::Utf8.name());
        ensure_fluid(vm, &vm.runtime().attachment(Defaults::default).encoding, first.into())
    }

    #[name("$default-strategy-fluid")]
    fn default_strategy_fluid(vm: Vm<'gc>) -> Option<Fluid<'gc>> {
        let first = Symbol::intern(vm.gc, "substitute");
        ensure_fluid(vm, &vm.runtime().attachment(Defaults::default).strategy, first.into())
    }

    #[name("$check-encoding")]
    fn check_encoding(vm: Vm<'gc>, name: Option<Str<'gc>>) -> Result<'gc, ()> {
        codec_named(vm, name).map(drop)
    }

    /// The name of the encoding of `port`.
    #[name("port-encoding")]
    fn port_encoding(port: Port<'gc>) -> String {
        port.stream.lock().codec_name().into()
    }

    /// Makes `port` use the encoding `name`, or ISO-8859-1 if that is `#f`.
    #[name("set-port-encoding!")]
    fn set_port_encoding(vm: Vm<'gc>, port: Port<'gc>, name: Option<Str<'gc>>) -> Control<'gc, ()> {
        let codec = codec_named(vm, name)?;
        port.when_open(vm, |_| ())?;
        port.stream.set_codec(codec, &encoding_name(name));
        Ok(())
    }

    #[name("$port-conversion-strategy")]
    fn port_conversion_strategy(vm: Vm<'gc>, port: Port<'gc>) -> Option<Symbol<'gc>> {
        let strategy = std::mem::discriminant(&port.stream.lock().strategy);
        let known = STRATEGIES.iter().find(|known| std::mem::discriminant(&known.1) == strategy);
        known.map(|known| Symbol::intern(vm.gc, known.0))
    }

    #[name("$set-port-conversion-strategy!")]
    fn set_port_conversion_strategy(
        vm: Vm<'gc>,
        port: Port<'gc>,
        name: Symbol<'gc>,
    ) -> Control<'gc, ()> {
        let unknown = || Error::misc(vm.gc, "unknown conversion strategy ~s", &[name.into()]);
        let strategy = strategy_named(name).ok_or_else(unknown)?;
        port.when_open(vm, |state| state.strategy = strategy)
    }
);
