//! As much of HTTP/1.1 as a browser needs to talk to a program on its own machine.

mod address;
mod incoming;
mod reply;

pub(super) use address::OwnAddress;
pub(super) use incoming::{BODY_BYTES, Incoming, RequestHead, Unanswered};
pub(super) use reply::{HttpStatus, Reply};
