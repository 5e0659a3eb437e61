//! The page's questions and their answers. `page/types.js` describes the same objects for the scripts.

mod equations;
mod givens;
mod healing;
mod mathml;
mod obstacles;
mod opening;
mod routes;
mod solvers;
mod solving;
mod stations;
mod text;

pub(crate) use opening::FirstProblem;
pub(super) use routes::{ApiRoute, PageState, find};
pub(super) use text::FaultJson;
