//! A visible curve as it leads away from the gap, sampled so finely that it counts as a polyline.

use nalgebra::Matrix3;

use crate::base::geometry::{Curve, Point, Polyline, Side, Site, Vec3};

/// In chords of the gap: the arc length that is looked at. What lies further has little to say.
pub(crate) const REACH: f64 = 12.0;
/// The sag of a segment is then some 1e-6 of a pattern's period.
const SAMPLES: usize = 2400;
/// Chords on each piece, to find where the reach ends.
const ROUGH_CHORDS: usize = 4;
/// Steps along which the swings of the tangent are counted: enough for dozens, and too few to see noise.
const SWING_STEPS: usize = 160;
/// A swing is at least this share of the widest, and at least this many radians.
const SWING_SHARE: f64 = 0.4;
const LEAST_SWING: f64 = 0.02;
/// Of the power method. A trail is far longer than wide, so each gains a digit or more.
const AXIS_ROUNDS: usize = 8;
/// In those steps: a trail that goes back further along the axis has loops, and not just noise.
const LONGEST_SETBACK: f64 = 0.3;

/// What equal steps along a curve are steps of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    ArcLength,
    /// The curve's own parameter, in which a pattern that fades or mixes is often simpler.
    Parameter,
    /// The distance along one straight axis, over which a wave of any height has even periods.
    Advance,
}

pub(super) struct Trail {
    /// From the gap outwards, relative to an origin near it.
    polyline: Polyline,
    /// How far out each point is by the curve's parameter.
    parameters: Vec<f64>,
    /// The same along the axis. Empty unless the trail keeps going along that.
    advances: Vec<f64>,
}

/// How a trail wanders.
#[derive(Clone, Copy, Default)]
pub(super) struct Rhythm {
    /// How often the tangent turns back, once its steady turning is taken off. A period has two.
    pub swings: usize,
    /// In radians, from one extreme to the other.
    pub width: f64,
    /// In radians, whichever way.
    pub turning: f64,
    /// The best correlation of its swinging with itself further on, up to 1.
    pub likeness: f64,
}

impl Trail {
    pub fn new(curve: &Curve, side: Side, origin: Point, chord: f64) -> Self {
        let pieces: Box<dyn Iterator<Item = (f64, f64)>> = match side {
            Side::Left => Box::new(curve.pieces().rev().map(|(from, to)| (to, from))),
            Side::Right => Box::new(curve.pieces()),
        };
        let at = |t: f64| Point::from(curve.point_at(t)) - origin;
        let between = |(from, to): (f64, f64), k: usize, count: usize| from + (to - from) * k as f64 / count as f64;

        let mut total = 0.0;
        let mut near = Vec::new();
        for piece in pieces {
            let length =
                Polyline::new((0..=ROUGH_CHORDS).map(|k| at(between(piece, k, ROUGH_CHORDS))).collect()).length();
            near.push((piece, length));
            total += length;
            if total > REACH * chord {
                break;
            }
        }

        let start = near.first().map_or(0.0, |&((from, _), _)| from);
        let mut places = vec![start];
        for (piece, length) in near {
            let count = if curve.degree() == 1 { 1 } else { (SAMPLES as f64 * length / total).ceil() as usize };
            places.extend((1..=count).map(|k| between(piece, k, count)));
        }
        Self {
            polyline: Polyline::new(places.iter().map(|&t| at(t)).collect()),
            parameters: places.iter().map(|t| (t - start).abs()).collect(),
            advances: Vec::new(),
        }
    }

    /// Marks the advance along the line that fits both trails best, if they keep going along it.
    pub fn mark_advance(both: &mut [Self; 2]) {
        let step = both[0].extent(Pace::ArcLength) / SWING_STEPS as f64;
        let points: Vec<Vec3> =
            both.iter().flat_map(|trail| trail.samples(Pace::ArcLength, 0.0, step, SWING_STEPS)).collect();
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let spread: Matrix3<f64> = points.iter().map(|point| (point - centre) * (point - centre).transpose()).sum();
        let outwards = both[0].far_end() - both[1].far_end();
        let axis = (0..AXIS_ROUNDS).fold(outwards, |axis, _| (spread * axis).normalize());

        for (trail, sense) in both.iter_mut().zip([1.0, -1.0]) {
            let advances = trail.polyline.points().iter().map(|point| sense * axis.dot(&(point - trail.near_end())));
            let marks: Vec<f64> = advances
                .clone()
                .scan(0.0, |most: &mut f64, own| Some(most.max(own)).inspect(|next| *most = *next))
                .collect();
            if advances.zip(&marks).all(|(own, mark)| mark - own <= LONGEST_SETBACK * step) {
                trail.advances = marks;
            }
        }
    }

    /// How far out each point is.
    fn marks(&self, pace: Pace) -> &[f64] {
        match pace {
            Pace::ArcLength => self.polyline.distances(),
            Pace::Parameter => &self.parameters,
            Pace::Advance => &self.advances,
        }
    }

    pub fn extent(&self, pace: Pace) -> f64 {
        self.marks(pace).last().copied().unwrap_or(0.0)
    }

    pub fn near_end(&self) -> Vec3 {
        self.polyline.start()
    }

    pub fn far_end(&self) -> Vec3 {
        self.polyline.end()
    }

    /// Up to `most` points at equal steps outwards, from `offset` on.
    pub fn samples(&self, pace: Pace, offset: f64, step: f64, most: usize) -> Vec<Vec3> {
        let (marks, extent) = (self.marks(pace), self.extent(pace));
        let places = (0..most).map(|k| offset + step * k as f64).take_while(|&place| place <= extent);
        places.map(|place| self.polyline.point(Site::among(marks, place))).collect()
    }

    /// Seen in steps of this arc length, or in longer ones if there would be too many.
    pub fn rhythm(&self, least_step: f64) -> Rhythm {
        let step = (self.extent(Pace::ArcLength) / SWING_STEPS as f64).max(least_step);
        let points = self.samples(Pace::ArcLength, 0.0, step, SWING_STEPS);
        // Chords over two steps pass over some of the noise.
        let tangents: Vec<Vec3> =
            points.windows(3).filter_map(|three| (three[2] - three[0]).try_normalize(0.0)).collect();
        let turn =
            |pair: &[Vec3]| pair[0].cross(&pair[1]).try_normalize(0.0).unwrap_or_default() * pair[0].angle(&pair[1]);
        let turns: Vec<Vec3> = tangents.windows(2).map(turn).collect();
        let mean = turns.iter().sum::<Vec3>() / turns.len().max(1) as f64;
        let swung: Vec<Vec3> = turns
            .iter()
            .scan(Vec3::zeros(), |sum, turn| Some(*sum + turn - mean).inspect(|next| *sum = *next))
            .collect();

        let farthest = |from: Vec3| {
            swung.iter().copied().max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm())).unwrap_or_default()
        };
        let low = farthest(Vec3::zeros());
        let widest = farthest(low) - low;
        let angles = swung.iter().map(|own| own.dot(&widest) / widest.norm());
        Rhythm {
            likeness: likeness(&swung),
            width: widest.norm(),
            swings: swings(angles, (SWING_SHARE * widest.norm()).max(LEAST_SWING)),
            turning: turns.iter().map(Vec3::norm).sum(),
        }
    }
}

/// How often the values come back from an extreme by at least `least`, having gone that far towards it.
fn swings(values: impl Iterator<Item = f64>, least: f64) -> usize {
    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    let mut is_rising = None;
    let mut count = 0;
    for value in values {
        low = low.min(value);
        high = high.max(value);
        let now = if value - low >= least && is_rising != Some(true) {
            true
        } else if high - value >= least && is_rising != Some(false) {
            false
        } else {
            continue;
        };
        count += usize::from(is_rising.replace(now).is_some());
        [low, high] = [value; 2];
    }
    count
}

/// Over at least two fifths of the values, and past the shifts so short that all is alike.
fn likeness(values: &[Vec3]) -> f64 {
    let correlation = |shift: usize| {
        let parts = [&values[shift..], &values[..values.len() - shift]];
        let [a, b] = parts.map(|part| part.iter().sum::<Vec3>() / part.len() as f64);
        let pairs = parts[0].iter().zip(parts[1]).map(|(x, y)| (x - a, y - b));
        let sums: Vec3 = pairs.map(|(x, y)| Vec3::new(x.dot(&y), x.norm_squared(), y.norm_squared())).sum();
        sums.x / (sums.y * sums.z).sqrt()
    };
    (1..values.len() * 3 / 5).map(correlation).skip_while(|&own| own > 0.0).fold(0.0, f64::max)
}
