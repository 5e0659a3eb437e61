//! Learning a Lagrangian from the visible curves: a sum of squares of a combination of legs that
//! nearly vanishes along them. `docs/patterns.md` describes it for users.
//!
//! 1. The longer side must have a rhythm: its tangent swings to and fro in a way that repeats, or winds round.
//! 2. Each trial samples both sides at equal steps of a pace, and fits a [`filter`] by least squares. Those cannot
//!    follow corners, so other trials use a [`comb`].
//! 3. A trial takes the gap's length at which the pattern, carried across, best explains the other side. Its step is
//!    then adjusted so that a whole number of them fit.
//! 4. It is tested: a visible stretch next to the gap is hidden too, the filter is learnt again without it, and the
//!    wider gap is filled and compared with that stretch. Both sides are tested if both are long.
//! 5. The trial with the least error wins, unless one with a shorter Lagrangian is nearly as good.
//!
//! Before all that, a contour whose very segments repeat is continued by copies of them: see [`repetition`].

mod bridge;
mod comb;
mod filter;
mod fit;
mod joins;
mod lagrangian;
mod motif;
mod polygon;
mod repetition;
mod search;
mod segment;
mod trail;
mod trial;

pub(crate) use fit::{PatternFit, PatternReport, learnt};
pub(crate) use repetition::Repetition;
pub(crate) use search::Confidence;
pub(crate) use trail::REACH;
