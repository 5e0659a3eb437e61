//! The command line, a thin front on the library.

mod args;
mod batch;
mod console;
mod derive;
mod entries;
mod heal;
mod input;
mod list;
mod neighbours;
mod origin;
mod polyline;
mod program;
mod save;
mod smooth;
mod solve;
mod sweep;
mod ticker;

pub use program::run;
