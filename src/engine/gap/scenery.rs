//! What a picture shows of the constraints: the points to pass through, and the regions that the curve must keep out of.

use super::embedding::Embedding;
use super::filler::{Filler, Gap};
use crate::algebra::expr::{Id, Invariant, Node, Symbol};
use crate::algebra::language::{Extent, FrameKind};
use crate::algebra::syntax::Relation;
use crate::algebra::tape::{Lowering, Machine, Tape};
use crate::base::geometry::{Curve, Frame, Point, Side};
use crate::base::number::FLOAT_BITS;
use crate::calculus::formulation::Condition;
use crate::engine::case::Case;

/// More obstacles than this are not drawn.
const MOST_OBSTACLES: usize = 64;

/// An inequality in the position alone.
#[derive(Clone, Debug)]
pub(crate) struct KeepOut {
    /// From a position and then the `inputs`, to the constraint's left side less its right side.
    tape: Tape,
    inputs: Vec<f64>,
    sense: f64,
    /// Unless its coordinates are the world's.
    frame: Option<Frame>,
}

impl KeepOut {
    /// `None` unless the condition bounds the position of every point, and does nothing else.
    fn of(case: Case, embedding: Embedding, condition: &Condition) -> Option<Self> {
        let formulation = &case.model.formulation;
        let arena = &formulation.arena;
        if condition.relation == Relation::Equal || !matches!(condition.extent, Extent::Everywhere | Extent::Indices(_))
        {
            return None;
        }
        let nodes = arena.reachable([condition.excess.0], |_| true).into_iter();
        let varies = |id: &Id| {
            matches!(arena.node(*id), Node::Jet(_) | Node::Invariant(_) | Node::Symbol(Symbol::Along | Symbol::Counter))
        };
        let [position] = nodes.filter(varies).collect::<Vec<_>>()[..] else { return None };
        if !matches!(arena.node(position), Node::Jet(0) | Node::Invariant(Invariant { order: 0, .. })) {
            return None;
        }

        let mut lowering = Lowering::new(arena);
        let mut inputs: Vec<_> = (0..3).map(|_| lowering.graph.input()).collect();
        lowering.bind(position, &inputs);
        let value = lowering.scalar(condition.excess);
        inputs.extend(lowering.inputs.values());
        let given = |symbol| case.model.inputs.binary_search(symbol).ok().map(|k| case.instance.inputs[k]);
        Some(Self {
            inputs: lowering.inputs.keys().map(given).collect::<Option<_>>()?,
            tape: lowering.graph.compile(&inputs, &[value]).ok()?,
            sense: condition.sense(),
            frame: (embedding.setting.coordinates == FrameKind::Normalised).then(|| embedding.ends.frame.clone()),
        })
    }

    /// A function of a point in the world that is negative where the curve may not go.
    pub fn clearance(&self) -> impl FnMut(Point) -> f64 {
        let mut machine = Machine::<f64>::new(&self.tape, 1, FLOAT_BITS);
        machine.inputs()[3..].copy_from_slice(&self.inputs);
        move |point| {
            let own = self.frame.as_ref().map_or(point.coords, |frame| frame.local_point(point));
            machine.inputs()[..3].copy_from_slice(own.as_slice());
            machine.run(1);
            self.sense * machine.output(0)
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scenery {
    pub waypoints: Vec<Point>,
    pub obstacles: Vec<KeepOut>,
}

impl Scenery {
    pub fn of(filler: &Filler, gap: &Gap) -> Self {
        let embedding = filler.embedding(&gap.ends);
        let waypoints = filler.setting.waypoints.as_ref();
        // An end that follows no curve is one of the points too.
        let bare_sides =
            Side::BOTH.into_iter().filter(|&side| waypoints.is_some() && embedding.heading(side).is_none());
        let ends = bare_sides.filter_map(|side| embedding.fixed_end(side)).map(Point::from);
        let obstacles = filler.with_case(gap, |case| {
            let conditions = case.model.formulation.conditions.imposed.iter();
            conditions.filter_map(|condition| KeepOut::of(case, embedding, condition)).take(MOST_OBSTACLES).collect()
        });
        Self { waypoints: waypoints.into_iter().flat_map(Curve::points).chain(ends).collect(), obstacles }
    }
}
