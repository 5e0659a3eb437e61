//! Fixing the parametrisation of a curve whose L does not care about it.
//!
//! Such an L leaves the control points all but free to slide along the curve. The gauge is
//! G = length × ∫ dt/speed - 1, which by the Cauchy-Schwarz inequality is zero at even speed and
//! positive otherwise. Every shape can be run through at even speed, so L + wG has the same least
//! shape as L for any weight w, but for the error of the spline itself.

use crate::algebra::expr::{Arena, Id, Node, Scalar, Symbol, Traits};
use crate::algebra::tape::{Lowering, Machine, Tape, Value};
use crate::base::geometry::{Dim, Vec3};
use crate::base::number::FLOAT_BITS;

/// The sizes of the random curves on which L is tried. It may have a value only on some.
const SIZES: [f64; 3] = [1.0, 0.1, 10.0];
const TRIES_OF_EACH_SIZE: usize = 6;
/// Two values of an integrand that differ by this share differ by more than rounding.
const DIFFERENT: f64 = 1e-9;

/// G, if the integrals of the objective keep their value under a change of the parameter.
pub(crate) fn gauge(arena: &mut Arena, objective: Scalar) -> Option<Scalar> {
    if !arena.has(objective.0, Traits::INTEGRAL) {
        return None;
    }
    let generic = Scalar(arena.with_generic_functions(objective.0));
    if !Integrands::of(arena, generic)?.are_densities(arena.dim) {
        return None;
    }
    let velocity = arena.jet(1);
    let speed = arena.norm(velocity);
    let slowness = arena.div(Scalar::ONE, speed);
    let factors = [speed, slowness].map(|integrand| arena.integral(integrand));
    let product = arena.product(factors);
    Some(arena.sub(product, Scalar::ONE))
}

/// The sum of L's integrands, each times the rate at which L changes with its integral.
struct Integrands {
    /// Its inputs are the derivatives of the curve by rising order, and then all else.
    tape: Tape,
    orders: usize,
}

impl Integrands {
    /// `None` if L holds the parameter itself.
    fn of(arena: &Arena, objective: Scalar) -> Option<Self> {
        let nodes = arena.reachable([objective.0], |_| true);
        if nodes.iter().any(|&id| *arena.node(id) == Node::Symbol(Symbol::Along)) {
            return None;
        }
        let order = |&id: &Id| if let Node::Jet(order) = *arena.node(id) { Some(usize::from(order)) } else { None };
        let orders = nodes.iter().filter_map(order).max()? + 1;

        let mut lowering = Lowering::new(arena);
        let mut inputs: Vec<Value> = (0..3 * orders).map(|_| lowering.graph.input()).collect();
        let mut bodies = Vec::new();
        for &id in &nodes {
            match *arena.node(id) {
                Node::Jet(order) => lowering.bind(id, &inputs[3 * usize::from(order)..][..3]),
                Node::Integral(body) => {
                    let total = lowering.graph.input();
                    lowering.bind(id, &[total]);
                    inputs.push(total);
                    bodies.push(body);
                }
                _ => {}
            }
        }

        let value = lowering.scalar(objective);
        let rates = lowering.graph.gradient(value, &inputs[3 * orders..]);
        let mut sum = Value::ZERO;
        for (body, rate) in bodies.into_iter().zip(rates) {
            // An integral that stands only inside another has no rate of its own.
            let rate = if rate == Value::ZERO { Value::ONE } else { rate };
            let integrand = lowering.scalar(body);
            sum = lowering.graph.add_product(sum, rate, integrand);
        }
        inputs.extend(lowering.inputs.values());
        Some(Self { tape: lowering.graph.compile(&inputs, &[sum]).ok()?, orders })
    }

    /// Whether f(r∘φ) = f(r) φ' on random curves r and changes of parameter φ, wherever both have values.
    fn are_densities(&self, dim: Dim) -> bool {
        let mut machine = Machine::<f64>::new(&self.tape, 1, FLOAT_BITS);
        let mut random = fastrand::Rng::with_seed(12);
        let mut is_ever_defined = false;
        for size in SIZES.repeat(TRIES_OF_EACH_SIZE) {
            machine.inputs().fill_with(|| size * (0.5 + random.f64()));
            let mut draw = |axis| if axis < dim.count() { size * (2.0 * random.f64() - 1.0) } else { 0.0 };
            let taylor: Vec<Vec3> = (0..self.orders).map(|_| Vec3::from_fn(|axis, _| draw(axis))).collect();
            let change: Vec<f64> =
                (0..self.orders.max(2)).map(|k| if k == 0 { 0.0 } else { 0.5 + random.f64() }).collect();

            let [before, after] = [taylor.clone(), composed(&taylor, &change)].map(|series| {
                let mut factorial = 1.0;
                for (order, (inputs, coefficient)) in machine.inputs().chunks_exact_mut(3).zip(series).enumerate() {
                    factorial *= order.max(1) as f64;
                    inputs.copy_from_slice((coefficient * factorial).as_slice());
                }
                machine.run(1);
                *machine.output(0)
            });
            if (after - before * change[1]).abs() > DIFFERENT * after.abs() {
                return false;
            }
            is_ever_defined |= before.is_finite() && after.is_finite();
        }
        is_ever_defined
    }
}

/// The Taylor coefficients of r∘φ from those of r and of φ, which starts at zero. It is Horner's rule.
fn composed(curve: &[Vec3], change: &[f64]) -> Vec<Vec3> {
    let mut sum = vec![Vec3::zeros(); curve.len()];
    for coefficient in curve.iter().rev() {
        sum = (0..curve.len()).map(|k| (0..k).map(|j| sum[j] * change[k - j]).sum()).collect();
        sum[0] = *coefficient;
    }
    sum
}
