//! An inequality in the position alone: a region that the curve must keep out of.

use nalgebra::Matrix3;

use super::embedding::Embedding;
use crate::algebra::expr::{Id, Invariant, Node, Symbol};
use crate::algebra::language::{Extent, FrameKind};
use crate::algebra::syntax::Relation;
use crate::algebra::tape::{Lowering, Machine, Tape};
use crate::base::geometry::{Frame, Point, Vec3};
use crate::base::number::{FLOAT_BITS, Number, Range};
use crate::calculus::formulation::Condition;
use crate::engine::case::Case;

/// Planes leave a direction free if their normals have less than this share in it.
const PARALLEL: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct KeepOut {
    /// From a position and then the `inputs`, to what is positive where the constraint is slack.
    clearance: Tape,
    /// From the same to the value and the gradient of each linear function of the position that it is made of.
    linear_parts: Tape,
    planes: usize,
    inputs: Vec<f64>,
    /// Unless its coordinates are the world's.
    frame: Option<Frame>,
}

/// The points x with `normal`·x = `offset`. The normal has unit length.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    normal: Vec3,
    offset: f64,
}

impl Plane {
    /// Whether they are not all parallel.
    pub fn meet_in_a_point(planes: &[Self]) -> bool {
        planes.iter().any(|plane| plane.normal.cross(&planes[0].normal).norm_squared() > PARALLEL)
    }

    /// The point that is nearest to them all, and of those the nearest to `guess`.
    pub fn centre(planes: &[Self], guess: Vec3) -> Vec3 {
        let spread: Matrix3<f64> = planes.iter().map(|plane| plane.normal * plane.normal.transpose()).sum();
        let pull: Vec3 = planes.iter().map(|plane| plane.normal * (plane.offset - plane.normal.dot(&guess))).sum();
        spread.pseudo_inverse(PARALLEL).map_or(guess, |inverse| guess + inverse * pull)
    }
}

impl KeepOut {
    pub(super) fn all<'a>(case: Case<'a>, embedding: Embedding<'a>) -> impl Iterator<Item = Self> {
        let conditions = case.model.formulation.conditions.imposed.iter();
        conditions.filter_map(move |condition| Self::of(case, embedding, condition))
    }

    /// `None` unless the condition bounds the position of every point, and does nothing else.
    fn of(case: Case, embedding: Embedding, condition: &Condition) -> Option<Self> {
        let arena = &case.model.formulation.arena;
        if condition.relation == Relation::Equal || !matches!(condition.extent, Extent::Everywhere | Extent::Indices(_))
        {
            return None;
        }
        let nodes = arena.reachable([condition.guarded.0], |_| true).into_iter();
        let varies = |id: &Id| {
            matches!(arena.node(*id), Node::Jet(_) | Node::Invariant(_) | Node::Symbol(Symbol::Along | Symbol::Counter))
        };
        let [position] = nodes.filter(varies).collect::<Vec<_>>()[..] else { return None };
        if !matches!(arena.node(position), Node::Jet(0) | Node::Invariant(Invariant { order: 0, .. })) {
            return None;
        }

        let mut lowering = Lowering::new(arena);
        let coordinates = [(); 3].map(|()| lowering.graph.input());
        lowering.bind(position, &coordinates[..arena.dim.count()]);
        let excess = lowering.scalar(condition.guarded);
        let Lowering { mut graph, inputs: symbols, .. } = lowering;
        let clearance = if condition.relation == Relation::AtMost { graph.neg(excess) } else { excess };
        let parts = graph.linear_parts(clearance, &coordinates);
        let with_gradients: Vec<_> =
            parts.iter().flat_map(|&part| graph.gradient(part, &coordinates).into_iter().chain([part])).collect();

        let inputs: Vec<_> = coordinates.iter().chain(symbols.values()).copied().collect();
        let given = |symbol| case.model.inputs.binary_search(symbol).ok().map(|k| case.instance.inputs[k]);
        Some(Self {
            inputs: symbols.keys().map(given).collect::<Option<_>>()?,
            clearance: graph.compile(&inputs, &[clearance]).ok()?,
            linear_parts: graph.compile(&inputs, &with_gradients).ok()?,
            planes: parts.len(),
            frame: (embedding.setting.coordinates == FrameKind::Normalised).then(|| embedding.ends.frame.clone()),
        })
    }

    fn machine<'a, T: Number>(&self, tape: &'a Tape) -> Machine<'a, T> {
        let mut machine = Machine::new(tape, 1, FLOAT_BITS);
        machine.inputs()[3..].iter_mut().zip(&self.inputs).for_each(|(input, &value)| *input = T::from_f64(value));
        machine
    }

    /// A function of a point in the world that is negative where the curve may not go.
    pub fn clearance(&self) -> impl FnMut(Point) -> f64 {
        let mut machine = self.machine::<f64>(&self.clearance);
        move |point| {
            let own = self.frame.as_ref().map_or(point.coords, |frame| frame.local_point(point));
            machine.inputs()[..3].copy_from_slice(own.as_slice());
            machine.run(1);
            *machine.output(0)
        }
    }

    /// The same on a box in the formulation's own coordinates.
    pub(super) fn clearance_of_box(&self) -> impl FnMut([Range; 3]) -> Range {
        let mut machine = self.machine::<Range>(&self.clearance);
        move |sides| {
            machine.inputs()[..3].copy_from_slice(&sides);
            machine.run(1);
            *machine.output(0)
        }
    }

    /// Where the linear parts of its formula are zero, in the formulation's own coordinates. They say where the region is:
    /// those of a disc cross at its centre, and that of a wall is the wall.
    pub(super) fn planes(&self) -> Vec<Plane> {
        let mut machine = self.machine::<f64>(&self.linear_parts);
        machine.run(1);
        let plane = |k: usize| {
            let gradient = Vec3::from_fn(|axis, _| *machine.output(4 * k + axis));
            let offset = -machine.output(4 * k + 3) / gradient.norm();
            offset.is_finite().then(|| Plane { normal: gradient.normalize(), offset })
        };
        (0..self.planes).filter_map(plane).collect()
    }
}
