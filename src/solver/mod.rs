//! Many gaps from one compiled problem.

mod answer;
mod many;
mod single;
mod variant;

pub(crate) use answer::{Answer, Brief, Detail};
pub use single::Solver;
