//! Curves that are known by samples. `docs/samples.md` has the methods.

mod fairing;
mod joint;
mod quintic;
mod scatter;

pub use fairing::FairFigures;
pub(crate) use fairing::{FairCurve, FairingOptions, Outline, Provenance};
pub(crate) use joint::{SampleReport, fit_samples};
