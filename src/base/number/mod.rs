//! The kinds of number that one compiled system runs on: floats, eight floats at once, complex
//! numbers, double-doubles, big floats, intervals, Taylor models, and two that test L itself.

mod big;
mod blurred;
mod complex;
mod double;
mod enclosure;
mod function;
mod interval;
mod lanes;
mod moving;
mod range;
mod traits;
mod vectorised;

pub(crate) use big::Big;
pub(crate) use blurred::Blurred;
pub(crate) use double::Double;
pub(crate) use enclosure::{Enclosure, TERMS};
pub(crate) use function::Function;
pub(crate) use interval::Interval;
pub(crate) use lanes::{Lanes, Wide};
pub(crate) use moving::Moving;
pub(crate) use num_complex::Complex;
pub(crate) use range::Range;
pub(crate) use traits::{DOUBLE_BITS, FLOAT_BITS, Number, Real, widened};
pub(crate) use vectorised::{array_of, in_widest_vectors, unrolled, vectorised};
