//! The command line, a thin front on the library.

mod args;
mod batch;
mod console;
mod derive;
mod entries;
mod input;
mod list;
mod origin;
mod polyline;
mod program;
mod solve;
mod sweep;
mod ticker;

pub use program::run;
