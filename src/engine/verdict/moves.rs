//! Trying small moves from a point, where the Hessian cannot be trusted to speak for L.
//!
//! That is at a singular root, and next to a corner, a jump or a 0/0 of L. L is worked out in double-doubles after a
//! long and a short move, in both senses: along the weakest directions of the Hessian, along random ones, and along
//! single unknowns and pairs of them.

use super::evidence::Response;
use super::sharpen::derivatives;
use crate::base::number::{DOUBLE_BITS, Double, Number, Real, widened};
use crate::engine::case::Case;
use crate::engine::model::ValueEvaluator;
use crate::numerics::{Definiteness, Hessian};

/// The sizes of the moves, in legs. The long one shows a fall of high order, and the short one is
/// still far beyond the error of the point.
const LONG: f64 = 1e-4;
const SHORT: f64 = 1e-7;
/// Over the short move a slope keeps 1e-3 of its fall over the long one, and a parabola 1e-6.
const STEEP: f64 = 3e-5;
/// A jump keeps all of it, and a cusp such as that of a square root far less than this share.
const JUMP: f64 = 0.9;
/// Double-doubles leave about 1e-31 of the terms that make up L, and those may far exceed L.
const NOISE: f64 = 1e-26;
/// A smooth L that changes by this many noises in one sense changes by more than one in the other.
const CLEAR: f64 = 1e6;

const WEAKEST_DIRECTIONS: usize = 3;
const RANDOM_DIRECTIONS: usize = 12;
/// The operations for moves along single unknowns and pairs of them.
const BUDGET: usize = 8_000_000;

/// A root is pushed by this many legs to see if it slides. Where it does not, L rises well above its
/// noise, up to the tenth power of the push.
const SLIDE: f64 = 1e-2;
/// The way back down to the valley is damped by this share of the stiffness, and takes at most these steps.
const SLIDE_DAMPING: f64 = 1e-12;
const SLIDE_STEPS: usize = 8;

/// A direction in which L falls, and by how much over a long move.
struct WayDown {
    direction: Vec<f64>,
    fall: f64,
}

/// The moves that were tried from one point.
pub(super) struct Moves {
    pub response: Response,
    /// Those along the weakest directions of the Hessian come first, and then the steepest other one.
    ways_down: Vec<WayDown>,
}

struct Prober<'a> {
    values: ValueEvaluator<'a, Double>,
    x: &'a [Double],
    value: Double,
    noise: f64,
    leg: f64,
    response: Response,
}

impl Prober<'_> {
    /// How much lower L is after the move. NaN outside its domain, which is neither higher nor lower.
    fn fall(&mut self, direction: &[f64], size: f64) -> f64 {
        (self.value - self.values.at(&moved(self.x, direction, size * self.leg))).to_f64()
    }

    /// Whether L has no value at the `point` as it is reported, nor in some sense of a generic direction.
    fn is_at_edge(&mut self, point: &[f64], generic: &[f64]) -> bool {
        !self.values.at(&widened(point)).to_f64().is_finite()
            && [SHORT, -SHORT].into_iter().any(|size| self.fall(generic, size).is_nan())
    }

    /// Tries both senses, and gives those in which L falls.
    fn try_along(&mut self, direction: Vec<f64>) -> Vec<WayDown> {
        let opposite = direction.iter().map(|part| -part).collect();
        let mut ways_down = Vec::new();
        let mut changes = Vec::new();
        for direction in [direction, opposite] {
            let [long, short] = [LONG, SHORT].map(|size| self.fall(&direction, size));
            changes.push(long.abs());
            self.response.rises |= long < -self.noise || short < -self.noise;
            self.response.jumps |= short < -CLEAR * self.noise && short < JUMP * long;
            if long > self.noise || short > self.noise {
                self.response.falls = true;
                self.response.falls_steeply |= short > self.noise && short > STEEP * long.max(0.0);
                ways_down.push(WayDown { direction, fall: long.max(short) });
            }
        }
        self.response.levels_off |= changes.iter().any(|&change| change <= self.noise)
            && changes.iter().any(|&change| change > CLEAR * self.noise);
        ways_down
    }
}

impl Moves {
    /// `value` is L at `x`, for where a formula gives 0/0 there. `None` if L alone cannot be compiled.
    pub fn from(case: Case, x: &[Double], value: Double, hessian: &mut Hessian) -> Option<Self> {
        let mut values = case.model.values(case.precise_inputs(DOUBLE_BITS).ok()?, DOUBLE_BITS)?;
        let value = Some(values.at(x)).filter(|own| own.to_f64().is_finite()).unwrap_or(value);
        let affordable = BUDGET / (4 * values.cost());
        let mut prober = Prober {
            values,
            x,
            value,
            noise: noise(value, hessian),
            leg: case.model.formulation.legs(1.0),
            response: Response::default(),
        };

        let weakest = hessian.weakest_directions(WEAKEST_DIRECTIONS);
        let mut ways_down: Vec<WayDown> =
            weakest.into_iter().flat_map(|direction| prober.try_along(direction)).collect();
        if ways_down.is_empty() || !prober.response.rises {
            let one_sided = one_sided_directions(case, x, hessian);
            ways_down.extend(one_sided.into_iter().flat_map(|direction| prober.try_along(direction)));
        }
        let point: Vec<f64> = x.iter().map(Real::to_f64).collect();
        let dense = dense_directions(case, &point);
        prober.response.is_at_edge = dense.first().is_some_and(|generic| prober.is_at_edge(&point, generic));
        let others = dense.into_iter().chain(sparse_directions(&case.instance.scales, affordable));
        let steepest =
            others.flat_map(|direction| prober.try_along(direction)).max_by(|a, b| a.fall.total_cmp(&b.fall));
        ways_down.extend(steepest);
        Some(Self { response: prober.response, ways_down })
    }

    /// The largest part of each is one scale.
    pub fn into_ways_down(self) -> impl Iterator<Item = Vec<f64>> {
        self.ways_down.into_iter().map(|way| way.direction)
    }
}

/// At a corner the Hessian differs from side to side. These are the directions in which it loses its
/// sign just off the point, on the sides where it is nearest to doing so.
fn one_sided_directions(case: Case, x: &[Double], hessian: &mut Hessian) -> Vec<Vec<f64>> {
    let is_negative = hessian.definiteness() == Definiteness::Negative;
    let turned_up = |point: &[Double]| {
        let mut hessian = Hessian::new(derivatives(case, point).quadratic, &case.instance.scales);
        if is_negative {
            hessian.negate();
        }
        hessian
    };

    let offset = case.model.formulation.legs(SHORT);
    let mut directions = Vec::new();
    for side in turned_up(x).weakest_directions(WEAKEST_DIRECTIONS) {
        for sense in [offset, -offset] {
            let mut nearby = turned_up(&moved(x, &side, sense));
            if nearby.definiteness() != Definiteness::Positive {
                directions.extend(nearby.weakest_directions(1));
            }
        }
    }
    directions
}

fn moved(x: &[Double], direction: &[f64], distance: f64) -> Vec<Double> {
    x.iter().zip(direction).map(|(&x, &part)| x + Double::from_f64(distance) * Double::from_f64(part)).collect()
}

/// Random directions, each followed by the part of it along which the gradient just off the point
/// leads further away. That finds one ridge among many valleys, however many unknowns there are.
fn dense_directions(case: Case, x: &[f64]) -> Vec<Vec<f64>> {
    let scales = &case.instance.scales;
    let offset = case.model.formulation.legs(SHORT);
    let mut evaluator = case.evaluator();
    let mut random = fastrand::Rng::with_seed(9);
    let mut directions = Vec::new();
    for _ in 0..RANDOM_DIRECTIONS {
        let direction: Vec<f64> = scales.iter().map(|scale| scale * (2.0 * random.f64() - 1.0)).collect();
        let nearby: Vec<f64> = x.iter().zip(&direction).map(|(x, part)| x + offset * part).collect();
        let slopes = evaluator.evaluate(&nearby).gradient.iter().zip(&direction).zip(scales);
        let away: Vec<f64> =
            slopes.map(|((g, part), scale)| if g * part < 0.0 { -g * scale * scale } else { 0.0 }).collect();

        let size = case.instance.size(away.iter().copied());
        directions.push(direction);
        if size > 0.0 && size.is_finite() {
            directions.push(away.into_iter().map(|part| part / size).collect());
        }
    }
    directions
}

/// Single unknowns, and then sums and differences of two, nearest first: at most `count` in all.
fn sparse_directions(scales: &[f64], count: usize) -> impl Iterator<Item = Vec<f64>> {
    let m = scales.len();
    let singles = (0..m).map(|j| (j, j, 1.0));
    let pairs =
        (1..m).flat_map(move |apart| (apart..m).flat_map(move |j| [1.0, -1.0].map(|sign| (j - apart, j, sign))));
    singles.chain(pairs).take(count).map(move |(i, j, sign)| {
        let mut direction = vec![0.0; m];
        direction[i] = scales[i];
        direction[j] = sign * scales[j];
        direction
    })
}

fn noise(value: Double, hessian: &mut Hessian) -> f64 {
    NOISE * (value.to_f64().abs() + hessian.stiffness().typical.min(f64::MAX))
}

/// Whether a singular root lies in a level valley: pushed along its weakest direction and let down
/// again, it comes to rest somewhere else at the same `value`.
pub(super) fn slides(case: Case, x: &[Double], value: Double, hessian: &mut Hessian) -> bool {
    let push = case.model.formulation.legs(SLIDE);
    let noise = noise(value, hessian);
    let Some(direction) = hessian.weakest_directions(1).pop() else { return false };
    let mut pushed = moved(x, &direction, push);
    for _ in 0..SLIDE_STEPS {
        let quadratic = derivatives(case, &pushed).quadratic;
        if (quadratic.value - value).to_f64().abs() <= noise {
            return case.instance.size(pushed.iter().zip(x).map(|(&a, &b)| (a - b).to_f64())) > 0.1 * push;
        }
        let step = Hessian::new(quadratic, &case.instance.scales).damped_step(SLIDE_DAMPING);
        pushed.iter_mut().zip(step).for_each(|(x, step)| *x = *x + step);
    }
    false
}
