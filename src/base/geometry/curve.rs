//! A checked B-spline or NURBS curve in the plane or in space.

use std::ops::RangeInclusive;

use nalgebra::Vector4;
use rug::Rational;
use smallvec::SmallVec;

use super::field::Field;
use super::spline::Spline;
use super::{Blend, Dim, Jet, Layout, Parameter, Parametric, Point, Side};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;

const CROWDED_KNOTS: &str = "the knots are too close together to tell apart";

/// What a curve has besides its control points. The default is a clamped uniform cubic, or as
/// high a degree as the points allow. Given knots but no degree, the degree follows from their count.
#[derive(Clone, Debug)]
pub(crate) struct Shape<T> {
    pub degree: Option<usize>,
    pub knots: Option<Vec<T>>,
    pub weights: Option<Vec<T>>,
}

impl<T> Default for Shape<T> {
    fn default() -> Self {
        Self { degree: None, knots: None, weights: None }
    }
}

/// A B-spline or NURBS curve in 2D or 3D.
///
/// It is always clamped: a curve given with other knots is rewritten, with the same shape, so
/// that its first and last control points are its ends.
#[derive(Clone, Debug)]
pub struct Curve {
    dim: Dim,
    spline: Spline<f64>,
    /// The numbers as the user wrote them, where floats might not hold them.
    exact: Option<Box<Spline<Rational>>>,
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Curve, message)
}

impl Curve {
    /// The clamped uniform cubic with these control points, or a lower degree if they are few.
    pub fn new<P: AsRef<[f64]>>(points: &[P]) -> Result<Self> {
        Self::from_rows(points, Shape::default())
    }

    /// The curve with these control points, knots and weights. The count of knots sets the degree.
    pub fn with_knots<P: AsRef<[f64]>>(points: &[P], knots: &[f64], weights: Option<&[f64]>) -> Result<Self> {
        Self::from_rows(points, Shape { degree: None, knots: Some(knots.into()), weights: weights.map(Vec::from) })
    }

    pub(crate) fn from_rows<P: AsRef<[f64]>>(rows: &[P], shape: Shape<f64>) -> Result<Self> {
        let (dim, points) = padded(rows)?;
        Self::from_points(dim, points, shape)
    }

    /// In 2D the third coordinates must be zero.
    pub(crate) fn from_points(dim: Dim, points: Vec<[f64; 3]>, shape: Shape<f64>) -> Result<Self> {
        let lists = [&shape.knots, &shape.weights].into_iter().flatten().flatten();
        check_range(points.iter().flatten().chain(lists).copied())?;
        let curve = Self { dim, spline: assemble(points, shape)?, exact: None };
        if curve.knots().windows(2).any(|w| w[0] < w[1] && w[1] - w[0] < limits::KNOT_SPAN) {
            return Err(invalid(CROWDED_KNOTS));
        }
        Ok(curve)
    }

    /// No curve yet: another must take its place before it is used.
    pub(crate) fn placeholder() -> Self {
        let spline = Spline { degree: 0, knots: Vec::new(), points: Vec::new(), weights: None };
        Self { dim: Dim::Two, spline, exact: None }
    }

    /// Becomes the curve that [`new`](Self::new) makes of these points, in its own memory if it has that shape already. After an
    /// error it must be given other points before it is used.
    pub(crate) fn set_points(&mut self, dim: Dim, new: impl ExactSizeIterator<Item = [f64; 3]>) -> Result<()> {
        let Spline { degree, knots, points, weights } = &mut self.spline;
        let n = new.len();
        // Knots never fall, so four of them tell all of a single piece.
        let has_usual_knots = || match knots[..] {
            [first, .., last] if n == *degree + 1 => {
                first == 0.0 && knots[n - 1] == 0.0 && knots[n] == 1.0 && last == 1.0
            }
            _ => knots.iter().enumerate().all(|(k, &knot)| knot == usual_knot(k, *degree, n) as f64),
        };
        if !(points.len() == n && *degree == usual_degree(n) && weights.is_none() && has_usual_knots()) {
            *self = Self::from_points(dim, new.collect(), Shape::default())?;
            return Ok(());
        }
        points.iter_mut().zip(new).for_each(|(old, new)| *old = new);
        self.dim = dim;
        self.exact = None;
        let is_in_range = |point: &[f64; 3]| point.iter().all(|x| x.abs() <= limits::COORDINATE);
        if points.iter().all(is_in_range) { Ok(()) } else { check_range(points.as_flattened().iter().copied()) }
    }

    /// The curve that fills a gap. There must be `layout.coefficients()` points.
    pub(crate) fn filling(dim: Dim, layout: Layout, points: Vec<[f64; 3]>) -> Self {
        let mut spline = Spline { degree: layout.degree, knots: layout.knots(), points, weights: None };
        if layout.is_closed {
            spline.clamp();
            let last = spline.points.len() - 1;
            spline.points[last] = spline.points[0];
        }
        Self { dim, spline, exact: None }
    }

    pub(crate) fn from_exact(rows: &[Vec<Rational>], shape: Shape<Rational>) -> Result<Self> {
        let (dim, points) = padded(rows)?;
        let exact = assemble(points, shape)?;
        let Spline { degree, knots, points, weights } = exact.map(decimal::nearest);
        let rounded = Self::from_points(dim, points, Shape { degree: Some(degree), knots: Some(knots), weights })?;
        if rounded.spline.points.len() != exact.points.len() {
            return Err(invalid(CROWDED_KNOTS));
        }
        Ok(Self { exact: Some(Box::new(exact)), ..rounded })
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dim.count()
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.spline.degree
    }

    /// All the knots, repeated ones included.
    pub fn knots(&self) -> &[f64] {
        &self.spline.knots
    }

    /// The weights, if the curve is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.spline.weights.as_deref()
    }

    /// The control points, each with [`dimension`](Self::dimension) coordinates.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.spline.points.iter().map(|p| &p[..self.dim.count()])
    }

    /// The parameters over which the curve runs.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.knots()[0]..=self.knots()[self.knots().len() - 1]
    }

    /// The point at parameter `t`, which is clamped to the domain. In 2D, z is zero.
    pub fn point_at(&self, t: f64) -> [f64; 3] {
        self.jet(t).point.into()
    }

    /// The curvature vector at parameter `t`, which points at the centre of curvature and is as long as the curvature. On a
    /// knot it is that of the piece that follows, and it is NaN where the curve stands still.
    pub fn curvature_at(&self, t: f64) -> [f64; 3] {
        self.jet(t).curvature().into()
    }

    /// The derivative by the parameter at `t`. On a knot it is that of the piece that follows.
    pub fn velocity_at(&self, t: f64) -> [f64; 3] {
        self.jet(t).velocity.into()
    }

    /// The points at `steps + 1` even values of the parameter, from the start to the end.
    pub(crate) fn even_points(&self, steps: usize) -> Vec<Point> {
        let (from, to) = self.domain().into_inner();
        let inner = (0..steps).map(|k| self.jet(from + (to - from) * k as f64 / steps as f64).point);
        inner.chain([self.end()]).collect()
    }

    pub(crate) fn dim(&self) -> Dim {
        self.dim
    }

    pub(crate) fn spline(&self) -> &Spline<f64> {
        &self.spline
    }

    /// The exact numbers. A float stands for the shortest decimal that reads back as it.
    pub(crate) fn exact(&self) -> Spline<Rational> {
        self.exact.as_deref().cloned().unwrap_or_else(|| self.spline.map(|&x| decimal::shortest(x)))
    }

    pub(crate) fn points(&self) -> impl ExactSizeIterator<Item = Point> + DoubleEndedIterator + Clone {
        self.spline.points.iter().map(|&p| Point::from(p))
    }

    pub(crate) fn start(&self) -> Point {
        Point::from(*self.spline.outward(Side::Right, 0))
    }

    pub(crate) fn end(&self) -> Point {
        Point::from(*self.spline.outward(Side::Left, 0))
    }

    /// The parameter range of each polynomial piece.
    pub(crate) fn pieces(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.knots().windows(2).filter(|w| w[0] < w[1]).map(|w| (w[0], w[1]))
    }

    pub(crate) fn reversed(mut self) -> Self {
        self.spline.reverse();
        if let Some(exact) = &mut self.exact {
            exact.reverse();
        }
        self
    }

    /// The same curve, seen as one in space.
    pub(crate) fn in_space(self) -> Self {
        Self { dim: Dim::Three, ..self }
    }

    /// The point and two derivatives at `t`. On a knot they are those of the piece that follows.
    pub(crate) fn jet(&self, t: f64) -> Jet {
        self.jet_on_piece(t, t)
    }

    /// The point and two derivatives at `t` of the piece that starts at `piece`, or holds it.
    pub(crate) fn jet_on_piece(&self, piece: f64, t: f64) -> Jet {
        self.jet_at(Parameter { t: self.clamped(t), piece: self.spline.basis().find_span(&piece) })
    }

    fn clamped(&self, t: f64) -> f64 {
        t.max(*self.domain().start()).min(*self.domain().end())
    }
}

impl Parametric for Curve {
    /// Curves are cut where a point lies on them, and must then meet it to the last digits.
    const PRECISION: f64 = f64::EPSILON;

    fn locate(&self, t: f64, _: usize) -> Parameter {
        Parameter { t: self.clamped(t), piece: self.spline.basis().find_span(&t) }
    }

    fn width(&self, piece: usize) -> f64 {
        self.spline.basis().span(piece).width()
    }

    fn jet_at(&self, Parameter { t, piece }: Parameter) -> Jet {
        let Spline { degree, points, weights, .. } = &self.spline;
        let origin = Point::from(points[piece]);

        // De Boor's algorithm on homogeneous points, carrying two derivatives along.
        let mut rows: SmallVec<[[Vector4<f64>; 3]; 6]> = (piece..=piece + degree)
            .map(|j| {
                let weight = weights.as_ref().map_or(1.0, |w| w[j]);
                [(Point::from(points[j]) - origin).push(1.0) * weight, Vector4::zeros(), Vector4::zeros()]
            })
            .collect();
        let blend = |Blend { j, offset, width }: Blend<f64>| {
            let rate = 1.0 / width;
            let s = offset * rate;
            let [a, a1, a2] = rows[j];
            let [b, b1, b2] = rows[j + 1];
            let [step, step1] = [b - a, b1 - a1];
            // A step would lose a weight that is far smaller than its neighbour's.
            let between = if weights.is_some() { a * (1.0 - s) + b * s } else { a + step * s };
            rows[j] = [between, a1 + step1 * s + step * rate, a2 + (b2 - a2) * s + step1 * (2.0 * rate)];
        };
        self.spline.basis().span(piece).de_boor(|_| t, blend);

        // Back from homogeneous points, by the quotient rule.
        let [h, h1, h2] = rows[0];
        let offset = h.xyz() / h.w;
        let velocity = (h1.xyz() - offset * h1.w) / h.w;
        let acceleration = (h2.xyz() - velocity * (2.0 * h1.w) - offset * h2.w) / h.w;
        Jet { point: origin + offset, velocity, acceleration }
    }
}

fn check_range(mut numbers: impl Iterator<Item = f64>) -> Result<()> {
    match numbers.find(|x| x.is_nan() || x.abs() > limits::COORDINATE) {
        Some(x) => Err(Error::new(ErrorKind::Limit, format!("the curve holds the number {x:e}"))
            .with_hint(format!("coordinates, knots and weights may reach {:e}", limits::COORDINATE))),
        None => Ok(()),
    }
}

fn padded<T: Field, P: AsRef<[T]>>(rows: &[P]) -> Result<(Dim, Vec<[T; 3]>)> {
    let count = rows.first().ok_or_else(|| invalid("a curve needs at least one control point"))?.as_ref().len();
    let dim = Dim::from_count(count).ok_or_else(|| invalid(format!("a point has 2 or 3 coordinates, not {count}")))?;
    if let Some(k) = rows.iter().position(|row| row.as_ref().len() != count) {
        let found = rows[k].as_ref().len();
        return Err(invalid(format!(
            "mixed dimensions: point {} has {found} coordinates, the first has {count}",
            k + 1
        )));
    }
    let pad = |row: &P| std::array::from_fn(|k| row.as_ref().get(k).cloned().unwrap_or_else(|| T::from(0)));
    Ok((dim, rows.iter().map(pad).collect()))
}

/// The degree, if these knots lack the outer two, as those of Rhino and Maya do. That shows in ends
/// that are repeated just that often, or else in the stated degree.
pub(crate) fn rhino_degree<T: PartialEq>(points: usize, knots: &[T], stated: Option<usize>) -> Option<usize> {
    let degree = (knots.len() + 1).checked_sub(points).filter(|degree| (1..points).contains(degree))?;
    let repeats = [knots.first(), knots.last()].map(|end| knots.iter().filter(|&knot| Some(knot) == end).count());
    let is_clamped_as_it_is = degree > 2 && repeats == [degree - 1; 2];
    let is_stated = stated == Some(degree) && !is_clamped_as_it_is;
    ((degree > 1 && repeats == [degree; 2]) || is_stated).then_some(degree)
}

fn usual_degree(points: usize) -> usize {
    3.min(points - 1)
}

/// Of a clamped curve whose pieces each take a unit of the parameter.
fn usual_knot(k: usize, degree: usize, points: usize) -> usize {
    k.clamp(degree, points) - degree
}

fn assemble<T: Field>(points: Vec<[T; 3]>, mut shape: Shape<T>) -> Result<Spline<T>> {
    let n = points.len();
    if n == 0 {
        return Err(invalid("a curve needs at least one control point"));
    }
    if let Some(knots) = &mut shape.knots
        && let Some(degree) = rhino_degree(n, knots, shape.degree)
        && shape.degree.is_none_or(|stated| stated == degree)
    {
        knots.insert(0, knots[0].clone());
        knots.push(knots[knots.len() - 1].clone());
    }

    // The degree.
    let degree = match (shape.degree, &shape.knots) {
        (Some(degree), _) => degree,
        (None, Some(knots)) if knots.len() > n + 1 && knots.len() <= 2 * n => knots.len() - n - 1,
        (None, _) => usual_degree(n),
    };
    if n > limits::POINTS || degree > limits::DEGREE {
        let limit = format!("a curve may have {} points and degree {}", limits::POINTS, limits::DEGREE);
        return Err(
            Error::new(ErrorKind::Limit, format!("{n} points of degree {degree} are too many")).with_hint(limit)
        );
    }
    if degree >= n || (degree == 0 && n > 1) {
        return Err(invalid(format!("a curve of {n} points cannot have degree {degree}"))
            .with_hint("the degree is at least 1, and less than the number of points"));
    }

    // The knots.
    let uniform = || (0..=n + degree).map(|k| T::from(usual_knot(k, degree, n) as i32)).collect();
    let knots: Vec<T> = shape.knots.unwrap_or_else(uniform);
    if knots.len() != n + degree + 1 {
        return Err(invalid(format!(
            "{n} points of degree {degree} need {} knots, not {}",
            n + degree + 1,
            knots.len()
        )));
    }
    if let Some(k) = knots.windows(2).position(|w| w[0] > w[1]) {
        return Err(invalid(format!("knots must not decrease, but knot {} is less than the one before", k + 2)));
    }
    if knots[degree] == knots[n] {
        return Err(invalid("the knots leave the curve no range to run over"));
    }

    // The weights. Equal ones cancel.
    if let Some(weights) = &shape.weights {
        if weights.len() != n {
            return Err(invalid(format!("{n} points need {n} weights, not {}", weights.len())));
        }
        if weights.iter().any(|w| *w <= T::from(0)) {
            return Err(invalid("weights must be positive"));
        }
    }
    let weights = shape.weights.filter(|weights| weights.iter().any(|w| *w != weights[0]));

    let mut spline = Spline { degree, knots, points, weights };
    if degree > 0 {
        spline.clamp();
    }
    Ok(spline)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::geometry::Vec3;

    const ARCH: [[f64; 2]; 4] = [[0.0, 0.0], [6.0, 6.0], [12.0, 6.0], [18.0, 0.0]];

    #[test]
    fn an_unclamped_cubic_runs_from_knot_3_to_knot_4() {
        let curve = Curve::with_knots(&ARCH, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], None).unwrap();
        assert_eq!(curve.domain(), 3.0..=4.0);
        // The uniform cubic basis is (1, 4, 1)/6 on a knot and (1, 23, 23, 1)/48 half way.
        for (t, expected) in [(3.0, [6.0, 5.0]), (3.5, [9.0, 5.75]), (4.0, [12.0, 5.0])] {
            assert!((curve.jet(t).point.xy() - nalgebra::Point2::from(expected)).norm() < 1e-13);
        }
    }

    #[test]
    fn a_rational_quarter_circle_has_the_curvature_of_its_circle() {
        let points = [[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
        let weights = [1.0, 0.5f64.sqrt(), 1.0];
        let curve = Curve::with_knots(&points, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], Some(&weights)).unwrap();
        for t in [0.0, 0.3, 1.0] {
            let jet = curve.jet(t);
            assert!((jet.curvature() + jet.point.coords / 4.0).norm() < 1e-14);
        }
        assert!((Vec3::from(curve.spline().end_curvature(Side::Left)) - Vec3::new(0.0, -0.5, 0.0)).norm() < 1e-14);
    }

    #[test]
    fn a_tiny_weight_keeps_its_end() {
        let curve = Curve::with_knots(&ARCH[..2], &[0.0, 0.0, 1.0, 1.0], Some(&[1.0, 1e-40])).unwrap();
        assert!((curve.jet(1.0).point - Point::new(6.0, 6.0, 0.0)).norm() < 1e-14);
    }

    #[test]
    fn malformed_knots_and_weights_are_refused() {
        let bezier = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
        assert!(Curve::with_knots(&ARCH, &bezier, None).is_ok());
        assert!(Curve::with_knots(&ARCH, &bezier[..3], None).is_err());
        assert!(Curve::with_knots(&ARCH, &[0.0; 8], None).is_err());
        assert!(Curve::with_knots(&ARCH, &bezier.map(|knot| knot * 1e-320), None).is_err());
        assert!(Curve::with_knots(&ARCH, &[0.0, 0.0, 0.0, 0.0, 1.0, 0.5, 1.0, 1.0], None).is_err());
        assert!(Curve::with_knots(&ARCH, &bezier, Some(&[1.0, 0.0, 1.0, 1.0])).is_err());
        assert!(Curve::new(&[[0.0, f64::NAN]]).is_err());
    }
}
