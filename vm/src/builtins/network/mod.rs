//! Sockets, and looking up names. The rest is in `sockets.scm` and `network-names.scm`.

mod address;
mod names;
mod options;
mod sockets;

pub(super) static GROUPS: &[&[sleight_engine::Builtin]] =
    &[address::BUILTINS, names::BUILTINS, options::BUILTINS, sockets::BUILTINS];
