//! The calculus of variations, in symbols.
//!
//! ```text
//! formulation → equations → naming → derivation
//! ```

pub(crate) mod derivation;
pub(crate) mod equations;
pub(crate) mod formulation;
pub(crate) mod generator;
pub(crate) mod naming;
