//! From the algebra to straight-line programs: a graph of binary operations on scalars, its
//! derivatives, and the flat tape that evaluates it on any kind of number.

mod compile;
mod derivative;
mod graph;
mod lower;
mod machine;
mod program;
mod recording;
mod rounds;
mod source;

pub(crate) use graph::{Callee, Graph, Value};
pub(crate) use lower::Lowering;
pub(crate) use machine::Machine;
pub(crate) use program::Tape;
pub(crate) use recording::{Recorder, Recording};
pub(crate) use rounds::RoundMachine;
pub use source::CodeLanguage;
