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
}

impl Form {
    pub(super) fn name(self) -> &'static str {
        ["invariants", "points", "unknowns"][self as usize]
    }
}

/// One equation. The expression is the side that equals zero.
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
