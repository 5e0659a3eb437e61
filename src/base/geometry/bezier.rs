//! One piece of a curve by itself, as a rational Bézier curve.

use nalgebra::{Matrix4, Vector4};
use smallvec::SmallVec;

use super::bounds::Bounds;
use super::{Chord, Point};

/// Relative to the size of a piece, and to its coordinates: what rewriting it in floats can leave of a zero.
const SHAPE_NOISE: f64 = 1e-11;
const COORDINATE_NOISE: f64 = 32.0 * f64::EPSILON;

/// Cutting a piece in half so often makes it a point, as far as floats can tell.
const MOST_HALVINGS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ControlPoint {
    pub point: Point,
    pub weight: f64,
}

impl From<Point> for ControlPoint {
    fn from(point: Point) -> Self {
        Self { point, weight: 1.0 }
    }
}

impl ControlPoint {
    /// The step of de Casteljau's algorithm.
    pub fn towards(self, next: Self, share: f64) -> Self {
        let weight = self.weight + (next.weight - self.weight) * share;
        Self { point: self.point + (next.point - self.point) * (share * next.weight / weight), weight }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bezier {
    /// At least two.
    pub controls: SmallVec<[ControlPoint; 4]>,
    /// Its first and last parameter in the curve that it is a piece of.
    pub parameters: [f64; 2],
}

impl Bezier {
    pub fn new(controls: impl IntoIterator<Item = impl Into<ControlPoint>>) -> Self {
        Self { controls: controls.into_iter().map(Into::into).collect(), parameters: [0.0, 1.0] }
    }

    pub fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = Point> + Clone {
        self.controls.iter().map(|control| control.point)
    }

    pub fn start(&self) -> Point {
        self.controls[0].point
    }

    pub fn end(&self) -> Point {
        self.controls[self.degree()].point
    }

    pub fn chord(&self) -> Chord {
        Chord { ends: [self.start(), self.end()], parameters: self.parameters }
    }

    pub fn is_polynomial(&self) -> bool {
        self.controls.iter().all(|control| (control.weight / self.controls[0].weight - 1.0).abs() < SHAPE_NOISE)
    }

    /// A distance that is no more than the rounding of its points.
    pub fn noise(&self) -> f64 {
        let size = self.points().map(|point| (point - self.start()).amax()).fold(0.0, f64::max);
        SHAPE_NOISE * size + COORDINATE_NOISE * (size + self.start().coords.amax())
    }

    /// A bound on its distance from its chord.
    pub fn sag(&self) -> f64 {
        let chord = self.chord();
        self.controls[1..self.degree()].iter().map(|inner| chord.distance(inner.point)).fold(0.0, f64::max)
    }

    pub fn is_straight(&self) -> bool {
        self.sag() <= self.noise()
    }

    pub fn reversed(mut self) -> Self {
        self.controls.reverse();
        self.parameters.reverse();
        self
    }

    /// After an affine map.
    pub fn mapped(mut self, map: &Matrix4<f64>) -> Self {
        self.controls.iter_mut().for_each(|control| control.point = map.transform_point(&control.point));
        self
    }

    pub fn halves(&self) -> [Self; 2] {
        let [from, to] = self.parameters;
        let middle = 0.5 * (from + to);
        let mut first = Self { parameters: [from, middle], ..self.clone() };
        let mut second = Self { parameters: [middle, to], ..self.clone() };
        for round in 1..=self.degree() {
            for k in 0..=self.degree() - round {
                second.controls[k] = second.controls[k].towards(second.controls[k + 1], 0.5);
            }
            first.controls[round] = second.controls[0];
        }
        [first, second]
    }

    /// The same piece, one degree higher.
    pub fn elevated(&self) -> Self {
        let count = self.controls.len() as f64;
        let inner =
            (1..).zip(self.controls.windows(2)).map(|(k, pair)| pair[0].towards(pair[1], 1.0 - f64::from(k) / count));
        let controls = [self.controls[0]].into_iter().chain(inner).chain([self.controls[self.degree()]]).collect();
        Self { controls, parameters: self.parameters }
    }

    /// The same piece at the lowest degree that holds it, up to rounding.
    pub fn lowered(mut self) -> Self {
        if self.is_straight() {
            return Self { parameters: self.parameters, ..Self::new([self.start(), self.end()]) };
        }
        while let Some(lower) = self.one_lower() {
            self = lower;
        }
        self
    }

    /// Undoes [`elevated`](Self::elevated) from the first point on, and sees if that leads to the last.
    fn one_lower(&self) -> Option<Self> {
        let degree = self.degree();
        let mut lower = self.clone();
        let mut last = Vector4::zeros();
        for k in 0..degree {
            let ControlPoint { point, weight } = self.controls[k];
            last = ((point - self.start()).push(1.0) * weight * degree as f64 - last * k as f64) / (degree - k) as f64;
            lower.controls[k] = ControlPoint { point: self.start() + last.xyz() / last.w, weight: last.w };
        }
        let found = lower.controls.remove(degree - 1);
        let wanted = self.controls[degree];
        let is_same = (found.point - wanted.point).amax() <= self.noise()
            && (found.weight / wanted.weight - 1.0).abs() < SHAPE_NOISE
            && lower.controls.iter().all(|control| control.weight > 0.0);
        (degree > 1 && is_same).then_some(lower)
    }

    /// Appends, in order, chords that stay within the tolerance. Parts outside the window are left out.
    pub fn flatten(&self, tolerance: f64, window: &Bounds, chords: &mut Vec<Chord>) {
        self.flatten_after(0, tolerance.max(self.noise()), window, chords);
    }

    fn flatten_after(&self, halvings: usize, tolerance: f64, window: &Bounds, chords: &mut Vec<Chord>) {
        if !Bounds::of(self.points()).meets(window) {
            return;
        }
        if halvings == MOST_HALVINGS || self.sag() <= tolerance {
            chords.push(self.chord());
        } else {
            self.halves().iter().for_each(|half| half.flatten_after(halvings + 1, tolerance, window, chords));
        }
    }
}
