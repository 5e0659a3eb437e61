//! Constructors of scalars. Each folds constants, merges like operands and orders the rest.

use smallvec::SmallVec;

use super::fault::Fault;
use super::radical::Roots;
use super::{Arena, Argument, Fold, Intrinsic, Node, Num, Quantity, Scalar, Series, Symbol, Traits};
use crate::base::geometry::Dim;
use crate::base::limits;
use crate::base::number::Function;

type Weighted = SmallVec<[(Scalar, Num); 8]>;

/// The work of putting this many operands in structural order.
fn sorting_work(len: usize) -> usize {
    len * (len | 1).ilog2() as usize / 2
}

impl Arena {
    /// Σ coefficient × term.
    pub fn linear(&mut self, terms: impl IntoIterator<Item = (Scalar, Num)>) -> Scalar {
        let mut flat = Weighted::new();
        for (term, weight) in terms {
            if !self.append_terms(&mut flat, term, weight) {
                return Scalar::ZERO;
            }
        }
        self.sum_of_flat(flat)
    }

    /// Returns whether the work was within the budget.
    fn append_terms(&mut self, flat: &mut Weighted, term: Scalar, weight: Num) -> bool {
        let start = flat.len();
        flat.extend(self.terms(term));
        for (_, coefficient) in &mut flat[start..] {
            *coefficient = self.numbers.mul(*coefficient, weight);
        }
        self.spend(1 + flat.len() - start)
    }

    /// None of the terms is a sum.
    fn sum_of_flat(&mut self, mut flat: Weighted) -> Scalar {
        self.merge(&mut flat);
        self.spend(sorting_work(flat.len()));
        flat.sort_by(|a, b| self.compare(a.0.0, b.0.0));
        match flat[..] {
            [] => Scalar::ZERO,
            [(Scalar::ONE, constant)] => self.number(constant),
            [(term, Num::ONE)] => term,
            _ => Scalar(self.intern(Node::Sum(flat.into_boxed_slice()))),
        }
    }

    /// Any scalar, seen as a sum of terms with coefficients.
    pub fn terms(&self, s: Scalar) -> impl Iterator<Item = (Scalar, Num)> {
        let (list, single) = match self.node(s.0) {
            Node::Sum(terms) => (&terms[..], None),
            Node::Number(value) => (&[][..], (*value != Num::ZERO).then_some((Scalar::ONE, *value))),
            _ => (&[][..], Some((s, Num::ONE))),
        };
        list.iter().copied().chain(single)
    }

    /// Any term of a sum, seen as a product of powers.
    pub fn factors(&self, s: Scalar) -> impl Iterator<Item = (Scalar, Num)> + Clone {
        let (list, single) = match self.node(s.0) {
            Node::Product(factors) => (&factors[..], None),
            _ => (&[][..], (s != Scalar::ONE).then_some((s, Num::ONE))),
        };
        list.iter().copied().chain(single)
    }

    /// The one term of a scalar with its coefficient, or else the whole scalar with 1.
    pub fn as_term(&self, s: Scalar) -> (Scalar, Num) {
        let mut terms = self.terms(s);
        terms.next().filter(|_| terms.next().is_none()).unwrap_or((s, Num::ONE))
    }

    /// Adds up the weights of equal operands, and drops those that cancel.
    fn merge(&mut self, list: &mut Weighted) {
        list.sort_unstable_by_key(|(s, _)| s.0);
        list.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = self.numbers.add(kept.1, next.1);
            }
            is_same
        });
        list.retain(|(_, weight)| *weight != Num::ZERO);
    }

    /// Π base ^ exponent.
    pub fn monomial(&mut self, factors: impl IntoIterator<Item = (Scalar, Num)>) -> Scalar {
        self.product_of_powers(factors.into_iter().collect())
    }

    fn product_of_powers(&mut self, mut pending: Weighted) -> Scalar {
        let mut flat = Weighted::new();
        let mut roots = Roots::new();
        let mut coefficient = Num::ONE;

        while !pending.is_empty() {
            // Sort the factors into rationals, roots of rationals and the rest, opening what can be opened.
            while let Some((base, exponent)) = pending.pop() {
                if !self.is_fit_exponent(exponent) {
                    return self.fail(Fault::Exponent);
                }
                match (self.as_number(base), exponent.small()) {
                    (Some(Num::ZERO), None) if self.numbers.is_negative(exponent) => {
                        return self.fail(Fault::DivisionByZero);
                    }
                    (Some(Num::ZERO), None) => coefficient = Num::ZERO,
                    (Some(value), None) => roots.push((value, exponent)),
                    (Some(value), Some(k)) => match self.numbers.pow(value, k) {
                        Some(power) => coefficient = self.numbers.mul(coefficient, power),
                        None => return self.fail(Fault::DivisionByZero),
                    },
                    (None, _) if self.opens(base, exponent) => self.open(base, exponent, &mut pending),
                    (None, _) => flat.push((base, exponent)),
                }
                if !self.spend(1) {
                    return Scalar::ZERO;
                }
            }

            // Merged exponents may allow more: √(ab)·√(ab) is a·b.
            self.merge(&mut flat);
            flat.retain(|&mut (base, exponent)| {
                let again = self.opens(base, exponent) || !self.is_fit_exponent(exponent);
                if again {
                    pending.push((base, exponent));
                }
                !again
            });
        }

        // Put the roots of rationals in lowest terms.
        if !roots.is_empty() {
            match self.radicals.simplify(&mut self.numbers, roots) {
                Ok(lowest) => {
                    coefficient = self.numbers.mul(coefficient, lowest.coefficient);
                    flat.extend(lowest.roots.into_iter().map(|(base, exponent)| (self.number(base), exponent)));
                }
                Err(fault) => return self.fail(fault),
            }
        }

        // Order the factors, and put the coefficient in front.
        self.spend(sorting_work(flat.len()));
        flat.sort_by(|a, b| self.compare(a.0.0, b.0.0).then_with(|| self.numbers.cmp(a.1, b.1)));
        let product = match flat[..] {
            [] => Scalar::ONE,
            [(base, Num::ONE)] => base,
            _ => Scalar(self.intern(Node::Product(flat[..].into()))),
        };
        self.times(coefficient, product)
    }

    fn is_fit_exponent(&self, exponent: Num) -> bool {
        self.numbers.fraction(exponent).is_some_and(|(p, q)| p.unsigned_abs().max(q as u32) <= limits::EXPONENT)
    }

    /// Whether `base ^ exponent` can be written in the parts of `base`, for every real value.
    fn opens(&self, base: Scalar, exponent: Num) -> bool {
        let whole = exponent.small();
        match self.node(base.0) {
            Node::Sum(terms) => match terms[..] {
                [(_, coefficient)] => whole.is_some() || !self.numbers.is_negative(coefficient),
                _ => whole.is_some() && self.content(terms) > 1,
            },
            Node::Product(factors) => {
                let signed = factors.iter().filter(|&&(b, e)| !self.is_nonnegative_power(b, e));
                whole.is_some() || signed.count() <= 1
            }
            Node::Call(Function::Abs, _) => whole.is_some_and(|k| k % 2 == 0),
            _ => false,
        }
    }

    /// The greatest common divisor of the coefficients, if they are all small integers, or else 1.
    fn content(&self, terms: &[(Scalar, Num)]) -> i64 {
        let gcd = |mut a: i64, (_, coefficient): &(Scalar, Num)| {
            let mut b = i64::from(coefficient.small()?).abs();
            while b != 0 {
                (a, b) = (b, a % b);
            }
            (a > 1).then_some(a)
        };
        terms.iter().try_fold(0, gcd).unwrap_or(1)
    }

    /// Appends the parts of a power that [`opens`](Self::opens).
    fn open(&mut self, base: Scalar, exponent: Num, parts: &mut Weighted) {
        match *self.node(base.0) {
            Node::Sum(ref terms) if terms.len() > 1 => {
                let content = self.content(terms);
                let share = self.numbers.ratio(1, content);
                parts.extend([(self.times(share, base), exponent), (self.integer(content), exponent)]);
            }
            Node::Sum(ref terms) => {
                let (term, coefficient) = terms[0];
                parts.extend([(term, exponent), (self.number(coefficient), exponent)]);
            }
            Node::Call(_, argument) => parts.push((argument, exponent)),
            _ => {
                let start = parts.len();
                parts.extend(self.factors(base));
                for (inner, power) in &mut parts[start..] {
                    // √(x²) is |x|.
                    if exponent.small().is_none() && power.small().is_some_and(|k| k % 2 == 0) {
                        *inner = self.call(Function::Abs, *inner);
                    }
                    *power = self.numbers.mul(*power, exponent);
                }
            }
        }
    }

    fn is_nonnegative_power(&self, base: Scalar, exponent: Num) -> bool {
        exponent.small().is_none_or(|k| k % 2 == 0) || self.is_nonnegative(base)
    }

    pub fn is_nonnegative(&self, s: Scalar) -> bool {
        match self.node(s.0) {
            Node::Number(value) => !self.numbers.is_negative(*value),
            Node::Symbol(Symbol::Pi | Symbol::Size(_)) | Node::Call(Function::Exp | Function::Abs, _) => true,
            Node::Symbol(Symbol::Label(label)) => self.is_nonnegative_label(*label),
            Node::Symbol(Symbol::Intrinsic(Intrinsic { of, order: 0 })) => {
                *of == Quantity::Speed || (*of, self.dim) == (Quantity::Curvature, Dim::Three)
            }
            Node::Held(_, inner) => self.is_nonnegative(Scalar(inner.id())),
            Node::Dot(a, b) => a == b,
            Node::Product(factors) => factors.iter().all(|&(base, power)| self.is_nonnegative_power(base, power)),
            _ => false,
        }
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Scalar>) -> Scalar {
        self.linear(terms.into_iter().map(|term| (term, Num::ONE)))
    }

    pub fn product(&mut self, factors: impl IntoIterator<Item = Scalar>) -> Scalar {
        self.monomial(factors.into_iter().map(|factor| (factor, Num::ONE)))
    }

    pub fn times(&mut self, coefficient: Num, s: Scalar) -> Scalar {
        if coefficient == Num::ONE { s } else { self.linear([(s, coefficient)]) }
    }

    pub fn neg(&mut self, s: Scalar) -> Scalar {
        self.times(Num::MINUS_ONE, s)
    }

    pub fn sub(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.linear([(a, Num::ONE), (b, Num::MINUS_ONE)])
    }

    pub fn mul(&mut self, a: Scalar, b: Scalar) -> Scalar {
        match (self.as_number(a), self.as_number(b)) {
            (Some(a), _) => self.times(a, b),
            (_, Some(b)) => self.times(b, a),
            _ => self.product([a, b]),
        }
    }

    pub fn div(&mut self, a: Scalar, b: Scalar) -> Scalar {
        self.monomial([(a, Num::ONE), (b, Num::MINUS_ONE)])
    }

    /// `base ^ (p/q)`.
    pub fn raise(&mut self, base: Scalar, p: i64, q: i64) -> Scalar {
        let exponent = self.numbers.ratio(p, q);
        self.monomial([(base, exponent)])
    }

    pub fn power(&mut self, base: Scalar, exponent: Scalar) -> Scalar {
        match self.as_number(exponent) {
            Some(exponent) => self.monomial([(base, exponent)]),
            None if base == Scalar::ONE => base,
            None => Scalar(self.intern(Node::Power(base, exponent))),
        }
    }

    pub fn call(&mut self, function: Function, argument: Scalar) -> Scalar {
        use Function::{Abs, Cos, Exp, Log, Sign};
        let sign = self.as_number(argument).map(|value| self.numbers.cmp(value, Num::ZERO) as i64);
        match (function, sign) {
            (Log, Some(..=0)) => self.fail(Fault::NotReal),
            (Log, _) if argument == Scalar::ONE => Scalar::ZERO,
            (Exp | Cos, Some(0)) => Scalar::ONE,
            (_, Some(0)) => Scalar::ZERO,
            (Sign, Some(sign)) => self.integer(sign),
            (Abs, Some(-1)) => self.neg(argument),
            (Abs, _) if self.is_nonnegative(argument) => argument,
            _ => Scalar(self.intern(Node::Call(function, argument))),
        }
    }

    pub fn atan2(&mut self, y: Scalar, x: Scalar) -> Scalar {
        if y == Scalar::ZERO && self.is_nonnegative(x) { y } else { Scalar(self.intern(Node::Atan2(y, x))) }
    }

    pub fn opaque(&mut self, function: u16, arguments: Box<[Argument]>) -> Scalar {
        Scalar(self.intern(Node::Opaque(function, arguments)))
    }

    pub fn intrinsic(&mut self, of: Quantity, order: u8) -> Scalar {
        self.symbol(Symbol::Intrinsic(Intrinsic { of, order }))
    }

    pub fn arc_integral(&mut self, body: Scalar) -> Scalar {
        if body == Scalar::ZERO { body } else { Scalar(self.intern(Node::ArcIntegral(body))) }
    }

    pub fn series(&mut self, series: Series, body: Scalar) -> Scalar {
        let count = self.numbers.integer(series.len() as i64);
        match (series.fold, self.has(body.0, Traits::RUNNING) && series.len() > 0) {
            (Fold::Sum, false) => self.times(count, body),
            (Fold::Product, false) => self.monomial([(body, count)]),
            (Fold::Sum, true) => self.factor_out(body, Traits::RUNNING, count, |body| Node::Series(series, body)),
            (Fold::Product, true) => Scalar(self.intern(Node::Series(series, body))),
        }
    }

    /// The integral over the spline's parameter, from 0 to 1.
    pub fn integral(&mut self, body: Scalar) -> Scalar {
        self.factor_out(body, Traits::ALONG, Num::ONE, Node::Integral)
    }

    /// Applies a linear operator term by term, with the factors that it does not bind in front.
    /// `of_one` is its value on the constant 1.
    fn factor_out(&mut self, body: Scalar, bound: Traits, of_one: Num, operator: impl Fn(Scalar) -> Node) -> Scalar {
        let mut terms: Vec<_> = self.terms(body).collect();
        for (term, _) in &mut terms {
            let (inside, outside): (Vec<_>, Vec<_>) = self.factors(*term).partition(|f| self.has(f.0.0, bound));
            let inside = self.monomial(inside);
            let outside = self.monomial(outside);
            let applied =
                if inside == Scalar::ONE { self.number(of_one) } else { Scalar(self.intern(operator(inside))) };
            *term = self.mul(outside, applied);
        }
        self.linear(terms)
    }
}
