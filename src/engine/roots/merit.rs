//! Which of two roots is the better answer.

use crate::engine::case::Case;
use crate::engine::shape::Shape;
use crate::engine::status::{Kind, Severity};
use crate::engine::verdict::Candidate;

/// The order of roots, best first. The fields count in the order in which they stand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merit {
    is_singular_and_flawed: bool,
    flaw: Option<Severity>,
    is_no_minimum: bool,
    is_singular: bool,
    /// These are rounded, so that equals, such as mirror images, are ordered by their unknowns.
    unfairness: i64,
    value_of_minimum: i64,
    place: Vec<i64>,
}

impl Merit {
    /// Steps of the logarithm of a number, and of an unknown in its scale, that count as one.
    const LOG_STEP: f64 = 1e-6;
    const PLACE_STEP: f64 = 1e-5;
    /// Unfairness and values below this are as good as none.
    const NOTHING: f64 = 1e-9;

    pub fn of(case: Case, candidate: &Candidate) -> Self {
        let is_minimum = candidate.kind == Kind::Minimum;
        let flaw = candidate.shape.flaw();
        let value = (candidate.value / Self::NOTHING).asinh();
        Self {
            is_singular_and_flawed: !candidate.is_regular() && flaw.is_some(),
            is_no_minimum: !is_minimum,
            is_singular: !candidate.is_regular(),
            value_of_minimum: if is_minimum { (value / Self::LOG_STEP).round() as i64 } else { 0 },
            ..Self::of_doubtful(case, &candidate.x, &*candidate.shape)
        }
    }

    /// The same with the value of L before all else.
    pub fn lowest_first(self) -> (i64, Self) {
        (self.value_of_minimum, self)
    }

    /// For a point that has not been judged. It counts as a singular root.
    pub fn of_doubtful(case: Case, x: &[f64], shape: &dyn Shape) -> Self {
        let place = |(x, scale): (&f64, &f64)| (-x / scale / Self::PLACE_STEP).round() as i64;
        Self {
            is_singular_and_flawed: shape.flaw().is_some(),
            flaw: shape.flaw().map(|flaw| flaw.severity),
            is_no_minimum: true,
            is_singular: true,
            unfairness: ((shape.unfairness() + Self::NOTHING).ln() / Self::LOG_STEP).round() as i64,
            value_of_minimum: 0,
            place: x.iter().zip(&case.instance.scales).map(place).collect(),
        }
    }
}
