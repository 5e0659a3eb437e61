//! From evidence to the kind of a root.

use crate::base::geometry::Vec3;
use crate::engine::status::Kind;
use crate::numerics::{Definiteness, Stiffness};

/// What Newton's method has shown about a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regularity {
    /// The Jacobian is invertible.
    Regular,
    Singular,
    /// It is singular because the instance's symmetry carries it into other roots.
    Sliding,
}

/// What L did under small moves of the unknowns, in either sense along each direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Response {
    pub rises: bool,
    pub falls: bool,
    /// In proportion to the move, or by a jump, as it does off a ridge.
    pub falls_steeply: bool,
    /// It stays level in one sense of a direction, though it changes in the other: the edge of a plateau.
    pub levels_off: bool,
    /// It rises by a jump, so that its value at the point may be a matter of rounding.
    pub jumps: bool,
    /// Its formula has no value at the point, nor on some side of it: the point is no mere hole in its domain.
    pub is_at_edge: bool,
}

/// Why a point is no root to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    /// The equations hold there, but L has no value.
    Undefined,
    /// More digits show no root: the slope only fades, or just misses zero, or has a pole.
    NoRoot,
    /// The equations hold only by sign(0) = 0, and L falls to one side.
    Ridge,
    /// L or a constraint that binds has a corner there, and no test of its kind applies.
    Corner,
    /// It fails a constraint that its equations leave out.
    Infeasible,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence {
    pub value: f64,
    pub regularity: Regularity,
    /// `None` if the equations are not the gradient of L.
    pub hessian: Option<Definiteness>,
    /// Whether L has no corner, jump, pole or 0/0 within rounding of the point.
    pub is_smooth: bool,
    /// `None` if moves were not tried.
    pub response: Option<Response>,
}

/// A point with the evidence about it.
pub(super) struct Examined {
    pub x: Vec<f64>,
    pub residual: f64,
    pub evidence: Evidence,
    pub polygon: Vec<Vec3>,
    pub stiffness: Stiffness,
}

impl Evidence {
    /// For a descent that has come to rest where L is smooth, and its Hessian clearly positive.
    pub fn of_steady_descent(value: f64) -> Self {
        let hessian = Some(Definiteness::Positive);
        Self { value, regularity: Regularity::Regular, hessian, is_smooth: true, response: None }
    }

    /// The verdict. A kind other than `Degenerate` is given only if the evidence shows it.
    pub fn kind(self) -> Result<Kind, Objection> {
        use Definiteness::{Indefinite, Negative, Positive, Semidefinite};

        let regularity = self.regularity;
        if !self.value.is_finite() {
            return Err(Objection::Undefined);
        }
        let Some(hessian) = self.hessian else { return Ok(Kind::NotStationary) };

        // At a regular root of a smooth L, the Hessian says it all.
        if self.is_smooth && regularity == Regularity::Regular {
            return Ok(match hessian {
                Positive => Kind::Minimum,
                Negative => Kind::Maximum,
                _ => Kind::Saddle,
            });
        }

        // Anywhere else, L itself must bear it out.
        let Some(Response { rises, falls, falls_steeply, levels_off, jumps, is_at_edge }) = self.response else {
            let kind = if hessian == Indefinite { Kind::Saddle } else { Kind::Degenerate };
            return if self.is_smooth { Ok(kind) } else { Err(Objection::NoRoot) };
        };
        if is_at_edge {
            return Err(Objection::Undefined);
        }
        if falls_steeply {
            return Err(Objection::Ridge);
        }
        Ok(match (regularity, hessian) {
            _ if jumps || (levels_off && !(rises && falls)) => Kind::Degenerate,
            (Regularity::Regular, Positive) | (Regularity::Sliding, Positive | Semidefinite) if rises && !falls => {
                Kind::Minimum
            }
            (Regularity::Regular, Negative) if falls && !rises => Kind::Maximum,
            (Regularity::Regular, _) if rises && falls => Kind::Saddle,
            _ => Kind::Degenerate,
        })
    }
}
