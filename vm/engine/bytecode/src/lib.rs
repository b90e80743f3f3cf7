//! Register bytecode, and the heap object that owns a procedure's. Internal to Sleight: no
//! stability promise.
//!
//! Nothing here knows who writes the code or who runs it. Begin with the table of
//! [instructions](Instruction).

mod code;
mod definition;
mod disassemble;
mod feedback;
mod form;
mod instruction;
pub mod liveness;
pub mod numeric;
mod operand;
mod template;
mod tier;

pub use self::code::{Body, Code, Listing};
pub use self::disassemble::{Line, Shown};
pub use self::feedback::*;
pub use self::form::{Application, Form, Input, InputKind, Output, OutputKind};
pub use self::instruction::Instruction;
pub use self::operand::*;
pub use self::template::TemplateCode;
pub use self::tier::*;
