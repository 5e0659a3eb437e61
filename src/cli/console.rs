//! What every command tells its caller: results on standard output, all else on standard error, and an exit status.

use std::fmt::Display;
use std::io::{self, Write};

use crate::base::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    #[default]
    Done,
    /// The mathematics says no.
    Refused,
    BadInput,
}

pub(super) fn note(text: &str) {
    let _ = writeln!(io::stderr(), "note: {text}");
}

/// A reader that has gone away, as `head` does, is no error.
pub(super) fn written(result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::File, format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn emit(write: impl FnOnce(&mut io::BufWriter<io::StdoutLock>) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    written(write(&mut out).and_then(|()| out.flush()))
}

pub(super) fn print(text: impl Display) -> Result<()> {
    emit(|out| write!(out, "{text}"))
}
