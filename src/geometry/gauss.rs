//! Gauss-Legendre quadrature on [0, 1], to any precision.

use std::f64::consts::PI;

use rug::Float;

/// Node number `k` of `count` and its weight, each with more than `bits` correct bits.
pub(crate) fn gauss_node(count: usize, k: usize, bits: u32) -> [Float; 2] {
    let precision = bits + 32;
    let mut x = Float::with_val(precision, -(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos());
    loop {
        let (mut previous, mut value) = (Float::with_val(precision, 1), x.clone());
        for j in 2..=count as u32 {
            let next = (value.clone() * &x * (2 * j - 1) - previous * (j - 1)) / j;
            previous = std::mem::replace(&mut value, next);
        }
        let sine2 = 1u8 - x.clone().square();
        let slope = (previous - value.clone() * &x) * count as u32 / &sine2;
        let step = value / &slope;
        if step.get_exp().is_none_or(|exponent| exponent < -(bits as i32) - 24) {
            return [(x + 1u8) / 2u8, (sine2 * slope.square()).recip()];
        }
        x -= step;
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;

    #[test]
    fn polynomials_up_to_the_rule_s_degree_are_exact() {
        for count in [1, 2, 7, 64] {
            let error = |power: u32| {
                let terms = (0..count).map(|k| gauss_node(count, k, 400)).map(|[t, w]| t.pow(power) * w * (power + 1));
                (terms.fold(Float::with_val(400, -1), |sum, term| sum + term)).abs()
            };
            assert!(error(2 * count as u32 - 1) < 1e-115);
            assert!(error(2 * count as u32) > 1e-90);
        }
    }
}
