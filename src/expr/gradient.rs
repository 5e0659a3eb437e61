//! Symbolic differentiation with respect to whole vectors, so that results stay in invariants and
//! dot products. One reverse sweep gives every partial derivative.

use std::collections::BTreeMap;

use super::vector::Angle;
use super::{Arena, Function, Id, Invariant, Node, Num, Scalar, Symbol, Traits, Vector};

/// The partial derivatives of a scalar that are not zero by structure.
#[derive(Debug, Default)]
pub(crate) struct Gradient {
    pub invariants: BTreeMap<Invariant, Vector>,
    /// With respect to unknowns and coordinates, outside integrals.
    pub symbols: BTreeMap<Symbol, Scalar>,
    /// With respect to whole sums and products, if they were left rolled up.
    pub series: Vec<(Scalar, Scalar)>,
    jets: BTreeMap<u8, Vector>,
}

/// The derivative of the result with respect to each node not yet visited, as a list of summands
/// of that node's type. Visiting the largest id first finishes a node before its operands.
#[derive(Default)]
struct Sweep(BTreeMap<Id, Vec<Id>>);

impl Sweep {
    fn send(&mut self, arena: &mut Arena, to: Id, share: impl FnOnce(&mut Arena) -> Id) {
        if arena.has(to, Traits::VARIABLE) && arena.spend(2) {
            self.0.entry(to).or_default().push(share(arena));
        }
    }
}

impl Arena {
    /// An integral counts as a function of the points p_1..p_n, that is, of `I_<m,0>`.
    pub fn gradient(&mut self, f: Scalar, n: i32) -> Gradient {
        self.sweep(f, n, false)
    }

    /// Like [`gradient`](Self::gradient), with each series as a variable of its own.
    pub fn rolled_gradient(&mut self, f: Scalar, n: i32) -> Gradient {
        self.sweep(f, n, true)
    }

    fn sweep(&mut self, f: Scalar, n: i32, rolled: bool) -> Gradient {
        let mut sweep = Sweep::default();
        let mut gradient = Gradient::default();
        sweep.send(self, f.0, |_| Scalar::ONE.0);
        while let Some((id, shares)) = sweep.0.pop_last() {
            match self.node(id).clone() {
                Node::Invariant(invariant) => {
                    let entry = gradient.invariants.entry(invariant).or_insert(Vector::ZERO);
                    *entry = self.add_vectors(shares.into_iter().map(Vector).chain([*entry]));
                }
                Node::Jet(order) => {
                    let entry = gradient.jets.entry(order).or_insert(Vector::ZERO);
                    *entry = self.add_vectors(shares.into_iter().map(Vector).chain([*entry]));
                }
                Node::Symbol(symbol) => {
                    let entry = gradient.symbols.entry(symbol).or_insert(Scalar::ZERO);
                    *entry = self.sum(shares.into_iter().map(Scalar).chain([*entry]));
                }
                Node::Series(..) if rolled => {
                    let outer = self.sum(shares.into_iter().map(Scalar));
                    gradient.series.push((Scalar(id), outer));
                }
                node @ (Node::Literal(_)
                | Node::Perp(_)
                | Node::Cross(..)
                | Node::Combination(_)
                | Node::VectorIntegral(_)) => {
                    let outer = self.add_vectors(shares.into_iter().map(Vector));
                    self.pull_back_vector(&mut sweep, node, outer);
                }
                node => {
                    let outer = self.sum(shares.into_iter().map(Scalar));
                    self.pull_back_scalar(&mut sweep, Scalar(id), node, outer, n);
                }
            }
        }
        gradient
    }

    /// Sends each operand of `this` its share of `outer`, the derivative of the result by `this`.
    fn pull_back_scalar(&mut self, sweep: &mut Sweep, this: Scalar, node: Node, outer: Scalar, n: i32) {
        match node {
            Node::Sum(terms) => {
                for (term, coefficient) in terms {
                    sweep.send(self, term.0, |a| a.times(coefficient, outer).0);
                }
            }
            Node::Product(factors) => self.pull_back_product(sweep, this, &factors, outer),
            Node::Power(base, exponent) => self.pull_back_power(sweep, this, base, exponent, outer),
            Node::Call(function, argument) => sweep.send(self, argument.0, |a| {
                let slope = a.slope(function, argument, this);
                a.mul(outer, slope).0
            }),
            Node::Atan2(y, x) => match self.as_angle(y, x) {
                Some(angle) => self.pull_back_angle(sweep, angle, outer),
                None => self.pull_back_atan2(sweep, y, x, outer),
            },
            Node::Dot(u, v) => {
                sweep.send(self, u.0, |a| a.scale(outer, v).0);
                sweep.send(self, v.0, |a| a.scale(outer, u).0);
            }
            Node::Component(v, axis) => sweep.send(self, v.0, |a| {
                let unit = a.unit(axis);
                a.scale(outer, unit).0
            }),
            Node::Series(series, body) => {
                let terms = self.write_out(series, body);
                sweep.send(self, terms.0, |_| outer.0);
            }
            Node::Integral(body) => self.pull_back_integral(sweep, body, outer, n),
            _ => {}
        }
    }

    /// The derivative by a base is exponent × product / base.
    fn pull_back_product(&mut self, sweep: &mut Sweep, this: Scalar, factors: &[(Scalar, Num)], outer: Scalar) {
        for &(base, exponent) in factors {
            sweep.send(self, base.0, |a| {
                let exponent = a.number(exponent);
                a.monomial([(outer, Num::ONE), (exponent, Num::ONE), (this, Num::ONE), (base, Num::MINUS_ONE)]).0
            });
        }
    }

    fn pull_back_power(&mut self, sweep: &mut Sweep, this: Scalar, base: Scalar, exponent: Scalar, outer: Scalar) {
        sweep.send(self, base.0, |a| {
            let lower = a.sub(exponent, Scalar::ONE);
            let power = a.power(base, lower);
            a.product([outer, exponent, power]).0
        });
        sweep.send(self, exponent.0, |a| {
            let log = a.call(Function::Log, base);
            a.product([outer, this, log]).0
        });
    }

    /// Turning `to` opens the angle at the rate 1/|to|, and turning `from` closes it.
    fn pull_back_angle(&mut self, sweep: &mut Sweep, angle: Angle, outer: Scalar) {
        for (v, sign) in [(angle.from, Num::MINUS_ONE), (angle.to, Num::ONE)] {
            sweep.send(self, v.0, |a| {
                let length2 = a.dot(v, v);
                let signed = a.times(sign, outer);
                let turned = a.perp(v);
                let rate = a.div(signed, length2);
                a.scale(rate, turned).0
            });
        }
    }

    /// d atan2(y, x) = (x dy - y dx) / (x² + y²).
    fn pull_back_atan2(&mut self, sweep: &mut Sweep, y: Scalar, x: Scalar, outer: Scalar) {
        let squares = [self.mul(x, x), self.mul(y, y)];
        let radius2 = self.sum(squares);
        let share = self.div(outer, radius2);
        let minus_y = self.neg(y);
        sweep.send(self, y.0, |a| a.mul(share, x).0);
        sweep.send(self, x.0, |a| a.mul(share, minus_y).0);
    }

    /// Since r^(k) = Σ_m N_m^(k) p_m, the derivative by p_m is ∫ Σ_k N_m^(k) ∂f/∂r^(k) dt.
    fn pull_back_integral(&mut self, sweep: &mut Sweep, body: Scalar, outer: Scalar, n: i32) {
        let inner = self.gradient(body, n);
        let mut integrands: Vec<_> = inner.invariants.into_iter().collect();
        for point in 1..=n {
            if !self.spend(1) {
                return;
            }
            let weighted = inner.jets.iter().map(|(&order, &g)| (g, self.symbol(Symbol::Basis { point, order })));
            let weighted: Vec<_> = weighted.collect();
            integrands.push((Invariant::point(point), self.combine(weighted)));
        }
        for (invariant, integrand) in integrands {
            let leaf = self.invariant(invariant);
            let integral = self.vector_integral(integrand);
            sweep.send(self, leaf.0, |a| a.scale(outer, integral).0);
        }
    }

    fn pull_back_vector(&mut self, sweep: &mut Sweep, node: Node, outer: Vector) {
        match node {
            Node::Literal(entries) => {
                for axis in self.dim.axes() {
                    sweep.send(self, entries[axis as usize].0, |a| a.component(outer, axis).0);
                }
            }
            Node::Perp(v) => sweep.send(self, v.0, |a| {
                let turned = a.perp(outer);
                a.sub_vectors(Vector::ZERO, turned).0
            }),
            Node::Cross(u, v) => {
                sweep.send(self, u.0, |a| a.cross(v, outer).0);
                sweep.send(self, v.0, |a| a.cross(outer, u).0);
            }
            Node::Combination(terms) => {
                for (v, coefficient) in terms {
                    sweep.send(self, v.0, |a| a.scale(coefficient, outer).0);
                    sweep.send(self, coefficient.0, |a| a.dot(outer, v).0);
                }
            }
            // A vector integral arises only as a derivative, and is not differentiated again.
            _ => {}
        }
    }

    /// The derivative of a function at `x`, where its value is `value`.
    fn slope(&mut self, function: Function, x: Scalar, value: Scalar) -> Scalar {
        let one_plus_square = |arena: &mut Self, s| {
            let square = arena.mul(s, s);
            arena.sum([Scalar::ONE, square])
        };
        match function {
            Function::Exp => value,
            Function::Log => self.div(Scalar::ONE, x),
            Function::Sin => self.call(Function::Cos, x),
            Function::Cos => {
                let sine = self.call(Function::Sin, x);
                self.neg(sine)
            }
            Function::Tan => one_plus_square(self, value),
            Function::Atan => {
                let denominator = one_plus_square(self, x);
                self.div(Scalar::ONE, denominator)
            }
            Function::Abs => self.call(Function::Sign, x),
            Function::Sign => Scalar::ZERO,
        }
    }
}
