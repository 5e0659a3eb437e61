//! Symbolic differentiation with respect to whole vectors, so that results stay in invariants and
//! dot products. One reverse sweep gives every partial derivative.

use std::collections::BTreeMap;

use super::vector::Angle;
use super::{Arena, Id, Intrinsic, Invariant, Node, Num, Scalar, Symbol, Traits, Vector};
use crate::base::geometry::Dim;
use crate::base::number::Function;

/// The partial derivatives of a scalar that are not zero by structure.
#[derive(Debug, Default)]
pub(crate) struct Gradient {
    pub invariants: BTreeMap<Invariant, Vector>,
    /// With respect to unknowns and coordinates, outside integrals.
    pub symbols: BTreeMap<Symbol, Scalar>,
    /// With respect to whole sums and products, if they were left rolled up.
    pub series: Vec<(Scalar, Scalar)>,
    /// With respect to whole integrals, if they were left closed.
    pub integrals: Vec<(Scalar, Scalar)>,
    /// With respect to the spline's derivatives, by their order, outside integrals.
    pub jets: BTreeMap<u8, Vector>,
}

/// What counts as a variable of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Closed {
    Nothing,
    Series,
    Integrals,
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
        self.sweep(f, n, Closed::Nothing)
    }

    /// Like [`gradient`](Self::gradient), with each series as a variable of its own.
    pub fn rolled_gradient(&mut self, f: Scalar, n: i32) -> Gradient {
        self.sweep(f, n, Closed::Series)
    }

    /// Like [`gradient`](Self::gradient), with each integral as a variable of its own.
    pub fn local_gradient(&mut self, f: Scalar) -> Gradient {
        self.sweep(f, 0, Closed::Integrals)
    }

    /// The derivative by one symbol, outside integrals.
    pub fn partial(&mut self, f: Scalar, symbol: Symbol) -> Scalar {
        self.local_gradient(f).symbols.remove(&symbol).unwrap_or(Scalar::ZERO)
    }

    /// The derivative by arc length of a function of the spline's derivatives, or of intrinsic quantities.
    pub fn along_arc(&mut self, f: Scalar) -> Scalar {
        let Gradient { jets, symbols, .. } = self.local_gradient(f);
        let mut terms = Vec::new();
        for (order, slope) in jets {
            let [velocity, next] = [1, order.saturating_add(1)].map(|order| self.jet(order));
            let speed = self.norm(velocity);
            let rate = self.dot(slope, next);
            terms.push(self.div(rate, speed));
        }
        for (symbol, slope) in symbols {
            if let Symbol::Intrinsic(Intrinsic { of, order }) = symbol {
                let next = self.intrinsic(of, order.saturating_add(1));
                terms.push(self.mul(slope, next));
            }
        }
        self.sum(terms)
    }

    fn sweep(&mut self, f: Scalar, n: i32, closed: Closed) -> Gradient {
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
                Node::Series(..) if closed == Closed::Series => {
                    let outer = self.sum(shares.into_iter().map(Scalar));
                    gradient.series.push((Scalar(id), outer));
                }
                Node::Integral(_) if closed == Closed::Integrals => {
                    let outer = self.sum(shares.into_iter().map(Scalar));
                    gradient.integrals.push((Scalar(id), outer));
                }
                node if node.is_vector() => {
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
            Node::Atan2(y, x) => match self.as_angle(this.0) {
                Some(angle) => self.pull_back_angle(sweep, angle, outer),
                None => self.pull_back_atan2(sweep, y, x, outer),
            },
            Node::Opaque(function, arguments) => {
                for (k, argument) in arguments.iter().enumerate() {
                    sweep.send(self, argument.value.0, |a| {
                        let mut raised = arguments.clone();
                        raised[k].order = argument.order.saturating_add(1);
                        let slope = a.opaque(function, raised);
                        a.mul(outer, slope).0
                    });
                }
            }
            Node::Held(_, inner) => sweep.send(self, inner.id(), |_| outer.0),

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
                let turned = a.turned_towards(angle, v);
                let rate = a.div(signed, length2);
                a.scale(rate, turned).0
            });
        }
    }

    /// A quarter turn of `v` in the plane of an angle, in the sense in which that opens.
    fn turned_towards(&mut self, angle: Angle, v: Vector) -> Vector {
        if self.dim == Dim::Two {
            return self.perp(v);
        }
        let normal = self.cross(angle.from, angle.to);
        let area = self.norm(normal);
        let share = self.div(Scalar::ONE, area);
        let turned = self.cross(normal, v);
        self.scale(share, turned)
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
            Node::Held(_, inner) => sweep.send(self, inner.id(), |_| outer.0),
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
