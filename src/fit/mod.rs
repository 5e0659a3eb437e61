//! Curves and Lagrangians from samples. `docs/samples.md` and `docs/patterns.md` describe them for users.

mod fairing;
mod joint;
pub(crate) mod pattern;
mod quintic;
mod scatter;

pub use fairing::FairFigures;
pub(crate) use fairing::{FairCurve, FairingOptions, Outline, Provenance};
pub(crate) use joint::{SampleReport, fit_samples};
