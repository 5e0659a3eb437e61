//! The part of an outcome that takes no measuring.

use crate::base::geometry::Layout;
use crate::engine::status::Status;

#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub status: Status,
    pub layout: Layout,
    pub dimension: usize,
    /// Of the root that is or came nearest to the answer.
    pub value: Option<f64>,
    /// Empty unless the gap is solved.
    pub points: &'a [[f64; 3]],
}
