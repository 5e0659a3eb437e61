//! The polygon across a gap on which a filter leaves least, for any number of steps.
//!
//! This is the linear problem of the learnt Lagrangian in floats, for the hundreds of trials that choosing one takes.

use super::filter::{Filter, Tap};
use crate::base::geometry::Vec3;

pub(super) struct Bridge {
    /// The known points before the gap, the hidden ones, and the known ones after it.
    pub points: Vec<Vec3>,
    /// The sum of the squares that the filter leaves on terms that reach into the gap.
    pub misfit: f64,
    /// The logarithm of the Hessian's determinant, which grows with the freedom that the hidden points have.
    pub freedom: f64,
}

pub(super) struct Bridger {
    taps: Vec<Tap>,
    /// How many points back a term reaches.
    band: usize,
    /// The Hessian's entries by their distance from the diagonal, where every term is there.
    correlation: Vec<f64>,
    /// Rows of the Cholesky factor, each from its diagonal leftwards. The first `settled` hold for any longer gap.
    factor: Vec<Vec<f64>>,
    settled: usize,
}

impl Bridger {
    pub fn new(filter: &Filter) -> Self {
        let taps = filter.on_points();
        let band = filter.span() + 1;
        let mut bridger = Self { taps, band, correlation: Vec::new(), factor: Vec::new(), settled: 0 };
        bridger.correlation = bridger.hessian_row(band);
        bridger
    }

    /// How many known points a term can reach on each side.
    pub fn band(&self) -> usize {
        self.band
    }

    /// For a point that is followed by this many, from the diagonal leftwards.
    fn hessian_row(&self, followers: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.band + 1];
        for (k, own) in self.taps.iter().enumerate().filter(|(_, own)| own.lag <= followers) {
            self.taps[k..].iter().for_each(|earlier| row[earlier.lag - own.lag] += own.weight * earlier.weight);
        }
        row
    }

    /// Makes the factor that of this many hidden points, with `after` known ones. `None` if rounding has swamped it.
    fn factorise(&mut self, hidden: usize, after: usize) -> Option<()> {
        let complete = (hidden + after).saturating_sub(self.band).min(hidden);
        if complete < hidden || self.settled < hidden {
            self.settled = self.settled.min(complete);
            self.factor.truncate(self.settled);
        }
        for j in self.factor.len()..hidden {
            let mut row =
                if j < complete { self.correlation.clone() } else { self.hessian_row(hidden - 1 - j + after) };
            row.truncate(j + 1);
            for back in (1..row.len()).rev() {
                let other = &self.factor[j - back];
                row[back] =
                    (row[back] - row[back + 1..].iter().zip(&other[1..]).map(|(a, b)| a * b).sum::<f64>()) / other[0];
            }
            row[0] = Some(row[0] - row[1..].iter().map(|a| a * a).sum::<f64>()).filter(|&square| square > 0.0)?.sqrt();
            self.factor.push(row);
            self.settled += usize::from(j < complete);
        }
        Some(())
    }

    /// Both sides run outwards from the gap. The lead must fill a whole term, and the other needs one point.
    pub fn across(&mut self, lead: &[Vec3], steps: usize, other: &[Vec3]) -> Option<Bridge> {
        let band = self.band;
        let hidden = steps.checked_sub(1)?;
        let after = &other[..other.len().min(band)];
        self.factorise(hidden, after.len()).filter(|()| lead.len() >= band && !after.is_empty())?;
        let mut points: Vec<Vec3> = lead[..band].iter().rev().copied().collect();
        points.resize(band + hidden, Vec3::zeros());
        points.extend(after);

        // Only terms that hold a known point pull on the hidden ones.
        let mut pull = vec![Vec3::zeros(); points.len()];
        for newest in (band..points.len()).filter(|&newest| newest < 2 * band || newest >= band + hidden) {
            let value = self.term(&points, newest);
            self.taps.iter().for_each(|tap| pull[newest - tap.lag] -= value * tap.weight);
        }
        let solution = &mut pull[band..band + hidden];
        for (j, row) in self.factor[..hidden].iter().enumerate() {
            let known: Vec3 = row[1..].iter().zip(solution[..j].iter().rev()).map(|(entry, own)| own * *entry).sum();
            solution[j] = (solution[j] - known) / row[0];
        }
        for (j, row) in self.factor[..hidden].iter().enumerate().rev() {
            let own = solution[j] / row[0];
            solution[j] = own;
            row[1..].iter().zip(solution[..j].iter_mut().rev()).for_each(|(entry, earlier)| *earlier -= own * *entry);
        }
        points[band..band + hidden].copy_from_slice(solution);

        let misfit = (band..points.len()).map(|newest| self.term(&points, newest).norm_squared()).sum();
        let freedom = 2.0 * self.factor[..hidden].iter().map(|row| row[0].ln()).sum::<f64>();
        Some(Bridge { points, misfit, freedom })
    }

    fn term(&self, points: &[Vec3], newest: usize) -> Vec3 {
        self.taps.iter().map(|tap| points[newest - tap.lag] * tap.weight).sum()
    }
}
