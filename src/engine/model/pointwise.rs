//! A constraint along the curve as a function of the curve's derivatives at one place, and those derivatives enclosed.

use std::array::from_fn;

use super::wires::{Sources, Wire, Wiring};
use crate::algebra::expr::{Arena, Id, Node, Scalar, Symbol};
use crate::algebra::tape::{Lowering, Machine, Tape};
use crate::base::error::Result;
use crate::base::geometry::{Layout, Site, Vec3};
use crate::base::limits::DEGREE;
use crate::base::number::{Enclosure, FLOAT_BITS, TERMS};

/// A gradient is that of the enclosure of a move by this share of a piece.
const NUDGE: f64 = 1e-5;

/// Its inputs are the components of the derivatives, the parameter, and the wires.
pub(super) struct Pointwise {
    tape: Tape,
    /// Of the derivatives, rising.
    orders: Vec<usize>,
    wires: Vec<Wire>,
    space: Layout,
    dim: usize,
    /// By kind of piece, the share of each control point in each Bézier point.
    extractions: Vec<Vec<Vec<f64>>>,
}

impl Pointwise {
    pub fn new(arena: &Arena, row: Scalar, space: Layout, wiring: Wiring) -> Result<Self> {
        let jet = |id: Id| if let Node::Jet(order) = *arena.node(id) { Some((usize::from(order), id)) } else { None };
        let mut jets: Vec<_> = arena.reachable([row.0], |_| true).into_iter().filter_map(jet).collect();
        jets.sort();

        let dim = arena.dim.count();
        let mut lowering = Lowering::new(arena);
        let mut inputs: Vec<_> = (0..=dim * jets.len()).map(|_| lowering.graph.input()).collect();
        jets.iter().zip(inputs.chunks(dim)).for_each(|(&(_, id), components)| lowering.bind(id, components));
        lowering.bind_symbol(Symbol::Along, inputs[dim * jets.len()]);
        let value = lowering.scalar(row);
        inputs.extend(lowering.inputs.values());
        Ok(Self {
            wires: wiring.by_points(lowering.inputs.keys())?,
            tape: lowering.graph.compile(&inputs, &[value])?,
            orders: jets.into_iter().map(|(order, _)| order).collect(),
            extractions: (0..space.kinds()).map(|kind| space.extraction(kind)).collect(),
            space,
            dim,
        })
    }

    /// Whether it holds the position of the curve, and no derivative.
    pub fn is_on_position(&self) -> bool {
        self.orders == [0]
    }
}

/// A part of one piece. Its numbers are sums of powers of two, so halving it is exact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub middle: Site,
    pub radius: f64,
}

impl Stretch {
    pub fn whole(piece: usize) -> Self {
        Self { middle: Site { piece, fraction: 0.5 }, radius: 0.5 }
    }

    /// Its ends are at -1 and 1.
    pub fn site(self, u: f64) -> Site {
        Site { fraction: self.middle.fraction + u * self.radius, ..self.middle }
    }

    pub fn halves(self) -> [Self; 2] {
        [-0.5, 0.5].map(|u| Self { middle: self.site(u), radius: 0.5 * self.radius })
    }
}

/// It encloses one constraint on the stretches of one curve.
pub(crate) struct Encloser<'a> {
    pointwise: &'a Pointwise,
    machine: Machine<'a, Enclosure>,
    /// The coordinates of the control points, and how far each may be off.
    points: Vec<f64>,
    grain: f64,
    /// The inputs that vary, on the piece of this number.
    components: Vec<Component>,
    piece: Option<usize>,
}

impl<'a> Encloser<'a> {
    pub(super) fn new(pointwise: &'a Pointwise, inputs: &[f64], grain: f64) -> Self {
        let mut machine = Machine::new(&pointwise.tape, 1, FLOAT_BITS);
        let sources = Sources { inputs, ..Sources::NONE };
        for (input, &wire) in machine.inputs().iter_mut().rev().zip(pointwise.wires.iter().rev()) {
            let value = *sources.read(wire);
            *input = Enclosure::near(from_fn(|k| if k == 0 { value } else { 0.0 }), f64::EPSILON * value.abs());
        }
        Self { pointwise, machine, points: Vec::new(), grain, components: Vec::new(), piece: None }
    }

    /// From the coordinates of its control points.
    pub fn set_curve(&mut self, coordinates: &[f64]) {
        coordinates.clone_into(&mut self.points);
        self.piece = None;
    }

    pub fn is_closed(&self) -> bool {
        self.pointwise.space.is_closed
    }

    pub(super) fn pieces(&self) -> usize {
        self.pointwise.space.pieces
    }

    /// About how many operations on enclosures a stretch takes.
    pub(super) fn cost(&self) -> usize {
        let Pointwise { tape, orders, dim, space, .. } = self.pointwise;
        tape.len() + orders.len() * dim * space.degree
    }

    /// The site so many pieces on from this one, if the curve has not ended there.
    pub(super) fn site_beyond(&self, site: Site, offset: f64) -> Option<Site> {
        let along = site.fraction + offset;
        let piece = site.piece as f64 + along.floor();
        let piece = if self.is_closed() { piece.rem_euclid(self.pieces() as f64) } else { piece };
        (0.0..self.pieces() as f64)
            .contains(&piece)
            .then(|| Site { piece: piece as usize, fraction: along - along.floor() })
    }

    /// For a constraint on the position: the place of a site, and the gradient by that.
    pub(super) fn point_and_gradient(&mut self, middle: Site) -> (Vec3, Vec3) {
        self.load(middle.piece);
        let still: Vec<Enclosure> = self.components.iter().map(|own| own.on(Stretch { middle, radius: 0.0 })).collect();
        let nudge = NUDGE * self.components[..self.pointwise.dim].iter().map(Component::largest).sum::<f64>();
        let [mut point, mut gradient] = [Vec3::zeros(); 2];
        for axis in 0..self.pointwise.dim {
            point[axis] = still[axis].middle;
            self.machine.inputs()[..still.len()].copy_from_slice(&still);
            self.machine.inputs()[axis] = Enclosure::line(point[axis], nudge);
            self.machine.run(1);
            gradient[axis] = self.machine.output(0).terms[1] / nudge;
        }
        (point, gradient)
    }

    pub(super) fn on(&mut self, stretch: Stretch) -> Enclosure {
        self.load(stretch.middle.piece);
        let inputs = self.machine.inputs().iter_mut();
        inputs.zip(&self.components).for_each(|(input, component)| *input = component.on(stretch));
        self.machine.run(1);
        *self.machine.output(0)
    }

    fn load(&mut self, piece: usize) {
        if self.piece.replace(piece) == Some(piece) {
            return;
        }
        let Pointwise { ref orders, space, dim, ref extractions, .. } = *self.pointwise;
        let window = &self.points[piece * dim..][..(space.degree + 1) * dim];
        self.components.clear();
        for &order in orders {
            for axis in 0..dim {
                let coordinates = window[axis..].iter().copied().step_by(dim);
                let position = Component::position(&extractions[space.kind(piece)], coordinates, self.grain);
                self.components.push((0..order).fold(position, |lower, _| lower.derivative(space.pieces)));
            }
        }
        self.components.push(Component::parameter(piece, space.pieces));
    }
}

/// A polynomial on one piece. It is within `error` of an `offset` plus the one with these Bézier coefficients.
#[derive(Clone, Copy)]
struct Component {
    offset: f64,
    coefficients: [f64; DEGREE + 1],
    degree: usize,
    /// That of each coefficient.
    error: f64,
}

impl Component {
    /// With the first point as the offset, a piece that is far from the origin loses no digits in its derivatives.
    fn position(extraction: &[Vec<f64>], coordinates: impl Iterator<Item = f64> + Clone, grain: f64) -> Self {
        let degree = extraction.len() - 1;
        let offset = coordinates.clone().next().unwrap_or_default();
        let mut coefficients = [0.0; DEGREE + 1];
        for (sum, shares) in coefficients.iter_mut().zip(extraction) {
            *sum = shares.iter().zip(coordinates.clone()).map(|(share, x)| share * (x - offset)).sum();
        }
        let reach = coordinates.map(|x| (x - offset).abs()).fold(0.0, f64::max);
        Self { offset, coefficients, degree, error: grain + (3 * degree + 2) as f64 * f64::EPSILON * reach }
    }

    fn parameter(piece: usize, pieces: usize) -> Self {
        let coefficients = from_fn(|k| if k == 1 { 1.0 / pieces as f64 } else { 0.0 });
        Self { offset: piece as f64 / pieces as f64, coefficients, degree: 1, error: f64::EPSILON }
    }

    fn largest(&self) -> f64 {
        self.coefficients[..=self.degree].iter().fold(0.0, |largest, own| largest.max(own.abs()))
    }

    /// By the parameter of a curve of so many pieces.
    fn derivative(mut self, pieces: usize) -> Self {
        let rate = (self.degree * pieces) as f64;
        self.error = 2.0 * rate * (self.error + 2.0 * f64::EPSILON * self.largest());
        for k in 0..self.degree.max(1) {
            self.coefficients[k] = rate * (self.coefficients[k + 1] - self.coefficients[k]);
        }
        Self { offset: 0.0, degree: self.degree.saturating_sub(1), ..self }
    }

    /// The k-th Taylor coefficient is the k-th difference of the k + 1 points that de Casteljau's rule has come down to.
    fn on(&self, stretch: Stretch) -> Enclosure {
        let Self { mut coefficients, degree, .. } = *self;
        let weight = |k: usize| (0..k).map(|j| stretch.radius * (degree - j) as f64 / (j + 1) as f64).product::<f64>();
        let mut terms = [0.0; TERMS];
        let mut remainder = self.error;
        if degree >= TERMS {
            let differences = coefficients[..=degree].windows(TERMS + 1).map(|window| difference(window).abs());
            remainder += weight(TERMS) * differences.fold(0.0, f64::max);
        }
        for k in (0..=degree).rev() {
            if k < TERMS {
                terms[k] = weight(k) * difference(&coefficients[..=k]);
            }
            for j in 0..k {
                coefficients[j] += stretch.middle.fraction * (coefficients[j + 1] - coefficients[j]);
            }
        }
        terms[0] += self.offset;
        let growth = (1.0 + 2.0 * stretch.radius).powi(degree as i32);
        remainder += f64::EPSILON * ((3 * degree + 2 * TERMS) as f64 * growth * self.largest() + terms[0].abs());
        Enclosure::near(terms, remainder)
    }
}

/// The highest forward difference of up to `TERMS + 1` values.
fn difference(values: &[f64]) -> f64 {
    let mut row = [0.0; TERMS + 1];
    row[..values.len()].copy_from_slice(values);
    for count in (1..values.len()).rev() {
        (0..count).for_each(|k| row[k] = row[k + 1] - row[k]);
    }
    row[0]
}
