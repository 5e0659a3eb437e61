//! One curve through the samples of both sides and across the gap. Its energy and the noise are those under
//! which the samples are likeliest.

mod estimate;
mod motion;
mod regression;
mod report;
mod sides;
mod timing;

pub(crate) use report::SampleReport;
pub(crate) use sides::fit_samples;
