//! Finding roots and proving them. Nothing here knows of curves.

mod certify;
mod descent;
mod echelon;
mod groebner;
mod homotopy;
mod newton;
mod rank;
mod skyline;
mod surd;
mod system;

pub(crate) use certify::{Enclosure, Realified, certify, refine};
pub(crate) use descent::{Descent, Manner, Stop};
pub(crate) use groebner::{Ideal, Polynomial, RootCount};
pub(crate) use homotopy::Homotopy;
pub(crate) use newton::{Newton, Root, polish};
pub(crate) use rank::{Rank, Row};
pub(crate) use skyline::{Factor, Profile, Quadratic};
pub(crate) use surd::{Surd, SurdField};
pub(crate) use system::{Equations, Linear};

/// Up to this many unknowns, dense matrices are cheap.
pub(crate) const DENSE: usize = 120;

/// A point whose [relative residual](Linear::relative_residual) is larger is not a root.
pub(crate) const TOLERANCE: f64 = 1e-10;
