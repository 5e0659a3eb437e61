//! Filters that compare each leg with those whole periods earlier. They follow any shape, corners included.

use std::ops::Range;

use super::filter::Filter;
use super::trail::Pace;
use super::trial::{Recipe, Trails};

/// Steps to the period that the swings suggest, while the true one is sought.
const SEARCH_RESOLUTION: f64 = 16.0;
/// In those periods, which may count harmonics.
const PERIODS: Range<f64> = 0.6..4.2;

pub(super) struct Comb {
    pace: Pace,
    /// How many periods it looks back. One follows a shift, and two follow a turn as well.
    teeth: usize,
    pub period: f64,
    /// How far off that may be.
    doubt: f64,
}

impl Comb {
    pub fn fitting(trails: &Trails, pace: Pace, guess: f64, teeth: usize) -> Option<Self> {
        let step = guess / SEARCH_RESOLUTION;
        let comb = Self { pace, teeth, period: guess, doubt: 1.5 * step };
        let recipe = comb.best(trails, step, PERIODS.start * guess..PERIODS.end * guess)?;
        Some(Self { period: step * (recipe.lags[1] as f64 + 0.5), ..comb })
    }

    /// With so many steps to a period.
    pub fn recipe(&self, trails: &Trails, resolution: f64) -> Option<Recipe> {
        self.best(trails, self.period / resolution, self.period - self.doubt..self.period + self.doubt)
    }

    fn best(&self, trails: &Trails, step: f64, periods: Range<f64>) -> Option<Recipe> {
        // The period is no whole number of steps, so each tooth has neighbours to interpolate with.
        let recipe = |lag: usize| Recipe {
            pace: self.pace,
            step,
            period: self.period,
            lags: (1..=self.teeth).flat_map(|k| k * lag - 1..=k * lag + k + 1).collect(),
        };
        let lags = ((periods.start / step) as usize).max(self.teeth + 3)..=(periods.end / step) as usize;
        let polygons = recipe((*lags.end()).max(1)).polygons(trails);
        let rated = lags.map(recipe).filter_map(|recipe| {
            let filter = Filter::learn([&polygons[0], &polygons[1]], &recipe.lags)?;
            // Of a period and its multiples, the first is wanted.
            Some((filter.misfit / filter.places as f64 * filter.span().pow(2) as f64, recipe))
        });
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, recipe)| recipe)
    }
}
