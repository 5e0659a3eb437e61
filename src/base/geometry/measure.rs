//! Length, bending, peak curvature, inflections and cusps of the curve that fills a gap.

use smallvec::SmallVec;

use super::inflection::{Inflections, Signs};
use super::ripple::{self, Spacing};
use super::{GaussNode, Layout, Vec3};
use crate::base::number::{array_of, in_widest_vectors};

/// The 8-point Gauss-Lobatto rule on [0, 1].
const LOBATTO_NODES: [f64; 8] = {
    let [a, b, c] = [0.064_129_925_745_196_69, 0.204_149_909_283_428_85, 0.395_350_391_048_760_6];
    [0.0, a, b, c, 1.0 - c, 1.0 - b, 1.0 - a, 1.0]
};
const LOBATTO_WEIGHTS: [f64; 8] = {
    let [a, b, c] = [0.105_352_113_571_753_02, 0.170_561_346_241_752_18, 0.206_229_397_329_351_94];
    [1.0 / 56.0, a, b, c, c, b, a, 1.0 / 56.0]
};

/// A piece that is not tame after this many halvings has a speed below about a millionth of its mean.
const HALVINGS: usize = 21;
/// Legs whose cosine is this near to -1 double back: that is an angle of 4e-5 at most.
const DOUBLES_BACK: f64 = 1e-9;
/// A curve whose depth is below this share of its width is plane but for rounding.
const PLANE: f64 = 1e-9;
/// A parameter this near to 0 or 1 is that end of a part, but for rounding.
const AT_END: f64 = 1e-12;

/// Length is good to 1e-8, and bending and peak curvature to 1e-5, relative.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    pub length: f64,
    /// ∫κ² ds.
    pub bending: f64,
    /// At a corner of a polygon it is the change of the unit tangent over the mean of the two legs.
    pub peak_curvature: f64,
    /// Changes of the sign of the curvature, but for those of a [`ripple`]. A curve that is not planar has none.
    pub inflections: usize,
    /// The curve stands still somewhere, or turns back. Unless it is [measured past that](Measurer::measure_past_rests),
    /// the other measures mean nothing.
    pub comes_to_rest: bool,
    /// How much of the bending the Gauss rule of the Lagrangian gets wrong.
    pub unresolved: f64,
}

/// What can be prepared for measuring every curve of one layout.
#[derive(Clone, Debug)]
pub(crate) struct Measurer {
    layout: Layout,
    /// By kind of piece: from the legs of the control polygon to the Bézier points of the velocity.
    hodographs: Vec<Vec<f64>>,
    inflections: Inflections,
}

impl Measurer {
    pub fn new(layout: Layout) -> Self {
        let d = layout.degree;
        let hodograph = |kind| {
            let rows = layout.extraction::<f64>(kind);
            let share =
                |j: usize, leg: usize| (leg + 1..=d).map(|k| rows[j + 1][k] - rows[j][k]).sum::<f64>() * d as f64;
            (0..d * d).map(|k| share(k / d, k % d)).collect()
        };
        Self { layout, hodographs: (0..layout.kinds()).map(hodograph).collect(), inflections: Inflections::new(d) }
    }

    /// Measures the curve with these control points, given in the normalised frame. `rule` is the Lagrangian's on each
    /// piece, and is empty if that has no integral.
    pub fn measure(&self, points: &[Vec3], rule: &[GaussNode<f64>], scratch: &mut Scratch) -> Measures {
        if self.layout.degree == 1 {
            return measure_polygon(points, self.layout.is_closed);
        }
        let eight = |chunk: &[GaussNode<f64>]| GaussNode {
            place: array_of(|k| chunk.get(k).map_or(0.5, |node| node.place)),
            weight: array_of(|k| chunk.get(k).map_or(0.0, |node| node.weight)),
        };
        scratch.rule.clear();
        scratch.rule.extend(rule.chunks(8).map(eight));
        in_widest_vectors(
            #[inline(always)]
            || measure(self, points, scratch),
        )
    }

    /// The length and the inflections of a curve that comes to rest. Its bending has no bound.
    pub fn measure_past_rests(&self, points: &[Vec3]) -> Measures {
        let unbounded = Measures { bending: f64::INFINITY, comes_to_rest: true, ..Measures::default() };
        if self.layout.degree == 1 {
            let Measures { length, inflections, .. } = measure_polygon(points, self.layout.is_closed);
            return Measures { length, inflections, ..unbounded };
        }
        let extent = extent(points);
        let (mut length, mut signs, mut spacing) = (0.0, Signs::default(), Spacing::default());
        let (mut velocity, mut coefficients) = (Vec::new(), Vec::new());
        for (piece, window) in points.windows(self.layout.degree + 1).enumerate() {
            self.write_velocity(piece, window, &mut velocity);
            if is_plane(extent) {
                self.inflections.scan(&velocity, extent.max(), &mut coefficients, &mut signs);
                spacing.see(piece, signs.changes);
            }
            length += length_of_part(&velocity, 0);
        }
        Measures { length, inflections: self.count_inflections(points, signs, spacing), ..unbounded }
    }

    /// Replaces `velocity` by the Bézier points of that on a piece, which has this `window` of control points.
    #[inline(always)]
    fn write_velocity(&self, piece: usize, window: &[Vec3], velocity: &mut Vec<Vec3>) {
        velocity.clear();
        for shares in self.hodographs[self.layout.kind(piece)].chunks_exact(window.len() - 1) {
            velocity
                .push(shares.iter().zip(window.windows(2)).fold(Vec3::zeros(), |sum, (w, p)| sum + (p[1] - p[0]) * *w));
        }
    }

    #[inline(always)]
    fn count_inflections(&self, points: &[Vec3], signs: Signs, spacing: Spacing) -> usize {
        let changes = match spacing.may_ripple(self.layout.pieces) {
            true => ripple::inflections_without_ripple(&self.tangents(points)).min(signs.changes),
            false => signs.changes,
        };
        paired_if_closed(changes, self.layout.is_closed)
    }

    /// At even steps along each piece.
    fn tangents(&self, points: &[Vec3]) -> Vec<Vec3> {
        let (mut velocity, mut tangents) = (Vec::new(), Vec::new());
        for (piece, window) in points.windows(self.layout.degree + 1).enumerate() {
            self.write_velocity(piece, window, &mut velocity);
            tangents.extend((0..ripple::SAMPLES).map(|step| {
                let t = (step as f64 + 0.5) / ripple::SAMPLES as f64;
                let mut blend = SmallVec::<[Vec3; 8]>::from_slice(&velocity);
                for end in (1..blend.len()).rev() {
                    (0..end).for_each(|k| blend[k] = blend[k].lerp(&blend[k + 1], t));
                }
                blend[0]
            }));
        }
        tangents
    }
}

/// Round a closed curve the changes of sign come in pairs, and one may lie on the seam.
fn paired_if_closed(changes: usize, is_closed: bool) -> usize {
    if is_closed { changes.next_multiple_of(2) } else { changes }
}

#[inline(always)]
fn extent(points: &[Vec3]) -> Vec3 {
    points.iter().fold(Vec3::zeros(), |extent, p| extent.sup(&p.abs()))
}

#[inline(always)]
fn is_plane(extent: Vec3) -> bool {
    extent.z <= PLANE * extent.x
}

/// A polygon has corners by nature, and comes to rest only where a leg vanishes or doubles back. A closed one ends on its
/// first point.
fn measure_polygon(points: &[Vec3], is_closed: bool) -> Measures {
    let extent = extent(points);
    let legs = points.windows(2).map(|pair| pair[1] - pair[0]);
    let mut before = legs.clone().next_back().filter(|_| is_closed).map(|leg| (leg.normalize(), leg.norm()));
    let (mut measures, mut signs) = (Measures::default(), Signs::default());
    for leg in legs {
        let length = leg.norm();
        measures.length += length;
        if length == 0.0 || !length.is_finite() {
            measures.comes_to_rest = true;
            continue;
        }
        let direction = leg / length;
        let Some((last_direction, last_length)) = before.replace((direction, length)) else { continue };
        measures.comes_to_rest |= last_direction.dot(&direction) < DOUBLES_BACK - 1.0;
        let curvature = 2.0 * (direction - last_direction).norm() / (last_length + length);
        measures.peak_curvature = measures.peak_curvature.max(curvature);
        if is_plane(extent) {
            signs.see_turn(last_direction.cross(&direction).z, extent.max() / length.min(last_length));
        }
    }
    Measures { inflections: paired_if_closed(signs.changes, is_closed), ..measures }
}

/// Of a part of a piece that has been halved this often. What is left around a point of rest is too short to matter.
fn length_of_part(velocity: &[Vec3], depth: usize) -> f64 {
    let d = velocity.len();
    let is_still = !velocity.iter().any(|v| v.norm_squared().is_normal());
    if (3 << depth >= d && is_tame(velocity)) || depth == HALVINGS || is_still {
        let (speeds, _) = sample(velocity, &LOBATTO_NODES);
        return speeds.iter().zip(LOBATTO_WEIGHTS).map(|(speed, weight)| speed * weight).sum();
    }
    let mut halves = velocity.to_vec();
    halve(&mut halves, 0, d);
    halves.chunks_exact(d).map(|half| length_of_part(half, depth + 1)).sum()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    /// The velocities of the parts still to measure, `degree` Bézier points each.
    parts: Vec<Vec3>,
    depths: Vec<usize>,
    coefficients: Vec<f64>,
    /// The nodes and weights of the Lagrangian's Gauss rule, padded to whole eights.
    rule: Vec<GaussNode<[f64; 8]>>,
}

#[inline(always)]
fn measure(measurer: &Measurer, points: &[Vec3], scratch: &mut Scratch) -> Measures {
    // With the degree known, the loops for the usual ones unroll and their divisions fold away.
    match measurer.layout.degree {
        3 => measure_degree(measurer, 3, points, scratch),
        5 => measure_degree(measurer, 5, points, scratch),
        degree => measure_degree(measurer, degree, points, scratch),
    }
}

#[inline(always)]
fn measure_degree(measurer: &Measurer, d: usize, points: &[Vec3], scratch: &mut Scratch) -> Measures {
    let (mut measures, mut signs, mut spacing) = (Measures::default(), Signs::default(), Spacing::default());
    let extent = extent(points);
    let Scratch { parts, depths, coefficients, rule } = scratch;
    for (piece, window) in points.windows(d + 1).enumerate() {
        measurer.write_velocity(piece, window, parts);
        if is_plane(extent) {
            measurer.inflections.scan(&parts[..d], extent.max(), coefficients, &mut signs);
            spacing.see(piece, signs.changes);
        }

        // The bending as the Lagrangian's rule sees it.
        let before = measures.bending;
        let mut by_rule = 0.0;
        for nodes in rule.iter() {
            let (speeds, squares) = sample(&parts[..d], &nodes.place);
            by_rule += (0..8).map(|k| nodes.weight[k] * speeds[k] * squares[k]).sum::<f64>();
        }

        // The true measures, on parts that are halved until they are tame.
        depths.clear();
        depths.push(0);
        while let Some(depth) = depths.pop() {
            let start = parts.len() - d;
            // The rule is too short for a whole piece of a high degree, however tame.
            if 3 << depth >= d && is_tame(&parts[start..][..d]) {
                add_part(&parts[start..][..d], &mut measures);
                parts.truncate(start);
            } else if depth < HALVINGS {
                halve(parts, start, d);
                depths.extend([depth + 1; 2]);
            } else {
                return Measures { comes_to_rest: true, ..measures };
            }
        }
        if !rule.is_empty() {
            measures.unresolved += (measures.bending - before - by_rule).abs();
        }
    }
    let inflections = measurer.count_inflections(points, signs, spacing);
    Measures { inflections, peak_curvature: measures.peak_curvature.sqrt(), ..measures }
}

/// Whether the velocity stays so near one value that a short rule integrates the speed well.
#[inline(always)]
fn is_tame(velocity: &[Vec3]) -> bool {
    let middle = (velocity[0] + velocity[velocity.len() - 1]) * 0.5;
    let reach = 0.09 * middle.norm_squared();
    velocity.iter().all(|v| (v - middle).norm_squared() < reach)
}

/// Replaces the last part, the `d` points from `start` on, by its two halves, each over [0, 1] again.
#[inline(always)]
fn halve(parts: &mut Vec<Vec3>, start: usize, d: usize) {
    parts.resize(start + 2 * d, Vec3::zeros());
    let (second, first) = parts[start..][..2 * d].split_at_mut(d);
    for end in (0..d).rev() {
        first[d - 1 - end] = second[0] * 0.5;
        for k in 0..end {
            second[k] = (second[k] + second[k + 1]) * 0.5;
        }
        second[end] *= 0.5;
    }
}

/// While measuring, `peak_curvature` holds its square.
#[inline(always)]
fn add_part(velocity: &[Vec3], measures: &mut Measures) {
    let mut at = LOBATTO_NODES;
    let (speeds, mut squares) = sample(velocity, &at);
    let lengths: [f64; 8] = array_of(|k| LOBATTO_WEIGHTS[k] * speeds[k]);
    measures.length += folded(lengths, |a, b| a + b);
    measures.bending += folded(array_of(|k| lengths[k] * squares[k]), |a, b| a + b);
    if folded(squares, |a, b| if a > b { a } else { b }) <= 0.9 * measures.peak_curvature {
        return;
    }
    let highest = |values: &[f64; 8]| (1..8).fold(0, |best, k| if values[k] > values[best] { k } else { best });
    let mut best = highest(&squares);

    // Most peaks are on a knot. That needs no closer look if the curvature falls away from it steeply.
    let falls = |k: [usize; 3]| squares[k[0]] - squares[k[1]] > 0.25 * (squares[k[0]] - squares[k[2]]).abs();
    if (best == 0 && falls([0, 1, 2])) || (best == 7 && falls([7, 6, 5])) {
        measures.peak_curvature = measures.peak_curvature.max(squares[best]);
        return;
    }
    for _ in 0..2 {
        let (from, to) = (at[best.saturating_sub(1)], at[(best + 1).min(7)]);
        at = array_of(|k| from + (to - from) * (k as f64 / 7.0));
        squares = sample(velocity, &at).1;
        best = highest(&squares);
        if at[best] < AT_END || at[best] > 1.0 - AT_END {
            break;
        }
    }
    // The top of the parabola through the best three, if it lies between them.
    let middle = best.clamp(1, 6);
    let (slope, bend) =
        (squares[middle + 1] - squares[middle - 1], 2.0 * squares[middle] - squares[middle - 1] - squares[middle + 1]);
    let top = if slope.abs() < 2.0 * bend { squares[middle] + slope * slope / (8.0 * bend) } else { squares[best] };
    measures.peak_curvature = measures.peak_curvature.max(top);
}

/// Combines eight values by halves, as vector instructions do.
#[inline(always)]
fn folded(values: [f64; 8], f: impl Fn(f64, f64) -> f64) -> f64 {
    let four: [f64; 4] = array_of(|k| f(values[k], values[k + 4]));
    f(f(four[0], four[2]), f(four[1], four[3]))
}

/// The speed and the squared curvature at eight parameters.
#[inline(always)]
fn sample(velocity: &[Vec3], at: &[f64; 8]) -> ([f64; 8], [f64; 8]) {
    // Horner's rule in the Bernstein basis, for the velocity and its derivative together.
    let degree = velocity.len() - 1;
    let (mut v, mut a) = ([[0.0; 8]; 3], [[0.0; 8]; 3]);
    let (mut power, mut binomial) = ([1.0; 8], 1.0);
    for j in 0..=degree {
        let (point, next) = (velocity[j] * binomial, binomial * (degree - j) as f64);
        for axis in 0..3 {
            v[axis] = array_of(|k| v[axis][k] * (1.0 - at[k]) + point[axis] * power[k]);
        }
        if j < degree {
            let leg = (velocity[j + 1] - velocity[j]) * next;
            for axis in 0..3 {
                a[axis] = array_of(|k| a[axis][k] * (1.0 - at[k]) + leg[axis] * power[k]);
            }
        }
        power = array_of(|k| power[k] * at[k]);
        binomial = next / (j + 1) as f64;
    }
    let speed2: [f64; 8] = array_of(|k| v[0][k] * v[0][k] + v[1][k] * v[1][k] + v[2][k] * v[2][k]);
    let cross = |i: usize, j: usize, k: usize| (v[i][k] * a[j][k] - v[j][k] * a[i][k]).powi(2);
    let squares =
        array_of(|k| (cross(0, 1, k) + cross(1, 2, k) + cross(2, 0, k)) / (speed2[k] * speed2[k] * speed2[k]));
    (array_of(|k| speed2[k].sqrt()), squares)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::geometry::Curve;

    fn measured(layout: Layout, points: &[[f64; 3]]) -> Measures {
        let points: Vec<Vec3> = points.iter().map(|&p| p.into()).collect();
        Measurer::new(layout).measure(&points, &[], &mut Scratch::default())
    }

    #[test]
    fn measures_agree_with_dense_sampling() {
        let mut random = fastrand::Rng::with_seed(7);
        for case in 0..40 {
            let layout = Layout::open(2 + case % 4, 1 + case % 3);
            let depth = f64::from(u8::from(case % 5 == 0));
            let point = |k| [k as f64 + 0.8 * random.f64(), 2.0 * random.f64(), depth * random.f64()];
            let points: Vec<_> = (0..layout.points()).map(point).collect();
            let (ours, curve) = (measured(layout, &points), Curve::with_knots(&points, &layout.knots(), None).unwrap());
            let steps = 24_000;
            let jets: Vec<_> = (0..steps).map(|k| curve.jet((k as f64 + 0.5) / steps as f64)).collect();
            let sum = |power| {
                jets.iter().map(|j| j.velocity.norm() * j.curvature().norm().powi(power)).sum::<f64>() / steps as f64
            };
            let corners = curve.pieces().flat_map(|(from, to)| [from, to - 1e-13]).map(|t| curve.jet(t));
            let peak = jets.iter().copied().chain(corners).map(|j| j.curvature().norm()).fold(0.0, f64::max);
            let turns: Vec<_> = jets.iter().map(|j| j.velocity.cross(&j.acceleration).z > 0.0).collect();
            let changes = turns.windows(2).filter(|w| w[0] != w[1]).count();
            assert!((ours.length / sum(0) - 1.0).abs() < 1e-8, "{case}: {ours:?} {}", sum(0));
            assert!((ours.bending / sum(2) - 1.0).abs() < 1e-5, "{case}: {ours:?} {}", sum(2));
            assert!((ours.peak_curvature / peak - 1.0).abs() < 1e-5, "{case}: {ours:?} {peak}");
            assert_eq!(ours.inflections, if depth == 0.0 { changes } else { 0 }, "{case}");
        }
    }

    #[test]
    fn a_cusp_is_found_between_samples_and_on_a_line() {
        let cubic = Layout::open(3, 1);
        let polygon = |x: [f64; 4], y: [f64; 4]| [0, 1, 2, 3].map(|k| [x[k], y[k], 0.0]);
        assert!(measured(cubic, &polygon([0.0, 1.0, 0.0, 1.0], [0.0, 1.0, 1.0, 0.0])).comes_to_rest);
        assert!(measured(cubic, &polygon([0.0, 2.3, -1.1, 1.0], [0.0; 4])).comes_to_rest);
        assert!(!measured(cubic, &polygon([0.0, 0.9, 0.1, 1.0], [0.0, 1.0, 1.0, 0.0])).comes_to_rest);
    }
}
