//! The page of `varicurve serve`: its files, and a small server on the loopback interface that answers its questions.
//!
//! The text of a problem is all the state there is, and the browser holds it. Each request brings the whole text, so an
//! answer depends on no earlier one. The server only keeps compiled solvers, to be quicker.

mod api;
mod assets;
mod connection;
mod http;
mod job;
mod server;
mod slots;

pub(crate) use api::FirstProblem;
pub(crate) use server::PageServer;
