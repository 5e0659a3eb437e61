//! The Euler-Lagrange equations of ∫ f(κ, κ_s, ..., τ, τ_s, ...) ds.
//!
//! They are those of a rod in balance. With the Euler operators E_κ and E_τ, its moment is
//! M = E_τ T + (E_τ)_s/κ N + E_κ B. The balance of moments, M_s + T × F = 0, gives the force across the
//! curve, and the Hamiltonian H that along it. The variational derivative of the integral is -F_s.

use crate::algebra::expr::{Arena, Intrinsic, Quantity, Scalar, Symbol, multiplied_out};
use crate::base::geometry::Dim;

/// An equation with more terms than this stays in brackets.
const MOST_TERMS: usize = 20_000;

/// Multiplied out, so that what cancels does.
pub(crate) fn in_normal_form(arena: &mut Arena, s: Scalar) -> Scalar {
    multiplied_out(arena, s, MOST_TERMS).unwrap_or(s)
}

fn derivative(arena: &mut Arena, s: Scalar) -> Scalar {
    let rate = arena.along_arc(s);
    in_normal_form(arena, rate)
}

/// A vector by its parts along the tangent, the normal and the binormal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frenet(pub [Scalar; 3]);

impl Frenet {
    /// By arc length, with the turning of the frame.
    pub fn derivative(self, arena: &mut Arena) -> Self {
        let [t, n, b] = self.0;
        let kappa = arena.intrinsic(Quantity::Curvature, 0);
        let tau = torsion(arena);
        let [kappa_t, kappa_n, tau_n, tau_b] =
            [(kappa, t), (kappa, n), (tau, n), (tau, b)].map(|(a, b)| arena.mul(a, b));
        let turning = [arena.neg(kappa_n), arena.sub(kappa_t, tau_b), tau_n];
        Self(std::array::from_fn(|k| {
            let own = arena.along_arc(self.0[k]);
            let sum = arena.sum([own, turning[k]]);
            in_normal_form(arena, sum)
        }))
    }

    pub fn scaled(self, arena: &mut Arena, factor: Scalar) -> Self {
        Self(self.0.map(|part| {
            let product = arena.mul(factor, part);
            in_normal_form(arena, product)
        }))
    }

    pub fn dot(self, arena: &mut Arena, other: Self) -> Scalar {
        let products = [0, 1, 2].map(|k| arena.mul(self.0[k], other.0[k]));
        arena.sum(products)
    }
}

fn torsion(arena: &mut Arena) -> Scalar {
    if arena.dim == Dim::Three { arena.intrinsic(Quantity::Torsion, 0) } else { Scalar::ZERO }
}

/// What one of κ and τ contributes.
struct Contribution {
    /// Σ_k (-d/ds)^k ∂f/∂q_k.
    euler: Scalar,
    /// Σ_j≥1 q_j times Ostrogradsky's momentum p_j.
    kinetic: Scalar,
}

impl Contribution {
    fn of(arena: &mut Arena, f: Scalar, quantity: Quantity) -> Self {
        let slopes = arena.local_gradient(f).symbols;
        let order_of = |symbol: &Symbol| match *symbol {
            Symbol::Intrinsic(Intrinsic { of, order }) if of == quantity => Some(order),
            _ => None,
        };

        // p_j = ∂f/∂q_j - (p_j+1)_s, and p_0 is the Euler operator.
        let mut momentum = Scalar::ZERO;
        let mut kinetic = Vec::new();
        for order in (0..=slopes.keys().filter_map(order_of).max().unwrap_or(0)).rev() {
            let slope =
                slopes.get(&Symbol::Intrinsic(Intrinsic { of: quantity, order })).copied().unwrap_or(Scalar::ZERO);
            let carried = derivative(arena, momentum);
            momentum = arena.sub(slope, carried);
            if order > 0 {
                let velocity = arena.intrinsic(quantity, order);
                kinetic.push(arena.mul(velocity, momentum));
            }
        }
        Self { euler: in_normal_form(arena, momentum), kinetic: arena.sum(kinetic) }
    }
}

pub(crate) struct Stresses {
    pub by_curvature: Scalar,
    pub by_torsion: Scalar,
    pub hamiltonian: Scalar,
    /// The derivative of the integral by the position of its far end.
    pub force: Frenet,
    /// The same by a turn of that end. In the plane it has only its last part.
    pub moment: Frenet,
}

impl Stresses {
    pub fn of(arena: &mut Arena, f: Scalar) -> Self {
        let [bending, twisting] =
            [Quantity::Curvature, Quantity::Torsion].map(|quantity| Contribution::of(arena, f, quantity));
        let kinetic = arena.sum([bending.kinetic, twisting.kinetic]);
        let hamiltonian = arena.sub(kinetic, f);

        let kappa = arena.intrinsic(Quantity::Curvature, 0);
        let twisting_rate = derivative(arena, twisting.euler);
        let across = arena.div(twisting_rate, kappa);
        let moment = Frenet([twisting.euler, in_normal_form(arena, across), bending.euler]);

        let Frenet([_, normal, binormal]) = moment.derivative(arena);
        let darboux = Frenet([torsion(arena), Scalar::ZERO, kappa]);
        let work = darboux.dot(arena, moment);
        let compression = arena.sum([hamiltonian, work]);
        let force = [arena.neg(compression), arena.neg(binormal), normal].map(|part| in_normal_form(arena, part));
        let hamiltonian = in_normal_form(arena, hamiltonian);
        Self { by_curvature: bending.euler, by_torsion: twisting.euler, hamiltonian, force: Frenet(force), moment }
    }

    /// The variational derivative along the normal, and in space along the binormal. That along the tangent is zero.
    pub fn variations(&self, arena: &mut Arena) -> Vec<Scalar> {
        let Frenet(rate) = self.force.derivative(arena);
        rate[1..arena.dim.count()].iter().map(|&part| arena.neg(part)).collect()
    }
}
