//! What `solve` returns.

use std::sync::Arc;

use super::{AutoReport, Census};
use crate::geometry::{Curve, Dim, Layout, Measures};
use crate::language::Scheme;

/// Whether the gap was filled, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a curve.
    Solved,
    /// The equations leave some unknowns free.
    Underdetermined,
    /// There are more independent equations than unknowns.
    Overdetermined,
    /// An equation reduces to a constant other than zero.
    Inconsistent,
    /// The best root has a cusp, at a join or inside.
    Cusp,
    /// The best root is far longer than the gap.
    Runaway,
    /// The best root bends sharply between the Gauss nodes, where the integral cannot see it.
    Unresolved,
    /// The search found no root that is isolated.
    NoRoot,
}

impl Status {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        let names =
            ["solved", "underdetermined", "overdetermined", "inconsistent", "cusp", "runaway", "unresolved", "no-root"];
        names[self as usize]
    }
}

/// What a root is to the Lagrangian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A strict local minimum.
    Minimum,
    /// A strict local maximum.
    Maximum,
    /// A stationary point at which L rises in some directions and falls in others.
    Saddle,
    /// A stationary point whose Hessian is singular.
    Degenerate,
    /// A root of the paper's scheme, or a straight line that is no root.
    NotStationary,
}

impl Kind {
    /// As in the JSON output.
    pub fn name(self) -> &'static str {
        ["minimum", "maximum", "saddle", "degenerate", "not-stationary"][self as usize]
    }
}

/// Why a root's curve is no answer, from the least to the most serious.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    Unresolved,
    Runaway,
    Cusp,
    CuspedJoin,
}

impl Flaw {
    pub fn status(self) -> Status {
        [Status::Unresolved, Status::Runaway, Status::Cusp, Status::Cusp][self as usize]
    }

    pub fn describe(self) -> &'static str {
        ["bends sharply between the Gauss nodes", "runs away", "has a cusp", "has a cusp at a join"][self as usize]
    }
}

/// The mismatch with a neighbour, as far as the neighbour has a tangent and a curvature.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Join {
    pub distance: f64,
    /// In radians.
    pub angle: Option<f64>,
    /// The length of the difference of the curvature vectors.
    pub curvature: Option<f64>,
}

/// What all outcomes of one compiled problem share.
#[derive(Debug)]
pub(crate) struct Header {
    pub scheme: Scheme,
    pub dim: Dim,
    pub layout: Layout,
    /// The solver's number of each unknown, and its name, in the order of reports.
    pub order: Vec<usize>,
    pub names: Vec<String>,
}

/// A root with its curve.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    /// In the solver's order, before reflection.
    pub x: Vec<f64>,
    /// The solver's numbers of the unknowns whose sign was changed to make the curve.
    pub reflected: Vec<usize>,
    pub residual: f64,
    pub kind: Kind,
    pub is_regular: bool,
    pub is_certified: bool,
    pub value: f64,
    pub curve: Curve,
    pub measures: Measures,
    pub joins: [Join; 2],
    pub flaw: Option<Flaw>,
}

/// The result of [`Problem::solve`](crate::Problem::solve).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) header: Arc<Header>,
    pub(crate) neighbours: [Curve; 2],
    /// The answer, or if the status is not `Solved`, the root that came nearest to being one.
    pub(crate) best: Option<Candidate>,
    pub(crate) notes: Vec<String>,
    pub(crate) extras: Option<Box<Extras>>,
}

/// The parts of an outcome that have to be asked for. Lists of unknowns are in the order of reports.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    /// What was asked for, whether or not it could be had.
    pub lists_roots: bool,
    pub draws_roots: bool,
    pub gives_digits: bool,
    pub census: Option<Census>,
    pub digits: Option<Vec<String>>,
    pub exact: Option<Vec<String>>,
    pub auto: Option<AutoReport>,
}

/// One root of the equations, and its curve.
#[derive(Clone, Copy, Debug)]
pub struct Root<'a> {
    pub(crate) header: &'a Header,
    pub(crate) candidate: &'a Candidate,
}

impl Outcome {
    /// Whether the gap was filled, and if not, why.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The answer, if the status is [`Status::Solved`].
    pub fn solution(&self) -> Option<Root<'_>> {
        self.best().filter(|_| self.status == Status::Solved)
    }

    /// Every isolated real root that was found, best first, if [`all`](crate::SolveOptions::all) asked for them.
    pub fn roots(&self) -> impl Iterator<Item = Root<'_>> {
        self.census()
            .into_iter()
            .flat_map(|census| &census.roots)
            .map(|candidate| Root { header: &self.header, candidate })
    }

    /// Whether it is proved that there is no real root besides [`roots`](Self::roots).
    pub fn is_complete(&self) -> bool {
        self.census().is_some_and(|census| census.is_complete)
    }

    /// The name of each unknown with as many [`digits`](crate::SolveOptions::digits) as were asked for.
    pub fn digits(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        let digits = self.extras.iter().filter_map(|extras| extras.digits.as_ref()).flatten();
        self.header.names.iter().map(String::as_str).zip(digits.map(String::as_str))
    }

    /// Sentences for the user: why there is no answer, or what to know about the one there is.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn best(&self) -> Option<Root<'_>> {
        self.best.as_ref().map(|candidate| Root { header: &self.header, candidate })
    }

    pub(crate) fn census(&self) -> Option<&Census> {
        self.extras.as_ref()?.census.as_ref()
    }
}

impl<'a> Root<'a> {
    /// The curve, in the coordinates of the input.
    pub fn curve(&self) -> &'a Curve {
        &self.candidate.curve
    }

    /// The name and value of each unknown, before any reflection.
    pub fn unknowns(&self) -> impl Iterator<Item = (&'a str, f64)> + Clone + use<'a> {
        let candidate = self.candidate;
        self.header.names.iter().map(String::as_str).zip(self.header.order.iter().map(move |&k| candidate.x[k]))
    }

    /// The unknowns that were negative under the paper's scheme, and were reflected to make the curve.
    pub fn reflected(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let candidate = self.candidate;
        // The handles come first in the order of reports.
        let named = self.header.names.iter().zip(&self.header.order).take(2);
        named.filter(move |(_, k)| candidate.reflected.contains(k)).map(|(name, _)| name.as_str())
    }

    /// What the root is to the Lagrangian.
    pub fn kind(&self) -> Kind {
        self.candidate.kind
    }

    /// The largest residual, each relative to the size of its equation.
    pub fn residual(&self) -> f64 {
        self.candidate.residual
    }

    /// The value of L on the curve.
    pub fn value(&self) -> f64 {
        self.candidate.value
    }

    /// The arc length. NaN if the curve has a cusp.
    pub fn length(&self) -> f64 {
        if self.candidate.measures.has_cusp { f64::NAN } else { self.candidate.measures.length }
    }

    /// The largest curvature. Infinite if the curve has a cusp.
    pub fn peak_curvature(&self) -> f64 {
        if self.candidate.measures.has_cusp { f64::INFINITY } else { self.candidate.measures.peak_curvature }
    }

    /// How often the curvature changes sign. A curve that is not planar has no inflections.
    pub fn inflections(&self) -> usize {
        self.candidate.measures.inflections
    }

    /// Whether the curve has no cusp, at its joins or inside.
    pub fn is_smooth(&self) -> bool {
        self.candidate.flaw.is_none_or(|flaw| flaw < Flaw::Cusp)
    }

    /// Whether an interval test has proved this root. It is tried for all roots, and for digits.
    pub fn is_certified(&self) -> bool {
        self.candidate.is_certified
    }
}
