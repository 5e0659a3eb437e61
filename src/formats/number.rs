//! Numbers as they go into files.

/// A number that lies within its noise of one with this many digits is that one.
const TIDY_DIGITS: i32 = 11;

/// The decimal that a computed number was most likely drawn with: 50 for 49.99999999999999.
/// Any other number stays as it is, to the last bit.
pub(crate) fn tidy(x: f64, noise: f64) -> f64 {
    if x.abs() <= noise {
        return 0.0;
    }
    let decimals = TIDY_DIGITS - x.abs().log10().ceil() as i32;
    if !(0..=f64::DIGITS as i32 + 7).contains(&decimals) {
        return x;
    }
    let scale = 10f64.powi(decimals);
    let rounded = (x * scale).round() / scale;
    if (rounded - x).abs() <= noise { rounded } else { x }
}

/// The shortest text that reads back as the number.
pub(super) fn shortest(x: f64) -> String {
    zmij::Buffer::new().format(x + 0.0).into()
}

/// The same with the decimal point and the capital E that IGES and STEP insist on.
pub(super) fn fortran_real(x: f64) -> String {
    let text = shortest(x);
    match text.split_once('e') {
        Some((mantissa, exponent)) if mantissa.contains('.') => format!("{mantissa}E{exponent}"),
        Some((mantissa, exponent)) => format!("{mantissa}.E{exponent}"),
        None => text,
    }
}
