//! Expressions to text, LaTeX, and the input of other algebra systems.

mod lines;
mod names;
mod notation;
mod printed;
mod printer;
mod setting;
mod size;

pub(crate) use lines::{latex_lines, latex_width};
pub(crate) use names::{own_function_name, symbol_name, write_symbol};
pub(crate) use notation::Notation;
pub(crate) use printed::Printed;
pub(crate) use printer::Printer;
pub(crate) use size::check_size;
