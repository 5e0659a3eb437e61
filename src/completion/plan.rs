//! What is prepared once for a Lagrangian, and what once for each gap.

use std::borrow::Cow;
use std::sync::Arc;

use super::outcome::{Candidate, Flaw, Header, Join, Kind};
use super::start::Start;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::Symbol;
use crate::geometry::{Axis, Curve, Datum, Dim, Ends, Gauge, Scratch, Side, Vec3};
use crate::language::{Continuity, FrameKind, Instance, Problem, Scheme};
use crate::model::{Evaluator, Model};
use crate::numeric::{Double, Lanes, Number};
use crate::print::{Notation, symbol_name};
use crate::solve::Manner;
use crate::variation::Known;

/// Unless `max_length` says otherwise, a curve longer than this many gaps has run away.
const MAX_LENGTH: f64 = 100.0;

/// A bend whose radius is this many times shorter than a piece's share of the gap is a cusp to any user.
const SHARPEST: f64 = 1e6;

/// The continuity that these ends allow: G2 falls back to G1 where there is no curvature to match.
pub(super) fn attainable(wanted: [Continuity; 2], ends: &Ends) -> [Continuity; 2] {
    Side::BOTH.map(|side| match wanted[side as usize] {
        Continuity::G2 if !ends.has_curvature(side) => Continuity::G1,
        continuity => continuity,
    })
}

/// Types the problem, with the continuity that its own curves allow.
pub(crate) fn pose(problem: &Problem) -> Result<(Instance, Option<Ends>)> {
    let mut instance = problem.instantiate()?;
    let (ends, wanted) = (instance.take_ends()?, problem.settings.continuity);
    if let Some(continuity) = ends.as_ref().map(|ends| attainable(wanted, ends)).filter(|&c| c != wanted) {
        let mut relaxed = problem.clone();
        relaxed.settings.continuity = continuity;
        instance = Instance { curves: None, ..relaxed.instantiate()? };
    }
    Ok((instance, ends))
}

pub(super) struct Plan {
    pub model: Model,
    pub header: Arc<Header>,
    pub manner: Manner,
    pub start: Start,
    gauge: Gauge,
}

/// The numbers of one gap.
#[derive(Clone)]
pub(super) struct Gap {
    pub ends: Ends,
    pub knowns: Vec<f64>,
    /// For each unknown, the change that moves a point by the length of the gap.
    pub scales: Vec<f64>,
    /// Into the gap, in the normalised frame.
    pub tangents: [Vec3; 2],
}

impl Gap {
    /// The same floats, as double-doubles.
    pub fn precise_knowns(&self) -> Vec<Double> {
        self.knowns.iter().map(|&known| Double::from_f64(known)).collect()
    }
}

/// Memory that is reused from one curve to the next.
#[derive(Default)]
pub(super) struct Workspace {
    points: Vec<Vec3>,
    scratch: Scratch,
}

impl Plan {
    pub fn new(instance: Instance) -> Result<Self> {
        let model = Model::new(instance)?;
        let (instance, unknowns) = (&model.instance, &model.boundary.unknowns);
        let (layout, has_integral) = (instance.layout, instance.has_integral());
        let order = model.boundary.report_order();
        let names = order.iter().map(|&k| symbol_name(&instance.arena, unknowns[k], Notation::Text)).collect();
        let header =
            Arc::new(Header { scheme: instance.settings.scheme, dim: instance.arena.dim, layout, order, names });
        // A smooth energy is infinite at a cusp, and has valleys that a long first step would leave.
        let manner = Manner {
            first_radius: if has_integral { 0.15 } else { 10.0 },
            steps: (2_000_000_000 / model.cost()).clamp(100, if has_integral { 600 } else { 3000 }),
            negligible: 1e-11 / layout.points() as f64,
            positive: model.boundary.handles().filter(|_| has_integral).collect(),
        };
        let gauge = Gauge::new(layout, if has_integral { instance.quadrature_nodes() } else { 0 });
        Ok(Self { start: Start::new(instance), model, header, manner, gauge })
    }

    pub fn is_stationary(&self) -> bool {
        self.header.scheme == Scheme::Stationary
    }

    /// Refuses a parameter without a value, which only `derive` and `check` can work with.
    pub fn require_values(&self) -> Result<()> {
        let Some(&Known::Param(k)) = self.model.knowns.iter().find(|known| matches!(known, Known::Param(_))) else {
            return Ok(());
        };
        let name = &self.model.instance.arena.params[k as usize];
        Err(Error::new(ErrorKind::Value, format!("the parameter `{name}` has no value"))
            .with_hint(format!("write `param {name} = 1`, or pass --param {name}=1"))
            .at(&self.model.instance.span))
    }

    pub fn gap(&self, ends: Ends) -> Result<Gap> {
        let instance = &self.model.instance;
        Known::check_all(&self.model.knowns, &ends, instance)?;
        let knowns = Known::floats(&self.model.knowns, &ends, instance.settings.frame);
        let tangents = Side::BOTH.map(|side| ends.normalised(Datum::Tangent(side)));
        let handles = tangents.map(|tangent| ends.gap / tangent.norm());
        let scale = |unknown: &Symbol| match *unknown {
            Symbol::Handle(side) | Symbol::SecondHandle(side) => handles[side as usize],
            _ => ends.gap,
        };
        Ok(Gap { scales: self.model.boundary.unknowns.iter().map(scale).collect(), ends, knowns, tangents })
    }

    /// The scales of the first descent. Between coplanar curves in space a smooth energy has no pull out
    /// of their plane, and a tiny scale for z keeps its curvature there from holding back the steps.
    pub fn first_scales<'a>(&self, gap: &'a Gap) -> Cow<'a, [f64]> {
        if !self.keeps_plane(gap) {
            return Cow::Borrowed(&gap.scales);
        }
        let scale = |(unknown, &scale): (&Symbol, &f64)| {
            if matches!(unknown, Symbol::Coordinate(_, Axis::Z)) { 1e-6 * scale } else { scale }
        };
        self.model.boundary.unknowns.iter().zip(&gap.scales).map(scale).collect()
    }

    /// Whether L is a smooth energy in space, and all that it takes from the curves lies in one plane.
    pub fn keeps_plane(&self, gap: &Gap) -> bool {
        let instance = &self.model.instance;
        let is_level = |(known, &value): (&Known, &f64)| value == 0.0 || !matches!(known, Known::Component(_, Axis::Z));
        self.header.dim == Dim::Three
            && instance.has_integral()
            && instance.settings.frame == FrameKind::Normalised
            && self.model.knowns.iter().zip(&gap.knowns).all(is_level)
    }

    pub fn evaluator(&self, gap: &Gap) -> Evaluator<'_, f64> {
        Evaluator::new(&self.model, gap.knowns.clone(), 53)
    }

    /// Builds and measures the curve that one lane of the evaluator was last evaluated at.
    pub fn candidate<T: Lanes>(
        &self,
        gap: &Gap,
        evaluator: &Evaluator<T>,
        lane: usize,
        workspace: &mut Workspace,
    ) -> Candidate {
        let (Gap { ends, .. }, Header { dim, layout, .. }, settings) =
            (gap, &*self.header, &self.model.instance.settings);
        let read = |p: &[T]| Vec3::new(p[0].lane(lane), p[1].lane(lane), p.get(2).map_or(0.0, |z| z.lane(lane)));
        let (given, origin, local) =
            (evaluator.gap_points().chunks_exact(dim.count()).map(read), ends.origin().coords, &mut workspace.points);
        local.clear();
        let mut world: Vec<[f64; 3]> = if settings.frame == FrameKind::World {
            local.extend(given.clone().map(|p| ends.rotation * (p - origin)));
            given.map(Into::into).collect()
        } else {
            local.extend(given);
            local.iter().map(|p| (origin + ends.rotation.tr_mul(p)).into()).collect()
        };
        let n = world.len();
        (world[0], world[n - 1]) = (origin.into(), ends.curves[1].start().into());
        let (measures, curve) =
            (self.gauge.measure(local, &mut workspace.scratch), Curve::filling(*dim, *layout, world));
        let legs = [local[1] - local[0], local[n - 2] - local[n - 1]];
        let is_cusped = |k: usize| {
            let least = 1e-7 * ends.gap / n as f64 * gap.tangents[k].norm();
            settings.continuity[k] > Continuity::G0 && legs[k].dot(&gap.tangents[k]) <= least
        };
        let flaw = if is_cusped(0) || is_cusped(1) {
            Some(Flaw::CuspedJoin)
        } else if measures.has_cusp {
            Some(Flaw::Cusp)
        } else if measures.length > settings.max_length.unwrap_or(MAX_LENGTH) * ends.gap {
            Some(Flaw::Runaway)
        } else if measures.peak_curvature * measures.length.min(ends.gap) > SHARPEST * layout.pieces as f64 {
            Some(Flaw::Cusp)
        } else {
            (measures.unresolved > 0.05 * (measures.bending + 1.0 / measures.length)).then_some(Flaw::Unresolved)
        };
        Candidate {
            x: Vec::new(),
            reflected: Vec::new(),
            residual: f64::INFINITY,
            kind: Kind::NotStationary,
            is_regular: false,
            is_certified: false,
            value: evaluator.quadratic.value.lane(lane),
            joins: Side::BOTH.map(|side| join(ends, &curve, side)),
            curve,
            measures,
            flaw,
        }
    }
}

/// Measures a join from the finished curve, in world coordinates, as a reader of the result would.
fn join(ends: &Ends, curve: &Curve, side: Side) -> Join {
    let (spline, own) = (curve.spline(), if side == Side::Left { Side::Right } else { Side::Left });
    let [end, next] = [0, 1].map(|k| Vec3::from(*spline.outward(own, k)));
    let (leg, tangent) = (next - end, ends.world(Datum::Tangent(side)));
    let curvature = || (Vec3::from(spline.end_curvature(own)) - ends.world(Datum::Curvature(side))).norm();
    Join {
        distance: (end - Vec3::from(*ends.curves[side as usize].spline().outward(side, 0))).norm(),
        angle: ends.has_tangent(side).then(|| leg.cross(&tangent).norm().atan2(leg.dot(&tangent))),
        curvature: ends.has_curvature(side).then(curvature),
    }
}
