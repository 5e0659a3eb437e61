//! The two visible curves as seen from the gap.

use super::field::Field;
use super::spline::{Spline, difference};
use super::{Axis, Curve, Dim, Frame, Point, Side, Vec3};
use crate::base::error::{Error, ErrorKind, Result};

/// Directions closer than this angle count as the same.
const ALIGNED: f64 = 1e-10;
/// Distances this close are equal. Rounding must not break a tie, or the result would not move
/// rigidly with the input.
const TIED: f64 = 1e-9;
/// A point this near to a plane, for its distance, lies in it: drawings keep about eight digits.
const COPLANAR: f64 = 1e-7;

/// A vector that the visible curves determine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    /// From the end on this side to the control point this many steps from the gap.
    Outward(Side, usize),
    /// From p_1 to the control point this many steps from the gap on this side.
    Offset(Side, usize),
    /// Into the gap: from the next distinct control point to the end.
    Tangent(Side),
    /// The curvature vector at the end. Zero if the end point is repeated.
    Curvature(Side),
    /// Its rate of change across the tangent, going into the gap, times the length of the `Tangent`.
    CurvatureRate(Side),
    Unit(Axis),
}

/// Two curves of one dimension. An end that no curve holds has a single point in its place.
#[derive(Clone, Debug)]
pub(crate) struct Ends {
    pub curves: [Curve; 2],
    /// The distance from p_1 to p_n, or if that is not fixed, the size of what is known of the curve.
    pub gap: f64,
    pub frame: Frame,
    /// In 3D, the vector that the frame puts in the xy plane with y > 0.
    pub up: Datum,
    /// The steps from each end to the next distinct control point, or 0 if there is none.
    leads: [usize; 2],
    /// The size of rounding error in the coordinates near the gap.
    noise: f64,
    /// Into the gap, in the normalised frame.
    pub tangents: [Vec3; 2],
}

impl Ends {
    /// For curves whose ends are apart.
    pub fn new(curves: [Curve; 2]) -> Result<Self> {
        let mut ends = Self::unsettled(curves);
        ends.settle().map(|()| ends)
    }

    /// One that must be settled before it is used.
    pub fn unsettled(curves: [Curve; 2]) -> Self {
        let tangents = [Vec3::zeros(); 2];
        Self {
            curves,
            gap: 0.0,
            frame: Frame::default(),
            up: Datum::Unit(Axis::Y),
            leads: [0; 2],
            noise: 0.0,
            tangents,
        }
    }

    /// Works out all the rest from the curves, whose ends must be apart.
    pub fn settle(&mut self) -> Result<()> {
        let curves = &self.curves;
        let dim = curves[0].dim();
        if dim != curves[1].dim() {
            let message = format!("mixed dimensions: the left curve is {dim}, the right one {}", curves[1].dim());
            return Err(
                Error::new(ErrorKind::Type, message).with_hint("give every point the same number of coordinates")
            );
        }

        let start = curves[0].end();
        let end = curves[1].start();
        let chord = end - start;
        if Self::coincide(start, end) {
            return Err(Error::new(ErrorKind::Curve, "the ends coincide, so there is no gap to fill")
                .with_hint("the gap runs from the last point of the left curve to the first point of the right one; for a loop, write `frame = world`"));
        }

        self.gap = chord.norm();
        self.noise = rounding(start, end);
        self.leads = leads(curves, self.noise);

        // Any frame on the chord serves to find the vector that settles the turn about it.
        let across = Axis::ALL[chord.iamin()];
        self.up = Datum::Unit(across);
        self.frame = Frame::new(dim, start, chord, Vec3::ith(across as usize, 1.0));
        if dim == Dim::Three
            && let Some(up) = self.off_the_chord()
        {
            self.up = up;
            self.frame = Frame::new(dim, start, chord, self.world(up));
        }
        self.find_tangents();
        Ok(())
    }

    #[inline(always)]
    fn find_tangents(&mut self) {
        self.tangents = [self.in_frame(Datum::Tangent(Side::Left)), self.in_frame(Datum::Tangent(Side::Right))];
    }

    /// For a curve without two fixed ends, which lies about these `points`. The frame starts at the
    /// first of them, and has those that lie farthest out on its x axis and in its xy plane.
    pub fn loose(curves: [Curve; 2], points: &[Point]) -> Self {
        let dim = curves[0].dim();
        let origin = points.first().copied().unwrap_or_default();
        let noise = 4.0 * f64::EPSILON * origin.coords.amax();
        let farthest = |size: &dyn Fn(&Vec3) -> f64| {
            let offsets = points.iter().map(|point| point - origin).filter(|v| size(v) > ALIGNED * v.norm() + noise);
            offsets.reduce(|a, b| if size(&b) > size(&a) * (1.0 + TIED) { b } else { a })
        };
        let chord = farthest(&Vec3::norm).unwrap_or_else(Vec3::x);
        let across = if chord.x == 0.0 && chord.z == 0.0 { Vec3::x() } else { Vec3::y() };
        let up = farthest(&|v| v.cross(&chord.normalize()).norm()).unwrap_or(across);
        let frame = Frame::new(dim, origin, chord, up);
        let mut ends =
            Self { leads: leads(&curves, noise), gap: chord.norm(), frame, noise, ..Self::unsettled(curves) };
        ends.find_tangents();
        ends
    }

    /// Whether these are too near to have a gap between them.
    pub fn coincide(start: Point, end: Point) -> bool {
        (end - start).amax() <= rounding(start, end).max(1.0 / crate::base::limits::COORDINATE)
    }

    /// The left tangent, else the right one, else the nearest visible control point off the chord's line.
    fn off_the_chord(&self) -> Option<Datum> {
        let tangents = [Datum::Tangent(Side::Left), Datum::Outward(Side::Right, self.leads[1])];
        let is_off = |datum: &Datum| !self.is_along_chord(self.world(*datum));
        let nearest = || {
            let points =
                Side::BOTH.into_iter().flat_map(|side| (1..self.visible(side)).map(move |k| Datum::Outward(side, k)));
            points
                .filter(is_off)
                .reduce(|a, b| if self.world(b).norm() < self.world(a).norm() * (1.0 - TIED) { b } else { a })
        };
        tangents.into_iter().find(is_off).or_else(nearest)
    }

    #[inline(always)]
    fn is_along_chord(&self, v: Vec3) -> bool {
        let size = v.amax();
        self.frame.direction().cross(&v).amax() <= ALIGNED * size + self.noise * (1.0 + size / self.gap)
    }

    pub fn dim(&self) -> Dim {
        self.curves[0].dim()
    }

    /// The number of control points on this side, its end included.
    pub fn visible(&self, side: Side) -> usize {
        self.curves[side as usize].spline().points.len()
    }

    pub fn has_tangent(&self, side: Side) -> bool {
        self.leads[side as usize] > 0
    }

    /// Where the end point is repeated, the curvature is in general unbounded. It is known only if
    /// the last piece is straight.
    pub fn has_curvature(&self, side: Side) -> bool {
        let is_on_tangent = |k| {
            let (tangent, v) = (self.world(Datum::Tangent(side)).normalize(), self.world(Datum::Outward(side, k)));
            tangent.cross(&v).amax() <= ALIGNED * v.amax() + self.noise
        };
        match self.leads[side as usize] {
            0 => false,
            1 => true,
            _ => (1..=self.curves[side as usize].degree()).all(is_on_tangent),
        }
    }

    /// Works a datum out from these curves, as floats or as the exact numbers behind them.
    #[inline(always)]
    pub fn datum<T: Field>(&self, splines: [&Spline<T>; 2], datum: Datum) -> [T; 3] {
        let point = |side: Side, k| splines[side as usize].outward(side, k);
        match datum {
            Datum::Outward(side, k) => difference(point(side, k), point(side, 0)),
            Datum::Offset(side, k) => difference(point(side, k), point(Side::Left, 0)),
            Datum::Tangent(side) => difference(point(side, 0), point(side, self.leads[side as usize])),
            Datum::Curvature(side) if self.leads[side as usize] == 1 => splines[side as usize].end_curvature(side),
            Datum::CurvatureRate(side) if self.leads[side as usize] == 1 => {
                splines[side as usize].end_curvature_rate(side)
            }
            Datum::Curvature(_) | Datum::CurvatureRate(_) => [0; 3].map(T::from),
            Datum::Unit(axis) => Axis::ALL.map(|a| T::from(i32::from(a == axis))),
        }
    }

    #[inline(always)]
    pub fn world(&self, datum: Datum) -> Vec3 {
        self.datum(self.curves.each_ref().map(Curve::spline), datum).into()
    }

    /// In the normalised frame. What lies in the xy plane up to rounding is put in it, and a tangent
    /// that lies along the axis is put on that, so that rounding breaks no symmetry.
    #[inline]
    pub fn normalised(&self, datum: Datum) -> Vec3 {
        if let Datum::Tangent(side) = datum { self.tangents[side as usize] } else { self.in_frame(datum) }
    }

    #[inline(always)]
    fn in_frame(&self, datum: Datum) -> Vec3 {
        let world = self.world(datum);
        let mut local = self.frame.local_vector(world);
        let size = if matches!(datum, Datum::Curvature(_) | Datum::CurvatureRate(_)) {
            local.amax().max(1.0 / self.gap)
        } else {
            local.amax()
        };
        if local.z.abs() <= 0.1 * ALIGNED * size {
            local.z = 0.0;
        }
        if matches!(datum, Datum::Tangent(_)) && self.is_along_chord(world) { Vec3::x() * local.x } else { local }
    }

    /// Whether the curve on this side heads straight for the other.
    #[inline]
    pub fn is_flat(&self, side: Side) -> bool {
        let tangent = self.tangents[side as usize];
        tangent.y == 0.0 && tangent.z == 0.0 && (tangent.x > 0.0) == (side == Side::Left)
    }

    /// Whether both curves lie in the xy plane of the normalised frame.
    pub fn is_planar(&self) -> bool {
        let mut points = self.curves.iter().flat_map(Curve::points).map(|p| self.frame.local_point(p));
        points.all(|p| p.z.abs() <= COPLANAR * p.norm().max(self.gap) + self.noise)
    }
}

fn rounding(start: Point, end: Point) -> f64 {
    4.0 * f64::EPSILON * start.coords.amax().max(end.coords.amax())
}

fn leads(curves: &[Curve; 2], noise: f64) -> [usize; 2] {
    Side::BOTH.map(|side| {
        let spline = curves[side as usize].spline();
        let apart =
            |&k: &usize| Vec3::from(difference(spline.outward(side, k), spline.outward(side, 0))).amax() > noise;
        (1..spline.points.len()).find(apart).unwrap_or(0)
    })
}
