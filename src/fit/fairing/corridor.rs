//! Where a curve may run: near to each sample, and nowhere far from the polyline through them.

use super::line::Line;
use crate::base::geometry::{Dim, Parameter, Parametric, Point, Polyline, Projection, Site, Vec3};
use crate::fit::quintic::{Quintic, QuinticSpace};

/// The curve is held to the polyline at so many places on each piece, and by this share of the limit, which leaves room
/// for what lies between them.
pub(super) const SITES_OF_PIECE: usize = 6;
const SITE_SHARE: f64 = 0.99;

/// What is known of an outline between its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    /// Nothing: they are samples.
    Sampled,
    /// It is the polyline.
    Drawn,
}

/// How a curve ends.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// Anywhere within the tolerance of the end of the polyline. A closed curve's ends are free.
    Free,
    /// On the end of the polyline.
    Held,
    /// On the point of this line, in its direction, and with no curvature.
    Tangent(Line),
}

impl End {
    pub fn is_tangent(self) -> bool {
        matches!(self, Self::Tangent(_))
    }

    /// How many control points it fixes.
    pub fn held_points(self) -> usize {
        match self {
            Self::Free => 0,
            Self::Held => 1,
            Self::Tangent(_) => 3,
        }
    }
}

/// The samples from one corner, straight or end to the next, in a unit ball.
#[derive(Clone)]
pub(super) struct Corridor {
    pub dim: Dim,
    pub polyline: Polyline,
    pub provenance: Provenance,
    pub ends: [End; 2],
    pub tolerance: f64,
    /// How far the curve may be from each leg.
    pub leg_limits: Vec<f64>,
}

/// The two points whose distance a constraint limits.
#[derive(Clone, Copy)]
pub(super) enum Correspondence {
    /// This sample, to the nearest place on the curve.
    Sample(usize),
    /// An end of the curve, to this sample.
    End(usize),
    /// A place on the curve, to the nearest leg, which was last this one.
    Site(usize),
}

/// The inequality |offset| < 1, on one curve.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub correspondence: Correspondence,
    pub place: Parameter,
    /// From the curve to the sample or the polyline, in limits.
    pub offset: Vec3,
    pub limit: f64,
    /// The direction in which the curve can move without changing the distance, if there is one.
    pub slide: Option<Vec3>,
}

impl Constraint {
    /// It is active at zero.
    pub fn slack(&self) -> f64 {
        1.0 - self.offset.norm_squared()
    }
}

impl Corridor {
    pub fn points(&self) -> &[Vec3] {
        self.polyline.points()
    }

    pub fn is_closed(&self) -> bool {
        self.polyline.is_closed()
    }

    pub fn has_straight_beside(&self) -> bool {
        self.ends.into_iter().any(End::is_tangent)
    }

    /// In a closed corridor the numbers go on round it.
    pub fn point(&self, number: usize) -> Vec3 {
        self.points()[if self.is_closed() { number % self.polyline.leg_count() } else { number }]
    }

    pub fn point_at(&self, Site { piece, fraction }: Site) -> Vec3 {
        self.point(piece).lerp(&self.point(piece + 1), fraction)
    }

    /// Half the length of the legs at a point.
    pub fn spacing(&self, point: usize) -> f64 {
        let distances = self.polyline.distances();
        (distances[(point + 1).min(distances.len() - 1)] - distances[point.saturating_sub(1)]) / 2.0
    }

    /// Puts the control points that a tangent fixes where they give the curve a speed of 1.
    pub fn align_ends(&self, space: &QuinticSpace, points: &mut [Vec3]) {
        for (side, end) in self.ends.into_iter().enumerate() {
            let End::Tangent(line) = end else { continue };
            for k in 0..end.held_points() {
                let point = [k, points.len() - 1 - k][side];
                points[point] = if k == 0 { line.point } else { line.at(space.greville(point) - space.domain()[side]) };
            }
        }
    }

    /// The part from one site to a later one. `None` if it has no length.
    pub fn between(&self, [from, to]: [Site; 2], ends: [End; 2]) -> Option<Self> {
        let (mut points, mut leg_limits) = (vec![self.point_at(from)], Vec::new());
        for leg in from.piece..=to.piece {
            let point = if leg == to.piece { self.point_at(to) } else { self.point(leg + 1) };
            if points.last() != Some(&point) {
                points.push(point);
                leg_limits.push(self.leg_limits[leg % self.leg_limits.len()]);
            }
        }
        (!leg_limits.is_empty()).then(|| Self { polyline: Polyline::new(points), ends, leg_limits, ..*self })
    }

    /// The constraint on a curve. A sample's foot is sought near the place.
    pub fn constraint(&self, curve: &Quintic, correspondence: Correspondence, place: Parameter) -> Constraint {
        let to_sample = |sample: usize, place: Parameter, on_curve: Vec3, slide: Option<Vec3>| {
            let offset = (self.points()[sample] - on_curve) / self.tolerance;
            Constraint { correspondence, place, offset, limit: self.tolerance, slide }
        };
        match correspondence {
            Correspondence::End(sample) => to_sample(sample, place, curve.at_place(place, 0), None),
            Correspondence::Sample(sample) => {
                let Projection { place, jet } = curve.project_from(self.points()[sample].into(), place);
                let is_at_end = !self.is_closed() && curve.space.domain().contains(&place.t);
                to_sample(sample, place, jet.point.coords, jet.velocity.try_normalize(0.0).filter(|_| !is_at_end))
            }
            Correspondence::Site(last) => {
                let point = Point::from(curve.at_place(place, 0));
                let number = self.polyline.nearest_leg(point, last, |leg| self.leg_limits[leg]);
                let (leg, limit) = (self.polyline.leg(number), SITE_SHARE * self.leg_limits[number]);
                let share = leg.project(point);
                let slide = leg.step().try_normalize(0.0).filter(|_| 0.0 < share && share < 1.0);
                Constraint {
                    correspondence: Correspondence::Site(number),
                    place,
                    offset: (leg.at(share) - point) / limit,
                    limit,
                    slide,
                }
            }
        }
    }

    /// All those of a curve that passes the samples near these parameters. The samples' come first, in their order.
    pub fn constraints(&self, curve: &Quintic, guesses: &[f64]) -> Vec<Constraint> {
        let last = self.points().len() - 1;
        let [from, to] = curve.space.domain();
        let of_sample = |(k, &guess): (usize, &f64)| {
            let (correspondence, t) = match k {
                0 if !self.is_closed() => (Correspondence::End(k), from),
                _ if k == last && !self.is_closed() => (Correspondence::End(k), to),
                _ => (Correspondence::Sample(k), guess),
            };
            self.constraint(curve, correspondence, curve.space.place(t))
        };
        let mut constraints: Vec<Constraint> = guesses.iter().enumerate().map(of_sample).collect();
        let sites = self.site_constraints(curve, &constraints, SITES_OF_PIECE);
        constraints.extend(sites);
        constraints
    }

    /// So many on each piece. Each seeks its leg from the samples whose feet are next to it.
    pub fn site_constraints(&self, curve: &Quintic, of_samples: &[Constraint], count: usize) -> Vec<Constraint> {
        let last = of_samples.len() - 1;
        let mut order: Vec<usize> = (0..=last).collect();
        order.sort_by(|&a, &b| of_samples[a].place.t.total_cmp(&of_samples[b].place.t));
        let mut next = 0;
        let constraint = |place: Parameter| {
            next += order[next..].iter().take_while(|&&k| of_samples[k].place.t < place.t).count();
            let beside = [next.saturating_sub(1), next.min(last)].map(|k| order[k].min(last - 1));
            let [a, b] = beside.map(|leg| self.constraint(curve, Correspondence::Site(leg), place));
            if a.slack() > b.slack() { a } else { b }
        };
        sites(curve, count).map(constraint).collect()
    }
}

/// So many evenly spaced places on each piece.
pub(super) fn sites(curve: &Quintic, count: usize) -> impl Iterator<Item = Parameter> {
    curve.space.pieces.iter().enumerate().flat_map(move |(piece, basis)| {
        (0..count).map(move |k| Parameter { t: basis.start + basis.width * (k as f64 + 0.5) / count as f64, piece })
    })
}
