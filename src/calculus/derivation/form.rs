//! The public words of a derivation.

/// What the equations are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The invariants `I_<i,k>`, with dot and cross products.
    #[default]
    Invariants,
    /// The coordinates of the control points, expanded, before the boundary conditions.
    Points,
    /// The unknowns, after the boundary conditions, with exact coefficients.
    Unknowns,
    /// The invariants, with names for what repeats. [`Derivation::definitions`](crate::Derivation::definitions) gives those.
    Compact,
    /// The curvature and torsion of a smooth curve, for an integral of them and of their derivatives.
    Smooth,
}

impl Form {
    pub(super) fn name(self) -> &'static str {
        ["invariants", "points", "unknowns", "compact", "smooth"][self as usize]
    }

    /// Whether its equations are vectors, with integrals left as they are.
    pub(super) fn is_in_invariants(self) -> bool {
        matches!(self, Self::Invariants | Self::Compact)
    }
}

/// What to derive besides the equations.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DeriveOptions {
    /// The partial derivatives, the adjoint and the substitution.
    pub steps: bool,
    /// What Noether's theorem conserves, for a sum or in the smooth form.
    pub conserved: bool,
}

/// One equation, whose expression is the side that equals zero. Or the definition of a name.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Equation {
    /// Such as `E_2`, `E_3.x` or `E_alpha`.
    pub name: String,
    /// In the `.lag` language.
    pub text: String,
    /// For LaTeX's math mode, with amsmath.
    pub latex: String,
}
