//! The command line, a thin front on the library.

mod args;
mod batch;
mod console;
mod curves;
mod derive;
mod entries;
mod heal;
mod input;
mod list;
mod output_flags;
mod program;
mod save;
#[cfg(feature = "page")]
mod serve;
mod smooth;
mod solve;
mod sweep;
mod ticker;
mod values;

pub use program::{run, run_with};
