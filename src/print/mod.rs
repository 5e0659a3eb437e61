//! Expressions to text, LaTeX, and the input of other algebra systems.

mod names;
mod notation;
mod printed;
mod printer;
mod size;

pub(crate) use names::symbol_name;
pub(crate) use notation::Notation;
pub(crate) use printed::Printed;
pub(crate) use printer::Printer;
pub(crate) use size::check_size;
