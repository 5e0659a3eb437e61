//! The polygon across a gap on which a filter leaves least, for any number of steps.
//!
//! This is the linear problem of the learnt Lagrangian in floats, for the hundreds of trials that incumbent one takes.

use super::filter::{Filter, Tap};
use crate::base::geometry::Vec3;
use crate::numerics::{Cholesky, PositivePivots, Profile};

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
    /// A row of the Hessian up to its diagonal, where every term is there.
    correlation: Vec<f64>,
    /// That of the Hessian of the longest gap so far.
    profile: Profile,
    /// Its first `settled` rows hold for any longer gap.
    factor: Cholesky<f64>,
    settled: usize,
}

impl Bridger {
    pub fn new(filter: &Filter) -> Self {
        let taps = filter.on_points();
        let band = filter.span() + 1;
        let mut bridger = Self {
            taps,
            band,
            correlation: Vec::new(),
            profile: Profile::default(),
            factor: Cholesky::default(),
            settled: 0,
        };
        bridger.correlation = bridger.hessian_row(band);
        bridger
    }

    /// How many known points a term can reach on each side.
    pub fn band(&self) -> usize {
        self.band
    }

    /// For a point that is followed by this many.
    fn hessian_row(&self, followers: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.band + 1];
        for (k, own) in self.taps.iter().enumerate().filter(|(_, own)| own.lag <= followers) {
            for earlier in &self.taps[k..] {
                row[self.band - (earlier.lag - own.lag)] += own.weight * earlier.weight;
            }
        }
        row
    }

    /// Makes the factor that of this many hidden points, with `after` known ones. `None` if rounding has swamped it.
    fn factorise(&mut self, hidden: usize, after: usize) -> Option<()> {
        let complete = (hidden + after).saturating_sub(self.band).min(hidden);
        if complete < hidden {
            self.settled = self.settled.min(complete);
        }
        (self.profile.size()..hidden).for_each(|j| self.profile.push(j.saturating_sub(self.band)));
        self.factor.resize(&self.profile);
        for j in self.settled..hidden {
            let row = if j < complete { &self.correlation } else { &self.hessian_row(hidden - 1 - j + after) };
            self.factor.factor_row(&self.profile, j, &row[self.band.saturating_sub(j)..], &mut PositivePivots)?;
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
        self.factor.solve(&self.profile, solution);
        points[band..band + hidden].copy_from_slice(solution);

        let misfit = (band..points.len()).map(|newest| self.term(&points, newest).norm_squared()).sum();
        let freedom = -self.factor.inverse_pivots(&self.profile).take(hidden).map(f64::ln).sum::<f64>();
        Some(Bridge { points, misfit, freedom })
    }

    fn term(&self, points: &[Vec3], newest: usize) -> Vec3 {
        self.taps.iter().map(|tap| points[newest - tap.lag] * tap.weight).sum()
    }
}
