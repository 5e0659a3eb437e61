//! How far the Gauss sum of an answer is from its integral, and whether that matters.

use crate::calculus::formulation::Rule;
use crate::numerics::Stiffness;

/// What an error may be and still earn a grade.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// As a share of L.
    pub of_value: f64,
    /// As a share of what it takes to bend the curve by the unit of length. A large constant in L
    /// must not hide an error that is large beside what holds the root in place.
    of_bending: f64,
    /// Where L is zero or nearly so: what bending the curve by this much does to it.
    bend: f64,
}

/// Beyond the five digits that anyone reads off L.
const RESOLVED: Allowance = Allowance { of_value: 1e-5, of_bending: 1e-5, bend: 1e-6 };
/// L is right to a thousandth, and the root stays that of the equations which `derive` prints.
pub(super) const SLIGHT: Allowance = Allowance { of_value: 1e-3, of_bending: 1e-5, bend: 1e-6 };
/// Beyond this, the sum says little about the integral.
const COARSE: Allowance = Allowance { of_value: 1e-2, of_bending: 1.0, bend: 1e-2 };
/// What the finest rule cannot bring within this has a jump or a pole, which the equations do not feel.
const COARSE_AT_FINEST: Allowance = Allowance { of_value: SLIGHT.of_value, ..COARSE };
/// A slight error moves the root by less than this: about twice the root of its share of the bending.
pub(super) const SLIGHT_SHIFT: f64 = 1e-2;
/// Two sums in floats may differ by this share for rounding alone, which high derivatives magnify.
const ROUNDING: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    Resolved,
    /// The answer stands, and its error is told.
    Slight,
    /// The error is cured by a finer rule, or if there is none, told.
    Coarse,
    Unusable,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    /// The rule that the root is of.
    pub rule: Rule,
    /// L on the same curve by the reference rule. `None` if that is past a limit, and NaN if the
    /// integrand has no value between the nodes.
    pub reference: Option<f64>,
    pub grade: Grade,
}

impl Accuracy {
    /// `stiffening` is how much stiffer L is against moving one point than against bending the curve.
    pub(super) fn new(rule: Rule, value: f64, reference: Option<f64>, stiffness: Stiffness, stiffening: f64) -> Self {
        let Some(error) = reference.map(|reference| (reference - value).abs()) else {
            return Self { rule, reference, grade: Grade::Coarse };
        };
        let bending = stiffness.least / stiffening;
        let is_within = |Allowance { of_value, of_bending, bend }| {
            error <= ROUNDING * value.abs()
                || error <= bend * bend * bending
                || error <= (of_value * value.abs()).min(of_bending * bending)
        };
        let coarse = if rule.finer().is_some() { COARSE } else { COARSE_AT_FINEST };
        let allowances = [(RESOLVED, Grade::Resolved), (SLIGHT, Grade::Slight), (coarse, Grade::Coarse)];
        let grade = allowances
            .into_iter()
            .find(|&(allowance, _)| is_within(allowance))
            .map_or(Grade::Unusable, |(_, grade)| grade);
        Self { rule, reference, grade }
    }

    /// Once a finer rule has shown that the root hardly moves, only the error in the value counts.
    pub(super) fn excuse(&mut self, value: f64) {
        let is_resolved =
            self.reference.is_some_and(|reference| (reference - value).abs() <= RESOLVED.of_value * value.abs());
        self.grade = if is_resolved { Grade::Resolved } else { Grade::Slight };
    }
}
