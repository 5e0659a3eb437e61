//! Discrete variational calculus for B-splines: derive the Euler-Lagrange equations of a Lagrangian
//! in the difference invariants `I_<i,k>`, check their count, and solve them to fill the gap between
//! two curves in 2D or 3D.
//!
//! Example 1 of Zhao and Mansfield, *Discrete Variational Calculus for B-spline Approximated Curves*:
//!
//! ```
//! use varicurve::{Form, Problem};
//!
//! let mut problem = Problem::parse(
//!     "L = I_<1,2> . I_<2,2>
//!      left  = (0,0) (1,4) (2,1) (4,3)
//!      right = (7,2) (8,3) (9,1) (10,2)",
//! )?;
//! assert_eq!(problem.derive(Form::Invariants)?.equations()[0].text, "I_<1,2> - 2*I_<2,2>");
//!
//! problem.set("scheme = paper")?;
//! let outcome = problem.solve()?;
//! let (name, value) = outcome.solution().expect("a smooth root").unknowns().next().unwrap();
//! assert!(name == "alpha" && (value - 1.25).abs() < 1e-12);
//! # Ok::<(), varicurve::Error>(())
//! ```
//!
//! For the best curve across many gaps, compile the built-in `fair` once:
//!
//! ```
//! use varicurve::{Curve, Problem, Solver};
//!
//! let solver = Solver::new(&Problem::built_in("fair")?)?;
//! let left = Curve::new(&[[0.0, 0.0], [1.0, 1.0], [2.0, 1.5]])?;
//! let right = Curve::new(&[[6.0, 1.5], [7.0, 1.0], [8.0, 0.0]])?;
//! let outcome = solver.solve(left, right)?;
//! let [x, y, _] = outcome.solution().expect("a minimum").curve().point_at(0.5);
//! assert!((x - 4.0).abs() < 1e-9 && y > 1.5);
//! # Ok::<(), varicurve::Error>(())
//! ```
//!
//! An [`Error`] is bad input. A problem that is well posed but has no smooth root gives an
//! [`Outcome`] whose [`Status`] says why.

#![warn(missing_docs)]

mod algebra;
mod api;
mod base;
mod calculus;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod fit;
mod formats;
mod numerics;
mod output;
#[cfg(feature = "page")]
mod serve;
mod tools;

pub use algebra::builtin::BuiltIn;
pub use algebra::tape::CodeLanguage;
pub use api::batch::{BatchCounts, BatchOptions, CurveArray, Fills, Solver};
#[doc(hidden)]
pub use api::inspection;
pub use api::loading::{CurveFiles, JoinedEnds};
pub use api::outcome::{ConstraintReport, Outcome, Root};
pub use api::problem::{Param, Problem};
pub use api::solve::SolveOptions;
pub use api::sweep::{ParameterSweep, SweepStep};
pub use base::error::{Error, ErrorKind, ErrorPlace};
pub use base::geometry::Curve;
pub use base::monitor::{Monitor, Stage};
pub use calculus::derivation::{AlgebraSystem, Derivation, DeriveOptions, Equation, Form, LatexOptions};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run as run_command_line, run_with as run_command_line_with};
pub use engine::check::Check;
pub use engine::roots::Verdict;
pub use engine::status::{Kind, Status};
pub use fit::FairFigures;
pub use formats::{CurveFile, DxfVersion, FileCurve, OutputFormat, Rendering, Tip, WriteOptions, Written};
pub use output::plot::PlotOptions;
pub use tools::heal::{HealOptions, Healing, Mend, MendKind, OpenEnd, Removal, Suggestion};
pub use tools::smooth::{SmoothOptions, Smoothed, Smoothing};
