//! Places on a curve that is made of pieces.

/// A place by its piece, and how far along that it is.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Site {
    /// From 0.
    pub piece: usize,
    /// From 0 to 1.
    pub fraction: f64,
}

impl Site {
    /// Where `t` lies among the parameters at which the pieces meet, which never decrease. Beyond an end it is that end.
    #[inline]
    pub fn among(breaks: &[f64], t: f64) -> Self {
        if breaks.len() < 2 || t <= breaks[0] {
            return Self { piece: 0, fraction: 0.0 };
        }
        let piece = breaks[1..breaks.len() - 1].partition_point(|&own| own <= t);
        let width = (breaks[piece + 1] - breaks[piece]).max(f64::MIN_POSITIVE);
        Self { piece, fraction: ((t - breaks[piece]) / width).clamp(0.0, 1.0) }
    }
}

/// A parameter, with the number of the knot span that holds it, which saves searching for that again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub t: f64,
    pub piece: usize,
}
