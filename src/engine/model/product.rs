//! Long products as functions of sums, which keeps their Hessian a band plus a few low-rank terms.
//!
//! ±exp(Σ log|f|) alone has no derivatives where a factor is zero, and poor ones where it is nearly
//! so. So the two least factors, wherever they are at the time, stay outside the logarithm. If a
//! third one is zero too, the product and its first two derivatives are zero.

use rug::Rational;
use rug::ops::Pow;

use super::terms::{TermGraph, TermRunner, Terms};
use super::totals::{Domain, Total};
use super::wires::{Sources, Wiring};
use crate::algebra::expr::{Arena, Fold, Rewriter, Scalar, Series, Symbol};
use crate::algebra::tape::Tape;
use crate::base::error::Result;
use crate::base::number::{Function, Number};
use crate::calculus::formulation::Quadrature;

/// A product of up to this many factors is written out. Its full Hessian is still cheap.
const SHORT: usize = 32;
/// Ten to this power stands for a third factor that is exactly zero. Its inverse square is still a float.
const FOR_ZERO: i32 = -100;

/// A long product whose least factors must be found before L is evaluated.
pub(super) struct LongProduct {
    first: i32,
    terms: Terms,
    factor: Tape,
}

/// Rewrites each long product in L. Number k of them has `Symbol::LeastFactor` 2k and 2k + 1.
pub(super) fn rewrite_products(
    arena: &mut Arena,
    objective: Scalar,
    quadrature: &Quadrature,
    wiring: Wiring,
) -> Result<(Scalar, Vec<LongProduct>)> {
    let mut found = Vec::new();
    let rule = |arena: &mut Arena, id| match Total::of(arena, id)? {
        Total { domain: Domain::Indices(series), body, .. } if series.fold == Fold::Product && series.len() > SHORT => {
            found.push((series, body));
            Some(as_sums(arena, series, body, 2 * (found.len() as u32 - 1)).0)
        }
        _ => None,
    };
    let rewritten = Rewriter::new(rule).scalar(arena, objective);
    arena.check()?;

    let mut products = Vec::new();
    for (series, body) in found {
        let mut term = TermGraph::new(arena, Domain::Indices(series), &[body], quadrature, wiring)?;
        products.push(LongProduct { first: series.first, factor: term.compile_values()?, terms: term.terms });
    }
    Ok((rewritten, products))
}

fn as_sums(arena: &mut Arena, series: Series, factor: Scalar, first_symbol: u32) -> Scalar {
    let sum = |arena: &mut Arena, term| arena.series(Series { fold: Fold::Sum, ..series }, term);

    // Each of the two least factors is a sum with one term.
    let counter = arena.symbol(Symbol::Counter);
    let masks = [0, 1].map(|k| {
        let index = arena.symbol(Symbol::LeastFactor(first_symbol + k));
        let distance = arena.sub(counter, index);
        is_zero(arena, distance)
    });
    let least = masks.map(|mask| {
        let term = arena.mul(mask, factor);
        sum(arena, term)
    });

    // Among the others, a 1 takes their place.
    let is_least = arena.sum(masks);
    let is_other = arena.sub(Scalar::ONE, is_least);
    let kept = arena.mul(is_other, factor);
    let other = arena.sum([kept, is_least]);
    let tiny = arena.rational(Rational::from(10).pow(FOR_ZERO));
    let vanishes = is_zero(arena, other);
    let stand_in = arena.mul(tiny, vanishes);
    let other = arena.sum([other, stand_in]);

    // Their size is exp Σ log|f|, and their sign that of cos(π/2 Σ (1 - sign f)).
    let [size, sign] = [Function::Abs, Function::Sign].map(|function| arena.call(function, other));
    let log = arena.call(Function::Log, size);
    let twice_negative = arena.sub(Scalar::ONE, sign);
    let [logs, twice_negatives] = [log, twice_negative].map(|term| sum(arena, term));
    let [pi, half] = [arena.symbol(Symbol::Pi), arena.rational((1, 2).into())];
    let angle = arena.product([pi, half, twice_negatives]);
    let cosine = arena.call(Function::Cos, angle);
    let others = [arena.call(Function::Exp, logs), arena.call(Function::Sign, cosine)];
    arena.product(least.into_iter().chain(others))
}

/// 1 where `s` is zero, and 0 elsewhere.
fn is_zero(arena: &mut Arena, s: Scalar) -> Scalar {
    let sign = arena.call(Function::Sign, s);
    let square = arena.mul(sign, sign);
    arena.sub(Scalar::ONE, square)
}

/// A factor and its index.
#[derive(Clone)]
struct Indexed<T> {
    factor: T,
    index: T,
}

impl<T: Number> Indexed<T> {
    /// The smaller and the larger. It is arithmetic and no branch, so that each lane has its own order.
    fn sorted(a: &Self, b: &Self) -> [Self; 2] {
        let swaps = b.factor.is_smaller(&a.factor);
        let stays = T::from_f64(1.0).minus(&swaps);
        let pick = |first: &T, second: &T| stays.times(first).plus(&swaps.times(second));
        [(a, b), (b, a)].map(|(a, b)| Self { factor: pick(&a.factor, &b.factor), index: pick(&a.index, &b.index) })
    }
}

/// A long product with the memory to find its least factors.
pub(super) struct FactorScanner<'a, T> {
    first: i32,
    runner: TermRunner<'a, T>,
}

impl<'a, T: Number> FactorScanner<'a, T> {
    pub fn new(product: &'a LongProduct, bits: u32) -> Self {
        Self { first: product.first, runner: TermRunner::new(&product.terms, &product.factor, bits) }
    }

    /// The indices of the two least factors.
    pub fn least(&mut self, sources: &Sources<T>) -> impl Iterator<Item = T> + use<T> {
        let mut least: Vec<Indexed<T>> = Vec::with_capacity(2);
        for first in self.runner.begin(sources) {
            for (k, factor) in (first..).zip(self.runner.run(first, sources).output(0)) {
                let next = Indexed { factor: factor.clone(), index: T::from_f64(f64::from(self.first) + k as f64) };
                if let [a, b] = &mut least[..] {
                    let [smaller, larger] = Indexed::sorted(a, b);
                    let [second, _] = Indexed::sorted(&larger, &next);
                    *a = smaller;
                    *b = second;
                } else {
                    least.push(next);
                }
            }
        }
        least.into_iter().map(|indexed| indexed.index)
    }
}
