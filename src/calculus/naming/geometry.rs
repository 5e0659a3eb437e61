//! The names that a geometer would choose: edges, their lengths, turning angles and unit vectors.

use super::glossary::{Exchange, Glossary, Weight};
use crate::algebra::expr::{Arena, Expr, Id, Index, Invariant, Node, Scalar, Vector};
use crate::base::number::Function;
use crate::calculus::equations::{edge, edge_length, turning_angle};

pub(crate) fn name_geometry(glossary: &mut Glossary, arena: &mut Arena) {
    let mut namer = Namer { glossary, arena };
    namer.points();
    let values: Vec<Id> = namer.glossary.lines.iter().map(|line| line.value).collect();
    if namer.measures_edges(&values) {
        namer.polygon();
    }
    if namer.arena.any_node(values, |node| matches!(node, Node::Jet(1..))) {
        namer.curve();
    }
}

struct Namer<'a> {
    glossary: &'a mut Glossary,
    arena: &'a mut Arena,
}

impl Namer<'_> {
    /// `p_i` and `y_i` are the language's own, and need no definition.
    fn points(&mut self) {
        let point = self.arena.invariant(Invariant { index: Index::Running(0), order: 0 });
        let axes = self.arena.dim.axes();
        let mut parts: Vec<_> = axes.map(|axis| (axis.name(), self.arena.component(point, axis).0)).collect();
        parts.push(("p", point.0));
        for (letter, old) in parts {
            let label = self.arena.new_label(letter, old);
            let new = self.arena.label(label);
            self.glossary.exchange(self.arena, Exchange { old, new }, |_, _| true);
        }
    }

    /// Whether the length of an edge or the angle between two is among these.
    fn measures_edges(&mut self, values: &[Id]) -> bool {
        let wanted =
            [edge_length(self.arena, 0), turning_angle(self.arena, 0)].map(|s| self.glossary.spoken(self.arena, s.0));
        let wanted = wanted.map(|id| self.arena.radicand(Scalar(id)).map_or(id, |under| under.0));
        let wanted = wanted.map(|id| self.glossary.shapes.placed(self.arena, id).shape);
        self.arena.reachable(values.iter().copied(), |_| true).into_iter().any(|id| {
            let may_be = matches!(self.arena.node(id), Node::Dot(..) | Node::Atan2(..) | Node::Symbol(_));
            may_be && wanted.contains(&self.glossary.shapes.placed(self.arena, id).shape)
        })
    }

    fn polygon(&mut self) {
        let raw_edges = [0, 1].map(|offset| edge(self.arena, offset));
        let raw_length = edge_length(self.arena, 0);
        let raw_angle = turning_angle(self.arena, 0);
        let own_edge = Vector(self.name(&["e", "d"], raw_edges[0].0));
        let length = Scalar(self.name(&["ell", "l"], raw_length.0));
        let angle = Scalar(self.name(&["theta", "phi"], raw_angle.0));

        // The products of two edges, by the angle between them.
        let next_length = Scalar(self.arena.at_index(length.0, Index::Running(1)));
        let [along, across] = [Function::Cos, Function::Sin].map(|function| {
            let wave = self.arena.call(function, angle);
            self.arena.product([length, next_length, wave])
        });
        let dot = self.arena.dot(raw_edges[0], raw_edges[1]);
        let area = match self.arena.wedge(raw_edges[0], raw_edges[1]) {
            Expr::Scalar(area) => area,
            Expr::Vector(normal) => self.binormal(normal),
        };
        self.offer(&[(dot.0, along.0), (area.0, across.0)]);

        let tangent = self.unit_vector(&["T", "U"], raw_edges[0], raw_length);
        let scaled = self.arena.scale(length, tangent);
        self.offer(&[(own_edge.0, scaled.0)]);
    }

    /// Names the direction of the cross product of two edges, and gives its length.
    fn binormal(&mut self, normal: Vector) -> Scalar {
        let raw_area = self.arena.norm(normal);
        let binormal = self.unit_vector(&["B", "b"], normal, raw_area);

        // The area may be needed nowhere else, so it stays out of the definitions so far.
        let value = self.glossary.spoken(self.arena, raw_area.0);
        let area = Scalar(self.define(&["A", "a"], raw_area.0));
        if let Some(square) = self.arena.radicand(Scalar(value)) {
            let exchange = Exchange { old: square.0, new: self.arena.mul(area, area).0 };
            self.glossary.exchange(self.arena, exchange, |_, line| line.weight != Weight::Basic);
        }
        let scaled = self.arena.scale(area, binormal);
        self.offer(&[(normal.0, scaled.0)]);
        area
    }

    fn curve(&mut self) {
        let [velocity, acceleration] = [1, 2].map(|order| self.arena.jet(order));
        let raw_speed = self.arena.norm(velocity);
        let speed = Scalar(self.name(&["v", "sigma"], raw_speed.0));

        let cube = self.arena.raise(speed, 3, 1);
        let area = match self.arena.wedge(velocity, acceleration) {
            Expr::Scalar(area) => area,
            Expr::Vector(normal) => self.arena.norm(normal),
        };
        let ratio = self.arena.div(area, cube);
        let curvature = Scalar(self.define(&["kappa", "k"], ratio.0));
        let product = self.arena.mul(curvature, cube);
        let (old, new) = match self.arena.radicand(area) {
            Some(square) => (square.0, self.arena.mul(product, product).0),
            None => (area.0, product.0),
        };

        // The user's own definitions were most likely written in the curvature.
        if self.offer(&[(old, new)]) {
            let needed = self.glossary.needed_by(self.arena, vec![new]);
            let exchange = Exchange { old: self.glossary.spoken(self.arena, old), new };
            self.glossary.exchange(self.arena, exchange, |_, line| needed.iter().all(|own| own.label != line.label));
        }
    }

    fn unit_vector(&mut self, wishes: &[&str], vector: Vector, length: Scalar) -> Vector {
        let share = self.arena.div(Scalar::ONE, length);
        let unit = self.arena.scale(share, vector);
        Vector(self.define(wishes, unit.0))
    }

    /// What the lines call a value. If it has no name, it gets one, which is put everywhere.
    fn name(&mut self, wishes: &[&str], raw: Id) -> Id {
        self.named(wishes, raw, Glossary::introduce)
    }

    /// The same, but a new name is put nowhere.
    fn define(&mut self, wishes: &[&str], raw: Id) -> Id {
        self.named(wishes, raw, Glossary::define)
    }

    fn named(&mut self, wishes: &[&str], raw: Id, make: fn(&mut Glossary, &mut Arena, &str, Id, Weight) -> Id) -> Id {
        let value = self.glossary.spoken(self.arena, raw);
        if self.arena.node(value).as_label().is_some() {
            return value;
        }
        let name = self.glossary.fresh(wishes);
        make(self.glossary, self.arena, &name, value, Weight::Basic)
    }

    /// Puts each second expression for the first, if the leading lines are shorter for it, and says whether they are.
    fn offer(&mut self, pairs: &[(Id, Id)]) -> bool {
        let before = self.glossary.lines.clone();
        let length = self.glossary.leading_length(self.arena);
        for &(old, new) in pairs {
            let exchange = Exchange { old: self.glossary.spoken(self.arena, old), new };
            self.glossary.exchange(self.arena, exchange, |_, line| line.weight != Weight::Basic);
        }
        let is_shorter = self.glossary.leading_length(self.arena) < length;
        if !is_shorter {
            self.glossary.lines = before;
        }
        is_shorter
    }
}
