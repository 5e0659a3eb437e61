//! Numerical methods that find roots and prove them. Nothing here knows of curves.

mod band;
mod certify;
mod cholesky;
mod constrained;
mod continuum;
mod descent;
mod echelon;
mod groebner;
mod hessian;
mod homotopy;
mod limit;
mod newton;
#[cfg(test)]
mod no_unknowns;
mod polish;
mod profile;
mod quadratic;
mod rank;
mod simplex;
mod squares;
mod stiffness;
mod stop;
mod surd;
mod system;

pub(crate) use certify::{Enclosure, Realified, certify, refine};
pub(crate) use cholesky::{Cholesky, PositivePivots};
pub(crate) use constrained::{
    Coupling, Expansion, LastIterate, Minimiser, MinimiserOptions, Phase, Precise, Program, RowKind, Sense, SparseRows,
    telling_scale,
};
pub(crate) use continuum::is_on_continuum;
pub(crate) use descent::{Descent, DescentOptions};
pub(crate) use echelon::solve_sparse;
pub(crate) use groebner::{Ideal, Polynomial, RootCount};
pub(crate) use hessian::{Definiteness, Hessian};
pub(crate) use homotopy::{Homotopy, Horizon, PathEnd, count_paths};
pub(crate) use limit::{Limit, LimitSeeker};
pub(crate) use newton::Newton;
pub(crate) use polish::polish;
pub(crate) use profile::Profile;
pub(crate) use quadratic::Quadratic;
pub(crate) use rank::{Rank, Row};
pub(crate) use simplex::SimplexSearch;
pub(crate) use squares::{BandedSquares, LeastSquares};
pub(crate) use stiffness::Stiffness;
pub(crate) use stop::{Approach, Stop};
pub(crate) use surd::{Surd, SurdField};
pub(crate) use system::{DENSE, Equations, Linear, TOLERANCE};
