//! Infinitesimal motions of space. Noether's theorem, `check` and the solver all ask which of these change nothing.

use crate::algebra::expr::{Arena, Expr, Invariant, Scalar, Vector};
use crate::base::geometry::{Axis, Dim};
use crate::base::number::{Double, Moving, Number};

/// The generator of a one-parameter group of similarities. Rotations and dilations keep the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Generator {
    Translation(Axis),
    Rotation(Axis),
    Dilation,
}

impl Generator {
    pub fn translations(dim: Dim) -> Vec<Self> {
        dim.axes().map(Self::Translation).collect()
    }

    pub fn rotations(dim: Dim) -> Vec<Self> {
        Axis::ALL.into_iter().filter(|&axis| dim == Dim::Three || axis == Axis::Z).map(Self::Rotation).collect()
    }

    /// A basis of the rigid motions.
    pub fn euclidean(dim: Dim) -> Vec<Self> {
        [Self::translations(dim), Self::rotations(dim)].concat()
    }

    pub fn similarities(dim: Dim) -> Vec<Self> {
        [Self::euclidean(dim), vec![Self::Dilation]].concat()
    }

    pub fn axis(self) -> Option<Axis> {
        match self {
            Self::Translation(axis) | Self::Rotation(axis) => Some(axis),
            Self::Dilation => None,
        }
    }

    /// Its characteristic: the velocity that it gives a point.
    pub fn velocity(self, point: [Double; 3]) -> [Double; 3] {
        let mut velocity = [Double::zero(); 3];
        match self {
            Self::Translation(axis) => velocity[axis as usize] = Double::from_f64(1.0),
            Self::Rotation(axis) => {
                let [next, last] = [1, 2].map(|steps| (axis as usize + steps) % 3);
                velocity[next] = Double::zero() - point[last];
                velocity[last] = point[next];
            }
            Self::Dilation => velocity = point,
        }
        velocity
    }

    /// A point with that velocity.
    pub fn moving(self, point: [f64; 3]) -> [Moving; 3] {
        let point = point.map(Double::from_f64);
        let velocity = self.velocity(point);
        std::array::from_fn(|k| Moving::new(point[k], velocity[k]))
    }

    /// The rates at which it and the others of its kind change `g · I` by moving I: a vector if there is one for each axis.
    pub fn rates_of_family(self, arena: &mut Arena, invariant: Invariant, g: Vector) -> Expr {
        let vector = arena.invariant(invariant);
        match self {
            Self::Translation(_) => Expr::Vector(if invariant.order == 0 { g } else { Vector::ZERO }),
            Self::Rotation(_) => arena.wedge(vector, g),
            Self::Dilation => Expr::Scalar(arena.dot(vector, g)),
        }
    }

    /// What belongs to it, of a quantity of its whole family.
    pub fn own_part(self, arena: &mut Arena, quantity: Expr) -> Scalar {
        match (quantity, self.axis()) {
            (Expr::Vector(vector), Some(axis)) => arena.component(vector, axis),
            _ => Scalar(quantity.id()),
        }
    }
}
