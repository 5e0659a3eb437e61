//! Where a curve may run: near to each sample, and nowhere far from the polyline through them.

use crate::base::geometry::{Dim, Parameter, Parametric, Point, Polyline, Projection, Vec3};
use crate::fit::quintic::Quintic;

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

/// The samples from one corner or end to the next, in a unit ball.
pub(super) struct Corridor {
    pub dim: Dim,
    pub polyline: Polyline,
    /// Whether the curve ends on the first and on the last point.
    pub is_held: [bool; 2],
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
