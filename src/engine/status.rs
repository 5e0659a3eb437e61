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

/// Why a root is no answer. Besides the two here, each builder has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flaw {
    pub severity: Severity,
    pub status: Status,
    /// What the root does, to follow its name in a sentence.
    pub description: &'static str,
    /// What the user might do about it.
    pub advice: Option<&'static str>,
}

/// From the least to the most serious. If every root has a flaw, the one with the least is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Misintegrated,
    Unresolved,
    Infeasible,
    Unbounded,
    Singular,
    SingularAtBoundary,
}

impl Flaw {
    pub const MISINTEGRATED: Self = Self {
        severity: Severity::Misintegrated,
        status: Status::Unresolved,
        description: "rests on the error of the quadrature",
        advice: None,
    };
    pub const HELD_BY_GAUGE: Self = Self {
        severity: Severity::Unresolved,
        status: Status::Unresolved,
        description: "is a minimum only with the gauge",
        advice: None,
    };
    pub const STRAYS: Self = Self {
        severity: Severity::Infeasible,
        status: Status::Infeasible,
        description: "meets a constraint only at some places",
        advice: None,
    };
}
