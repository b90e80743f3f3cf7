//! The heap, through its public interface.

mod blanks;
mod cycles;
mod finalisers;
mod limit;
mod memory;
mod model;
mod objects;
mod roots;
mod soundness;
mod support;
mod threads;
mod weak;
mod words;
