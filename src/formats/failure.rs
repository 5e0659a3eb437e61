//! The error that every reader and writer of files gives.

use crate::base::error::{Error, ErrorKind};

pub(super) fn unreadable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::File, message)
}
