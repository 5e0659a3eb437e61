//! One curve through the samples of both sides and across the gap. Its energy and the noise are those under
//! which the samples are likeliest.
//!
//! The curve is a quintic spline that minimises the sum of these, where the energy is that of [`motion`], with a
//! weight that falls at sharp bends:
//!
//! ```text
//! Σ (miss across the curve)² + (miss along it / slack)² + energy
//! ```
//!
//! A miss along the curve may only mean that the sample's time is off, so the slack makes it count for less. The slack,
//! the energy's four constants, the noise and the gap's duration are estimated, with the likelihood taken over all curves.
//!
//! Samples come without times, so up to three clocks are tried: a step is constant, or the distance, or a power of the
//! distance. The one under which the misses across the curve are likeliest, given those along it, is taken.

mod estimate;
mod motion;
mod regression;
mod report;
mod sides;
mod timing;

pub(crate) use report::SampleReport;
pub(crate) use sides::fit_samples;
