//! Results as people read them: in words, and in pictures.

pub(crate) mod plot;
mod report;
