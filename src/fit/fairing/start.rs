//! A first curve within the corridor, by least squares on pieces that are halved where it strays.

use super::bending::Derivatives;
use super::corridor::{Constraint, Corridor, End, SITES_OF_PIECE, sites};
use super::step::StepSquares;
use crate::base::geometry::{Parameter, Site, Vec3};
use crate::base::monitor::checkpoint;
use crate::fit::quintic::{ORDER, Quintic, QuinticSpace};
use crate::fit::scatter::{distances_along, median_step, scatter};

/// An open curve starts with so many pieces, and a closed one with so many. A tangent adds one for each point it takes.
const FIRST_PIECES: [usize; 2] = [2, 12];
/// The curve is to keep within this share of each limit, which leaves the descent room to start.
const SHARE_OF_LIMIT: f64 = 0.9;
/// A sample that is too far off, but within so many limits, pulls so many times harder in the next round. Its piece
/// is halved only once it pulls this hard.
const NEARLY_INSIDE: f64 = 1.3;
const HARDER: f64 = 1.6;
const HARD_ENOUGH: f64 = 2.0;
/// Beside that of a sample.
const PULL_OF_LEGS: f64 = 0.5;
/// In deviations of the noise: noise alone makes steps of about 1.7 in the plane, and 2.2 in space.
const STEP_IN_ORDER: f64 = 2.5;
/// Pieces are halved down to this share of the tolerance, for at most so many rounds, and up to so many for each sample.
const SHORTEST_PIECE: f64 = 0.25;
const ROUNDS: usize = 64;
const PIECES_OF_SAMPLE: usize = 3;
const SPARE_PIECES: usize = 2000;
/// A piece is halved if it is so many times as long as one beside it, since a spline rings at such a step.
const ABRUPT: f64 = 3.0;
/// In radians: a piece that turns by more is halved too, since its Gauss rule would miss the energy.
const WIDEST_TURN: f64 = 1.2;

/// A curve with all its constraints, each of which has slack.
#[derive(Clone)]
pub(super) struct FeasibleCurve {
    pub curve: Quintic,
    pub constraints: Vec<Constraint>,
}

/// `None` if no curve was found that keeps within the corridor.
pub(super) fn first_curve(corridor: &Corridor) -> Option<FeasibleCurve> {
    let points = corridor.points();
    let noise = scatter(points, corridor.dim);
    let step = median_step(points);
    // If the tolerance is within the noise, the curve must follow that, which only has a sense where the samples keep their order.
    let along_noise = || (step > STEP_IN_ORDER * noise).then(|| following(corridor, &distances_along(points, 0.0)))?;
    following(corridor, &distances_along(points, noise.min(corridor.tolerance / 2.0))).or_else(along_noise)
}

/// With the samples near these parameters.
fn following(corridor: &Corridor, places: &[f64]) -> Option<FeasibleCurve> {
    let points = corridor.points();
    let count = FIRST_PIECES[usize::from(corridor.is_closed())]
        + corridor.ends.iter().map(|end| end.held_points().saturating_sub(1)).sum::<usize>();
    let mut breaks: Vec<f64> = (0..=count).map(|k| places[points.len() - 1] * (k as f64 / count as f64)).collect();
    let mut weights = vec![1.0; points.len()];
    let mut best = None;
    for _ in 0..ROUNDS {
        checkpoint();
        let curve = least_squares(corridor, QuinticSpace::new(&breaks, corridor.is_closed()), places, &weights);
        let constraints = corridor.constraints(&curve, places);
        let mut is_coarse: Vec<bool> =
            (0..breaks.len() - 1).map(|piece| turning(&curve, piece) > WIDEST_TURN).collect();
        let piece_of = |k: usize| places.get(k).map_or(constraints[k].place.piece, |&own| curve.space.piece_at(own));
        let strays: Vec<usize> =
            (0..constraints.len()).filter(|&k| constraints[k].offset.norm() >= SHARE_OF_LIMIT).collect();
        for &k in &strays {
            let is_nearly_inside = constraints[k].offset.norm() < NEARLY_INSIDE;
            is_coarse[piece_of(k)] |= !is_nearly_inside || weights.get(k).is_none_or(|&weight| weight > HARD_ENOUGH);
        }
        for &k in strays.iter().filter(|&&k| k < places.len() && constraints[k].offset.norm() < NEARLY_INSIDE) {
            if !is_coarse[piece_of(k)] || weights[k] > HARD_ENOUGH {
                weights[k] *= HARDER;
            }
        }

        let finer = halved(&breaks, &is_coarse, SHORTEST_PIECE * corridor.tolerance);
        if constraints.iter().all(|constraint| constraint.slack() > 0.0) {
            best = Some(FeasibleCurve { curve, constraints });
        }
        if (strays.is_empty() && finer.len() == breaks.len())
            || finer.len() > PIECES_OF_SAMPLE * points.len() + SPARE_PIECES
        {
            break;
        }
        breaks = finer;
    }
    best
}

fn turning(curve: &Quintic, piece: usize) -> f64 {
    let basis = &curve.space.pieces[piece];
    let places =
        [basis.start].into_iter().chain(basis.nodes().map(|node| node.place)).chain([basis.start + basis.width]);
    let velocities: Vec<Vec3> = places.map(|t| curve.on_piece(piece, t, 1)).collect();
    velocities.windows(2).map(|pair| pair[0].angle(&pair[1])).sum()
}

fn halved(breaks: &[f64], is_coarse: &[bool], shortest: f64) -> Vec<f64> {
    let width = |piece: usize| breaks.get(piece + 1).map_or(f64::INFINITY, |end| end - breaks[piece]);
    let mut finer = vec![breaks[0]];
    for (piece, &is_coarse) in is_coarse.iter().enumerate() {
        let is_abrupt = width(piece) > ABRUPT * width(piece.saturating_sub(1)).min(width(piece + 1));
        if (is_coarse || is_abrupt) && width(piece) > 2.0 * shortest {
            finer.push(breaks[piece] + width(piece) / 2.0);
        }
        finer.push(breaks[piece + 1]);
    }
    finer
}

/// To the samples at their places, and to the legs between them, each in its own limit.
fn least_squares(corridor: &Corridor, space: QuinticSpace, places: &[f64], weights: &[f64]) -> Quintic {
    // The fit is a move from the polygon that lies on the polyline, so that held ends are in place.
    let on_polyline = |t: f64| corridor.polyline.point(Site::among(places, t));
    let mut points: Vec<Vec3> = (0..space.points()).map(|k| on_polyline(space.greville(k))).collect();
    if !corridor.is_closed() {
        points[0] = corridor.points()[0];
        points[space.points() - 1] = corridor.points()[places.len() - 1];
    }
    corridor.align_ends(&space, &mut points);
    let base = Quintic::new(space, points);

    let mut squares = StepSquares::free(&base.space, corridor.dim);
    squares.hold_ends(corridor.ends.map(End::held_points));
    let mut samples = (0..places.len()).peekable();
    let mut between = sites(&base, SITES_OF_PIECE);
    for (piece, basis) in base.space.pieces.iter().enumerate() {
        let mut ask = |t: f64, order: usize, wanted: Vec3, weight: f64| {
            let (shares, miss) = (basis.at(t, order) * weight, (wanted - base.on_piece(piece, t, order)) * weight);
            (0..corridor.dim.count()).for_each(|axis| squares.ask(piece, |j| Vec3::ith(axis, shares[j]), miss[axis]));
        };
        while let Some(k) = samples.next_if(|&k| base.space.piece_at(places[k]) <= piece) {
            ask(places[k], 0, corridor.points()[k], weights[k] / corridor.tolerance);
        }
        for Parameter { t, .. } in between.by_ref().take(SITES_OF_PIECE) {
            let site = Site::among(places, t);
            ask(t, 0, corridor.polyline.point(site), PULL_OF_LEGS / corridor.leg_limits[site.piece]);
        }
        // Where the limits are wide beside the pieces, this keeps the polygon in order.
        basis.nodes().for_each(|node| ask(node.place, 3, Vec3::zeros(), basis.width * node.weight));
    }
    base.moved(&squares.solve(), 1.0)
}

impl FeasibleCurve {
    /// With each piece in so many parts, and by its arc length if that keeps it in the corridor.
    pub fn remeshed(self, corridor: &Corridor, parts: usize) -> Self {
        let by_length = self.refitted(corridor, parts, |places| self.curve.lengths_to(places));
        by_length.or_else(|| self.refitted(corridor, parts, <[f64]>::to_vec)).unwrap_or(self)
    }

    /// `renamed` gives the new parameters for old ones.
    fn refitted(&self, corridor: &Corridor, parts: usize, renamed: impl Fn(&[f64]) -> Vec<f64>) -> Option<Self> {
        let old = &self.curve;
        let mut places = Vec::new();
        for basis in old.space.pieces.iter() {
            let count = parts * ORDER;
            places.extend((0..count).map(|k| basis.start + basis.width * k as f64 / count as f64));
        }
        places.push(old.space.domain()[1]);
        let lengths = renamed(&places);
        let breaks: Vec<f64> = lengths.iter().copied().step_by(ORDER).collect();
        let space = QuinticSpace::new(&breaks, corridor.is_closed());

        let mut points = vec![Vec3::zeros(); space.points()];
        if !corridor.is_closed() {
            points[0] = old.points[0];
            points[space.points() - 1] = old.points[old.points.len() - 1];
        }
        corridor.align_ends(&space, &mut points);
        let base = Quintic::new(space, points);
        let mut squares = StepSquares::free(&base.space, corridor.dim);
        squares.hold_ends(corridor.ends.map(|end| end.held_points().max(usize::from(!corridor.is_closed()))));
        for (k, (&t, &length)) in places.iter().zip(&lengths).enumerate().take(places.len() - 1) {
            let piece = k / ORDER;
            let (shares, miss) =
                (base.space.pieces[piece].at(length, 0), old.at(t, 0) - base.on_piece(piece, length, 0));
            (0..corridor.dim.count()).for_each(|axis| squares.ask(piece, |j| Vec3::ith(axis, shares[j]), miss[axis]));
        }
        let curve = base.moved(&squares.solve(), 1.0);

        let feet: Vec<f64> =
            self.constraints[..corridor.points().len()].iter().map(|constraint| constraint.place.t).collect();
        let constraints = corridor.constraints(&curve, &renamed(&feet));
        constraints.iter().all(|constraint| constraint.slack() > 0.0).then_some(Self { curve, constraints })
    }

    /// The curvature at the middle of a piece.
    pub fn curvature(&self, piece: usize) -> f64 {
        let basis = &self.curve.space.pieces[piece];
        Derivatives::at(&self.curve, piece, basis.start + basis.width / 2.0).curvature().norm()
    }
}
