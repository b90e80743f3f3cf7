//! Ports, and reading and printing on them. The buffers and encodings are in `sleight_stream`.

mod binary;
mod descriptors;
mod format;
mod open;
mod port;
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
    format::BUILTINS,
    open::BUILTINS,
    print::BUILTINS,
    process::BUILTINS,
    read::BUILTINS,
    select::BUILTINS,
    settings::BUILTINS,
    state::BUILTINS,
    textual::BUILTINS,
];
