//! How a descent ends, with constraints or without.

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Any rows hold, the forces balance, and the Hessian is positive on the moves that the rows allow.
    Minimum,
    /// Any rows hold and the value no longer falls, but the Hessian is singular, indefinite, or too ill-conditioned to use.
    Critical,
    /// The rows fail, and no move mends them.
    Infeasible,
    /// An unknown that must stay positive is heading for zero.
    AtBound,
    RanAway,
    /// The function, a row or their derivatives have no value at the start.
    UndefinedStart,
    /// No step, however short, is an improvement. With no rows, that is because there is no value just beyond the point.
    Stuck,
    OutOfSteps,
}

/// How a descent came to a minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Approach {
    /// The start was already there, so no step has put the Hessian to the test.
    AtOnce,
    /// Its steps collapsed, as they do at a regular root.
    Fast,
    Slow,
}
