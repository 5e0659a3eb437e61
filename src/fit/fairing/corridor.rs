//! Where a curve may run: near to each sample, and nowhere far from the polyline through them.

use crate::base::geometry::{Chord, Dim, Point, Vec3};
use crate::fit::quintic::{OnPiece, Quintic};

/// The curve is held to the polyline at so many places on each piece, and by this share of the limit, which leaves room
/// for what lies between them.
pub(super) const SITES_OF_PIECE: usize = 6;
const SITE_SHARE: f64 = 0.99;
/// The search for the nearest leg looks so many ahead and behind, since noise makes their distances rise and fall.
const LEGS_IN_SIGHT: usize = 2;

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
    /// A closed one ends on its first.
    pub points: Vec<Vec3>,
    pub is_closed: bool,
    /// Whether the curve ends on the first and on the last point.
    pub is_held: [bool; 2],
    pub tolerance: f64,
    /// How far the curve may be from each leg.
    pub leg_limits: Vec<f64>,
}

/// What is tied to what.
#[derive(Clone, Copy)]
pub(super) enum Tether {
    /// This sample, to the nearest place on the curve.
    Sample(usize),
    /// An end of the curve, to this sample.
    End(usize),
    /// A place on the curve, to the nearest leg, which was last this one.
    Site(usize),
}

/// A tether as it is now.
#[derive(Clone, Copy)]
pub(super) struct Leash {
    pub tether: Tether,
    pub place: OnPiece,
    /// From the curve to the sample or the polyline, in limits.
    pub offset: Vec3,
    pub limit: f64,
    /// The direction in which the curve can move without changing the distance, if there is one.
    pub slide: Option<Vec3>,
}

impl Leash {
    /// It is taut at zero.
    pub fn slack(&self) -> f64 {
        1.0 - self.offset.norm_squared()
    }
}

impl Corridor {
    pub fn leg(&self, number: usize) -> Chord {
        Chord::between(self.points[number].into(), self.points[number + 1].into())
    }

    /// The tether on a curve. A sample's foot is sought near the place.
    pub fn leash(&self, curve: &Quintic, tether: Tether, place: OnPiece) -> Leash {
        let to_sample = |sample: usize, place: OnPiece, slide: Option<Vec3>| {
            let offset = (self.points[sample] - curve.at_place(place, 0)) / self.tolerance;
            Leash { tether, place, offset, limit: self.tolerance, slide }
        };
        match tether {
            Tether::End(sample) => to_sample(sample, place, None),
            Tether::Sample(sample) => {
                let foot = curve.foot(self.points[sample], place);
                let is_at_end = !self.is_closed && curve.space.domain().contains(&foot.t);
                to_sample(sample, foot, curve.at_place(foot, 1).try_normalize(0.0).filter(|_| !is_at_end))
            }
            Tether::Site(last) => {
                let point = Point::from(curve.at_place(place, 0));
                let number = self.nearest_leg(point, last, |leg| self.leg_limits[leg]);
                let (leg, limit) = (self.leg(number), SITE_SHARE * self.leg_limits[number]);
                let share = leg.foot(point);
                let slide = leg.step().try_normalize(0.0).filter(|_| 0.0 < share && share < 1.0);
                Leash { tether: Tether::Site(number), place, offset: (leg.at(share) - point) / limit, limit, slide }
            }
        }
    }

    /// The leg near a guess whose distance from a point is least, in its own unit.
    pub fn nearest_leg(&self, point: Point, guess: usize, unit: impl Fn(usize) -> f64) -> usize {
        let count = self.leg_limits.len();
        let distance = |leg: usize| self.leg(leg).distance(point) / unit(leg);
        let (mut best, mut least) = (guess, distance(guess));
        loop {
            let centre = best;
            for away in 1..=LEGS_IN_SIGHT.min(count) {
                let legs = match self.is_closed {
                    true => [(centre + count - away) % count, (centre + away) % count],
                    false => [centre.saturating_sub(away), (centre + away).min(count - 1)],
                };
                for (leg, own) in legs.map(|leg| (leg, distance(leg))) {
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

    /// All the tethers of a curve that passes the samples near these parameters. Those of the samples come first, in their order.
    pub fn leashes(&self, curve: &Quintic, guesses: &[f64]) -> Vec<Leash> {
        let last = self.points.len() - 1;
        let [from, to] = curve.space.domain();
        let of_sample = |(k, &guess): (usize, &f64)| {
            let (tether, t) = match k {
                0 if !self.is_closed => (Tether::End(k), from),
                _ if k == last && !self.is_closed => (Tether::End(k), to),
                _ => (Tether::Sample(k), guess),
            };
            self.leash(curve, tether, curve.space.place(t))
        };
        let mut leashes: Vec<Leash> = guesses.iter().enumerate().map(of_sample).collect();
        let sites = self.site_leashes(curve, &leashes, SITES_OF_PIECE);
        leashes.extend(sites);
        leashes
    }

    /// So many on each piece. Each seeks its leg from the samples whose feet are next to it.
    pub fn site_leashes(&self, curve: &Quintic, of_samples: &[Leash], count: usize) -> Vec<Leash> {
        let last = of_samples.len() - 1;
        let mut order: Vec<usize> = (0..=last).collect();
        order.sort_by(|&a, &b| of_samples[a].place.t.total_cmp(&of_samples[b].place.t));
        let mut next = 0;
        let leash = |place: OnPiece| {
            next += order[next..].iter().take_while(|&&k| of_samples[k].place.t < place.t).count();
            let beside = [next.saturating_sub(1), next.min(last)].map(|k| order[k].min(last - 1));
            let [a, b] = beside.map(|leg| self.leash(curve, Tether::Site(leg), place));
            if a.slack() > b.slack() { a } else { b }
        };
        sites(curve, count).map(leash).collect()
    }
}

/// So many evenly spaced places on each piece.
pub(super) fn sites(curve: &Quintic, count: usize) -> impl Iterator<Item = OnPiece> {
    curve.space.pieces.iter().enumerate().flat_map(move |(piece, basis)| {
        (0..count).map(move |k| OnPiece { t: basis.start + basis.width * (k as f64 + 0.5) / count as f64, piece })
    })
}
