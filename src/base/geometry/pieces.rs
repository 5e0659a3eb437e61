//! Taking a curve apart, into its pieces or at a parameter, and putting pieces together.

use super::spline::Spline;
use super::{Bezier, Bounds, Chord, Conic, ControlPoint, Curve, Dim, Point, Shape};
use crate::base::error::Result;

/// The control points and the shape of the spline that has these pieces, each over one unit of its parameter and at the highest
/// of their degrees. Each must start where the one before ends.
pub(crate) fn chained(pieces: Vec<Bezier>) -> (Vec<Point>, Shape<f64>) {
    let degree = pieces.iter().map(Bezier::degree).max().unwrap_or(0);
    let mut controls: Vec<ControlPoint> = pieces.first().map(|first| first.controls[0]).into_iter().collect();
    let mut knots = vec![0.0; degree + 1];
    for (k, mut piece) in pieces.into_iter().enumerate() {
        while piece.degree() < degree {
            piece = piece.elevated();
        }
        let scale = controls[controls.len() - 1].weight / piece.controls[0].weight;
        controls.extend(piece.controls[1..].iter().map(|own| ControlPoint { weight: scale * own.weight, ..*own }));
        knots.extend(std::iter::repeat_n((k + 1) as f64, degree));
    }
    knots.push(knots[knots.len() - 1]);
    let weights = controls.iter().map(|control| control.weight).collect();
    let shape = Shape { degree: Some(degree), knots: Some(knots), weights: Some(weights) };
    (controls.into_iter().map(|control| control.point).collect(), shape)
}

impl Curve {
    /// The [`chained`] pieces. It is in 2D if every z is zero.
    pub(crate) fn of_pieces(pieces: impl IntoIterator<Item = Bezier>) -> Result<Self> {
        let (points, shape) = chained(pieces.into_iter().collect());
        let dim = if points.iter().all(|point| point.z == 0.0) { Dim::Two } else { Dim::Three };
        Self::from_points(dim, points.into_iter().map(Into::into).collect(), shape)
    }

    /// For each piece, the first of the control points that shape it.
    pub(crate) fn piece_starts(&self) -> impl DoubleEndedIterator<Item = usize> {
        let degree = self.degree();
        let count = if degree == 0 { 0 } else { self.points().len() - degree };
        (0..count).filter(move |first| self.knots()[first + degree] < self.knots()[first + degree + 1])
    }

    /// A box around the piece that starts with this control point.
    pub(crate) fn piece_bounds(&self, first: usize) -> Bounds {
        Bounds::of(self.spline().points[first..=first + self.degree()].iter().copied().map(Point::from))
    }

    pub(crate) fn bezier(&self, first: usize) -> Bezier {
        let Spline { degree, knots, points, weights } = self.spline();
        let own = first..=first + degree;
        let knots = &knots[first..first + 2 * degree + 2];
        let parameters = [knots[*degree], knots[degree + 1]];
        let bezier = |points: &[[f64; 3]], weights: Option<&[f64]>| {
            let control = |k: usize| ControlPoint { point: points[k].into(), weight: weights.map_or(1.0, |w| w[k]) };
            Bezier { parameters, ..Bezier::new((0..=*degree).map(control)) }
        };
        let weights = weights.as_ref().map(|weights| &weights[own.clone()]);
        if [knots[1], knots[2 * degree]] == parameters {
            return bezier(&points[own], weights);
        }
        let mut piece = Spline {
            degree: *degree,
            knots: knots.into(),
            points: points[own].into(),
            weights: weights.map(Vec::from),
        };
        piece.clamp();
        bezier(&piece.points, piece.weights.as_deref())
    }

    pub(crate) fn beziers(&self) -> impl DoubleEndedIterator<Item = Bezier> {
        self.piece_starts().map(|first| self.bezier(first))
    }

    /// Whether each piece is a line or a circular arc.
    pub(crate) fn is_lines_and_arcs(&self) -> bool {
        self.beziers().all(|piece| Conic::is_line_or_circle(&piece.lowered()))
    }

    /// Chords, in order, that stay within the tolerance.
    pub(crate) fn flattened(&self, tolerance: f64) -> Vec<Chord> {
        let mut chords = Vec::new();
        self.beziers().for_each(|piece| piece.flatten(tolerance, &Bounds::EVERYTHING, &mut chords));
        chords
    }

    /// The corners of the polyline that those chords make.
    pub(crate) fn vertices(&self, tolerance: f64) -> impl Iterator<Item = Point> {
        [self.start()].into_iter().chain(self.flattened(tolerance).into_iter().map(|chord| chord.ends[1]))
    }

    /// The curve between two parameters. `None` unless the second is the greater.
    pub(crate) fn part(&self, from: f64, to: f64) -> Option<Self> {
        let (first, last) = self.domain().into_inner();
        let (from, to) = (from.max(first), to.min(last));
        self.over(from, to)
    }

    /// The same, but where a parameter lies beyond an end, the piece at that end goes on to it.
    pub(crate) fn over(&self, from: f64, to: f64) -> Option<Self> {
        if from >= to || self.degree() == 0 {
            return None;
        }
        let mut spline = self.spline().clone();
        for start in [from, -to] {
            spline.start_at(start);
            spline.reverse();
        }
        self.like(spline).ok()
    }

    /// The same curve with every control point moved by a map.
    pub(crate) fn mapped(&self, map: impl Fn(Point) -> Point) -> Result<Self> {
        self.like(Spline { points: self.points().map(|point| map(point).into()).collect(), ..self.spline().clone() })
    }

    fn like(&self, Spline { degree, knots, points, weights }: Spline<f64>) -> Result<Self> {
        Self::from_points(self.dim(), points, Shape { degree: Some(degree), knots: Some(knots), weights })
    }
}
