//! Which parts of a problem speak of places or of axes, and so mean something else in another frame.

use crate::algebra::expr::{Arena, Invariant, Node, Scalar, Symbol};
use crate::algebra::language::{Constraint, Statement};

#[derive(Clone, Debug, Default)]
pub(super) struct FrameUse {
    /// L may still be invariant, as x'² + y'² is.
    pub in_objective: bool,
    /// The text of the first such constraint.
    pub constraint: Option<String>,
}

impl FrameUse {
    pub fn of(Statement { arena, lagrangian, constraints, .. }: &Statement) -> Self {
        let uses_frame = |constraint: &&Constraint| {
            constraint.comparisons.iter().any(|comparison| match (comparison.axis, comparison.sides) {
                (Some(_), sides) => names_place(arena, sides) || has_fixed_vector(arena, constraint),
                (None, sides) => names_place(arena, sides) || names_axis(arena, sides),
            })
        };
        Self {
            in_objective: names_place(arena, [*lagrangian]) || names_axis(arena, [*lagrangian]),
            constraint: constraints.iter().filter(uses_frame).find_map(|constraint| constraint.text.clone()),
        }
    }
}

fn has_node<const N: usize>(arena: &Arena, roots: [Scalar; N], is_sought: impl Fn(&Node) -> bool) -> bool {
    arena.reachable(roots.map(|root| root.0), |_| true).into_iter().any(|id| is_sought(arena.node(id)))
}

fn names_place<const N: usize>(arena: &Arena, roots: [Scalar; N]) -> bool {
    has_node(arena, roots, |node| {
        matches!(
            node,
            Node::Invariant(Invariant { order: 0, .. }) | Node::Jet(0) | Node::Symbol(Symbol::Coordinate(..))
        )
    })
}

/// The vectors that the visible curves give turn with the frame.
fn names_axis<const N: usize>(arena: &Arena, roots: [Scalar; N]) -> bool {
    let is_given = |part: &Scalar| matches!(arena.node(part.0), Node::Symbol(Symbol::Given(_)));
    has_node(arena, roots, |node| match node {
        Node::Literal(parts) => !parts.iter().any(is_given),
        node => matches!(node, Node::Component(..)),
    })
}

/// An equation between vectors is taken apart by axes. A vector other than zero then leaves a side with a plain value.
fn has_fixed_vector(arena: &Arena, constraint: &Constraint) -> bool {
    let is_fixed = |side: Scalar| {
        side != Scalar::ZERO
            && !has_node(arena, [side], |node| node.is_vector() || matches!(node, Node::Symbol(Symbol::Given(_))))
    };
    constraint.comparisons.iter().any(|comparison| comparison.sides.into_iter().any(is_fixed))
}
