//! Points joined by straight legs, with the arc length to each.

use super::{Chord, Point, Site, Vec3};

/// The search for the nearest leg looks so many ahead and behind, since noise makes their distances rise and fall.
const LEGS_IN_SIGHT: usize = 2;

/// It has at least one point. Leg k runs from point k to the next.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    points: Vec<Vec3>,
    distances: Vec<f64>,
    is_closed: bool,
}

impl Polyline {
    pub fn new(points: Vec<Vec3>) -> Self {
        let mut distance = 0.0;
        let onwards = points.windows(2).map(|leg| {
            distance += (leg[1] - leg[0]).norm();
            distance
        });
        Self { distances: [0.0].into_iter().chain(onwards).collect(), points, is_closed: false }
    }

    /// The last point is the first again, and the first leg follows the last.
    pub fn closed(points: Vec<Vec3>) -> Self {
        Self { is_closed: true, ..Self::new(points) }
    }

    pub fn through(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(points.into_iter().map(|point| point.coords).collect())
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    pub fn start(&self) -> Vec3 {
        self.points[0]
    }

    pub fn end(&self) -> Vec3 {
        self.points[self.leg_count()]
    }

    pub fn leg_count(&self) -> usize {
        self.points.len() - 1
    }

    #[inline]
    pub fn leg(&self, number: usize) -> Chord {
        Chord::between(self.points[number].into(), self.points[number + 1].into())
    }

    /// The legs so many before and after one, or as far as an end allows.
    #[inline]
    pub fn legs_beside(&self, number: usize, away: usize) -> [usize; 2] {
        let count = self.leg_count();
        match self.is_closed {
            true => [(number + count - away) % count, (number + away) % count],
            false => [number.saturating_sub(away), (number + away).min(count - 1)],
        }
    }

    /// Each leg as a vector.
    pub fn steps(&self) -> impl Iterator<Item = Vec3> {
        self.points.windows(2).map(|leg| leg[1] - leg[0])
    }

    /// The angle by which it turns at each point but the first and the last.
    pub fn turning_angles(&self) -> impl Iterator<Item = f64> {
        self.steps().zip(self.steps().skip(1)).map(|(before, after)| before.angle(&after))
    }

    /// The arc length to each point.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    pub fn length(&self) -> f64 {
        self.distances[self.leg_count()]
    }

    /// The places at these arc lengths. It is quickest if they rise. [`Site::among`] gives that at any other parameter.
    pub fn sites(&self, distances: impl Iterator<Item = f64>) -> impl Iterator<Item = Site> {
        let mut leg = 0;
        distances.map(move |distance| {
            if distance < self.distances[leg] {
                leg = 0;
            }
            while leg + 1 < self.leg_count() && self.distances[leg + 1] <= distance {
                leg += 1;
            }
            Site { piece: leg, ..Site::among(&self.distances[leg..=self.leg_count().min(leg + 1)], distance) }
        })
    }

    #[inline]
    pub fn point(&self, Site { piece, fraction }: Site) -> Vec3 {
        if fraction == 0.0 { self.points[piece] } else { self.leg(piece).at(fraction).coords }
    }

    /// The leg around a guess whose distance from a point is least, with each distance in its leg's own `unit`.
    pub fn nearest_leg(&self, point: Point, guess: usize, unit: impl Fn(usize) -> f64) -> usize {
        let distance = |leg: usize| self.leg(leg).distance(point) / unit(leg);
        let (mut best, mut least) = (guess, distance(guess));
        loop {
            let centre = best;
            for away in 1..=LEGS_IN_SIGHT.min(self.leg_count()) {
                for (leg, own) in self.legs_beside(centre, away).map(|leg| (leg, distance(leg))) {
                    if own < least {
                        (best, least) = (leg, own);
                    }
                }
            }
            if best == centre {
                return best;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    fn plane(x: f64, y: f64) -> Vec3 {
        Vec3::new(x, y, 0.0)
    }

    #[test]
    fn a_distance_finds_its_point_past_a_repeated_one_and_stops_at_the_ends() {
        let line = Polyline::new(vec![plane(0.0, 0.0), plane(3.0, 4.0), plane(3.0, 4.0), plane(3.0, 6.0)]);
        assert_eq!(line.distances(), [0.0, 5.0, 5.0, 7.0]);
        let expected = [line.start(), plane(1.5, 2.0), plane(3.0, 4.0), plane(3.0, 5.0), line.end()];
        assert_eq!(
            line.sites([-1.0, 2.5, 5.0, 6.0, 9.0].into_iter()).map(|site| line.point(site)).collect::<Vec<_>>(),
            expected
        );

        let dot = Polyline::new(vec![plane(1.0, 2.0)]);
        assert_eq!(dot.point(dot.sites([1.0].into_iter()).next().unwrap()), plane(1.0, 2.0));
    }

    #[test]
    fn only_on_a_closed_polygon_is_the_nearest_leg_sought_across_the_seam() {
        let on_circle = |legs: f64| plane((TAU * legs / 12.0).cos(), (TAU * legs / 12.0).sin());
        let points: Vec<Vec3> = (0..=12).map(|k| on_circle(k.into())).collect();
        let [open, closed] = [Polyline::new, Polyline::closed].map(|polyline| polyline(points.clone()));
        assert!((closed.length() - 24.0 * (PI / 12.0).sin()).abs() < 1e-14);
        assert!(closed.turning_angles().all(|angle| (angle - PI / 6.0).abs() < 1e-14));
        assert_eq!([open, closed].map(|own| own.nearest_leg(on_circle(10.5).into(), 1, |_| 1.0)), [0, 10]);
    }
}
