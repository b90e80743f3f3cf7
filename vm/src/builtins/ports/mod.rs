//! Ports, and reading and printing on them. The buffers are in `sleight_stream`.

mod binary;
mod descriptors;
mod encoding;
mod format;
mod open;
mod port;
mod position;
mod print;
mod process;
mod read;
mod select;
mod settings;
mod state;
mod textual;
mod waiting;

pub use binary::loaded;
pub use open::port_fluid;
pub use port::{Field, Port};
pub use print::describe;
pub use settings::Settings;
pub use state::descriptor;
pub use waiting::{interruptibly, retry_after_wait};

pub static GROUPS: &[&[sleight_engine::Builtin]] = &[
    binary::BUILTINS,
    descriptors::BUILTINS,
    encoding::BUILTINS,
    format::BUILTINS,
    open::BUILTINS,
    position::BUILTINS,
    print::BUILTINS,
    process::BUILTINS,
    read::BUILTINS,
    select::BUILTINS,
    settings::BUILTINS,
    state::BUILTINS,
    textual::BUILTINS,
];
