//! Lowering the energy inside the corridor, by Gauss-Newton steps with barriers. No step ever leaves it.

use rayon::prelude::*;

use super::barrier::{Barrier, BarrierRow};
use super::bending::{ask_for_less, energy, energy_of_piece};
use super::corridor::{Constraint, Corridor, End};
use super::lobes::PolygonTurn;
use super::start::FeasibleCurve;
use super::step::StepSquares;
use crate::base::geometry::{Dim, Vec3};
use crate::base::monitor::checkpoint;
use crate::fit::quintic::Quintic;
use crate::fit::scatter::normals;

const MOST_STEPS: usize = 150;
/// A step is halved up to so many times. One that keeps this share of its length lets the barriers ease.
const HALVINGS: usize = 25;
const GOOD_SHARE: f64 = 0.2;
/// A step uses at most this share of any slack.
const SHARE_OF_SLACK: f64 = 0.95;
/// The descent ends when for so many steps no point has moved by this share of the room that active constraints keep.
const STILL: f64 = 0.5;
const STILL_STEPS: usize = 3;
/// The barriers of a piece start with this share of the greatest energy of any piece.
const FIRST_WEIGHT: f64 = 0.3;
/// They keep this share of ∫κ⁴ ds, and of the energy of a single sway of the whole curve through the tolerance. Among
/// curves that are all as fair, such as circles, that picks the one in the middle of the corridor.
const CENTRING: f64 = 1e-5;
const SWAY: f64 = 10.0;
/// The slack of a turn, an angle, starts at no less than this times tolerance / length of its piece.
const FIRST_TURN: f64 = 0.1;
/// An active turn keeps a slack of this times tolerance / (length of the curve × number of control points).
const LEAST_TURN: f64 = 3.0;
/// Turns cannot all get their signs if a step is cut to this share. Those resist that come to this share of the most.
const STALLED_SHARE: f64 = 1e-3;
const STUBBORN_SHARE: f64 = 0.7;
/// A merit may rise by this share of itself.
const ROUNDING: f64 = 1e-13;
/// Fewer are not worth a thread.
const CONSTRAINTS_OF_TASK: usize = 4096;

/// A control point that is to turn to one side.
#[derive(Clone, Copy)]
struct SignedTurn {
    point: usize,
    sign: f64,
    /// The angle by which it may still turn to the other.
    grace: f64,
    /// Whether it did so at first.
    is_flipped: bool,
    barrier: Barrier,
}

impl SignedTurn {
    fn slack(&self, curve: &Quintic) -> f64 {
        PolygonTurn::at(curve, self.point).map_or(1.0, |turn| self.sign * turn.angle + self.grace)
    }
}

pub(super) struct InteriorPoint<'a> {
    corridor: &'a Corridor,
    state: FeasibleCurve,
    /// One for each constraint, and the least weight of each.
    barriers: Vec<Barrier>,
    floors: Vec<f64>,
    turns: Vec<SignedTurn>,
}

impl<'a> InteriorPoint<'a> {
    pub fn new(corridor: &'a Corridor, state: FeasibleCurve) -> Self {
        let space = &state.curve.space;
        let mut counts = vec![0.0; space.pieces.len()];
        state.constraints.iter().for_each(|constraint| counts[constraint.place.piece] += 1.0);
        let greatest = (0..counts.len()).map(|piece| energy_of_piece(&state.curve, piece)).fold(0.0, f64::max);
        let length = space.domain()[1] - space.domain()[0];
        let sway = SWAY * corridor.tolerance.powi(2) / length.powi(6);
        let floors: Vec<f64> = (0..counts.len())
            .map(|piece| (CENTRING * state.curvature(piece).powi(4) + sway) * space.pieces[piece].width / counts[piece])
            .collect();

        let barrier = |constraint: &Constraint| {
            let piece = constraint.place.piece;
            let weight = FIRST_WEIGHT * greatest / counts[piece];
            Barrier::centred(weight.max(floors[piece]), constraint.slack())
        };
        let barriers = state.constraints.iter().map(barrier).collect();
        let floors = state.constraints.iter().map(|constraint| floors[constraint.place.piece]).collect();
        Self { corridor, state, barriers, floors, turns: Vec::new() }
    }

    /// Near the middle of the corridor a barrier is its weight times |offset|². So these weights, one for each
    /// constraint, are kept as the barriers' least.
    pub fn charge(&mut self, prices: &[f64]) {
        for ((barrier, floor), &price) in self.barriers.iter_mut().zip(&mut self.floors).zip(prices) {
            *floor = floor.max(price);
            barrier.raise(price);
        }
    }

    /// Each control point whose sign is not zero is to turn to that side.
    pub fn with_signs(mut self, signs: &[f64]) -> Self {
        let curve = &self.state.curve;
        let weight = self.barriers.iter().map(|barrier| barrier.weight).sum::<f64>() / signs.len() as f64;
        for (point, &sign) in signs.iter().enumerate().filter(|(_, sign)| **sign != 0.0) {
            let Some(turn) = PolygonTurn::at(curve, point) else { continue };
            let piece = curve.space.piece_at(curve.space.greville(point));
            let width = curve.space.pieces[piece].width;
            let slack = turn.angle.abs().max(FIRST_TURN * self.corridor.tolerance / width);
            let grace = slack - sign * turn.angle;
            self.turns.push(SignedTurn {
                point,
                sign,
                grace,
                is_flipped: sign * turn.angle <= 0.0,
                barrier: Barrier::centred(weight, slack),
            });
        }
        self
    }

    fn least_turn(&self) -> f64 {
        let space = &self.state.curve.space;
        LEAST_TURN * self.corridor.tolerance / (space.domain()[1] * space.points() as f64)
    }

    /// If some turns still have the wrong sign, the control points that resist the most.
    pub fn stubborn_points(&self) -> Vec<usize> {
        if self.turns.iter().all(|turn| turn.slack(&self.state.curve) > turn.grace) {
            return Vec::new();
        }
        let flipped = || self.turns.iter().filter(|turn| turn.is_flipped);
        let resistance = |turn: &SignedTurn| turn.barrier.multiplier * turn.grace;
        let most = flipped().map(resistance).fold(0.0, f64::max);
        flipped().filter(|turn| resistance(turn) >= STUBBORN_SHARE * most).map(|turn| turn.point).collect()
    }

    pub fn state(&self) -> &FeasibleCurve {
        &self.state
    }

    pub fn into_state(self) -> FeasibleCurve {
        self.state
    }

    /// Active constraints keep about this slack.
    pub fn descend(&mut self, least_slack: f64) {
        let mut still = 0;
        for _ in 0..MOST_STEPS {
            checkpoint();
            let moves = self.newton_step();
            let Some(share) = self.advance(&moves) else { return };
            let farthest = moves.iter().map(Vec3::norm).fold(0.0, f64::max);
            let has_grace = self.withdraw_grace();
            if share >= GOOD_SHARE {
                self.ease(least_slack);
            }
            still = if farthest < STILL * least_slack * self.corridor.tolerance && !has_grace { still + 1 } else { 0 };
            if still == STILL_STEPS || (has_grace && share < STALLED_SHARE) {
                return;
            }
        }
    }

    fn ease(&mut self, least_slack: f64) {
        for (barrier, &floor) in self.barriers.iter_mut().zip(&self.floors) {
            barrier.ease(least_slack, floor);
        }
        let least_turn = self.least_turn();
        for turn in self.turns.iter_mut() {
            turn.barrier.ease(least_turn, 0.0);
        }
    }

    /// Takes it from each turn that has no more need of it. Whether any is left.
    fn withdraw_grace(&mut self) -> bool {
        for turn in self.turns.iter_mut().filter(|turn| turn.slack(&self.state.curve) > 2.0 * turn.grace) {
            turn.grace = 0.0;
        }
        self.turns.iter().any(|turn| turn.grace > 0.0)
    }

    fn newton_step(&self) -> Vec<Vec3> {
        let FeasibleCurve { curve, constraints } = &self.state;
        let dim = self.corridor.dim;
        let mut squares = StepSquares::across(curve, dim);
        squares.hold_ends(self.corridor.ends.map(End::held_points));

        let mut order: Vec<(usize, usize)> =
            constraints.iter().map(|constraint| constraint.place.piece).zip(0..).collect();
        order.sort();
        let mut order = order.into_iter().peekable();
        let before = |turn: &SignedTurn| curve.space.neighbours(turn.point)[0].unwrap_or(0);
        let mut turns: Vec<&SignedTurn> = self.turns.iter().collect();
        turns.sort_by_key(|turn| before(turn));
        let mut turns = turns.into_iter().peekable();

        let last = curve.space.pieces.len() - 1;
        for (piece, basis) in curve.space.pieces.iter().enumerate() {
            ask_for_less(&mut squares, curve, piece, dim);
            while let Some((_, k)) = order.next_if(|&(own, _)| own == piece) {
                let shares = basis.at(constraints[k].place.t, 0);
                constraint_rows(&constraints[k], self.barriers[k], dim, |pull, right| {
                    squares.ask(piece, |j| pull * shares[j], right)
                });
            }
            while let Some(turn) = turns.next_if(|turn| before(turn).min(last) == piece) {
                let Some(PolygonTurn { slopes, .. }) = PolygonTurn::at(curve, turn.point) else { continue };
                let BarrierRow { size, right } = turn.barrier.row(turn.slack(curve));
                let slope = |j: usize| slopes.get((piece + j).wrapping_sub(before(turn))).copied().unwrap_or_default();
                squares.ask(piece, |j| slope(j) * (turn.sign * size), right + size * turn.grace);
            }
        }
        squares.solve()
    }

    fn merit(&self, state: &FeasibleCurve) -> f64 {
        let constraints =
            self.barriers.iter().zip(&state.constraints).map(|(barrier, constraint)| barrier.merit(constraint.slack()));
        let turns = self.turns.iter().map(|turn| turn.barrier.merit(turn.slack(&state.curve)));
        energy(&state.curve) + constraints.chain(turns).sum::<f64>()
    }

    /// The share of the moves at which, to first order, some slack is nearly used up.
    fn longest_share(&self, moves: &[Vec3]) -> f64 {
        let FeasibleCurve { curve, constraints } = &self.state;
        let motion = Quintic::new(curve.space.clone(), moves.to_vec());
        let of_constraint = |constraint: &Constraint| {
            let moved = motion.at_place(constraint.place, 0) / constraint.limit;
            let moved = moved - constraint.slide.map_or(Vec3::zeros(), |slide| slide * slide.dot(&moved));
            let (outwards, square) = (-constraint.offset.dot(&moved), moved.norm_squared());
            let spare = SHARE_OF_SLACK * constraint.slack();
            spare / (outwards + (outwards * outwards + square * spare).sqrt())
        };
        let of_turn = |turn: &SignedTurn| {
            let [before, after] = curve.space.neighbours(turn.point);
            let slopes = PolygonTurn::at(curve, turn.point)?.slopes;
            let change: f64 =
                [before?, turn.point, after?].iter().zip(slopes).map(|(&k, slope)| slope.dot(&moves[k])).sum();
            Some(SHARE_OF_SLACK * turn.slack(curve) / (turn.grace - turn.sign * change).max(0.0))
        };
        constraints.iter().map(of_constraint).chain(self.turns.iter().filter_map(of_turn)).fold(1.0, f64::min)
    }

    /// Takes a share of the moves that lowers the merit, and gives that share.
    fn advance(&mut self, moves: &[Vec3]) -> Option<f64> {
        let merit = self.merit(&self.state);
        let has_grace = self.turns.iter().any(|turn| turn.grace > 0.0);
        let shares = std::iter::successors(Some(self.longest_share(moves)), |share| Some(share / 2.0));
        let (share, next) = shares.take(HALVINGS).find_map(|share| {
            let curve = self.state.curve.moved(moves, share);
            let renewed = |old: &Constraint| {
                Some(self.corridor.constraint(&curve, old.correspondence, old.place)).filter(|new| new.slack() > 0.0)
            };
            let constraints = self
                .state
                .constraints
                .par_iter()
                .with_min_len(CONSTRAINTS_OF_TASK)
                .map(renewed)
                .collect::<Option<_>>()?;
            let next = FeasibleCurve { curve, constraints };
            let is_better = match has_grace {
                true => self.turns.iter().all(|turn| turn.slack(&next.curve) > share * turn.grace),
                false => self.merit(&next) <= merit + ROUNDING * merit.abs(),
            };
            is_better.then_some((share, next))
        })?;
        for (barrier, (old, new)) in self.barriers.iter_mut().zip(self.state.constraints.iter().zip(&next.constraints))
        {
            barrier.follow([old.slack(), new.slack()], share);
        }
        for turn in &mut self.turns {
            let before = turn.slack(&self.state.curve);
            turn.grace *= 1.0 - share;
            turn.barrier.follow([before, turn.slack(&next.curve)], share);
        }
        self.state = next;
        Some(share)
    }
}

/// Gives `ask` each row of a constraint's model: a pull on the curve's point, and a right side.
fn constraint_rows(constraint: &Constraint, barrier: Barrier, dim: Dim, mut ask: impl FnMut(Vec3, f64)) {
    let any_axis = || constraint.slide.and_then(|slide| normals(slide, dim).next()).unwrap_or(Vec3::x());
    let across =
        constraint.offset - constraint.slide.map_or(Vec3::zeros(), |slide| slide * slide.dot(&constraint.offset));
    let radial = across.try_normalize(0.0).unwrap_or_else(any_axis);

    // The slack is 1 - |offset|², whose own curvature holds the point in every direction that changes the offset.
    let (length, slack) = (constraint.offset.norm(), constraint.slack());
    let holding = barrier.multiplier.sqrt();
    let size = holding * (1.0 + 2.0 * length * length / slack).sqrt();
    ask(radial * (size / constraint.limit), barrier.weight / slack * length / size);
    match constraint.slide {
        Some(_) if dim.count() == 2 => {}
        Some(slide) => ask(slide.cross(&radial) * (holding / constraint.limit), 0.0),
        None => normals(radial, dim).for_each(|normal| ask(normal * (holding / constraint.limit), 0.0)),
    }
}
