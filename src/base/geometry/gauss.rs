//! Gauss-Legendre quadrature on [0, 1], to any precision.

use std::f64::consts::PI;

use rug::Float;

use crate::base::number::{Big, DOUBLE_BITS, Double, Number};

/// The first guess at a node has at least this many correct bits.
const GUESSED_BITS: u32 = 6;
/// Newton's steps fall short of doubling the bits by at most this many in all.
const LOST_BITS: u32 = 40;

#[derive(Clone, Debug)]
pub(crate) struct GaussNode<T> {
    pub place: T,
    pub weight: T,
}

/// The rule with `count` nodes, from left to right, in about 14 digits.
pub(crate) fn rough_gauss_rule(count: usize) -> Vec<GaussNode<f64>> {
    mirrored(left_roots(count).map(LegendreRoot::into_node).collect(), count)
}

/// The same rule in about 31 digits.
pub(crate) fn gauss_rule(count: usize) -> Vec<GaussNode<Double>> {
    let half = left_roots(count)
        .map(|rough| legendre_root(count, Double::from_f64(rough.root), f64::MANTISSA_DIGITS, DOUBLE_BITS).into_node());
    mirrored(half.collect(), count)
}

fn left_roots(count: usize) -> impl Iterator<Item = LegendreRoot<f64>> {
    (0..count.div_ceil(2)).map(move |k| {
        let guess = -(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos();
        legendre_root(count, guess, GUESSED_BITS, f64::MANTISSA_DIGITS)
    })
}

/// The same rule with more than `bits` correct bits.
pub(crate) fn precise_gauss_rule(count: usize, bits: u32) -> Vec<GaussNode<Big>> {
    const SPARE_BITS: u32 = 48;
    let precision = bits + SPARE_BITS;
    let half = gauss_rule(count).into_iter().take(count.div_ceil(2)).map(|node| {
        let guess = Big(Float::with_val(precision, node.place.big().0) * 2u8 - 1u8);
        legendre_root(count, guess, f64::MANTISSA_DIGITS, precision).into_node()
    });
    mirrored(half.collect(), count)
}

/// Adds the right half of a rule to its left half.
fn mirrored<T: Number>(mut nodes: Vec<GaussNode<T>>, count: usize) -> Vec<GaussNode<T>> {
    for k in (0..count / 2).rev() {
        nodes.push(GaussNode { place: T::from_f64(1.0).minus(&nodes[k].place), weight: nodes[k].weight.clone() });
    }
    nodes
}

/// A root x of a Legendre polynomial P, and (1 - x²) P'(x)².
struct LegendreRoot<T> {
    root: T,
    stiffness: T,
}

impl<T: Number> LegendreRoot<T> {
    fn into_node(self) -> GaussNode<T> {
        let place = self.root.plus(&T::from_f64(1.0)).times(&T::from_f64(0.5));
        GaussNode { place, weight: self.stiffness.recip() }
    }
}

/// Newton's method from `known` correct bits to `wanted`. The last step starts from the root, and
/// gives the slope there.
fn legendre_root<T: Number>(degree: usize, mut x: T, mut known: u32, wanted: u32) -> LegendreRoot<T> {
    let whole = |k: usize| T::from_f64(k as f64);
    // The constants take on the precision of x, which for big floats is their own.
    let one = x.minus(&x).plus(&whole(1));
    let inverses: Vec<T> = (2..=degree).map(|j| one.times(&whole(j)).recip()).collect();
    loop {
        let mut previous = one.clone();
        let mut value = x.clone();
        for (j, inverse) in (2..).zip(&inverses) {
            let next = value.times(&x).times(&whole(2 * j - 1)).minus(&previous.times(&whole(j - 1))).times(inverse);
            previous = std::mem::replace(&mut value, next);
        }
        let sine2 = one.minus(&x.times(&x));
        let slope = previous.minus(&value.times(&x)).times(&whole(degree)).times(&sine2.recip());

        x = x.minus(&value.times(&slope.recip()));
        if known >= wanted + LOST_BITS {
            return LegendreRoot { root: x, stiffness: sine2.times(&slope).times(&slope) };
        }
        known *= 2;
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    fn error(rule: impl Iterator<Item = GaussNode<Big>>, power: u32) -> Float {
        let terms = rule.map(|node| node.place.0.pow(power) * node.weight.0 * (power + 1));
        terms.fold(Float::with_val(400, -1), |sum, term| sum + term).abs()
    }

    #[test]
    fn polynomials_up_to_the_rule_s_degree_are_exact() {
        for count in [1, 2, 7, 64] {
            let highest = 2 * count as u32 - 1;
            assert!(error(precise_gauss_rule(count, 400).into_iter(), highest) < 1e-115);
            assert!(error(precise_gauss_rule(count, 400).into_iter(), highest + 1) > 1e-90);
        }
        for count in [1, 2, 11, 192] {
            let big = |node: GaussNode<Double>| GaussNode { place: node.place.big(), weight: node.weight.big() };
            assert!(error(gauss_rule(count).into_iter().map(big), 2 * count as u32 - 1) < 1e-27, "{count}");
        }
    }
}
