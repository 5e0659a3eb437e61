//! The command line, a thin front on the library.

mod args;
mod batch;
mod console;
mod derive;
mod input;
mod list;
mod program;
mod solve;
mod ticker;

pub use program::run;
