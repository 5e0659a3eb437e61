//! The words in which a verdict is given.

/// Whether the gap was filled, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a curve.
    Solved,
    /// The equations leave some unknowns free.
    Underdetermined,
    /// There are more independent equations than unknowns.
    Overdetermined,
    /// An equation reduces to a constant other than zero.
    Inconsistent,
    /// The best root has a cusp, at a join or inside.
    Cusp,
    /// The best root is far longer than the gap.
    Runaway,
    /// The quadrature cannot be trusted on the best root: it bends sharply between the Gauss nodes,
    /// or its integral is far from the Gauss sum.
    Unresolved,
    /// The search found no root that is isolated.
    NoRoot,
    /// No curve was found that meets the constraints.
    Infeasible,
}

impl Status {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Underdetermined => "underdetermined",
            Self::Overdetermined => "overdetermined",
            Self::Inconsistent => "inconsistent",
            Self::Cusp => "cusp",
            Self::Runaway => "runaway",
            Self::Unresolved => "unresolved",
            Self::NoRoot => "no-root",
            Self::Infeasible => "infeasible",
        }
    }
}

/// What a root is to the Lagrangian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A local minimum. It is strict, unless a note says that other roots are as good.
    Minimum,
    /// A strict local maximum.
    Maximum,
    /// A stationary point at which L rises in some directions and falls in others.
    Saddle,
    /// A stationary point whose Hessian is singular, or does not settle its kind.
    Degenerate,
    /// A root of the paper's scheme, or under that scheme a straight line that is no root.
    NotStationary,
}

impl Kind {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
            Self::Saddle => "saddle",
            Self::Degenerate => "degenerate",
            Self::NotStationary => "not-stationary",
        }
    }
}

/// Why a root's curve is no answer, from the least to the most serious.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    Misintegrated,
    HiddenBend,
    Strays,
    Runaway,
    Cusp,
    CuspedJoin,
}

impl Flaw {
    pub fn status(self) -> Status {
        match self {
            Self::Misintegrated | Self::HiddenBend => Status::Unresolved,
            Self::Strays => Status::Infeasible,
            Self::Runaway => Status::Runaway,
            Self::Cusp | Self::CuspedJoin => Status::Cusp,
        }
    }

    /// What the root does, to follow its name in a sentence.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Misintegrated => "rests on the error of the quadrature",
            Self::HiddenBend => "bends sharply between the Gauss nodes",
            Self::Strays => "meets a constraint only at some places",
            Self::Runaway => "runs away",
            Self::Cusp => "has a cusp",
            Self::CuspedJoin => "has a cusp at a join",
        }
    }
}
