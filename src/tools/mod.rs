//! Work on whole drawings.

pub(crate) mod heal;
pub(crate) mod smooth;
