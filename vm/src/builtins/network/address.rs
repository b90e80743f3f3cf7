//! Socket addresses. As in Guile, they are vectors:
//!
//! ```text
//! #(AF_INET address port)    #(AF_INET6 address port flow scope)    #(AF_UNIX path)
//! ```

use std::net::{SocketAddr, SocketAddrV4, SocketAddrV6};

use libc::{AF_INET, AF_INET6, AF_UNIX};
use rustix::net::{SocketAddrAny, SocketAddrUnix};
use sleight_datum::number::Integer;
use sleight_datum::{Error, Gc, IntoValue, Result, Str, Value, Vector};
use sleight_engine::{Rest, Vm, builtins};

/// On Linux, a path that begins with a null character is in the abstract namespace.
fn unix_address(path: &str) -> rustix::io::Result<SocketAddrUnix> {
    #[cfg(target_os = "linux")]
    if let Some(name) = path.strip_prefix('\0') {
        return SocketAddrUnix::new_abstract_name(name.as_bytes());
    }
    SocketAddrUnix::new(path)
}

fn unix_path(address: &SocketAddrUnix) -> Option<String> {
    #[cfg(target_os = "linux")]
    if let Some(name) = address.abstract_name().filter(|name| !name.is_empty()) {
        return Some(format!("\0{}", String::from_utf8_lossy(name)));
    }
    let path = address.path_bytes().filter(|path| !path.is_empty())?;
    Some(String::from_utf8_lossy(path).into_owned())
}

fn wide_number<'gc>(gc: Gc<'gc>, number: Value<'gc>) -> Result<'gc, u128> {
    let big = number.expect::<Integer>(gc)?.to_big();
    big.try_into().map_err(|_| Error::out_of_range(gc, number))
}

/// `parts` is an address, or the elements of one.
pub fn from_parts<'gc>(gc: Gc<'gc>, parts: &[Value<'gc>]) -> Result<'gc, SocketAddrAny> {
    let whole = parts.first().and_then(|first| first.get::<Vector>()).filter(|_| parts.len() == 1);
    let fields: Vec<_> = whole.map_or_else(|| parts.to_vec(), |it| it.iter().take(6).collect());
    let malformed = || {
        let given = if let [only] = parts { *only } else { Value::list(gc, parts) };
        Error::wrong_type(gc, "socket address", given)
    };
    let family = fields.first().and_then(|family| family.get()).ok_or_else(malformed)?;
    match (family, &fields[1..]) {
        (AF_INET, &[host, port]) => {
            Ok(SocketAddrV4::new(host.expect::<u32>(gc)?.into(), port.expect(gc)?).into())
        }
        (AF_INET6, &[host, port, ref more @ ..]) if more.len() <= 2 => {
            let [flow, scope] = [0, 1].map(|at| more.get(at).map_or(Ok(0), |it| it.expect(gc)));
            let host = wide_number(gc, host)?.into();
            Ok(SocketAddrV6::new(host, port.expect(gc)?, flow?, scope?).into())
        }
        (AF_UNIX, &[path]) => unix_address(&path.expect::<Str>(gc)?.to_text())
            .map(SocketAddrAny::from)
            .map_err(|errno| Error::system(gc, &errno.into(), Some(path))),
        (AF_INET | AF_INET6 | AF_UNIX, _) => Err(malformed()),
        _ => Err(Error::out_of_range(gc, fields[0])),
    }
}

pub fn to_vector(gc: Gc<'_>, address: SocketAddrAny) -> Vector<'_> {
    let mut fields = vec![Value::from(i32::from(address.address_family().as_raw()))];
    match SocketAddr::try_from(address.clone()) {
        Ok(SocketAddr::V4(it)) => {
            fields.extend([it.ip().to_bits(), it.port().into()].map(Value::from))
        }
        Ok(SocketAddr::V6(it)) => {
            fields.push(Integer::from_big(gc, &it.ip().to_bits().into()).into());
            fields.extend([it.port().into(), it.flowinfo(), it.scope_id()].map(Value::from));
        }
        Err(_) => {
            let path = SocketAddrUnix::try_from(address).ok().as_ref().and_then(unix_path);
            fields.push(path.into_value(gc));
        }
    }
    Vector::new(gc, &fields)
}

builtins!(
    /// The socket address that `parts` describe: `AF_UNIX` and a path; `AF_INET`, an address and a
    /// port; or the same for `AF_INET6`, which may also have a flow and a scope.
    #[builtin(name("make-socket-address"), needs(Nothing))]
    fn make_socket_address(vm: Vm<'gc>, parts: Rest<'gc>) -> Result<'gc, Vector<'gc>> {
        Ok(to_vector(vm.gc, from_parts(vm.gc, &parts)?))
    }
);
