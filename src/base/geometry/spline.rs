//! B-spline algebra that needs only + - * /, so that it runs on floats and on exact rationals alike.

use std::array::from_fn;

use super::field::Field;
use super::{Basis, Blend, Side};

pub(crate) fn difference<T: Field>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    from_fn(|k| a[k].clone() - b[k].clone())
}

pub(crate) fn dot<T: Field>(a: &[T; 3], b: &[T; 3]) -> T {
    a.iter().zip(b).fold(T::from(0), |sum, (a, b)| sum + a.clone() * b.clone())
}

/// The part of `v` at right angles to `along`, which is not zero.
pub(crate) fn rejection<T: Field>(v: &[T; 3], along: &[T; 3]) -> [T; 3] {
    let share = dot(v, along) / dot(along, along);
    from_fn(|k| v[k].clone() - share.clone() * along[k].clone())
}

/// There are `points + degree + 1` knots, in order, around a domain that is not empty.
/// Weights, if any, are positive and one to a point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline<T> {
    pub degree: usize,
    pub knots: Vec<T>,
    pub points: Vec<[T; 3]>,
    pub weights: Option<Vec<T>>,
}

impl<T: Field> Spline<T> {
    pub fn basis(&self) -> Basis<'_, T> {
        Basis::new(&self.knots, self.degree)
    }

    pub fn map<U>(&self, f: impl Fn(&T) -> U) -> Spline<U> {
        Spline {
            degree: self.degree,
            knots: self.knots.iter().map(&f).collect(),
            points: self.points.iter().map(|p| p.each_ref().map(&f)).collect(),
            weights: self.weights.as_ref().map(|w| w.iter().map(&f).collect()),
        }
    }

    /// Turns the curve round. Knots change sign, which loses no digits.
    pub fn reverse(&mut self) {
        self.points.reverse();
        self.knots.reverse();
        for knot in &mut self.knots {
            *knot = T::from(0) - knot.clone();
        }
        if let Some(weights) = &mut self.weights {
            weights.reverse();
        }
    }

    /// Rewrites the same curve so that it starts and ends on a control point.
    pub fn clamp(&mut self) {
        for _ in Side::BOTH {
            self.start_at(self.knots[self.degree].clone());
            self.reverse();
        }
    }

    /// Keeps the curve from a parameter on, which lies before its end. If it lies before its start too, the first piece is extended.
    pub fn start_at(&mut self, start: T) {
        let d = self.degree;

        // Drop the points that act only before it.
        let dead = self.knots[d + 1..].iter().take_while(|&knot| *knot <= start).count();
        self.knots.drain(..dead);
        self.points.drain(..dead);
        if let Some(weights) = &mut self.weights {
            weights.drain(..dead);
        }

        // Insert it as a knot until it has full multiplicity.
        if self.knots[1] != start {
            let Self { knots, points, weights, .. } = self;
            let step = |Blend { j, offset, width }: Blend<T>| blend(points, weights.as_deref_mut(), j, offset / width);
            Basis::new(knots, d).span(0).de_boor(|_| start.clone(), step);
        }
        self.knots[..=d].fill(start);
    }

    /// Control point number `k`, counted from the gap, of the curve on that side of it.
    pub fn outward(&self, side: Side, k: usize) -> &[T; 3] {
        &self.points[counted_from_gap(side, k, self.points.len())]
    }

    /// The curvature vector at the gap, for a clamped curve whose last leg is not zero.
    pub fn end_curvature(&self, side: Side) -> [T; 3] {
        let d = self.degree;
        if d < 2 {
            return from_fn(|_| T::from(0));
        }
        let knot = |k| self.knots[counted_from_gap(side, k, self.knots.len())].clone();
        let mut factor = T::from(d as i32 - 1) / T::from(d as i32) * (knot(d + 1) - knot(0)) / (knot(d + 2) - knot(0));
        if let Some(weights) = &self.weights {
            let w = |k| weights[counted_from_gap(side, k, weights.len())].clone();
            factor = factor * (w(0) / w(1)) * (w(2) / w(1));
        }
        let leg = |k| difference(self.outward(side, k + 1), self.outward(side, k));
        let first = leg(0);
        factor = factor / dot(&first, &first);
        rejection(&leg(1), &first).map(|c| c * factor.clone())
    }

    /// For such a curve, κ_s N + κτ B at the gap, going into it, times the length of the last leg.
    pub fn end_curvature_rate(&self, side: Side) -> [T; 3] {
        let [velocity, acceleration, jerk] = self.end_derivatives(side);
        let speed2 = dot(&velocity, &velocity);
        let lag = T::from(3) * dot(&velocity, &acceleration) / speed2.clone();
        let across = rejection(&from_fn(|k| jerk[k].clone() - lag.clone() * acceleration[k].clone()), &velocity);

        // The derivatives lead away from the gap, and the velocity is a multiple of the leg.
        let leg = difference(self.outward(side, 1), self.outward(side, 0));
        let factor = (T::from(0) - dot(&leg, &leg)) / dot(&velocity, &leg) / speed2;
        across.map(|c| c * factor.clone())
    }

    /// The first three derivatives at the gap, by a parameter that leads away from it.
    fn end_derivatives(&self, side: Side) -> [[T; 3]; 3] {
        let d = self.degree;
        let knot = |k| self.knots[counted_from_gap(side, k, self.knots.len())].clone();
        let span = |from, to| if side == Side::Left { knot(from) - knot(to) } else { knot(to) - knot(from) };

        // Differences of the weighted points about the end, with the weight as a fourth coordinate.
        let homogeneous = |k: usize| -> [T; 4] {
            let weight = self.weights.as_ref().map_or(T::from(1), |w| w[counted_from_gap(side, k, w.len())].clone());
            let offset = difference(self.outward(side, k), self.outward(side, 0));
            from_fn(|axis| offset.get(axis).map_or(weight.clone(), |c| c.clone() * weight.clone()))
        };
        let mut rows: Vec<[T; 4]> = (0..=d.min(3)).map(homogeneous).collect();
        let mut derivatives = vec![rows[0].clone()];
        for order in 1..=3 {
            let step = |j: usize| {
                let factor = T::from((d + 1 - order) as i32) / span(j + order, j + d + 1);
                from_fn(|axis| (rows[j + 1][axis].clone() - rows[j][axis].clone()) * factor.clone())
            };
            rows = (0..rows.len().saturating_sub(1)).map(step).collect();
            derivatives.push(rows.first().cloned().unwrap_or_else(|| from_fn(|_| T::from(0))));
        }

        // Leibniz's rule for the weighted curve, solved for the curve.
        let part = |order: usize, axis: usize| derivatives[order][axis].clone();
        let weight = |order: usize, times: i32| part(order, 3) * T::from(times);
        let first: [T; 3] = from_fn(|k| part(1, k) / weight(0, 1));
        let second: [T; 3] = from_fn(|k| (part(2, k) - weight(1, 2) * first[k].clone()) / weight(0, 1));
        let third = from_fn(|k| {
            (part(3, k) - weight(1, 3) * second[k].clone() - weight(2, 3) * first[k].clone()) / weight(0, 1)
        });
        [first, second, third]
    }
}

/// Moves point `j` by the ratio `t` towards the next, in homogeneous coordinates if there are weights.
fn blend<T: Field>(points: &mut [[T; 3]], weights: Option<&mut [T]>, j: usize, mut t: T) {
    if let Some(weights) = weights {
        let next = t.clone() * weights[j + 1].clone();
        weights[j] = (T::from(1) - t) * weights[j].clone() + next.clone();
        t = next / weights[j].clone();
    }
    let step = difference(&points[j + 1], &points[j]);
    points[j] = from_fn(|k| points[j][k].clone() + t.clone() * step[k].clone());
}

fn counted_from_gap(side: Side, k: usize, len: usize) -> usize {
    match side {
        Side::Left => len - 1 - k,
        Side::Right => k,
    }
}
