//! Internet addresses, as text and as integers.

use std::net::{Ipv4Addr, Ipv6Addr};

use sleight_datum::{IntoValue, Str, Value};
use sleight_engine::{Vm, builtins};

builtins!(
    /// The high and the low 64 bits of the address `text` as a pair, or `#f` if it is not one.
    #[builtin(name("$parse-address"), needs(Nothing))]
    fn parse_address(vm: Vm<'gc>, is_version_6: bool, text: Str<'gc>) -> Option<Value<'gc>> {
        let bits = if is_version_6 {
            text.to_text().parse::<Ipv6Addr>().ok()?.to_bits()
        } else {
            text.to_text().parse::<Ipv4Addr>().ok()?.to_bits().into()
        };
        let [high, low] = [bits >> 64, bits].map(|half| (half as u64).into_value(vm.gc));
        Some(Value::cons(vm.gc, high, low))
    }

    #[builtin(name("$address-text"), needs(Nothing))]
    fn address_text(is_version_6: bool, high: u64, low: u64) -> String {
        if is_version_6 && high == 0 && (0x1_0000..=0xffff_ffff).contains(&low) {
            // An address from IPv4, which C spells in that style.
            format!("::{}", Ipv4Addr::from_bits(low as u32))
        } else if is_version_6 {
            Ipv6Addr::from_bits((u128::from(high) << 64) | u128::from(low)).to_string()
        } else {
            Ipv4Addr::from_bits(low as u32).to_string()
        }
    }
);
