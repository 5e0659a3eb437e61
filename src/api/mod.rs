//! What a program calls: a [`problem`] is read, given its curves ([`loading`]) and solved, by itself ([`solve`]), over a
//! parameter ([`sweep`]) or for many gaps ([`batch`]). Its [`outcome`] becomes [`json`] or a file of curves ([`writing`]).

pub(crate) mod batch;
mod brief;
#[doc(hidden)]
pub mod inspection;
pub(crate) mod json;
pub(crate) mod loading;
pub(crate) mod outcome;
pub(crate) mod problem;
pub(crate) mod solve;
pub(crate) mod sweep;
mod writing;
