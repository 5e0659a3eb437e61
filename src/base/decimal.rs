//! Between decimal text, exact rationals and floats.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::base::limits;

/// The exact value of a decimal such as `-1.25e-3`. `None` if it is malformed or past the limits.
pub(crate) fn parse(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().ok()?;
    if mantissa.len() > limits::NUMBER_DIGITS || exponent.unsigned_abs() as usize > limits::NUMBER_DIGITS {
        return None;
    }
    let digits: Integer = format!("{whole}{fraction}").parse().ok()?;
    Some(digits * Rational::from(10).pow(exponent - fraction.len() as i32))
}

/// The shortest decimal that reads back as the finite `x`: 0.1 gives 1/10.
pub(crate) fn shortest(x: f64) -> Rational {
    parse(&format!("{x:e}")).unwrap_or_default()
}

/// `x` to this many significant digits, without trailing zeros.
pub(crate) fn significant(x: f64, digits: usize) -> String {
    let rounded: f64 = format!("{x:.*e}", digits.max(1) - 1).parse().unwrap_or(x);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-5..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// The nearest float. `Rational::to_f64` would round towards zero.
pub(crate) fn nearest(x: &Rational) -> f64 {
    match (x.numer().to_i32(), x.denom().to_i32()) {
        (Some(numerator), Some(denominator)) => f64::from(numerator) / f64::from(denominator),
        _ => Float::with_val(53, x).to_f64(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact_and_floats_round_trip() {
        assert_eq!(parse("-1.25e-1"), Some(Rational::from((-1, 8))));
        assert_eq!(parse(".5"), Some(Rational::from((1, 2))));
        assert_eq!(parse("1e999999999"), None);
        assert_eq!(shortest(0.1), Rational::from((1, 10)));
        for x in [0.1, 1.0 / 3.0, -2.5e-300, 1e22] {
            assert_eq!(nearest(&shortest(x)), x);
        }
    }
}
