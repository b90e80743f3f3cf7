//! The encoding and the conversion strategy of a port, and those that a new port gets.

use std::io;

use sleight_datum::{Error, Result, Str, Symbol, Value};
use sleight_engine::{Attempt, Fluid, StandardFluid, Vm, builtins};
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

fn with_default<'gc>(vm: Vm<'gc>, which: StandardFluid, default: Value<'gc>) -> Fluid<'gc> {
    let fluid = vm.standard_fluid(which);
    fluid.set_default(vm, default);
    fluid
}

/// Gives a new port the default strategy, and the default encoding unless it is binary or a string.
pub fn apply_defaults(vm: Vm<'_>, state: &mut State) {
    // Until a program mentions such a fluid it has no value, and so cannot have been changed.
    let value = |which| Some(vm.standard_fluid(which).get(vm)).filter(|&it| it != Value::ABSENT);
    if let Some(name) = value(StandardFluid::PortStrategy) {
        state.strategy = name.get().and_then(strategy_named).unwrap_or(Strategy::Error);
    }
    if matches!(state.codec(), Codec::Utf8)
        && !matches!(state.device(), Device::Memory(_))
        && let Some(name) = value(StandardFluid::PortEncoding).map(|name| encoding_name(name.get()))
        && name != Codec::Utf8.name()
    {
        match Codec::named(&name) {
            Some(codec) => state.set_codec(codec, &name),
            None => state.fail_with(io::Error::other(format!("unknown encoding {name:?}"))),
        }
    }
}

builtins!(
    #[builtin(name("$default-encoding-fluid"), needs(Nothing))]
    fn default_encoding_fluid(vm: Vm<'gc>) -> Fluid<'gc> {
        let first = Str::new(vm.gc, Codec::Utf8.name());
        with_default(vm, StandardFluid::PortEncoding, first.into())
    }

    #[builtin(name("$default-strategy-fluid"), needs(Nothing))]
    fn default_strategy_fluid(vm: Vm<'gc>) -> Fluid<'gc> {
        let first = Symbol::intern(vm.gc, "substitute");
        with_default(vm, StandardFluid::PortStrategy, first.into())
    }

    #[builtin(name("$check-encoding"), needs(Nothing))]
    fn check_encoding(vm: Vm<'gc>, name: Option<Str<'gc>>) -> Result<'gc, ()> {
        codec_named(vm, name).map(drop)
    }

    /// The name of the encoding of `port`.
    #[builtin(name("port-encoding"), needs(Nothing))]
    fn port_encoding(port: Port<'gc>) -> String {
        port.stream.lock().codec_name().into()
    }

    /// Makes `port` use the encoding `name`, or ISO-8859-1 if that is `#f`.
    #[builtin(name("set-port-encoding!"), needs(Nothing))]
    fn set_port_encoding(vm: Vm<'gc>, port: Port<'gc>, name: Option<Str<'gc>>) -> Attempt<'gc, ()> {
        let codec = codec_named(vm, name)?;
        port.when_open(vm, |_| ())?;
        port.stream.set_codec(codec, &encoding_name(name));
        Ok(())
    }

    #[builtin(name("$port-conversion-strategy"), needs(Nothing))]
    fn port_conversion_strategy(vm: Vm<'gc>, port: Port<'gc>) -> Option<Symbol<'gc>> {
        let strategy = std::mem::discriminant(&port.stream.lock().strategy);
        let known = STRATEGIES.iter().find(|known| std::mem::discriminant(&known.1) == strategy);
        known.map(|known| Symbol::intern(vm.gc, known.0))
    }

    #[builtin(name("$set-port-conversion-strategy!"), needs(Nothing))]
    fn set_port_conversion_strategy(
        vm: Vm<'gc>,
        port: Port<'gc>,
        name: Symbol<'gc>,
    ) -> Attempt<'gc, ()> {
        let unknown = || Error::misc(vm.gc, "unknown conversion strategy ~s", &[name.into()]);
        let strategy = strategy_named(name).ok_or_else(unknown)?;
        port.when_open(vm, |state| state.strategy = strategy)
    }
);
