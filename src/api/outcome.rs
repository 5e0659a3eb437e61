//! What `solve` returns.

use std::borrow::Cow;
use std::sync::Arc;

use crate::algebra::language::{Continuity, Scheme};
use crate::algebra::print::{Notation, write_symbol};
use crate::api::loading::Origin;
use crate::base::geometry::{Curve, Dim, Ends, Layout, Side};
use crate::calculus::formulation::{Formulation, Rule};
use crate::engine::gap::{AutoReport, Figure, Filler, Gap, Join, Scenery, attainable, curve_remarks};
use crate::engine::roots::{Choice, Listing};
use crate::engine::status::{Kind, Status};
use crate::engine::verdict::{Candidate, Compliance, ConstraintState, remarks};
use crate::fit::SampleReport;
use crate::fit::pattern::PatternReport;

/// What all outcomes of one formulation share.
#[derive(Debug)]
pub(crate) struct Header {
    pub scheme: Scheme,
    pub dim: Dim,
    pub layout: Layout,
    /// The quadrature that `derive` prints.
    pub rule: Rule,
    /// The formulation's number of each unknown, in the order of reports.
    pub order: Vec<usize>,
    /// The names of the unknowns and then of the multipliers, in one string, and the places in it at which they part.
    names: String,
    name_bounds: Vec<usize>,
    /// The text of each stated constraint that is reported.
    constraints: Vec<Option<String>>,
    /// Whether each end is fixed.
    pub is_joined: [bool; 2],
}

impl Header {
    pub fn of(formulation: &Formulation) -> Arc<Self> {
        let order = formulation.unknowns.report_order();
        let symbols = order.iter().map(|&k| formulation.unknowns.symbols()[k]).chain(formulation.multipliers());
        let mut names = String::new();
        let write_name = |symbol| {
            write_symbol(&mut names, &formulation.arena, symbol, Notation::Text);
            names.len()
        };
        let name_bounds = [0].into_iter().chain(symbols.map(write_name)).collect();
        let constraints = formulation.conditions.stated.iter().map(|stated| stated.text.clone()).collect();
        let is_joined = [1, formulation.n()].map(|end| !formulation.moving_points().contains(&end));
        let Formulation { scheme, space, rule, .. } = *formulation;
        Arc::new(Self {
            scheme,
            dim: formulation.dim(),
            layout: space,
            rule,
            order,
            names,
            name_bounds,
            constraints,
            is_joined,
        })
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.name_bounds.windows(2).map(|bounds| &self.names[bounds[0]..bounds[1]])
    }

    fn reports<'a>(&'a self, compliance: Option<&'a Compliance>) -> impl Iterator<Item = ConstraintReport<'a>> {
        let states = compliance.into_iter().flat_map(|compliance| &compliance.constraints);
        self.constraints.iter().zip(states).filter_map(|(text, state)| {
            let ConstraintState { violation, is_active, ref multiplier, .. } = *state;
            Some(ConstraintReport {
                text: text.as_ref()?,
                violation,
                is_proved: state.is_proved(),
                multiplier,
                is_active,
            })
        })
    }
}

/// How a constraint, or a point to pass through, stands on a curve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ConstraintReport<'a> {
    /// As it was written.
    pub text: &'a str,
    /// The most by which it fails, at any index or anywhere along the curve.
    pub violation: f64,
    /// Whether it holds within its tolerance. Along the curve that takes a proof, and `violation` is then an upper bound.
    /// Without one, `violation` is the most that was found.
    pub is_proved: bool,
    /// The derivative of L by its right side: one number, or for vectors one for each axis. NaN if there is no root.
    pub multiplier: &'a [f64],
    /// Whether it binds. An equation always does.
    pub is_active: bool,
}

/// A root with the joins of its curve.
#[derive(Clone, Debug)]
pub(crate) struct Joined {
    candidate: Candidate,
    joins: [Join; 2],
}

impl Joined {
    pub fn new(ends: &Ends, candidate: Candidate) -> Self {
        Self { joins: Join::measure(ends, &Figure::of(&candidate).curve), candidate }
    }

    fn root<'a>(&'a self, header: &'a Header) -> Root<'a> {
        Root { header, candidate: &self.candidate, joins: &self.joins }
    }
}

/// The result of [`Problem::solve`](crate::Problem::solve).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) header: Arc<Header>,
    /// `None` at an end that is free.
    pub(crate) neighbours: [Option<Curve>; 2],
    /// If there is no root, the constraints on the curve that came nearest to meeting them.
    nearest: Option<Box<Compliance>>,
    /// The answer, or if the status is not `Solved`, the root that came nearest to being one.
    best: Option<Joined>,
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
    /// Every isolated root that was found, best first, and what is known of that list.
    pub listed: Vec<Joined>,
    pub listing: Option<Listing>,
    pub digits: Option<Vec<String>>,
    pub exact: Option<Vec<String>>,
    pub auto: Option<AutoReport>,
    pub pattern: Option<PatternReport>,
    pub fit: Option<SampleReport>,
    pub scenery: Scenery,
    pub origin: Option<Arc<Origin>>,
}

/// One root of the equations, and its curve.
#[derive(Clone, Copy, Debug)]
pub struct Root<'a> {
    header: &'a Header,
    pub(crate) candidate: &'a Candidate,
    joins: &'a [Join; 2],
}

impl Outcome {
    /// The answer for a gap, with the remarks that its verdict calls for. `wanted` is the continuity that was asked for.
    pub(crate) fn new(header: Arc<Header>, filler: &Filler, gap: Gap, choice: Choice, wanted: [Continuity; 2]) -> Self {
        let Choice { status, best, mut notes, nearest, .. } = choice;
        if let Some(best) = &best {
            notes.extend(remarks(best, header.rule));
        }
        notes.extend(curve_remarks(filler, &gap, best.as_ref()));
        let ends = gap.ends;
        let attained = attainable(wanted, &ends);
        for side in Side::BOTH.into_iter().filter(|&side| attained[side as usize] != wanted[side as usize]) {
            let name = side.name();
            notes.push(format!(
                "The {name} curve repeats its end point and has no finite curvature there, so that join is G1."
            ));
        }
        let best = best.map(|candidate| Joined::new(&ends, candidate));
        let [left, right] = ends.curves;
        let neighbours = [header.is_joined[0].then_some(left), header.is_joined[1].then_some(right)];
        Self { status, header, neighbours, nearest, best, notes, extras: None }
    }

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
        let listed = self.extras.iter().flat_map(|extras| &extras.listed);
        listed.map(|joined| joined.root(&self.header))
    }

    /// Whether it is proved that there is no real root besides [`roots`](Self::roots).
    pub fn is_complete(&self) -> bool {
        self.listing().is_some_and(|listing| listing.is_complete)
    }

    /// The name of each unknown with as many [`digits`](crate::SolveOptions::digits) as were asked for.
    pub fn digits(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        let digits = self.extras.iter().filter_map(|extras| extras.digits.as_ref()).flatten();
        self.header.names().zip(digits.map(String::as_str))
    }

    /// Each constraint on the answer. If there is none, on the curve that came nearest.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintReport<'_>> {
        let of_best = self.best.as_ref().and_then(|best| best.candidate.compliance.as_deref());
        self.header.reports(of_best.or(self.nearest.as_deref()))
    }

    /// Sentences for the user: why there is no answer, or what to know about the one there is.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The visible curves as they were joined, left and right. `None` at an end that is free.
    pub fn neighbours(&self) -> [Option<&Curve>; 2] {
        self.neighbours.each_ref().map(Option::as_ref)
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.extras.as_ref()?.origin.as_deref()
    }

    pub(crate) fn best(&self) -> Option<Root<'_>> {
        self.best.as_ref().map(|joined| joined.root(&self.header))
    }

    pub(crate) fn listing(&self) -> Option<&Listing> {
        self.extras.as_ref()?.listing.as_ref()
    }
}

impl<'a> Root<'a> {
    /// The curve, in the coordinates of the input.
    pub fn curve(&self) -> &'a Curve {
        &self.figure().curve
    }

    /// The name and value of each unknown, before any reflection, and then of each multiplier. An
    /// inequality along the curve has none here.
    pub fn unknowns(&self) -> impl Iterator<Item = (&'a str, f64)> + Clone + use<'a> {
        let candidate = self.candidate;
        let multipliers = candidate.compliance.iter().flat_map(|compliance| &compliance.multipliers).copied();
        let values = self.header.order.iter().map(move |&k| candidate.x[k]).chain(multipliers);
        self.header.names().zip(values)
    }

    /// Each constraint on this curve.
    pub fn constraints(&self) -> impl Iterator<Item = ConstraintReport<'a>> + use<'a> {
        self.header.reports(self.candidate.compliance.as_deref())
    }

    /// The control points and knots as reports give them: those of a closed curve are periodic, and not clamped.
    pub(crate) fn polygon(&self) -> impl ExactSizeIterator<Item = &'a [f64]> + use<'a> {
        let dim = self.header.dim.count();
        self.polygon_in_space().iter().map(move |point| &point[..dim])
    }

    /// The same with three coordinates each.
    pub(crate) fn polygon_in_space(&self) -> &'a [[f64; 3]] {
        let figure = self.figure();
        figure.ring.as_ref().unwrap_or(&figure.curve.spline().points)
    }

    pub(crate) fn knots(&self) -> Cow<'a, [f64]> {
        if self.header.layout.is_closed { self.header.layout.knots().into() } else { self.curve().knots().into() }
    }

    /// The mismatch at each end that is fixed.
    pub(crate) fn joins(&self) -> [Option<&'a Join>; 2] {
        [0, 1].map(|k| self.header.is_joined[k].then_some(&self.joins[k]))
    }

    /// If a gauge was added to L: its weight, and the term that it adds.
    pub(crate) fn gauge(&self) -> Option<[f64; 2]> {
        let compliance = self.candidate.compliance.as_ref()?;
        Some([compliance.selection.as_ref()?.gauge, compliance.gauge_term]).filter(|[weight, _]| *weight > 0.0)
    }

    /// The unknowns that were negative under the paper's scheme, and were reflected to make the curve.
    pub fn reflected(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let candidate = self.candidate;
        // The handles come first in the order of reports.
        let named = self.header.names().zip(&self.header.order).take(2);
        named.filter(move |(_, k)| candidate.reflected.contains(k)).map(|(name, _)| name)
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

    /// How far [`value`](Self::value), which is a Gauss sum, is from the integral on the same curve,
    /// by a much finer rule. `None` if L has no integral. It is NaN if no estimate could be made.
    pub fn quadrature_error(&self) -> Option<f64> {
        self.candidate.quadrature_error()
    }

    /// The arc length. NaN if the curve has a cusp.
    pub fn length(&self) -> f64 {
        let figure = self.figure();
        if figure.measures.comes_to_rest && figure.has_cusp() { f64::NAN } else { figure.measures.length }
    }

    /// The largest curvature. Infinite if the curve has a cusp, or comes to rest. At a corner of a polygon it is the
    /// change of the unit tangent over the mean of the two legs.
    pub fn peak_curvature(&self) -> f64 {
        let measures = &self.figure().measures;
        if measures.comes_to_rest { f64::INFINITY } else { measures.peak_curvature }
    }

    /// How often the curvature changes sign, but for the faint ripple that a spline has along a straight stretch. A curve
    /// that is not planar has no inflections.
    pub fn inflections(&self) -> usize {
        self.figure().measures.inflections
    }

    /// Whether the curve has no cusp, at its joins or inside. Rest is no cusp unless L or a join is about shape.
    pub fn is_smooth(&self) -> bool {
        !self.figure().has_cusp()
    }

    fn figure(&self) -> &'a Figure {
        Figure::of(self.candidate)
    }

    /// Whether an interval test has proved this root. It is tried for all roots, and for digits.
    pub fn is_certified(&self) -> bool {
        self.candidate.is_certified
    }
}
